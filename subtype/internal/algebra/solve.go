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

// A step is one monomial of a result: a head, and the problem whose result follows it.
type step struct {
	head *retype.Term
	next problem
}

func (s step) isEmpty() bool {
	return s.head == retype.Never || s.next.left == retype.Never || s.next.right == retype.Never && !s.next.subtract
}

// solve returns the result for p, or its left operand if that is too large.
func (a *Algebra) solve(p problem) *retype.Term {
	if a.budget == nil {
		a.budget = a.pool.NewBudget(a.Goals)
		defer func() { a.budget = nil }()
	}
	return a.solved.Of(p, func(p problem) *retype.Term {
		system := a.equations(p)
		if system == nil {
			a.Err = ErrTooLarge
			return p.left
		}
		return a.eliminate(system)
	})
}

// equations returns one for each problem that p leads to, with p's first; or nil if they are too many.
func (a *Algebra) equations(p problem) (system []equation) {
	problems, number := []problem{p}, map[problem]int{p: 0}
	for i := 0; i < len(problems); i++ {
		if len(problems) > min(maxStates, a.pool.MaxGoals()) || problems[i].outgrows(p) || a.pool.Cancelled() {
			return nil
		}
		steps, last := a.unfold(problems[i], i == 0)
		heads := map[int][]*retype.Term{}
		for _, s := range slices.DeleteFunc(steps, step.isEmpty) {
			if _, numbered := number[s.next]; !numbered {
				number[s.next] = len(problems)
				problems = append(problems, s.next)
			}
			heads[number[s.next]] = append(heads[number[s.next]], s.head)
		}
		eq := equation{map[int]*retype.Term{}, last}
		for _, j := range slices.Sorted(maps.Keys(heads)) {
			eq.heads[j] = a.store.Choice(heads[j]...)
		}
		system = append(system, eq)
	}
	return system
}

// outgrows reports whether the attributes of a problem have grown far beyond those of the first.
// In (@*, @*)*, each attribute owes others, so the derivatives never end.
func (p problem) outgrows(first problem) bool {
	grown := func(t, from *retype.Term) bool { return t.HasAttributes() && t.Size() > 4*from.Size()+maxStates }
	return grown(p.left, first.left) || grown(p.right, first.right)
}

// eliminate solves for the first unknown. From the last one backwards, it solves each for
// itself, and puts that in its place in the earlier equations that use it.
func (a *Algebra) eliminate(system []equation) *retype.Term {
	users := make([][]int, len(system))
	for i, eq := range system {
		for j := range eq.heads {
			users[j] = append(users[j], i)
		}
	}
	for k := len(system) - 1; k > 0; k-- {
		loop, eq := a.arden(system, k), system[k]
		onward := slices.Sorted(maps.Keys(eq.heads))
		slices.Sort(users[k])
		earlier, _ := slices.BinarySearch(users[k], k)
		for _, i := range users[k][:earlier] {
			user := &system[i]
			lead := user.heads[k]
			delete(user.heads, k)
			user.last = a.store.Choice(user.last, a.store.Seq(lead, loop, eq.last))
			for _, j := range onward {
				if user.heads[j] == nil {
					user.heads[j] = retype.Never
					users[j] = append(users[j], i)
				}
				user.heads[j] = a.store.Choice(user.heads[j], a.store.Seq(lead, loop, eq.heads[j]))
			}
		}
	}
	return a.store.Seq(a.arden(system, 0), system[0].last)
}

// arden applies Arden's rule, that X = h, X | r has the least solution h*, r. It
// leaves r as the equation, and returns h*.
func (a *Algebra) arden(system []equation, k int) *retype.Term {
	h := system[k].heads[k]
	if h == nil {
		return retype.Empty
	}
	delete(system[k].heads, k)
	return a.store.Star(h)
}

// unfold returns the right-hand side of the equation for p, which may be the first of its system.
func (a *Algebra) unfold(p problem, first bool) (steps []step, last *retype.Term) {
	// A shortcut does not know that no text may come next, so it will do only if it has none.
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
