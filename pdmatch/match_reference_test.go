package pdmatch_test

import (
	"fmt"
	"slices"
	"strings"

	"github.com/xre/xre/internal/typetest"
	"github.com/xre/xre/pdmatch"
	"github.com/xre/xre/retype/datatype"
	"github.com/xre/xre/xmlbridge"
)

// A node is an item that knows its path in the value being matched.
type node struct {
	kind    xmlbridge.Kind
	path    string
	item    typetest.Item
	content sequence
}

// A sequence is a value to match. An item is a sequence of one.
type sequence struct{ attributes, items []node }

func sequenceOf(v typetest.Value, path string) (s sequence) {
	for _, a := range v.Attrs {
		item := typetest.Item{Name: a.Name}
		if a.Text != "" {
			item.Content.Items = []typetest.Item{{Text: a.Text}}
		}
		at := path + "/@" + a.Name.Local
		s.attributes = append(s.attributes, node{xmlbridge.Attribute, at, item, sequenceOf(item.Content, at)})
	}
	for i, item := range v.Items {
		n := node{kind: xmlbridge.Text, path: fmt.Sprintf("%s/%d", path, i), item: item}
		if !item.IsText() {
			n.kind, n.content = xmlbridge.Element, sequenceOf(item.Content, n.path)
		}
		s.items = append(s.items, n)
	}
	return s
}

func (s sequence) Attributes() sequence    { return sequence{items: s.attributes} }
func (s sequence) Kind() xmlbridge.Kind    { return s.items[0].kind }
func (s sequence) Name() xmlbridge.Name    { return s.items[0].item.Name }
func (sequence) XSIType() xmlbridge.Name   { return xmlbridge.Name{} }
func (s sequence) Content() sequence       { return s.items[0].content }
func (s sequence) Text() []byte            { return []byte(s.items[0].item.Text) }
func (sequence) Context() datatype.Context { return nil }

func (s sequence) Next(offset int) (sequence, int, bool) {
	if offset >= len(s.items) {
		return sequence{}, 0, false
	}
	return sequence{items: s.items[offset : offset+1]}, offset + 1, true
}

func (s sequence) size() int { return len(s.attributes) + len(s.items) }

func (s sequence) plain() (v typetest.Value) {
	for _, a := range s.attributes {
		attr := typetest.Attr{Name: a.item.Name}
		for _, text := range a.item.Content.Items {
			attr.Text = text.Text
		}
		v.Attrs = append(v.Attrs, attr)
	}
	for _, n := range s.items {
		v.Items = append(v.Items, n.item)
	}
	return v
}

// A parse lists which variable takes which item.
type parse []string

func (p parse) String() string {
	return strings.Join(slices.Compact(slices.Sorted(slices.Values(p))), " ")
}

func taking(variable int, sign string, nodes []node) (p parse) {
	for _, n := range nodes {
		p = append(p, fmt.Sprint(variable, sign, n.path))
	}
	return p
}

func parseOf(pieces []pdmatch.Binding[sequence]) string {
	var p parse
	for _, b := range pieces {
		sign := "="
		if b.Kind == pdmatch.BindsName {
			sign = "~"
		}
		p = append(p, taking(b.Variable, sign, b.Of.items[b.From:min(b.To, len(b.Of.items))])...)
	}
	return p.String()
}

// A reference matches by trying every division of a value, in the order that the policy prefers.
type reference struct{ shortest bool }

func (r reference) parses(p *pdmatch.Pattern, s sequence) (all []parse) {
	switch p.Op {
	case pdmatch.PatternType:
		if typetest.Accepts(p.Type, s.plain()) {
			return []parse{nil}
		}
	case pdmatch.PatternBind, pdmatch.PatternCapture:
		return product(r.parses(p.Parts[0], s), []parse{taking(p.Variable, "=", slices.Concat(s.attributes, s.items))})
	case pdmatch.PatternName:
		return product(r.parses(p.Parts[0], s), []parse{taking(p.Variable, "~", slices.Concat(s.attributes, s.items))})
	case pdmatch.PatternElement, pdmatch.PatternAttribute:
		kind := map[bool]xmlbridge.Kind{true: xmlbridge.Element, false: xmlbridge.Attribute}[p.Op == pdmatch.PatternElement]
		if one := slices.Concat(s.attributes, s.items); len(one) == 1 && one[0].kind == kind && p.Names.Contains(one[0].item.Name) {
			return r.parses(p.Parts[0], one[0].content)
		}
	case pdmatch.PatternChoice:
		for _, part := range p.Parts {
			all = append(all, r.parses(part, s)...)
		}
	case pdmatch.PatternSeq, pdmatch.PatternInterleave:
		for _, d := range r.divisions(s, p.Op == pdmatch.PatternInterleave) {
			all = append(all, r.both(p.Parts[0], p.Parts[1], d)...)
		}
	case pdmatch.PatternRepeat:
		return r.rounds(p, s)
	case pdmatch.PatternAnd, pdmatch.PatternExcept:
		if typetest.Accepts(p.Type, s.plain()) == (p.Op == pdmatch.PatternAnd) {
			return r.parses(p.Parts[0], s)
		}
	}
	return all
}

func (r reference) both(a, b *pdmatch.Pattern, d [2]sequence) []parse {
	left := r.parses(a, d[0])
	if len(left) == 0 {
		return nil
	}
	return product(left, r.parses(b, d[1]))
}

func (r reference) rounds(p *pdmatch.Pattern, s sequence) (all []parse) {
	if s.size() == 0 && (p.Min <= 0 || len(r.parses(p.Parts[0], s)) > 0) {
		return []parse{nil}
	}
	rest := *p
	rest.Min, rest.Max = p.Min-1, p.Max-1
	for _, d := range r.divisions(s, false) {
		if d[0].size() > 0 && p.Max > 0 {
			all = append(all, r.both(p.Parts[0], &rest, d)...)
		}
	}
	return all
}

func (r reference) divisions(s sequence, shuffled bool) (all [][2]sequence) {
	cuts := subsets(s.items)
	if !shuffled {
		cuts = nil
		for n := len(s.items); n >= 0; n-- {
			cuts = append(cuts, [2][]node{s.items[:n], s.items[n:]})
		}
	}
	for _, attributes := range subsets(s.attributes) {
		for _, items := range cuts {
			all = append(all, [2]sequence{{attributes[0], items[0]}, {attributes[1], items[1]}})
		}
	}
	if r.shortest {
		slices.Reverse(all)
	}
	return all
}

// subsets deals nodes to two sides, each to the left first.
func subsets(nodes []node) (all [][2][]node) {
	for mask := range 1 << len(nodes) {
		var sides [2][]node
		for i, n := range nodes {
			side := mask >> (len(nodes) - 1 - i) & 1
			sides[side] = append(sides[side], n)
		}
		all = append(all, sides)
	}
	return all
}

func product(left, right []parse) (all []parse) {
	seen := map[string]bool{}
	for _, a := range left {
		for _, b := range right {
			if p := slices.Concat(a, b); !seen[p.String()] {
				seen[p.String()], all = true, append(all, p)
			}
		}
	}
	return all
}
