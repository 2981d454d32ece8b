// Package transform type-checks and runs programs in the .xre language.
//
// A checked program, given a valid document, writes one that is valid when read
// back, or stops with an error.
package transform

import (
	"context"
	"slices"
	"sync"

	"github.com/xre/xre/diag"
	"github.com/xre/xre/internal/lang/elaborate"
	"github.com/xre/xre/retype"
	"github.com/xre/xre/spec/xre"
	"github.com/xre/xre/transform/internal/check"
	"github.com/xre/xre/transform/internal/eval"
	"github.com/xre/xre/transform/internal/ir"
)

// Options say how a program or pattern is compiled.
type Options struct {
	Store  *retype.Store // if nil, a new one
	Import xre.Importer  // if nil, an import is an error
	// MaxGoals bounds the work on one containment. Zero is the default of package subtype.
	MaxGoals int
	// Shortest makes that the policy of a program's patterns that name none. Otherwise it is greedy.
	Shortest bool
	// Unproved accepts a program whose proof fails, with warnings, and lets it run on documents that are not valid.
	// Its results are still validated.
	Unproved bool
}

func (o Options) policy() ir.Policy {
	if o.Shortest {
		return ir.Shortest
	}
	return ir.Greedy
}

// A Program is well typed, unless it was compiled as unproved. It is safe for concurrent use.
type Program struct {
	name     string
	checked  *ir.Program
	runnable func() (*eval.Program, error)
}

// Compile type-checks the text of a file. The list has its errors and
// warnings, and the program is nil if there is an error.
func Compile(ctx context.Context, name string, text []byte, o Options) (*Program, diag.List) {
	l := elaborate.NewLoader(o.Store, o.Import).Within(ctx, o.MaxGoals)
	m := l.File(name, text)
	if m == nil {
		return nil, l.Diagnostics
	}
	checkProgram := check.Program
	if o.Unproved {
		checkProgram = check.Unproved
	}
	checked, diagnostics := checkProgram(ctx, m, o.policy(), o.MaxGoals)
	if checked == nil {
		return nil, diagnostics
	}
	diagnostics = slices.Concat(m.Schema.Warnings, diagnostics)
	runnable := sync.OnceValues(func() (*eval.Program, error) { return compileMain(name, checked) })
	return &Program{name, checked, runnable}, diagnostics
}
