package infer

import (
	"slices"
	"strconv"

	"github.com/xre/xre/internal/base/lists"
	"github.com/xre/xre/internal/base/memo"
	"github.com/xre/xre/retype"
	"github.com/xre/xre/retype/datatype"
	"github.com/xre/xre/xmlbridge"
)

// Attribute clauses are typed by substitution, as element clauses are, with two differences.
//
// A name occurs once in a value, even where its term is repeated. So the names that clauses pick are first
// taken out of wildcards and repetitions; see isolate.
//
// The items that an attribute turns into do not stay where its term is, but go to the front. Until then a marker
// stands for them. It is an attribute too, so that it has no place in the sequence; see hoist.

// An Outcome is what one clause makes of an attribute.
type Outcome struct {
	Clause int
	Type
}

// An AttributeStep applies the attribute clauses of a rewrite to one attribute term.
// It returns what they put in its place, and the attributes that they may leave alone.
type AttributeStep func(attribute *retype.Term, context *Context) (outcomes []Outcome, unmatched *retype.Term)

// A marker stands for the items that a clause has made of an attribute.
type marker struct {
	term, items *retype.Term
	clause      int
}

// markerSpace is the namespace of markers. No document has it.
const markerSpace = "\x00"

// A substituted is a part of a term after the substitution.
type substituted struct {
	Type
	gained retype.NameClass // the attributes that clauses have made
}

// picked returns the names of the attributes that clauses may replace in a context.
func (r *Rewriting) picked(t *retype.Term, c *Context) (classes []retype.NameClass) {
	if c == nil || !t.HasAttributes() {
		return nil
	}
	for _, thread := range r.paths.Complete(c) {
		if path := r.paths.list[thread.Path]; path.OfAttribute && path.Target.Overlaps(r.a.attributeNames(t)) {
			classes = append(classes, path.Target)
		}
	}
	return classes
}

// withAttributes is [Algebra.Map] with the attribute clauses of a context applied too.
func (r *Rewriting) withAttributes(t *retype.Term, c *Context, replace func(item *retype.Term) Type) Type {
	leaves := leavesOf(t, retype.OpAttribute)
	for _, class := range r.picked(t, c) {
		for _, leaf := range leaves {
			both := class.Intersect(leaf.Names())
			if _, _, names := both.Form(); both.IsFinite() {
				for _, name := range names {
					t = r.a.isolate(t, name)
				}
			}
		}
	}
	whole := memo.Recursive(func(t *retype.Term, walk func(*retype.Term) substituted) substituted {
		switch {
		case !t.HasAttributes():
			items := r.a.Map(t, replace)
			return substituted{items, r.a.attributeNames(items.Term)}
		case t.Op() == retype.OpAttribute:
			return r.attributes.Of(r.paths.place(t, c), r.attribute)
		}
		return r.a.rejoin(t, lists.Map(t.Parts(), walk))
	})(t)
	return Type{Term: r.a.flatten(r.hoist(whole.Term)), Clash: whole.Clash}
}

// attribute returns what an attribute turns into, with markers for items.
func (r *Rewriting) attribute(leaf placed) substituted {
	if leaf.context == nil {
		return substituted{Type: Of(leaf.term)}
	}
	outcomes, unmatched := r.steps.Attribute(leaf.term, leaf.context)
	ways, gained := []*retype.Term{unmatched}, retype.NameClass{}
	for _, o := range outcomes {
		gained = gained.Union(r.a.attributeNames(o.Term))
		for _, way := range o.Term.Alternatives() {
			ways = append(ways, r.a.Seq(r.a.AttributesOf(way), r.mark(r.a.ChildrenOf(way), o.Clause)))
		}
	}
	return substituted{Of(r.a.Choice(ways...)), gained}
}

func (r *Rewriting) mark(items *retype.Term, clause int) *retype.Term {
	if !items.HasChildren() {
		return items
	}
	name := xmlbridge.Name{Space: markerSpace, Local: strconv.Itoa(len(r.markers))}
	term := r.a.Attribute(retype.Named(name), datatype.String())
	r.markers[term] = marker{term, items, clause}
	return term
}

// rejoin puts the parts of t together again. A new attribute clashes with itself
// in another round, and with any beside it.
func (a *Algebra) rejoin(t *retype.Term, parts []substituted) substituted {
	types := lists.Map(parts, func(p substituted) Type { return p.Type })
	with := func(parts ...*retype.Term) *retype.Term { return a.With(t, parts...) }
	whole := substituted{Type: a.combine(types, with)}
	for i, part := range parts {
		if part.gained.IsEmpty() {
			continue
		}
		whole.gained = whole.gained.Union(part.gained)
		for j, other := range parts {
			if j != i && t.Op() != retype.OpChoice {
				whole.Type = whole.Clashing(part.gained.Intersect(a.attributeNames(other.Term)))
			}
		}
	}
	if _, most := t.Bounds(); most > 1 {
		whole.Type = whole.Clashing(whole.gained)
	}
	return whole
}

// isolate returns a term for the values of t in which an attribute has leaves of its own, outside any repetition.
// For id, @<*>[String]* becomes (@id[String]?, @<* except id>[String]*).
func (a *Algebra) isolate(t *retype.Term, name xmlbridge.Name) *retype.Term {
	only := retype.Named(name)
	without := func(t *retype.Term) *retype.Term {
		return a.replaceLeaves(t, retype.OpAttribute, func(leaf *retype.Term) *retype.Term {
			return a.Attribute(leaf.Names().Except(only), leaf.Text())
		})
	}
	return memo.Recursive(func(t *retype.Term, walk func(*retype.Term) *retype.Term) *retype.Term {
		if !t.HasAttributes() || t.Op() == retype.OpAttribute && !t.Names().Contains(name) {
			return t
		}
		if _, most := t.Bounds(); most <= 1 && t.Op() != retype.OpAttribute {
			return a.With(t, lists.Map(t.Parts(), walk)...)
		}
		result := without(t)
		for _, leaf := range leavesOf(t, retype.OpAttribute) {
			if leaf.Names().Contains(name) {
				result = a.perhaps(a.Attribute(only, leaf.Text()), without(a.after(t, leaf)), result)
			}
		}
		return result
	})(t)
}

// after returns the derivative of t by one of its attribute leaves.
func (a *Algebra) after(t, attribute *retype.Term) *retype.Term {
	return a.DeriveAttribute(t, func(leaf *retype.Term) bool { return leaf == attribute })
}

// perhaps returns (x, with) | without.
func (a *Algebra) perhaps(x, with, without *retype.Term) *retype.Term {
	if with == without {
		return a.Seq(a.Optional(x), with)
	}
	return a.Choice(a.Seq(x, with), without)
}

// maxHoistCases bounds how often one term is told apart by whether it has a marker.
const maxHoistCases = 64

// hoist replaces the markers in t by their items, in front of all others and in the order of their clauses.
// Those of one clause come in the order of the attributes in the document, which a type does not tell.
//
// It is a Shannon expansion: t = (m, the derivative of t by m) | (t without m). Where the two rests are the same
// term, as they are for an optional attribute that nothing is tied to, that is just (m?, rest).
func (r *Rewriting) hoist(t *retype.Term) *retype.Term {
	var markers []marker
	for _, leaf := range t.Leaves() {
		if m, is := r.markers[leaf]; is {
			markers = append(markers, m)
		}
	}
	slices.SortStableFunc(markers, func(m, n marker) int { return m.clause - n.clause })
	h := hoister{Algebra: r.a}
	return h.expand(retype.Empty, markers, t)
}

type hoister struct {
	*Algebra
	cases int
}

// expand hoists some markers out of t. Front has the items of the first one's clause that are out already.
func (h *hoister) expand(front *retype.Term, markers []marker, t *retype.Term) *retype.Term {
	if len(markers) == 0 || t == retype.Never {
		return t
	}
	m, rest := markers[0], markers[1:]
	next := func(items, t *retype.Term) *retype.Term {
		if len(rest) > 0 && rest[0].clause == m.clause {
			return h.expand(h.Interleave(front, items), rest, t)
		}
		return h.Seq(h.Interleave(front, items), h.expand(retype.Empty, rest, t))
	}
	items, with, without := m.items, h.after(t, m.term), h.replacing(t, m.term, retype.Never)
	if slices.Contains(with.Leaves(), m.term) { // a wildcard, of which there may be many
		items, with = h.Plus(items), h.replacing(with, m.term, retype.Empty)
	}
	switch {
	case with == retype.Never:
		return next(retype.Empty, without)
	case without == retype.Never:
		return next(items, with)
	case with == without:
		return next(h.Optional(items), with)
	case h.cases >= maxHoistCases:
		return next(h.Optional(items), h.replacing(t, m.term, retype.Empty))
	}
	h.cases++
	return h.Choice(next(items, with), next(retype.Empty, without))
}

func (a *Algebra) replacing(t, attribute, by *retype.Term) *retype.Term {
	return a.replaceLeaves(t, retype.OpAttribute, func(leaf *retype.Term) *retype.Term {
		if leaf == attribute {
			return by
		}
		return leaf
	})
}
