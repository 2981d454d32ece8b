package retype

import "slices"

// Merge returns a set of terms with the same union as the given set, which it
// may overwrite. It joins terms that differ only in the bounds of a counter.
//
// When a counter is ambiguous, as in (a{1,3}, b?){1,1000}, each count that
// the input may have reached is a derivative of its own. Merging keeps them as an interval.
func (s *Store) Merge(set []*Term) []*Term {
	if len(set) < 2 || !slices.ContainsFunc(set, (*Term).HasCounter) {
		return set
	}
	kept := set[:0]
	for _, t := range set {
		for i := 0; i < len(kept); i++ {
			if u := s.union(kept[i], t); u != nil {
				t, kept, i = u, slices.Delete(kept, i, i+1), -1
			}
		}
		kept = append(kept, t)
	}
	return Set(kept)
}

// union returns a term of the same shape as a and b that is their union, or nil.
//
// Counts that touch form an interval: r{1,2} | r{3,5} is r{1,5}. Sequence and interleave distribute over choice,
// so terms that differ in one part alone can be joined in that part. With two differences they could not:
// (a{1}, b{1}) | (a{2}, b{2}) lacks (a{1}, b{2}).
func (s *Store) union(a, b *Term) *Term {
	switch {
	case !a.HasCounter() && !b.HasCounter():
		return nil
	case covers(a, b):
		return a
	case covers(b, a):
		return b
	case a.op != b.op:
		return nil
	case a.op == OpRepeat && a.parts[0] == b.parts[0] && a.min-1 <= b.max && b.min-1 <= a.max:
		return s.Repeat(a.parts[0], min(a.min, b.min), max(a.max, b.max))
	case a.op == OpSeq || a.op == OpInterleave:
		if i, j, ok := soleDifference(a, b); ok {
			if u := s.union(a.parts[i], b.parts[j]); u != nil {
				return s.replacing(a, i, u)
			}
		}
	}
	return nil
}

// covers reports whether b is a with some counters narrowed, and so contained in it.
func covers(a, b *Term) bool {
	switch {
	case a == b, b == Empty && a.Nullable():
		return true
	case a.op == OpRepeat && a.parts[0] == b:
		return a.min <= 1
	case a.op != b.op:
		return false
	case a.op == OpRepeat:
		return a.parts[0] == b.parts[0] && a.min <= b.min && b.max <= a.max
	case a.op == OpSeq:
		return covers(a.parts[0], b.parts[0]) && covers(a.parts[1], b.parts[1])
	case a.op == OpInterleave:
		i, j, ok := soleDifference(a, b)
		return ok && covers(a.parts[i], b.parts[j])
	}
	return false
}

// soleDifference returns the one part in which two sequences, or two interleaves, differ.
func soleDifference(a, b *Term) (i, j int, ok bool) {
	if a.op == OpSeq {
		if a.parts[0] == b.parts[0] {
			return 1, 1, true
		}
		return 0, 0, a.parts[1] == b.parts[1]
	}
	if len(a.parts) != len(b.parts) {
		return 0, 0, false
	}
	// Both are sorted, so walk them in step.
	i, j = -1, -1
	for x, y := 0, 0; x < len(a.parts) || y < len(b.parts); {
		switch {
		case x < len(a.parts) && y < len(b.parts) && a.parts[x] == b.parts[y]:
			x, y = x+1, y+1
		case y == len(b.parts) || x < len(a.parts) && a.parts[x].id < b.parts[y].id:
			if i >= 0 {
				return 0, 0, false
			}
			i, x = x, x+1
		default:
			j, y = y, y+1
		}
	}
	return i, j, i >= 0
}
