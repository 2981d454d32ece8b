package transform

import (
	"context"
	"iter"
	"slices"

	"github.com/xre/xre/diag"
	"github.com/xre/xre/internal/base/lists"
	"github.com/xre/xre/internal/lang/ast"
	"github.com/xre/xre/internal/lang/elaborate"
	"github.com/xre/xre/internal/lang/parse"
	"github.com/xre/xre/pdmatch"
	"github.com/xre/xre/transform/internal/check"
	"github.com/xre/xre/transform/internal/eval"
	"github.com/xre/xre/transform/internal/ir"
	"github.com/xre/xre/xmlbridge"
)

// A Pattern is a pattern that stands alone, to be matched against elements. It may have a path,
// and reads names as an [Edit] does. It is safe for concurrent use.
type Pattern struct {
	file    *ast.File
	clause  *ast.Clause
	options Options

	variables []string
	queries   *byRoot[query]
}

type query struct {
	*eval.Query
	names     *elaborate.Module
	variables []ir.Variable
}

// CompilePattern checks the text of a pattern, which declarations may precede. The
// list has its errors and warnings, and the pattern is nil if there is an error.
func CompilePattern(ctx context.Context, name, text string, o Options) (*Pattern, diag.List) {
	file, clause, faults := parse.Query(parse.NewSource(name, []byte(text)))
	if faults != nil {
		return nil, faults
	}
	return newPattern(ctx, file, clause, text, o)
}

// Printing returns p with an expression over its variables, whose text each match then has.
// The list is as for [CompilePattern].
func (p *Pattern) Printing(ctx context.Context, name, expression string) (*Pattern, diag.List) {
	body, faults := parse.Expression(parse.NewSource(name, []byte(expression)))
	if faults != nil {
		return nil, faults
	}
	clause := *p.clause
	clause.Body = body
	return newPattern(ctx, p.file, &clause, p.queries.text+" "+expression, p.options)
}

func newPattern(ctx context.Context, file *ast.File, clause *ast.Clause, text string, o Options) (*Pattern, diag.List) {
	p := &Pattern{file: file, clause: clause, options: o}
	p.queries = &byRoot[query]{text: text, compile: p.compile}
	q, found := p.compile(ctx, nil)
	if found.Err() != nil {
		return nil, found
	}
	p.variables = lists.Map(q.variables, func(v ir.Variable) string { return v.Name })
	return p, found
}

func (p *Pattern) compile(ctx context.Context, root elaborate.Root) (query, diag.List) {
	o := p.options
	l := elaborate.NewLoader(o.Store, o.Import).Within(ctx, o.MaxGoals)
	m := l.ForDocument(p.file, root)
	if m == nil {
		return query{}, l.Diagnostics
	}
	checked, found := check.Query(ctx, m, p.clause, o.MaxGoals)
	if checked == nil {
		return query{}, found
	}
	compiled, err := eval.CompileQuery(checked)
	return query{compiled, m, checked.Query.Variables}, append(found, diag.From(err)...)
}

// Variables returns the names that p binds, in the order of the pattern.
func (p *Pattern) Variables() []string { return slices.Clone(p.variables) }

// MatchOptions say how a pattern is matched. The zero value tries the root, greedily.
type MatchOptions struct {
	// XML says how documents are read.
	XML    xmlbridge.Options
	Policy pdmatch.Policy
	// Deep tries every element, in document order. So does a pattern with a path, without it.
	Deep bool
	// Texts asks for the text of each variable, in place of its XML.
	Texts bool
	// Jobs and Stats are as in [RunOptions].
	Jobs  int
	Stats *Stats

	piece int // set by tests
}

// A Match is one way in which a pattern matches an element, or an attribute.
type Match struct {
	Place    diag.Place // of the element or attribute
	Bindings []Binding  // in the order of the pattern; nil if there are Texts
	// Texts has the text of each variable, if that was asked for.
	// Of one that can hold only attributes, it is their values, with spaces between.
	Texts []string
	// Printed is the text of the expression from [Pattern.Printing].
	Printed string
}

// A Binding is the value of a variable.
type Binding struct {
	Variable string
	// XML is the value's attributes, as name="value", and then its items.
	XML string
}

// Match yields the matches in a document. An error ends the sequence.
func (p *Pattern) Match(ctx context.Context, name string, data []byte, o MatchOptions) iter.Seq2[Match, error] {
	return p.matches(ctx, source{name: name, data: data}, o)
}

func (p *Pattern) matches(ctx context.Context, d source, o MatchOptions) iter.Seq2[Match, error] {
	return func(yield func(Match, error) bool) {
		q, err := p.queries.forDocument(ctx, d, o.XML)
		if err != nil {
			yield(Match{}, err)
			return
		}
		search := eval.Search{Deep: p.isDeep(o), Texts: o.Texts}
		options := eval.Options{XML: o.XML, Policy: o.Policy, Jobs: o.Jobs, Work: (*eval.Work)(o.Stats), Piece: o.piece}
		all := q.Run(ctx, d.name, d.data, search, options)
		if d.file != nil {
			all = q.Stream(ctx, d.name, d.file, search, options, p.clause.At)
		}
		for found, err := range all {
			if !yield(p.match(found, o), err) {
				return
			}
		}
	}
}

func (p *Pattern) isDeep(o MatchOptions) bool { return o.Deep || len(p.clause.Path) > 0 }

func (p *Pattern) match(found eval.Match, o MatchOptions) Match {
	match := Match{Place: found.Place, Printed: found.Printed}
	if o.Texts {
		match.Texts = found.Values
		return match
	}
	for i, text := range found.Values {
		match.Bindings = append(match.Bindings, Binding{p.variables[i], text})
	}
	return match
}

// Unmatched returns the error for a document in which p has no match. Its hint says what comes closest there.
func (p *Pattern) Unmatched(ctx context.Context, name string, data []byte, o MatchOptions) *diag.Diagnostic {
	at := diag.Location{Position: diag.Position{File: name}}
	d := diag.New(diag.Fails, "no-match", at, "the pattern matches no element")
	if !p.isDeep(o) {
		d.Message, d.Hint = "the pattern does not match the root", "--deep tries every element"
	}
	q, err := p.queries.forDocument(ctx, source{name: name, data: data}, o.XML)
	if err != nil {
		return d
	}
	document := parsed(name, data, o.XML, q.names)
	if document == nil {
		return d
	}
	if miss := document.Find(p.clause, nil); p.isDeep(o) || miss.IsMisspelt() {
		return miss.Explain(d)
	}
	return d
}
