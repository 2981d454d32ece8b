package build

import (
	"cmp"
	"maps"
	"slices"

	"github.com/xre/xre/diag"
	"github.com/xre/xre/internal/assertion"
	"github.com/xre/xre/internal/xpath/xpsyntax"
	"github.com/xre/xre/spec/internal/markup"
	"github.com/xre/xre/spec/xsd/internal/component"
	"github.com/xre/xre/spec/xsd/internal/fault"
)

// These are the parts of XSD 1.1 that hold XPath.

// xpathDefaultNamespace returns that of the elements which an expression at s names with no prefix (§3.13.2).
func (s site) xpathDefaultNamespace() string {
	switch a := cmp.Or(s.Attr("xpathDefaultNamespace"), s.doc.root.Attr("xpathDefaultNamespace")); {
	case a == nil || a.Value == "##local":
		return ""
	case a.Value == "##defaultNamespace":
		return s.Prefixes[""]
	case a.Value == "##targetNamespace":
		return s.doc.space
	default:
		return a.Value
	}
}

type compiler func(*xpsyntax.Source, diag.Place) (*assertion.Test, error)

// test compiles the attribute test of s, or returns nil.
func (b *builder) test(s site, compile compiler) *assertion.Test {
	a, prefixes := s.Attr("test"), map[string]string{}
	maps.Copy(prefixes, s.Prefixes)
	prefixes[""] = s.xpathDefaultNamespace()
	locate := func(offset int) diag.Place { return markup.PlaceInValue(a.Place, offset) }
	t, err := compile(&xpsyntax.Source{Text: a.Value, Prefixes: prefixes, Base: s.Base, Locate: locate}, s.Place)
	if err != nil {
		b.Add(diag.From(err)[0])
		return nil
	}
	for _, other := range s.Attrs {
		if other.Local == "message" { // Xerces and Saxon each have such an attribute
			t.Message = other.Value
		}
	}
	view := views[s.Kind]
	if part := t.BeyondView(view.View); part != nil {
		b.Add(part.Place().Warnf(fault.IdleTest, "this finds nothing: xs:%s sees only %s", s.Kind, view.shows)).
			Hint("%s", view.remedy)
	}
	return t
}

// views says what each kind of test is shown.
var views = map[string]struct {
	assertion.View
	shows, remedy string
}{
	"assertion": {assertion.ValueAlone, "the value, and no node", "write $value"},
	"alternative": {assertion.StartTag, "the attributes of its element",
		`test content with xs:assert; an ancestor's attribute that is inheritable="true" counts as the element's own`},
	"assert": {assertion.WholeElement, "its own element and what that holds",
		"start the path at the element, as in .//name, or move the assertion to the type of an ancestor"},
}

// assertions returns those among the children of s that are of a kind.
func (b *builder) assertions(s site, kind string) (tests []*assertion.Test, ok bool) {
	for _, n := range s.Children {
		if n.Kind == kind {
			tests = append(tests, b.test(s.at(n), assertion.Assertion))
		}
	}
	return tests, !slices.Contains(tests, nil)
}

// asserts gives a complex type the assertions of its base, and its own.
func (b *builder) asserts(t *component.Type, s site) bool {
	own, ok := b.assertions(s, "assert")
	t.Assertions = slices.Concat(t.Base.Assertions, own)
	return ok
}

// alternative adds one to the type table of e (§3.12.2).
func (b *builder) alternative(e *component.Element, s site) {
	var t *component.Type
	switch inline := s.Child("simpleType", "complexType"); {
	case len(e.Alternatives) > len(e.Tests):
		b.Breaks(s.Place, fault.BadAlternative, "src-element.5", "no alternative can follow one that has no test")
	case (inline == nil) == (s.Attr("type") == nil):
		b.Breaks(s.Place, fault.BadAlternative, "src-type-alternative",
			"xs:alternative needs either the attribute type or a type of its own")
	case inline != nil:
		t = b.typeAt(s.at(inline), `an alternative of element "`+e.Name.Local+`"`)
	default:
		t = b.reference(s, "type", typeKind).typ
	}
	if s.Attr("test") != nil {
		e.Tests = append(e.Tests, b.test(s, assertion.Condition))
	}
	e.Alternatives = append(e.Alternatives, t)
}
