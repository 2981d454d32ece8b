package infer

import (
	"maps"
	"slices"

	"github.com/xre/xre/internal/base/lists"
	"github.com/xre/xre/pdmatch"
	"github.com/xre/xre/retype"
	"github.com/xre/xre/retype/datatype"
	"github.com/xre/xre/transform/internal/ir"
	"github.com/xre/xre/xmlbridge"
)

// Type inference for regular expression patterns, as in XDuce: given the type t of the value and a pattern p,
// find for each variable a type that has all it can be bound to. It goes by induction on p. At each step t is
// narrowed to the part of the value that the subpattern takes:
//
//	x as p    x gets t ∩ shape(p)
//	e[p]      p meets the content of each e in t
//	p | q     q meets t less shape(p), since the first alternative wins
//	p, q      p meets the right quotient of t by shape(q), and q the left quotient by shape(p)
//	p & q     each meets the projection of t on the items that it can take
//	p*        p meets each round, and its variables collect the rounds
//
// For t = (a[], b[]*, c[]) and the pattern (a[], x), x gets (b[]*, c[]).

// Bindings are the types of a pattern's variables.
// The nil map says that the pattern cannot match.
type Bindings map[int]Type

// Of returns the type of a variable. One that took no part in the match is empty.
func (b Bindings) Of(variable int) Type {
	if t, ok := b[variable]; ok {
		return t
	}
	if b == nil {
		return Of(retype.Never)
	}
	return Of(retype.Empty)
}

// Bind infers the types of the variables when p matches a value of input.
// If the policy is inherited, they hold for both greedy and shortest.
func (a *Algebra) Bind(p *pdmatch.Pattern, input *retype.Term, policy ir.Policy) Bindings {
	return binder{a, policy}.bind(p, input)
}

type binder struct {
	*Algebra
	policy ir.Policy
}

func (b binder) bind(p *pdmatch.Pattern, t *retype.Term) Bindings {
	shape := b.ShapeOf(p)
	switch {
	case !b.Overlaps(t, shape.Term):
		return nil
	case !shape.binds:
		return Bindings{}
	}
	switch inner := p.Parts[0]; p.Op {
	case pdmatch.PatternBind:
		t = b.Meet(t, shape.Term)
		return both(b.bind(inner, t), Bindings{p.Variable: Of(t)})
	case pdmatch.PatternName:
		return both(b.bind(inner, t), Bindings{p.Variable: b.nameOf(b.singletons(t, shape.Term), shape.Term)})
	case pdmatch.PatternElement, pdmatch.PatternAttribute:
		inside := func(leaf *retype.Term) Bindings { return b.bind(inner, b.ContentOf(leaf)) }
		return b.either(lists.Map(b.singletons(t, shape.Term), inside))
	case pdmatch.PatternChoice:
		return b.alternatives(p, t)
	case pdmatch.PatternRepeat:
		return b.repetition(p, t)
	case pdmatch.PatternAnd, pdmatch.PatternExcept:
		return b.bind(inner, b.Meet(t, shape.Term))
	}
	// Where a choice ties attributes to children, what one part matched tells about the others.
	return b.either(lists.Map(t.Alternatives(), func(t *retype.Term) Bindings { return b.parts(p, t) }))
}

// singletons returns the elements or attributes of t that fit a leaf, and can be a whole value of t.
// An element can if some partial derivative by it is nullable: in a[Int] | (a[Date], b[]) only the first.
func (b binder) singletons(t, leaf *retype.Term) []*retype.Term {
	return lists.Filter(t.Leaves(), func(own *retype.Term) bool {
		if own.Op() != leaf.Op() || !b.Overlaps(own, leaf) {
			return false
		}
		isOwn := func(head *retype.Term) bool { return head == own }
		return !isElement(own) || isItem(t) || slices.ContainsFunc(b.Derive(t, isOwn), (*retype.Term).Nullable)
	})
}

// nameOf returns the type of the name of one of some leaves that fits a shape. Its text is the local part.
func (b binder) nameOf(leaves []*retype.Term, shape *retype.Term) Type {
	var names retype.NameClass
	for _, leaf := range leaves {
		names = names.Union(leaf.Names())
	}
	names = names.Intersect(shape.Names())
	if !names.IsFinite() {
		return Type{Term: b.Text(datatype.Builtin("NCName")), Names: names}
	}
	_, _, listed := names.Form()
	texts := lists.Map(listed, func(name xmlbridge.Name) *retype.Term { return b.Text(datatype.Literal(name.Local)) })
	return Type{Term: b.Choice(texts...), Names: names}
}

// both joins the bindings of two parts, which have no variable in common.
func both(left, right Bindings) Bindings {
	if left == nil || right == nil {
		return nil
	}
	maps.Copy(left, right)
	return left
}

// either unites the bindings of the ways in which a match may go.
func (b binder) either(ways []Bindings) Bindings {
	if lists.All(ways, func(w Bindings) bool { return w == nil }) {
		return nil
	}
	return eachVariable(ways, func(variable int) Type {
		return b.Either(lists.Map(ways, func(w Bindings) Type { return w.Of(variable) })...)
	})
}

// eachVariable gives a type to each variable that some way binds. It takes them in order,
// so that terms are built in the same order on every run.
func eachVariable(ways []Bindings, typeOf func(variable int) Type) Bindings {
	all := Bindings{}
	for _, w := range ways {
		maps.Copy(all, w)
	}
	for _, variable := range slices.Sorted(maps.Keys(all)) {
		all[variable] = typeOf(variable)
	}
	return all
}

// alternatives gives each alternative what those before it leave. Only an exact shape may be taken away,
// and under the policy `all` none is, since every alternative that fits is a match.
func (b binder) alternatives(p *pdmatch.Pattern, t *retype.Term) Bindings {
	var ways []Bindings
	for i, part := range p.Parts {
		ways = append(ways, b.bind(part, t))
		if s := b.ShapeOf(part); b.policy != ir.All && !s.Inexact && i < len(p.Parts)-1 {
			t = b.Minus(t, s.Term)
		}
	}
	return b.either(ways)
}

// repetition binds one round, and repeats the type of each variable. A round is some stretch of the value,
// so all that is known of it is that it is made of the leaves of t.
func (b binder) repetition(p *pdmatch.Pattern, t *retype.Term) Bindings {
	round := b.ShapeOf(p.Parts[0]).Term
	if isItem(round) && !t.HasAttributes() {
		return b.itemByItem(p.Parts[0], b.Meet(t, b.ShapeOf(p).Term))
	}
	least := p.Min
	if round.Nullable() {
		least = 0 // empty rounds are not made, and so bind nothing
	}
	if p.Max > 1 {
		t = b.Star(b.Choice(t.Leaves()...))
	} else if !t.Nullable() {
		least = 1
	}
	one := b.bind(p.Parts[0], t)
	return eachVariable([]Bindings{one}, func(variable int) Type { return b.Repeated(one[variable], least, p.Max) })
}

// itemByItem binds a repetition whose rounds are single items. Each variable is then a map over the value,
// and keeps its shape: a[x]* on (a[Int], a[Date]) gives x the type (Int, Date).
func (b binder) itemByItem(round *pdmatch.Pattern, t *retype.Term) Bindings {
	byItem := map[*retype.Term]Bindings{}
	for _, item := range b.ItemOf(t).Alternatives() {
		byItem[item] = b.bind(round, item)
	}
	return eachVariable(slices.Collect(maps.Values(byItem)), func(variable int) Type {
		return b.Map(t, func(item *retype.Term) Type { return byItem[item].Of(variable) })
	})
}

// parts binds a sequence or an interleave, one part at a time.
func (b binder) parts(p *pdmatch.Pattern, t *retype.Term) Bindings {
	whole := b.ShapeOf(p).Term
	if !b.Overlaps(t, whole) {
		return nil
	}
	// The intersection can be large, so it is made only where t ties an attribute to something else.
	attributes, rest := b.Factor(t)
	if rest.HasAttributes() || slices.ContainsFunc(attributes, tiesAttributes) {
		t = b.Meet(t, whole)
	}
	all := Bindings{}
	for i, part := range p.Parts {
		if b.ShapeOf(part).binds {
			all = both(all, b.bind(part, b.project(p, i, t)))
		}
	}
	return all
}

func tiesAttributes(factor *retype.Term) bool { return len(factor.Leaves()) > 1 }

// project returns a type for the part of a value of t that the ith part of p takes.
// Attributes go by their names, and children by position in a sequence and by type in an interleave.
func (b binder) project(p *pdmatch.Pattern, i int, t *retype.Term) *retype.Term {
	shapes := lists.Map(p.Parts, func(part *pdmatch.Pattern) *retype.Term { return b.ShapeOf(part).Term })
	own, others := shapes[i], b.Seq(b.Seq(shapes[:i]...), b.Seq(shapes[i+1:]...))
	if t.HasAttributes() {
		t = b.projectAttributes(t, b.attributeNames(own), b.attributeNames(others))
	}
	switch {
	case !own.HasChildren():
		return b.AttributesOf(t)
	case !others.HasChildren():
		return t
	case p.Op == pdmatch.PatternInterleave:
		return b.projectItems(p, i, t, others)
	}
	return b.unionOf(t.Alternatives(), func(t *retype.Term) *retype.Term {
		return b.Seq(b.AttributesOf(t), b.spanOf(p, i, b.ChildrenOf(t)))
	})
}

// projectAttributes keeps the attributes with names in own. Those that others may take become optional.
func (b binder) projectAttributes(t *retype.Term, own, others retype.NameClass) *retype.Term {
	return b.replaceLeaves(t, retype.OpAttribute, func(leaf *retype.Term) *retype.Term {
		kept := b.Attribute(leaf.Names().Intersect(own), leaf.Text())
		if leaf.Names().Overlaps(others) {
			return b.Optional(kept)
		}
		return kept
	})
}

// projectItems keeps the items of t that the ith part of an interleave may take, where the other parts match others.
func (b binder) projectItems(p *pdmatch.Pattern, i int, t, others *retype.Term) *retype.Term {
	own := b.ItemOf(b.ShapeOf(p.Parts[i]).Term)
	return b.Map(t, func(item *retype.Term) Type {
		switch taker, known := b.greedyTaker(p, t, item); {
		case known && taker == i:
			return Of(item)
		case known || b.usesUp(others, t, item.Names()):
			return Of(retype.Empty)
		case b.Overlaps(item, b.ItemOf(others)):
			return Of(b.Optional(b.Meet(item, own)))
		}
		return Of(b.Meet(item, own))
	}).Term
}

// usesUp reports whether a shape needs as many elements with some names as a value of t can have,
// and so leaves none of them: in `tel[] & x` on (tel[], name[]), x holds no tel.
func (b binder) usesUp(shape, t *retype.Term, names retype.NameClass) bool {
	needed, _ := b.countNamed(shape, func(own retype.NameClass) bool { return own.Except(names).IsEmpty() })
	if needed == 0 {
		return false
	}
	_, available := b.countNamed(t, names.Overlaps)
	return needed >= available
}

// countNamed is Count for the elements whose names pass a test.
func (a *Algebra) countNamed(t *retype.Term, counts func(retype.NameClass) bool) (least, most int) {
	named := a.projection(func(leaf *retype.Term) bool { return isElement(leaf) && counts(leaf.Names()) })
	return a.Count(named(t))
}
