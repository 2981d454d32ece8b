package format

import (
	"strings"

	"github.com/xre/xre/internal/base/lists"
	"github.com/xre/xre/internal/lang/ast"
)

type clause struct{ comments, head, body doc }

// clauses gives each clause a line. A single one may share the line of its braces.
func (p *printer) clauses(clauses []*ast.Clause) doc {
	var all []clause
	for i, c := range clauses {
		all = append(all, clause{p.lineStart(c.At.Offset, i == 0), p.head(c), p.body(c.Body, inExpression)})
	}
	gap := newLine
	if len(all) == 1 {
		gap = space
	}
	var parts []doc
	for i, padding := range paddings(all) {
		c := all[i]
		parts = append(parts, gap, c.comments, c.head, text(strings.Repeat(" ", padding)+" =>"), c.body)
	}
	parts = append(parts, p.before(clauses[len(clauses)-1].End))
	return group(text(" {"), indent(parts...), gap, text("}"))
}

const (
	maxPadding = 24
	maxAligned = 88 // the widest that clauses may be with their padding, which leaves room for a margin
)

// paddings lines up the arrows of each run of short clauses that nothing parts.
func paddings(all []clause) []int {
	padding := make([]int, len(all))
	for start := 0; start < len(all); {
		end := start + 1
		for end < len(all) && !all[end].startsRun() && mayAlign(all[start:end+1]) {
			end++
		}
		widest, _, _ := extremes(all[start:end])
		for ; start < end; start++ {
			padding[start] = widest - all[start].head.width
		}
	}
	return padding
}

func (c clause) startsRun() bool {
	return !lists.All(c.comments.parts, func(d doc) bool { return d.kind == kindRemark })
}

func mayAlign(run []clause) bool {
	widest, narrowest, body := extremes(run)
	return widest-narrowest <= maxPadding && widest+len(" =>")+body <= maxAligned
}

func extremes(run []clause) (widest, narrowest, body int) {
	narrowest = tooWide
	for _, c := range run {
		widest, narrowest, body = max(widest, c.head.width), min(narrowest, c.head.width), max(body, c.body.width)
	}
	return widest, narrowest, body
}

func (p *printer) head(c *ast.Clause) doc {
	parts := []doc{text(strings.TrimSpace("case "+c.Policy) + " ")}
	for _, step := range c.Path {
		parts = append(parts, p.step(step))
	}
	patterns := lists.Map(c.Patterns, func(n *ast.Node) doc { return p.whole(n, inPattern) })
	parts = append(parts, join(patterns, text("; ")))
	return group(indent(parts...), p.guard(c.Guard))
}

func (p *printer) guard(n *ast.Node) doc {
	if n == nil {
		return concat()
	}
	return indent(group(space, text("when "), p.whole(n, inExpression)))
}

func (p *printer) step(s ast.Step) doc {
	slash := text("/")
	if s.Deep {
		slash = text("//")
	}
	switch c := s.Pattern.Class; {
	case s.Bare && c.Op <= ast.AnyLocal:
		return concat(p.class(c, true), slash)
	case s.Bare:
		return concat(p.angled(c), slash)
	case s.Pattern.Op != ast.Element && s.Pattern.Op != ast.Bind:
		return concat(bracketed("(", p.whole(s.Pattern, inPattern), ")"), slash)
	}
	return concat(p.whole(s.Pattern, inPattern), slash)
}
