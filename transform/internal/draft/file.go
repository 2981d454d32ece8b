package draft

import (
	"maps"
	"slices"
	"strings"

	"github.com/xre/xre/internal/lang/ast"
	"github.com/xre/xre/internal/remedy"
)

const (
	oldAlias, newAlias = "old", "new"
	document           = "doc"
	stepName           = "step"
	soFar              = "the documents so far" // the path under which a step imports its input
)

func (b *builder) importing(path, alias string, without ast.Assumption) {
	s := ast.Setting{At: b.next(), Name: alias, Value: path}
	b.file.Imports = append(b.file.Imports, &ast.Import{Setting: s, Without: without})
}

func (b *builder) typeOf(alias string, v Version) *ast.Node {
	t := variable(alias)
	if v.Type != "" {
		t = &ast.Node{Op: ast.Named, Import: alias, Text: v.Type}
	}
	if v.Roots.IsEmpty() {
		return t
	}
	if v.Type == "" && v.AreGlobal {
		return &ast.Node{Op: ast.Global, Import: alias, Class: b.class(v.Roots, false)}
	}
	return node(ast.And, t, b.markup(v.Roots, false, typeNamed("Any")))
}

// startFile returns a file whose start type is one version.
func (p *plan) startFile(alias string, v Version) string {
	b := newBuilder(nil)
	top := b.next()
	b.importing(v.Import, alias, 0)
	start := b.typeOf(alias, v)
	start.At, b.file.Starts = b.next(), []*ast.Node{start}
	return b.text(top)
}

// stepFile returns a file with one function, which makes some moves or one pass.
func (p *plan) stepFile(moves []move, pass []remedy.Remedy) string {
	b := newBuilder(p.newer)
	top := b.next()
	b.importing(soFar, oldAlias, 0)
	b.importing(p.New.Import, newAlias, 0)
	f := &ast.Func{At: b.next(), Name: stepName, Params: []*ast.Node{bind(document, variable(oldAlias))}}
	f.Result, f.Body = typeNamed("Any"), moved(variable(document), moves)
	if pass != nil {
		f.Body = b.pass(document, pass, scope{})
	}
	b.file.Funcs = []*ast.Func{f}
	return b.text(top)
}

func moved(value *ast.Node, moves []move) *ast.Node {
	for _, m := range moves {
		value = call("renamespace", value, literal(m.from), literal(m.to))
	}
	return value
}

var assumed = map[ast.Assumption]string{ast.NoXSIType: "uses xsi:type", ast.NoWildcards: "puts something in a wildcard"}

func (p *plan) programFile() string {
	b := newBuilder(p.newer)
	b.comment("Migrates documents from the old schema to the new one.")
	if p.hasChoices() {
		b.comment("Each TODO stops the documents that need a choice. Replace its `error` by your answer.")
	}
	b.comment("")
	top := b.next()
	b.comment("")
	for _, a := range ast.Assumptions {
		if p.without&a != 0 {
			b.comment("A document that " + assumed[a] + " stops here: no clause repairs what may break there.")
		}
	}
	b.importing(p.Old.Import, oldAlias, p.without)
	b.importing(p.New.Import, newAlias, 0)
	b.comment("")
	p.explainValidation(b)
	main := &ast.Func{At: b.next(), Name: "main", Params: []*ast.Node{bind(document, b.typeOf(oldAlias, p.Old))}}
	main.Result, main.Body = b.typeOf(newAlias, p.New), p.body(b)
	b.file.Funcs = []*ast.Func{main}
	return b.text(top)
}

func (p *plan) hasChoices() bool {
	isChoice := func(r remedy.Remedy) bool { return r.Verb == remedy.Stop }
	return slices.ContainsFunc(slices.Concat(p.passes...), isChoice)
}

func (p *plan) explainValidation(b *builder) {
	if !p.validates {
		return
	}
	b.comment("TODO: No pattern describes what is left, so `validate` stops the documents that have it.")
	for _, message := range p.remaining {
		b.comment("- " + sentence(message))
	}
}

// body names the result of each step but the last.
func (p *plan) body(b *builder) *ast.Node {
	names, input := scope{}, document
	var equations []*ast.Node
	result := variable(document)
	let := func(name string) {
		if result.Op != ast.Var {
			input = names.fresh(name)
			equations = append(equations, node(ast.Equation, variable(input), result))
		}
	}
	name := "moved"
	for i := range p.moves {
		let(name)
		result = moved(variable(input), p.moves[i:i+1])
	}
	for _, pass := range p.passes {
		let(name)
		result, name = b.pass(input, pass, maps.Clone(names)), resultName(pass)
	}
	if p.validates {
		let(name)
		result = node(ast.Validate, variable(input), b.typeOf(newAlias, p.New))
	}
	for _, equation := range slices.Backward(equations) {
		result = node(ast.Let, equation, result)
	}
	return result
}

func resultName(pass []remedy.Remedy) string {
	has := func(verb remedy.Verb) bool {
		return slices.ContainsFunc(pass, func(r remedy.Remedy) bool { return r.Verb == verb })
	}
	switch {
	case has(remedy.Rename):
		return "renamed"
	case has(remedy.Rearrange), has(remedy.Wrap), has(remedy.Unwrap):
		return "arranged"
	}
	return "sifted"
}

func sentence(text string) string {
	return strings.ToUpper(text[:1]) + text[1:] + "."
}
