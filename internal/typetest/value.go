// Package typetest supports tests of types. It has a naive reference for
// membership, which uses no derivative, and generators of terms and values.
package typetest

import (
	"encoding/xml"
	"fmt"
	"strings"

	"github.com/xre/xre/xmlbridge"
)

// A Value is a set of attributes and a sequence of items.
type Value struct {
	Attrs []Attr
	Items []Item
}

// An Attr is an attribute.
type Attr struct {
	Name xmlbridge.Name
	Text string
}

// An Item is an element if it has a name, and otherwise a text.
type Item struct {
	Name    xmlbridge.Name
	Content Value
	Text    string
}

// Element returns an element in no namespace.
func Element(name string, content Value) Item {
	return Item{Name: xmlbridge.Name{Local: name}, Content: content}
}

// IsText reports whether it is a text.
func (it Item) IsText() bool { return it.Name.Local == "" }

// Size returns the number of attributes, elements and texts in v, at any depth.
func (v Value) Size() int {
	n := len(v.Attrs) + len(v.Items)
	for _, it := range v.Items {
		n += it.Content.Size()
	}
	return n
}

// XML returns an item as XML.
func (it Item) XML() string {
	if it.IsText() {
		return escape(it.Text)
	}
	var tag, content strings.Builder
	name := spell(&tag, it.Name, "e")
	for i, a := range it.Content.Attrs {
		attr := spell(&tag, a.Name, fmt.Sprint("a", i))
		fmt.Fprintf(&tag, ` %s="%s"`, attr, escape(a.Text))
	}
	for _, child := range it.Content.Items {
		content.WriteString(child.XML())
	}
	return fmt.Sprintf("<%s%s>%s</%[1]s>", name, &tag, &content)
}

// spell returns a qualified name, and declares its prefix in a tag.
func spell(tag *strings.Builder, name xmlbridge.Name, prefix string) string {
	if name.Space == "" {
		return name.Local
	}
	fmt.Fprintf(tag, ` xmlns:%s="%s"`, prefix, escape(name.Space))
	return prefix + ":" + name.Local
}

func escape(text string) string {
	var b strings.Builder
	_ = xml.EscapeText(&b, []byte(text)) // a Builder cannot fail
	return b.String()
}

// FromNode returns the item for an element or text of a tree.
func FromNode(n xmlbridge.Node) Item {
	if n.Kind() == xmlbridge.Text {
		return Item{Text: n.Text()}
	}
	it := Item{Name: n.Name()}
	for a := range n.Attrs() {
		it.Content.Attrs = append(it.Content.Attrs, Attr{a.Name(), a.Text()})
	}
	for c := range n.Children() {
		if c.Kind() == xmlbridge.Element || c.Kind() == xmlbridge.Text {
			it.Content.Items = append(it.Content.Items, FromNode(c))
		}
	}
	return it
}
