package check

import (
	"fmt"
	"slices"

	"github.com/xre/xre/diag"
	"github.com/xre/xre/internal/base/lists"
	"github.com/xre/xre/internal/lang/ast"
	"github.com/xre/xre/retype"
	"github.com/xre/xre/transform/internal/infer"
	"github.com/xre/xre/transform/internal/ir"
)

// Generic functions are monomorphised. A call checks a copy of the function, in which each parameter without a
// type has that of its argument, or stands for the function that the argument names. So a function is never
// a value, and what runs is first-order.

// generics is what the checker knows of the copies that it is in.
type generics struct {
	calls []instance // the outermost is first
	// specialising is set where a parameter has the type of one call's argument, so a clause may rightly be dead.
	specialising bool
	// trying is set in a copy that nothing calls. There a variable without values may also stand for a function.
	trying bool
}

// An instance is a call whose copy is being checked.
type instance struct {
	call *ast.Node // nil if there is none
	of   *function
	key  copyKey
}

// A copyKey is all that a copy depends on.
type copyKey struct {
	types, functions string
	drafting, trying bool
}

// An argument is a value, or else the name of a function. That leaves () in the place of a value.
type argument struct {
	value
	function *function
}

func (a argument) isFunction() bool { return a.function != nil }

func valuesOf(args []argument) []value {
	return lists.Map(args, func(a argument) value { return a.value })
}

func (c *checker) arguments(nodes []*ast.Node, s scope) []argument {
	return lists.Map(nodes, func(n *ast.Node) argument {
		if f := c.functionNamed(n, s); f != nil {
			return argument{constant(&ir.Seq{Node: at(n)}, retype.Empty), f}
		}
		return argument{value: c.expr(n, s)}
	})
}

// functionNamed returns the function that an argument names, or nil. A variable of the same name comes first.
func (c *checker) functionNamed(n *ast.Node, s scope) *function {
	isFree := n.Op == ast.Var && c.lookUp(n.Text, s) == nil
	if !isFree && (n.Op != ast.Named || c.module.Imports[n.Import].Module == nil) {
		return nil
	}
	f, _ := c.callee(n, s)
	if f == nil && isFree && isBuiltin(n.Text) {
		return c.builtins.Of(n.Text, func(name string) *function { return &function{builtin: name} })
	}
	return f
}

func (f *function) isUntyped(param *ast.Node) bool {
	return param.Op == ast.Var && f.unit.module.Imports[param.Text].Schema == nil
}

// needsFunction reports whether the body of f makes sense only if some parameter stands for a function.
func (c *checker) needsFunction(f *function) bool {
	seen := map[*ast.Node]bool{}
	return slices.ContainsFunc(f.decl.Params, func(param *ast.Node) bool { return c.isCalled(f, param, seen) })
}

// isCalled reports whether f calls a parameter, itself or through the functions that it passes it to.
// A name that also is a function's, as `text` in `text(text)`, needs no parameter to be called.
func (c *checker) isCalled(f *function, param *ast.Node, seen map[*ast.Node]bool) bool {
	if seen[param] || !f.isUntyped(param) {
		return false
	}
	seen[param] = true
	defer func(outer *unit) { c.unit = outer }(c.unit)
	c.unit = f.unit
	name, body := param.Text, &ast.Node{Func: f.decl}
	other, _ := c.callee(param, f.scope)
	isTaken := other != nil || isBuiltin(name) ||
		body.Has(func(n *ast.Node) bool { return n.Op == ast.LetFunc && n.Func.Name == name })
	return body.Has(func(n *ast.Node) bool {
		if n.Op != ast.Call || n.Import != "" && c.module.Imports[n.Import].Module == nil {
			return false
		}
		if n.Import == "" && n.Text == name {
			return !isTaken
		}
		g, _ := c.callee(n, f.scope)
		if g == nil || g.decl == nil || len(g.params) != len(n.Args) {
			return false
		}
		for i, arg := range n.Args {
			if arg.Op == ast.Var && arg.Text == name && c.isCalled(g, g.decl.Params[i], seen) {
				return true
			}
		}
		return false
	})
}

// maxNestedCopies ends a recursion that passes a new local function each time, and so never meets itself.
const maxNestedCopies = 8

func (c *checker) genericCall(n *ast.Node, f *function, args []argument) value {
	for i, arg := range args {
		if arg.isFunction() && (f.decl == nil || !f.isUntyped(f.decl.Params[i])) {
			return c.misplacedFunction(n.Args[i])
		}
	}
	key := c.keyOf(f, args, c.trying)
	around := lists.Filter(c.calls, func(i instance) bool { return i.of == f })
	isCycle := slices.ContainsFunc(around, func(i instance) bool { return i.key.functions == key.functions })
	switch {
	case isCycle && f.decl.Result == nil:
		return c.fault(untypedRecursion(n, f))
	case len(around) >= maxNestedCopies && f.copies[key] == nil:
		const message = "`%s` calls itself with a new function each time, so checking it would never end"
		return c.fault(n.At.Errorf("untyped-recursion", message, f.decl.Name).WithHint("pass on the one that it got"))
	}
	special, values := c.specialise(instance{n, f, key}, args), valuesOf(args)
	v := c.plainCall(n, special, values)
	if f.decl.Result != nil || special.body.refine == nil {
		return v
	}
	v.refine = func(n narrowed) infer.Type { return c.resultOf(special, values, n) }
	for i, arg := range values {
		if arg.Term != special.params[i].term { // it is narrower than its parameter says
			v.Term = v.under(narrowed{}).Term
			break
		}
	}
	return v
}

func (c *checker) misplacedFunction(n *ast.Node) value {
	d := n.At.Errorf("not-a-value", "`%s` is a function, where a value is needed", n.Text)
	return c.fault(d.WithHint("call it, as in `%s(…)`; only a parameter without a type takes a function", n.Text))
}

// resultOf types the body of a copy again for narrower arguments, as if it were written in place of the call.
func (c *checker) resultOf(f *function, args []value, n narrowed) infer.Type {
	c.refinements++
	if c.refinements > maxRefinements {
		return infer.Of(f.result.term)
	}
	types := lists.Map(args, func(arg value) infer.Type { return arg.under(n) }) // an argument may call f too
	for i, p := range f.bound {
		if len(p.variables) > 0 && !c.narrow(p, passed(types[i]), n) {
			return infer.Of(retype.Never)
		}
	}
	return passed(f.body.under(n))
}

// passed returns the type of an argument or result on the other side of a call. It has been proved
// to hold no attribute twice, and a name that a pattern has bound is only a text there.
func passed(t infer.Type) infer.Type {
	t.Names, t.Clash = retype.NameClass{}, retype.NameClass{}
	return t
}

// takesTypeOf reports whether the ith parameter has the type of its argument. Where the result is declared, one
// that stands for no function has any value instead: so a recursion, whose arguments may grow, needs only one copy.
func (f *function) takesTypeOf(i int, arg argument, trying bool) bool {
	mayBeFunction := arg.isFunction() || trying && arg.Term == retype.Never
	return f.isUntyped(f.decl.Params[i]) && (f.decl.Result == nil || mayBeFunction)
}

func (c *checker) keyOf(f *function, args []argument, trying bool) copyKey {
	key := copyKey{drafting: c.drafting, trying: trying}
	for i, arg := range args {
		key.functions += fmt.Sprintf("%p ", arg.function)
		if f.takesTypeOf(i, arg, trying) {
			key.types += fmt.Sprint(i, ":", arg.Term.ID(), " ")
		}
	}
	return key
}

// specialise returns the copy of a function for some arguments.
func (c *checker) specialise(in instance, args []argument) *function {
	f := in.of
	if known := f.copies[in.key]; known != nil {
		return known
	}
	special := &function{decl: f.decl, code: new(*f.code), unit: f.unit, scope: f.scope, params: slices.Clone(f.params)}
	if f.decl.Result != nil {
		special.result = f.result
	}
	for i, arg := range args {
		special.given = append(special.given, arg.function)
		if f.takesTypeOf(i, arg, in.key.trying) {
			special.params[i].term = arg.Term
		}
		// A local function reads the first slots of its caller's frame, so the copy must bring them along.
		// Both are in scope at the call, so the slots of one begin with those of the other.
		if arg.isFunction() && arg.function.code != nil {
			special.code.Inherits = max(special.code.Inherits, arg.function.code.Inherits)
		}
	}
	f.copies.Of(in.key, func(copyKey) *function { return special })

	defer func(outer generics, u *unit) { c.generics, c.unit = outer, u }(c.generics, c.unit)
	c.calls, c.trying, c.unit = append(slices.Clip(c.calls), in), in.key.trying, f.unit
	c.specialising = in.key.types != "" || c.specialising && f.scope.names != nil
	c.defineFunction(special)
	return special
}

// tryIfUncalled checks a generic function that has had no call, since it may still be misspelt.
// It gets arguments without values, of which everything holds.
func (c *checker) tryIfUncalled(f *function) {
	if f.generic && len(f.copies) == 0 {
		args := slices.Repeat([]argument{{value: noValue}}, len(f.params))
		c.specialise(instance{nil, f, c.keyOf(f, args, true)}, args)
	}
}

// withCalls adds to a diagnostic the calls that led to the copy in which it was found, the innermost first.
func (c *checker) withCalls(d *diag.Diagnostic) *diag.Diagnostic {
	d.Notes = slices.Clip(d.Notes)
	for _, in := range slices.Backward(c.calls) {
		if in.call != nil {
			d = d.WithNote(in.call.At.Position(), "in this call of `%s`", in.of.decl.Name)
		}
	}
	d.Notes = slices.Compact(d.Notes)
	return d
}
