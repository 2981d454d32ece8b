package breaks

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/xre/xre/diag"
	"github.com/xre/xre/internal/base/lists"
	"github.com/xre/xre/retype"
	"github.com/xre/xre/retype/datatype"
	"github.com/xre/xre/subtype/internal/hedge"
	"github.com/xre/xre/subtype/internal/shape"
	"github.com/xre/xre/xmlbridge"
)

// A wording puts findings into sentences. Names stand between backquotes.
type wording struct {
	left, right *retype.Schema
	forward     bool
	withParents bool // to tell apart elements of the same name
	namesakes   func() qualifiers
}

// grammar fits a sentence to a subject that is more than one name.
var grammar = strings.NewReplacer(
	"has no an ", "has no ", "has no any of ", "lacks any of ",
	"too many any of ", "too many of any of ", "too few any of ", "too few of any of ",
	"too many an element ", "too many elements ", "too few an element ", "too few elements ")

func (w wording) describe(group []*finding) Break {
	f := group[0]
	b := Break{ID: w.identifier(group), Kind: w.code(f.kind), XSI: f.needsXSI()}
	b.Left, b.Right = places(cmp.Or(f.original, f))
	inElements := lists.Filter(group, func(g *finding) bool { return g.site.Leaf != nil || len(group) == 1 })
	owners := distinctly(inElements, func(g *finding) string { return w.owner(g.site) })
	subjects := distinctly(group, func(g *finding) string { return w.subject(g.names, g.isAttribute()) })
	w.listAll(&b, group)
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
	if len(subjects) > 1 && f.joint {
		subject = "the group of " + list(subjects, "and")
	}
	ending, is, has := "s", "is", "has"
	if len(owners) > 1 {
		ending, is, has = "", "are", "have"
	}
	fill := strings.NewReplacer(
		"{x}", subject, "{risk}", atRisk, "{y}", w.subject(f.other, false),
		"{in}", list(owners, conjunction), "{any}", anyOf(owners), "{s}", ending, "{is}", is, "{has}", has,
		"{was}", was, "{now}", now, "{eg}", w.example(group), "{types}", w.types(f),
		"{pairs}", w.pairs(group), "{more}", morePairs(f), "{model}", w.model(group),
		"{type}", "`"+f.typeName+"`", "{test}", "`"+f.test+"`",
		"{uses}", list(distinctly(group, w.use), "or"))
	b.Message = fill.Replace(f.kind.backward)
	b.Affects = fill.Replace(strings.ReplaceAll(risk(group), "{x}", "{risk}"))
	b.Affects = grammar.Replace(b.Affects)
	if w.forward {
		b.Message = fill.Replace(f.kind.forward)
	}
	return b
}

func distinctly(group []*finding, words func(*finding) string) []string {
	return lists.Distinct(lists.Map(group, words))
}

func (f *finding) isAttribute() bool { return f.kind.attribute || f.onAttribute }

// use names a place that has the text type of a finding.
func (w wording) use(f *finding) string {
	if f.isAttribute() {
		return w.subject(f.names, true) + " on " + w.owner(f.site)
	}
	return w.owner(f.site)
}

// listAll gives a break its whole lists of names and values.
func (w wording) listAll(b *Break, group []*finding) {
	for _, f := range group {
		if f.site.Leaf != nil {
			b.Elements = append(b.Elements, w.spelled(f.site.names, false))
		}
		if !f.names.IsEmpty() && !f.names.Equal(shape.TextName) {
			b.Subjects = append(b.Subjects, w.spelled(f.names, f.isAttribute()))
		}
		for _, p := range f.pairs {
			b.Subjects = append(b.Subjects, w.spelled(p.earlier, false), w.spelled(p.later, false))
		}
		b.Values = append(b.Values, missingValues(f.wasText, f.nowText)...)
		b.Values = append(b.Values, lists.Map(f.types, w.name)...)
	}
	b.Elements, b.Subjects, b.Values = lists.Distinct(b.Elements), lists.Distinct(b.Subjects), lists.Distinct(b.Values)
}

// spelled returns a name as a document would have it, with an @ for an attribute, or * for any name.
func (w wording) spelled(names retype.NameClass, attribute bool) string {
	text := "*"
	if name, single := names.Single(); single {
		text = w.name(name)
	}
	if attribute {
		return "@" + text
	}
	return text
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
	for _, s := range []*retype.Schema{w.left, w.right} {
		isBound := func(prefix string) bool { return s.Prefixes[prefix] == n.Space }
		if prefixes := lists.Filter(slices.Collect(maps.Keys(s.Prefixes)), isBound); len(prefixes) > 0 {
			return strings.TrimPrefix(slices.Min(prefixes)+":"+n.Local, ":")
		}
	}
	return n.Local
}

func (w wording) subject(names retype.NameClass, attribute bool) string {
	_, single := names.Single()
	switch {
	case names.IsEmpty():
		return "the text"
	case single:
		return "`" + w.spelled(names, attribute) + "`"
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
	if s.IsTyped() {
		return "an element with `xsi:type` `" + w.name(s.Content.TypeName) + "`"
	}
	owner := w.subject(s.names, false)
	if _, single := s.names.Single(); w.withParents && single && s.parent.Leaf != nil {
		if parent, single := s.parent.names.Single(); single {
			owner = "`" + w.name(parent) + "/" + owner[1:]
		}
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

func (w wording) example(group []*finding) string {
	f := group[0]
	switch text := []rune(f.sample); {
	case f.kind == typeRemoved:
		var types []string
		for _, g := range group {
			types = append(types, lists.Map(g.types, w.name)...)
		}
		return list(quoted(lists.Distinct(types)), "or")
	case f.kind == nowChecked:
		return f.sample
	case f.kind == keyAdded || f.kind == assertionAdded:
		return keyChanges[f.sample][w.forward]
	case f.kind == contentChanged || f.kind == attributesChanged:
		return cmp.Or(f.sample, "some combination of attributes and children")
	case len(text) == 0:
		return "an empty value"
	case len(text) > maxQuoted:
		return fmt.Sprintf("a value of %d characters", len(text))
	}
	return strconv.Quote(f.sample)
}

// keyChanges are the words for what has become of a key or an assertion, backward and forward.
var keyChanges = map[string]map[bool]string{
	"new":     {false: "is new", true: "is gone"},
	"changed": {false: "is stricter", true: "is looser"},
	"hidden": {
		false: "no longer sees targets inside a wildcard, which now skips its content",
		true:  "now sees targets inside a wildcard, which used to skip its content",
	},
	"retyped": {false: "now sees other values", true: "now sees other values"},
	"added":   {false: "is new or changed", true: "is gone or changed"},
	"same":    {false: "now sees other values or targets", true: "now sees other values or targets"},
}

// types says how the type of a text has changed, if that can be said briefly.
func (w wording) types(f *finding) string {
	was, now := f.wasText, f.nowText
	if was == nil {
		return ""
	}
	if gone := missingValues(was, now); len(gone) > 1 {
		return fmt.Sprintf(" (in all: %s)", list(lists.Map(gone, strconv.Quote), "and"))
	} else if len(gone) == 1 {
		return ""
	}
	if was.Key() == now.Key() || f.kind == typeNarrowed {
		return w.lostDefault(f)
	}
	if w.forward {
		was, now = now, was
	}
	if was.String() == now.String() {
		return fmt.Sprintf(" (the type `%s` has changed)", now)
	}
	return fmt.Sprintf(" (the type was `%s`, and is now `%s`)", was, now)
}

// lostDefault explains a text that is refused by an element whose type is the same.
func (w wording) lostDefault(f *finding) string {
	switch {
	case f.site.Content.Default == nil || f.site.rights[0].Default != nil:
		return ""
	case w.forward:
		return " (it now has a default)"
	}
	return " (it has lost its default)"
}

func missingValues(was, now *datatype.Type) (gone []string) {
	if now != nil && now.Values() != nil {
		for _, v := range was.Values() {
			if !now.Accepts([]byte(v), nil) {
				gone = append(gone, v)
			}
		}
	}
	return gone
}

// outline lists the attributes and children of v.
func (x *exam) outline(v *hedge.Value, nothing string) string {
	w := wording{left: x.walker.left, right: x.walker.right}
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
