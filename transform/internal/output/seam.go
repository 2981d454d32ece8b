package output

import (
	"bytes"
	"cmp"
	"errors"
	"io"
	"iter"
	"maps"
	"slices"

	"github.com/xre/xre/transform/internal/value"
	"github.com/xre/xre/xmlbridge"
)

// A result that comes in pieces (see package piecewise) is written by the same walk as any other, once for each piece.
// The walk is mute up to the first stub, and again from the last. There it hands over all that it knows of the open
// elements, and the next walk takes that up as it passes its first stub. So the bytes are those of one long walk,
// wherever that looks only a little ahead. It looks further for two kinds of thing.
//
//   - A fact is true of a document if it is true of any piece, such as that there is a comment. It is taken to be
//     false until a piece shows otherwise, and then the writing starts again. There are few facts.
//   - For anything else, the result is refused with a [value.NeedsWhole].

// ErrLearnt says that what has been written is void, and that the same [Joiner] will know better the next time.
var ErrLearnt = errors.New("the result must be written again")

// A Piece is the result for a piece of the input.
type Piece struct {
	Doc  *value.Document
	Root value.Value
}

// A Joiner writes the result of one input from its pieces.
type Joiner struct {
	Options
	facts   map[fact]bool // one that is present and false has been relied on
	isInput bool          // every piece is its input
}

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

// Write is [Printer.WriteDocument] for a result in pieces.
func (j *Joiner) Write(out io.Writer, pieces iter.Seq2[Piece, error], form Form) error {
	if j.facts == nil {
		j.facts = map[fact]bool{}
	}
	var encoder io.WriteCloser
	state := handover{tags: map[string]int{}}
	for piece, err := range pieces {
		if err != nil {
			return err
		}
		s := &seam{Joiner: j, before: state, after: state}
		s.after.levels, s.after.tags = nil, maps.Clone(state.tags)
		p := newPrinter(piece.Doc, j.Options, s)
		if encoder == nil {
			encoder = p.encoder(out, form)
		}
		s.out = encoder
		if err := p.writePiece(piece.Root, form); err != nil {
			return err
		}
		state = s.after
	}
	if !state.changed && !j.isInput && !j.Edits { // under Any, the walk has given the same bytes as a copy
		j.isInput = true
		return ErrLearnt
	}
	return encoder.Close()
}

func (p *Printer) writePiece(root value.Value, form Form) error {
	s, stubs := p.seam, p.doc.Stubs
	root = p.withSchemaLocation(root.First())
	s.first, s.last = p.pathTo(root, stubs.First), p.pathTo(root, stubs.Last)
	w := p.newWriter(s.out, p.documentStyle(root, form))
	if s.isInput {
		w.copyPiece(root, form)
		return cmp.Or(w.out.Flush(), w.err)
	}
	s.after.changed = s.after.changed || !w.isInput(root) || stubs == value.Stubs{}
	if stubs.First != 0 {
		w.mute()
	}
	w.document(root, form)
	if s.crossed != int(min(stubs.First, 1)+min(stubs.Last, 1)) {
		w.refuse(p.doc.Tree.Root().ID, "the result does not keep the children of this element apart")
	}
	return cmp.Or(s.err, w.out.Flush(), w.err)
}

// copyPiece writes the text of a piece that no other has.
func (w *writer) copyPiece(root value.Value, form Form) {
	tree, stubs := w.doc.Tree, w.doc.Stubs
	own := xmlbridge.Span{Start: tree.Root().Span().Start, End: len(tree.Source.Text)}
	if stubs.First == 0 {
		w.prolog(root, form)
	} else {
		first := w.doc.Node(stubs.First)
		next := first.NextSibling()
		for next.Kind() != xmlbridge.Element {
			next = next.NextSibling()
		}
		own.Start = next.Span().Start
	}
	if stubs.Last != 0 {
		own.End = w.doc.Node(stubs.Last).Span().Start
	}
	w.copy(tree.Bytes(own))
}

// pathTo returns the elements from e down to a stub, or nil.
func (p *Printer) pathTo(e value.Value, stub xmlbridge.NodeID) []value.Value {
	switch origin := e.Origin(); {
	case stub == 0 || origin != 0 && !p.doc.Holds(origin, stub):
		return nil
	case origin == stub:
		return []value.Value{e}
	}
	replaces := false
	for leaf := range e.ContentLeaves {
		piece := leaf.Piece()
		isElsewhere := piece.Kind != value.New && (stub < piece.From || stub >= piece.To)
		isResult := replaces && piece.Kind == value.New && !leaf.IsText() && leaf.Origin() == 0
		replaces = piece.Kind == value.Replaced
		if isElsewhere || isResult {
			continue
		}
		for item := range leaf.Items {
			if item.IsText() {
				continue
			}
			if path := p.pathTo(item, stub); path != nil {
				return append([]value.Value{e}, path...)
			}
		}
	}
	return nil
}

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

// refuse gives up on writing in pieces.
func (w *writer) refuse(at xmlbridge.NodeID, reason string) {
	if w.seam.err == nil {
		w.seam.err = w.doc.NeedsWhole(at, reason)
	}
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

// checkOrigin refuses an element that takes its layout from a cut one, and does not simply hold its children.
// It would look through them for what it has left out.
func (w *writer) checkOrigin(f *frame) {
	if w.seam == nil || !w.doc.IsCut(f.origin.ID) {
		return
	}
	child, isCut := w.seam.below(f)
	if !isCut || child.Origin() == 0 || w.doc.Node(child.Origin()).Parent() != f.origin {
		w.refuse(f.origin.ID, "an element of the result takes its layout from all of this one")
	}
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

// checkMix refuses text beside a stub. It would change the layout of the children that have been written.
func (w *writer) checkMix(f *frame, m mix) {
	if w.seam == nil || !m.texts && !m.blanks {
		return
	}
	if _, isCut := w.seam.below(f); isCut {
		w.refuse(cmp.Or(f.origin.ID, w.doc.Tree.Root().ID), "children of this element become text")
	}
}

// checkSibling refuses a walk that looks from a child of the origin to the next, if the piece does not have that.
func (w *writer) checkSibling(f *frame, child xmlbridge.NodeID) {
	stubs := w.doc.Stubs
	if (w.doc.Holds(f.origin.ID, stubs.First) || w.doc.Holds(child, stubs.Last)) && !w.seam.isMute {
		w.refuse(f.origin.ID, "the space after a new first child depends on children that are far apart")
	}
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
