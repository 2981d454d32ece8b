package datatype

import (
	"slices"
	"strconv"

	"github.com/xre/xre/internal/base/lists"
	"github.com/xre/xre/retype/datatype/internal/primitive"
	"github.com/xre/xre/retype/datatype/internal/regex"
)

func (tr *translator) atomic(t *Type) approx {
	b := tr.b
	form := []*regex.Expr{b.Adopt(t.lexical().Expr()), tr.patterns(t)}
	if t.form != nil {
		form = append(form, tr.translate(t.form).under)
	}
	var parts []approx
	switch {
	case t.kind == primitive.Decimal:
		form = append(form, tr.number(t))
	case t.kind.Ordered():
		parts = append(parts, tr.bound(t, t.lower), tr.bound(t, t.upper))
	case t.kind.Qualified():
		parts = append(parts, tr.condition(primitiveType(primitive.QName), func() approx {
			return approx{tr.translate(Builtin("NCName")).under, b.Collapse(tr.lexical(t.kind))}
		}))
	default:
		parts = append(parts, tr.lengths(t))
	}
	if t.values != nil {
		parts = append(parts, tr.values(t, t.values.list))
	}
	return combine(b.And, append(parts, exactly(tr.normalised(t.space, b.And(form...))))...)
}

func (tr *translator) number(t *Type) *regex.Expr {
	b := tr.b
	var all []*regex.Expr
	switch {
	case t.integer:
		all = append(all, b.MustParse(`[^.]*`))
	case t.fractionDigits != unlimited:
		all = append(all, primitive.FractionDigits(b, t.fractionDigits))
	}
	if t.totalDigits != unlimited {
		all = append(all, primitive.TotalDigits(b, t.totalDigits))
	}
	for _, limit := range []*bound{t.lower, t.upper} {
		switch {
		case limit == nil:
		case limit.open():
			all = append(all, limit.number.Compared(b, limit.side()))
		default:
			all = append(all, b.Not(limit.number.Compared(b, -limit.side())))
		}
	}
	return b.And(all...)
}

func withFacet(t *Type, name facetName, text string) *Type {
	return must(restrict(t, []Facet{{Name: name.String(), Value: text}}))
}

// bound translates a limit on a float, a date or a duration.
func (tr *translator) bound(of *Type, limit *bound) approx {
	b, k := tr.b, of.kind
	if limit == nil {
		return exactly(b.All)
	}
	if of.revised {
		bounded := withFacet(Builtin11(k.String()), limit.name, limit.written)
		return tr.revision(bounded, func() approx { return tr.bound(primitiveType(k), limit) })
	}
	t := withFacet(primitiveType(k), limit.name, string(limit.text))
	return tr.condition(t, func() approx {
		in := k.Beyond(b, limit.text, limit.side(), !limit.open())
		out := k.Beyond(b, limit.text, -limit.side(), limit.open())
		return tr.between(t, in, out)
	})
}

// between approximates an atomic type, given some texts that are in it and
// some that are not. It also places the texts that the types compared name.
func (tr *translator) between(t *Type, in, out *regex.Expr) approx {
	var accepted, refused []string
	for _, text := range tr.known {
		switch {
		case t.Accepts([]byte(text), nil):
			accepted = append(accepted, text)
		case t.kind.Valid([]byte(text)):
			refused = append(refused, text)
		}
	}
	b, lexical := tr.b, tr.lexical(t.kind)
	in, out = b.Or(in, b.Literals(accepted)), b.Or(out, b.Literals(refused))
	return approx{b.And(lexical, in), b.And(lexical, b.Not(out))}.apply(b.Collapse)
}

func (tr *translator) lengths(t *Type) approx {
	a := exactly(tr.b.All)
	if t.longest != unlimited {
		a = tr.atMost(t, t.longest)
	}
	if t.shortest > 0 {
		a = combine(tr.b.And, a, tr.not(tr.atMost(t, t.shortest-1)))
	}
	return a
}

// atMost is right for the texts of t: it holds those of length n or less.
func (tr *translator) atMost(t *Type, n int) approx {
	b := tr.b
	upTo := func(n int) *regex.Expr {
		if t.op == opList {
			return b.Collapse(b.Not(b.Cat(b.Repeat(b.MustParse(`\S+ `), n, n), b.MustParse(`\S`), b.All)))
		}
		return tr.normalised(t.space, t.kind.AtMost(b, n))
	}
	if n <= tr.exactUpTo {
		return exactly(upTo(n))
	}
	measured := String()
	switch {
	case t.op == opList:
		measured = List(measured)
	case t.kind == primitive.HexBinary, t.kind == primitive.Base64Binary:
		measured = primitiveType(t.kind)
	case t.space == Collapse:
		measured = Builtin("token")
	}
	return tr.condition(withFacet(measured, maxLength, strconv.Itoa(n)), func() approx {
		all := tr.translate(measured).under
		return approx{b.And(all, upTo(tr.exactUpTo)), all}
	})
}

// values is right for the texts of m, which is no union: it holds those with one of the values.
func (tr *translator) values(m *Type, values []constant) approx {
	b, kind := tr.b, m.kind
	if m.Variety() == ListVariety {
		kind = listKind
	}
	values = slices.DeleteFunc(slices.Clone(values), func(c constant) bool { return c.kind != kind })
	switch {
	case len(values) == 0:
		return exactly(b.None)
	case kind == listKind:
		return tr.listValues(Union(m.parts...), values)
	case m.revised && kind.Ordered():
		enumerated := Builtin11(kind.String()).enumerated(values...)
		return tr.revision(enumerated, func() approx { return tr.values(primitiveType(kind), values) })
	}
	texts := lists.Map(values, func(c constant) string { return c.text })
	if e := kind.Spellings(b, texts); e != nil {
		return exactly(tr.normalised(m.space, e))
	}
	t := primitiveType(kind).enumerated(values...)
	return tr.condition(t, func() approx {
		if kind.Qualified() {
			locals := b.Literals(lists.Map(values, func(c constant) string { return c.name.Local }))
			return approx{b.None, b.Collapse(b.And(tr.lexical(kind), b.Cat(b.MustParse(`(.*:)?`), locals)))}
		}
		var in, out []*regex.Expr
		for _, text := range texts {
			beyond := func(side primitive.Order, orEqual bool) *regex.Expr {
				return kind.Beyond(b, []byte(text), side, orEqual)
			}
			in = append(in, b.And(beyond(primitive.Less, true), beyond(primitive.Greater, true)))
			out = append(out, b.Or(beyond(primitive.Less, false), beyond(primitive.Greater, false)))
		}
		return tr.between(t, b.Or(in...), b.And(out...))
	})
}

func (tr *translator) listValues(item *Type, values []constant) approx {
	return tr.condition(List(item).enumerated(values...), func() approx {
		b := tr.b
		spellings := lists.Map(values, func(list constant) approx {
			var parts []approx
			for i, c := range list.items {
				if i > 0 {
					parts = append(parts, exactly(b.Literal(" ")))
				}
				equal := tr.byMember(item, func(m *Type) approx { return tr.values(m, []constant{c}) })
				parts = append(parts, combine(b.And, exactly(b.MustParse(`\S+`)), tr.translate(item), equal))
			}
			return combine(b.Cat, parts...)
		})
		return combine(b.Or, spellings...).apply(b.Collapse)
	})
}
