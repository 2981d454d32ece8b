// Package xmlsyntax parses the XML syntax of RELAX NG, and checks it against section 3 of the specification.
package xmlsyntax

import (
	"strings"

	"github.com/xre/xre/spec/rng/internal/pattern"
	"github.com/xre/xre/xmlbridge"
)

// Parse parses a file. Inherited is the namespace that the referring file passes to it.
func Parse(tree *xmlbridge.Tree, inherited string) (file *pattern.File, err error) {
	defer pattern.Recover(&err)
	root := tree.Root()
	if root.Name().Space != pattern.Namespace {
		return nil, root.Place().Errorf(pattern.CodeSyntax, "<%s> is not a RELAX NG pattern", root.Symbol().Raw).
			WithHint("the elements of a schema are in the namespace %s", pattern.Namespace)
	}
	var p parser
	p.file.Root = p.pattern(root, scope{ns: inherited})
	return &p.file, nil
}

type parser struct{ file pattern.File }

func fail(at xmlbridge.Node, format string, args ...any) {
	panic(at.Place().Errorf(pattern.CodeSyntax, format, args...))
}

// kinds gives, for each element that is a pattern, its kind and the attribute it may have.
var kinds = map[string]struct {
	op        pattern.Op
	attribute string
}{
	"element": {pattern.Element, "name"}, "attribute": {pattern.Attribute, "name"},
	"group": {pattern.Group, ""}, "interleave": {pattern.Interleave, ""}, "choice": {pattern.Choice, ""},
	"optional": {pattern.Optional, ""}, "zeroOrMore": {pattern.ZeroOrMore, ""}, "oneOrMore": {pattern.OneOrMore, ""},
	"list": {pattern.List, ""}, "mixed": {pattern.Interleave, ""},
	"ref": {pattern.Ref, "name"}, "parentRef": {pattern.ParentRef, "name"},
	"empty": {pattern.Empty, ""}, "text": {pattern.Text, ""}, "notAllowed": {pattern.NotAllowed, ""},
	"value": {pattern.Value, "type"}, "data": {pattern.Data, "type"},
	"externalRef": {pattern.ExternalRef, "href"}, "grammar": {pattern.Grammar, ""},
}

func (p *parser) pattern(n xmlbridge.Node, outer scope) *pattern.Pattern {
	kind, known := kinds[n.Name().Local]
	if !known {
		fail(n, "expected a pattern, found <%s>", n.Name().Local)
	}
	e := p.open(n, outer, kind.attribute)
	switch {
	case e.tag == "mixed":
		return pattern.Mixed(n.Place(), p.content(&e, pattern.Group))
	case kind.op == pattern.Group, kind.op == pattern.Interleave, kind.op == pattern.Choice:
		return p.content(&e, kind.op)
	}
	result := &pattern.Pattern{Op: kind.op, Place: n.Place()}
	switch kind.op {
	case pattern.Element:
		result.Names = p.ownName(&e, e.ns)
		result.Children = []*pattern.Pattern{p.content(&e, pattern.Group)}
	case pattern.Attribute:
		p.attribute(&e, result)
	case pattern.Optional, pattern.ZeroOrMore, pattern.OneOrMore, pattern.List:
		result.Children = []*pattern.Pattern{p.content(&e, pattern.Group)}
	case pattern.Ref, pattern.ParentRef:
		result.Name = e.ncName("name")
	case pattern.Value:
		result.Datatype = value(&e)
	case pattern.Data:
		p.data(&e, result)
	case pattern.ExternalRef:
		result.Extras = &pattern.Extras{Link: link(&e)}
	case pattern.Grammar:
		result.Extras = &pattern.Extras{Components: p.components(&e, true)}
	}
	e.close()
	result.Doc = e.doc
	return result
}

// content reads the remaining children of e, which are one or more patterns, and joins them with op.
func (p *parser) content(e *element, op pattern.Op) *pattern.Pattern {
	first := p.pattern(p.next(e, "a pattern"), e.scope)
	if !e.cursor.Exists() {
		return first
	}
	children := append(make([]*pattern.Pattern, 0, 4), first)
	for e.cursor.Exists() {
		children = append(children, p.pattern(p.next(e, "a pattern"), e.scope))
	}
	return pattern.Combine(op, e.Place(), children)
}

func (p *parser) attribute(e *element, result *pattern.Pattern) {
	namespace, _ := e.Attr("ns") // a name attribute inherits none (section 4.8)
	result.Names = p.ownName(e, namespace)
	if e.cursor.Exists() {
		result.Children = []*pattern.Pattern{p.pattern(p.next(e, "a pattern"), e.scope)}
	} else {
		result.Children = []*pattern.Pattern{{Op: pattern.Text, Place: result.Place}}
	}
	if a := e.AttrNode(pattern.DefaultValue); a.Exists() {
		result.Extras = &pattern.Extras{Default: new(a.Text())}
	}
}

func value(e *element) *pattern.Datatype {
	if !e.attribute("type").Exists() { // section 4.4
		return &pattern.Datatype{Name: "token", Literal: e.text()}
	}
	node, ns := e.Node, e.ns
	prefixes := func(prefix string) (string, bool) {
		if prefix == "" {
			return ns, true
		}
		return node.LookupPrefix(prefix)
	}
	return &pattern.Datatype{Library: e.library, Name: e.ncName("type"), Literal: e.text(), Prefixes: prefixes}
}

func (p *parser) data(e *element, result *pattern.Pattern) {
	d := &pattern.Datatype{Library: e.library, Name: e.ncName("type")}
	for e.at("param") {
		param := p.open(p.next(e, "a parameter"), e.scope, "name")
		name := param.ncName("name")
		d.Params = append(d.Params, pattern.Param{Name: name, Value: param.text(), Place: param.Place()})
	}
	if e.at("except") {
		except := p.open(p.next(e, "an exception"), e.scope)
		result.Children = []*pattern.Pattern{p.content(&except, pattern.Choice)}
	}
	result.Datatype = d
}

func link(e *element) *pattern.Link {
	href := e.required("href")
	if err := pattern.CheckHref(href.Text()); err != nil {
		fail(href, "the reference %q %v", href.Text(), err)
	}
	return &pattern.Link{Href: trimmed(href), Base: e.Base(), Namespace: e.ns, Place: href.Place()}
}

// components reads the content of a grammar, div or include.
func (p *parser) components(parent *element, mayInclude bool) (list []*pattern.Component) {
	for parent.cursor.Exists() {
		n := p.next(parent, "a definition")
		switch tag := n.Name().Local; {
		case tag == "start":
			e := p.open(n, parent.scope, "combine")
			list = append(list, definition(&e, pattern.Start, p.pattern(p.next(&e, "a pattern"), e.scope)))
		case tag == "define":
			e := p.open(n, parent.scope, "name", "combine")
			list = append(list, definition(&e, e.ncName("name"), p.content(&e, pattern.Group)))
		case tag == "div":
			e := p.open(n, parent.scope)
			list = append(list, p.components(&e, mayInclude)...)
		case tag == "include" && mayInclude:
			e := p.open(n, parent.scope, "href")
			include := &pattern.Component{Place: n.Place(), Include: link(&e), Overrides: p.components(&e, false)}
			list = append(list, include)
		default:
			fail(n, "expected a definition in <%s>, found <%s>", parent.tag, tag)
		}
	}
	return list
}

func definition(e *element, name string, body *pattern.Pattern) *pattern.Component {
	e.close()
	c := &pattern.Component{Place: e.Place(), Name: name, Body: body, Doc: e.doc}
	if a := e.attribute("combine"); a.Exists() {
		switch trimmed(a) {
		case "choice":
			c.Combine = pattern.Choice
		case "interleave":
			c.Combine = pattern.Interleave
		default:
			fail(a, `combine must be "choice" or "interleave"`)
		}
	}
	return c
}

// ownName reads the name attribute of an element or attribute pattern, or else its first child.
func (p *parser) ownName(e *element, namespace string) *pattern.NameClass {
	if a := e.attribute("name"); a.Exists() {
		return p.qualifiedName(a, e, trimmed(a), namespace)
	}
	return p.nameClass(p.next(e, `a name class, or have the attribute "name"`), e.scope)
}

// qualifiedName expands a name (section 4.10).
func (p *parser) qualifiedName(at xmlbridge.Node, in *element, name, namespace string) *pattern.NameClass {
	prefix, local, prefixed := strings.Cut(name, ":")
	if !prefixed {
		prefix, local = "", name
	}
	if !pattern.IsNCName(local) || prefixed && !pattern.IsNCName(prefix) {
		fail(at, "%q is not a name", name)
	}
	if prefixed {
		var declared bool
		namespace, declared = in.LookupPrefix(prefix)
		if !declared {
			panic(at.Place().Errorf(pattern.CodePrefix, "the prefix %q is not declared", prefix))
		}
	}
	p.file.UsePrefix(prefix, namespace)
	return &pattern.NameClass{Name: xmlbridge.Name{Space: namespace, Local: local}, Place: at.Place()}
}

func (p *parser) nameClass(n xmlbridge.Node, outer scope) *pattern.NameClass {
	class := &pattern.NameClass{Kind: pattern.AnyName, Place: n.Place()}
	if tag := n.Name().Local; tag != "name" && tag != "choice" && tag != "nsName" && tag != "anyName" {
		panic(n.Place().Errorf(pattern.CodeSyntax, "expected a name class, found <%s>", tag).
			WithHint(`an element or attribute needs the attribute "name", or a name class as its first child`))
	}
	e := p.open(n, outer)
	switch e.tag {
	case "name":
		return p.qualifiedName(n, &e, strings.Trim(e.text(), whiteSpace), e.ns)
	case "choice":
		return p.nameChoice(&e)
	case "nsName":
		class.Kind, class.Name.Space = pattern.NsName, e.ns
	}
	if e.at("except") {
		except := p.open(p.next(&e, "an exception"), e.scope)
		class.Except = p.nameChoice(&except)
	}
	e.close()
	return class
}

func (p *parser) nameChoice(e *element) *pattern.NameClass {
	var choices []*pattern.NameClass
	for more := true; more; more = e.cursor.Exists() {
		choices = append(choices, p.nameClass(p.next(e, "a name class"), e.scope))
	}
	return pattern.ChoiceOf(choices)
}
