// Package piecewise cuts a large document into pieces, on which the evaluator and the writer run as on any document.
//
// A piece is a small document of its own: some adjacent content, inside the tags that are open where it begins, and
// followed by the end tags for those that are open where it ends. An empty element, a stub, stands for what is left
// out on either side. So <r><a/> <b/> <c/></r>, cut in front of b and of c, is the three pieces
//
//	<r><a/> <stub/></r>    <r><stub/> <b/> <stub/></r>    <r><stub/> <c/></r>
//
// The elements around a stub are cut. The evaluator passes stubs through, and the writer gives out only
// what lies between them. That is right if the program treats each child of a cut element on its own,
// and nothing else of that element but its start tag.
//
//   - plan.go: which programs do that; hold.go: which elements they need whole.
//   - survey.go: validation, which proposes where to cut; boundary.go: whether a cut may go there.
//   - cutter.go: the text of each piece; front.go: what that repeats from earlier ones; piece.go: its tree.
//   - ahead.go: a stage of the pipeline on a goroutine of its own.
//
// Whatever cannot be done in pieces ends in a [value.NeedsWhole], and is then done on the whole document.
package piecewise

import (
	"context"
	"math"
	"slices"

	"github.com/xre/xre/diag"
	"github.com/xre/xre/internal/base/lists"
	"github.com/xre/xre/pdmatch"
	"github.com/xre/xre/retype"
	"github.com/xre/xre/transform/internal/infer"
	"github.com/xre/xre/transform/internal/ir"
	"github.com/xre/xre/transform/internal/value"
)

// A Plan says where the documents of a program or query may be cut. It is safe for concurrent use once it is made.
type Plan struct {
	// Main is the program's, but its pattern takes a root with any children.
	Main *ir.Func

	types     *infer.Algebra
	holds     []hold
	moves     []value.Move // that an element has been through when the clauses see it
	maxDepth  int          // of a cut element; the root is at 1
	opensRoot bool         // the program takes the root apart, and no clause sees it
	isQuery   bool         // nothing is written, so text may be cut too
}

func newPlan(store *retype.Store) *Plan {
	return &Plan{types: infer.New(context.Background(), store, 0), maxDepth: math.MaxInt}
}

// ForQuery returns the plan for trying a query on every element.
func ForQuery(p *ir.Program, at diag.Place) *Plan {
	plan, clause := newPlan(p.Store), &p.Query.Clause
	plan.isQuery = true
	plan.holdSteps(clause, at)
	if !clause.OfAttribute && !plan.readsOnlyTag(clause.Shape) {
		plan.hold(clause.Shape, at, "this pattern")
	}
	return plan
}

// Reads has the expressions that read each slot of main's frame.
type Reads map[ir.Slot][]*ir.Var

// ForProgram returns the plan of a program that reads its document once, on the way to its result:
//
//	main    = context(document) | the same with root[attributes, items] as a pattern, and context(items)
//	context = element[context] | (…, context, …) | let … in context | renamespace(context)
//	        | rewrite subject {…} | each subject {…} | subject
//	subject = the variable | children(document) | renamespace(subject)
func ForProgram(p *ir.Program, reads Reads) (*Plan, error) {
	plan, main := newPlan(p.Store), *p.Main
	plan.Main = &main
	subject, err := soleRead(reads[0], main.At)
	if err != nil {
		return nil, err
	}
	body := main.Body
	if pattern, then, with := rootMatch(body, subject); pattern != nil {
		loose, items := plan.loosened(pattern)
		if loose == nil {
			return nil, needsWhole(then.Place(), "the pattern for the root does not bind all its children as one")
		}
		subject, err = soleRead(reads[items], then.Place())
		if err != nil {
			return nil, err
		}
		main.Body, body, plan.opensRoot = with(loose), then, true
	}
	if !plan.leadsTo(body, subject) {
		return nil, needsWhole(subject.At, "this is needed whole, and not just by `each` or `rewrite` for the result")
	}
	return plan, nil
}

func needsWhole(at diag.Place, reason string) error { return &value.NeedsWhole{At: at, Reason: reason} }

func soleRead(reads []*ir.Var, bound diag.Place) (*ir.Var, error) {
	switch len(reads) {
	case 0:
		return nil, needsWhole(bound, "no `each` or `rewrite` goes through the document")
	case 1:
		return reads[0], nil
	}
	last := slices.MaxFunc(reads, func(a, b *ir.Var) int { return a.At.Offset - b.At.Offset })
	return nil, needsWhole(last.At, "the document is read a second time here")
}

// rootMatch takes apart an expression that matches the document against one pattern, which therefore covers its
// type. With returns the expression with another pattern, for values of any type. The pattern is nil for all else.
func rootMatch(e ir.Expr, document ir.Expr) (_ *ir.Pattern, then ir.Expr, with func(*ir.Pattern) ir.Expr) {
	var pattern *ir.Pattern
	switch e := e.(type) {
	case *ir.Match:
		if first := e.Clauses.List[0]; e.Value == document && len(e.Clauses.List) == 1 && first.Conditions == nil {
			pattern, then = &first.Pattern, first.Body
		}
	case *ir.If:
		if first := e.Conditions[0]; first.Value == document && len(e.Conditions) == 1 && e.Else == nil {
			pattern, then = first.Pattern, e.Then
		}
	}
	return pattern, then, func(p *ir.Pattern) ir.Expr {
		conditions := []ir.Condition{{Value: document, Pattern: p}}
		return &ir.If{Node: ir.Node{At: e.Place()}, Conditions: conditions, Then: then}
	}
}

// loosened returns a pattern for the root in which the variable that takes all the children takes any, and that
// variable. The whole document has been validated, so nothing is lost. The pattern is nil if there is no such variable.
func (p *Plan) loosened(root *ir.Pattern) (*ir.Pattern, ir.Slot) {
	var items []ir.Slot
	looksAtChildren := false
	var loosen func(part *pdmatch.Pattern, inRoot bool) *pdmatch.Pattern
	loosen = func(part *pdmatch.Pattern, inRoot bool) *pdmatch.Pattern {
		t, loose := p.types.ShapeOf(part).Term, *part
		isRoot := !inRoot && part.Op == pdmatch.PatternElement
		switch {
		case !t.HasChildren():
		case isRoot || part.Op == pdmatch.PatternSeq:
			loose.Parts = lists.Map(part.Parts, func(inner *pdmatch.Pattern) *pdmatch.Pattern {
				return loosen(inner, inRoot || isRoot)
			})
		case inRoot && part.Op == pdmatch.PatternBind && !binds(part.Parts[0]):
			items = append(items, part.Variable)
			loose.Parts = []*pdmatch.Pattern{infer.Leaf(p.types.Seq(p.types.AttributesOf(t), p.types.AnyChildren()))}
		default:
			looksAtChildren = true
		}
		return &loose
	}
	loose := *root
	loose.Shape = loosen(root.Shape, false)
	if looksAtChildren || len(items) != 1 || len(root.Equalities) > 0 {
		return nil, 0
	}
	return &loose, items[0]
}

func binds(p *pdmatch.Pattern) bool {
	return p.Op == pdmatch.PatternBind || p.Op == pdmatch.PatternName || slices.ContainsFunc(p.Parts, binds)
}

// leadsTo reports whether e is a context of the subject, and notes what that needs whole.
func (p *Plan) leadsTo(e, subject ir.Expr) bool {
	switch e := e.(type) {
	case *ir.Element:
		return p.leadsTo(e.Content, subject)
	case *ir.Seq:
		return slices.ContainsFunc(e.Parts, func(part ir.Expr) bool { return p.leadsTo(part, subject) })
	case *ir.Let:
		return p.leadsTo(e.Body, subject)
	case *ir.Renamespace:
		return p.leadsTo(e.Value, subject)
	case *ir.Each:
		if !p.isSubject(e.Items, subject) || !p.opensRoot {
			return false
		}
		p.maxDepth = 1
		return true
	case *ir.Rewrite:
		if !p.isSubject(e.Value, subject) {
			return false
		}
		p.holdClauses(e.Clauses)
		return true
	}
	return p.isSubject(e, subject)
}

// isSubject reports whether e is the variable, perhaps in other namespaces, or its children if it is the document.
func (p *Plan) isSubject(e, variable ir.Expr) bool {
	switch e := e.(type) {
	case *ir.Renamespace:
		if !p.isSubject(e.Value, variable) {
			return false
		}
		p.moves = append(p.moves, value.Move{From: e.From, To: e.To})
		return true
	case *ir.Builtin:
		if e.Name != "children" || e.Args[0] != variable || p.opensRoot {
			return false
		}
		p.opensRoot = true
		return true
	}
	return e == variable
}
