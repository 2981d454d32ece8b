// Package nearmiss says why a clause matches nothing in a document, by finding where it comes closest.
//
// It looks at names alone, and in three stages: whether the document has each name of the path, whether it has them
// in that order, and what else may be in the way where it does.
package nearmiss

import (
	"cmp"
	"fmt"
	"iter"
	"slices"
	"strings"

	"github.com/xre/xre/diag"
	"github.com/xre/xre/internal/base/lists"
	"github.com/xre/xre/internal/base/spelling"
	"github.com/xre/xre/internal/lang/ast"
	"github.com/xre/xre/internal/lang/elaborate"
	"github.com/xre/xre/xmlbridge"
)

// A Miss is how close a clause comes to matching.
type Miss struct {
	hint  string
	at    diag.Place // of the node that the hint speaks of; it has no source if there is none
	stage stage
	found int // how many names of the path the document has
}

type stage uint8

const (
	absent    stage = iota + 1 // a name is not there
	misspelt                   // a name is not there, but one like it is
	misplaced                  // the names are there, but not along the path
	unfit                      // the path is there
)

// IsCloserThan reports whether m says more than a miss of the same clause in another document.
func (m Miss) IsCloserThan(other Miss) bool {
	return cmp.Or(m.found-other.found, int(m.stage)-int(other.stage)) > 0
}

// IsMisspelt reports whether the document lacks a name, and has one like it.
func (m Miss) IsMisspelt() bool { return m.stage == misspelt }

// IsClosest reports whether no other document can say more.
func (m Miss) IsClosest() bool { return m.stage == unfit }

// Explain adds m to a diagnostic.
func (m Miss) Explain(d *diag.Diagnostic) *diag.Diagnostic {
	d.Hint = m.hint
	if m.at.Source == nil {
		return d
	}
	return d.WithNote(m.at.Position(), "this comes closest")
}

// A Document is one that clauses have been tried on.
type Document struct {
	names                *elaborate.Module
	root                 xmlbridge.Node
	elements, attributes []xmlbridge.Node
}

// NewDocument returns a tree, in which clauses mean what a module says.
func NewDocument(tree *xmlbridge.Tree, names *elaborate.Module) *Document {
	d := &Document{names: names, root: tree.Root()}
	d.add(d.root)
	return d
}

func (d *Document) add(element xmlbridge.Node) {
	d.elements, d.attributes = append(d.elements, element), slices.AppendSeq(d.attributes, element.Attrs())
	for child := range element.Elements() {
		d.add(child)
	}
}

// Find returns how close a clause comes. Rivals are the clauses beside it that have matched.
func (d *Document) Find(c *ast.Clause, rivals []*ast.Clause) Miss {
	parts := append(lists.Map(c.Path, func(s ast.Step) *ast.Node { return s.Pattern }), c.Patterns[0])
	for i, part := range parts {
		if miss, isMissing := d.missing(outermost(part)); isMissing {
			miss.found = i
			return miss
		}
	}
	miss, target := Miss{found: len(parts)}, outermost(c.Patterns[0])
	targets := lists.Filter(d.nodesFor(target), d.fits(target))
	switch n := lists.Find(targets, d.below(c.Path)); {
	case n.Exists():
		miss.stage, miss.at, miss.hint = unfit, n.Place(), d.obstacle(n, c, parts, rivals)
	case len(targets) > 0:
		const hint = "the first is at `%s`; `a/b` is a b directly in an a, and `a//b` one at any depth"
		miss.stage, miss.at, miss.hint = misplaced, targets[0].Place(), fmt.Sprintf(hint, pathTo(targets[0]))
	}
	return miss
}

// outermost returns a pattern without what binds or narrows it.
func outermost(n *ast.Node) *ast.Node {
	if n.Op == ast.Bind || n.Op == ast.And || n.Op == ast.Except {
		return outermost(n.Args[0])
	}
	return n
}

func isMarkup(n *ast.Node) bool { return n.Op == ast.Element || n.Op == ast.Attribute }

func (d *Document) nodesFor(pattern *ast.Node) []xmlbridge.Node {
	if pattern.IsAttribute() {
		return d.attributes
	}
	return d.elements
}

// A test is one of a node.
type test = func(xmlbridge.Node) bool

// fits tests whether a node has a name that a pattern may match.
func (d *Document) fits(pattern *ast.Node) test {
	if !isMarkup(pattern) || pattern.Class.Op >= ast.BoundName {
		return func(xmlbridge.Node) bool { return true }
	}
	names := d.names.Class(pattern.Class, pattern.Op == ast.Element)
	return func(n xmlbridge.Node) bool { return names.Contains(n.Name()) }
}

// below tests whether the ancestors of a node have the names of some steps.
// It goes up once, with the set of steps that the next ancestor may pass.
func (d *Document) below(steps []ast.Step) test {
	fits := lists.Map(steps, func(s ast.Step) test { return d.fits(outermost(s.Pattern)) })
	return func(n xmlbridge.Node) bool {
		left := make([]bool, len(steps)+1) // by how many steps are still to be passed
		left[len(steps)] = true
		for n = n.Parent(); !left[0] && n.Kind() == xmlbridge.Element; n = n.Parent() {
			for i, step := range steps {
				left[i] = left[i] || left[i+1] && fits[i](n)
				left[i+1] = left[i+1] && step.Deep
			}
		}
		return left[0]
	}
}

// missing reports whether a pattern has a name that the document lacks, and guesses what was meant.
func (d *Document) missing(pattern *ast.Node) (Miss, bool) {
	own := d.nodesFor(pattern)
	if !isMarkup(pattern) || pattern.Class.Op != ast.OneName || slices.ContainsFunc(own, d.fits(pattern)) {
		return Miss{}, false
	}
	local, kind, others := pattern.Class.Local, "element", d.attributes
	if pattern.Op == ast.Attribute {
		kind, others = "attribute", d.elements
	}
	if n := withLocalName(own, local); n.Exists() {
		return Miss{hint: d.namespaceHint(n), at: n.Place(), stage: misspelt}, true
	}
	meant := withLocalName(others, local)
	if near, ok := spelling.Closest(local, localNames(own)); ok && !meant.Exists() {
		meant = withLocalName(own, near)
	}
	hint := fmt.Sprintf("there is no %s `%s`", kind, local)
	if !meant.Exists() {
		return Miss{hint: hint, stage: absent}, true
	}
	return Miss{hint: hint + "; did you mean `" + spelt(meant) + "`?", at: meant.Place(), stage: misspelt}, true
}

func withLocalName(nodes []xmlbridge.Node, local string) xmlbridge.Node {
	return lists.Find(nodes, func(n xmlbridge.Node) bool { return n.Name().Local == local })
}

func localNames(nodes []xmlbridge.Node) iter.Seq[string] {
	return slices.Values(lists.Distinct(lists.Map(nodes, func(n xmlbridge.Node) string { return n.Name().Local })))
}

// namespaceHint says how to write the name of a node.
func (d *Document) namespaceHint(n xmlbridge.Node) string {
	name, prefix := n.Name(), n.Symbol().Prefix
	atRoot, _ := d.root.LookupPrefix(prefix)
	switch {
	case name.Space == "":
		return fmt.Sprintf("`%s` is in no namespace; write it with no prefix and no `default namespace`", name.Local)
	case atRoot == name.Space && (prefix != "" || d.names.NamesFloat()):
		return fmt.Sprintf("`%s` is in the namespace %q; write `%s`", name.Local, name.Space, spelt(n))
	}
	const hint = "`%s` is in the namespace %q; put `namespace %s = %[2]q` first, and write `%[3]s:%[1]s`"
	return fmt.Sprintf(hint, name.Local, name.Space, cmp.Or(prefix, "n"))
}

// obstacle guesses why a clause does not match a node that has its names.
func (d *Document) obstacle(n xmlbridge.Node, c *ast.Clause, parts []*ast.Node, rivals []*ast.Clause) (hint string) {
	for _, part := range parts {
		part.Walk(func(inner *ast.Node) bool {
			miss, _ := d.missing(inner)
			hint = cmp.Or(hint, miss.hint)
			return isMarkup(inner) || inner.Op == ast.Seq || inner.Op == ast.Interleave || inner.Op == ast.Bind
		})
	}
	for _, rival := range rivals {
		hint = cmp.Or(hint, d.rivalry(n, c, rival))
	}
	hint = cmp.Or(hint, d.paramIn(parts))
	if c.Guard != nil {
		return cmp.Or(hint, "the names are there, but the content does not fit, or the `when` does not hold")
	}
	return cmp.Or(hint, "the names are there, but not with that content: texts must be equal, "+
		"and a pattern must allow for all else, as the `_` do in `a[_, b[\"x\"], _]`")
}

// paramIn returns a hint if some patterns name a parameter, which may have been meant as a new variable.
func (d *Document) paramIn(patterns []*ast.Node) (hint string) {
	for _, param := range d.names.File.Params {
		isParam := func(n *ast.Node) bool { return (n.Op == ast.Var || n.Op == ast.Bind) && n.Text == param.Name }
		if slices.ContainsFunc(patterns, func(p *ast.Node) bool { return p.Has(isParam) }) {
			return fmt.Sprintf("`%s` is a parameter, so in the pattern it matches only its own value, "+
				"and nothing here has that; to take whatever is there, use `_` or another name", param.Name)
		}
	}
	return ""
}

// rivalry returns a hint if another clause may have taken a node, or an element around it.
func (d *Document) rivalry(n xmlbridge.Node, c, rival *ast.Clause) string {
	target := outermost(rival.Patterns[0])
	hasName, isBelow := d.fits(target), d.below(rival.Path)
	takes := func(n xmlbridge.Node) bool {
		return target.IsAttribute() == (n.Kind() == xmlbridge.Attribute) && hasName(n) && isBelow(n)
	}
	at := rival.At.Position()
	if takes(n) && rival.At.Offset < c.At.Offset {
		return fmt.Sprintf("the clause at %d:%d comes first, and may take all that this one would", at.Line, at.Column)
	}
	descends := rival.Body.Has(func(n *ast.Node) bool { return n.Op == ast.Call && n.Text == "descend" })
	for above := n.Parent(); !descends && above.Kind() == xmlbridge.Element; above = above.Parent() {
		if takes(above) {
			const hint = "the clause at %d:%d replaces the `%s` around it; " +
				"there, write `descend(x)` for the content x that the other clauses should see"
			return fmt.Sprintf(hint, at.Line, at.Column, spelt(above))
		}
	}
	return ""
}

func spelt(n xmlbridge.Node) string {
	if n.Kind() == xmlbridge.Attribute {
		return "@" + n.Symbol().Raw
	}
	return n.Symbol().Raw
}

// maxShown is how many steps of a path a hint shows.
const maxShown = 8

func pathTo(n xmlbridge.Node) string {
	var steps []string
	for ; n.Kind() != xmlbridge.Document && len(steps) < maxShown; n = n.Parent() {
		steps = append(steps, spelt(n))
	}
	slices.Reverse(steps)
	return strings.Join(steps, "/")
}
