package check

import (
	"slices"

	"github.com/xre/xre/internal/base/lists"
	"github.com/xre/xre/internal/lang/ast"
	"github.com/xre/xre/pdmatch"
	"github.com/xre/xre/retype"
	"github.com/xre/xre/retype/datatype"
	"github.com/xre/xre/transform/internal/infer"
	"github.com/xre/xre/transform/internal/ir"
)

// A literal in a pattern compares by the value of the input's type. To learn
// that type, it first stands as a variable with a negative number.
type literal struct {
	syntax  *ast.Node
	pattern *pdmatch.Pattern
}

func (b *builder) literal(n *ast.Node) *pdmatch.Pattern {
	if b.declares {
		return infer.Leaf(b.module.Type(n))
	}
	p := infer.Binder(pdmatch.PatternBind, -1-len(b.literals), infer.Leaf(b.types.Text(datatype.String())))
	b.literals = append(b.literals, literal{n, p})
	return p
}

func (b *builder) readLiterals(draft *pdmatch.Pattern) {
	if len(b.literals) == 0 {
		return
	}
	facing := b.types.Bind(b.types.Simplify(withoutExceptions(draft)), b.input, ir.All)
	for _, l := range b.literals {
		*l.pattern = *infer.Leaf(b.sameValue(l.syntax, facing.Of(l.pattern.Variable).Term))
	}
}

// withoutExceptions returns p with `P except Q` and `P and Q` as `P | Q`, so that the literals of both face the input.
func withoutExceptions(p *pdmatch.Pattern) *pdmatch.Pattern {
	q := *p
	q.Parts = lists.Map(p.Parts, withoutExceptions)
	if p.Op == pdmatch.PatternAnd || p.Op == pdmatch.PatternExcept {
		q.Op = pdmatch.PatternChoice
	}
	return &q
}

// sameValue returns the texts of a type that have the value of a literal.
func (b *builder) sameValue(n *ast.Node, facing *retype.Term) *retype.Term {
	same := []*datatype.Type{datatype.Literal(n.Text)}
	for _, leaf := range facing.Leaves() {
		if leaf.Op() != retype.OpText || leaf.Text().AcceptsAll() && leaf.Text().WhiteSpace() == datatype.Preserve {
			continue
		}
		text := leaf.Text()
		if (n.Op == ast.Number || text.Primitive() == "decimal") && isDecimal(text) {
			text = datatype.Builtin("decimal") // so that 2.0 is the Int 2
		}
		if t, err := datatype.Equal(text, n.Text, datatype.Prefixes(b.module.Prefixes())); err == nil {
			same = append(same, t)
		}
	}
	if len(same) > 1 {
		same = same[1:] // each has the literal itself
	}
	return b.types.Text(datatype.Union(same...))
}

func isDecimal(t *datatype.Type) bool {
	_, is := t.Range()
	return is
}

// An equality is a part of a pattern that stands for a value.
type equality struct {
	ir.Equality
	syntax *ast.Node
}

// equalTo returns a pattern that captures what part matches, and notes that
// this must equal n. Without a part, it matches what has the outline of n's
// type, so that the span it takes is one that can be equal.
func (b *builder) equalTo(op pdmatch.PatternOp, n *ast.Node, part *pdmatch.Pattern) *pdmatch.Pattern {
	e := equality{Equality: ir.Equality{Slot: b.newSlot()}, syntax: n}
	outline := b.types.AnyChildren()
	switch earlier := b.binders[n.Text]; {
	case n.Op == ast.Var && b.visible[n.Text]:
		e.Pairwise = b.inSameRound(n, earlier)
		// The earlier binding is still a draft, whose exceptions are not yet types. Without them it matches more.
		draft := withoutExceptions(&pdmatch.Pattern{Op: pdmatch.PatternChoice, Parts: earlier.shapes})
		outline = b.types.Outline(b.types.ShapeOf(b.types.Simplify(draft)).Term)
	case !b.mentionsOwnVariable(n):
		v := b.expr(n, b.scope)
		e.Value, outline = v.code, b.types.Outline(v.Term)
	default:
		b.refuseAcrossRounds(n)
	}
	if part == nil {
		part = b.wildcard()
		if !b.inAttribute && outline != retype.Never {
			part.Type = outline
		}
	}
	b.equalities = append(b.equalities, e)
	return infer.Binder(op, e.Slot, part)
}

// mentionsOwnVariable reports whether an expression may use a variable of the pattern that it stands in.
func (b *builder) mentionsOwnVariable(n *ast.Node) bool {
	return n.Has(func(n *ast.Node) bool { return n.Op == ast.Var && b.lookUp(n.Text, b.scope) == nil })
}

func (r *round) within(outer *round) bool {
	return r != nil && (r == outer || r.outer.within(outer))
}

// repeatsWith reports whether one repetition holds both the present place and a binding of v.
func (b *builder) repeatsWith(v *binder) bool {
	for r := b.round; r != nil; r = r.outer {
		if r.repeats && slices.ContainsFunc(v.rounds, func(own *round) bool { return own.within(r) }) {
			return true
		}
	}
	return false
}

// inSameRound reports whether a second use of v compares round by round.
func (b *builder) inSameRound(n *ast.Node, v *binder) bool {
	repeats := b.repeatsWith(v)
	if repeats && (len(v.rounds) > 1 || v.rounds[0] != b.round) {
		b.acrossRounds(n)
	}
	return repeats
}

func (b *builder) refuseAcrossRounds(n *ast.Node) {
	n.Walk(func(inner *ast.Node) bool {
		if v := b.binders[inner.Text]; inner.Op == ast.Var && v != nil && b.repeatsWith(v) {
			b.acrossRounds(inner)
		}
		return true
	})
}

func (b *builder) acrossRounds(n *ast.Node) {
	const message = "`%s` collects the matches of this repetition, so it has no single value here"
	b.report(n.At.Errorf("collecting-variable", message, n.Text).WithHint("test each item with `each`"))
}

// finishEqualities checks the values that need the pattern's own variables.
func (b *builder) finishEqualities(s scope) (all []ir.Equality) {
	for _, e := range b.equalities {
		if e.Value == nil {
			e.Value = b.expr(e.syntax, s).code
		}
		all = append(all, e.Equality)
	}
	return all
}

// outerVariables returns those that the pattern names as if to bind them, and that are bound outside it.
func (b *builder) outerVariables() (names []string) {
	isExplicit := func(v *ast.Node) bool {
		return b.root.Has(func(n *ast.Node) bool { return n.Class != nil && n.Class.Value == v })
	}
	for _, e := range b.equalities {
		if n := e.syntax; n.Op == ast.Var && b.binders[n.Text] == nil && !isExplicit(n) {
			names = append(names, n.Text)
		}
	}
	return names
}
