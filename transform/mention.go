package transform

import (
	"context"
	"strings"

	"github.com/xre/xre/diag"
	"github.com/xre/xre/internal/lang/ast"
	"github.com/xre/xre/internal/lang/elaborate"
	"github.com/xre/xre/spec/xre"
	"github.com/xre/xre/transform/internal/check"
)

// A Mention is what a name in an .xre file stands for.
type Mention struct {
	Summary  string // such as a variable with its inferred type
	Doc      string
	Declared diag.Place
}

// MentionAt explains the name that starts at an offset in the text of a file. The file may have type errors.
func MentionAt(ctx context.Context, name string, text []byte, offset int, o Options) (Mention, bool) {
	m := elaborate.NewLoader(o.Store, o.Import).Within(ctx, o.MaxGoals).File(name, text)
	if m == nil {
		return Mention{}, false
	}
	at := m.File.Source.At(offset)
	if v, isVariable := check.Variables(ctx, m, o.MaxGoals)[at]; isVariable {
		return Mention{Summary: v.Name + " as " + xre.Describe(v.Type, m.Schema), Declared: v.Bound}, true
	}
	var found Mention
	m.File.Walk(func(n *ast.Node) bool {
		if n.At == at && found.Summary == "" {
			found = declarationOf(m, n)
		}
		return true
	})
	return found, found.Summary != ""
}

// declarationOf explains a type, a function or an import.
func declarationOf(m *elaborate.Module, n *ast.Node) (found Mention) {
	home := elaborate.Imported{Schema: m.Schema, Module: m}
	if n.Import != "" {
		home = m.Imports[n.Import]
	}
	switch {
	case home.Schema == nil:
	case n.Op == ast.Var && m.Imports[n.Text].Schema != nil:
		file := m.Imports[n.Text].Schema.File
		return Mention{Summary: "the start type of " + file, Declared: (&diag.Source{Name: file}).At(0)}
	case n.Op == ast.Named && home.Schema.Type(n.Text) != nil:
		d := home.Schema.Type(n.Text)
		return Mention{"type " + n.Text + " = " + xre.Describe(d.Term(), nil), d.Doc, d.Place}
	case n.Op == ast.Global:
		for _, e := range m.Type(n).First() {
			return Mention{xre.Describe(e, nil), e.Element().Doc, e.Element().Place}
		}
	case n.Op == ast.Call && home.Module != nil:
		for _, f := range home.Module.File.Funcs {
			if f.Name == n.Text {
				return Mention{Summary: "fun " + strings.TrimSpace(f.At.Location().After), Declared: f.At}
			}
		}
	}
	return found
}
