package bind

import (
	"encoding/binary"
	"slices"

	"github.com/xre/xre/internal/base/memo"
	"github.com/xre/xre/retype"
	"github.com/xre/xre/retype/datatype"
	"github.com/xre/xre/xmlbridge"
)

// A Probe is what a state must find out about an element or attribute of some name.
type Probe struct {
	// Content is one automaton for all the patterns that the item's content may have to match.
	Content *State
	// Typed says that an xsi:type attribute may select other content: see [Probe.WithType].
	Typed bool

	from     *State
	item     item
	variants memo.Map[xmlbridge.Name, *Probe]
	patterns map[*Node]int // the entries of Content
	next     map[*Result]*Transition
	last     *Result
	lastNext *Transition
}

// Named returns the probe for an element or attribute.
func (s *State) Named(kind xmlbridge.Kind, name xmlbridge.Name) *Probe {
	for _, p := range s.common {
		if p != nil && p.item.name.Local == name.Local && p.item.kind == kind && p.item.name.Space == name.Space {
			return p
		}
	}
	// Most names differ in their local part, and one string hashes faster than two.
	for _, p := range s.named[name.Local] {
		if p.item.kind == kind && p.item.name.Space == name.Space {
			return p
		}
	}
	if s.named == nil {
		s.named = map[string][]*Probe{}
	}
	p := s.newProbe(item{kind: kind, name: name})
	if i := slices.Index(s.common[:], nil); i >= 0 {
		s.common[i] = p
	}
	s.named[name.Local] = append(s.named[name.Local], p)
	return p
}

// WithType returns the probe for an element whose xsi:type is given, or zero.
func (p *Probe) WithType(xsiType xmlbridge.Name) *Probe {
	if xsiType.Local == "" {
		return p
	}
	return p.variants.Of(xsiType, func(xsiType xmlbridge.Name) *Probe {
		return p.from.newProbe(item{kind: p.item.kind, name: p.item.name, xsiType: xsiType})
	})
}

// MayBeginWith reports whether some entry of s may read an element of this name next.
func (s *State) MayBeginWith(name xmlbridge.Name) bool {
	if s.Settled {
		return len(s.entries) > 0
	}
	p := s.Named(xmlbridge.Element, name)
	return len(p.patterns) > 0 || p.item.variants
}

// newProbe finds the tests that matter by deriving with an item that notes each test and fails it.
func (s *State) newProbe(x item) *Probe {
	t := s.table
	t.size++
	p := &Probe{from: s, patterns: map[*Node]int{}, next: map[*Result]*Transition{}}
	var entries []Entry
	x.content = func(pattern *Node) (int, bool) {
		if _, known := p.patterns[pattern]; !known {
			p.patterns[pattern] = len(entries)
			entries = append(entries, Entry{Index: len(entries), Pattern: pattern})
		}
		return 0, false
	}
	x.contents = memo.Map[*retype.Term, *Node]{} // every copy of the item shares it
	for _, e := range s.entries {
		t.derive(e.Pattern, &x)
	}
	p.item = x
	p.Content = t.Start(entries, t.inputInside(s.input, &x))
	p.Typed = p.item.variants
	return p
}

// Next returns the transition for an item whose content ended with a result.
func (p *Probe) Next(r *Result) *Transition {
	if r != p.last {
		if p.next[r] == nil {
			x := p.item
			x.content = func(pattern *Node) (int, bool) {
				entry := p.patterns[pattern]
				return entry, slices.Contains(r.Entries, entry)
			}
			p.next[r] = p.from.read(x)
		}
		p.last, p.lastNext = r, p.next[r]
	}
	return p.lastNext
}

// A TextProbe is what a state must find out about a text.
type TextProbe struct {
	// NeedsContext says that some test resolves prefixes.
	NeedsContext bool

	from    *State
	types   []*datatype.Type
	general []int            // the types that every text is tried against
	listed  map[string][]int // the finite sets of strings, by each member with its white space collapsed
	numbers map[string][]int // the finite sets of numbers, by the value of each member
	next    map[string]*Transition
	key     []byte
}

// Text returns the probe for a text.
func (s *State) Text() *TextProbe {
	if s.texts == nil {
		p := &TextProbe{from: s, listed: map[string][]int{}, numbers: map[string][]int{}}
		p.next = map[string]*Transition{}
		seen := map[string]bool{}
		x := item{kind: xmlbridge.Text, text: func(test *datatype.Type) bool {
			if !seen[test.Key()] && !test.AcceptsAll() {
				seen[test.Key()] = true
				p.add(test)
			}
			return false
		}}
		for _, e := range s.entries {
			s.table.derive(e.Pattern, &x)
		}
		s.texts = p
	}
	return s.texts
}

// add indexes literals, so that five hundred of them cost no more than five.
func (p *TextProbe) add(test *datatype.Type) {
	i := len(p.types)
	p.types = append(p.types, test)
	p.NeedsContext = p.NeedsContext || test.Roles() != 0
	values, primitive := test.Values(), test.Primitive()
	if values == nil || primitive != "string" && primitive != "decimal" {
		p.general = append(p.general, i)
		return
	}
	for _, v := range values {
		index, key := p.listed, datatype.Collapse.Apply([]byte(v))
		if primitive == "decimal" {
			index = p.numbers
			key, _ = decimal.AppendValue(nil, key, nil)
		}
		if !slices.Contains(index[string(key)], i) {
			index[string(key)] = append(index[string(key)], i)
		}
	}
}

var decimal = datatype.Builtin("decimal")

// Next returns the transition for a text, and how many types it was tried against.
func (p *TextProbe) Next(text []byte, context datatype.Context) (tr *Transition, tests int) {
	var listed, numbers []int
	if len(p.listed) > 0 {
		listed = p.listed[string(datatype.Collapse.Apply(text))]
	}
	if len(p.numbers) > 0 {
		var isNumber bool
		p.key, isNumber = decimal.AppendValue(p.key[:0], text, nil)
		if isNumber {
			numbers = p.numbers[string(p.key)]
		}
	}
	p.key = p.key[:0]
	for _, candidates := range [][]int{p.general, listed, numbers} {
		for _, i := range candidates {
			if p.types[i].Accepts(text, context) {
				p.key = binary.AppendUvarint(p.key, uint64(i))
			}
		}
	}
	tr = p.next[string(p.key)]
	if tr == nil {
		var passed []*datatype.Type
		for key := p.key; len(key) > 0; {
			i, size := binary.Uvarint(key)
			passed, key = append(passed, p.types[i]), key[size:]
		}
		tr = p.passing(passed)
		p.next[string(p.key)] = tr
	}
	return tr, len(p.general) + len(listed) + len(numbers)
}

func (p *TextProbe) passing(passed []*datatype.Type) *Transition {
	return p.from.read(item{kind: xmlbridge.Text, text: func(test *datatype.Type) bool {
		isTest := func(t *datatype.Type) bool { return t.Key() == test.Key() }
		return test.AcceptsAll() || slices.ContainsFunc(passed, isTest)
	}})
}
