package engine

import (
	"context"
	"path/filepath"
	"slices"

	"github.com/xre/xre/diag"
	"github.com/xre/xre/internal/flaw"
	"github.com/xre/xre/internal/lang/parse"
	"github.com/xre/xre/spec"
	"github.com/xre/xre/spec/schematron"
	"github.com/xre/xre/transform"
)

// IsProgram reports whether path is an .xre file that declares functions.
func (e *Engine) IsProgram(path string) bool {
	if s, _ := e.Loader.SyntaxOf(path); s != spec.XRE {
		return false
	}
	text, err := e.Loader.Resolver.ReadFile(path)
	if err != nil {
		return false
	}
	file, _ := parse.File(parse.NewSource(path, text))
	return file != nil && file.IsProgram()
}

// Program type-checks a program. It is nil if the diagnostics hold more than warnings.
func (e *Engine) Program(ctx context.Context, path string) (*transform.Program, diag.List) {
	text, err := e.Loader.Resolver.ReadFile(path)
	if err != nil {
		return nil, diag.From(err)
	}
	return transform.Compile(ctx, path, text, e.CompileOptions())
}

// CompileOptions returns the options for programs and patterns.
func (e *Engine) CompileOptions() transform.Options {
	return transform.Options{
		Store: e.Loader.Store, Import: e.Loader.Import, MaxGoals: e.MaxGoals,
		Shortest: e.Shortest, Unproved: e.Unproved,
	}
}

// CheckSource checks a schema for correctness, or type-checks a program.
func (e *Engine) CheckSource(ctx context.Context, ref Ref) (isProgram bool, found diag.List) {
	path, name := e.Split(ref.Files[0])
	switch {
	case e.isSchematron(ref) && ref.Phase == "":
		return false, schematron.Verify(e.Loader.Resolver, path)
	case ref.Inline || name != "" || ref.Root != "" || e.isSchematron(ref) || ref.Embedded && !e.IsProgram(path):
		warnings, err := e.Add(&spec.Set{}, ref)
		found = slices.Concat(warnings, diag.From(err))
	case e.IsProgram(path):
		_, found = e.Program(ctx, path)
		return true, found
	default:
		found = Findings(e.Loader.ForValidation(ref.Files...)) // a library of types needs no start
	}
	if ref.Inline {
		return false, found
	}
	if syntax, _ := e.Loader.SyntaxOf(path); syntax != spec.XRE {
		found = flaw.Strict(found) // to an .xre file, a schema that it imports is a tool
	}
	return false, found
}

// Runnable is Program for one that is going to be run, and so needs a main function.
func (e *Engine) Runnable(ctx context.Context, path string) (*transform.Program, diag.List) {
	syntax := spec.SyntaxByName(path)
	if syntax != spec.XRE && (syntax != spec.NotASchema || filepath.Ext(path) == ".xml") {
		return nil, diag.List{diag.New(diag.Unchecked, "not-a-program", wholeFile(path), "this is not a program").
			WithHint("name an .xre program first, and then the documents")}
	}
	program, found := e.Program(ctx, path)
	if program != nil && program.Runnable() != nil {
		return nil, append(found, diag.From(program.Runnable())...)
	}
	return program, found
}
