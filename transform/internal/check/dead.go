package check

import (
	"cmp"
	"fmt"
	"maps"
	"slices"

	"github.com/xre/xre/diag"
	"github.com/xre/xre/internal/base/lists"
	"github.com/xre/xre/internal/base/phrase"
	"github.com/xre/xre/internal/lang/ast"
	"github.com/xre/xre/internal/lang/elaborate"
	"github.com/xre/xre/retype"
	"github.com/xre/xre/xmlbridge"
)

func (c *checker) reportDead(n *ast.Clause, patterns []*pattern, subjects []value) {
	if c.specialising || slices.Contains(termsOf(subjects), retype.Never) {
		return
	}
	d := n.At.Warnf("dead-clause", "this clause can never match: the clauses before it take all that it would")
	for i, p := range patterns {
		if !c.types.Overlaps(subjects[i].Term, p.shape.Term) {
			d.Message = "this clause can never match: no input has this shape"
			d.Hint = cmp.Or(shadowingHint(patterns[i:i+1]), c.mismatchHint(subjects[i].Term, p.shape.Term))
		}
	}
	if !hasPath(n) && n.Patterns[0].IsAttribute() && !subjects[0].Term.HasAttributes() {
		d.Hint = "in `rewrite`, a clause for an attribute has a step before it, as in `*/@id[v]`"
	}
	c.report(d)
}

// reportStrayName warns of a clause that is alive only thanks to a wildcard, because its namespace was forgotten.
func (c *checker) reportStrayName(n *ast.Clause, p *pattern, input *retype.Term) {
	isWild := func(e *retype.Term) bool { return e.Op() == retype.OpElement && !e.Names().IsFinite() }
	_, _, written := p.shape.Term.Names().Form()
	isUnqualified := p.shape.Term.Op() == retype.OpElement && len(written) > 0 && written[0].Space == ""
	if !isUnqualified || !slices.ContainsFunc(input.Alternatives(), isWild) {
		return
	}
	if hint := c.namespaceHint(written[0], declaredNames(input.Alternatives())); hint != "" {
		const message = "`%s` without a namespace can only match what a wildcard of the input allows"
		c.report(n.At.Warnf("wrong-namespace", message, written[0].Local).WithHint("%s", hint))
	}
}

// mismatchHint guesses why a pattern matches no input: a slip in a name, or attributes that it leaves out.
func (c *checker) mismatchHint(input, shape *retype.Term) string {
	declared := declaredNames(input.Reachable(false))
	for _, written := range shape.Reachable(false) {
		if name, ok := written.Names().Single(); ok && !slices.Contains(declared, name) {
			return c.nearName(name, declared, "the input has no element `"+name.Local+"`")
		}
	}
	declared = attributeNames(input)
	for _, name := range attributeNames(shape) {
		if other, isStray := elsewhere(name, declared); isStray {
			return c.writeAs("@", other, other.Space == "")
		}
	}
	return "a pattern must allow for all attributes and children; `_` takes the rest of both"
}

// nearName returns a hint at the declared name that was meant by one that is not, or else another hint.
func (c *checker) nearName(name xmlbridge.Name, declared []xmlbridge.Name, otherwise string) string {
	locals := lists.Map(declared, func(n xmlbridge.Name) string { return n.Local })
	absent := elaborate.Suggest(&diag.Diagnostic{Hint: otherwise}, name.Local, slices.Values(locals))
	return cmp.Or(c.namespaceHint(name, declared), absent.Hint)
}

func declaredNames(elements []*retype.Term) (all []xmlbridge.Name) {
	for _, e := range elements {
		if _, _, names := e.Names().Form(); e.Names().IsFinite() {
			all = append(all, names...)
		}
	}
	return all
}

// attributeNames returns those that t spells out, at any depth.
func attributeNames(t *retype.Term) []xmlbridge.Name {
	contentOf := func(e *retype.Term) *retype.Term { return e.Element().Content().Type }
	leaves := lists.FlatMap(append(lists.Map(t.Reachable(false), contentOf), t), (*retype.Term).Leaves)
	return declaredNames(lists.Filter(leaves, func(leaf *retype.Term) bool { return leaf.Op() == retype.OpAttribute }))
}

// elsewhere returns the name that was meant, if one is declared only in other namespaces.
func elsewhere(name xmlbridge.Name, declared []xmlbridge.Name) (xmlbridge.Name, bool) {
	i := slices.IndexFunc(declared, func(other xmlbridge.Name) bool { return other.Local == name.Local })
	if i < 0 || slices.Contains(declared, name) {
		return name, false
	}
	return declared[i], true
}

// namespaceHint returns "" unless an element is declared, and only in other namespaces.
func (c *checker) namespaceHint(name xmlbridge.Name, declared []xmlbridge.Name) string {
	other, isStray := elsewhere(name, declared)
	switch fallback := c.module.Namespace(""); {
	case !isStray:
		return ""
	case fallback == "" && other.Space != "" && c.prefixOf(other.Space) == "":
		const hint = "the input's `%s` is in the namespace %q; declare it with `default namespace` or a prefix"
		return fmt.Sprintf(hint, name.Local, other.Space)
	default:
		return c.writeAs("", other, other.Space == fallback)
	}
}

// writeAs says how the program can write a name of the input. The mark is "@" for an attribute.
func (c *checker) writeAs(mark string, name xmlbridge.Name, needsNoPrefix bool) string {
	where, prefix := "no namespace", c.prefixOf(name.Space)
	if name.Space != "" {
		where = fmt.Sprintf("the namespace %q", name.Space)
	}
	advice := fmt.Sprintf("write `%s%s:%s`", mark, cmp.Or(prefix, "ns"), name.Local)
	if needsNoPrefix {
		advice = "write it without a prefix"
	} else if prefix == "" {
		advice = fmt.Sprintf("add `namespace ns = %s`, and %s", phrase.Literal(name.Space), advice)
	}
	return fmt.Sprintf("the input's `%s%s` is in %s; %s", mark, name.Local, where, advice)
}

// prefixOf returns the first prefix that the module has for a namespace, or "".
func (c *checker) prefixOf(space string) string {
	prefixes := c.module.Prefixes()
	for _, prefix := range slices.Sorted(maps.Keys(prefixes)) {
		if prefixes[prefix] == space {
			return prefix
		}
	}
	return ""
}

// shadowingHint returns "" unless some pattern compares with a variable that it may have been meant to bind.
func shadowingHint(patterns []*pattern) string {
	names := lists.FlatMap(patterns, func(p *pattern) []string { return p.compared })
	if len(names) == 0 {
		return ""
	}
	const hint = "`%s` is already bound, so a pattern that has it tests for equality and covers nothing; " +
		"to bind a variable, choose a new name"
	return fmt.Sprintf(hint, names[0])
}
