package eval

import (
	"context"
	"sync"
	"sync/atomic"

	"github.com/xre/xre/diag"
	"github.com/xre/xre/internal/base/memo"
	"github.com/xre/xre/pdmatch"
	"github.com/xre/xre/retype"
	"github.com/xre/xre/transform/internal/value"
	"github.com/xre/xre/xmlbridge"
)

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

// load returns the root of a valid document.
func (s *session) load(ctx context.Context, schema *retype.Schema, name string, data []byte) (value.Value, error) {
	validator, _ := s.program.validators.Get().(*pdmatch.Validator)
	if validator == nil {
		validator = pdmatch.NewValidator(schema)
		validator.NoteGaps = true
	}
	defer s.program.validators.Put(validator)
	l := &loader{doc: new(value.Document), schema: schema, applyDefaults: s.options.ApplyDefaults}
	l.scanner = xmlbridge.NewScanner(s.options.XML)
	l.scanner.ResetBytes(name, data)
	builder, building := l.scanner, new(sync.WaitGroup)
	if s.options.Jobs > 1 && len(data) > s.grain.Bytes {
		// Reading the document twice, side by side, takes less time than doing both jobs in one pass.
		var abandoned atomic.Bool
		builder = xmlbridge.NewScanner(s.options.XML)
		builder.ResetBytes(name, data)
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
		return value.Value{}, faults
	}
	building.Wait()
	tree, err := builder.Tree()
	if err != nil {
		return value.Value{}, err
	}
	s.doc, l.doc.Tree = l.doc, tree
	markTexts(l.doc, validator.Gaps())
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
