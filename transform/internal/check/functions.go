package check

import (
	"cmp"
	"fmt"
	"maps"
	"slices"

	"github.com/xre/xre/diag"
	"github.com/xre/xre/internal/base/lists"
	"github.com/xre/xre/internal/base/memo"
	"github.com/xre/xre/internal/lang/ast"
	"github.com/xre/xre/internal/lang/elaborate"
	"github.com/xre/xre/retype"
	"github.com/xre/xre/transform/internal/builtin"
	"github.com/xre/xre/transform/internal/infer"
	"github.com/xre/xre/transform/internal/ir"
)

// A function is one that the program declares, or a set of rules.
type function struct {
	decl   *ast.Func // nil for rules
	code   *ir.Func
	unit   *unit // and scope, in which it is declared
	scope  scope
	params []expectation
	result expectation // if none is declared, its term is nil until the body is checked
	body   value
	bound  []*pattern // what each parameter binds

	// builtin, unless it is empty, names the built-in that this stands for, as an argument. Nothing else is set.
	builtin string
	// A generic function has no code of its own. It is checked in copies, for the arguments of its calls.
	generic bool
	copies  memo.Map[copyKey, *function]
	given   []*function // in a copy: the function that each parameter stands for, or nil
}

func (c *checker) signature(decl *ast.Func, s scope) *function {
	f := &function{decl: decl, unit: c.unit, scope: s}
	f.code = &ir.Func{At: decl.At, Name: decl.Name, Inherits: s.frame.size, Arity: len(decl.Params)}
	for _, n := range decl.Params {
		p := c.pattern(n, c.types.Any(), scope{frame: &frame{}}, patternOptions{declares: true})
		if !p.covers() {
			const message = "a parameter must match every value of a type, so it cannot test for equality"
			c.report(n.At.Errorf("refutable-parameter", message).WithHint("use clauses, or `if`"))
		}
		f.params = append(f.params, expectation{p.shape.Term, n.At})
	}
	if decl.Result != nil {
		f.result = expectation{c.module.Type(decl.Result), decl.Result.At}
	}
	return f
}

func (c *checker) defineFunction(f *function) {
	s := scope{names: f.scope.names, frame: &frame{f.code.Inherits + f.code.Arity}}
	args, unpack, named := make([]value, len(f.params)), []ir.Condition{}, map[string]bool{}
	for i, n := range f.decl.Params {
		arg := &variable{Type: infer.Of(f.params[i].term), slot: f.code.Inherits + i}
		args[i] = c.use(arg, n)
		p, condition := c.parameter(n, arg, s)
		if f.given != nil && f.given[i] != nil {
			p.variables, s = nil, s.withFunction(n.Text, f.given[i])
		}
		for _, v := range p.variables {
			if named[v.name] {
				c.report(n.At.Errorf("duplicate-declaration", "two parameters bind `%s`", v.name))
			}
			named[v.name] = true
		}
		s, unpack, f.bound = s.with(p.variables...), append(unpack, condition...), append(f.bound, p)
	}
	if f.decl.Body != nil {
		f.body = c.expr(f.decl.Body, s)
	} else {
		f.body = c.match(f.decl.At, args, f.decl.Clauses, s)
	}
	if f.result.term != nil && !c.fitsOnceWritten(f) {
		c.require(f.body, f.result, "the result of `"+f.decl.Name+"`")
	} else {
		c.requireDistinctAttributes(f.body)
		f.result.term = cmp.Or(f.result.term, f.body.Term)
	}
	f.code.Body, f.code.Frame = f.body.code, s.frame.size
	if len(unpack) > 0 {
		f.code.Body = &ir.If{Node: ir.Node{At: f.decl.At}, Conditions: unpack, Then: f.body.code}
	}
	c.emit(f.code)
}

func (c *checker) emit(f *ir.Func) {
	if !c.drafting {
		c.program.Funcs = append(c.program.Funcs, f)
	}
}

// parameter returns the pattern of a parameter, and the match that binds its variables if one is needed.
func (c *checker) parameter(n *ast.Node, arg *variable, s scope) (*pattern, []ir.Condition) {
	p := c.pattern(n, arg.Term, scope{frame: s.frame}, patternOptions{declares: true})
	if len(p.variables) == 1 && (n.Op == ast.Bind || n.Op == ast.Var) {
		arg.name, p.variables, p.bare = n.Text, []*variable{arg}, true
		c.declared(arg, n.At)
	}
	if p.bare || len(p.variables) == 0 {
		return p, nil
	}
	return p, []ir.Condition{matching{c.use(arg, n), p}.condition()}
}

func (c *checker) letFunction(n *ast.Node, s scope) value {
	f := c.signature(n.Func, s)
	s = s.withFunction(n.Func.Name, f)
	f.scope = s
	f.generic = f.result.term == nil && slices.ContainsFunc(n.Func.Params, f.isUntyped) || c.needsFunction(f)
	if !f.generic {
		c.defineFunction(f)
	}
	body := c.expr(n.Args[0], s)
	c.tryIfUncalled(f)
	return body
}

func (c *checker) call(n *ast.Node, s scope) value {
	f, known := c.callee(n, s)
	switch v := c.lookUp(n.Text, s); {
	case c.trying && n.Import == "" && v != nil && v.Term == retype.Never:
		c.arguments(n.Args, s)
		return noValue // it may stand for a function
	case f == nil && n.Import == "" && isBuiltin(n.Text):
		return c.builtin(n, s)
	case f == nil:
		c.arguments(n.Args, s)
		return c.unknownFunction(n, known, s)
	case f.builtin != "":
		named := *n
		named.Text = f.builtin
		return c.builtin(&named, s)
	case n.Clauses != nil:
		return c.fault(misplacedKeys(n))
	case len(n.Args) != len(f.params):
		return c.fault(wrongArity(n, fmt.Sprint(len(f.params))).WithNote(f.code.At.Position(), "declared here"))
	}
	args := c.arguments(n.Args, s)
	if f.generic || slices.ContainsFunc(args, argument.isFunction) {
		return c.genericCall(n, f, args)
	}
	return c.plainCall(n, f, valuesOf(args))
}

func isBuiltin(name string) bool { return forms[name] > 0 || builtin.Named(name) != nil }

func (c *checker) plainCall(n *ast.Node, f *function, args []value) value {
	for i, arg := range args {
		c.require(arg, f.params[i], argumentName(n, i))
	}
	if f.result.term == nil {
		return c.fault(untypedRecursion(n, f))
	}
	return constant(&ir.Call{Node: at(n), Func: f.code, Args: codes(args)}, f.result.term)
}

func untypedRecursion(call *ast.Node, f *function) *diag.Diagnostic {
	keyword, name := "let", f.decl.Name
	if slices.Contains(f.unit.module.File.Funcs, f.decl) {
		keyword = "fun"
	}
	return call.At.Errorf("untyped-recursion", "`%s` calls itself, so it must declare its result type", name).
		WithHint("write `%s %s(…) -> T = …`", keyword, name)
}

// callee returns the declared function that n calls, or else the names that it could have called.
func (c *checker) callee(n *ast.Node, s scope) (f *function, known []string) {
	funcs := c.funcs
	if n.Import == "" {
		for _, b := range slices.Backward(s.names) {
			if b.function != nil && b.name == n.Text {
				return b.function, nil
			} else if b.function != nil {
				known = append(known, b.name)
			}
		}
	} else if u := c.units[c.module.Import(n.Import, n.At).Module]; u != nil {
		funcs = u.funcs
	} else {
		return nil, nil
	}
	if f := funcs[n.Text]; f != nil {
		return f, nil
	}
	return nil, slices.AppendSeq(known, maps.Keys(funcs))
}

func (c *checker) unknownFunction(n *ast.Node, known []string, s scope) value {
	d := n.At.Errorf("unknown-function", "there is no function `%s`", n.Text)
	switch imported := c.module.Imports[n.Import].Schema; {
	case imported != nil:
		d.Message = fmt.Sprintf("%s has no function `%s`", imported.File, n.Text)
	case n.Import != "":
		return noValue // the import was reported
	case c.lookUp(n.Text, s) != nil:
		d.Message = fmt.Sprintf("`%s` is a value here, not a function", n.Text)
		return c.fault(d.WithHint("a parameter stands for a function where its argument is the name of one"))
	case c.funcs == nil:
		d.Hint = "the default of a parameter can call only built-ins and imported functions"
	default:
		known = slices.AppendSeq(known, maps.Keys(forms))
		known = append(known, lists.Map(builtin.Signatures(), func(s builtin.Signature) string { return s.Name })...)
		d.Hint = "an element is written `" + n.Text + "[…]`"
	}
	return c.fault(elaborate.Suggest(d, n.Text, slices.Values(known)))
}
