package doctype

import (
	"bytes"
	"slices"
	"strings"

	"github.com/xre/xre/internal/attlist"
	"github.com/xre/xre/internal/base/lists"
	"github.com/xre/xre/internal/base/memo"
	"github.com/xre/xre/retype/datatype"
	"github.com/xre/xre/subtype/internal/document"
	"github.com/xre/xre/subtype/internal/hedge"
	"github.com/xre/xre/subtype/internal/witness"
	"github.com/xre/xre/xmlbridge"
)

// many is how many entities or notations must change alike to count as one edit, such as of a whole set.
const many = 8

func (c *comparison) entityChanges() []Change {
	var removed, changed []*xmlbridge.Entity
	for _, was := range c.left.DTD.Entities() {
		switch now := c.right.DTD.Entity(was.Name); {
		case predefined[was.Name]:
		case was.Notation != "" && len(c.entityAttributes()) == 0:
		case now == nil || (was.Notation == "") != (now.Notation == ""):
			removed = append(removed, was)
		case was.Notation == "" && !c.isHarmless(was, now):
			changed = append(changed, was)
		}
	}
	return slices.Concat(c.changesOf(EntityRemoved, removed), c.changesOf(EntityChanged, changed))
}

var predefined = map[string]bool{"amp": true, "lt": true, "gt": true, "quot": true, "apos": true}

func chunks[T any](items []T) [][]T {
	if len(items) >= many {
		return [][]T{items}
	}
	return slices.Collect(slices.Chunk(items, 1))
}

func (c *comparison) changesOf(kind Kind, entities []*xmlbridge.Entity) (changes []Change) {
	for _, chunk := range chunks(entities) {
		change := Change{Kind: kind, Left: chunk[0].Place}
		for i, e := range chunk {
			change.Names = append(change.Names, e.Name)
			if kind == EntityChanged {
				now := c.right.DTD.Entity(e.Name)
				text, _ := c.right.DTD.ReadEntity(now) // one that cannot be read is identified as empty
				change.Right, change.Now = now.Place, append(change.Now, e.Name+"="+text)
			}
			if change.Witness == nil && i < many {
				change.Witness = c.withDoctype(c.using(e, kind))
			}
		}
		changes = append(changes, change)
	}
	return changes
}

// isHarmless reports whether a document stays valid when one text of an entity takes the place of another.
//
// It does if both are character data that can only stand where any other would do: in mixed content, or in a
// CDATA attribute. White space may also stand between elements, and in any attribute.
func (c *comparison) isHarmless(was, now *xmlbridge.Entity) bool {
	before, leftErr := c.left.DTD.ReadEntity(was)
	after, rightErr := c.right.DTD.ReadEntity(now)
	switch {
	case was.SystemID == "" && now.SystemID != "":
		return false // WFC: No External Entity References, in an attribute
	case leftErr != nil:
		return rightErr != nil && was.SystemID == now.SystemID // a file that is the document's to supply
	case rightErr != nil:
		return false
	case before == after:
		return true // the entities that it refers to answer for themselves
	}
	before, wasData := characterData(c.left.DTD, before)
	_, isData := characterData(c.right.DTD, after)
	return wasData && isData && !hedge.IsBlank(before) && (was.SystemID != "" || !c.fitsTypedAttribute(before))
}

// characterData returns what a replacement text stands for, if that has no markup.
func characterData(d *xmlbridge.DTD, text string) (_ string, ok bool) {
	text, ok = expand(d, text)
	if !ok || strings.Contains(text, "<") {
		return "", false
	}
	tree, err := xmlbridge.Parse("entity", []byte("<e>"+text+"</e>"), xmlbridge.Options{})
	if err != nil {
		return "", false
	}
	if data := tree.Root().FirstChild(); data.Exists() {
		return string(data.Value()), true
	}
	return "", true
}

// fitsTypedAttribute reports whether a text can be a part of the value of an attribute that the right DTD checks.
func (c *comparison) fitsTypedAttribute(text string) bool {
	isTokens := datatype.Builtin("NMTOKENS").Accepts([]byte(text), nil)
	holdsText := func(v string) bool { return strings.Contains(v, strings.Fields(text)[0]) }
	for _, e := range c.elements {
		for _, a := range attlist.Of(c.right.DTD, e.Name) {
			values := allowed(a)
			if slices.ContainsFunc(values, holdsText) || values == nil && a.Type != xmlbridge.AttrCDATA && isTokens {
				return true
			}
		}
	}
	return false
}

// An entityAttribute is one that names an unparsed entity in both DTDs.
type entityAttribute struct {
	element
	name string
}

func (c *comparison) entityAttributes() (found []entityAttribute) {
	namesEntity := func(a *xmlbridge.AttrDecl) bool {
		return a != nil && (a.Type == xmlbridge.AttrENTITY || a.Type == xmlbridge.AttrENTITIES)
	}
	for _, e := range c.elements {
		for _, a := range attlist.Of(c.left.DTD, e.Name) {
			if namesEntity(a) && namesEntity(attlist.Find(c.right.DTD, e.Name, a.Name)) {
				found = append(found, entityAttribute{e, a.Name})
			}
		}
	}
	return found
}

// using returns a document that the change of an entity breaks, or nil. It tries a reference in each
// attribute and at each end of each element, and has the validator read the replacement text there.
func (c *comparison) using(entity *xmlbridge.Entity, kind Kind) *witness.Document {
	if entity.Notation != "" {
		a := c.entityAttributes()[0]
		return c.having(a.element, a.name, entity.Name)
	}
	reference := "&" + entity.Name + ";"
	before, ok := expand(c.left.DTD, reference)
	if !ok {
		return nil
	}
	after, stillExpands := expand(c.right.DTD, reference)
	external := kind == EntityChanged && c.right.DTD.Entity(entity.Name).SystemID != ""
	for _, e := range c.elements {
		for spot := range spots(e) {
			x, node := c.around(e)
			if x == nil {
				break
			}
			inAttribute := place(reference, node, spot)
			x.Layout.Entity = entity.Name
			text := x.Tree.Bytes(x.Layout)
			with := func(replacement string) []byte {
				if inAttribute {
					replacement = strings.ReplaceAll(replacement, `"`, "&quot;")
				}
				return bytes.ReplaceAll(text, []byte(reference), []byte(replacement))
			}
			if inAttribute && entity.SystemID != "" || !c.valid.Accepts(with(before)) {
				continue
			}
			// If the right DTD rejects the old text too, that is another break.
			malformed := !stillExpands || inAttribute && external
			if malformed || c.still.Accepts(with(before)) && !c.still.Accepts(with(after)) {
				return x
			}
		}
	}
	return nil
}

// The spots for a reference in an element. Its attributes follow.
const (
	atEnd = iota
	atStart
	alone
	firstAttribute
)

func spots(e element) int { return firstAttribute + len(e.way.Last().Content.Attributes) }

func place(reference string, n *document.Node, spot int) (inAttribute bool) {
	switch spot {
	case atEnd:
		n.InsertText(len(n.Children), reference)
	case atStart:
		n.InsertText(0, reference)
	case alone:
		n.Children = nil
		n.InsertText(0, reference)
	default:
		n.Set(n.Content.Attributes[spot-firstAttribute].Name, reference)
	}
	return spot >= firstAttribute
}

var entityReference = memo.Regexp(`&[^#;&<\s]+;`)

// These bound an expansion, which may be endless or exponential.
const (
	maxNesting  = 16
	maxExpanded = 1 << 20
)

// expand returns text with all its references to entities replaced, if they can be.
func expand(d *xmlbridge.DTD, text string) (_ string, ok bool) {
	for range maxNesting {
		replaced, size := false, len(text)
		ok = true
		text = entityReference().ReplaceAllStringFunc(text, func(reference string) string {
			name := strings.Trim(reference, "&;")
			if predefined[name] || !ok {
				return reference
			}
			e := d.Entity(name)
			if e == nil || e.Notation != "" {
				ok = false
				return reference
			}
			replacement, err := d.ReadEntity(e)
			size += len(replacement)
			replaced, ok = true, err == nil && size < maxExpanded
			return replacement
		})
		if !ok || !replaced {
			return text, ok
		}
	}
	return "", false
}

// notationChanges finds the notations that a document's own unparsed entities can no
// longer have (VC: Notation Declared).
func (c *comparison) notationChanges() (changes []Change) {
	kept := c.right.DTD.Notations
	removed := slices.DeleteFunc(slices.Clone(c.left.DTD.Notations), func(was *xmlbridge.Notation) bool {
		return slices.ContainsFunc(kept, func(n *xmlbridge.Notation) bool { return n.Name == was.Name })
	})
	for _, chunk := range chunks(removed) {
		change := Change{Kind: NotationRemoved, Left: chunk[0].Place}
		change.Witness = c.withDoctype(c.having(c.elements[0], "", ""))
		change.Names = lists.Map(chunk, func(n *xmlbridge.Notation) string { return n.Name })
		if change.Witness != nil {
			change.Witness.Layout.Subset = `  <!ENTITY picture SYSTEM "picture" NDATA ` + chunk[0].Name + ">\n"
		}
		changes = append(changes, change)
	}
	return changes
}
