package xre

import (
	"context"
	"io"

	"github.com/xre/xre/diag"
	"github.com/xre/xre/internal/engine"
	"github.com/xre/xre/transform"
	"github.com/xre/xre/xmlbridge"
)

// An Edit changes documents by a few clauses, with no schema, and keeps every other byte.
type Edit struct {
	edit    *transform.Edit
	reading xmlbridge.Options
	options EditOptions
}

// EditOptions say how an edit is made. A nil *EditOptions is the zero value.
type EditOptions struct {
	// Options say how documents, and any files that the clauses import, are read.
	Options
	// Params are variables of the clauses. Each holds a text, which is never read as code.
	Params map[string]string
	// Schema, unless it is nil, is what each result must be valid under.
	Schema *Schema
	// AllowUnmatched lets a clause match nothing in a document. Otherwise that is an error.
	AllowUnmatched bool
}

// NewEdit checks the clauses of an edit, which are written as for `xre edit`.
func NewEdit(ctx context.Context, clauses string, options *EditOptions) (*Edit, error) {
	options = orZero(options)
	e := options.engine(ctx, options.files())
	edit, found := transform.CompileEdit(ctx, engine.InlineName, clauses, options.Params, e.CompileOptions())
	if edit == nil {
		return nil, failure(ctx, found)
	}
	return &Edit{edit, e.Reading, *options}, nil
}

// Apply edits the document in r, and writes the result to w. If there is an error, nothing is written.
// A large document is streamed, as by [Program.Transform].
// The name, and what becomes of r when the context is done, are as for [Schema.Validate].
func (e *Edit) Apply(ctx context.Context, w io.Writer, name string, r io.Reader) error {
	document, err := readDocument(ctx, name, r)
	if err != nil {
		return err
	}
	defer document.Close()
	result, matched, err := document.Edit(ctx, e.edit, transform.RunOptions{XML: e.reading})
	defer result.Discard()
	faults := diag.From(err)
	if faults == nil && !e.options.AllowUnmatched {
		searched := func(yield func(string, []byte) bool) {
			if text := document.Searchable(); text != nil {
				yield(name, text)
			}
		}
		faults = e.edit.Unmatched(ctx, matched, searched, e.reading)
	}
	if s := e.options.Schema; faults == nil && s != nil {
		faults = s.engine.ValidateResult(ctx, name, result, s.set)
	}
	if faults != nil {
		return failure(ctx, faults)
	}
	return result.Write(w)
}

func readDocument(ctx context.Context, name string, r io.Reader) (*engine.Document, error) {
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	document, err := engine.ReadDocument(ctx, name, r)
	if err != nil {
		return nil, failure(ctx, diag.From(err))
	}
	return document, nil
}
