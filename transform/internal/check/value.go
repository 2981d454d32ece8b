package check

import (
	"slices"

	"github.com/xre/xre/diag"
	"github.com/xre/xre/internal/base/lists"
	"github.com/xre/xre/retype"
	"github.com/xre/xre/transform/internal/infer"
	"github.com/xre/xre/transform/internal/ir"
)

// A value is a checked expression.
type value struct {
	infer.Type
	code ir.Expr
	// refine computes the type again, under narrower types for variables. It is nil if they do not matter.
	refine func(narrowed) infer.Type
	// branches are the values of which this is one, so that an error can point at the faulty one.
	branches []value
	origin
	variable *variable // if the expression is only that
}

// An origin says whether a value comes out of the element that a rewrite matched.
// Descending only into its parts is what makes a rewrite end.
type origin struct {
	rewrite *rewrite
	whole   bool    // the element itself
	routes  []route // by which it lies in that element; kept only for a rewrite with paths
}

// narrowed gives some variables narrower types than they were checked with.
type narrowed map[*variable]infer.Type

// narrowsAny reports whether n gives some variable of a scope another type.
func (n narrowed) narrowsAny(s scope) bool {
	return slices.ContainsFunc(s.names, func(b binding) bool {
		if b.variable == nil {
			return false
		}
		t := b.variable.under(n)
		return t.Term != b.variable.Term || !t.Names.Equal(b.variable.Names)
	})
}

func (v value) under(n narrowed) infer.Type {
	if v.refine == nil {
		return v.Type
	}
	return v.refine(n)
}

func constant(code ir.Expr, t *retype.Term) value { return value{Type: infer.Of(t), code: code} }

// noValue stands for an expression that is in error. It fits every type, and so causes no other error.
var noValue = constant(&ir.Choice{}, retype.Never)

// derived returns the value whose type follows from those of its operands by a rule.
// The rule must hold for any types, as narrowing may make one wider by imprecision.
func derived(code ir.Expr, rule func(...infer.Type) infer.Type, operands ...value) value {
	v := value{code: code, Type: rule(lists.Map(operands, func(operand value) infer.Type { return operand.Type })...)}
	if slices.ContainsFunc(operands, func(operand value) bool { return operand.refine != nil }) {
		v.refine = func(n narrowed) infer.Type {
			return rule(lists.Map(operands, func(operand value) infer.Type { return operand.under(n) })...)
		}
	}
	return v
}

// oneOf returns the value that is one of some others.
func (c *checker) oneOf(code ir.Expr, branches ...value) value {
	v := derived(code, c.types.Either, branches...)
	v.branches, v.origin = branches, commonOrigin(branches...)
	return v
}

// leaves returns the branches of v that have none of their own, or else v itself.
func (v value) leaves() []value {
	if len(v.branches) == 0 {
		return []value{v}
	}
	return lists.FlatMap(v.branches, value.leaves)
}

// fromChildren is derived for a rule that sees only the children of its operands.
func (c *checker) fromChildren(code ir.Expr, rule func(...*retype.Term) *retype.Term, operands ...value) value {
	return derived(code, func(types ...infer.Type) infer.Type {
		children := lists.Map(types, func(t infer.Type) *retype.Term { return c.types.ChildrenOf(t.Term) })
		if slices.Contains(children, retype.Never) {
			return infer.Of(retype.Never)
		}
		return infer.Of(rule(children...))
	}, operands...)
}

// commonOrigin returns the origin that all values have which may hold an element.
func commonOrigin(values ...value) (o origin) {
	for _, v := range values {
		switch {
		case !v.Term.HasElements():
			if v.Term.HasAttributes() {
				o.routes = joinRoutes(o.routes, v.routes)
			}
		case v.rewrite == nil || o.rewrite != nil && o.rewrite != v.rewrite:
			return origin{}
		default:
			o = origin{v.rewrite, o.whole || v.whole, joinRoutes(o.routes, v.routes)}
		}
	}
	return o
}

func codes(values []value) []ir.Expr {
	return lists.Map(values, func(v value) ir.Expr { return v.code })
}

// A variable is a name with a type. A condition that tells more about one makes another, for the same slot.
type variable struct {
	infer.Type
	origin
	name  string
	at    diag.Place // where it is bound
	slot  ir.Slot
	param *ir.Param // in place of the slot

	wider  *variable
	narrow func(infer.Type) infer.Type
}

func (v *variable) under(n narrowed) infer.Type {
	if v.wider != nil {
		return v.narrow(v.wider.under(n))
	}
	if t, ok := n[v]; ok {
		return t
	}
	return v.Type
}

// A scope is what an expression can refer to. It is a value: extending it changes no other.
type scope struct {
	names    []binding // the innermost is last
	frame    *frame
	rewrite  *rewrite // the one whose clause this is in
	enclosed bool     // see [ir.Name]
}

// A binding gives a name to a variable, to a local function, or to a function that is an argument.
type binding struct {
	name     string
	variable *variable
	function *function
}

// A frame numbers the variables of one function.
type frame struct{ size int }

func (f *frame) add() ir.Slot {
	f.size++
	return f.size - 1
}

func (s scope) with(variables ...*variable) scope {
	bindings := lists.Map(variables, func(v *variable) binding { return binding{name: v.name, variable: v} })
	s.names = append(slices.Clip(s.names), bindings...)
	return s
}

func (s scope) withFunction(name string, f *function) scope {
	s.names = append(slices.Clip(s.names), binding{name: name, function: f})
	return s
}

// knowing returns s where a variable, unless it is nil, has a narrower type.
func (s scope) knowing(v *variable, narrow func(*retype.Term) *retype.Term) scope {
	return s.retyping(v, func(t infer.Type) infer.Type {
		if t.Clash.IsEmpty() { // to a term, a value with an attribute twice is no value at all
			t.Term = narrow(t.Term)
		}
		return t
	})
}

func (s scope) retyping(v *variable, narrow func(infer.Type) infer.Type) scope {
	if v == nil {
		return s
	}
	narrower := *v
	narrower.wider, narrower.narrow, narrower.Type = v, narrow, narrow(v.Type)
	return s.with(&narrower)
}

func (c *checker) lookUp(name string, s scope) *variable {
	for _, b := range slices.Backward(s.names) {
		if b.name == name && b.variable != nil {
			return b.variable
		}
	}
	return c.params[name]
}
