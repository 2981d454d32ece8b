package typetest

import (
	"math/bits"
	"slices"
	"strings"

	"github.com/xre/xre/internal/base/lists"
	"github.com/xre/xre/internal/base/memo"
	"github.com/xre/xre/retype"
)

// Accepts reports whether v is of type t, by trying every way to divide it.
// It uses no derivative on purpose: it is the reference that the validator and the matcher are held against.
// Each text of v is one item; inside its elements, texts join and white space may be skipped.
// It panics if v, or an element in it, has more than 64 attributes, children and characters.
func Accepts(t *retype.Term, v Value) bool { return accepts(t, v, true) }

// AcceptsAsRead is Accepts for a value whose trivia are gone, so that no white space is skipped.
func AcceptsAsRead(t *retype.Term, v Value) bool { return accepts(t, v, false) }

func accepts(t *retype.Term, v Value, skips bool) bool {
	m := newMatcher(v.Attrs, lists.Filter(v.Items, func(it Item) bool { return !it.IsText() || it.Text != "" }))
	m.skips = skips
	return m.match(t, m.all())
}

// AcceptsItem is Accepts for one item, such as the root of a document.
func AcceptsItem(t *retype.Term, it Item) bool { return Accepts(t, Value{Items: []Item{it}}) }

// AcceptsContent reports whether an element with the content c may hold v.
func AcceptsContent(c *retype.Content, v Value) bool { return acceptsContent(c, v, true) }

func acceptsContent(c *retype.Content, v Value, skips bool) bool {
	var items []Item
	for _, it := range v.Items {
		if !it.IsText() {
			items = append(items, it)
		}
		for _, r := range it.Text {
			items = append(items, Item{Text: string(r)})
		}
	}
	m := newMatcher(v.Attrs, items)
	m.joins, m.skips = true, skips
	if c.Exact || !skips {
		return m.match(c.Type, m.all())
	}
	return m.matchSkipping(c.Type, m.all(), m.blankRuns())
}

// A matcher numbers the atoms of a value: first its attributes, then its items.
type matcher struct {
	attrs []Attr
	items []Item
	joins bool // a text type may take several adjacent texts
	skips bool // elements may skip white space
	known memo.Map[goal, bool]
}

// atoms is a set of them.
type atoms uint64

type goal struct {
	term        *retype.Term
	set         atoms
	part, round int
}

func newMatcher(attrs []Attr, items []Item) *matcher {
	if len(attrs)+len(items) > 64 {
		panic("typetest: the value is too large")
	}
	return &matcher{attrs: attrs, items: items}
}

func (m *matcher) all() atoms        { return 1<<(len(m.attrs)+len(m.items)) - 1 }
func (m *matcher) attributes() atoms { return 1<<len(m.attrs) - 1 }

func (set atoms) first() int { return bits.TrailingZeros64(uint64(set)) }
func (set atoms) count() int { return bits.OnesCount64(uint64(set)) }

// someSubset reports whether a test holds for any subset.
func (set atoms) someSubset(test func(atoms) bool) bool {
	for sub := set; !test(sub); sub = (sub - 1) & set {
		if sub == 0 {
			return false
		}
	}
	return true
}

// blankRuns returns the runs of text that are only white space.
func (m *matcher) blankRuns() (runs []atoms) {
	var run atoms
	blank := true
	for i := 0; i <= len(m.items); i++ {
		if i < len(m.items) && m.items[i].IsText() {
			run, blank = run|1<<(len(m.attrs)+i), blank && strings.Trim(m.items[i].Text, " \t\r\n") == ""
			continue
		}
		if run != 0 && blank {
			runs = append(runs, run)
		}
		run, blank = 0, true
	}
	return runs
}

func (m *matcher) matchSkipping(t *retype.Term, set atoms, runs []atoms) bool {
	if len(runs) == 0 {
		return m.match(t, set)
	}
	return m.matchSkipping(t, set&^runs[0], runs[1:]) || m.matchSkipping(t, set, runs[1:])
}

func (m *matcher) match(t *retype.Term, set atoms) bool { return m.solve(goal{term: t, set: set}) }

func (m *matcher) solve(g goal) bool { return m.known.Of(g, m.define) }

// define is the definition of membership, one case to an operator.
func (m *matcher) define(g goal) bool {
	t, set, parts := g.term, g.set, g.term.Parts()
	switch t.Op() {
	case retype.OpEmpty:
		return set == 0
	case retype.OpText:
		text, ok := m.text(set)
		return ok && t.Text().Accepts([]byte(text), nil)
	case retype.OpAttribute, retype.OpElement:
		return set.count() == 1 && m.takes(t, set.first())
	case retype.OpChoice:
		return slices.ContainsFunc(parts, func(p *retype.Term) bool { return m.match(p, set) })
	case retype.OpSeq:
		splits := func(head atoms) bool { return m.match(parts[0], head) && m.match(parts[1], set&^head) }
		return m.somePrefix(set, splits)
	case retype.OpInterleave:
		if g.part == len(parts) {
			return set == 0
		}
		mine, theirs := m.offered(parts[g.part:g.part+1], set), m.offered(parts[g.part+1:], set)
		return (mine & theirs).someSubset(func(shared atoms) bool {
			own := mine&^theirs | shared
			return m.match(parts[g.part], own) && m.solve(goal{term: t, set: set &^ own, part: g.part + 1})
		})
	case retype.OpRepeat:
		least, most := t.Bounds()
		if set == 0 {
			return g.round >= least || m.match(parts[0], 0)
		}
		return g.round < most && m.somePrefix(set, func(head atoms) bool {
			return head != 0 && m.match(parts[0], head) && m.solve(goal{term: t, set: set &^ head, round: g.round + 1})
		})
	}
	return false
}

// somePrefix reports whether a test holds for some of the attributes with some first items.
func (m *matcher) somePrefix(set atoms, test func(atoms) bool) bool {
	items := set &^ m.attributes()
	for rest := items; ; rest &= rest - 1 {
		if (set & m.attributes()).someSubset(func(attrs atoms) bool { return test(attrs | items&^rest) }) {
			return true
		}
		if rest == 0 {
			return false
		}
	}
}

// text returns the one text that a set of atoms makes.
func (m *matcher) text(set atoms) (text string, ok bool) {
	if set.count() > 1 && !m.joins {
		return "", false
	}
	for i := set.first(); set != 0; i++ {
		if i < len(m.attrs) || set&(1<<i) == 0 || !m.items[i-len(m.attrs)].IsText() {
			return "", false
		}
		text, set = text+m.items[i-len(m.attrs)].Text, set&^(1<<i)
	}
	return text, true
}

// takes reports whether an attribute or element term accepts an atom, or a text term might.
func (m *matcher) takes(leaf *retype.Term, atom int) bool {
	if atom < len(m.attrs) {
		a := m.attrs[atom]
		named := leaf.Op() == retype.OpAttribute && leaf.Names().Contains(a.Name)
		return named && leaf.Text().Accepts([]byte(a.Text), nil)
	}
	it := m.items[atom-len(m.attrs)]
	if it.IsText() {
		return leaf.Op() == retype.OpText
	}
	named := leaf.Op() == retype.OpElement && leaf.Names().Contains(it.Name)
	fits := func(c *retype.Content) bool { return acceptsContent(c, it.Content, m.skips) }
	return named && slices.ContainsFunc(leaf.Element().Contents(), fits)
}

// offered returns the atoms of a set that some leaf of the terms could take.
func (m *matcher) offered(terms []*retype.Term, set atoms) (found atoms) {
	for _, t := range terms {
		for _, leaf := range t.Leaves() {
			for rest := set &^ found; rest != 0; rest &= rest - 1 {
				atom := rest & -rest
				if leaf.Op() == retype.OpText && m.takes(leaf, atom.first()) || m.match(leaf, atom) {
					found |= atom
				}
			}
		}
	}
	return found
}
