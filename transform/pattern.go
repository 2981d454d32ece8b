package transform

import (
	"context"
	"iter"

	"github.com/xre/xre/diag"
	"github.com/xre/xre/internal/base/lists"
	"github.com/xre/xre/internal/lang/elaborate"
	"github.com/xre/xre/pdmatch"
	"github.com/xre/xre/transform/internal/check"
	"github.com/xre/xre/transform/internal/eval"
	"github.com/xre/xre/transform/internal/ir"
	"github.com/xre/xre/xmlbridge"
)

// A Pattern is a pattern that stands alone, to be matched against elements. It is safe for concurrent use.
type Pattern struct {
	query     *eval.Query
	variables []string
}

// CompilePattern checks the text of a pattern, which declarations may precede. The
// list has its errors and warnings, and the pattern is nil if there is an error.
func CompilePattern(ctx context.Context, name, text string, o Options) (*Pattern, diag.List) {
	l := elaborate.NewLoader(o.Store, o.Import).Within(ctx, o.MaxGoals)
	m, n := l.Inline(name, text)
	if m == nil {
		return nil, l.Diagnostics
	}
	checked, diagnostics := check.Query(ctx, m, n, o.MaxGoals)
	if checked == nil {
		return nil, diagnostics
	}
	query, err := eval.CompileQuery(checked)
	if err != nil {
		return nil, append(diagnostics, diag.From(err)...)
	}
	names := lists.Map(checked.Query.Variables, func(v ir.Variable) string { return v.Name })
	return &Pattern{query, names}, diagnostics
}

// MatchOptions say how a pattern is matched. The zero value tries the root, greedily.
type MatchOptions struct {
	// XML says how documents are read.
	XML    xmlbridge.Options
	Policy pdmatch.Policy
	// Deep tries every element, in document order.
	Deep bool
}

// A Match is one way in which a pattern matches an element.
type Match struct {
	Place    diag.Place // of the element
	Bindings []Binding  // in the order of the pattern
}

// A Binding is the value of a variable.
type Binding struct {
	Variable string
	// XML is the value's attributes, as name="value", and then its items.
	XML string
}

// Match yields the matches in a document. An error ends the sequence.
func (p *Pattern) Match(ctx context.Context, name string, data []byte, o MatchOptions) iter.Seq2[Match, error] {
	return func(yield func(Match, error) bool) {
		for found, err := range p.query.Run(ctx, name, data, o.Deep, eval.Options{XML: o.XML, Policy: o.Policy}) {
			match := Match{Place: found.Place}
			for i, text := range found.Values {
				match.Bindings = append(match.Bindings, Binding{p.variables[i], text})
			}
			if !yield(match, err) {
				return
			}
		}
	}
}
