package eval

import (
	"context"
	"iter"
	"sync"

	"github.com/xre/xre/transform/internal/output"
	"github.com/xre/xre/transform/internal/piecewise"
	"github.com/xre/xre/transform/internal/value"
)

// maxWaitingPieces keeps memory flat on many cores. The other stages could not keep up with more.
const maxWaitingPieces = 3

// maxKeptNames keeps memory flat on a document with ever new names, since a matcher remembers each that it meets.
const maxKeptNames = 1 << 13

// An evaluated is the result for a piece, and the work that it took.
type evaluated struct {
	output.Piece
	work Work
}

// pass goes through the document, and yields the result for each piece.
func (r *stream) pass(jobs int) iter.Seq2[output.Piece, error] {
	return func(yield func(output.Piece, error) bool) {
		ctx, cancel := context.WithCancel(r.ctx)
		var running sync.WaitGroup
		defer running.Wait()
		defer cancel()
		in := r.input
		in.Jobs, r.work = jobs, Work{}
		for result, err := range piecewise.Ahead(r.begin(ctx, in, &running), jobs, min(jobs-1, maxWaitingPieces)) {
			var e evaluated
			if err == nil {
				e, err = result()
			}
			r.work.add(e.work)
			if !yield(e.Piece, err) || err != nil {
				cancel() // before waiting for the stages ahead
				return
			}
		}
	}
}

// An evaluation returns the result for a piece, and waits for that if another goroutine is at work on it.
type evaluation func() (evaluated, error)

// begin yields an evaluation for each piece. With several jobs, each is under way on a goroutine of its own.
func (r *stream) begin(ctx context.Context, in piecewise.Input, running *sync.WaitGroup) iter.Seq2[evaluation, error] {
	return func(yield func(evaluation, error) bool) {
		for piece, err := range r.plan.Pieces(ctx, in) {
			result := sync.OnceValues(func() (evaluated, error) { return r.evaluate(ctx, piece) })
			if err == nil && in.Jobs > 1 {
				running.Go(func() { _, _ = result() }) // whoever wants it asks again
			}
			if !yield(result, err) {
				return
			}
		}
	}
}

// machine returns one for a piece, with the parameters set. The first is made before any other is asked for.
func (r *stream) machine(ctx context.Context, doc *value.Document, work *Work) (*machine, error) {
	o := r.options
	o.Jobs, o.Work = 1, work
	work.Pieces, work.LargestPiece = 1, int64(len(doc.Tree.Source.Text))
	s := r.session(ctx, o, int(r.input.File.Size())+sizeOf(nil, o.ParamFiles))
	s.doc, s.params = doc, r.params
	m := s.machine()
	if m.names > maxKeptNames {
		m.tables = s.newTables()
	}
	m.names += len(doc.Tree.Symbols())
	if r.params != nil {
		return m, nil
	}
	err := m.setParams()
	r.params = m.params
	return m, err
}

func (r *stream) evaluate(ctx context.Context, piece piecewise.Piece) (e evaluated, err error) {
	m, err := r.machine(ctx, piece.Doc, &e.work)
	defer m.end()
	if err != nil {
		return e, err
	}
	e.Doc = piece.Doc
	main := m.invoke(r.main, frame{slots: []value.Value{piece.Root}, at: piece.Root.Position()})
	for e.Root, err = range m.results(main, 1) {
		return e, err
	}
	return e, m.errorAt(piece.Root.Position(), r.at, "no-result", "the program has no result")
}
