// Package xre checks, compares and transforms XML with regular-expression types.
//
// A [Schema] is an XSD, a RELAX NG schema in either syntax, a DTD, a type in the .xre language, or Schematron.
// It validates documents, and [Compare] lists the changes between two types that break documents.
// A [Program] is a transformation that has been proved to turn valid input into valid output.
// An [Edit] changes documents by a few clauses, with no schema.
//
// Schemas, programs and edits are safe for concurrent use. Nothing here opens a network connection,
// and a document can make it read another file only if [Options] says so.
//
// # Errors
//
// An error is a [diag.List], with the place and the stable code of each fault, unless it is that of a
// context that is done or of a writer. [diag.From] takes any error. The list's outcome tells what was
// checked and does not hold ([diag.Fails]) from what could not be checked or decided.
// A list wraps the error of a reader or a file, so [errors.Is] and [errors.As] find it.
package xre

import (
	"context"
	"io/fs"
	"slices"

	"github.com/xre/xre/diag"
	"github.com/xre/xre/internal/engine"
	"github.com/xre/xre/spec"
	"github.com/xre/xre/spec/xsd"
	"github.com/xre/xre/xmlbridge"
)

// Options say where a schema or a program is read from, and how its documents are read.
// A nil *Options is the zero value, and a zero limit is the default.
type Options struct {
	// FS holds the file and all it imports, in place of the disk. An [embed.FS] will do.
	FS fs.FS
	// Catalogs are OASIS catalogs that map remote identifiers to files.
	Catalogs []string
	// SystemCatalogs adds those in XML_CATALOG_FILES, and then /etc/xml/catalog.
	SystemCatalogs bool

	// Root keeps only the documents whose root has this name. It does not apply to programs.
	Root string
	// XSDVersion is "1.0" or "1.1". If it is empty, an XSD is read as 1.0 unless it shows that it is meant for 1.1.
	XSDVersion string
	// Phase is the Schematron phase to use, in place of the default one.
	Phase string
	// Schematron also checks the rules that are embedded in a grammar or an XSD.
	Schematron bool

	// OutsideFiles lets a document pull in DTDs and entities from its own folder tree,
	// the working directory's, those in Allow, and wherever a catalog leads.
	OutsideFiles bool
	Allow        []string
	// XInclude replaces each xi:include element of a document with what it names. It needs OutsideFiles.
	XInclude bool

	MaxDepth     int   // of elements; 10,000
	MaxExpansion int64 // bytes that entities, inclusions or gzip may add, beyond 100 times the input; 10 MB
	MaxErrors    int   // reported for one document; 100
	MaxGoals     int   // for one containment while an .xre file is loaded or type-checked
	MaxSteps     int   // of XPath, for Schematron on one document or for one assertion; 10 million, and 1,000 a node
}

func (o *Options) files() xmlbridge.ResolverOptions {
	return xmlbridge.ResolverOptions{
		FS: o.FS, Catalogs: slices.Clone(o.Catalogs), SystemCatalogs: o.SystemCatalogs, Allow: slices.Clone(o.Allow),
	}
}

// engine returns an engine that loads under ctx, and resolves references as files says.
func (o *Options) engine(ctx context.Context, files xmlbridge.ResolverOptions) *engine.Engine {
	resolver := xmlbridge.NewResolver(files)
	loader := spec.NewLoader(resolver)
	loader.Context, loader.MaxGoals, loader.XSDVersion = ctx, o.MaxGoals, xsd.Version(o.XSDVersion)
	e := &engine.Engine{
		Loader:    loader,
		Reading:   xmlbridge.Options{XInclude: o.XInclude, MaxDepth: o.MaxDepth, MaxExpansion: o.MaxExpansion},
		MaxErrors: o.MaxErrors,
		MaxGoals:  o.MaxGoals,
		MaxSteps:  o.MaxSteps,
	}
	if o.OutsideFiles {
		e.Reading.Resolver = resolver
	}
	return e
}

func orZero[T any](options *T) *T {
	if options == nil {
		return new(T)
	}
	return options
}

// failure returns the error for some diagnostics, or the context's if that cut the work short.
func failure(ctx context.Context, found diag.List) error {
	if found.Outcome() > diag.Fails && ctx.Err() != nil {
		return ctx.Err()
	}
	return found.Err()
}
