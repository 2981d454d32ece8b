package check

import (
	"fmt"
	"maps"
	"slices"

	"github.com/xre/xre/internal/base/lists"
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
	scope  scope // in which it is declared
	params []expectation
	result expectation // its term is nil until the result of a local function is inferred
	body   value

	// copies is set for a local function with untyped parameters, which is
	// checked anew for the types of each call's arguments.
	copies map[string]*function
}

func (c *checker) signature(decl *ast.Func, s scope) *function {
	f := &function{decl: decl, scope: s}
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
		variables, condition := c.parameter(n, arg, s)
		for _, v := range variables {
			if named[v.name] {
				c.report(n.At.Errorf("duplicate-declaration", "two parameters bind `%s`", v.name))
			}
			named[v.name] = true
		}
		s, unpack = s.with(variables...), append(unpack, condition...)
	}
	if f.decl.Body != nil {
		f.body = c.expr(f.decl.Body, s)
	} else {
		f.body = c.match(f.decl.At, args, f.decl.Clauses, s)
	}
	if f.result.term != nil {
		c.require(f.body, f.result, "the result of `"+f.decl.Name+"`")
	} else {
		c.requireDistinctAttributes(f.body)
		f.result.term = f.body.Term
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

// parameter returns the variables that a parameter binds, and the match that binds them if one is needed.
func (c *checker) parameter(n *ast.Node, arg *variable, s scope) ([]*variable, []ir.Condition) {
	p := c.pattern(n, arg.Term, scope{frame: s.frame}, patternOptions{declares: true})
	if len(p.variables) == 1 && (n.Op == ast.Bind || n.Op == ast.Var) {
		arg.name = n.Text
		return []*variable{arg}, nil
	}
	if len(p.variables) == 0 {
		return nil, nil
	}
	return p.variables, []ir.Condition{matching{c.use(arg, n), p}.condition()}
}

func (c *checker) letFunction(n *ast.Node, s scope) value {
	f := c.signature(n.Func, s)
	s = s.withFunction(f)
	f.scope = s
	if f.result.term != nil || !slices.ContainsFunc(n.Func.Params, c.isUntyped) {
		c.defineFunction(f)
		return c.expr(n.Args[0], s)
	}
	f.copies = map[string]*function{}
	body := c.expr(n.Args[0], s)
	if len(f.copies) == 0 { // it is never called, but may still be misspelt
		c.specialise(f, slices.Repeat([]value{constant(nil, retype.Never)}, len(f.params)))
	}
	return body
}

func (c *checker) isUntyped(param *ast.Node) bool {
	return param.Op == ast.Var && c.module.Imports[param.Text].Schema == nil
}

// specialise returns the copy of a local function whose untyped parameters have the types of the arguments.
func (c *checker) specialise(f *function, args []value) *function {
	code := *f.code
	special := &function{decl: f.decl, code: &code, scope: f.scope, params: slices.Clone(f.params)}
	key := fmt.Sprint(c.drafting)
	for i, n := range f.decl.Params {
		if c.isUntyped(n) {
			special.params[i].term = args[i].Term
			key = fmt.Sprint(key, " ", args[i].Term.ID())
		}
	}
	if f.copies[key] == nil {
		f.copies[key] = special
		// In its own body the name is the copy, whose result is not known yet.
		special.scope = f.scope.withFunction(special)
		defer func(was bool) { c.specialising = was }(c.specialising)
		c.specialising = true
		c.defineFunction(special)
	}
	return f.copies[key]
}

func (c *checker) call(n *ast.Node, s scope) value {
	f, known := c.callee(n, s)
	switch {
	case f == nil && n.Import == "" && (forms[n.Text] > 0 || builtin.Named(n.Text) != nil):
		return c.builtin(n, s)
	case f == nil:
		c.exprs(n.Args, s)
		return c.unknownFunction(n, known)
	case n.Clauses != nil:
		return c.fault(misplacedKeys(n))
	case len(n.Args) != len(f.params):
		return c.fault(wrongArity(n, fmt.Sprint(len(f.params))).WithNote(f.code.At.Position(), "declared here"))
	}
	args := c.exprs(n.Args, s)
	if f.copies != nil {
		f = c.specialise(f, args)
	}
	for i, arg := range args {
		c.require(arg, f.params[i], argumentName(n, i))
	}
	if f.result.term == nil {
		d := n.At.Errorf("untyped-recursion", "`%s` calls itself, so it must declare its result type", n.Text)
		return c.fault(d.WithHint("write `let %s(…) -> T = …`", n.Text))
	}
	return constant(&ir.Call{Node: at(n), Func: f.code, Args: codes(args)}, f.result.term)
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

func (c *checker) unknownFunction(n *ast.Node, known []string) value {
	d := n.At.Errorf("unknown-function", "there is no function `%s`", n.Text)
	switch imported := c.module.Imports[n.Import].Schema; {
	case imported != nil:
		d.Message = fmt.Sprintf("%s has no function `%s`", imported.File, n.Text)
	case n.Import != "":
		return noValue // the import was reported
	case c.funcs == nil:
		d.Hint = "the default of a parameter can call only built-ins and imported functions"
	default:
		known = slices.AppendSeq(known, maps.Keys(forms))
		known = append(known, lists.Map(builtin.Signatures(), func(s builtin.Signature) string { return s.Name })...)
		d.Hint = "an element is written `" + n.Text + "[…]`"
	}
	return c.fault(elaborate.Suggest(d, n.Text, slices.Values(known)))
}
