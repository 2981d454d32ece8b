package retype

import (
	"cmp"
	"slices"

	"github.com/xre/xre/internal/base/lists"
	"github.com/xre/xre/retype/datatype"
)

var emptyText = datatype.Literal("")

// A TextForm is one way for the children of an element to begin with a run of
// text: the whole run fits Text, and what follows it fits Rest.
type TextForm struct {
	Text *datatype.Type
	Rest *Term
}

type textForms struct {
	forms []TextForm
	ok    bool
}

// maxTextStates bounds the derivatives that one run of text may pass through.
// Only a large counter over both texts and elements, other than String, has more.
const maxTextStates = 200

// TextForms returns the ways for t to read a run of text that is not empty, as
// any number of adjacent texts. No two have the same rest. It reports false if
// there are too many, and then nothing can be said about text in t.
//
// White space that may be skipped is the caller's matter. The result must not be changed.
func (s *Store) TextForms(t *Term) (forms []TextForm, ok bool) {
	if !t.HasText() {
		return nil, true
	}
	r := s.textForms.Of(t, s.solveText)
	return r.forms, r.ok
}

// solveText follows the derivatives of t by texts, and solves the equations
// between them for the language of the paths to each.
func (s *Store) solveText(t *Term) textForms {
	// State 0 is the start. No edge returns to it, so a path has at least one text.
	states := []*Term{s.JoinTexts(t)}
	edges := []map[int]*datatype.Type{{}} // by target, then source
	for from := 0; from < len(states); from++ {
		if len(states) > maxTextStates {
			return textForms{}
		}
		afterAnything := edges[from][0] != nil && edges[from][0].AcceptsAll()
		for _, m := range s.textMonomials(states[from]) {
			if afterAnything && covers(states[from], m.Rest) {
				continue // the state itself is reached by every text, and allows as much
			}
			to := slices.Index(states[1:], m.Rest) + 1
			if to == 0 {
				to, states, edges = len(states), append(states, m.Rest), append(edges, map[int]*datatype.Type{})
			}
			edges[to][from] = either(edges[to][from], m.Head.text)
		}
	}
	var forms []TextForm
	for to, text := range eliminate(edges) {
		if text != nil {
			forms = append(forms, TextForm{text, states[to]})
		}
	}
	return textForms{forms, true}
}

func (s *Store) textMonomials(t *Term) (form []Monomial) {
	for _, head := range t.First() {
		if head.op == OpText {
			for _, rest := range s.Derive(t, func(h *Term) bool { return h == head }) {
				form = append(form, Monomial{head, rest})
			}
		}
	}
	return form
}

// eliminate solves X[to] = Σ X[from]·edges[to][from] for the paths from state 0,
// by Arden's rule and substitution. A nil type is no path.
func eliminate(edges []map[int]*datatype.Type) []*datatype.Type {
	for k := 1; k < len(edges); k++ {
		if loop := edges[k][k]; loop != nil {
			delete(edges[k], k)
			for from, text := range edges[k] {
				edges[k][from] = joined(text, repeated(loop, 0, Unbounded))
			}
		}
		for _, equation := range edges {
			if onward := equation[k]; onward != nil {
				delete(equation, k)
				for from, text := range edges[k] {
					equation[from] = either(equation[from], joined(text, onward))
				}
			}
		}
	}
	return lists.Map(edges, func(equation map[int]*datatype.Type) *datatype.Type { return equation[0] })
}

// JoinTexts returns t as it reads inside an element: each part that is only
// text becomes one text. Parts of an interleave stay, since an element may fall between their texts.
func (s *Store) JoinTexts(t *Term) *Term {
	if !t.HasText() || t.op == OpText || t.op == OpInterleave {
		return t
	}
	return s.joined.Of(t, func(t *Term) *Term {
		t = s.withEach(t, s.JoinTexts)
		if len(t.parts) == 0 || slices.ContainsFunc(t.parts, func(p *Term) bool { return p.op != OpText }) {
			return t
		}
		text := t.parts[0].text
		switch t.op {
		case OpSeq:
			text = joined(text, t.parts[1].text)
		case OpRepeat:
			text = repeated(text, t.min, t.max)
		case OpChoice:
			texts := lists.Map(t.parts, func(p *Term) *datatype.Type { return p.text })
			text = datatype.Union(texts...)
		default:
			return t
		}
		return s.Text(text)
	})
}

// TextOf returns the strings that t accepts when its texts are joined, as in an
// attribute. Values with elements or attributes do not count. It reports false where TextForms does.
func (s *Store) TextOf(t *Term) (text *datatype.Type, ok bool) {
	t = s.JoinTexts(s.Children(t))
	if t.op == OpText {
		return t.text, true
	}
	forms, ok := s.TextForms(t)
	for _, f := range forms {
		if f.Rest.Nullable() {
			text = either(text, f.Text)
		}
	}
	if t.Nullable() && (text == nil || !text.AcceptsEmpty()) {
		text = either(text, emptyText)
	}
	return cmp.Or(text, datatype.Never()), ok
}

// Mixed content makes String the usual operand below, so it is kept recognisable.

func either(a, b *datatype.Type) *datatype.Type {
	switch {
	case a == nil || b.AcceptsAll():
		return b
	case a.AcceptsAll() || a.Key() == b.Key():
		return a
	}
	return datatype.Union(a, b)
}

func joined(a, b *datatype.Type) *datatype.Type {
	if a.AcceptsAll() && b.AcceptsEmpty() || b.AcceptsAll() && a.AcceptsEmpty() {
		return datatype.String()
	}
	return datatype.Concat(a, b)
}

func repeated(t *datatype.Type, least, most int) *datatype.Type {
	switch {
	case t.AcceptsAll():
		return t
	case most == 1:
		return either(t, emptyText)
	case most == Unbounded:
		most = -1
	}
	return datatype.Repeat(t, least, most)
}
