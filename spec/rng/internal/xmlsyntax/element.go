package xmlsyntax

import (
	"bytes"
	"slices"
	"strings"

	"github.com/xre/xre/spec/rng/internal/pattern"
	"github.com/xre/xre/xmlbridge"
)

const whiteSpace = " \t\r\n"

// A scope is what an element inherits from those around it (sections 4.3 and 4.9).
type scope struct {
	ns, library string
	depth       int
}

// An element is an element of RELAX NG, with a cursor over its children.
type element struct {
	xmlbridge.Node
	scope
	tag string
	doc string // from the annotations that the cursor has passed

	cursor xmlbridge.Node // the next child in the namespace of RELAX NG
}

// open checks the attributes of n, of which own are those it may have besides ns and datatypeLibrary.
func (p *parser) open(n xmlbridge.Node, outer scope, own ...string) element {
	e := element{Node: n, scope: outer, tag: n.Name().Local}
	e.depth++
	if e.depth > pattern.MaxDepth {
		panic(pattern.TooDeep(n.Place(), pattern.MaxDepth))
	}
	for a := range n.Attrs() {
		switch name := a.Name(); {
		case name.Space != "" && name.Space != pattern.Namespace:
		case name == xmlbridge.Name{Local: "ns"}:
			e.ns = string(a.Value())
		case name == xmlbridge.Name{Local: "datatypeLibrary"}:
			e.library = string(a.Value())
			if err := pattern.CheckLibrary(e.library); err != nil {
				fail(a, "the datatype library %q %v", e.library, err)
			}
		case name.Space != "" || !slices.Contains(own, name.Local):
			fail(a, "<%s> cannot have the attribute %q", e.tag, a.Symbol().Raw)
		}
	}
	if e.tag != "value" && e.tag != "param" && e.tag != "name" {
		p.seek(&e, n.FirstChild())
	}
	return e
}

// seek moves the cursor to n, or past it if it is an annotation (section 4.1) or white space (section 4.2).
func (p *parser) seek(e *element, n xmlbridge.Node) {
	for ; n.Exists(); n = n.NextSibling() {
		if n.Kind() == xmlbridge.Text && !n.IsSpace() {
			fail(n, "<%s> cannot contain text", e.tag)
		}
		if n.Kind() != xmlbridge.Element {
			continue
		}
		switch name := n.Name(); {
		case name.Space == pattern.Namespace:
			e.cursor = n
			return
		case name == pattern.Documentation && e.doc == "":
			e.doc = strings.Trim(n.Text(), whiteSpace)
		}
	}
	e.cursor = n
}

// next returns the next child of e, which must be there.
func (p *parser) next(e *element, what string) xmlbridge.Node {
	n := e.cursor
	if !n.Exists() {
		fail(e.Node, "<%s> must contain %s", e.tag, what)
	}
	p.seek(e, n.NextSibling())
	return n
}

// at reports whether the next child of e has the given tag.
func (e *element) at(tag string) bool { return e.cursor.Exists() && e.cursor.Name().Local == tag }

// close checks that no child is left.
func (e *element) close() {
	if e.cursor.Exists() {
		fail(e.cursor, "<%s> is not allowed here in <%s>", e.cursor.Name().Local, e.tag)
	}
}

// text returns the content of an element that holds only text.
func (e *element) text() string {
	for child := range e.Elements() {
		fail(child, "<%s> can contain only text", e.tag)
	}
	return e.Text()
}

func (e *element) attribute(local string) xmlbridge.Node {
	return e.AttrNode(xmlbridge.Name{Local: local})
}

func (e *element) required(local string) xmlbridge.Node {
	a := e.attribute(local)
	if !a.Exists() {
		fail(e.Node, "<%s> needs the attribute %q", e.tag, local)
	}
	return a
}

func trimmed(a xmlbridge.Node) string { return string(bytes.Trim(a.Value(), whiteSpace)) }

// ncName returns a required attribute that holds a name without a prefix.
func (e *element) ncName(local string) string {
	a := e.required(local)
	name := trimmed(a)
	if !pattern.IsNCName(name) {
		fail(a, "%q is not a name without a colon", name)
	}
	return name
}
