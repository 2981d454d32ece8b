package validate

import (
	"fmt"
	"maps"
	"slices"
	"strconv"

	"github.com/xre/xre/diag"
	"github.com/xre/xre/internal/base/lists"
	"github.com/xre/xre/internal/base/memo"
	"github.com/xre/xre/internal/base/phrase"
	"github.com/xre/xre/internal/base/spelling"
	"github.com/xre/xre/internal/xmlname"
	"github.com/xre/xre/retype"
	"github.com/xre/xre/xmlbridge"
)

// maxNamedChoices is how many alternatives a sentence names. More are left to the list of what was expected.
const maxNamedChoices = 5

// errorAt returns a diagnostic about the current element.
func (v *Validator) errorAt(at diag.Location, code diag.Code, format string, args ...any) *diag.Diagnostic {
	d := diag.New(diag.Fails, code, at, format, args...)
	d.Path = v.path()
	return d
}

func (v *Validator) startTagLocation() diag.Location {
	return v.scanner.StartTagLocation(len(v.frames) - 1)
}

// element names the current element.
func (v *Validator) element() string {
	if len(v.frames) == 1 {
		return "the document"
	}
	return "<" + v.top().symbol.Raw + ">"
}

// emptyElement names the current element, and the reason if xsi:nil is why it must be empty.
func (v *Validator) emptyElement() string {
	if heads := v.top().edge.Heads; len(heads) > 1 && heads[0].Element().Nillable && slices.ContainsFunc(heads,
		func(h *retype.Term) bool { return h.Element().Content().Type.HasChildren() }) {
		return v.element() + " with xsi:nil"
	}
	return v.element()
}

// declared adds the note for the declaration of the current element.
func (v *Validator) declared(d *diag.Diagnostic) *diag.Diagnostic {
	if len(v.frames) == 1 {
		return d
	}
	heads := v.top().edge.Heads
	isAlive := func(h *retype.Term) bool { return h.Element().Content() == v.state.Threads[0].Declared }
	alive := slices.IndexFunc(heads, isAlive)
	if len(heads) == 0 {
		return d
	}
	head := heads[max(alive, 0)].Element()
	content, name := head.Content(), v.element()
	if !head.Names.Contains(v.nameOf(v.top().symbol)) { // it is checked as the element that was meant
		name = v.describe(heads)[0]
	}
	if alive >= 0 {
		content = v.state.Content()
	}
	switch {
	case content.Place.Source == nil:
		return d.WithNote(head.Place.Position(), "%s is declared here", name)
	case content.TypeName.Local != "":
		return d.WithNote(content.Place.Position(),
			"%s has the type %q, which is defined here", name, content.TypeName.Local)
	}
	return d.WithNote(content.Place.Position(), "the content of %s is defined here", name)
}

// declaredAs adds the note for the first of some element terms.
func (v *Validator) declaredAs(d *diag.Diagnostic, heads []*retype.Term) *diag.Diagnostic {
	return d.WithNote(heads[0].Element().Place.Position(), "%s is declared here", v.describe(heads[:1])[0])
}

// askedFor adds the note for the place that asks for missing children.
// Only an XSD's local element is declared where it is asked for.
func (v *Validator) askedFor(d *diag.Diagnostic, missing needed) *diag.Diagnostic {
	first := missing[0]
	isLocal := len(first) == 1 && first[0].Op() == retype.OpElement && !slices.Contains(v.schema.Globals, first[0])
	if v.schema.Language == retype.XSD && isLocal {
		return v.declaredAs(d, first)
	}
	return v.declared(d)
}

// rest returns what is left of the content of the current element.
func (v *Validator) rest() *retype.Term {
	return v.Automaton.Rest(v.Automaton.Concrete(v.state, v.top().register))
}

// expectedChildren lists what may come next.
func (v *Validator) expectedChildren() string {
	items := v.describe(v.rest().First())
	if v.state.Accepts && len(v.frames) > 1 {
		items = append(items, "</"+v.top().symbol.Raw+">")
	}
	return phrase.Or(items...)
}

func (v *Validator) listNeeded(missing needed) string {
	var items []string
	for _, choices := range missing {
		switch names := v.describe(choices); {
		case len(names) == 1:
			items = appendNew(items, names[0])
		case len(names) > maxNamedChoices:
			items = appendNew(items, "an element")
		case len(missing) == 1:
			items = append(items, phrase.Or(names...))
		default:
			items = append(items, "either "+phrase.Or(names...))
		}
	}
	if len(items) > maxNamedChoices+1 {
		items = append(items[:maxNamedChoices], "others")
	}
	return phrase.And(items...)
}

// describe returns a phrase for each distinct thing that some text and element terms take.
// Of many names, it gives the first few.
func (v *Validator) describe(heads []*retype.Term) []string {
	var text, wild []string
	for _, h := range heads {
		if h.Op() == retype.OpText {
			text = []string{"text"}
		} else if !h.Names().IsFinite() {
			wild = appendNew(wild, describeWildcard(h.Names()))
		}
	}
	named := lists.Map(elementNames(heads), v.elementSpeller())
	return slices.Concat(text, phrase.Some(lists.Distinct(named)), wild)
}

func describeWildcard(names retype.NameClass) string {
	open, spaces, _ := names.Form()
	described := lists.Map(spaces, xmlname.DescribeSpace)
	switch {
	case !open:
		return "an element in " + phrase.Or(described...)
	case len(spaces) == 0:
		return "another element"
	case len(spaces) == 1 && spaces[0] == "":
		return "an element in any namespace"
	}
	return "an element from another namespace"
}

// listAttributes leaves out the xsi: attributes that an XSD allows everywhere.
func (v *Validator) listAttributes(names []xmlbridge.Name) string {
	own := lists.Filter(names, func(name xmlbridge.Name) bool { return name.Space != xmlbridge.XSINamespace })
	return phrase.Or(phrase.Some(lists.Map(own, v.spellAttribute))...)
}

func (v *Validator) listTypes(content *retype.Content) string {
	return phrase.Or(phrase.Some(lists.Map(content.Variants.Types(), v.spellType))...)
}

func (v *Validator) spellElement(n xmlbridge.Name) string { return "<" + v.spell(n, true) + ">" }

// elementSpeller returns spellElement for many names. It looks for the prefix of each namespace once.
func (v *Validator) elementSpeller() func(xmlbridge.Name) string {
	var prefixes memo.Map[string, string]
	prefixOf := func(space string) string { return v.spell(xmlbridge.Name{Space: space}, true) }
	return func(n xmlbridge.Name) string { return "<" + prefixes.Of(n.Space, prefixOf) + n.Local + ">" }
}

func (v *Validator) spellAttribute(n xmlbridge.Name) string { return strconv.Quote(v.spell(n, false)) }

func (v *Validator) spellType(n xmlbridge.Name) string { return strconv.Quote(v.spell(n, true)) }

// spell writes a name as the document would here. Failing that, it uses the schema's prefix, or none.
func (v *Validator) spell(n xmlbridge.Name, useDefault bool) string {
	if space, _ := v.scanner.LookupPrefix(""); n.Space == "" || useDefault && space == n.Space {
		return n.Local
	}
	prefixes := []string{"xml"}
	for _, f := range slices.Backward(v.frames[1:]) {
		if f.symbol.Space == n.Space {
			prefixes = append(prefixes, f.symbol.Prefix)
		}
	}
	for _, d := range v.scanner.Pieces().Declarations() {
		if d.Space == n.Space {
			prefixes = append(prefixes, d.Prefix)
		}
	}
	unbound := n.Local
	for _, prefix := range append(prefixes, slices.Sorted(maps.Keys(v.schema.Prefixes))...) {
		switch space, bound := v.scanner.LookupPrefix(prefix); {
		case prefix == "":
		case bound && space == n.Space:
			return prefix + ":" + n.Local
		case !bound && v.schema.Prefixes[prefix] == n.Space && (!useDefault || len(v.frames) > 1):
			unbound = prefix + ":" + n.Local
		}
	}
	return unbound
}

// nearest returns the name that was probably meant: one with the same
// local part, or else one spelt alike. Earlier lists are preferred.
func nearest(name xmlbridge.Name, candidates ...[]xmlbridge.Name) (xmlbridge.Name, bool) {
	all := slices.Concat(candidates...)
	if i := slices.IndexFunc(all, func(n xmlbridge.Name) bool { return n.Local == name.Local }); i >= 0 {
		return all[i], all[i] != name
	}
	locals := lists.Map(all, func(n xmlbridge.Name) string { return n.Local })
	// One slip in two letters leaves too little to go by, unless it is a swap.
	if r := []rune(name.Local); len(r) == 2 {
		if i := slices.Index(locals, string([]rune{r[1], r[0]})); i >= 0 {
			return all[i], all[i] != name
		}
	}
	if best, ok := spelling.Closest(name.Local, slices.Values(locals)); ok {
		return all[slices.Index(locals, best)], true
	}
	return xmlbridge.Name{}, false
}

func didYouMean(name, meant xmlbridge.Name, spell func(xmlbridge.Name) string) string {
	if spell(name) != spell(meant) {
		return "did you mean " + spell(meant) + "?"
	}
	return fmt.Sprintf("%q is in %s here, but the schema has it in %s",
		name.Local, xmlname.DescribeSpace(name.Space), xmlname.DescribeSpace(meant.Space))
}
