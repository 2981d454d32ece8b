package xpath

import (
	"github.com/xre/xre/internal/xpath/xdm"
	"github.com/xre/xre/internal/xpath/xpsyntax"
)

func (f *form) sequence() code {
	return sequence(func(r *Run) (all xdm.Seq) {
		for i := range f.args {
			all = r.join(f.Expr, all, f.args[i].eval(r))
		}
		r.spend(f.Expr, len(all)/bytesPerStep)
		return all
	})
}

// maxRange keeps a range, whose integers are all made at once, within some 300 MB.
const maxRange = 4_000_000

func (f *form) integers() code {
	from, to := maybe(xdm.XSInteger)(f, 0), maybe(xdm.XSInteger)(f, 1)
	return sequence(func(r *Run) xdm.Seq {
		first, last := from(r), to(r)
		if first == nil || last == nil || xdm.Compare(xdm.Greater, first, last) {
			return nil
		}
		r.at = f.Expr
		span, fits := xdm.Calculate(xdm.Subtract, last, first).(*xdm.Decimal).Int()
		if !fits || span >= maxRange {
			panic(xdm.Errorf(xdm.Limit, "a range may have %d integers", maxRange))
		}
		r.spend(f.Expr, int(span))
		all, one := make(xdm.Seq, span+1), xdm.Int(1)
		all[0] = xdm.Cast(first, xdm.XSInteger, nil)
		for i := range span {
			all[i+1] = xdm.Calculate(xdm.Add, all[i], one)
		}
		return all
	})
}

func (f *form) loop() code {
	domain, body := f.args[0].eval, f.args[1].eval
	return sequence(func(r *Run) (all xdm.Seq) {
		items, before := domain(r), r.focus
		for i, item := range items {
			switch f.Op {
			case xpsyntax.For:
				r.frame[f.slot] = binding{value: items[i : i+1 : i+1]}
			case xpsyntax.Map:
				r.focus = focus{item, i + 1, len(items), before.current}
			default:
				r.focus = focus{item, i + 1, len(items), item}
			}
			value := body(r)
			r.spend(f.Expr, 1+len(value))
			all = r.join(f.Expr, all, value)
		}
		r.focus = before
		return all
	})
}

func (f *form) quantifier() code {
	domain, test, decisive := f.args[0].eval, truth(f, 1), f.Op == xpsyntax.Some
	return boolean(func(r *Run) bool {
		items := domain(r)
		for i := range items {
			r.spend(f.Expr, 1)
			r.frame[f.slot] = binding{value: items[i : i+1 : i+1]}
			if test(r) == decisive {
				return decisive
			}
		}
		return !decisive
	})
}

// let computes a variable only if it is used, as XSLT processors do. Rules count on that to guard what may fail.
func (f *form) let() code {
	value, body := f.args[0].eval, f.args[1].eval
	return sequence(func(r *Run) xdm.Seq {
		r.frame[f.slot] = binding{compute: value, focus: r.focus}
		return body(r)
	})
}

func (f *form) conditional() code {
	test, then, otherwise := truth(f, 0), f.args[1].eval, f.args[2].eval
	c := sequence(func(r *Run) xdm.Seq {
		if test(r) {
			return then(r)
		}
		return otherwise(r)
	})
	c.yields = min(f.args[1].yields, f.args[2].yields)
	return c
}

func (f *form) logical() code {
	left, right := truth(f, 0), truth(f, 1)
	if f.Op == xpsyntax.And {
		return boolean(func(r *Run) bool { return left(r) && right(r) })
	}
	return boolean(func(r *Run) bool { return left(r) || right(r) })
}
