// Package xpsyntax parses XPath 2.0 into a tree in which all names are resolved.
package xpsyntax

import (
	"github.com/xre/xre/diag"
	"github.com/xre/xre/internal/xmlname"
	"github.com/xre/xre/internal/xpath/xdm"
)

// FunctionNamespace is that of the standard functions, and of a function's name that has no prefix.
const FunctionNamespace = "http://www.w3.org/2005/xpath-functions"

// A Source is the text of an expression, with the part of the static context that goes with the text.
type Source struct {
	Text string
	// Prefixes gives the namespaces, with "" for that of elements and types. The prefix xml needs no entry.
	Prefixes   map[string]string
	Compatible bool   // XPath 1.0 compatibility mode
	Extended   bool   // with `let`, `!`, `||`, `=>` and a few functions of XPath 3.1
	Base       string // the path against which doc() resolves a reference
	// Locate leads from an offset in Text to a place in the user's file.
	Locate func(offset int) diag.Place
}

// An Op is a kind of expression.
type Op uint8

// The operations, each with the fields that it uses besides Args.
const (
	Literal     Op = iota // Value
	Variable              // Name
	ContextItem           // .
	Root                  // /
	Sequence              // a, b, …
	Range                 // a to b
	For                   // for $Name in a return b
	Some                  // some $Name in a satisfies b
	Every                 // every $Name in a satisfies b
	If                    // if (a) then b else c
	Or
	And
	General    // a = b; Operator
	Value      // a eq b; Operator
	NodeOrder  // a is b, a << b or a >> b; Operator
	Arithmetic // a + b; Operator
	Sign       // -a or +a; Operator
	Union
	Intersect
	Except
	InstanceOf // Type
	Treat      // Type
	Castable   // Type
	Cast       // Type
	Path       // a/b
	Descend    // a//b
	Step       // Axis::Test[a][b]…
	Filter     // a[b]
	Call       // Name(a, b, …)

	// These have a syntax only where it is extended.

	Let // let $Name := a return b
	Map // a ! b

	// The rest have no syntax in XPath. They are what XSLT's instructions add to it.

	ForEach   // b, with each item of a as the context item and as current()
	Convert   // a, as Type
	Construct // a node of Test.Kind with the content a; b is the separator of a leaf, and the last is the name
)

// An Expr is an expression.
type Expr struct {
	Op       Op
	Operator xdm.Operator
	Axis     xdm.Axis
	Args     []*Expr
	Name     xdm.QName
	Value    xdm.Item
	Test     *xdm.NodeTest
	Type     *xdm.SequenceType

	Source *Source
	Offset int
}

// Place returns where e is written.
func (e *Expr) Place() diag.Place { return e.Source.Locate(e.Offset) }

// Errorf returns the diagnostic for a static error in e, which has one of the standard's codes.
func (e *Expr) Errorf(code, format string, args ...any) *diag.Diagnostic {
	return e.Place().Errorf("bad-xpath", "%v", xdm.Errorf(code, format, args...))
}

// Catch ends a panic with a diagnostic, and makes that the error. It must be deferred.
func Catch(err *error) {
	switch reason := recover().(type) {
	case nil:
	case *diag.Diagnostic:
		*err = reason
	default:
		panic(reason)
	}
}

// Parse reads an expression. The error is a *diag.Diagnostic.
func (s *Source) Parse() (*Expr, error) { return whole(s, (*parser).sequence) }

// ParseType reads a sequence type.
func (s *Source) ParseType() (*xdm.SequenceType, error) { return whole(s, (*parser).sequenceType) }

// ParseName reads a qualified name that is in no namespace unless it has a prefix.
func (s *Source) ParseName() (xmlname.Name, error) {
	return whole(s, func(p *parser) xmlname.Name { return p.qualifiedName("").Name })
}

func whole[T any](s *Source, read func(*parser) T) (result T, err error) {
	defer Catch(&err)
	p := &parser{Source: s}
	p.advance(0)
	result = read(p)
	if p.more() {
		panic(p.unexpected("an operator or the end"))
	}
	return result, nil
}
