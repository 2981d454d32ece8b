// Package draft writes a migration from one version of a schema to the next.
//
// It is a loop. Package subtype plans a pass from the breaks between what the documents are so far and the new
// schema. The pass becomes a `rewrite`, and the type checker infers what the documents are after that. When no
// clause helps any more, the checker is asked to prove the whole. If it cannot, the draft assumes something
// of its input, or else validates its result.
package draft

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/xre/xre/diag"
	"github.com/xre/xre/internal/base/lists"
	"github.com/xre/xre/internal/lang/ast"
	"github.com/xre/xre/internal/lang/elaborate"
	"github.com/xre/xre/internal/remedy"
	"github.com/xre/xre/retype"
	"github.com/xre/xre/subtype"
	"github.com/xre/xre/transform/internal/check"
)

// A Request says what to draft.
type Request struct {
	Name       string // of the file, from which its imports are found
	Old, New   Version
	Namespaces map[string]string // from old to new; those that are plain to see need not be given
	Store      *retype.Store
	Importer   elaborate.Importer
	MaxGoals   int
}

// A Version is a schema as the draft is to import it.
type Version struct {
	Import string
	Type   string           // if it is not the start type
	Roots  retype.NameClass // if not all
	// AreGlobal says that a name alone gives the definition of a root, as in an XSD or a DTD.
	AreGlobal bool
}

// A Draft is a program, with what it does about each break.
type Draft struct {
	Text              string
	Repaired, Choices []string
	Without           ast.Assumption
}

// A plan is all that a draft's text depends on.
type plan struct {
	Request
	older, newer *retype.Schema
	moves        []move
	passes       [][]remedy.Remedy
	without      ast.Assumption
	validates    bool
	remaining    []string // the breaks that are left to `validate`
}

// maxPasses ends a loop in which each pass calls for another.
const maxPasses = 6

// Write returns a draft that the type checker has proved, unless the schemas leave it no way to.
func Write(ctx context.Context, r Request) (*Draft, diag.List) {
	p := &plan{Request: r}
	faults := p.load(ctx)
	if faults != nil {
		return nil, faults
	}
	checker := subtype.New(ctx, r.Store, subtype.Options{MaxGoals: r.MaxGoals, Views: true})
	assumptions := p.assumptions()
	documents := p.addPasses(ctx, checker, p.input(ctx, assumptions))
	for _, p.without = range assumptions {
		if p.isProved(ctx) {
			return p.draft(), nil
		}
	}
	p.validates = true
	p.remaining = lists.Map(checker.Breaks(documents, p.newer, subtype.Backward).Breaks, message)
	for _, p.without = range assumptions {
		if p.isProved(ctx) {
			return p.draft(), nil
		}
	}
	p.without, p.passes = 0, nil
	return p.draft(), nil
}

func message(b subtype.Break) string { return b.Message }

func (p *plan) module(ctx context.Context, text string, importer elaborate.Importer) (*elaborate.Module, diag.List) {
	l := elaborate.NewLoader(p.Store, importer).Within(ctx, p.MaxGoals)
	m := l.File(p.Name, []byte(text))
	if l.Diagnostics.Err() != nil {
		return nil, l.Diagnostics
	}
	return m, nil
}

// load reads the two versions just as the draft will.
func (p *plan) load(ctx context.Context) diag.List {
	for _, side := range []struct {
		alias   string
		version Version
		schema  **retype.Schema
	}{{oldAlias, p.Old, &p.older}, {newAlias, p.New, &p.newer}} {
		m, faults := p.module(ctx, p.startFile(side.alias, side.version), p.Importer)
		if faults != nil {
			return faults
		}
		*side.schema = withStart(m.Imports[side.alias].Schema, m.Schema.Start)
	}
	p.moves = movesBetween(p.older, p.newer, p.Namespaces)
	return nil
}

func withStart(s *retype.Schema, start *retype.Term) *retype.Schema {
	changed := *s
	changed.Start = start
	return &changed
}

// input returns the old documents in their new namespaces. Those that use xsi:type are left to the proof.
func (p *plan) input(ctx context.Context, assumptions []ast.Assumption) *retype.Schema {
	documents := p.older
	if slices.Contains(assumptions, ast.NoXSIType) {
		documents = withStart(documents, p.Store.WithoutVariants()(documents.Start))
	}
	moved := p.infer(ctx, documents, p.stepFile(p.moves, nil))
	moved.Prefixes = p.newer.Prefixes
	return moved
}

// addPasses plans until the documents fit or nothing new is planned, and returns what the documents are by then.
func (p *plan) addPasses(ctx context.Context, checker *subtype.Checker, documents *retype.Schema) *retype.Schema {
	tried := map[string]bool{}
	isNew := func(r remedy.Remedy) bool {
		key := fmt.Sprint(r.Key(), r.Paths, r.AtRoot)
		defer func() { tried[key] = true }()
		return !tried[key]
	}
	for range maxPasses {
		if checker.Contains(documents.Start, p.newer.Start).Answer == subtype.Yes {
			break
		}
		all := checker.Remedies(documents, p.newer)
		pass := lists.Filter(all, func(r remedy.Remedy) bool { return r.Verb == remedy.Keep || isNew(r) })
		if lists.All(pass, isShield) {
			break
		}
		p.passes = append(p.passes, pass)
		documents = p.infer(ctx, documents, p.stepFile(nil, pass))
	}
	return documents
}

func isShield(r remedy.Remedy) bool { return r.Verb == remedy.Keep }

// infer returns what a step makes of some documents. If the checker cannot say, the proof will fail in the end.
func (p *plan) infer(ctx context.Context, documents *retype.Schema, step string) *retype.Schema {
	importer := func(from, path string) (elaborate.Import, error) {
		if path == soFar {
			return elaborate.Import{Name: soFar, Schema: documents}, nil
		}
		return p.Importer(from, path)
	}
	m, _ := p.module(ctx, step, importer)
	if m == nil {
		return withStart(documents, documents.Start)
	}
	return withStart(documents, cmp.Or(check.Result(ctx, m, stepName, p.MaxGoals), documents.Start))
}

// maxVariants is the most types that an abstract element may choose from, if a draft is to cover it.
// A rewrite makes each of them a case, which the proof sets against all the others.
const maxVariants = 256

// assumptions returns those worth trying, the weakest first. Only an XSD has what they rule out.
// None is made about xsi:type if some element cannot do without it, as long as there is hope of a proof.
func (p *plan) assumptions() []ast.Assumption {
	if p.older.Language != retype.XSD {
		return []ast.Assumption{0}
	}
	widest := 0
	for _, e := range p.older.Start.Reachable(false) {
		if c := e.Element().Content(); e.Names().IsFinite() && c.Type == retype.Never {
			widest = max(widest, len(c.Variants.Types()))
		}
	}
	switch {
	case widest == 0:
		return []ast.Assumption{0, ast.NoXSIType, ast.NoWildcards, ast.NoXSIType | ast.NoWildcards}
	case widest <= maxVariants:
		return []ast.Assumption{0, ast.NoWildcards}
	}
	return []ast.Assumption{ast.NoXSIType, ast.NoXSIType | ast.NoWildcards}
}

func (p *plan) isProved(ctx context.Context) bool {
	m, _ := p.module(ctx, p.programFile(), p.Importer)
	return m != nil && check.Proves(ctx, m, p.MaxGoals)
}

func (p *plan) draft() *Draft {
	d := &Draft{Text: p.programFile(), Without: p.without}
	d.Repaired = lists.Map(p.moves, move.String)
	for _, r := range slices.Concat(p.passes...) {
		switch r.Verb {
		case remedy.Keep:
		case remedy.Stop:
			d.Choices = append(d.Choices, r.Break)
		default:
			d.Repaired = append(d.Repaired, r.Break)
		}
	}
	d.Repaired, d.Choices = lists.Distinct(d.Repaired), lists.Distinct(append(d.Choices, p.remaining...))
	return d
}
