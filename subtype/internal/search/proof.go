package search

import (
	"cmp"
	"slices"
	"strings"

	"github.com/xre/xre/retype"
)

// A Rule says why a goal follows from its premises.
type Rule string

// The rules.
const (
	Identical    Rule = "the right side plainly accepts the left"
	Derivatives  Rule = "by derivatives: each first item, and what follows it"
	Variants     Rule = "by the content, under each xsi:type"
	Cases        Rule = "by each alternative on the left"
	Harmless     Rule = "without the optional attributes that the right side always takes"
	Groups       Rule = "by independent groups of attributes, and the rest"
	Attribute    Rule = "by an attribute: absent, or present with each kind of value"
	NoAttributes Rule = "the left side has no attributes"
	Alphabet     Rule = "without the names that the left side lacks"
	Bag          Rule = "part by part, as the right side takes any order and number"
	Split        Rule = "part by part, as the parts share no name"
	Uninhabited  Rule = "by its parts"
	Subsumed     Rule = "it asks less than another goal"
	ItemByItem   Rule = "it holds even if adjacent texts are not joined"
	Alternative  Rule = "by one alternative on the right"
	Interval     Rule = "the counts fit as intervals"
	Aligned      Rule = "part by part"
	Widened      Rule = "it holds even with the counters lifted"
)

// A Step is one goal of a proof. Steps are numbered from 1, by their position.
type Step struct {
	Left, Right string
	Rule        Rule
	Uses        []int // steps that are proved without this one being under way
	Assumes     []int // steps that are under way, and close a cycle
	Partial     bool  // the goal does not hold whole; the step shows which values fit which alternatives
}

// proof returns the goals that a question rests on, once it is known to hold.
func (e *engine) proof(q Question) []Step {
	root := e.root(q)
	if root == nil {
		return []Step{{Left: q.Left.Term.String(), Right: q.Right[0].Term.String(), Rule: Identical}}
	}
	var steps []Step
	number, underWay := map[*goal]int{}, map[*goal]bool{}
	var visit func(*goal)
	visit = func(g *goal) {
		step := Step{Left: sketch(g.term, g.content), Right: g.sketchRight(), Rule: g.rule}
		step.Partial = len(g.refutations) > 0
		steps = append(steps, step)
		number[g], underWay[g] = len(steps), true
		for _, p := range g.premises {
			// An element's only content says no more than the element.
			for p.goal.rule == Variants && len(p.goal.premises) == 1 {
				p = p.goal.premises[0]
			}
			if p.goal.refuted {
				continue
			}
			if number[p.goal] == 0 {
				visit(p.goal)
			}
			if underWay[p.goal] {
				step.Assumes = append(step.Assumes, number[p.goal])
			} else {
				step.Uses = append(step.Uses, number[p.goal])
			}
		}
		slices.Sort(step.Uses)
		slices.Sort(step.Assumes)
		step.Uses, step.Assumes = slices.Compact(step.Uses), slices.Compact(step.Assumes)
		steps[number[g]-1], underWay[g] = step, false
	}
	visit(root)
	return steps
}

func (g *goal) sketchRight() string {
	var out strings.Builder
	for i, r := range g.right {
		switch {
		case i == 0:
		case r.conjunct == g.right[i-1].conjunct:
			out.WriteString(" | ")
		default:
			out.WriteString(" and ")
		}
		out.WriteString(sketch(r.term, r.content))
	}
	return cmp.Or(out.String(), retype.Never.String())
}

func sketch(t *retype.Term, c *retype.Content) string {
	if c == nil {
		return t.String()
	}
	return cmp.Or(c.TypeName.Local, c.Type.String())
}
