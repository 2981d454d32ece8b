package draft

import (
	"cmp"
	"maps"
	"slices"
	"strings"

	"github.com/xre/xre/internal/base/lists"
	"github.com/xre/xre/internal/base/phrase"
	"github.com/xre/xre/internal/base/spelling"
	"github.com/xre/xre/internal/lang/ast"
	"github.com/xre/xre/internal/lang/format"
	"github.com/xre/xre/internal/remedy"
	"github.com/xre/xre/retype"
)

// pass returns a `rewrite` of a variable, or for what concerns only the root a `match`.
func (b *builder) pass(input string, pass []remedy.Remedy, bound scope) *ast.Node {
	n := node(ast.Rewrite, variable(input))
	for i, r := range pass {
		if i > 0 && !isShield(r) {
			b.comment("")
		}
		if r.AtRoot {
			n.Op, r.Paths = ast.Match, []remedy.Path{nil}
		}
		for j, path := range r.Paths {
			w := clauseWriter{builder: b, Remedy: r, names: maps.Clone(bound)}
			c := w.clause(path)
			switch {
			case j > 0, isShield(r) && i > 0:
			case isShield(r):
				b.comment("What a wildcard skips is left as it is.")
			default:
				b.comment(sentence(r.Break))
				w.suggest()
			}
			c.At, n.Clauses = b.next(), append(n.Clauses, c)
		}
	}
	if n.Op == ast.Match {
		n.Clauses = append(n.Clauses, &ast.Clause{Patterns: []*ast.Node{anything()}, Body: variable(input)})
	}
	return n
}

// A clauseWriter writes a remedy for one of its paths.
type clauseWriter struct {
	*builder
	remedy.Remedy
	names   scope
	own     retype.NameClass // of the element that the path selects
	answers []string
}

func (w *clauseWriter) clause(path remedy.Path) *ast.Clause {
	isWhole := w.Part.Names.IsEmpty()
	switch {
	case isWhole:
		path, w.own = path[:len(path)-1], path[len(path)-1]
	case len(path) == 0 && w.Part.Attribute:
		path = remedy.Path{retype.AnyName()}
	}
	step := func(names retype.NameClass) ast.Step {
		return ast.Step{Pattern: w.markup(names, false, anything()), Bare: true}
	}
	var pattern, body *ast.Node
	switch {
	case w.Verb == remedy.Rearrange:
		pattern, body = w.rearrange()
	case w.Verb == remedy.Stop && isWhole:
		pattern, body = w.misfit(), w.todo()
	case w.Verb == remedy.Stop:
		pattern, body = w.refused(), w.todo()
	default:
		pattern, body = w.repair()
	}
	return &ast.Clause{Path: lists.Map(path, step), Patterns: []*ast.Node{pattern}, Body: body}
}

func (w *clauseWriter) part(p remedy.Part, content ...*ast.Node) *ast.Node {
	return w.markup(p.Names, p.Attribute, content...)
}

// content returns a variable for what the part holds, and the expression for that once it is migrated.
func (w *clauseWriter) content() (given, migrated *ast.Node) {
	if w.Part.Attribute || w.Flat {
		given = variable(w.names.fresh("value"))
		return given, given
	}
	given = variable(w.names.fresh("body"))
	if w.AtRoot {
		return given, given // the next pass sees to it
	}
	return given, call("descend", given)
}

func (w *clauseWriter) repair() (pattern, body *ast.Node) {
	switch w.Verb {
	case remedy.Keep:
		name := w.names.fresh("own")
		return bind(name, w.part(w.Part, anything())), variable(name)
	case remedy.Drop:
		return w.part(w.Part, anything()), node(ast.Empty)
	}
	given, migrated := w.content()
	switch {
	case w.Verb == remedy.Unwrap:
		return w.part(w.Part, node(ast.OtherAttrs), given), migrated
	case w.Verb == remedy.Wrap:
		pattern, rebuild := w.keepingName(w.Part.Names, given)
		return pattern, w.part(w.To, rebuild(migrated))
	case w.To.Attribute && !w.Part.Attribute:
		return w.part(w.Part, node(ast.OtherAttrs), given), w.part(w.To, migrated)
	}
	return w.part(w.Part, given), w.part(w.To, migrated)
}

// keepingName returns a pattern for an element, and a function that builds one with the name that it matched.
func (w *clauseWriter) keepingName(
	names retype.NameClass, content ...*ast.Node,
) (pattern *ast.Node, rebuild func(...*ast.Node) *ast.Node) {
	given, made := w.class(names, false), w.class(names, false)
	if _, single := names.Single(); !single {
		name := w.names.fresh("name")
		given = &ast.Class{Op: ast.BoundName, Local: name, Args: []*ast.Class{given}}
		made = &ast.Class{Op: ast.ComputedName, Value: variable(name)}
	}
	return element(given, content...), func(content ...*ast.Node) *ast.Node { return element(made, content...) }
}

func (w *clauseWriter) texts() *ast.Node { return chain(ast.Union, lists.Map(w.Values, literal)...) }

func (w *clauseWriter) todo() *ast.Node { return call("error", literal("TODO: "+w.Question)) }

// refused returns the pattern for an attribute or child that needs a choice.
func (w *clauseWriter) refused() *ast.Node {
	content := anything()
	switch {
	case w.Values != nil:
		content = w.texts()
	case w.Allowed != nil:
		content = node(ast.Except, typeNamed("String"), w.textType(w.Allowed))
	case len(w.Renames) > 0 || w.MayUnwrap:
		var migrated *ast.Node
		content, migrated = w.content()
		for _, to := range w.Renames {
			w.answer(w.part(to, migrated), "")
		}
		if w.MayUnwrap {
			w.answer(migrated, "to keep what it holds")
		}
	}
	for _, value := range w.likeliestValues() {
		w.answer(w.part(w.Part, literal(value)), "")
	}
	if w.MayDrop {
		w.answer(node(ast.Empty), "to drop it")
	}
	return w.part(w.Part, content)
}

// misfit returns the pattern for an element that needs a choice as a whole.
func (w *clauseWriter) misfit() *ast.Node {
	anyType := func() *ast.Node { return typeNamed("Any") }
	switch {
	case w.Having != nil:
		return w.markup(w.own, false, w.term(w.Having, anything))
	case w.Values != nil:
		w.suggestTexts()
		return w.markup(w.own, false, node(ast.OtherAttrs), w.texts())
	case w.Allowed != nil:
		w.suggestTexts()
		return w.allBut(w.markup(w.own, false, anything()), node(ast.OtherAttrs), w.textType(w.Allowed))
	case w.Missing.Names.IsEmpty():
		return w.allBut(w.markup(w.own, false, anything()), w.term(w.Fine, anyType))
	}
	given, migrated := w.content()
	pattern, rebuild := w.keepingName(w.own, given)
	for _, value := range w.likeliestValues() {
		w.answer(rebuild(w.part(w.Missing, literal(value)), migrated), "")
	}
	if w.answers == nil && w.Missing.Attribute {
		w.answer(rebuild(w.part(w.Missing, literal("…")), migrated), "")
	} else if w.answers == nil {
		w.answer(rebuild(migrated, w.part(w.Missing, literal("…"))), "with the child in its place")
	}
	return w.allBut(pattern, w.term(w.Fine, anyType))
}

func (w *clauseWriter) allBut(pattern *ast.Node, fine ...*ast.Node) *ast.Node {
	names := retype.AnyName()
	if _, single := w.own.Single(); single {
		names = w.own
	}
	return node(ast.Except, pattern, w.markup(names, false, fine...))
}

func (w *clauseWriter) suggestTexts() {
	for _, value := range w.likeliestValues() {
		w.answer(w.markup(w.own, false, literal(value)), "")
	}
}

const maxAnswers = 3

// likeliestValues returns a few that the new schema takes, those most like a refused one first.
func (w *clauseWriter) likeliestValues() []string {
	likeness := func(value string) (best float64) {
		for _, lost := range w.Values {
			best = max(best, spelling.Likeness(lost, value))
		}
		return best
	}
	byLikeness := func(a, b string) int { return cmp.Compare(likeness(b), likeness(a)) }
	values := slices.SortedStableFunc(slices.Values(w.Accepted), byLikeness)
	return values[:min(len(values), maxAnswers)]
}

func (w *clauseWriter) answer(n *ast.Node, purpose string) {
	w.answers = append(w.answers, strings.TrimSpace("`"+format.Expression(n)+"` "+purpose))
}

func (w *clauseWriter) suggest() {
	if w.Advice != "" {
		w.answers = append(w.answers, w.Advice)
	}
	if w.answers != nil {
		w.comment("Perhaps " + phrase.Or(w.answers...) + ".")
	}
}
