// Package elaborate turns the types in .xre files into terms. It serves both the
// schema front end and the type checker of programs.
package elaborate

import (
	"context"
	"fmt"
	"slices"
	"strings"
	"sync"

	"github.com/xre/xre/diag"
	"github.com/xre/xre/internal/base/memo"
	"github.com/xre/xre/internal/lang/ast"
	"github.com/xre/xre/internal/lang/parse"
	"github.com/xre/xre/retype"
	"github.com/xre/xre/subtype"
)

// An Import is the file that an import declaration names.
type Import struct {
	// Name is the file's name in messages. One file must always get the same name.
	Name string
	// Schema is set for a schema in another language, and Text for an .xre file.
	Schema *retype.Schema
	Text   []byte
}

// An Importer reads the file at path, which is relative to the file named from.
type Importer func(from, path string) (Import, error)

// maxImportDepth ends a cycle that the importer's names do not show, as through a linked folder.
const maxImportDepth = 100

// A Loader reads .xre files into one store, each of them once.
type Loader struct {
	// Modules are all that were loaded, each after those that it imports.
	Modules []*Module
	// Diagnostics are those of every module, in the order they were found.
	Diagnostics diag.List

	store     *retype.Store
	importer  Importer
	relations func() *subtype.Checker // for `and` and `except`
	loading   []string
	loaded    memo.Map[string, *Module]
	narrowers memo.Map[ast.Assumption, narrower]
}

// NewLoader returns a loader. Without a store it makes one; without an importer, imports are errors.
func NewLoader(store *retype.Store, importer Importer) *Loader {
	if store == nil {
		store = retype.NewStore()
	}
	l := &Loader{store: store, importer: importer}
	return l.Within(context.Background(), 0)
}

// Within bounds the work on each `and` and `except`, and returns l. Zero goals is the default.
func (l *Loader) Within(ctx context.Context, maxGoals int) *Loader {
	l.relations = sync.OnceValue(func() *subtype.Checker {
		return subtype.New(ctx, l.store, subtype.Options{MaxGoals: maxGoals})
	})
	return l
}

// File loads a file. It returns nil if the file or its imports could not be read.
func (l *Loader) File(name string, text []byte) *Module {
	return l.loaded.Of(name, func(string) *Module { return l.module(parse.File(parse.NewSource(name, text))) })
}

// Inline loads the declarations in front of a type or pattern, and returns that beside them.
func (l *Loader) Inline(name, text string) (*Module, *ast.Node) {
	file, pattern, errs := parse.Pattern(parse.NewSource(name, []byte(text)))
	return l.module(file, errs), pattern
}

func (l *Loader) report(ds ...*diag.Diagnostic) { l.Diagnostics = append(l.Diagnostics, ds...) }

func (l *Loader) module(file *ast.File, syntaxErrors diag.List) *Module {
	l.report(syntaxErrors...)
	if syntaxErrors != nil {
		return nil
	}
	return l.moduleUnder(file, nil)
}

func (l *Loader) moduleUnder(file *ast.File, root *Root) *Module {
	l.loading = append(l.loading, file.Source.Name)
	defer func() { l.loading = l.loading[:len(l.loading)-1] }()
	m, complete := newModule(l, file), true
	m.root = root
	for _, decl := range file.Imports {
		imported := l.assuming(l.imported(decl), decl.Without)
		if _, taken := m.Imports[decl.Name]; taken {
			l.report(decl.At.Errorf("duplicate-declaration", "two imports are called `%s`", decl.Name))
		}
		m.Imports[decl.Name], complete = imported, complete && imported.Schema != nil
	}
	if !complete {
		return nil
	}
	m.declare()
	l.Modules = append(l.Modules, m)
	return m
}

// An Imported is a schema, with its module if it is an .xre file.
type Imported struct {
	Schema *retype.Schema
	Module *Module

	narrowers []narrower // one for each assumption
}

func (l *Loader) imported(decl *ast.Import) Imported {
	if l.importer == nil {
		l.report(unresolved(decl, "there is no way to read other files here"))
		return Imported{}
	}
	file, err := l.importer(decl.At.Source.Name, decl.Value)
	for _, d := range diag.From(err) {
		if d.Location.Line == 0 {
			hint := d.Hint
			d = unresolved(decl, strings.TrimPrefix(d.Message, fmt.Sprintf("cannot resolve %q: ", decl.Value)))
			d.Hint = hint
		}
		l.report(d)
	}
	switch first := slices.Index(l.loading, file.Name); {
	case err != nil:
	case file.Schema != nil:
		return Imported{Schema: file.Schema}
	case first >= 0:
		l.report(decl.At.Errorf("import-cycle",
			"these files import each other: %s → %s", strings.Join(l.loading[first:], " → "), file.Name))
	case len(l.loading) >= maxImportDepth:
		l.report(diag.New(diag.Undecided, "nested-too-deeply", decl.At.Location(),
			"imports are nested more than %d deep, which is a fixed limit", maxImportDepth))
	default:
		if m := l.File(file.Name, file.Text); m != nil {
			return Imported{Schema: m.Schema, Module: m}
		}
	}
	return Imported{}
}

func unresolved(decl *ast.Import, reason string) *diag.Diagnostic {
	return diag.New(diag.Unchecked, "unresolved-import", decl.At.Location(), "cannot import %q: %s", decl.Value, reason)
}
