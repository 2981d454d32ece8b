// Package myers finds what changed between two sequences, such as the lines or the words of two texts.
package myers

import (
	"bytes"
	"slices"
)

// A Point is a number of items of each sequence.
type Point struct{ A, B int }

// A Change replaces the items between two points.
type Change struct{ From, To Point }

// Myers's search costs the square of the number of edits, and a migration may
// make millions. So it looks only a window of edits ahead and then commits to
// the path that got furthest. The result is minimal if it fits one window.
const (
	narrowWindow = 128
	wideWindow   = 2048 // tried where the narrow one finds next to nothing in common, as in a long insertion
)

// Changes returns the changes that turn a into b, in order.
func Changes(a, b [][]byte) []Change {
	s := search{a: a, b: b}
	var all []Change
	for at, rewritten := (Point{}), false; at != (Point{len(a), len(b)}); {
		steps, end := s.from(at, narrowWindow)
		if lost(at, end, len(steps)) && !rewritten {
			steps, end = s.from(at, wideWindow)
		}
		// Where even the wide window found nothing, the text is being rewritten; do not pay for it again.
		rewritten = lost(at, end, len(steps))
		for _, step := range steps {
			if last := len(all) - 1; last >= 0 && all[last].To == step.From {
				all[last].To = step.To
			} else {
				all = append(all, step)
			}
		}
		at = end
	}
	return all
}

// lost reports whether a path is nearly all edits.
func lost(from, to Point, edits int) bool {
	common := (to.A - from.A + to.B - from.B - edits) / 2
	return common < edits/8
}

type search struct {
	a, b [][]byte
	// reach holds a row for each number of edits d. Its cell i is the furthest
	// item of a reached with i deletions and d-i insertions, or -1.
	reach []int
	start Point
}

func (s *search) cell(d, i int) Point {
	if i < 0 || i > d {
		return Point{-1, -1}
	}
	a := s.reach[d*(d+1)/2+i]
	return Point{a, s.start.B + a - s.start.A - (2*i - d)}
}

// edit returns the better of the two edits that lead to a cell, and the cell it comes from.
func (s *search) edit(d, i int) (c Change, previous int, ok bool) {
	del, ins := s.cell(d-1, i-1), s.cell(d-1, i)
	canDelete, canInsert := del.A >= 0 && del.A < len(s.a), ins.A >= 0 && ins.B < len(s.b)
	if canDelete && (!canInsert || del.A >= ins.A) {
		return Change{del, Point{del.A + 1, del.B}}, i - 1, true
	}
	return Change{ins, Point{ins.A, ins.B + 1}}, i, canInsert
}

func (s *search) slide(p Point) Point {
	for p.A < len(s.a) && p.B < len(s.b) && bytes.Equal(s.a[p.A], s.b[p.B]) {
		p.A, p.B = p.A+1, p.B+1
	}
	return p
}

// from returns the one-item edits on the best path from start, and where that path ends.
func (s *search) from(start Point, window int) ([]Change, Point) {
	end, goal := s.slide(start), Point{len(s.a), len(s.b)}
	s.start, s.reach = start, append(s.reach[:0], end.A)
	d, best := 0, 0
	for end != goal && d < window {
		d, end = d+1, start
		for i := range d + 1 {
			c, _, ok := s.edit(d, i)
			if !ok {
				s.reach = append(s.reach, -1)
				continue
			}
			p := s.slide(c.To)
			s.reach = append(s.reach, p.A)
			if further(p, end, goal) {
				end, best = p, i
			}
		}
	}
	steps := make([]Change, 0, d)
	for ; d > 0; d-- {
		var c Change
		c, best, _ = s.edit(d, best)
		steps = append(steps, c)
	}
	slices.Reverse(steps)
	return steps, end
}

// further prefers the point that has passed more items, and then the one that leaves the sequences more even.
func further(p, q, goal Point) bool {
	skew := func(p Point) int { n := goal.A - p.A - (goal.B - p.B); return max(n, -n) }
	return p.A+p.B > q.A+q.B || p.A+p.B == q.A+q.B && skew(p) < skew(q)
}
