package engine

import (
	"context"

	"github.com/xre/xre/diag"
	"github.com/xre/xre/internal/syntax"
	"github.com/xre/xre/spec"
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
	file, _ := syntax.ParseFile(syntax.NewSource(path, text))
	return file != nil && file.IsProgram()
}

// CheckSource checks a schema for correctness, or type-checks a program.
func (e *Engine) CheckSource(_ context.Context, ref Ref) (isProgram bool, found diag.List) {
	path, name := e.Split(ref.Files[0])
	switch {
	case ref.Inline || name != "" || ref.Root != "":
		return false, Findings(e.Validating(ref))
	case e.IsProgram(path):
		return true, diag.List{diag.New(diag.Unchecked, "unchecked", diag.Location{}, "programs cannot be type-checked yet")}
	}
	return false, Findings(e.Loader.ForValidation(ref.Files...)) // a library of types needs no start
}
