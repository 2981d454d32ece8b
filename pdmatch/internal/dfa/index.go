package dfa

import (
	"slices"

	"github.com/xre/xre/internal/base/memo"
	"github.com/xre/xre/retype"
	"github.com/xre/xre/retype/datatype"
	"github.com/xre/xre/xmlbridge"
)

// A derivative visits every part that a term may begin with, so the edges for n optional children or attributes would
// take n² steps from each state. Large terms are indexed by name, so that only the parts that can take one are visited.
// The plain versions are [retype.Store.Derive] and [Automaton.attributeEdge].

// largeTerm is the size from which an index pays.
const largeTerm = 256

type indexes struct {
	choices    memo.Map[*retype.Term, nameIndex]
	suffixes   memo.Map[*retype.Term, suffix]
	attributes memo.Map[*retype.Term, *attributeIndex]
}

// A nameIndex tells which of some terms may begin with a name.
type nameIndex struct {
	byName  map[xmlbridge.Name][]int // positions, in order
	anyName []int
}

func newNameIndex(terms []*retype.Term) nameIndex {
	x := nameIndex{byName: make(map[xmlbridge.Name][]int, len(terms))}
	for i, t := range terms {
		if t.Size() >= largeTerm { // it has an index of its own
			x.anyName = append(x.anyName, i)
			continue
		}
		for _, head := range t.First() {
			x.add(i, head.Names())
		}
	}
	return x
}

func (x *nameIndex) add(position int, names retype.NameClass) {
	if !names.IsFinite() {
		x.anyName = append(x.anyName, position)
		return
	}
	_, _, listed := names.Form()
	for _, name := range listed {
		x.byName[name] = append(x.byName[name], position)
	}
}

// candidates returns, in order, some positions that include those of the terms that take a name.
func (x nameIndex) candidates(name xmlbridge.Name) []int {
	positions := slices.Concat(x.byName[name], x.anyName)
	slices.Sort(positions)
	return slices.Compact(positions)
}

// partials returns the partial derivatives of t by a child.
func (m *Automaton) partials(t *retype.Term, c child) (rests []*retype.Term) {
	switch {
	case t.Size() < largeTerm || t.Op() == retype.OpInterleave:
		return m.store.Derive(t, c.fits)
	case t.Op() == retype.OpSeq:
		rests = m.partialsOfSuffix(m.suffixOf(t), c)
	case t.Op() == retype.OpChoice:
		for _, i := range m.choiceIndex(t).candidates(c.name) {
			rests = append(rests, m.partials(t.Parts()[i], c)...)
		}
	default:
		rests = m.partials(t.Parts()[0], c)
		if len(rests) > 0 {
			m.then(rests, m.oneLess(t))
		}
	}
	return retype.Set(rests)
}

// then follows each term by rest, in place.
func (m *Automaton) then(terms []*retype.Term, rest *retype.Term) []*retype.Term {
	for i, t := range terms {
		terms[i] = m.store.Seq(t, rest)
	}
	return terms
}

// oneLess returns what is left of a repetition after one round.
func (m *Automaton) oneLess(t *retype.Term) *retype.Term {
	var r Register
	r.least, r.most = t.Bounds()
	if r.least == 0 && r.most == retype.Unbounded {
		return t
	}
	r.count()
	return m.store.Repeat(t.Parts()[0], r.least, r.most)
}

func (m *Automaton) choiceIndex(t *retype.Term) nameIndex {
	return m.indexes.choices.Of(t, func(t *retype.Term) nameIndex {
		m.size += len(t.Parts()) * entrySize
		return newNameIndex(t.Parts())
	})
}

// A chain is a long sequence (a, (b, (c, tail))), whose suffixes share one index.
type chain struct {
	links []*retype.Term // the suffixes
	index nameIndex      // of their first parts
	tail  *retype.Term
}

// A suffix is one link of a chain.
type suffix struct {
	*chain
	first, last int // its position, and that of the first part from there on that is not nullable, or the length
}

// suffixOf returns a sequence as a suffix. A new chain ends where it meets an old one.
func (m *Automaton) suffixOf(t *retype.Term) suffix {
	return m.indexes.suffixes.Of(t, func(*retype.Term) (s suffix) {
		c := &chain{tail: t}
		var firsts []*retype.Term
		for c.tail.Op() == retype.OpSeq && m.indexes.suffixes[c.tail].chain == nil {
			c.links, firsts = append(c.links, c.tail), append(firsts, c.tail.Parts()[0])
			c.tail = c.tail.Parts()[1]
		}
		c.index, s = newNameIndex(firsts), suffix{chain: c, last: len(firsts)}
		for i, link := range slices.Backward(c.links) {
			s.first = i
			if !firsts[i].Nullable() {
				s.last = i
			}
			m.indexes.suffixes.Of(link, func(*retype.Term) suffix { return s })
		}
		m.size += 2 * len(firsts) * entrySize
		return s
	})
}

func (m *Automaton) partialsOfSuffix(s suffix, c child) (rests []*retype.Term) {
	for _, i := range s.index.candidates(c.name) {
		if s.first <= i && i <= s.last {
			parts := s.links[i].Parts()
			rests = append(rests, m.then(m.partials(parts[0], c), parts[1])...)
		}
	}
	if s.last == len(s.links) {
		rests = append(rests, m.partials(s.tail, c)...)
	}
	return rests
}

// An attributeIndex holds each occurrence of an attribute in a term.
type attributeIndex struct {
	nameIndex
	attributes []*retype.Term
	loops      []bool // it may come any number of times, whatever else does
}

// collect adds the attributes in t. It is free if it is reached through sequences and interleaves alone.
func (x *attributeIndex) collect(t *retype.Term, free bool) {
	f := formOf(t)
	switch {
	case !t.HasAttributes():
	case f.item.Op() == retype.OpAttribute:
		x.add(len(x.attributes), f.item.Names())
		x.attributes = append(x.attributes, f.item)
		x.loops = append(x.loops, free && f.least == 0 && f.most == retype.Unbounded)
	default:
		for _, p := range t.Parts() {
			x.collect(p, free && (t.Op() == retype.OpSeq || t.Op() == retype.OpInterleave))
		}
	}
}

// loopEdge returns the edge for an attribute if an index shows that it leads back to s, and otherwise nil.
func (m *Automaton) loopEdge(s *State, name xmlbridge.Name) *ValueEdge {
	const busy = 16 // a state that has fewer edges is not worth an index
	if len(s.Threads) > 1 || s.Threads[0].Rest.Size() < largeTerm || len(s.attributes) < busy {
		return nil
	}
	x := m.indexes.attributes.Of(s.Threads[0].Rest, func(t *retype.Term) *attributeIndex {
		x := &attributeIndex{nameIndex: newNameIndex(nil)}
		x.collect(t, true)
		m.size += len(x.attributes) * entrySize
		return x
	})
	taking := slices.DeleteFunc(x.candidates(name), func(i int) bool { return !x.attributes[i].Names().Contains(name) })
	if len(taking) != 1 || !x.loops[taking[0]] {
		return nil
	}
	text := x.attributes[taking[0]].Text()
	return newValueEdge([]*datatype.Type{text}, func(passed verdicts) *State {
		if passed(text) {
			return s
		}
		return nil
	})
}
