package check

import (
	"fmt"
	"slices"

	"github.com/xre/xre/diag"
	"github.com/xre/xre/internal/lang/ast"
	"github.com/xre/xre/internal/lang/elaborate"
	"github.com/xre/xre/retype"
	"github.com/xre/xre/xmlbridge"
)

func (c *checker) reportDead(n *ast.Clause, patterns []*pattern, subjects []value) {
	if c.specialising || slices.ContainsFunc(subjects, func(v value) bool { return v.Term == retype.Never }) {
		return
	}
	d := n.At.Warnf("dead-clause", "this clause can never match: the clauses before it take all that it would")
	for i, p := range patterns {
		if !c.types.Overlaps(subjects[i].Term, p.shape.Term) {
			d.Message, d.Hint = "this clause can never match: no input has this shape", c.mismatchHint(subjects[i].Term, p.shape.Term)
		}
	}
	c.report(d)
}

// reportStrayName warns of a clause that is alive only thanks to a wildcard, because its namespace was forgotten.
func (c *checker) reportStrayName(n *ast.Clause, p *pattern, input *retype.Term) {
	isWild := func(e *retype.Term) bool { return e.Op() == retype.OpElement && !e.Names().IsFinite() }
	_, _, written := p.shape.Term.Names().Form()
	if p.shape.Term.Op() != retype.OpElement || len(written) == 0 || written[0].Space != "" || !slices.ContainsFunc(input.Alternatives(), isWild) {
		return
	}
	if elements := input.Alternatives(); !declares(elements, written[0]) {
		if hint := namespaceHint(written[0], elements); hint != "" {
			c.report(n.At.Warnf("wrong-namespace", "`%s` without a namespace can only match what a wildcard of the input allows", written[0].Local).WithHint("%s", hint))
		}
	}
}

// mismatchHint guesses why a pattern matches no input: a slip in a name, or attributes that it leaves out.
func (c *checker) mismatchHint(input, shape *retype.Term) string {
	elements := input.Reachable(false)
	for _, written := range shape.Reachable(false) {
		name, ok := written.Names().Single()
		if !ok || declares(elements, name) {
			continue
		}
		if hint := namespaceHint(name, elements); hint != "" {
			return hint
		}
		var locals []string
		for _, other := range declaredNames(elements) {
			locals = append(locals, other.Local)
		}
		return elaborate.Suggest(&diag.Diagnostic{Hint: "the input has no element `" + name.Local + "`"}, name.Local, slices.Values(locals)).Hint
	}
	return "a pattern must allow for all attributes and children; `_` takes the rest of both"
}

func declaredNames(elements []*retype.Term) (all []xmlbridge.Name) {
	for _, e := range elements {
		if _, _, names := e.Names().Form(); e.Names().IsFinite() {
			all = append(all, names...)
		}
	}
	return all
}

func declares(elements []*retype.Term, name xmlbridge.Name) bool {
	return slices.Contains(declaredNames(elements), name)
}

func namespaceHint(name xmlbridge.Name, elements []*retype.Term) string {
	for _, other := range declaredNames(elements) {
		if other.Local == name.Local {
			return fmt.Sprintf("the input's `%s` is in the namespace %q; declare it with `default namespace` or a prefix", name.Local, other.Space)
		}
	}
	return ""
}
