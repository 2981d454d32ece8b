package eval

import (
	"context"
	"io"
	"sync"
	"sync/atomic"

	"github.com/xre/xre/diag"
	"github.com/xre/xre/internal/base/memo"
	"github.com/xre/xre/pdmatch"
	"github.com/xre/xre/retype"
	"github.com/xre/xre/transform/internal/value"
	"github.com/xre/xre/xmlbridge"
)

// An input is a document as one plain file.
type input struct {
	name    string
	data    []byte
	file    *io.SectionReader // in place of data, unless it is nil
	reading xmlbridge.Options

	given  []byte                      // as it came
	origin func(diag.Place) diag.Place // nil unless data has inclusions written into it
}

func unpack(name string, given []byte, reading xmlbridge.Options) (input, error) {
	data, origin, err := xmlbridge.Unpack(name, given, reading)
	reading.XInclude = false
	return input{name: name, data: data, reading: reading, given: given, origin: origin}, err
}

// inOwnFiles returns the faults of an input at their places in the files that it includes, if they show there.
func (in input) inOwnFiles(ctx context.Context, v *pdmatch.Validator, faults diag.List) diag.List {
	if in.origin == nil {
		return faults
	}
	in.reading.XInclude = true
	s := xmlbridge.NewScanner(in.reading)
	s.ResetBytes(in.name, in.given)
	if placed := v.Validate(ctx, s); placed.Outcome() != diag.Holds {
		return placed
	}
	return faults
}

// A loader validates a document and builds its tree, and notes how the type reads it.
type loader struct {
	scanner *xmlbridge.Scanner // the validator's
	doc     *value.Document
	schema  *retype.Schema

	applyDefaults bool
	elements      int
	defaulted     []defaulted // in document order
	implied       memo.Map[suppliedDefault, bool]
}

// load returns the root of a valid document. An unproved program takes any other as well, and reads it as Any.
func (s *session) load(ctx context.Context, schema *retype.Schema, in input) (value.Value, error) {
	validator, release := s.program.validatorFor(schema)
	defer release()
	root, err := s.loadWith(ctx, validator, schema, in)
	switch {
	case err == nil:
		return root, nil
	case s.program.source.Unproved:
		anything := &retype.Schema{Store: schema.Store, Start: schema.Store.AnyElement()}
		return s.loadWith(ctx, pdmatch.NewValidator(anything), anything, in)
	case schema != s.program.source.Input && schema != s.program.source.Roots:
		return root, err
	}
	return root, s.program.blame(ctx, in, diag.From(err))
}

func (s *session) loadWith(
	ctx context.Context, validator *pdmatch.Validator, schema *retype.Schema, in input,
) (value.Value, error) {
	validator.NoteGaps = true
	l := &loader{doc: new(value.Document), schema: schema, applyDefaults: s.options.ApplyDefaults}
	l.scanner = xmlbridge.NewScanner(in.reading)
	l.scanner.ResetBytes(in.name, in.data)
	builder, building := l.scanner, new(sync.WaitGroup)
	if s.options.Jobs > 1 && len(in.data) > s.grain.Bytes {
		// Reading the document twice, side by side, takes less time than doing both jobs in one pass.
		var abandoned atomic.Bool
		builder = xmlbridge.NewScanner(in.reading)
		builder.ResetBytes(in.name, in.data)
		builder.BuildTree()
		building.Go(func() { scanUnless(&abandoned, builder) })
		defer building.Wait()
		defer abandoned.Store(true)
	} else {
		builder.BuildTree()
	}
	if l.scanner.PeekRoot() && (l.applyDefaults || l.scanner.Prolog().Doctype != nil) {
		validator.OnElement = l.noteDefaults
	}
	faults := validator.Validate(ctx, l.scanner)
	validator.OnElement = nil
	if faults.Outcome() != diag.Holds {
		return value.Value{}, in.inOwnFiles(ctx, validator, faults)
	}
	building.Wait()
	tree, err := builder.Tree()
	if err != nil {
		return value.Value{}, err
	}
	s.doc, l.doc.Tree, l.doc.Origin = l.doc, tree, in.origin
	l.doc.MarkGaps(validator.Gaps())
	if len(l.defaulted) > 0 {
		return l.withDefaults(l.doc.Root()), nil
	}
	return l.doc.Root(), nil
}

func scanUnless(abandoned *atomic.Bool, s *xmlbridge.Scanner) {
	for more := true; more && !abandoned.Load(); {
		more = s.Next() != xmlbridge.EOF
	}
}
