package regex

import "slices"

// An ambiguous counter, as in (\w{1,99} ?){1,999}, gives a derivative one
// alternative for each way of counting. Most are contained in another that
// differs only in its bounds, and dropping those keeps derivatives small.

// maxRivals bounds how many alternatives one is compared with, so that
// alternatives that subsume nothing do not cost their number squared.
const maxRivals = 8

func skeletonOf(e *Expr) uint32 {
	const prime = 16777619
	part := func(e *Expr) uint32 {
		if e.skeleton != 0 {
			return e.skeleton
		}
		return e.id << 1
	}
	switch {
	case e.op == opRepeat && e.max != Unbounded:
		return e.subs[0].id*prime | 1
	case e.op == opCat && e.subs[0].skeleton|e.subs[1].skeleton != 0:
		return (part(e.subs[0])*prime+part(e.subs[1]))*prime | 1
	}
	return 0
}

// dropSubsumed removes from sorted alternatives some that another contains.
func dropSubsumed(alternatives []*Expr) []*Expr {
	counted := 0
	for _, e := range alternatives {
		counted += int(e.skeleton & 1)
	}
	if counted < 2 {
		return alternatives
	}
	rivals := map[uint32][]*Expr{}
	dropped := map[*Expr]bool{}
	for _, e := range alternatives {
		if e.skeleton == 0 {
			continue
		}
		kept := rivals[e.skeleton]
		if slices.ContainsFunc(kept, func(r *Expr) bool { return subsumes(r, e) }) {
			dropped[e] = true
			continue
		}
		kept = slices.DeleteFunc(kept, func(r *Expr) bool {
			dropped[r] = subsumes(e, r)
			return dropped[r]
		})
		if len(kept) < maxRivals {
			kept = append(kept, e)
		}
		rivals[e.skeleton] = kept
	}
	return slices.DeleteFunc(alternatives, func(e *Expr) bool { return dropped[e] })
}

// subsumes reports whether x is y with wider counters.
func subsumes(x, y *Expr) bool {
	switch {
	case x == y:
		return true
	case x.op == opCat && y.op == opCat:
		return subsumes(x.subs[0], y.subs[0]) && subsumes(x.subs[1], y.subs[1])
	case x.op == opRepeat && y.op == opRepeat:
		return x.subs[0] == y.subs[0] && x.min <= y.min && y.max <= x.max
	}
	return false
}
