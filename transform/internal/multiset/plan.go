package multiset

import (
	"slices"

	"github.com/xre/xre/internal/base/lists"
)

// A Program is a list of rules with a plan for each way to search for a match. It is immutable.
type Program struct {
	rules       []Rule
	firstHead   []int // the heads of all rules are numbered in one sequence
	heads       []head
	occurrences []occurrence // in the order in which an item tries them
	indexes     []index
}

type head struct {
	rule, index int
	tests       []int // those that depend on it alone
}

// An occurrence plans the search for a match in which a new item is a given head.
// Each level of the match tree chooses one head, and the first is the new item.
type occurrence struct {
	rule   int
	levels []level
}

type level struct {
	head  int
	index int    // where its candidates are
	key   []side // from the heads above it
	tests []int  // those that it is the last to decide
}

type side struct{ test, side int }

// An index holds the items that match a head, by the key of some sides.
type index struct {
	head int // among all the program's
	key  []side
}

// Compile plans the searches of some rules.
func Compile(rules []Rule) *Program {
	p := &Program{rules: rules}
	for r, rule := range rules {
		p.firstHead = append(p.firstHead, len(p.heads))
		for h := range rule.Removes {
			p.heads = append(p.heads, head{r, h, rule.testsWhere(func(t Test) bool { return t.isOnlyAbout(h) })})
		}
		for h := range slices.Backward(rule.Removes) {
			p.occurrences = append(p.occurrences, p.plan(r, h))
		}
	}
	return p
}

func (t Test) isOnlyAbout(head int) bool { return within(t.Heads, []int{head}) }

func within(heads, chosen []int) bool {
	return lists.All(heads, func(h int) bool { return slices.Contains(chosen, h) })
}

func (r Rule) testsWhere(holds func(Test) bool) (tests []int) {
	for i, t := range r.Tests {
		if holds(t) {
			tests = append(tests, i)
		}
	}
	return tests
}

// plan lays out the match tree for a new item at one head. Each test is scheduled at the first level that has all
// its heads, so a failing guard prunes a whole subtree (early guard scheduling).
func (p *Program) plan(r, active int) occurrence {
	rule := p.rules[r]
	o := occurrence{rule: r, levels: []level{{head: active}}}
	for chosen := []int{active}; len(chosen) < len(rule.Removes); {
		h := rule.nextHead(chosen)
		own, known := rule.joins(h, chosen)
		chosen = append(chosen, h)
		tests := rule.testsWhere(func(t Test) bool {
			return slices.Contains(t.Heads, h) && within(t.Heads, chosen) && !t.isOnlyAbout(h)
		})
		o.levels = append(o.levels, level{h, p.index(p.firstHead[r]+h, own), known, tests})
	}
	return o
}

// nextHead orders the look-ups: the leftmost head that an equality ties to
// those chosen, so that it can be found by key, or else the leftmost of all.
func (r Rule) nextHead(chosen []int) int {
	leftmost := -1
	for h := range r.Removes {
		if slices.Contains(chosen, h) {
			continue
		}
		if own, _ := r.joins(h, chosen); own != nil {
			return h
		}
		if leftmost < 0 {
			leftmost = h
		}
	}
	return leftmost
}

// joins returns the equalities between a head and those chosen: the head's sides, and the others.
func (r Rule) joins(head int, chosen []int) (own, known []side) {
	for i, t := range r.Tests {
		for s := 0; t.Sides != nil && s < 2; s++ {
			mine, theirs := t.Sides[s], t.Sides[1-s]
			if len(mine) > 0 && within(mine, []int{head}) && len(theirs) > 0 && within(theirs, chosen) {
				own, known = append(own, side{i, s}), append(known, side{i, 1 - s})
			}
		}
	}
	return own, known
}

func (p *Program) index(head int, key []side) int {
	at := slices.IndexFunc(p.indexes, func(x index) bool { return x.head == head && slices.Equal(x.key, key) })
	if at < 0 {
		at, p.indexes = len(p.indexes), append(p.indexes, index{head, key})
	}
	return at
}
