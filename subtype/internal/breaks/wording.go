package breaks

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/xre/xre/diag"
	"github.com/xre/xre/retype"
	"github.com/xre/xre/retype/datatype"
	"github.com/xre/xre/subtype/internal/hedge"
	"github.com/xre/xre/subtype/internal/identity"
	"github.com/xre/xre/xmlbridge"
)

// A wording puts findings into sentences. Names stand between backquotes.
type wording struct {
	left, right *retype.Schema
	forward     bool
	withParents bool // to tell apart elements of the same name
}

func (w wording) describe(group []*finding) Break {
	f := group[0]
	b := Break{ID: w.identifier(group), Kind: w.code(f.kind), XSI: f.needsXSI()}
	b.Left, b.Right = places(f)
	var owners, subjects []string
	for _, g := range group {
		if subject := w.subject(g.names, g.kind.attribute); !slices.Contains(subjects, subject) {
			subjects = append(subjects, subject)
		}
		if owner := w.owner(g.site); !slices.Contains(owners, owner) && (g.site.Leaf != nil || len(group) == 1) {
			owners = append(owners, owner)
		}
	}
	conjunction := "and"
	if f.kind == attributeRemoved || f.kind == elementRemoved || f.kind == textRemoved {
		conjunction = "or"
	}
	was, now := w.change(f)
	subject, atRisk := subjects[0], subjects[0]
	if len(subjects) > 1 && (f.kind == elementRemoved || f.group != nil) {
		// The sentence abbreviates, so the risk names them all.
		subject, atRisk = "each of "+list(subjects, "and"), "any of "+strings.Join(subjects, ", ")
	}
	ending := "s"
	if len(owners) > 1 {
		ending = ""
	}
	fill := strings.NewReplacer(
		"{x}", subject, "{risk}", atRisk, "{y}", w.subject(f.other, false),
		"{in}", list(owners, conjunction), "{any}", anyOf(owners), "{s}", ending,
		"{was}", was, "{now}", now, "{eg}", w.example(f), "{types}", w.types(f),
		"{pairs}", w.pairs(group), "{more}", morePairs(f), "{model}", w.model(group))
	b.Message, b.Affects = fill.Replace(f.kind.backward), fill.Replace(strings.ReplaceAll(risk(group), "{x}", "{risk}"))
	if w.forward {
		b.Message = fill.Replace(f.kind.forward)
	}
	return b
}

func (w wording) code(k *kind) diag.Code {
	if w.forward {
		return k.forwardName
	}
	return k.name
}

// maxListed is how many names a sentence spells out.
const maxListed = 6

func list(items []string, conjunction string) string {
	if len(items) > maxListed {
		items = append(slices.Clip(items[:maxListed-1]), fmt.Sprintf("%d others", len(items)-maxListed+1))
	}
	if len(items) < 2 {
		return strings.Join(items, "")
	}
	return strings.Join(items[:len(items)-1], ", ") + " " + conjunction + " " + items[len(items)-1]
}

func anyOf(owners []string) string {
	if len(owners) > 2 {
		return "one of those elements"
	}
	return list(owners, "or")
}

func (w wording) name(n xmlbridge.Name) string {
	switch n.Space {
	case "":
		return n.Local
	case xmlbridge.XMLNamespace:
		return "xml:" + n.Local
	case xmlbridge.XSINamespace:
		return "xsi:" + n.Local
	case xmlbridge.XSDNamespace:
		return "xs:" + n.Local
	}
	prefix := ""
	if w.left != nil && w.left.Prefixes[""] != n.Space {
		for p, space := range w.left.Prefixes {
			if space == n.Space && (prefix == "" || p+":" < prefix) {
				prefix = p + ":"
			}
		}
	}
	return prefix + n.Local
}

func (w wording) subject(names retype.NameClass, attribute bool) string {
	name, single := names.Single()
	switch {
	case names.IsEmpty():
		return "the text"
	case single && attribute:
		return "`@" + w.name(name) + "`"
	case single:
		return "`" + w.name(name) + "`"
	case attribute:
		return "an undeclared attribute" + inSpaces(names)
	}
	return "an element that a wildcard allows" + inSpaces(names)
}

func inSpaces(names retype.NameClass) string {
	open, spaces, _ := names.Form()
	if open || len(spaces) == 0 {
		return ""
	}
	quoted := make([]string, len(spaces))
	for i, space := range spaces {
		quoted[i] = cmp.Or(space, "no namespace")
	}
	return " (in " + list(quoted, "or") + ")"
}

// owner names the element of a site.
func (w wording) owner(s *site) string {
	if s.Leaf == nil {
		return "the top level"
	}
	owner := w.subject(s.names, false)
	if _, single := s.names.Single(); w.withParents && single && s.parent.Leaf != nil {
		if parent, single := s.parent.names.Single(); single {
			owner = "`" + w.name(parent) + "/" + owner[1:]
		}
	}
	if s.Content != s.Leaf.Element().Content() && s.Content.TypeName.Local != "" {
		owner += " with `xsi:type` `" + w.name(s.Content.TypeName) + "`"
	}
	return owner
}

// change returns the numbers or namespaces of a finding, in the older and the newer schema.
func (w wording) change(f *finding) (was, now string) {
	was, now = times(f.was), times(f.now)
	if f.kind == namespaceChanged {
		a, _ := f.names.Single()
		b, _ := f.other.Single()
		was, now = strconv.Quote(a.Space), strconv.Quote(b.Space)
	}
	if w.forward {
		return now, was
	}
	return was, now
}

func times(n int) string {
	switch n {
	case 1:
		return "once"
	case retype.Unbounded:
		return "any number of times"
	}
	return fmt.Sprintf("%d times", n)
}

// maxQuoted is how much of a value a sentence quotes.
const maxQuoted = 40

func (w wording) example(f *finding) string {
	switch text := []rune(f.sample); {
	case f.kind == typeRemoved:
		names := make([]string, len(f.types))
		for i, t := range f.types {
			names[i] = "`" + w.name(t) + "`"
		}
		return list(names, "or")
	case f.kind == contentChanged || f.kind == attributesChanged:
		return cmp.Or(f.sample, "some combination of attributes and children")
	case len(text) == 0:
		return "an empty value"
	case len(text) > maxQuoted:
		return fmt.Sprintf("a value of %d characters", len(text))
	}
	return strconv.Quote(f.sample)
}

// types says how the type of a text has changed, if that can be said briefly.
func (w wording) types(f *finding) string {
	was, now := f.wasText, f.nowText
	if was == nil {
		return ""
	}
	if gone := missingValues(was, now); len(gone) > 1 {
		return fmt.Sprintf(" (in all: %s)", list(gone, "and"))
	} else if len(gone) == 1 {
		return ""
	}
	if w.forward {
		was, now = now, was
	}
	if was.String() == now.String() {
		return fmt.Sprintf(" (the type `%s` has changed)", now)
	}
	return fmt.Sprintf(" (the type was `%s`, and is now `%s`)", was, now)
}

func missingValues(was, now *datatype.Type) (gone []string) {
	if now.Values() != nil {
		for _, v := range was.Values() {
			if !now.Accepts([]byte(v), nil) {
				gone = append(gone, strconv.Quote(v))
			}
		}
	}
	return gone
}

// outline lists the attributes and children of v.
func (x *exam) outline(v *hedge.Value, nothing string) string {
	w := wording{left: x.walker.left}
	var parts []string
	v.Each(func(part *hedge.Value) {
		switch part.Kind {
		case hedge.KindText:
			parts = append(parts, "the text "+strconv.Quote(part.Example.Text))
		case hedge.KindAttribute:
			parts = append(parts, w.subject(part.Names, true)+" = "+strconv.Quote(part.Example.Text))
		default:
			parts = append(parts, w.subject(part.Names, false))
		}
	})
	if len(parts) == 0 {
		return nothing
	}
	return "just " + list(parts, "and")
}

// OfObligation puts a constraint into words.
func OfObligation(s identity.Obligation, forward bool) Break {
	at := &site{Step: s.Right, rights: []*retype.Content{s.Right.Content}}
	if len(s.Way) > 0 {
		at = nil
		for _, step := range s.Way {
			at = &site{Step: step, names: step.Leaf.Names(), parent: cmp.Or(at, &site{})}
			at.typed = at.parent.typed || step.Content != step.Leaf.Element().Content()
		}
		at.partners, at.rights = []*retype.Term{s.Right.Leaf}, []*retype.Content{s.Right.Content}
	}
	f := &finding{kind: referenceAdded, site: at, names: s.Attribute}
	switch {
	case s.Key != nil:
		f.kind, f.names = keyAdded, retype.Named(xmlbridge.Name{Local: s.Key.Name.Local})
		f.details = []string{hash(keyText(s.Key))}
	case s.Lost:
		f.kind = idRemoved
	case s.Role&datatype.RoleID != 0:
		f.kind = idAdded
	}
	b := wording{forward: forward}.describe([]*finding{f})
	b.ShortID = wording{forward: forward}.shortIdentifier([]*finding{f})
	if s.Key != nil {
		b.Right = s.Key.Place
	}
	return b
}

// Unexplained is the break for a difference that no single element accounts for.
func Unexplained(left, right *retype.Schema, forward bool) Break {
	top := &site{}
	top.Content = &retype.Content{}
	return wording{left: left, right: right, forward: forward}.describe([]*finding{{kind: unexplained, site: top}})
}
