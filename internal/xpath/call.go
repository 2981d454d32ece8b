package xpath

import (
	"maps"
	"math"
	"slices"
	"sync"

	"github.com/xre/xre/diag"
	"github.com/xre/xre/internal/base/spelling"
	"github.com/xre/xre/internal/xmlname"
	"github.com/xre/xre/internal/xpath/xdm"
	"github.com/xre/xre/internal/xpath/xpsyntax"
)

// A builtin is a standard function.
type builtin struct {
	min, max int // its numbers of arguments
	build    builder
	uses     dependencies
	implicit implicit // what stands for its last argument, if that is left out
	collated bool     // it takes a collation after its other arguments
	isXSLT   bool
}

type builder func(*form) code

type implicit uint8

const (
	noImplicit implicit = iota
	contextItem
	contextString
	contextRoot
)

const (
	many               = math.MaxInt32
	codepointCollation = xpsyntax.FunctionNamespace + "/collation/codepoint"
)

type table map[string]builtin

// builtins is made on first use, so that a run without XPath does not pay for it.
var builtins struct {
	sync.Once
	table
	extended table // what comes before the rest, where the syntax is extended
}

func standardFunctions() table {
	builtins.Do(func() {
		builtins.table, builtins.extended = table{}, extendedFunctions()
		for _, part := range []table{
			stringFunctions(), regexFunctions(), sequenceFunctions(), numberFunctions(), timeFunctions(),
			nodeFunctions(), uriFunctions(), xsltFunctions(),
		} {
			maps.Copy(builtins.table, part)
		}
	})
	return builtins.table
}

func fixed(arity int, build builder) builtin { return builtin{min: arity, max: arity, build: build} }

func (b builtin) upTo(arity int) builtin {
	b.max = arity
	return b
}

func (b builtin) using(d dependencies) builtin {
	b.uses = d
	return b
}

func (b builtin) orElse(i implicit) builtin {
	b.implicit = i
	return b
}

func (b builtin) withCollation() builtin {
	b.collated, b.max = true, b.max+1
	return b
}

// fn1 makes a builder from a Go function, the parameter that gives its argument, and the code for its result.
func fn1[A, R any](a param[A], result func(func(*Run) R) code, apply func(A) R) builder {
	return func(f *form) code {
		x := a(f, 0)
		return result(func(r *Run) R {
			first := x(r)
			r.at = f.Expr
			return apply(first)
		})
	}
}

func fn2[A, B, R any](a param[A], b param[B], result func(func(*Run) R) code, apply func(A, B) R) builder {
	return func(f *form) code {
		x, y := a(f, 0), b(f, 1)
		return result(func(r *Run) R {
			first, second := x(r), y(r)
			r.at = f.Expr
			return apply(first, second)
		})
	}
}

func fn3[A, B, C, R any](
	a param[A], b param[B], c param[C], result func(func(*Run) R) code, apply func(A, B, C) R,
) builder {
	return func(f *form) code {
		x, y, z := a(f, 0), b(f, 1), c(f, 2)
		return result(func(r *Run) R {
			first, second, third := x(r), y(r), z(r)
			r.at = f.Expr
			return apply(first, second, third)
		})
	}
}

// onOptional builds a function that gives nothing for nothing.
func onOptional(p param[xdm.Item], apply func(xdm.Item) xdm.Item) builder {
	return fn1(p, optional, func(x xdm.Item) xdm.Item {
		if x == nil {
			return nil
		}
		return apply(x)
	})
}

// onOptionals is onOptional for two arguments of one type.
func onOptionals(a, b param[xdm.Item], apply func(x, y xdm.Item) xdm.Item) builder {
	return func(f *form) code { return f.binary(a(f, 0), b(f, 1), apply) }
}

func constant(value xdm.Item) builtin { return fixed(0, func(*form) code { return literal(value) }) }

// withImplicitArgument spells out a call such as name(), which stands for name(.).
func withImplicitArgument(e *xpsyntax.Expr) *xpsyntax.Expr {
	if e.Op != xpsyntax.Call || e.Name.Space != xpsyntax.FunctionNamespace {
		return e
	}
	b := standardFunctions()[e.Name.Local]
	if b.implicit == noImplicit || len(e.Args) != b.min-1 {
		return e
	}
	call, arg := *e, &xpsyntax.Expr{Op: xpsyntax.ContextItem, Source: e.Source, Offset: e.Offset}
	switch b.implicit {
	case contextRoot:
		arg.Op = xpsyntax.Root
	case contextString:
		arg.Op, arg.Name.Name = xpsyntax.Call, xmlname.Name{Space: xpsyntax.FunctionNamespace, Local: "string"}
	}
	call.Args = append(slices.Clip(e.Args), arg)
	return &call
}

func (f *form) builtin() (builtin, bool) {
	b, known := standardFunctions()[f.Name.Local]
	if later, found := builtins.extended[f.Name.Local]; found && f.Source.Extended {
		b, known = later, true
	}
	return b, known && f.Name.Space == xpsyntax.FunctionNamespace && (!b.isXSLT || f.scope.XSLT)
}

func (f *form) call() code {
	b, isStandard := f.builtin()
	if function := f.scope.Functions[Signature{f.Name.Name, len(f.args)}]; function != nil {
		return f.callFunction(function)
	}
	switch n := len(f.args); {
	case !isStandard:
		panic(f.unknownFunction())
	case n < b.min || n > b.max:
		panic(f.Errorf("XPST0017", "in XPath 2.0, %s() does not take this number of arguments", f.Name))
	case b.collated && n == b.max:
		return f.checkingCollation(b.build(f))
	}
	return b.build(f)
}

func (f *form) unknownFunction() *diag.Diagnostic {
	d := f.Errorf("XPST0017", "the function %s#%d is not known, or not supported", f.Name, len(f.args))
	d.Outcome = diag.Unchecked
	meant, found := spelling.Closest(f.Name.Local, maps.Keys(standardFunctions()))
	if found && f.Name.Space == xpsyntax.FunctionNamespace {
		d.Hint = "did you mean " + meant + "()?"
	}
	return d
}

func (f *form) checkingCollation(c code) code {
	collation := oneString(f, len(f.args)-1)
	return sequence(func(r *Run) xdm.Seq {
		if name := collation(r); name != codepointCollation {
			panic(r.fail(f.Expr, "FOCH0002", "the collation %q is not supported; strings compare by code point", name))
		}
		return c.eval(r)
	})
}

func (f *form) callFunction(function *Function) code {
	return sequence(func(r *Run) xdm.Seq {
		values := make([]xdm.Seq, len(f.args))
		for i, p := range function.Params {
			values[i] = f.args[i].eval(r)
			if p.Type != nil {
				values[i] = r.argument(f.Args[i], values[i], p.Type)
			}
		}
		return r.call(f.Expr, function.scope, function.body, nil, values...)
	})
}
