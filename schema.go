package xre

import (
	"bytes"
	"context"
	"io"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/beevik/etree"

	"github.com/xre/xre/diag"
	"github.com/xre/xre/internal/engine"
	"github.com/xre/xre/retype"
	"github.com/xre/xre/spec"
	"github.com/xre/xre/xmlbridge"
)

// A Schema says which documents are valid.
type Schema struct {
	engine    *engine.Engine
	set       spec.Set
	warnings  diag.List
	comparing func() (*retype.Schema, error) // the type in set, except that a DTD has namespaces
	version   engine.Version                 // how to load it again, with other catalogs
	cataloged atomic.Bool                    // a catalog led to one of its files
}

// Load reads a schema and checks that it is correct. The path's extension tells
// its language, or else its content does. "FILE#Name" is a named type in the file.
func Load(ctx context.Context, path string, options *Options) (*Schema, error) {
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	options = orZero(options)
	ref := engine.Ref{Files: []string{path}, Root: options.Root}
	ref.Phase, ref.Embedded = options.Phase, options.Schematron
	s := &Schema{version: engine.Version{Ref: ref, Files: options.files()}}
	files := s.version.Files
	files.OnCatalog = func(xmlbridge.Reference, string) { s.cataloged.Store(true) }
	s.engine = options.engine(ctx, files)
	warnings, err := s.engine.Add(&s.set, ref)
	if err == nil {
		err = engine.Unused(s.set, ref)
	}
	if err != nil {
		return nil, failure(ctx, diag.From(err))
	}
	s.warnings = warnings
	s.comparing = sync.OnceValues(func() (*retype.Schema, error) { return s.engine.Type(ref) })
	return s, nil
}

// against returns s for a comparison with a rival. It is loaded again if that may change which catalog counts.
func (s *Schema) against(ctx context.Context, rival *Schema, catalogs []string) (*retype.Schema, error) {
	v := s.version
	v.Catalogs, v.Rivals = catalogs, rival.version.Ref.Files
	if len(catalogs) == 0 && (!s.cataloged.Load() || !s.engine.StandsApart(v)) {
		return s.comparing()
	}
	options := Options{MaxGoals: s.engine.MaxGoals}
	return options.engine(ctx, v.Files).Version(v)
}

// Warnings returns what loading the schema found that is not an error, such as rules that will not be checked.
func (s *Schema) Warnings() diag.List { return slices.Clone(s.warnings) }

// Validate returns nil if a document is valid. It is read as a stream, unless there are Schematron rules.
// The name stands for it in diagnostics, and is the path that its references start from.
//
// It returns when the context is done, even if a call of r.Read has not. Closing r ends that call.
func (s *Schema) Validate(ctx context.Context, name string, r io.Reader) error {
	if err := ctx.Err(); err != nil {
		return err
	}
	return failure(ctx, s.Check(ctx, name, r))
}

// Check is [Schema.Validate] for those who want the warnings about a valid document too,
// such as those of Schematron rules. It returns all that was found.
func (s *Schema) Check(ctx context.Context, name string, r io.Reader) diag.List {
	return s.engine.Check(ctx, name, engine.Interruptible(ctx, r), s.set).Findings
}

// ValidateTree is [Schema.Validate] for the root element of a document in memory. Its
// diagnostics give the paths of elements, and positions in the text that the root would write.
func (s *Schema) ValidateTree(ctx context.Context, doc *etree.Document) error {
	source, err := fromEtree(doc)
	if err != nil {
		return err
	}
	return s.Validate(ctx, source.Name, bytes.NewReader(source.Text))
}

// fromEtree returns a text that reads back as the root of doc.
func fromEtree(doc *etree.Document) (*diag.Source, error) {
	if doc == nil || doc.Root() == nil {
		return nil, diag.List{diag.New(diag.Fails, "no-root", diag.Location{}, "the document has no root element")}
	}
	tree, err := xmlbridge.FromEtree(doc.Root())
	if err != nil {
		return nil, diag.From(err)
	}
	return tree.Source, nil
}
