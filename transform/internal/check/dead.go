package check

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/xre/xre/diag"
	"github.com/xre/xre/internal/base/lists"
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
			d.Hint = c.mismatchHint(subjects[i].Term, p.shape.Term)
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
	if hint := namespaceHint(written[0], declaredNames(input.Alternatives())); hint != "" {
		const message = "`%s` without a namespace can only match what a wildcard of the input allows"
		c.report(n.At.Warnf("wrong-namespace", message, written[0].Local).WithHint("%s", hint))
	}
}

// mismatchHint guesses why a pattern matches no input: a slip in a name, or attributes that it leaves out.
func (c *checker) mismatchHint(input, shape *retype.Term) string {
	declared := declaredNames(input.Reachable(false))
	for _, written := range shape.Reachable(false) {
		if name, ok := written.Names().Single(); ok && !slices.Contains(declared, name) {
			return nearName(name, declared, "the input has no element `"+name.Local+"`")
		}
	}
	return "a pattern must allow for all attributes and children; `_` takes the rest of both"
}

// nearName returns a hint at the declared name that was meant by one that is not, or else another hint.
func nearName(name xmlbridge.Name, declared []xmlbridge.Name, otherwise string) string {
	locals := lists.Map(declared, func(n xmlbridge.Name) string { return n.Local })
	absent := elaborate.Suggest(&diag.Diagnostic{Hint: otherwise}, name.Local, slices.Values(locals))
	return cmp.Or(namespaceHint(name, declared), absent.Hint)
}

func declaredNames(elements []*retype.Term) (all []xmlbridge.Name) {
	for _, e := range elements {
		if _, _, names := e.Names().Form(); e.Names().IsFinite() {
			all = append(all, names...)
		}
	}
	return all
}

// namespaceHint returns "" unless a name is declared, and only in other namespaces.
func namespaceHint(name xmlbridge.Name, declared []xmlbridge.Name) string {
	i := slices.IndexFunc(declared, func(other xmlbridge.Name) bool { return other.Local == name.Local })
	if i < 0 || slices.Contains(declared, name) {
		return ""
	}
	const hint = "the input's `%s` is in the namespace %q; declare it with `default namespace` or a prefix"
	return fmt.Sprintf(hint, name.Local, declared[i].Space)
}
