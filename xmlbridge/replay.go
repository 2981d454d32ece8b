package xmlbridge

import (
	"github.com/xre/xre/diag"
)

// A relay supplies a scanner with tokens that were read elsewhere, and knows where they lie.
type relay interface {
	locate(offset int, excerpt bool) diag.Location
	startTag(depth int) diag.Location
}

// relayElement opens an element whose names belong to another scanner or
// to a tree. The scanner's attrs and xmlns hold its attributes.
func (s *Scanner) relayElement(name *Symbol) Kind {
	outer := len(s.names.shadowed)
	for _, a := range s.xmlns {
		prefix, _ := a.Name.Declares()
		s.names.bind([]byte(prefix), a.Value)
	}
	s.name = s.adopt(name, false)
	for _, attrs := range [...][]Attr{s.xmlns, s.attrs} {
		for i := range attrs {
			attrs[i].Name = s.adopt(attrs[i].Name, true)
		}
	}
	s.stack = append(s.stack, openElement{name: s.name, start: s.start, bindings: int32(len(s.names.shadowed) - outer)})
	return Element
}

func (s *Scanner) adopt(name *Symbol, isAttr bool) *Symbol {
	s.tag.text = append(s.tag.text[:0], name.Raw...)
	return s.names.intern(s.tag.text, isAttr)
}

// relayEnd closes the innermost element, and returns how many bindings to take back before the next token.
func (s *Scanner) relayEnd() int {
	top := s.stack[len(s.stack)-1]
	s.name, s.stack = top.name, s.stack[:len(s.stack)-1]
	return int(top.bindings)
}

// A replay walks a tree.
type replay struct {
	tree      *Tree
	next, end NodeID
	open      []Node
	stale     int // bindings to take back
}

// ResetNode starts on an element or a document of a tree, as if it were read
// again. The prefixes declared above the element are in scope.
func (s *Scanner) ResetNode(n Node) {
	s.clear(n.Tree.Source.Name)
	r := &replay{tree: n.Tree, next: n.ID, end: n.After()}
	if parent := n.Parent(); parent.Exists() {
		for prefix, space := range parent.Prefixes() {
			s.names.bind([]byte(prefix), []byte(space))
		}
	} else {
		r.next += n.size()
	}
	s.prolog, s.relay = n.Tree.Prolog, r
	s.goTo(r.step)
}

func (r *replay) step(s *Scanner) Kind {
	s.names.unbind(r.stale)
	r.stale = 0
	if depth := len(r.open) - 1; depth >= 0 && r.open[depth].After() == r.next {
		e := r.open[depth]
		if s.start = e.Content().End; s.start == e.Span().End {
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
