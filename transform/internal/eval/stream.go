package eval

import (
	"cmp"
	"context"
	"errors"
	"io"
	"iter"

	"github.com/xre/xre/diag"
	"github.com/xre/xre/internal/base/memory"
	"github.com/xre/xre/retype"
	"github.com/xre/xre/transform/internal/ir"
	"github.com/xre/xre/transform/internal/piecewise"
	"github.com/xre/xre/transform/internal/value"
	"github.com/xre/xre/xmlbridge"
)

// A document of any size is run a piece at a time, if the program allows it (see package piecewise). Validating,
// cutting, evaluating, writing and reading back are then the stages of a pipeline. Pieces may be evaluated side by
// side, and are taken in order. What cannot be done so is done again on the whole document, before anything is seen.

const defaultPiece = 256 << 10

// A streamer is a program as it is compiled for pieces.
type streamer struct {
	*Program
	plan *piecewise.Plan
}

// streamer compiles p again, if it can run in pieces.
func (p *Program) streamer(reads piecewise.Reads, choice diag.Place) (streamer, error) {
	var reason string
	switch {
	case p.chooses:
		return streamer{}, &value.NeedsWhole{At: cmp.Or(choice, p.at), Reason: "the program makes choices"}
	case p.source.Method == ir.FilesMethod:
		reason = "the program gives files"
	case p.source.Unproved && !p.source.Edits:
		reason = "the program is run unproved"
	}
	if reason != "" {
		return streamer{}, &value.NeedsWhole{At: p.at, Reason: reason}
	}
	plan, err := piecewise.ForProgram(p.source, reads)
	if err != nil {
		return streamer{}, err
	}
	c := newCompiler(p.source)
	c.inPieces = true
	c.entry(plan.Main)
	c.program.target = p.target
	return streamer{c.program, plan}, nil
}

// Stream is Run for a file, which it holds only if it must.
func (p *Program) Stream(
	ctx context.Context, name string, file *io.SectionReader, o Options,
) iter.Seq2[*Result, error] {
	return func(yield func(*Result, error) bool) {
		s, err := p.inPieces()
		var result *Result
		if err == nil {
			result, err = s.run(ctx, name, file, o)
		}
		if !needsWhole(err) {
			yield(result, err)
			return
		}
		data, err := readWhole(name, file, o.Work, err)
		if err != nil {
			yield(nil, err)
			return
		}
		p.Run(ctx, name, data, o)(yield)
	}
}

func needsWhole(err error) bool {
	_, is := errors.AsType[*value.NeedsWhole](err)
	return is
}

// readWhole reads a file that could not be run in pieces, for some reason.
func readWhole(name string, file *io.SectionReader, work *Work, why error) ([]byte, error) {
	if work != nil {
		work.NotStreamed = why.Error()
	}
	data, err := memory.ReadWhole(name, io.NewSectionReader(file, 0, file.Size()))
	if tooLarge, is := errors.AsType[*diag.Diagnostic](err); is {
		return nil, tooLarge.WithHint("it cannot be streamed: %v", why)
	} else if err != nil {
		return nil, xmlbridge.Unreadable(name, err)
	}
	return data, nil
}

// A stream is one run in pieces.
type stream struct {
	streamer
	ctx     context.Context
	options Options
	input   piecewise.Input
	schema  *retype.Schema
	params  []value.Value
	work    Work // of the last pass over the document
}

// open starts a run. Its release is that of the validator.
func (s streamer) open(
	ctx context.Context, name string, file *io.SectionReader, o Options, schema *retype.Schema,
) (_ *stream, release func()) {
	validator, release := s.validatorFor(schema)
	l := &loader{schema: schema}
	return &stream{streamer: s, ctx: ctx, options: o, schema: schema, input: piecewise.Input{
		Name: name, File: file, Reading: o.XML, Validator: validator, Shows: l.shows,
		Size: cmp.Or(o.Piece, defaultPiece), Jobs: o.Jobs,
	}}, release
}

// whyWhole returns nil unless an option needs the whole document.
func (o Options) whyWhole() error {
	switch {
	case o.XML.XInclude:
		return &value.NeedsWhole{Reason: "inclusions are followed"}
	case o.ApplyDefaults:
		return &value.NeedsWhole{Reason: "defaults are applied"}
	case o.Trace != nil:
		return &value.NeedsWhole{Reason: "rules are traced"}
	}
	return nil
}

// run returns the one result of a program that makes no choices.
func (s streamer) run(ctx context.Context, name string, file *io.SectionReader, o Options) (*Result, error) {
	if err := o.whyWhole(); err != nil {
		return nil, err
	}
	o.Policy = policies[s.source.Policy]
	r, release := s.open(ctx, name, file, o, s.source.Input)
	defer release()
	text, err := r.text()
	if needsWhole(err) {
		return nil, err
	}
	o.Work.add(r.work)
	if err != nil {
		return nil, cmp.Or(r.inputFaults(), err)
	}
	return &Result{text: text}, nil
}

// inputFaults returns what is wrong with the document. That comes before any other error, wherever it lies.
func (r *stream) inputFaults() error {
	in := input{name: r.input.Name, reading: r.input.Reading, file: r.input.File}
	if faults := in.faults(r.ctx, r.schema); faults != nil {
		return r.blame(r.ctx, in, faults)
	}
	return nil
}
