package output

import (
	"cmp"
	"io"
	"slices"

	"github.com/xre/xre/transform/internal/value"
	"github.com/xre/xre/xmlbridge"
)

// A result that comes in pieces (see package piecewise) is written by the same walk as any other, once for each piece.
// The walk is mute up to the first stub, and again from the last. There it hands over all that it knows of the open
// elements, and the next walk takes that up as it passes its first stub. So the bytes are those of one long walk,
// wherever that looks only a little ahead. It looks further for two kinds of thing.
//
//   - A fact, such as that there is a comment somewhere, is taken to be false until a piece shows otherwise, and
//     then the writing starts again. There are few facts (seam_fact.go).
//   - For anything else, the result is refused with a [value.NeedsWhole] (seam_refusal.go).

// A handover is what the walk over one piece leaves for the next.
type handover struct {
	levels     []level // for the document, and each element around the stub
	last       xmlbridge.Kind
	follows    bool // the last thing taken from the input ended where the next lead begins
	trivia     []triviaNode
	tagOpen    bool
	tidies     bool
	sawLineEnd bool
	changed    bool           // some piece is not its input
	tags       map[string]int // by prefix; see prefixNeed
}

// A level is what the writer knows of an open element.
type level struct {
	layout
	scope *binding
}

// A seam is the part of a printer that joins its piece to the others. It is nil for a whole document.
type seam struct {
	*Joiner
	out           io.Writer
	before, after handover
	first, last   []value.Value // the elements from the root down to each stub
	isMute        bool
	crossed       int // stubs
	err           error
}

func isAt(path []value.Value, depth int, e value.Value) bool {
	return depth < len(path) && path[depth] == e
}

// below returns the child of a frame that leads to a stub, if it has one.
func (s *seam) below(f *frame) (child value.Value, isCut bool) {
	for _, path := range [...][]value.Value{s.first, s.last} {
		if isAt(path, f.depth-1, f.element) && f.depth < len(path) {
			return path[f.depth], true
		}
	}
	return child, false
}

// cross is called before each element of a piece. It reports whether that is a stub, or has one within it.
func (w *writer) cross(e value.Value, parent *frame) bool {
	s := w.seam
	resumes, suspends := isAt(s.first, parent.depth, e), isAt(s.last, parent.depth, e)
	if resumes {
		w.resume(parent, e)
	}
	if suspends && !e.IsStub() {
		s.after.levels = append(s.after.levels, level{parent.layout, w.scope})
	}
	return resumes || suspends
}

// resume gives a frame the state that it had in the last piece. At the stub, it gives the writer its voice back.
func (w *writer) resume(f *frame, child value.Value) {
	s, was := w.seam, w.seam.before
	if f.depth >= len(was.levels) || !w.scope.equals(was.levels[f.depth].scope) {
		w.refuse(w.doc.Tree.Root().ID, "the prefixes on a start tag depend on all that is within it")
		return
	}
	f.layout = was.levels[f.depth].layout
	if !child.IsStub() {
		return
	}
	f.last, w.trivia, w.tagOpen, w.lastText = was.last, slices.Clone(was.trivia), was.tagOpen, nil
	if !was.follows {
		f.follows = 0
	}
	s.isMute, s.crossed, w.to = false, s.crossed+1, s.out
	w.out.Reset(s.out)
}

// leadsToLastStub reports whether a gap is the last that is heard of a piece.
func (w *writer) leadsToLastStub(g gap) bool {
	last := w.doc.Node(w.doc.Stubs.Last)
	return g.to == last.ID && !w.seam.isMute && g.parent == last.Parent().ID
}

// suspend ends what is heard of a piece, where the lead of its last stub begins.
func (w *writer) suspend(f *frame, lead gap) {
	s := w.seam
	if f.last == xmlbridge.Text || f.replaced != 0 || len(f.owed) > 0 {
		w.refuse(lead.parent, "children of this element become text")
	}
	s.after.levels = append(s.after.levels, level{f.layout, w.scope})
	s.after.last, s.after.follows, s.after.tagOpen = f.last, f.follows == lead.from, w.tagOpen
	s.after.trivia = slices.Clone(w.trivia)
	s.crossed++
	w.mute()
}

func (w *writer) mute() {
	w.err = cmp.Or(w.err, w.out.Flush())
	w.seam.isMute, w.to = true, io.Discard
	w.out.Reset(io.Discard)
}

// followsStub reports whether a node comes straight after the first stub. A remark there has been dealt with.
func (p *Printer) followsStub(id xmlbridge.NodeID) bool {
	return p.doc.Stubs.First != 0 && id == p.doc.Node(p.doc.Stubs.First).After()
}

// keepTidies makes the first piece decide whether the result is a changed input.
func (w *writer) keepTidies(tidies bool) bool {
	if w.seam == nil {
		return tidies
	}
	if w.doc.Stubs.First == 0 {
		w.seam.after.tidies = tidies
	}
	return w.seam.after.tidies
}

// equals reports whether two scopes bind every prefix alike.
func (b *binding) equals(other *binding) bool {
	for _, chain := range [...]*binding{b, other} {
		for ; chain != nil; chain = chain.outer {
			if b.lookup(chain.prefix) != other.lookup(chain.prefix) {
				return false
			}
		}
	}
	return true
}
