package unidiff

import (
	"bytes"
	"slices"
)

// A point is a number of lines of each text.
type point struct{ a, b int }

// A change replaces the lines between two points.
type change struct{ from, to point }

// Myers's search costs the square of the number of edits, and a migration may
// make millions. So it looks only a window of edits ahead and then commits to
// the path that got furthest. The result is minimal if it fits one window.
const (
	narrowWindow = 128
	wideWindow   = 2048 // tried where the narrow one finds next to nothing in common, as in a long insertion
)

func changes(a, b [][]byte) []change {
	s := search{a: a, b: b}
	var all []change
	for at, rewritten := (point{}), false; at != (point{len(a), len(b)}); {
		steps, end := s.from(at, narrowWindow)
		if lost(at, end, len(steps)) && !rewritten {
			steps, end = s.from(at, wideWindow)
		}
		// Where even the wide window found nothing, the text is being rewritten; do not pay for it again.
		rewritten = lost(at, end, len(steps))
		for _, step := range steps {
			if last := len(all) - 1; last >= 0 && all[last].to == step.from {
				all[last].to = step.to
			} else {
				all = append(all, step)
			}
		}
		at = end
	}
	return all
}

// lost reports whether a path is nearly all edits.
func lost(from, to point, edits int) bool {
	common := (to.a - from.a + to.b - from.b - edits) / 2
	return common < edits/8
}

type search struct {
	a, b [][]byte
	// reach holds a row for each number of edits d. Its cell i is the furthest
	// line of a reached with i deletions and d-i insertions, or -1.
	reach []int
	start point
}

func (s *search) cell(d, i int) point {
	if i < 0 || i > d {
		return point{-1, -1}
	}
	a := s.reach[d*(d+1)/2+i]
	return point{a, s.start.b + a - s.start.a - (2*i - d)}
}

// edit returns the better of the two edits that lead to a cell, and the cell it comes from.
func (s *search) edit(d, i int) (c change, previous int, ok bool) {
	del, ins := s.cell(d-1, i-1), s.cell(d-1, i)
	canDelete, canInsert := del.a >= 0 && del.a < len(s.a), ins.a >= 0 && ins.b < len(s.b)
	if canDelete && (!canInsert || del.a >= ins.a) {
		return change{del, point{del.a + 1, del.b}}, i - 1, true
	}
	return change{ins, point{ins.a, ins.b + 1}}, i, canInsert
}

func (s *search) slide(p point) point {
	for p.a < len(s.a) && p.b < len(s.b) && bytes.Equal(s.a[p.a], s.b[p.b]) {
		p.a, p.b = p.a+1, p.b+1
	}
	return p
}

// from returns the one-line edits on the best path from start, and where that path ends.
func (s *search) from(start point, window int) ([]change, point) {
	end, goal := s.slide(start), point{len(s.a), len(s.b)}
	s.start, s.reach = start, append(s.reach[:0], end.a)
	d, best := 0, 0
	for end != goal && d < window {
		d, end = d+1, start
		for i := range d + 1 {
			c, _, ok := s.edit(d, i)
			if !ok {
				s.reach = append(s.reach, -1)
				continue
			}
			p := s.slide(c.to)
			s.reach = append(s.reach, p.a)
			if further(p, end, goal) {
				end, best = p, i
			}
		}
	}
	steps := make([]change, 0, d)
	for ; d > 0; d-- {
		var c change
		c, best, _ = s.edit(d, best)
		steps = append(steps, c)
	}
	slices.Reverse(steps)
	return steps, end
}

// further prefers the point that has passed more lines, and then the one that leaves the texts more even.
func further(p, q, goal point) bool {
	skew := func(p point) int { n := goal.a - p.a - (goal.b - p.b); return max(n, -n) }
	return p.a+p.b > q.a+q.b || p.a+p.b == q.a+q.b && skew(p) < skew(q)
}
