package transform

import (
	"context"
	"io"
	"iter"

	"github.com/xre/xre/transform/internal/eval"
	"github.com/xre/xre/xmlbridge"
)

// Stream is [Program.Run] for a file of any size, which must not change meanwhile, and is read more than once.
//
// A program that goes through the document with one `each` or `rewrite` holds only a piece of it at a time.
// Any other holds all of it, and [Stats] says why. The results are the same either way.
// Each may wait in a temporary file, and can be written only until the next is asked for or the loop ends.
func (p *Program) Stream(
	ctx context.Context, name string, file *io.SectionReader, o RunOptions,
) iter.Seq2[Result, error] {
	return func(yield func(Result, error) bool) {
		runnable, err := p.runnable()
		if err != nil {
			yield(Result{}, err)
			return
		}
		for result, err := range runnable.Stream(ctx, name, file, o.forEval()) {
			more := yield(Result{result}, err)
			result.Discard()
			if !more {
				return
			}
		}
	}
}

// Stream is [Edit.Run] for a file of any size, as [Program.Stream] is. Discard the result once it has been written.
func (e *Edit) Stream(ctx context.Context, name string, file *io.SectionReader, o RunOptions) (Result, []bool, error) {
	return e.run(ctx, source{name: name, file: file}, o)
}

// Discard gives up the temporary file in which the result of a stream may be waiting.
func (r Result) Discard() { r.result.Discard() }

// Stream is [Pattern.Match] for a file of any size, as [Program.Stream] is.
func (p *Pattern) Stream(
	ctx context.Context, name string, file *io.SectionReader, o MatchOptions,
) iter.Seq2[Match, error] {
	return p.matches(ctx, source{name: name, file: file}, o)
}

// A source is a document in memory, or in a file.
type source struct {
	name string
	data []byte
	file *io.SectionReader // or nil
}

func (d source) begin(s *xmlbridge.Scanner) {
	if d.file == nil {
		s.ResetBytes(d.name, d.data)
	} else {
		s.Reset(d.name, io.NewSectionReader(d.file, 0, d.file.Size()))
	}
}

func (d source) results(ctx context.Context, p *eval.Program, o eval.Options) iter.Seq2[*eval.Result, error] {
	if d.file == nil {
		return p.Run(ctx, d.name, d.data, o)
	}
	return p.Stream(ctx, d.name, d.file, o)
}
