package xmlbridge

import (
	"bytes"

	"github.com/xre/xre/diag"
)

// A replay gives the tokens of a tree, so that they can be held against those of its text.
type replay struct {
	tree      *Tree
	next, end NodeID
	open      []Node
	stale     int // bindings to take back
}

func startReplay(s *Scanner, tree *Tree) {
	s.clear(tree.Source.Name)
	n := tree.Document()
	r := &replay{tree: tree, next: n.ID + n.size(), end: n.After()}
	s.prolog, s.relay = tree.Prolog, r
	s.goTo(r.step)
}

func (r *replay) step(s *Scanner) Kind {
	s.names.unbind(r.stale)
	r.stale = 0
	if depth := len(r.open) - 1; depth >= 0 && r.open[depth].After() == r.next {
		e := r.open[depth]
		if s.start = contentOf(e).End; s.start == e.Span().End {
			s.start = e.Span().Start
		}
		r.open, r.stale = r.open[:depth], s.relayEnd()
		return EndElement
	}
	if r.next == r.end {
		return EOF
	}
	n := Node{r.tree, r.next}
	r.next += n.size()
	s.start, s.facts = n.field(fieldStart), facts(n.head()>>factsShift&factsMask)&^usesDTD
	switch n.Kind() {
	case Element:
		r.open = append(r.open, n)
		r.readAttrs(s, n.After())
		return s.relayElement(n.Symbol())
	case ProcInst:
		s.target = n.Symbol().Raw
	case Text:
		if !n.NextSibling().Exists() {
			s.facts |= beforeEndTag
		}
	}
	s.text = n.Value()
	return n.Kind()
}

func (r *replay) readAttrs(s *Scanner, end NodeID) {
	s.attrs, s.xmlns = s.attrs[:0], s.xmlns[:0]
	for a := (Node{r.tree, r.next}); a.ID < end && a.Kind() == Attribute; a.ID = r.next {
		attr := Attr{Name: a.Symbol(), Value: a.Value(), Defaulted: a.Defaulted(), start: a.field(fieldStart)}
		if a.head()&flagDeclares != 0 {
			s.xmlns = append(s.xmlns, attr)
		} else {
			s.attrs = append(s.attrs, attr)
		}
		r.next += a.size()
	}
}

func (r *replay) locate(offset int, excerpt bool) diag.Location {
	if place := r.tree.Source.At(offset); !excerpt {
		return diag.Location{Position: place.Position()}
	}
	return r.tree.Source.At(offset).Location()
}

func (r *replay) startTag(depth int) diag.Location { return r.open[:depth][depth-1].Place().Location() }

// contentOf returns the span between the tags of an element that is not FromEntity.
// For an empty-element tag, both ends are the end of the tag.
func contentOf(n Node) Span {
	whole := n.Span()
	text := n.Tree.Bytes(whole)
	if n.FromEntity() || bytes.HasSuffix(text, []byte("/>")) {
		return Span{whole.End, whole.End}
	}
	end := whole.Start + bytes.LastIndexByte(text, '<')
	if child := n.FirstChild(); child.Exists() {
		return Span{child.field(fieldStart), end}
	}
	return Span{end, end}
}
