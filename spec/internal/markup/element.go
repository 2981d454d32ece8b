// Package markup holds Schematron as it was written, whether in XML or in the annotations of a compact grammar.
package markup

import (
	"bytes"
	"html"
	"strings"

	"github.com/xre/xre/diag"
	"github.com/xre/xre/xmlbridge"
)

// IsSchematron reports whether a namespace is that of ISO Schematron or of Schematron 1.5.
func IsSchematron(space string) bool {
	return space == "http://purl.oclc.org/dsdl/schematron" || space == "http://www.ascc.net/xml/schematron"
}

// An Element is an element or, if it has no name, a text.
type Element struct {
	Name     xmlbridge.Name
	Prefix   string
	Attrs    []Attr
	Children []*Element
	Text     string
	Place    diag.Place
	*Scope
}

// A Scope is what elements inherit.
type Scope struct {
	Prefixes map[string]string
	Base     string
	Settings
}

// Settings are the standard attributes of XSLT that say how to read the expressions within an element.
type Settings struct{ Version, DefaultNamespace, ExpandText string }

// within returns the settings for e, if s are those of its parent.
func (s Settings) within(e *Element) Settings {
	read := func(name, inherited string) string {
		if a := e.XSLTAttr(name); a != nil {
			return strings.TrimSpace(a.Value)
		}
		return inherited
	}
	return Settings{
		read("version", s.Version),
		read("xpath-default-namespace", s.DefaultNamespace),
		read("expand-text", s.ExpandText),
	}
}

// An Attr is an attribute. Its value starts after the first quote from its place on.
type Attr struct {
	Name          xmlbridge.Name
	Prefix, Value string
	Place         diag.Place
}

// Attr returns the attribute with a name and no namespace, or nil.
func (e *Element) Attr(local string) *Attr { return e.attr(xmlbridge.Name{Local: local}) }

// XSLTAttr returns an attribute of XSLT, or nil. On the elements of others, it is in XSLT's namespace.
func (e *Element) XSLTAttr(local string) *Attr {
	if e.Name.Space == XSLT {
		return e.Attr(local)
	}
	return e.attr(xmlbridge.Name{Space: XSLT, Local: local})
}

func (e *Element) attr(name xmlbridge.Name) *Attr {
	for i := range e.Attrs {
		if a := &e.Attrs[i]; a.Name == name {
			return a
		}
	}
	return nil
}

// Value returns the value of the attribute with a name and no namespace, or "".
func (e *Element) Value(local string) string {
	if a := e.Attr(local); a != nil {
		return a.Value
	}
	return ""
}

// SetScope gives e and all within it one scope.
func (e *Element) SetScope(s *Scope) {
	e.Scope = s
	for _, child := range e.Children {
		child.SetScope(s)
	}
}

// FromXML copies an element, without comments and processing instructions.
func FromXML(n xmlbridge.Node) *Element { return fromXML(n, &Scope{}) }

func fromXML(n xmlbridge.Node, outer *Scope) *Element {
	e := &Element{Name: n.Name(), Prefix: n.Symbol().Prefix, Place: n.Place(), Scope: outer}
	for a := range n.Attrs() {
		e.Attrs = append(e.Attrs, Attr{a.Name(), a.Symbol().Prefix, a.Text(), a.Place()})
	}
	hasBase := n.AttrNode(xmlbridge.Name{Space: xmlbridge.XMLNamespace, Local: "base"}).Exists()
	settings := outer.within(e)
	if outer.Prefixes == nil || hasBase || n.Scope() == n || settings != outer.Settings {
		e.Scope = &Scope{n.Prefixes(), n.Base(), settings}
	}
	for child := range n.Children() {
		switch child.Kind() {
		case xmlbridge.Element:
			e.Children = append(e.Children, fromXML(child, e.Scope))
		case xmlbridge.Text:
			e.Children = append(e.Children, &Element{Text: child.Text(), Place: child.Place(), Scope: e.Scope})
		}
	}
	return e
}

// PlaceInValue returns where an offset in the value of an attribute is written, past references and line ends.
func PlaceInValue(attribute diag.Place, offset int) diag.Place {
	text := attribute.Source.Text
	at := attribute.Offset + bytes.IndexAny(text[attribute.Offset:], `"'`) + 1
	for quote := text[max(at-1, 0)]; offset > 0 && at < len(text) && text[at] != quote; {
		written, meant := 1, 1
		if end := bytes.IndexByte(text[at:min(at+12, len(text))], ';'); text[at] == '&' && end > 0 {
			written, meant = end+1, len(html.UnescapeString(string(text[at:at+end+1])))
		} else if bytes.HasPrefix(text[at:], []byte("\r\n")) {
			written = 2
		}
		at, offset = at+written, offset-meant
	}
	return attribute.Source.At(at)
}
