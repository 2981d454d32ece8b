// Package readback turns the values of main into documents that are valid when they are read.
//
// The proof of a program is about values, and its user gets bytes. Package output knows how each
// tag will be read. This package chooses the prolog, which bears on all of them, and then reads
// the whole result as a stranger would: it scans the bytes, under the DOCTYPE that they name, and
// validates them against the result type. Only then may anyone have them.
//
// That also checks IDs and keys, which are not regular, and so are no part of the proof.
package readback

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"io"
	"sync"

	"github.com/xre/xre/diag"
	"github.com/xre/xre/internal/base/cache"
	"github.com/xre/xre/pdmatch"
	"github.com/xre/xre/retype"
	"github.com/xre/xre/spec/dtd"
	"github.com/xre/xre/transform/internal/ir"
	"github.com/xre/xre/transform/internal/output"
	"github.com/xre/xre/transform/internal/value"
	"github.com/xre/xre/xmlbridge"
)

// A Target is what the results of one program must be. It is safe for concurrent use.
type Target struct {
	program  *ir.Program
	room     int // for a result in memory
	spelling *output.Spelling
	prefixed []value.Label
	// types are the result type and, if that is from a DTD, the same DTD with its names taken literally.
	types    []*validators
	doctypes cache.Cache[doctypeKey, *validators]
	scanners sync.Pool
}

// NewTarget returns the target of a program that has a main function, and builds names with some prefixes.
func NewTarget(p *ir.Program, prefixed []value.Label) *Target {
	t := &Target{program: p, prefixed: prefixed, room: roomToHold(), types: []*validators{{schema: p.Output}}}
	if p.OutputDTD == nil {
		return t
	}
	t.spelling = output.NewSpelling(p.OutputDTD)
	declarations := p.OutputDTD.DTD
	literal := validatorsFor(&xmlbridge.Doctype{Root: declarations.Elements[0].Name, DTD: declarations})
	if literal != nil {
		// The result type says which of them may be the root.
		literal.schema.Start = literal.schema.Store.Choice(literal.schema.Globals...)
		t.types = append(t.types, literal)
	}
	return t
}

// Options say how the results of one input are written and read.
type Options struct {
	XML    xmlbridge.Options
	Indent bool
	// Destination is the path that a result will have. If it is empty, results are taken to lie beside the input.
	Destination string
	// Jobs is how many goroutines may work on a result, and Grain how many siblings are worth handing to one.
	Jobs, Grain int
	Tuning
}

// Tuning is for tests. Its zero value is for everyone else.
type Tuning struct {
	// Off gives out results unread, so that a test sees the faults of the writer.
	// Prologs are still tried, up to the last.
	Off bool
	// MaxHeld, unless it is zero, is the size up to which a result is held in memory.
	MaxHeld int
}

// A Writer makes documents of the results of one input. It is for one goroutine.
type Writer struct {
	*Target
	options  Options
	input    *xmlbridge.Tree
	open     func() io.Reader // the file of the input
	base     string           // the path from which the references of a result are resolved
	printer  *output.Printer
	printing output.Options
	joining  *joining          // nil unless the result comes in pieces
	reading  xmlbridge.Options // of results
	scanner  *xmlbridge.Scanner
	given    *xmlbridge.Doctype // the program's DOCTYPE, as it reads from base; nil if there is none

	inputFitsDoctype *bool // nil until it is needed
}

// For returns a writer for the results of a document, which was read from data.
func (t *Target) For(doc *value.Document, data []byte, options Options) *Writer {
	p := t.program
	options.MaxHeld = cmp.Or(options.MaxHeld, t.room)
	w := &Writer{Target: t, options: options, input: doc.Tree, base: doc.Tree.Source.Name}
	w.open = func() io.Reader { return bytes.NewReader(data) }
	w.printing = output.Options{
		Store: p.Store, Type: p.Output.Start, InputType: p.Input.Start,
		Spelling: t.spelling, Edits: p.Edits, Prefixed: t.prefixed,
		Indent: options.Indent, Doctype: p.Doctype, SchemaLocation: p.SchemaLocation, Original: data,
		Jobs: options.Jobs - 1, Grain: options.Grain, // one goroutine reads
	}
	w.printer = output.NewPrinter(doc, w.printing)
	// New elements may nest as deeply as the input does, and may hold all of it.
	reading := options.XML
	reading.MaxDepth = 2 * min(cmp.Or(max(reading.MaxDepth, 0), xmlbridge.DefaultMaxDepth), 1<<29)
	w.reading = reading
	w.scanner = t.scannerFor(reading)
	w.SendTo(options.Destination)
	return w
}

// An idleScanner has read the results of an earlier input, and is kept for its buffers.
type idleScanner struct {
	*xmlbridge.Scanner
	options xmlbridge.Options
}

func (t *Target) scannerFor(options xmlbridge.Options) *xmlbridge.Scanner {
	if s, _ := t.scanners.Get().(*idleScanner); s != nil && s.options == options {
		return s.Scanner
	}
	return xmlbridge.NewScanner(options)
}

// Close ends the use of w. The documents that it has made can still be written.
func (w *Writer) Close() {
	if w.program.Doctype == nil { // or the scanner may have other options
		w.scanner.ResetBytes("", nil)
		w.scanners.Put(&idleScanner{w.scanner, w.reading})
	}
}

// SendTo sets the path that the next documents will have.
func (w *Writer) SendTo(destination string) {
	w.options.Destination, w.base = destination, w.input.Source.Name
	if doctype := w.program.Doctype; doctype != nil && *doctype != "" {
		w.scanner = xmlbridge.NewScanner(w.reading)
		w.findGivenDoctype(w.reading)
	}
}

// findGivenDoctype reads the program's DOCTYPE from the destination, or else from beside the input.
// The file that it names is for the reader of the result to find, so it need not be readable from either.
func (w *Writer) findGivenDoctype(reading xmlbridge.Options) {
	for _, base := range []string{cmp.Or(w.options.Destination, w.base), w.base} {
		w.base = base
		w.readGivenDoctype()
		if w.given != nil && w.given.DTD.Unread == nil {
			return
		}
	}
	reading.Resolver = nil
	w.scanner = xmlbridge.NewScanner(reading)
	w.readGivenDoctype()
}

func (w *Writer) readGivenDoctype() {
	w.given, _ = ir.ReadDoctype(w.scanner, w.base, *w.program.Doctype) // only a file that it names can be at fault
}

// Document returns a value of main as a document, in the first of its forms that is valid.
// Only the faults of the last are reported: it adds nothing to the value, so they are the value's own.
func (w *Writer) Document(ctx context.Context, root value.Value) (*Text, error) {
	forms := w.forms(root.First())
	last := len(forms) - 1
	for _, form := range forms[:last] {
		text, faults := w.write(ctx, root, form, w.types)
		if faults == nil && (!form.KeepsDoctype || w.fitsDoctype(ctx, root, text) && w.travels(ctx, form, text)) {
			return text, nil
		}
	}
	types := w.types
	if w.options.Off {
		types = nil
	}
	text, faults := w.write(ctx, root, forms[last], types)
	if faults != nil {
		return nil, w.ofResult(ctx, faults)
	}
	return text, nil
}

// write writes a document and validates it against some types. It returns nil for the faults if it is valid.
func (w *Writer) write(
	ctx context.Context, root value.Value, form output.Form, types []*validators,
) (*Text, diag.List) {
	text := &Text{
		produce: func(out io.Writer) error { return w.printer.WriteDocument(out, root, form) },
		room:    w.options.MaxHeld, input: w.input.Source.Text, alone: w.options.Jobs <= 1,
	}
	if w.joining != nil {
		text = w.joining.text(w, form)
	}
	var faults diag.List
	var err error
	if len(types) == 0 {
		err = text.read(ctx, func(io.Reader) {})
	}
	for i := 0; i < len(types) && err == nil && faults == nil; i++ {
		err = text.read(ctx, func(r io.Reader) { faults = w.validate(ctx, w.base, r, types[i]) })
	}
	if errors.Is(err, output.ErrLearnt) {
		return w.write(ctx, root, form, types)
	}
	if err != nil && !w.joining.hasHalted() && ctx.Err() == nil && !form.UTF8 {
		// Only the encoding can have failed: it lacks a character of a name or a comment.
		form.UTF8 = true
		return w.write(ctx, root, form, types)
	}
	if faults == nil {
		faults = diag.From(err)
	}
	return text, faults
}

// validate returns why a document is not valid, or nil. References in it are resolved from a path.
func (w *Writer) validate(ctx context.Context, path string, r io.Reader, v *validators) diag.List {
	validator, _ := v.idle.Get().(*pdmatch.Validator)
	if validator == nil {
		validator = pdmatch.NewValidator(v.schema)
	}
	defer v.idle.Put(validator)
	w.scanner.Reset(path, r)
	faults := validator.Validate(ctx, w.scanner)
	if faults.Outcome() == diag.Holds {
		return nil
	}
	return faults
}

// ofResult rewords faults so that they are not taken for those of the input.
func (w *Writer) ofResult(ctx context.Context, faults diag.List) diag.List {
	if ctx.Err() != nil {
		return faults
	}
	name := w.input.Source.Name + " (result)"
	reworded := make(diag.List, len(faults))
	for i, fault := range faults {
		d := *fault // a schema shares some of its diagnostics
		verdict := "the result is not valid: "
		if d.Outcome != diag.Fails {
			verdict = "the result could not be checked: "
		}
		d.Message, d.Notes = verdict+d.Message, nil
		if d.Location.File == w.base {
			d.Location.File = name
		}
		for _, note := range fault.Notes {
			if note.Position.File == w.base {
				note.Position.File = name
			}
			d.Notes = append(d.Notes, note)
		}
		reworded[i] = &d
	}
	return reworded
}

// validators are those for one schema, which keep their automata from one result to the next.
type validators struct {
	schema *retype.Schema
	idle   sync.Pool
}

// validatorsFor returns nil if the DOCTYPE has no grammar that a document could be valid under.
func validatorsFor(doctype *xmlbridge.Doctype) *validators {
	schema, err := dtd.ForDocument(retype.NewStore(), doctype)
	if err != nil {
		return nil
	}
	return &validators{schema: schema}
}
