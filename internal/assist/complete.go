package assist

import (
	"cmp"
	"maps"
	"slices"
	"strings"

	"github.com/xre/xre/internal/base/lists"
	"github.com/xre/xre/retype"
	"github.com/xre/xre/xmlbridge"
)

// A Kind says what an item is.
type Kind int

// The kinds.
const (
	Element Kind = iota
	Attribute
	Value
	EndTag
)

// An Item is something that may come next. Its text replaces what lies from Start to the cursor.
type Item struct {
	Kind        Kind
	Label, Doc  string
	Start       int
	Text, After string // what goes before the cursor, and after it
}

// Complete returns what all of some schemas allow at an offset.
func (d *Document) Complete(offset int, schemas ...*retype.Schema) (items []Item) {
	for i, s := range schemas {
		own := lists.DistinctBy(d.deriver(s).complete(offset), func(item Item) string { return item.Label })
		if i == 0 {
			items = own
		}
		items = lists.Filter(items, func(item Item) bool {
			return slices.ContainsFunc(own, func(other Item) bool { return other.Label == item.Label })
		})
	}
	return items
}

func (d *deriver) complete(offset int) []Item {
	n, tag := d.around(offset), strings.LastIndexByte(d.text[:offset], '<')
	switch {
	case n.name == remark:
		return nil
	case tag >= 0 && strings.HasPrefix(d.text[tag:offset], "</") && d.nameEnd(tag+2) >= offset:
		return d.endTag(d.around(tag), tag+2, "")
	case n != d.top && offset <= n.start+1+len(n.name):
		s := d.at(n.parent, n.start)
		return append(d.elements(s, n.start+1, ""), d.endIfDue(n.parent, s, n.start+1, "/")...)
	case n != d.top && (offset < n.inside || n.unfinished):
		return d.inTag(n, offset)
	}
	start := max(strings.LastIndexByte(d.text[:offset], '>')+1, n.inside)
	start = offset - len(strings.TrimLeft(d.text[start:offset], spaces))
	s := d.at(n, start)
	texts := lists.FlatMap(s.readings, func(r reading) []*retype.Term { return r.rest.First() })
	elements := d.elements(d.at(n, offset), offset, "<")
	return slices.Concat(d.values(texts, start), elements, d.endIfDue(n, s, offset, "</"))
}

func (d *deriver) endTag(n *node, start int, lead string) []Item {
	if n == d.top {
		return nil
	}
	item := Item{Kind: EndTag, Label: strings.TrimPrefix(lead, "<") + n.name, Start: start, Text: lead + n.name}
	if !strings.HasPrefix(d.text[d.nameEnd(start):], ">") {
		item.Text += ">"
	}
	return []Item{item}
}

// endIfDue offers the end tag of an element that lacks one, and may end here.
func (d *deriver) endIfDue(n *node, s state, start int, lead string) []Item {
	if n.endTag > 0 || !slices.ContainsFunc(s.readings, func(r reading) bool { return r.rest.Nullable() }) {
		return nil
	}
	return d.endTag(n, start, lead)
}

func listed(leaf *retype.Term) []xmlbridge.Name {
	_, _, names := leaf.Names().Form()
	return lists.Filter(names, leaf.Names().Contains)
}

func (d *deriver) elements(s state, start int, lead string) (items []Item) {
	for _, r := range s.readings {
		for _, e := range lists.Filter(r.rest.First(), mayOccur) {
			for _, name := range listed(e) {
				label, declaration := d.spell(name, s.scope, false)
				items = append(items, Item{Element, label, e.Element().Doc, start, lead + label + declaration, ""})
			}
		}
	}
	return items
}

// mayOccur leaves out texts, and the elements that are abstract.
func mayOccur(leaf *retype.Term) bool {
	if leaf.Op() != retype.OpElement {
		return false
	}
	c := leaf.Element().Content()
	return c.Type != retype.Never || len(c.Variants.Types()) > 0
}

// spell returns a name as it can be written here, with the declaration that it needs, if any.
func (d *deriver) spell(name xmlbridge.Name, s scope, attribute bool) (written, declaration string) {
	if d.name(name.Local, s, attribute) == name {
		return name.Local, ""
	}
	prefixFor := func(bindings map[string]string) string {
		isBound := func(prefix string) bool { return prefix != "" && bindings[prefix] == name.Space }
		return lists.Find(slices.Sorted(maps.Keys(bindings)), isBound)
	}
	if prefix := prefixFor(s); prefix != "" {
		return prefix + ":" + name.Local, ""
	}
	space := `="` + string(xmlbridge.AppendAttrValue(nil, name.Space, '"')) + `"`
	if !attribute {
		return name.Local, " xmlns" + space
	}
	prefix := cmp.Or(prefixFor(d.schema.Prefixes), "ns")
	return prefix + ":" + name.Local, " xmlns:" + prefix + space
}

func (d *deriver) inTag(n *node, offset int) []Item {
	all := d.attributes(n)
	own := lists.Find(all, func(a attribute) bool {
		return a.start <= offset && offset <= max(a.start+len(a.name), a.valueEnd)
	})
	s := d.withAttributes(n, d.definitions(n), own.start)
	if own.valueStart > 0 && offset >= own.valueStart {
		leaves := d.attributeLeaves(s, d.name(own.name, s.scope, true))
		return append(d.values(leaves, own.valueStart), d.types(s, own)...)
	}
	if offset > own.start+len(own.name) && !strings.ContainsRune(spaces, rune(d.text[offset-1])) {
		return nil
	}
	others := lists.Filter(all, func(a attribute) bool { return a != own })
	return d.attributeItems(s, cmp.Or(own.start, offset), others)
}

func (d *deriver) attributeLeaves(s state, name xmlbridge.Name) []*retype.Term {
	leaves := lists.FlatMap(s.readings, func(r reading) []*retype.Term { return r.rest.Leaves() })
	return lists.Filter(leaves, func(a *retype.Term) bool { return a.HasAttributes() && a.Names().Contains(name) })
}

// attributeItems leaves out those of XSD's own namespace, unless the document has a prefix for it.
func (d *deriver) attributeItems(s state, start int, present []attribute) (items []Item) {
	for _, r := range s.readings {
		for _, name := range lists.FlatMap(lists.Filter(r.rest.Leaves(), (*retype.Term).HasAttributes), listed) {
			label, declaration := d.spell(name, s.scope, true)
			hasName := func(a attribute) bool { return d.name(a.name, s.scope, true) == name }
			isPresent := slices.ContainsFunc(present, hasName)
			if !isPresent && (declaration == "" || name.Space != xmlbridge.XSINamespace) {
				doc := declarationOf(r.content, name).Doc
				items = append(items, Item{Attribute, label, doc, start, label + `="`, `"` + declaration})
			}
		}
	}
	return items
}

func declarationOf(c *retype.Content, name xmlbridge.Name) retype.AttributeDecl {
	return lists.Find(c.Attributes, func(a retype.AttributeDecl) bool { return a.Name == name })
}

// values returns those that some texts or attributes list. A qualified name has no one spelling.
func (d *deriver) values(leaves []*retype.Term, start int) (items []Item) {
	for _, leaf := range leaves {
		if leaf.Op() == retype.OpElement || leaf.Text().Primitive() == "QName" {
			continue
		}
		values := leaf.Text().Values()
		if values == nil && leaf.Text().Primitive() == "boolean" {
			values = []string{"true", "false"}
		}
		for _, value := range lists.Filter(values, func(value string) bool { return value != "" }) {
			items = append(items, Item{Kind: Value, Label: value, Start: start, Text: Escape(value)})
		}
	}
	return items
}

// Escape returns a value as it can stand in a text, or between quotes of either sort.
func Escape(value string) string {
	return strings.ReplaceAll(string(xmlbridge.AppendAttrValue(nil, value, '"')), "'", "&apos;")
}

func (d *deriver) types(s state, a attribute) (items []Item) {
	if s.scope.resolve(a.name, true) != xsiType {
		return nil
	}
	for _, r := range s.readings {
		for _, name := range r.element.Element().Content().Variants.Types() {
			if label, declaration := d.spell(name, s.scope, false); declaration == "" {
				items = append(items, Item{Kind: Value, Label: label, Start: a.valueStart, Text: label})
			}
		}
	}
	return items
}
