package schematron

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/xre/xre/diag"
	"github.com/xre/xre/internal/base/lists"
	"github.com/xre/xre/internal/xpath/xdm"
)

func (a *assertion) describe() string {
	if a.ID == "" {
		return "this " + a.Name.Local
	}
	return "the " + a.Name.Local + " " + a.ID
}

func (c *checker) locate(n *xdm.Node) diag.Location {
	place := n.Source().Place()
	if c.Origin != nil && n.Source().Tree == c.tree {
		place = c.Origin(place)
	}
	return place.Location()
}

// failed reports whether there is an error, and notes that something could not be evaluated at a node.
func (c *checker) failed(err error, n *xdm.Node, what string) bool {
	if err == nil {
		return false
	}
	cause := diag.From(err)[0]
	d := diag.New(max(cause.Outcome, diag.Unchecked), cause.Code, c.locate(n), "%s", cause.Message)
	d.Path, d.Hint = pathOf(n, false), cause.Hint
	c.add(d.WithNote(cause.Location.Position, "%s could not be evaluated", what).WithCause(cause.Unwrap()))
	return true
}

// report notes an assert that fails, or a report that fires.
func (c *checker) report(r *rule, a *assertion, n *xdm.Node) {
	subject := c.subjectOf(a, n)
	d := &diag.Diagnostic{Outcome: diag.Fails, Code: "failed-assert", Location: c.locate(subject), Rule: new(a.Rule)}
	fallback := "this must hold: "
	if a.isReport {
		d.Code, fallback = "fired-report", "this must not hold: "
	}
	if a.isWarning {
		d.Outcome = diag.Holds
	}
	if !c.add(d) {
		return
	}
	e := &event{assertion: a, text: textOf(c.say(a.message, a, n))}
	d.Message, d.Path = cmp.Or(e.text, fallback+xdm.Collapse(a.Test)), pathOf(subject, false)
	if !strings.Contains(d.Message, a.ID) {
		d.Message = "[" + a.ID + "] " + d.Message
	}
	d.Notes = []diag.Note{{Position: a.Place.Position(), Message: "from " + a.describe()}}
	for _, remark := range a.remarks {
		value := c.say(remark.message, a, n)
		if text := textOf(value); text != "" && is(remark.Element, "diagnostic") {
			d.Notes = append(d.Notes, diag.Note{Message: text})
		}
		e.remarks = append(e.remarks, markupOf(value))
	}
	if see := a.Value("see"); see != "" {
		d.Hint = "see " + see
	}
	if c.SVRL {
		last := &c.firings[r.pattern][len(c.firings[r.pattern])-1]
		e.location, c.events[d], last.events = pathOf(subject, true), e, append(last.events, e)
	}
}

// subjectOf returns the first node that the subject of a selects in the document of n, or else n.
func (c *checker) subjectOf(a *assertion, n *xdm.Node) *xdm.Node {
	if a.subject == nil {
		return n
	}
	selected, _ := c.run.Eval(a.subject) // the finding stands even if this fails
	for _, item := range selected {
		if s, isNode := item.(*xdm.Node); isNode && s.Root() == n.Root() && s.Kind() != xdm.NamespaceNode {
			return s
		}
	}
	return n
}

// warnIfForeign is for a document on which no rule has fired. If the rules have no prefix for its namespace,
// they are meant for other documents, or they count on a default namespace, which XPath does not have.
func (c *checker) warnIfForeign() {
	root := c.tree.Root()
	space := root.Name().Space
	if space == "" || c.rules.hasPrefixFor(space) {
		return
	}
	d := root.Place().Warnf("no-rule-fired",
		"no rule applies to this document, and the rules have no prefix for its namespace %q", space)
	c.add(d.WithHint("if they are the right rules, declare one with <ns>, and use it in their contexts and tests"))
}

// hasPrefixFor reports whether an `ns` element, or an xmlns attribute around a rule, gives a namespace a prefix.
func (r *Rules) hasPrefixFor(space string) bool {
	for _, written := range lists.FlatMap(r.patterns, func(p *pattern) []*rule { return p.rules }) {
		for prefix, bound := range written.Prefixes {
			if prefix != "" && bound == space {
				return true
			}
		}
	}
	return slices.ContainsFunc(r.prefixes, func(ns [2]string) bool { return ns[1] == space })
}

func (c *checker) say(m message, a *assertion, n *xdm.Node) xdm.Seq {
	if m.expr == nil {
		return xdm.Seq{xdm.String(m.text)}
	}
	value, err := c.run.Eval(m.expr)
	c.failed(err, n, "a message of "+a.describe())
	return value
}

func textOf(s xdm.Seq) string { return xdm.Collapse(xdm.SimpleContent(s, "")) }

// pathOf returns the path to a node: for people, or else as XPath 1.0 that needs no prefixes.
func pathOf(n *xdm.Node, exact bool) string {
	var steps []string
	for ; n.Parent() != nil; n = n.Parent() {
		steps = append(steps, stepTo(n, exact))
	}
	slices.Reverse(steps)
	const ends = 10
	if !exact && len(steps) > 2*ends {
		steps = slices.Replace(steps, ends, len(steps)-ends, "…")
	}
	return "/" + strings.Join(steps, "/")
}

func stepTo(n *xdm.Node, exact bool) string {
	name := n.Name()
	test := name.String()
	switch {
	case n.Kind() == xdm.InstructionNode:
		test = "processing-instruction('" + test + "')"
	case n.Kind() > xdm.AttributeNode:
		test = n.Kind().String() + "()"
	case exact && name.Space != "":
		test = fmt.Sprintf("*[local-name()='%s' and namespace-uri()=%s]", name.Local, quoted(name.Space))
	}
	if n.Kind() == xdm.AttributeNode {
		return "@" + test
	}
	if position := positionOf(n); exact || position > 1 {
		return fmt.Sprintf("%s[%d]", test, position)
	}
	return test
}

func quoted(s string) string {
	if strings.Contains(s, "'") {
		return "concat('" + strings.ReplaceAll(s, "'", `',"'",'`) + "')"
	}
	return "'" + s + "'"
}

// positionOf counts among the siblings of the same kind and name.
func positionOf(n *xdm.Node) int {
	if n.Kind() == xdm.ElementNode {
		i, _ := slices.BinarySearchFunc(n.Parent().Children(n.Tag()), xdm.Item(n), xdm.Order)
		return i + 1
	}
	position := 1
	for s := xdm.PrecedingSibling.Next(n, nil); s != nil; s = xdm.PrecedingSibling.Next(n, s) {
		if s.Tag() == n.Tag() {
			position++
		}
	}
	return position
}
