package transform

import (
	"context"
	"iter"
	"maps"
	"slices"
	"sync/atomic"

	"github.com/xre/xre/diag"
	"github.com/xre/xre/internal/base/lists"
	"github.com/xre/xre/internal/lang/ast"
	"github.com/xre/xre/internal/lang/elaborate"
	"github.com/xre/xre/internal/lang/parse"
	"github.com/xre/xre/transform/internal/check"
	"github.com/xre/xre/transform/internal/eval"
	"github.com/xre/xre/transform/internal/nearmiss"
	"github.com/xre/xre/xmlbridge"
)

// An Edit is the clauses of a rewrite, with no program around them and no schema. It is safe for concurrent use.
//
// An element name without a prefix matches in no namespace, or in the default namespace of the document's root.
// A new element takes the default namespace of the place where it is put. The root's prefixes are declared.
type Edit struct {
	clauses  []*ast.Clause
	params   map[string]string
	programs byRoot[editProgram]
}

type editProgram struct {
	*eval.Program
	names *elaborate.Module
}

// CompileEdit checks one clause, or several that each start with `case`. Declarations may come first.
// Each of params is a variable that holds a text. The list has the errors and warnings,
// and the edit is nil if there is an error.
func CompileEdit(ctx context.Context, name, text string, params map[string]string, o Options) (*Edit, diag.List) {
	file, clauses, faults := parse.Clauses(parse.NewSource(name, []byte(text)))
	if faults != nil {
		return nil, faults
	}
	check.AsProgram(file, clauses, slices.Sorted(maps.Keys(params)))
	e := &Edit{clauses: clauses, params: maps.Clone(params)}
	e.programs.text = text
	e.programs.compile = func(ctx context.Context, root elaborate.Root) (editProgram, diag.List) {
		l := elaborate.NewLoader(o.Store, o.Import).Within(ctx, o.MaxGoals)
		m := l.ForDocument(file, root)
		if m == nil {
			return editProgram{}, l.Diagnostics
		}
		checked, found := check.Edit(ctx, m, o.policy(), o.MaxGoals)
		if checked == nil {
			return editProgram{}, found
		}
		program, err := eval.Compile(checked)
		return editProgram{program, m}, append(found, diag.From(err)...)
	}
	_, found := e.programs.compile(ctx, nil)
	if found.Err() != nil {
		return nil, found
	}
	return e, found
}

// Run edits a document, and returns the first result. That is well-formed, and holds on to data, which must not change.
// For each clause, matched says whether it applied somewhere, even if there is an error.
// The parameters are those that the edit was compiled with.
func (e *Edit) Run(ctx context.Context, name string, data []byte, o RunOptions) (_ Result, matched []bool, _ error) {
	return e.run(ctx, source{name: name, data: data}, o)
}

func (e *Edit) run(ctx context.Context, d source, o RunOptions) (_ Result, matched []bool, _ error) {
	var result *eval.Result
	hits := make([]atomic.Bool, len(e.clauses))
	program, err := e.programs.forDocument(ctx, d, o.XML)
	if err == nil {
		options := o.forEval()
		options.Params, options.Matched = e.params, hits
		for result, err = range d.results(ctx, program.Program, options) {
			break
		}
	}
	for i := range hits {
		matched = append(matched, hits[i].Load())
	}
	return Result{result: result}, matched, err
}

// Unmatched returns an error for each clause that has matched in none of some documents, which are given by
// their names and texts. Its hint says what comes closest there, such as the same name in another namespace.
func (e *Edit) Unmatched(
	ctx context.Context, matched []bool, documents iter.Seq2[string, []byte], o xmlbridge.Options,
) (faults diag.List) {
	var idle, rivals []*ast.Clause
	for i, clause := range e.clauses {
		if i < len(matched) && matched[i] {
			rivals = append(rivals, clause)
		} else {
			idle = append(idle, clause)
		}
	}
	if idle == nil {
		return nil
	}
	misses := make([]nearmiss.Miss, len(idle))
	for name, data := range documents {
		program, err := e.programs.forDocument(ctx, source{name: name, data: data}, o)
		if err == nil {
			approach(misses, idle, rivals, parsed(name, data, o, program.names))
		}
		if lists.All(misses, nearmiss.Miss.IsClosest) || ctx.Err() != nil {
			break
		}
	}
	for i, clause := range idle {
		faults = append(faults, misses[i].Explain(clause.At.Errorf("no-match", "this clause matches nothing")))
	}
	return faults
}

// parsed returns nil for a document that is not well-formed.
func parsed(name string, data []byte, o xmlbridge.Options, names *elaborate.Module) *nearmiss.Document {
	data, _, err := xmlbridge.Unpack(name, data, o)
	if err != nil {
		return nil
	}
	o.XInclude = false // that has been done
	tree, err := xmlbridge.Parse(name, data, o)
	if err != nil {
		return nil
	}
	return nearmiss.NewDocument(tree, names)
}

// approach replaces the miss of each clause by that in a document, if that is closer.
func approach(misses []nearmiss.Miss, clauses, rivals []*ast.Clause, d *nearmiss.Document) {
	for i := 0; d != nil && i < len(clauses); i++ {
		if miss := d.Find(clauses[i], rivals); miss.IsCloserThan(misses[i]) {
			misses[i] = miss
		}
	}
}
