package eval

import (
	"context"
	"sync"
	"sync/atomic"

	"github.com/xre/xre/diag"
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
	implied       map[suppliedDefault]bool
}

// load returns the root of a valid document.
func (s *session) load(ctx context.Context, schema *retype.Schema, name string, data []byte) (value.Value, error) {
	validator, _ := s.program.validators.Get().(*pdmatch.Validator)
	if validator == nil {
		validator = pdmatch.NewValidator(schema)
		validator.NoteGaps = true
	}
	defer s.program.validators.Put(validator)
	l := &loader{scanner: xmlbridge.NewScanner(s.options.XML), doc: new(value.Document), schema: schema}
	l.applyDefaults = s.options.ApplyDefaults
	l.scanner.ResetBytes(name, data)
	tree := l.scanner.Tree
	if s.options.Jobs > 1 && len(data) >= s.grain.Bytes {
		// Reading the document twice, side by side, takes less time than doing both jobs in one pass.
		var abandon func()
		tree, abandon = parseApart(name, data, s.options.XML)
		defer abandon()
	} else {
		l.scanner.BuildTree()
	}
	if l.scanner.PeekRoot() && (l.applyDefaults || l.scanner.Prolog().Doctype != nil) {
		validator.OnElement = l.noteDefaults
	}
	faults := validator.Validate(ctx, l.scanner)
	if validator.OnElement = nil; faults.Outcome() != diag.Holds {
		return value.Value{}, faults
	}
	var err error
	if l.doc.Tree, err = tree(); err != nil {
		return value.Value{}, err
	}
	s.doc = l.doc
	if markTexts(l.doc, validator.Gaps()); len(l.defaulted) > 0 {
		return l.withDefaults(l.doc.Root()), nil
	}
	return l.doc.Root(), nil
}

// parseApart builds a tree on another goroutine. One function waits for it, and the other stops it.
func parseApart(name string, data []byte, options xmlbridge.Options) (tree func() (*xmlbridge.Tree, error), abandon func()) {
	var running sync.WaitGroup
	var abandoned atomic.Bool
	s := xmlbridge.NewScanner(options)
	s.ResetBytes(name, data)
	s.BuildTree()
	running.Go(func() {
		for more := true; more && !abandoned.Load(); {
			more = s.Next() != xmlbridge.EOF
		}
	})
	tree = func() (*xmlbridge.Tree, error) {
		running.Wait()
		return s.Tree()
	}
	return tree, func() {
		abandoned.Store(true)
		running.Wait()
	}
}
