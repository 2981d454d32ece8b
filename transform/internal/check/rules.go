package check

import (
	"slices"

	"github.com/xre/xre/internal/lang/ast"
	"github.com/xre/xre/retype"
	"github.com/xre/xre/transform/internal/ir"
)

func (c *checker) defineRules(set *ast.RuleSet, f *ir.Func) {
	declared := c.module.Type(set.Item)
	item := c.types.ItemOf(declared)
	least, most := c.types.Count(declared)
	if declared.HasAttributes() || most > 1 || least == 0 && !declared.HasText() {
		c.report(set.Item.At.Errorf("not-an-item", "rules work on single items, and this type has other values").
			WithHint("name the type of one item, as in `rules %s(Line)`", set.Name))
		return
	}
	code := &ir.Rules{Node: ir.Node{At: set.At}, Concurrent: set.Concurrent, Item: item}
	s, first := scope{frame: &frame{1}}, map[string]*ast.Rule{}
	for _, rule := range set.Rules {
		if other := first[rule.Name]; other != nil {
			c.reportTwice(rule.At, other.At, "two rules are called `%s`", rule.Name)
		}
		first[rule.Name] = rule
		code.Rules = append(code.Rules, c.rule(rule, item, expectation{c.types.Star(declared), set.Item.At}, s))
	}
	f.Body, f.Frame = code, s.frame.size
	c.emit(f)
}

func (c *checker) rule(n *ast.Rule, item *retype.Term, items expectation, s scope) *ir.Rule {
	rule := &ir.Rule{At: n.At, Name: n.Name}
	for i, head := range slices.Concat(n.Kept, n.Removed) {
		before := c.faults()
		p := c.pattern(head, item, s, patternOptions{})
		if c.faults() == before && !c.types.Overlaps(item, p.shape.Term) {
			c.report(head.At.Warnf("dead-clause", "this rule can never fire: no item has this shape").
				WithHint("%s", c.mismatchHint(item, p.shape.Term)))
		}
		rule.Heads = append(rule.Heads, ir.Head{Pattern: p.Pattern, Removed: i >= len(n.Kept)})
		s = s.with(p.variables...)
	}
	if n.Guard != nil {
		guard := c.test(n.Guard, s)
		for _, condition := range guard.conditions {
			if condition.Pattern != nil {
				condition.Value = truthOf(n.Guard, condition)
			}
			rule.Guards = append(rule.Guards, condition.Value)
		}
		s = guard.then
	}
	body := c.expr(n.Body, s)
	c.proveChildren(body, items.term, items.misfit("the body of `"+n.Name+"`"))
	rule.Body = body.code
	return rule
}
