// Package xre reads and prints types in the .xre language.
package xre

import (
	"cmp"
	"context"

	"github.com/xre/xre/internal/lang/elaborate"
	"github.com/xre/xre/retype"
)

// An Import is the file that an import declaration names. Name is its name in
// messages, and must be the same each time. For a schema in another language
// Schema is set, and for an .xre file, Text.
type Import = elaborate.Import

// An Importer reads the file at path, which is relative to the file named from.
// The schemas that it returns should be in the store of the file that imports them.
type Importer = elaborate.Importer

// Options say where types are kept and how other files are found.
type Options struct {
	Store  *retype.Store // if nil, a new one
	Import Importer      // if nil, an import is an error
	// Context and MaxGoals bound the work on each `and` and `except`. They may be zero.
	Context  context.Context
	MaxGoals int
}

func (o Options) loader() *elaborate.Loader {
	return elaborate.NewLoader(o.Store, o.Import).Within(cmp.Or(o.Context, context.Background()), o.MaxGoals)
}

// Load reads the types of an .xre file, and reports whether the file is also a
// program. It does not check functions. The error is a [diag.List].
func Load(name string, text []byte, o Options) (schema *retype.Schema, isProgram bool, err error) {
	l := o.loader()
	m := l.File(name, text)
	if err := l.Diagnostics.Err(); err != nil {
		return nil, false, err
	}
	return m.Schema, m.File.IsProgram(), nil
}

// Inline reads one type, which becomes the start type. Declarations may come
// before it. The name stands for the text in messages.
func Inline(name, text string, o Options) (*retype.Schema, error) {
	l := o.loader()
	m, n := l.Inline(name, text)
	if m != nil {
		m.Schema.Start = m.Type(n)
	}
	if err := l.Diagnostics.Err(); err != nil {
		return nil, err
	}
	return m.Schema, nil
}
