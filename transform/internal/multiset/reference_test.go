package multiset

import (
	"encoding/binary"
	"errors"
	"fmt"
	"iter"
	"slices"
)

// A fact is an item of the test programs, and also what a head binds.
type fact struct{ tag, a, b int }

// A toyRule is a rule over facts. Each head matches one tag.
type toyRule struct {
	tags    []int
	removes []bool
	tests   []toyTest
	body    func(heads []fact) []fact
}

type toyTest struct {
	Test
	holds func(heads []fact) (bool, error)
	side  func(side int, heads []fact) int
}

func field(f fact, n int) int { return []int{f.a, f.b}[n] }

// equal is a shared variable: field m of head i, and field n of head j.
func equal(i, m, j, n int) toyTest {
	side := func(side int, heads []fact) int {
		if side == 0 {
			return field(heads[i], m)
		}
		return field(heads[j], n)
	}
	holds := func(heads []fact) (bool, error) { return side(0, heads) == side(1, heads), nil }
	return toyTest{Test{[]int{i, j}, &[2][]int{{i}, {j}}}, holds, side}
}

func guard(holds func(heads []fact) bool, heads ...int) toyTest {
	return toyTest{Test: Test{Heads: heads}, holds: func(heads []fact) (bool, error) { return holds(heads), nil }}
}

type toy []toyRule

func (p toy) Match(rule, head int, f fact) (fact, bool) { return f, p[rule].tags[head] == f.tag }

func (p toy) Test(rule, test int, heads []fact) (bool, error) {
	return p[rule].tests[test].holds(heads)
}

func (p toy) AppendKey(dst []byte, rule, test, side int, heads []fact) []byte {
	return binary.AppendVarint(dst, int64(p[rule].tests[test].side(side, heads)))
}

func (p toy) AppendBody(dst []fact, rule int, heads []fact) ([]fact, error) {
	if p[rule].body == nil {
		return dst, nil
	}
	return append(dst, p[rule].body(heads)...), nil
}

func (p toy) Bodies(rule int, heads []fact) iter.Seq2[[]fact, error] {
	return func(yield func([]fact, error) bool) { yield(p.AppendBody(nil, rule, heads)) }
}

func (p toy) shape() []Rule {
	rules := make([]Rule, len(p))
	for i, r := range p {
		rules[i].Removes = r.removes
		for _, t := range r.tests {
			rules[i].Tests = append(rules[i].Tests, t.Test)
		}
	}
	return rules
}

func (p toy) run(jobs int, maxSteps int64) *Run[fact, fact] {
	return &Run[fact, fact]{Program: Compile(p.shape()), NewMachine: func() Machine[fact, fact] { return p }, Jobs: jobs, MaxSteps: maxSteps}
}

// A reference is the plain reading of the semantics: no index, an explicit
// history, every test last, and every search begun again after a firing.
type reference struct {
	toy
	standing []*cell // with those yet to arrive
	arrived  []*cell // oldest first
	history  map[string]bool
	steps    int
	made     int
}

type cell struct {
	fact
	id int
}

var errEndless = errors.New("too many steps")

func newReference(p toy, facts []fact, steps int) *reference {
	r := &reference{toy: p, history: map[string]bool{}, steps: steps}
	r.standing = r.cells(facts)
	return r
}

func (r *reference) cells(facts []fact) (cells []*cell) {
	for _, f := range facts {
		r.made++
		cells = append(cells, &cell{f, r.made})
	}
	return cells
}

func factsOf(cells []*cell) (facts []fact) {
	for _, c := range cells {
		facts = append(facts, c.fact)
	}
	return facts
}

func record(rule int, heads []*cell) string {
	s := fmt.Sprint(rule)
	for _, c := range heads {
		s += fmt.Sprint(" ", c.id)
	}
	return s
}

// matches lists the ways to fill the heads in order, each from the oldest of pool.
func (r *reference) matches(rule int, heads []*cell, order []int, pool []*cell) (all [][]*cell) {
	if len(order) == 0 {
		for h, c := range heads {
			if c.tag != r.toy[rule].tags[h] {
				return nil
			}
		}
		for _, t := range r.toy[rule].tests {
			if holds, _ := t.holds(factsOf(heads)); !holds {
				return nil
			}
		}
		if r.history[record(rule, heads)] {
			return nil
		}
		return [][]*cell{heads}
	}
	for _, c := range pool {
		if c.tag == r.toy[rule].tags[order[0]] && !slices.Contains(heads, c) {
			more := slices.Clone(heads)
			more[order[0]] = c
			all = append(all, r.matches(rule, more, order[1:], pool)...)
		}
	}
	return all
}

// partners orders the heads as the manual says: those tied to one already chosen first, and otherwise from the left.
func (r toyRule) partners(active int) []int {
	order := []int{active}
	for len(order) < len(r.tags) {
		var tied, loose []int
		for h := range r.tags {
			isTie := func(t toyTest) bool {
				return t.Sides != nil && (t.Heads[0] == h && slices.Contains(order, t.Heads[1]) || t.Heads[1] == h && slices.Contains(order, t.Heads[0]))
			}
			switch {
			case slices.Contains(order, h):
			case slices.ContainsFunc(r.tests, isTie):
				tied = append(tied, h)
			default:
				loose = append(loose, h)
			}
		}
		order = append(order, append(tied, loose...)[0])
	}
	return order[1:]
}

func (r *reference) fire(rule int, heads []*cell) []*cell {
	r.steps--
	r.history[record(rule, heads)] = true
	body, _ := r.AppendBody(nil, rule, factsOf(heads))
	fresh := r.cells(body)
	isRemoved := func(c *cell) bool {
		h := slices.Index(heads, c)
		return h >= 0 && r.toy[rule].removes[h]
	}
	at := slices.IndexFunc(r.standing, isRemoved)
	if at < 0 {
		at = len(r.standing)
	}
	r.standing = slices.DeleteFunc(slices.Concat(r.standing[:at], fresh, r.standing[at:]), isRemoved)
	r.arrived = slices.DeleteFunc(r.arrived, isRemoved)
	return fresh
}

func (r *reference) handle(cells []*cell) error {
	for _, c := range cells {
		r.arrived = append(r.arrived, c)
		for i, rule := range r.toy {
			for h := range slices.Backward(rule.tags) {
				if err := r.exhaust(c, i, h); err != nil {
					return err
				}
			}
		}
	}
	return nil
}

func (r *reference) exhaust(c *cell, rule, head int) error {
	for slices.Contains(r.arrived, c) {
		heads := make([]*cell, len(r.toy[rule].tags))
		heads[head] = c
		found := r.matches(rule, heads, r.toy[rule].partners(head), r.arrived)
		if len(found) == 0 {
			break
		}
		if r.steps == 0 {
			return errEndless
		}
		if err := r.handle(r.fire(rule, found[0])); err != nil {
			return err
		}
	}
	return nil
}

func multisetOf(facts []fact) string {
	var texts []string
	for _, f := range facts {
		texts = append(texts, fmt.Sprint(f))
	}
	return fmt.Sprint(slices.Sorted(slices.Values(texts)))
}

// finals tries every order of firings, and reports whether it could within the budget.
func (r *reference) finals(found map[string]bool, budget *int) bool {
	if *budget--; *budget < 0 || r.steps == 0 {
		return false
	}
	final := true
	for i, rule := range r.toy {
		for _, heads := range r.matches(i, make([]*cell, len(rule.tags)), append(rule.partners(0), 0), r.standing) {
			final = false
			branch := *r
			branch.fire(i, heads)
			ok := branch.finals(found, budget)
			if delete(r.history, record(i, heads)); !ok {
				return false
			}
		}
	}
	if final {
		found[multisetOf(factsOf(r.standing))] = true
	}
	return true
}
