package infer

import (
	"maps"
	"slices"

	"github.com/xre/xre/pdmatch"
	"github.com/xre/xre/retype"
	"github.com/xre/xre/retype/datatype"
	"github.com/xre/xre/transform/internal/ir"
)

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
	switch p.Op {
	case pdmatch.PatternBind:
		t = b.Meet(t, shape.Term)
		return b.both(b.bind(p.Parts[0], t), Bindings{p.Variable: Of(t)})
	case pdmatch.PatternName:
		return b.both(b.bind(p.Parts[0], t), Bindings{p.Variable: b.nameOf(b.facing(t, shape.Term), p.Parts[0])})
	case pdmatch.PatternElement:
		return b.across(b.facing(t, shape.Term), func(e *retype.Term) Bindings { return b.bind(p.Parts[0], b.ContentOf(e)) })
	case pdmatch.PatternAttribute:
		return b.across(b.facing(t, shape.Term), func(e *retype.Term) Bindings { return b.bind(p.Parts[0], b.Text(e.Text())) })
	case pdmatch.PatternChoice:
		return b.alternatives(p, t)
	case pdmatch.PatternRepeat:
		return b.repetition(p, t)
	case pdmatch.PatternAnd, pdmatch.PatternExcept:
		return b.bind(p.Parts[0], b.Meet(t, shape.Term))
	}
	return b.parts(p, t)
}

// facing returns the elements or attributes of t that can be its whole value, and fit the leaf.
func (b binder) facing(t, leaf *retype.Term) []*retype.Term {
	return slices.DeleteFunc(t.Leaves(), func(own *retype.Term) bool {
		if own.Op() != leaf.Op() || !b.Overlaps(own, leaf) {
			return true
		}
		isOwn := func(head *retype.Term) bool { return head == own }
		return own.Op() == retype.OpElement && !isItem(t) && !slices.ContainsFunc(b.Derive(t, isOwn), (*retype.Term).Nullable)
	})
}

// nameOf returns the type of a bound name, whose text is its local part.
func (b binder) nameOf(leaves []*retype.Term, p *pdmatch.Pattern) Type {
	var names retype.NameClass
	for _, leaf := range leaves {
		names = names.Union(leaf.Names())
	}
	names = names.Intersect(b.ShapeOf(p).Term.Names())
	if !names.IsFinite() {
		return Type{Term: b.Text(datatype.Builtin("NCName")), Names: names}
	}
	_, _, listed := names.Form()
	texts := make([]*retype.Term, len(listed))
	for i, name := range listed {
		texts[i] = b.Text(datatype.Literal(name.Local))
	}
	return Type{Term: b.Choice(texts...), Names: names}
}

// both joins the bindings of two parts, which have no variable in common.
func (binder) both(left, right Bindings) Bindings {
	if left == nil || right == nil {
		return nil
	}
	maps.Copy(left, right)
	return left
}

// either unites the bindings of the ways in which a match may go.
func (b binder) either(ways []Bindings) Bindings {
	if ways = slices.DeleteFunc(ways, func(w Bindings) bool { return w == nil }); len(ways) == 0 {
		return nil
	}
	united := Bindings{}
	for _, variable := range variablesOf(ways) {
		types := make([]Type, len(ways))
		for i, w := range ways {
			types[i] = w.Of(variable)
		}
		united[variable] = b.Either(types...)
	}
	return united
}

// variablesOf sorts them, so that terms are built in the same order on every run.
func variablesOf(ways []Bindings) (all []int) {
	for _, w := range ways {
		all = slices.AppendSeq(all, maps.Keys(w))
	}
	slices.Sort(all)
	return slices.Compact(all)
}

func (b binder) across(terms []*retype.Term, bind func(*retype.Term) Bindings) Bindings {
	ways := make([]Bindings, len(terms))
	for i, t := range terms {
		ways[i] = bind(t)
	}
	return b.either(ways)
}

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

func (b binder) repetition(p *pdmatch.Pattern, t *retype.Term) Bindings {
	part := p.Parts[0]
	round := b.ShapeOf(part).Term
	if isItem(round) && !t.HasAttributes() {
		return b.itemByItem(part, b.Meet(t, b.ShapeOf(p).Term))
	}
	least := p.Min
	if round.Nullable() {
		least = 0
	}
	if p.Max > 1 {
		t = b.Star(b.Choice(t.Leaves()...))
	} else if !t.Nullable() {
		least = 1
	}
	all := Bindings{}
	one := b.bind(part, t)
	for _, variable := range variablesOf([]Bindings{one}) {
		all[variable] = b.Rounds(one[variable], least, p.Max)
	}
	return all
}

// itemByItem binds a repetition whose rounds are single items. Each variable keeps the shape of t.
func (b binder) itemByItem(round *pdmatch.Pattern, t *retype.Term) Bindings {
	of, ways := map[*retype.Term]Bindings{}, []Bindings{}
	for _, item := range b.ItemOf(t).Alternatives() {
		of[item] = b.bind(round, item)
		ways = append(ways, of[item])
	}
	all := Bindings{}
	for _, variable := range variablesOf(ways) {
		all[variable] = b.Map(t, func(item *retype.Term) Type { return of[item].Of(variable) })
	}
	return all
}

// parts binds a sequence or an interleave.
func (b binder) parts(p *pdmatch.Pattern, t *retype.Term) Bindings {
	// Where a choice ties attributes to children, what one part matched tells about the others.
	return b.across(t.Alternatives(), func(t *retype.Term) Bindings {
		whole := b.ShapeOf(p).Term
		if !b.Overlaps(t, whole) {
			return nil
		}
		if attributes, rest := b.Factor(t); rest.HasAttributes() || slices.ContainsFunc(attributes, tiesAttributes) {
			t = b.Meet(t, whole)
		}
		all := Bindings{}
		for i, part := range p.Parts {
			if b.ShapeOf(part).binds {
				all = b.both(all, b.bind(part, b.share(p, i, t)))
			}
		}
		return all
	})
}

func tiesAttributes(factor *retype.Term) bool { return len(factor.Leaves()) > 1 }

// share returns a type for the part of a value of t that the ith part of p takes.
func (b binder) share(p *pdmatch.Pattern, i int, t *retype.Term) *retype.Term {
	shapes := make([]*retype.Term, len(p.Parts))
	for j, part := range p.Parts {
		shapes[j] = b.ShapeOf(part).Term
	}
	own, others := shapes[i], b.Seq(b.Seq(shapes[:i]...), b.Seq(shapes[i+1:]...))
	t = b.shareAttributes(t, b.attributeNames(own), b.attributeNames(others))
	switch {
	case !own.HasChildren():
		return b.AttributesOf(t)
	case !others.HasChildren():
		return t
	case p.Op == pdmatch.PatternInterleave:
		return b.shareItems(p, i, t, others)
	}
	var shares []*retype.Term
	for _, t := range t.Alternatives() {
		shares = append(shares, b.Seq(b.AttributesOf(t), b.spanOf(p, i, b.ChildrenOf(t))))
	}
	return b.Choice(shares...)
}

// shareAttributes keeps the attributes with names in own. Those that others may take become optional.
func (b binder) shareAttributes(t *retype.Term, own, others retype.NameClass) *retype.Term {
	if !t.HasAttributes() {
		return t
	}
	return b.replaceLeaves(t, retype.OpAttribute, func(leaf *retype.Term) *retype.Term {
		kept := b.Attribute(leaf.Names().Intersect(own), leaf.Text())
		if leaf.Names().Overlaps(others) {
			return b.Optional(kept)
		}
		return kept
	})
}

// shareItems keeps the items of t that the ith part of an interleave may take, where the other parts match others.
func (b binder) shareItems(p *pdmatch.Pattern, i int, t, others *retype.Term) *retype.Term {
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

// usesUp reports whether a shape needs as many elements with some names as a value of t can have.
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
	return a.Count(a.Substitution(func(leaf *retype.Term) *retype.Term {
		if leaf.HasElements() && counts(leaf.Names()) {
			return leaf
		}
		return retype.Empty
	})(t))
}
