package schematron

import (
	"cmp"
	"slices"
	"strings"

	"github.com/xre/xre/diag"
	"github.com/xre/xre/internal/base/lists"
	"github.com/xre/xre/internal/xmlname"
	"github.com/xre/xre/internal/xpath"
	"github.com/xre/xre/internal/xpath/xdm"
	"github.com/xre/xre/internal/xpath/xpsyntax"
	"github.com/xre/xre/spec/internal/markup"
)

// pattern compiles the pattern e, whose rules are in body.
func (c *compiler) pattern(e, body *markup.Element, l *xpath.Library) {
	p := &pattern{Element: e, scope: l.Scope()}
	for _, holder := range []*markup.Element{body, e} {
		if holder.Attr("documents") != nil {
			p.documents = must(p.scope.Compile(c.parse(holder, "documents")))
		}
	}
	for _, written := range slices.DeleteFunc(children(body, "rule"), isAbstract) {
		r := &rule{Element: written, pattern: p, written: c.value(written, "context"), scope: l.Scope()}
		c.try(func() { r.context = must(l.Pattern(c.parse(written, "context"))) })
		c.fill(r, []*markup.Element{written}, body, map[xmlname.Name]bool{})
		p.rules = append(p.rules, r)
	}
	c.patterns = append(c.patterns, p)
}

// fill adds to r the content of the last of a chain of rules that extend each other. Bound are the variables so far.
func (c *compiler) fill(r *rule, chain []*markup.Element, body *markup.Element, bound map[xmlname.Name]bool) {
	for _, e := range chain[len(chain)-1].Children {
		c.try(func() {
			c.grow(1)
			switch {
			case is(e, "assert") || is(e, "report"):
				r.assertions = append(r.assertions, c.assertion(e, r))
			case is(e, "extends"):
				c.fill(r, append(chain, c.extended(e, chain, body)), body, bound)
			case isVariable(e):
				name := c.name(e)
				if bound[name] {
					panic(twice(e))
				}
				bound[name] = true
				// A faulty variable is still declared, so that its uses are no faults.
				value := made(e, xpsyntax.Sequence)
				c.try(func() { value = c.variable(e) })
				check(r.scope.Let(name, value))
			}
		})
	}
}

// extended returns the abstract rule that e names: one of the same pattern, or else any.
func (c *compiler) extended(e *markup.Element, chain []*markup.Element, body *markup.Element) *markup.Element {
	id := required(e, "rule").Value
	isNamed := func(r *markup.Element) bool { return isAbstract(r) && r.Value("id") == id }
	base := cmp.Or(lists.Find(children(body, "rule"), isNamed), c.find("rule", id))
	switch {
	case base == nil:
		panic(faultf(e, "there is no abstract rule `%s`", id))
	case slices.Contains(chain, base):
		panic(faultf(e, "the rule `%s` extends itself", id))
	}
	return base
}

var warningLabels = []string{"warning", "warn", "info", "information", "nonfatal"}

func (c *compiler) assertion(e *markup.Element, r *rule) *assertion {
	test := c.parse(e, "test")
	a := &assertion{Element: e, isReport: is(e, "report"), test: must(r.scope.Compile(test))}
	a.Rule = diag.Rule{ID: c.value(e, "id"), Flag: c.value(e, "flag"), Role: c.value(e, "role"), Test: test.Source.Text}
	labels := []string{a.Flag, a.Role, c.value(e, "severity")}
	if strings.Join(labels, "") == "" {
		labels = []string{c.value(r.Element, "flag"), c.value(r.Element, "role")}
	}
	a.isWarning = slices.ContainsFunc(labels, func(label string) bool {
		return slices.Contains(warningLabels, strings.ToLower(xdm.Collapse(label)))
	})
	a.subject, a.message = c.subject(e, r), c.message(e, r.scope)
	a.remarks = slices.Concat(c.remarks(e, "diagnostics", "diagnostic", r), c.remarks(e, "properties", "property", r))
	return a
}

// subject compiles the path to the node that an assertion is about: its own, or else its rule's. It changes
// no verdict, and some rules have prose there, so a faulty one counts only where the schema itself is checked.
func (c *compiler) subject(e *markup.Element, r *rule) (subject *xpath.Expr) {
	if e.Attr("subject") == nil {
		e = r.Element
	}
	if e.Value("subject") == "" {
		return nil
	}
	parsed, err := c.source(e, e.Attr("subject")).Parse()
	if err == nil {
		subject, err = r.scope.Compile(parsed)
	}
	if c.strict {
		check(err)
	}
	return subject
}

// remarks compiles the elements of a kind that an attribute of e names, with the variables of its rule.
func (c *compiler) remarks(e *markup.Element, attribute, kind string, r *rule) (all []remark) {
	for id := range strings.FieldsSeq(c.value(e, attribute)) {
		if target := c.find(kind, id); target != nil {
			all = append(all, remark{target, c.message(target, r.scope)})
		} else if c.strict { // it changes no verdict, so rules that have such a flaw can still be used
			panic(faultf(e, "there is no %s `%s`", kind, id))
		}
	}
	return all
}

func (c *compiler) message(e *markup.Element, s *xpath.Scope) message {
	if len(e.Children) == 1 && e.Children[0].Name.Local == "" && !isYes(e.ExpandText) {
		return message{text: c.text(e.Children[0])}
	}
	return message{expr: must(s.Compile(c.sequence(e, e.Children)))}
}

func (c *compiler) text(e *markup.Element) string {
	text, _ := c.substitute(&markup.Attr{Value: e.Text})
	return text
}
