// Package xpath evaluates XPath 2.0, without schema import and static typing.
//
// An expression is parsed by package syntax, compiled once to closures in a [Scope], and evaluated by a [Run]
// over the nodes of package xdm. What is compiled may be shared by goroutines; each needs its own Run.
//
//	scope := new(xpath.Library).Scope()
//	scope.Parameter(xmlname.Name{Local: "value"})
//	test, err := scope.Compile(parsed)
//	…
//	run := xpath.NewRun(ctx, xpath.Options{})
//	run.Enter(scope, xdm.NewTree(element, typing), xdm.TypedValue(t, text, prefixes))
//	holds, err := run.Test(test)
//
// Every error is a *diag.Diagnostic, with the standard's code and the place in the expression.
package xpath

import (
	"github.com/xre/xre/internal/xmlname"
	"github.com/xre/xre/internal/xpath/xdm"
	"github.com/xre/xre/internal/xpath/xpsyntax"
)

// A Library is what expressions can name besides the standard functions. Each thing is first put in its map and
// later defined, so that they can refer to each other in any order.
type Library struct {
	Globals   map[xmlname.Name]*Global
	Functions map[Signature]*Function
	Keys      map[xmlname.Name][]*Key
	XSLT      bool // adds current(), key(), document(), generate-id() and format-number()
}

// A Scope is a library, and the local variables that some expressions share.
type Scope struct {
	*Library
	visible []local
	slots   int
	initial []binding // of the slots, as far as Parameter and Let have taken them
	params  int
}

type local struct {
	name xmlname.Name
	slot int
}

// Scope returns a scope with no local variables.
func (l *Library) Scope() *Scope { return &Scope{Library: l} }

// declare gives a variable a slot that nothing else uses, since it may be computed late, in the midst of a loop.
func (s *Scope) declare(name xmlname.Name) int {
	s.visible = append(s.visible, local{name, s.slots})
	s.slots++
	return s.slots - 1
}

// Parameter adds a variable whose value is given to [Run.Enter]. Parameters come before all else in a scope.
func (s *Scope) Parameter(name xmlname.Name) {
	s.declare(name)
	s.params++
}

// Let adds a variable that is computed when it is first used, with the focus that was given to [Run.Enter].
func (s *Scope) Let(name xmlname.Name, e *xpsyntax.Expr) error {
	value, err := s.Compile(e)
	slot := s.declare(name)
	if err == nil {
		s.initial = append(s.initial, make([]binding, slot+1-len(s.initial))...)
		s.initial[slot].compute = value.eval
	}
	return err
}

// An Expr is a compiled expression.
type Expr struct {
	code
	syntax *xpsyntax.Expr
}

// Compile checks an expression and compiles it.
func (s *Scope) Compile(e *xpsyntax.Expr) (_ *Expr, err error) {
	defer xpsyntax.Catch(&err)
	c := s.compile(e).cached()
	c.test = c.truth(e)
	return &Expr{c, e}, nil
}

// A Global is a variable that is computed once in a run, with the run's document as its context item.
type Global struct {
	scope *Scope
	value *Expr
}

// Define gives g its value.
func (g *Global) Define(l *Library, e *xpsyntax.Expr) (err error) {
	g.scope = l.Scope()
	g.value, err = g.scope.Compile(e)
	return err
}

// A Signature names a function.
type Signature struct {
	xmlname.Name
	Arity int
}

// A Function is one that the user defines. Its body has no focus.
type Function struct {
	Params []Param
	scope  *Scope
	body   *Expr
}

// A Param is a parameter of a function. Its type may be nil.
type Param struct {
	Name xmlname.Name
	Type *xdm.SequenceType
}

// Define gives f its body.
func (f *Function) Define(l *Library, body *xpsyntax.Expr) (err error) {
	f.scope = l.Scope()
	for _, p := range f.Params {
		f.scope.Parameter(p.Name)
	}
	f.body, err = f.scope.Compile(body)
	return err
}

// A Key indexes the nodes that match a pattern, for key().
type Key struct {
	scope *Scope
	match *Pattern
	use   *Expr
}

// Define says which nodes k holds, and under which values.
func (k *Key) Define(l *Library, match, use *xpsyntax.Expr) (err error) {
	k.scope = l.Scope()
	k.match, err = l.Pattern(match)
	if err == nil {
		k.use, err = k.scope.Compile(use)
	}
	return err
}
