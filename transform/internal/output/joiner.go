package output

import (
	"bufio"
	"cmp"
	"errors"
	"io"
	"iter"
	"maps"

	"github.com/xre/xre/transform/internal/value"
	"github.com/xre/xre/xmlbridge"
)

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

	// What the printer of one piece leaves for the next, only to save work.
	documentType *elementType
	buffer       *bufio.Writer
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

// maxKeptTypes bounds what a joiner remembers of a document that has ever new names.
const maxKeptTypes = 1 << 14

// equip returns the type of the document and a buffer, for the printer of the next piece.
func (j *Joiner) equip(piece *xmlbridge.Tree) (*elementType, *bufio.Writer) {
	if j.documentType == nil || j.documentType.table.size > maxKeptTypes {
		j.documentType = (&typeTable{store: j.Store}).ofDocument(j.Type)
		j.buffer = bufio.NewWriterSize(nil, bufferSize)
	}
	j.documentType.table.turnTo(piece)
	return j.documentType, j.buffer
}

// writePiece writes what lies between the stubs of a result.
func (p *Printer) writePiece(root value.Value, form Form) error {
	s, stubs := p.seam, p.doc.Stubs
	root = p.withSchemaLocation(root.First())
	s.first, s.last = p.pathTo(root, stubs.First), p.pathTo(root, stubs.Last)
	w := p.newWriter(s.out, p.documentStyle(root, form))
	if s.isInput {
		w.copyPiece(root, form)
		return cmp.Or(w.out.Flush(), w.err)
	}
	s.after.changed = s.after.changed || !w.isInput(root) || stubs.Count() == 0
	if stubs.First != 0 {
		w.mute()
	}
	w.document(root, form)
	if s.crossed != stubs.Count() {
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
