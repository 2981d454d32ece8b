package output

import (
	"bytes"
	"cmp"

	"github.com/xre/xre/transform/internal/value"
	"github.com/xre/xre/xmlbridge"
)

// A fact is true of a document if it is true of any piece. Some kinds are about a prefix or a namespace.
type fact struct {
	kind factKind
	name string
}

type factKind uint8

const (
	anyLine factKind = iota
	anyComment
	firstLineEndIsCRLF
	anyItemKept // of the root's children, where the root is built anew
	prefixDeclared
	prefixShared
	spaceUsed
)

// anywhere returns whether a fact is true of the document, given whether it is true of this piece.
func (s *seam) anywhere(f fact, here bool) bool {
	if s == nil {
		return here
	}
	known, wasAsked := s.facts[f]
	if here && wasAsked && !known {
		s.err = cmp.Or(s.err, ErrLearnt)
	}
	s.facts[f] = known || here
	return known || here
}

// startsWithCRLF reports whether the first line end of a document is CR LF, given the text of this piece.
func (s *seam) startsWithCRLF(text []byte) bool {
	i := bytes.IndexByte(text, '\n')
	here := i > 0 && text[i-1] == '\r'
	if s != nil {
		here, s.after.sawLineEnd = here && !s.before.sawLineEnd, s.before.sawLineEnd || i >= 0
	}
	return s.anywhere(fact{kind: firstLineEndIsCRLF}, here)
}

// holdsChildrenInPieces is [writer.holdsChildrenOf] for the root of the input. A stub makes no run.
func (w *writer) holdsChildrenInPieces(e value.Value, old xmlbridge.Node) (some, run bool) {
	for leaf := range e.ContentLeaves {
		p := leaf.Piece()
		some = some || p.Parent == old.ID
		if p.Parent != old.ID || p.Kind != value.Run {
			continue
		}
		run = run || leaf.IsEmpty() && p.From == w.doc.ChildrenFrom(old)
		for item := range leaf.Items {
			run = run || !item.IsStub()
		}
	}
	return some, some && w.seam.anywhere(fact{kind: anyItemKept}, run)
}
