package document

import (
	"bytes"
	"fmt"
	"net/url"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/beevik/etree"

	"github.com/xre/xre/diag"
	"github.com/xre/xre/retype"
	"github.com/xre/xre/retype/datatype"
	"github.com/xre/xre/subtype/internal/shape"
	"github.com/xre/xre/xmlbridge"
)

// A Layout says how a tree is written.
type Layout struct {
	Schemas []*retype.Schema // lend their prefixes; the first is the one that the tree is valid under
	Indent  bool             // wherever the content allows white space
	Note    string           // written as a comment before the marked element

	// A witness that relies on its DTD names it, and may have an internal subset, or refer to an entity.
	// A tree cannot hold a reference, so there it is a text, which only [Node.Bytes] leaves unescaped.
	DTD, Subset, Entity string
}

type writer struct {
	Layout
	names   *naming
	written map[*Node]*etree.Element
}

// Etree returns the tree below the top node n as an etree document.
func (n *Node) Etree(layout Layout) *etree.Document {
	doc := etree.NewDocument()
	doc.WriteSettings.CanonicalAttrVal, doc.WriteSettings.CanonicalText = true, true
	w := writer{Layout: layout, names: newNaming(n, layout.Schemas), written: map[*Node]*etree.Element{n: &doc.Element}}
	if doctype := n.doctype(w.names, layout); doctype != "" {
		doc.CreateDirective(doctype)
		doc.CreateText("\n")
	}
	for _, c := range n.Children {
		w.child(c, "", "\n", n.IsDocument())
		if c.Kind != Text && n.IsDocument() {
			doc.CreateText("\n")
		}
	}
	return doc
}

// Bytes returns the XML of the value in the top node n. Attributes outside any
// element, and the empty sequence, are written as in .xre.
func (n *Node) Bytes(layout Layout) []byte {
	var parts []string
	for _, a := range n.Attrs {
		parts = append(parts, fmt.Sprintf("@%s[%q]", a.Name, a.Example.Text))
	}
	if slices.ContainsFunc(n.Children, func(c *Node) bool { return c.Kind == Text }) {
		// Outside an element, texts are items of their own, and must be seen apart.
		for _, c := range n.Children {
			if c.Kind == Text {
				parts = append(parts, fmt.Sprintf("%q", c.Example.Text))
			} else {
				top := &Node{}
				top.append(c)
				parts = append(parts, strings.TrimSpace(string(top.Bytes(layout))))
				c.Parent = n
			}
		}
	} else if len(n.Children) > 0 {
		text, _ := n.Etree(layout).WriteToString() // a string takes every write
		if layout.Entity != "" {
			text = strings.ReplaceAll(text, "&amp;"+layout.Entity+";", "&"+layout.Entity+";")
		}
		parts = append(parts, strings.TrimSuffix(text, "\n"))
	}
	if len(parts) == 0 {
		parts = append(parts, "()")
	}
	return []byte(strings.Join(parts, ", ") + "\n")
}

// child writes n into its parent. A new line there is margin, if lines are in use.
func (w *writer) child(n *Node, space, margin string, lines bool) {
	parent := w.written[n.Parent]
	switch n.Kind {
	case Text:
		parent.CreateText(w.names.text(n.Example, w.declarer(n.Parent)))
	case Comment:
		parent.CreateComment(commentText(n.Example.Text))
	default:
		if n.Marked && w.Note != "" {
			if parent.CreateComment(commentText(w.Note)); lines {
				parent.CreateText(margin)
			}
		}
		w.element(n, space, margin, lines || n.Parent.Parent == nil)
	}
}

func (w *writer) element(n *Node, space, margin string, lines bool) {
	prefix := w.names.elementPrefix(n.Name.Space)
	e := w.written[n.Parent].CreateElement(qualified(prefix, n.Name.Local))
	w.written[n] = e
	if prefix != "" {
		w.declarer(n)(prefix, n.Name.Space)
	} else if n.Name.Space != space {
		space = n.Name.Space
		e.CreateAttr("xmlns", space)
	}
	for _, a := range n.Attrs {
		e.CreateAttr(w.names.attribute(a.Name, w.declarer(n)), w.names.text(a.Example, w.declarer(n)))
	}
	lines = lines && w.Indent && n.takesBlanks()
	for _, c := range n.Children {
		if lines {
			e.CreateText(margin + "  ")
		}
		w.child(c, space, margin+"  ", lines)
	}
	if lines {
		e.CreateText(margin)
	}
}

// declarer returns a function that brings a prefix into scope at n: on the root,
// or, for a DTD, on the nearest element that may declare it.
func (w *writer) declarer(n *Node) func(prefix, space string) {
	return func(prefix, space string) {
		if space == xmlbridge.XMLNamespace || n.Parent == nil {
			return
		}
		host := n
		for ; host.Parent.Parent != nil; host = host.Parent {
			if w.names.literal && host.Content != nil && slices.Contains(host.Content.Declares, prefix) {
				break
			}
		}
		e, key := w.written[host], declaration(prefix)
		if e.SelectAttr(key) == nil {
			// Declarations read best before the attributes.
			at := slices.IndexFunc(e.Attr, func(a etree.Attr) bool { return a.Space != "xmlns" && a.Key != "xmlns" })
			if added := *e.CreateAttr(key, space); at >= 0 {
				e.Attr = slices.Insert(e.Attr[:len(e.Attr)-1], at, added)
			}
		}
	}
}

// takesBlanks reports whether white space between the children of n would be harmless.
func (n *Node) takesBlanks() bool {
	if len(n.Children) == 0 || slices.ContainsFunc(n.Children, func(c *Node) bool { return c.Kind == Text }) {
		return false
	}
	return n.Content == nil || !n.Content.Exact || shape.AnyText(n.Content.Type.Leaves())
}

// commentText makes any text fit in a comment.
func commentText(text string) string {
	text = strings.Map(func(r rune) rune { return max(r, ' ') }, text)
	for strings.Contains(text, "--") {
		text = strings.ReplaceAll(text, "--", "- -")
	}
	return " " + text + " "
}

// doctype returns what the layout asks for, with the unparsed entities that the document names; or nothing.
func (n *Node) doctype(names *naming, layout Layout) string {
	var entities []string
	for _, d := range n.All() {
		entities = append(entities, d.tokens(datatype.RoleEntity)...)
	}
	if len(entities) == 0 && layout.DTD == "" || !n.IsDocument() {
		return ""
	}
	subset := layout.Subset
	if len(entities) > 0 {
		subset += "  <!NOTATION example SYSTEM \"example\">\n"
	}
	for _, name := range slices.Compact(slices.Sorted(slices.Values(entities))) {
		subset += fmt.Sprintf("  <!ENTITY %s SYSTEM \"example\" NDATA example>\n", name)
	}
	root := n.Children[0].Name
	doctype := "DOCTYPE " + qualified(names.elementPrefix(root.Space), root.Local)
	if layout.DTD != "" {
		doctype += ` SYSTEM "` + url.PathEscape(layout.DTD) + `"`
	}
	if subset != "" {
		doctype += " [\n" + subset + "]"
	}
	return doctype
}

// tokens returns the parts of a text or attribute that have a role.
func (n *Node) tokens(role datatype.Role) (tokens []string) {
	if n.Type != nil && n.Type.Roles()&role != 0 {
		n.Type.EachRole([]byte(n.Example.Text), datatype.Prefixes(n.Example.Prefixes), func(r datatype.Role, token []byte) {
			if r&role != 0 {
				tokens = append(tokens, string(token))
			}
		})
	}
	return tokens
}

// At returns the element at a position in text, which is what Bytes gave for the top node n, without a note.
func (n *Node) At(text []byte, at diag.Position) *Node {
	offset := 0
	for range at.Line - 1 {
		offset += bytes.IndexByte(text[offset:], '\n') + 1
	}
	for range at.Column - 1 {
		_, size := utf8.DecodeRune(text[offset:])
		offset += size
	}
	// In what Bytes writes, every "<" opens a tag or a declaration.
	elements, open := n.Elements(), n
	for i := 0; i <= offset && i+1 < len(text) && len(elements)+len(open.Children) > 0; i++ {
		switch {
		case text[i] == '<' && text[i+1] != '/' && text[i+1] != '!' && len(elements) > 0:
			open, elements = elements[0], elements[1:]
		case text[i] == '<' && text[i+1] == '/' && i < offset && open.Parent != nil:
			open = open.Parent
		case text[i] == '/' && text[i+1] == '>' && i+1 < offset && len(open.Children) == 0 && open.Parent != nil:
			open = open.Parent
		}
	}
	return open
}
