package check

import (
	"iter"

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
	whole   bool // the element itself
}

// narrowed gives some variables narrower types than they were checked with.
type narrowed map[*variable]infer.Type

func (v value) under(n narrowed) infer.Type {
	if v.refine == nil {
		return v.Type
	}
	return v.refine(n)
}

func constant(code ir.Expr, t *retype.Term) value { return value{Type: infer.Of(t), code: code} }

// derived returns the value whose type follows from those of its operands by a rule.
// The rule must hold for any types, as narrowing may make one wider by imprecision.
func derived(code ir.Expr, rule func(...infer.Type) infer.Type, operands ...value) value {
	typeUnder := func(of func(value) infer.Type) infer.Type {
		types := make([]infer.Type, len(operands))
		for i, operand := range operands {
			types[i] = of(operand)
		}
		return rule(types...)
	}
	v := value{code: code, Type: typeUnder(func(operand value) infer.Type { return operand.Type })}
	for _, operand := range operands {
		if operand.refine != nil {
			v.refine = func(n narrowed) infer.Type {
				return typeUnder(func(operand value) infer.Type { return operand.under(n) })
			}
		}
	}
	return v
}

// fromChildren is derived for a rule that sees only the children of its operands.
func (c *checker) fromChildren(code ir.Expr, rule func(...*retype.Term) *retype.Term, operands ...value) value {
	return derived(code, func(types ...infer.Type) infer.Type {
		children := make([]*retype.Term, len(types))
		for i, t := range types {
			if children[i] = c.types.ChildrenOf(t.Term); t.Term == retype.Never {
				return infer.Of(retype.Never)
			}
		}
		return infer.Of(rule(children...))
	}, operands...)
}

// commonOrigin returns the origin that all values have which may hold an element.
func commonOrigin(values ...value) (o origin) {
	for _, v := range values {
		switch {
		case !v.Term.HasElements():
		case v.rewrite == nil || o.rewrite != nil && o.rewrite != v.rewrite:
			return origin{}
		default:
			o = origin{v.rewrite, o.whole || v.whole}
		}
	}
	return o
}

func codes(values []value) []ir.Expr {
	all := make([]ir.Expr, len(values))
	for i, v := range values {
		all[i] = v.code
	}
	return all
}

// A variable is a name with a type. A condition that tells more about one makes another, for the same slot.
type variable struct {
	infer.Type
	origin
	name  string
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
	names   *binding
	frame   *frame
	rewrite *rewrite // the one whose clause this is in
}

// A binding gives a name to a variable or to a local function.
type binding struct {
	name     string
	variable *variable
	function *function
	outer    *binding
}

// A frame numbers the variables of one function.
type frame struct{ size int }

func (f *frame) add() ir.Slot {
	f.size++
	return f.size - 1
}

func (s scope) with(variables ...*variable) scope {
	for _, v := range variables {
		s.names = &binding{name: v.name, variable: v, outer: s.names}
	}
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

func (s scope) all() iter.Seq[*binding] {
	return func(yield func(*binding) bool) {
		for b := s.names; b != nil && yield(b); {
			b = b.outer
		}
	}
}

func (c *checker) lookUp(name string, s scope) *variable {
	for b := range s.all() {
		if b.name == name && b.variable != nil {
			return b.variable
		}
	}
	return c.params[name]
}
