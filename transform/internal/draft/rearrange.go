package draft

import (
	"slices"

	"github.com/xre/xre/internal/base/lists"
	"github.com/xre/xre/internal/lang/ast"
	"github.com/xre/xre/internal/remedy"
	"github.com/xre/xre/retype"
)

// rearrange returns a clause that takes an element apart into its groups of children, and builds it again.
func (w *clauseWriter) rearrange() (pattern, body *ast.Node) {
	var parts, results []*ast.Node
	for _, s := range w.Supplies {
		if s.IfMissing {
			parts = append(parts, bind(w.names.fresh(s.Name.Local), repeat(w.supplied(s, true, anything()), 0, 1)))
		}
	}
	given := slices.Clone(parts)
	attributes := variable(w.names.fresh("body"))
	if w.Groups != nil {
		attributes = variable(w.names.fresh("attrs"))
		parts = append(parts, bind(attributes.Text, node(ast.OtherAttrs)))
	} else {
		parts = append(parts, attributes)
	}
	results = append(results, call("descend", attributes))
	for _, s := range w.Supplies {
		result := w.supplied(s, true, value(s)...)
		if s.IfMissing {
			own := variable(given[0].Text)
			has := node(ast.Equation, w.supplied(s, true, anything()), own)
			result, given = node(ast.If, has, call("descend", own), result), given[1:]
		}
		results = append(results, result)
	}
	if w.Groups != nil {
		groups, made := w.groups()
		parts, results = append(parts, chain(ast.Interleave, groups...)), append(results, made...)
	}
	parts = lists.Filter(parts, func(n *ast.Node) bool { return n.Op != ast.Empty })
	pattern, rebuild := w.keepingName(w.own, parts...)
	return pattern, rebuild(joinDescents(results)...)
}

func (w *clauseWriter) supplied(s remedy.Supply, attribute bool, content ...*ast.Node) *ast.Node {
	return w.markup(retype.Named(s.Name), attribute, content...)
}

func value(s remedy.Supply) []*ast.Node {
	if s.Value == "" {
		return nil
	}
	return []*ast.Node{literal(s.Value)}
}

// groups returns a pattern and a result for each. The largest is all that the others are not, if that is shorter.
func (w *clauseWriter) groups() (patterns, results []*ast.Node) {
	largest := slices.MaxFunc(w.Groups, func(a, b remedy.Group) int { return count(a.Names) - count(b.Names) })
	var others retype.NameClass
	for _, g := range w.Groups {
		if !g.Names.Equal(largest.Names) {
			others = others.Union(g.Names)
		}
	}
	for _, g := range w.Groups {
		if g.Names.IsEmpty() {
			results = append(results, w.supplied(*g.Supply, false, value(*g.Supply)...))
			continue
		}
		first, single := g.Names.Single()
		names, name := g.Names, first.Local
		if !single {
			name = "items"
		}
		if g.Names.Equal(largest.Names) && count(names) > count(others)+2 {
			names, name = retype.AnyName().Except(others), "rest"
		}
		items := variable(w.names.fresh(name))
		patterns = append(patterns, bind(items.Text, repeat(w.markup(names, false, anything()), 0, ast.Unbounded)))
		results = append(results, w.grouped(g, items))
	}
	return patterns, results
}

func count(names retype.NameClass) int {
	_, _, listed := names.Form()
	return len(listed)
}

func (w *clauseWriter) grouped(g remedy.Group, items *ast.Node) *ast.Node {
	result := call("descend", items)
	if g.Wrapper.Local != "" {
		result = w.markup(retype.Named(g.Wrapper), false, result)
	}
	switch {
	case g.Supply != nil:
		return node(ast.If, call("empty", items), w.supplied(*g.Supply, false, value(*g.Supply)...), result)
	case g.Optional:
		return node(ast.If, call("empty", items), node(ast.Empty), result)
	}
	return result
}

// joinDescents makes descend(a, b) of descend(a), descend(b).
func joinDescents(results []*ast.Node) (joined []*ast.Node) {
	isDescent := func(n *ast.Node) bool { return n.Op == ast.Call && n.Text == "descend" }
	for _, n := range results {
		if last := len(joined) - 1; last >= 0 && isDescent(joined[last]) && isDescent(n) {
			joined[last] = call("descend", chain(ast.Seq, joined[last].Args[0], n.Args[0]))
		} else {
			joined = append(joined, n)
		}
	}
	return joined
}
