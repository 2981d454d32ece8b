package eval

import (
	"context"
	"io"
	"iter"

	"github.com/xre/xre/diag"
	"github.com/xre/xre/retype"
	"github.com/xre/xre/transform/internal/piecewise"
	"github.com/xre/xre/transform/internal/value"
)

// Stream is Run for a file, which it holds only if it must. The pattern was written at some place.
func (q *Query) Stream(
	ctx context.Context, name string, file *io.SectionReader, s Search, o Options, at diag.Place,
) iter.Seq2[Match, error] {
	return func(yield func(Match, error) bool) {
		given := 0
		err := q.inPieces(ctx, name, file, s, o, at, func(m Match, err error) bool {
			given++
			return yield(m, err)
		})
		var data []byte
		if needsWhole(err) {
			data, err = readWhole(name, file, o.Work, err)
		} else if err == nil {
			return
		}
		if err != nil {
			yield(Match{}, err)
			return
		}
		for m, err := range q.Run(ctx, name, data, s, o) {
			given-- // the matches that came from pieces are not given again
			if (given < 0 || err != nil) && !yield(m, err) {
				return
			}
		}
	}
}

// inPieces goes through the document twice, so that one which is not well-formed has no matches.
func (q *Query) inPieces(
	ctx context.Context, name string, file *io.SectionReader, s Search, o Options, at diag.Place,
	yield func(Match, error) bool,
) error {
	if !s.Deep {
		return &value.NeedsWhole{At: at, Reason: "this pattern is for the root"}
	}
	if err := o.whyWhole(); err != nil {
		return err
	}
	store, plan := q.program.source.Store, piecewise.ForQuery(q.program.source, at)
	anything := &retype.Schema{Store: store, Start: store.AnyElement()}
	r, release := streamer{q.program, plan}.open(ctx, name, file, o, anything)
	defer release()
	if err := r.inputFaults(); err != nil {
		return err
	}
	for piece, err := range piecewise.Ahead(plan.Pieces(ctx, r.input), o.Jobs, 1) {
		if err != nil {
			return err
		}
		var work Work
		m, err := r.machine(ctx, piece.Doc, &work)
		more := err == nil && q.search(m, s, piece.Root, yield)
		m.end()
		o.Work.add(work)
		if !more {
			return err
		}
	}
	return nil
}
