package eval

import (
	"cmp"
	"context"
	"errors"
	"io"
	"iter"
	"sync"

	"github.com/xre/xre/diag"
	"github.com/xre/xre/internal/base/memory"
	"github.com/xre/xre/retype"
	"github.com/xre/xre/transform/internal/ir"
	"github.com/xre/xre/transform/internal/output"
	"github.com/xre/xre/transform/internal/piecewise"
	"github.com/xre/xre/transform/internal/readback"
	"github.com/xre/xre/transform/internal/value"
	"github.com/xre/xre/xmlbridge"
)

// A document of any size is run a piece at a time, if the program allows it (see package piecewise). Validating,
// cutting, evaluating, writing and reading back are then the stages of a pipeline. Pieces may be evaluated side by
// side, and are taken in order. What cannot be done so is done again on the whole document, before anything is seen.

const (
	defaultPiece = 256 << 10
	// maxWaitingPieces keeps memory flat on many cores. The other stages could not keep up with more.
	maxWaitingPieces = 3
)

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
func (p *Program) Stream(ctx context.Context, name string, file *io.SectionReader, o Options) iter.Seq2[*Result, error] {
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

func (r *stream) text() (*readback.Text, error) {
	var first output.Piece
	var err error
	for first, err = range r.pass(1) { // which sets the parameters
		break
	}
	if err != nil {
		return nil, err
	}
	if r.source.Method == ir.TextMethod {
		return readback.Spooled(r.writeTexts)
	}
	spellings, err := r.spellings(first.Doc.Tree)
	if err != nil {
		return nil, err
	}
	w := r.target.For(first.Doc, spellings, readback.Options{
		XML: r.input.Reading, Indent: r.options.Indent, Destination: r.options.Destination,
		Jobs: r.options.Jobs, Grain: cmp.Or(r.options.Grain, defaultGrain).Items, Tuning: r.options.ReadBack,
	})
	defer w.Close()
	open := func() io.Reader { return r.input.Open() }
	text, err := w.Join(r.ctx, first.Root, readback.Pieces{All: r.pass(r.options.Jobs), Open: open})
	if err != nil && r.source.Unproved && !needsWhole(err) && diag.From(err)[0].Code == "duplicate-attribute" {
		err = cmp.Or(r.repeatedAttribute(), err)
	}
	return text, err
}

func (r *stream) repeatedAttribute() error {
	for piece, err := range r.pass(r.options.Jobs) {
		if err == nil {
			err = (&machine{session: &session{doc: piece.Doc}}).repeatedAttribute(piece.Root.First(), 0)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// writeTexts writes the texts that lie between the stubs of each piece.
func (r *stream) writeTexts(w io.Writer) error {
	for piece, err := range r.pass(r.options.Jobs) {
		if err != nil {
			return err
		}
		stubs := piece.Doc.Stubs
		isOwn := stubs.First == 0
		for item := range piece.Root.Items {
			switch {
			case item.IsStub():
				isOwn = item.Origin() == stubs.First
			case !item.IsText():
				return &value.NeedsWhole{At: r.at, Reason: "the text is taken from elements"}
			case isOwn:
				_, err = w.Write(item.Joined())
			}
		}
		if err != nil {
			return err
		}
	}
	return nil
}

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
		start := func(yield func(func() (evaluated, error), error) bool) {
			for piece, err := range r.plan.Pieces(ctx, in) {
				result := sync.OnceValues(func() (evaluated, error) { return r.evaluate(ctx, piece) })
				if err == nil && jobs > 1 {
					running.Go(func() { _, _ = result() }) // whoever wants it asks again
				}
				if !yield(result, err) {
					return
				}
			}
		}
		for result, err := range piecewise.Ahead(start, jobs, min(jobs-1, maxWaitingPieces)) {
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

// machine returns one for a piece, with the parameters set. The first is made before any other is asked for.
func (r *stream) machine(ctx context.Context, doc *value.Document, work *Work) (*machine, error) {
	o := r.options
	o.Jobs, o.Work = 1, work
	work.Pieces, work.LargestPiece = 1, int64(len(doc.Tree.Source.Text))
	s := r.session(ctx, o, int(r.input.File.Size())+sizeOf(nil, o.ParamFiles))
	s.doc, s.params = doc, r.params
	m := s.machine()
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

// besideCuts returns a sequel for the items of a piece. It gives those that are cut, stubs included, to another.
func (m *machine) besideCuts(then, cut sequel) sequel {
	if m.doc.Stubs == (value.Stubs{}) {
		return then
	}
	return func(m *machine, f frame, item value.Value) value.Value {
		p := item.Piece()
		if item.Kind() == xmlbridge.Element && m.doc.IsCut(item.Origin()) {
			return cut(m, f, item)
		}
		result := then(m, f, item)
		switch {
		case p.Kind != value.Item || !m.doc.IsCut(p.Parent):
			return result
		case result.IsPending():
			return after(result, func(m *machine, v value.Value) value.Value { return m.withoutHoisting(p.From, v) })
		}
		return m.withoutHoisting(p.From, result)
	}
}

// withoutHoisting returns the result for a child of a cut element, whose start tag may have been written by now.
func (m *machine) withoutHoisting(child xmlbridge.NodeID, result value.Value) value.Value {
	if result.Attributes().IsEmpty() {
		return result
	}
	return halt(m.doc.NeedsWhole(child, "the result for this element gives attributes to its parent"))
}

func keep(_ *machine, _ frame, item value.Value) value.Value { return item }
func decline(*machine, frame, value.Value) value.Value       { return declined }
