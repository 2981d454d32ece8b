package assertion

import (
	"slices"

	"github.com/xre/xre/internal/xmlname"
	"github.com/xre/xre/internal/xpath/xdm"
	"github.com/xre/xre/internal/xpath/xpsyntax"
)

// A reach bounds what a test can learn of an element. It may be too wide, and is never too narrow.
//
// A node can be had only by a step, so only those that pass some step's test give their values. The element itself is
// untyped (§3.13.4.1), but for $value.
type reach struct {
	attributes []*xdm.NodeTest
	elements   []*xdm.NodeTest // without those that are only counted, or passed on the way to others
	inside     bool            // it may look beyond the start tag
	text       bool            // it may see text that is in none of those elements
	value      bool            // it uses $value
	instances  bool            // it may tell a type from those that it is derived from
	literals   []string
}

// counters are the functions that ask of a node only whether it is there.
var counters = []string{"count", "exists", "empty", "not", "boolean"}

// contextFree are the functions that may be called with no argument, and do not then read the element's content.
var contextFree = []string{
	"true", "false", "current-date", "current-dateTime", "current-time", "implicit-timezone", "name", "local-name",
	"namespace-uri", "position", "last", "default-collation", "static-base-uri",
}

func reachOf(e *xpsyntax.Expr) (r reach) {
	r.addCounted(e)
	return r
}

// addCounted is add for an expression whose nodes do not give their values.
func (r *reach) addCounted(e *xpsyntax.Expr) {
	switch {
	case e.Op == xpsyntax.Step && e.Test.Kind == xdm.ElementNode && len(e.Args) == 0:
		r.inside = true
	case (e.Op == xpsyntax.Path || e.Op == xpsyntax.Descend) && e.Args[1].Op == xpsyntax.Step, e.Op == xpsyntax.Union:
		r.inside = r.inside || e.Op == xpsyntax.Descend
		r.addCounted(e.Args[0])
		r.addCounted(e.Args[1])
	case e.Op == xpsyntax.ContextItem:
		r.inside = true
	default:
		r.add(e)
	}
}

func (r *reach) add(e *xpsyntax.Expr) {
	operand := r.add
	switch e.Op {
	case xpsyntax.Literal:
		r.literals = append(r.literals, e.Value.String())
	case xpsyntax.Variable:
		r.value = r.value || e.Name.Name == valueName
		r.inside = r.inside || r.value
	case xpsyntax.ContextItem:
		r.inside, r.text = true, true
	case xpsyntax.InstanceOf, xpsyntax.Treat:
		r.instances = true
	case xpsyntax.Step:
		r.addStep(e.Axis, e.Test)
	case xpsyntax.And, xpsyntax.Or:
		operand = r.addCounted
	case xpsyntax.Path, xpsyntax.Descend:
		r.inside = r.inside || e.Op == xpsyntax.Descend
		if e.Args[1].Op == xpsyntax.Step {
			r.addCounted(e.Args[0])
			r.add(e.Args[1])
			return
		}
	case xpsyntax.Call:
		r.addCall(e)
		if slices.Contains(counters, e.Name.Local) {
			operand = r.addCounted
		}
	}
	for _, arg := range e.Args {
		operand(arg)
	}
}

func (r *reach) addStep(axis xdm.Axis, test *xdm.NodeTest) {
	if axis == xdm.Attribute {
		r.attributes = append(r.attributes, test)
		return
	}
	leadsDown := axis == xdm.Child || axis == xdm.Descendant // so that it cannot select the element itself
	r.inside, r.text = true, r.text || !leadsDown || test.Kind != xdm.ElementNode
	if test.Kind == xdm.ElementNode || test.Kind == xdm.AnyKind {
		r.elements = append(r.elements, test)
	}
}

func (r *reach) addCall(e *xpsyntax.Expr) {
	switch name := e.Name.Local; {
	case name == "id" || name == "idref" || name == "deep-equal" || name == "lang":
		r.addStep(xdm.Attribute, &xdm.NodeTest{})
		r.addStep(xdm.DescendantOrSelf, &xdm.NodeTest{})
	case name == "root", len(e.Args) == 0 && !slices.Contains(contextFree, name):
		r.inside, r.text = true, true
	}
}

// ReadsText reports whether t may see text outside the elements that it reads.
func (t *Test) ReadsText() bool { return t.text }

// LooksInside reports whether t needs more of an element than its start tag.
func (t *Test) LooksInside() bool { return t.inside }

// ReadsValue reports whether t uses $value.
func (t *Test) ReadsValue() bool { return t.value }

// ReadsAttribute reports whether t may select an attribute with a name.
func (t *Test) ReadsAttribute(name xmlname.Name) bool { return selects(t.attributes, name) }

// ReadsElement reports whether t may take the value of an element with a name.
func (t *Test) ReadsElement(name xmlname.Name) bool { return selects(t.elements, name) }

// ReadsElements reports whether t may take the value of any element.
func (t *Test) ReadsElements() bool { return len(t.elements) > 0 }

func selects(tests []*xdm.NodeTest, name xmlname.Name) bool {
	return slices.ContainsFunc(tests, func(t *xdm.NodeTest) bool {
		return (!t.HasSpace || t.Name.Space == name.Space) && (!t.HasLocal || t.Name.Local == name.Local)
	})
}

// Literals returns the strings and numbers in t. Values near them are the likeliest to change its result.
func (t *Test) Literals() []string { return t.literals }
