package schematron

import (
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

// This file turns XSLT's instructions, and the content of messages, into expressions.

func (c *compiler) declareXSLT(l *xpath.Library) {
	l.Functions, l.Keys = map[xpath.Signature]*xpath.Function{}, map[xmlname.Name][]*xpath.Key{}
	for _, e := range c.xslt {
		if e.Name.Local == "key" {
			c.try(func() { c.declareKey(e, l) })
		} else {
			c.try(func() { c.declareFunction(e, l) })
		}
	}
}

func (c *compiler) declareKey(e *markup.Element, l *xpath.Library) {
	name, key, match, use := c.name(e), &xpath.Key{}, "match", "use"
	if is(e, "key") {
		match, use = "context", "path"
	}
	l.Keys[name] = append(l.Keys[name], key)
	c.postpone(func() { check(key.Define(l, c.parse(e, match), c.selected(e, use))) })
}

func (c *compiler) declareFunction(e *markup.Element, l *xpath.Library) {
	f, isParam := &xpath.Function{}, func(e *markup.Element) bool { return isXSLT(e, "param") }
	for _, p := range lists.Filter(e.Children, isParam) {
		f.Params = append(f.Params, xpath.Param{Name: c.name(p), Type: c.declaredType(p)})
	}
	signature := xpath.Signature{Name: c.name(e), Arity: len(f.Params)}
	switch {
	case signature.Space == "":
		panic(faultf(e, "the name of a function needs a prefix"))
	case l.Functions[signature] != nil:
		panic(twice(e))
	}
	l.Functions[signature] = f
	body := slices.DeleteFunc(slices.Clone(e.Children), isParam)
	c.postpone(func() { check(f.Define(l, c.converted(e, c.sequence(e, body)))) })
}

func (c *compiler) declaredType(e *markup.Element) *xdm.SequenceType {
	if e.Attr("as") == nil {
		return nil
	}
	return must(c.source(e, e.Attr("as")).ParseType())
}

// made returns an expression that stands for an element.
func made(e *markup.Element, op xpsyntax.Op, args ...*xpsyntax.Expr) *xpsyntax.Expr {
	source := &xpsyntax.Source{Prefixes: e.Prefixes, Locate: func(int) diag.Place { return e.Place }}
	return &xpsyntax.Expr{Op: op, Args: args, Source: source}
}

func literal(e *markup.Element, text string) *xpsyntax.Expr {
	x := made(e, xpsyntax.Literal)
	x.Value = xdm.String(text)
	return x
}

func construct(e *markup.Element, kind xdm.Kind, args ...*xpsyntax.Expr) *xpsyntax.Expr {
	x := made(e, xpsyntax.Construct, args...)
	x.Test = &xdm.NodeTest{Kind: kind}
	return x
}

func textNode(e *markup.Element, content *xpsyntax.Expr) *xpsyntax.Expr {
	return construct(e, xdm.TextNode, content, literal(e, ""))
}

// converted applies the attribute `as` of e, if it has one.
func (c *compiler) converted(e *markup.Element, value *xpsyntax.Expr) *xpsyntax.Expr {
	if e.Attr("as") == nil {
		return value
	}
	x := made(e, xpsyntax.Convert, value)
	x.Type = c.declaredType(e)
	return x
}

// selected returns the expression in an attribute of e, or else its content.
func (c *compiler) selected(e *markup.Element, attribute string) *xpsyntax.Expr {
	if e.Attr(attribute) != nil {
		return c.parse(e, attribute)
	}
	return c.sequence(e, e.Children)
}

// variable returns the value of a `let` or an xsl:variable (XSLT 2.0, §9.3).
func (c *compiler) variable(e *markup.Element) *xpsyntax.Expr {
	attribute, other := "select", "value"
	if is(e, "let") {
		attribute, other = other, attribute
	}
	if e.Attr(other) != nil && e.Attr(attribute) == nil { // which would leave the variable empty
		panic(faultf(e, "<%s> takes its expression in `%s`, not in `%s`", e.Name.Local, attribute, other))
	}
	value := c.selected(e, attribute)
	switch {
	case e.Attr(attribute) != nil || e.Attr("as") != nil:
		return c.converted(e, value)
	case len(e.Children) == 0:
		return literal(e, "")
	}
	return construct(e, xdm.DocumentNode, value)
}

// sequence returns the items that some children of an element give. A variable is for those that follow it.
// White space counts only in Schematron's messages, and in xsl:text.
func (c *compiler) sequence(parent *markup.Element, content []*markup.Element) *xpsyntax.Expr {
	keepsSpace := isXSLT(parent, "text") || markup.IsSchematron(parent.Name.Space) && !is(parent, "let")
	all := made(parent, xpsyntax.Sequence)
	last := all
	for _, e := range content {
		c.grow(1)
		switch {
		case isVariable(e):
			rest := made(e, xpsyntax.Sequence)
			let := made(e, xpsyntax.Let, c.variable(e), rest)
			let.Name.Name = c.name(e)
			last.Args, last = append(last.Args, let), rest
		case e.Name.Local != "":
			last.Args = append(last.Args, c.instruction(e))
		case !keepsSpace && xdm.Collapse(e.Text) == "":
		case isYes(e.ExpandText):
			last.Args = append(last.Args, c.template(parent, &markup.Attr{Value: e.Text, Place: e.Place}))
		default:
			last.Args = append(last.Args, textNode(e, literal(e, c.text(e))))
		}
	}
	return all
}

func isYes(setting string) bool { return setting == "yes" || setting == "true" || setting == "1" }

func (c *compiler) instruction(e *markup.Element) *xpsyntax.Expr {
	if e.Name.Space != markup.XSLT {
		return c.inline(e)
	}
	switch e.Name.Local {
	case "sequence", "copy-of":
		return c.selected(e, "select")
	case "text":
		return textNode(e, c.sequence(e, e.Children))
	case "value-of":
		return c.simpleContent(e, xdm.TextNode)
	case "if":
		return made(e, xpsyntax.If, c.parse(e, "test"), c.sequence(e, e.Children), made(e, xpsyntax.Sequence))
	case "choose":
		return c.choose(e)
	case "for-each":
		return made(e, xpsyntax.ForEach, c.parse(e, "select"), c.sequence(e, e.Children))
	case "element", "attribute":
		return c.computed(e)
	}
	panic(unsupported(e.Place, "xsl:%s is not supported", e.Name.Local))
}

// simpleContent makes a text or an attribute. In XSLT 1.0, only the first item that is selected counts.
func (c *compiler) simpleContent(e *markup.Element, kind xdm.Kind) *xpsyntax.Expr {
	value, separator := c.selected(e, "select"), literal(e, "")
	switch {
	case e.Attr("separator") != nil:
		separator = c.template(e, e.Attr("separator"))
	case e.Attr("select") == nil:
	case c.isCompatible(e):
		first := made(e, xpsyntax.Literal)
		first.Value = xdm.Int(1)
		value = made(e, xpsyntax.Filter, value, first)
	default:
		separator = literal(e, " ")
	}
	return construct(e, kind, value, separator)
}

func (c *compiler) choose(e *markup.Element) *xpsyntax.Expr {
	rest := made(e, xpsyntax.Sequence)
	for _, branch := range slices.Backward(e.Children) {
		switch {
		case isXSLT(branch, "when"):
			rest = made(branch, xpsyntax.If, c.parse(branch, "test"), c.sequence(branch, branch.Children), rest)
		case isXSLT(branch, "otherwise") && rest.Args == nil:
			rest = c.sequence(branch, branch.Children)
		case branch.Name.Local != "":
			panic(faultf(branch, "xsl:choose holds xsl:when elements, and then perhaps an xsl:otherwise"))
		}
	}
	return rest
}

// computed is xsl:element or xsl:attribute.
func (c *compiler) computed(e *markup.Element) *xpsyntax.Expr {
	if a := e.Attr("namespace"); a != nil {
		panic(unsupported(a.Place, "the attribute `namespace` of xsl:%s is not supported", e.Name.Local))
	}
	name := c.template(e, required(e, "name"))
	if isXSLT(e, "element") {
		return construct(e, xdm.ElementNode, c.sequence(e, e.Children), name)
	}
	x := c.simpleContent(e, xdm.AttributeNode)
	x.Args, x.Source.Prefixes = append(x.Args, name), c.prefixesAt(e)
	return x
}

// inline is an element of Schematron in a message, or one that stands for itself.
func (c *compiler) inline(e *markup.Element) *xpsyntax.Expr {
	switch {
	case is(e, "value-of"):
		required(e, "select")
		return c.simpleContent(e, xdm.TextNode)
	case is(e, "name"):
		return textNode(e, c.nameAt(e))
	case is(e, "emph") || is(e, "span") || is(e, "dir") || is(e, "p"):
		return c.sequence(e, e.Children)
	case markup.IsSchematron(e.Name.Space):
		panic(faultf(e, "<%s> is not allowed in a text", e.Name.Local))
	}
	content := made(e, xpsyntax.Sequence)
	for i, a := range e.Attrs {
		if a.Name.Space == markup.XSLT {
			continue
		}
		attribute := construct(e, xdm.AttributeNode, c.template(e, &e.Attrs[i]), literal(e, ""))
		attribute.Name = xdm.QName{Name: a.Name, Prefix: a.Prefix}
		content.Args = append(content.Args, attribute)
	}
	content.Args = append(content.Args, c.sequence(e, e.Children))
	x := construct(e, xdm.ElementNode, content)
	x.Name = xdm.QName{Name: e.Name, Prefix: e.Prefix}
	return x
}

// nameAt is the element `name`. Its path may lead to a node, or work out the name itself.
func (c *compiler) nameAt(e *markup.Element) *xpsyntax.Expr {
	source := made(e, xpsyntax.Literal).Source
	source.Text = "for $x in .[1] return if ($x instance of node()) then name($x) else $x"
	x := must(source.Parse())
	if e.Attr("path") != nil {
		x.Args[0].Args[0] = c.parse(e, "path")
	}
	return x
}

// template is a value template: a text with expressions in braces (XSLT 2.0, §5.6).
func (c *compiler) template(e *markup.Element, a *markup.Attr) *xpsyntax.Expr {
	parts := made(e, xpsyntax.Sequence)
	for rest := a.Value; rest != ""; {
		var part *xpsyntax.Expr
		switch plain := strings.IndexAny(rest+"{", "{}"); {
		case plain > 0:
			part, rest = literal(e, rest[:plain]), rest[plain:]
		case strings.HasPrefix(rest, "{{") || strings.HasPrefix(rest, "}}"):
			part, rest = literal(e, rest[:1]), rest[2:]
		default:
			end := closingBrace(rest)
			if rest[0] == '}' || end < 0 {
				panic(a.Place.Errorf("bad-schematron", "the braces do not pair; write {{ and }} for the characters"))
			}
			source := c.source(e, &markup.Attr{Value: rest[1:end]})
			source.Locate = func(int) diag.Place { return a.Place }
			part, rest = construct(e, xdm.TextNode, must(source.Parse()), literal(e, " ")), rest[end+1:]
		}
		parts.Args = append(parts.Args, part)
	}
	return textNode(e, parts)
}

// closingBrace returns the offset of the first "}" that is not in a string, or -1.
func closingBrace(text string) int {
	var quote rune
	return strings.IndexFunc(text, func(c rune) bool {
		switch {
		case c == quote:
			quote = 0
		case quote == 0 && (c == '"' || c == '\''):
			quote = c
		}
		return quote == 0 && c == '}'
	})
}
