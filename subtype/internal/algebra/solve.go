package algebra

import (
	"maps"
	"slices"

	"github.com/xre/xre/retype"
)

// maxStates bounds one system of equations.
const maxStates = 5000

// An equation says X = head₁, X₁ | head₂, X₂ | … | last.
type equation struct {
	heads map[int]*retype.Term // by the number of the unknown that follows
	last  *retype.Term
}

// A step is one way to go on from a problem.
type step struct {
	head *retype.Term
	next problem
}

// solve sets up an equation for each problem that p leads to, and solves them for p.
func (a *Algebra) solve(p problem) *retype.Term {
	if t := a.solved[p]; t != nil {
		return t
	}
	if a.budget == nil {
		a.budget = a.pool.NewBudget(a.Goals)
		defer func() { a.budget = nil }()
	}
	problems, number := []problem{p}, map[problem]int{p: 0}
	var system []equation
	for i := 0; i < len(problems); i++ {
		if len(problems) > min(maxStates, a.pool.MaxGoals()) || problems[i].outgrows(p) {
			a.Err, a.solved[p] = ErrTooLarge, p.left
			return p.left
		}
		steps, last := a.unfold(problems[i], i == 0)
		heads := map[int][]*retype.Term{}
		for _, s := range steps {
			if s.head == retype.Never || s.next.left == retype.Never || s.next.right == retype.Never && !p.subtract {
				continue
			}
			j, ok := number[s.next]
			if !ok {
				j, number[s.next], problems = len(problems), len(problems), append(problems, s.next)
			}
			heads[j] = append(heads[j], s.head)
		}
		eq := equation{map[int]*retype.Term{}, last}
		for _, j := range slices.Sorted(maps.Keys(heads)) {
			eq.heads[j] = a.store.Choice(heads[j]...)
		}
		system = append(system, eq)
	}
	a.solved[p] = a.eliminate(system)
	return a.solved[p]
}

// outgrows reports whether the attributes of a problem have grown far beyond those of the first.
// In (@*, @*)*, each attribute owes others, so the derivatives never end.
func (p problem) outgrows(first problem) bool {
	grown := func(t, from *retype.Term) bool { return t.HasAttributes() && t.Size() > 4*from.Size()+maxStates }
	return grown(p.left, first.left) || grown(p.right, first.right)
}

// eliminate solves for the first unknown, from the last one backwards.
// By Arden's rule, X = h, X | r has the solution h*, r.
func (a *Algebra) eliminate(system []equation) *retype.Term {
	users := make([][]int, len(system))
	for i, eq := range system {
		for j := range eq.heads {
			users[j] = append(users[j], i)
		}
	}
	for k, eq := range slices.Backward(system) {
		loop := retype.Empty
		if h := eq.heads[k]; h != nil {
			loop = a.store.Star(h)
			delete(eq.heads, k)
		}
		if k == 0 {
			return a.store.Seq(loop, eq.last)
		}
		onward := slices.Sorted(maps.Keys(eq.heads))
		slices.Sort(users[k])
		for _, i := range users[k] {
			user := &system[i]
			if i >= k {
				continue
			}
			lead := user.heads[k]
			delete(user.heads, k)
			user.last = a.store.Choice(user.last, a.store.Seq(lead, loop, eq.last))
			for _, j := range onward {
				path := a.store.Seq(lead, loop, eq.heads[j])
				if user.heads[j] == nil {
					user.heads[j], users[j] = path, append(users[j], i)
				} else {
					user.heads[j] = a.store.Choice(user.heads[j], path)
				}
			}
		}
	}
	return retype.Never
}

// unfold returns the right-hand side of the equation for p, which may be the first of its system.
func (a *Algebra) unfold(p problem, first bool) (steps []step, last *retype.Term) {
	if a.pool.Cancelled() {
		a.Err = ErrTooLarge
		return nil, p.left
	}
	if !p.afterText || !p.left.HasText() {
		if t := a.shortcut(p.with(p.left, p.right), first); t != nil && (!p.afterText || !t.HasText()) {
			return nil, t
		}
	}
	switch {
	case p.left.HasAttributes():
		return a.attributeSteps(p), retype.Never
	case p.right.HasAttributes():
		return []step{{retype.Empty, p.with(p.left, a.store.Children(p.right))}}, retype.Never
	}
	last = retype.Never
	if p.left.Nullable() && p.right.Nullable() != p.subtract {
		last = retype.Empty
	}
	return append(a.elementSteps(p), a.textSteps(p)...), last
}
