package assertion

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"strings"

	"github.com/xre/xre/diag"
	"github.com/xre/xre/internal/xmlname"
	"github.com/xre/xre/internal/xpath"
	"github.com/xre/xre/internal/xpath/xdm"
	"github.com/xre/xre/internal/xpath/xpsyntax"
)

// A Test is the XPath of an xs:assert, an xs:assertion or an xs:alternative. It is safe for concurrent use.
type Test struct {
	Place diag.Place
	// Message is what the schema's author has to say when it fails, if anything.
	Message string

	hasValue bool
	parsed   *xpsyntax.Expr
	scope    *xpath.Scope
	compiled *xpath.Expr
	operands []operand
	key      string
	reach
}

var valueName = xmlname.Name{Local: "value"}

// Assertion compiles the test of an assertion, which may use $value. The error is a *diag.Diagnostic.
func Assertion(source *xpsyntax.Source, at diag.Place) (*Test, error) {
	return compile(Test{Place: at, hasValue: true}, source)
}

// Condition compiles the test of a type alternative.
func Condition(source *xpsyntax.Source, at diag.Place) (*Test, error) {
	return compile(Test{Place: at}, source)
}

func compile(t Test, source *xpsyntax.Source) (_ *Test, err error) {
	t.scope = new(xpath.Library).Scope()
	if t.hasValue {
		t.scope.Parameter(valueName)
	}
	t.parsed, err = source.Parse()
	if err != nil {
		return nil, err
	}
	t.compiled, err = t.scope.Compile(t.parsed)
	if err != nil {
		return nil, err
	}
	if e := annotationTest(t.parsed); e != nil && t.hasValue {
		return nil, diag.New(diag.Unchecked, "bad-xpath", e.Place().Location(),
			"in an assertion, a type in element() or attribute() is not supported").
			WithHint("test the value, as in `data(a) instance of xs:int`")
	}
	t.key, t.reach, t.operands = keyOf(t.parsed), reachOf(t.parsed), operandsOf(t.parsed, t.scope)
	return &t, nil
}

// annotationTest returns the first part of e that asks for the type of a node, or nil.
// Nodes have typed values here but no types, so it would be false of them all.
func annotationTest(e *xpsyntax.Expr) (found *xpsyntax.Expr) {
	test := e.Test
	if e.Type != nil {
		test = e.Type.Node
	}
	if test != nil && test.Never {
		return e
	}
	for _, arg := range e.Args {
		found = cmp.Or(found, annotationTest(arg))
	}
	return found
}

// String returns the test as it is written, on one line.
func (t *Test) String() string { return xdm.Collapse(t.parsed.Source.Text) }

// Same reports whether two tests are one expression, whatever their layout and their prefixes.
func (t *Test) Same(other *Test) bool { return t.key == other.key }

// keyOf writes an expression with its names resolved. What else it takes from its schema is written where it may count.
func keyOf(e *xpsyntax.Expr) string {
	var key strings.Builder
	var write func(*xpsyntax.Expr)
	write = func(e *xpsyntax.Expr) {
		fmt.Fprintf(&key, "(%d %d %d %q %s", e.Op, e.Operator, e.Axis, e.Name.Name, testKey(e.Test))
		if e.Value != nil {
			fmt.Fprintf(&key, " %s %q", e.Value.Type(), e.Value)
		}
		if t := e.Type; t != nil {
			fmt.Fprint(&key, " ", uint8(t.Atomic), t.NonEmpty, t.One, t.Many, testKey(t.Node))
		}
		if e.Type != nil && e.Type.Atomic == xdm.XSQName {
			fmt.Fprintf(&key, " %q", e.Source.Prefixes)
		}
		if e.Op == xpsyntax.Call && (e.Name.Local == "static-base-uri" || e.Name.Local == "resolve-uri") {
			fmt.Fprintf(&key, " %q", e.Source.Base)
		}
		for _, arg := range e.Args {
			write(arg)
		}
		key.WriteByte(')')
	}
	write(e)
	return key.String()
}

func testKey(t *xdm.NodeTest) string {
	if t == nil {
		return ""
	}
	return fmt.Sprintf("%s %q %t %t %t [%s]", t.Kind, t.Name, t.HasSpace, t.HasLocal, t.Never, testKey(t.Element))
}

func (t *Test) inNamespaces(move func(string) string) *Test {
	source := *t.parsed.Source
	source.Prefixes = maps.Clone(source.Prefixes)
	for prefix, space := range source.Prefixes {
		source.Prefixes[prefix] = move(space)
	}
	moved, err := compile(*t, &source)
	if err != nil {
		return t // the namespace of XSD itself was moved, or a prefix is left with none
	}
	return moved
}

// A Budget bounds the evaluation of tests.
type Budget struct {
	Context  context.Context
	MaxSteps int // for one test, as in [xpath.Options]
}

// A Failure says why an element or a value does not pass a test.
type Failure struct {
	*Test
	// Reason gives the values that the test compared, or else the error that it raised. It may be empty.
	Reason string
	// Limit is set if the test could not be finished, so that nothing is known.
	Limit *diag.Diagnostic
}

// try returns nil if t is true of a context node, which may be nil, and a value. An error makes it false (§3.13.4.1).
func (t *Test) try(b Budget, node *xdm.Node, value xdm.Seq) *Failure {
	run := xpath.NewRun(b.Context, xpath.Options{Document: node, MaxSteps: b.MaxSteps})
	var item xdm.Item
	if node != nil {
		item = node
	}
	run.Enter(t.scope, item, value)
	holds, err := run.Test(t.compiled)
	switch d, failed := errors.AsType[*diag.Diagnostic](err); {
	case failed && d.Outcome == diag.Undecided:
		return &Failure{Test: t, Limit: d}
	case failed:
		return &Failure{Test: t, Reason: d.Message}
	case holds:
		return nil
	case !t.hasValue:
		return &Failure{Test: t} // a condition that is false is no fault
	}
	return &Failure{Test: t, Reason: describeOperands(run, t.operands)}
}
