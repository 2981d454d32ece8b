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
)

// A Layout says how a tree is written.
type Layout struct {
	Schemas []*retype.Schema // lend their prefixes; the first is the one that the tree is valid under
	Indent  bool             // wherever the content allows white space
	Note    string           // written as a comment before the marked element

	// A witness that relies on its DTD names it, and may have an internal subset, or refer to an entity.
	// A tree cannot hold a reference, so there it is a text, which is written unescaped.
	DTD, Subset, Entity string
}

func (n *Node) xml(layout Layout) string {
	var text strings.Builder
	_ = n.Write(&text, layout) // a Builder takes every write
	return text.String()
}

// Etree returns the tree below the top node n as an etree document.
func (n *Node) Etree(layout Layout) *etree.Document {
	doc := etree.NewDocument()
	doc.WriteSettings.CanonicalAttrVal, doc.WriteSettings.CanonicalText = true, true
	doc.ReadSettings.Permissive = true    // which leaves a reference to an entity as a text
	_ = doc.ReadFromString(n.xml(layout)) // what Write writes is well-formed
	return doc
}

// Bytes returns the XML of the value in the top node n. Attributes and texts outside
// any element, and the empty sequence, are written as in .xre.
func (n *Node) Bytes(layout Layout) []byte {
	var parts []string
	for _, a := range n.Attrs {
		parts = append(parts, fmt.Sprintf("@%s[%q]", a.Name, a.Example.Text))
	}
	runs := [][]*Node{n.Children}
	if n.hasText() {
		runs = slices.Collect(slices.Chunk(n.Children, 1)) // each text is an item of its own, and must be seen apart
	}
	for _, run := range runs {
		switch {
		case len(run) == 0:
		case run[0].Kind == Text:
			parts = append(parts, fmt.Sprintf("%q", run[0].Example.Text))
		default:
			parts = append(parts, strings.TrimSuffix((&Node{Children: run}).xml(layout), "\n"))
		}
	}
	if len(parts) == 0 {
		return []byte("()\n")
	}
	return []byte(strings.Join(parts, ", ") + "\n")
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
	doctype := "<!DOCTYPE " + qualified(names.elementPrefix(root.Space), root.Local)
	if layout.DTD != "" {
		doctype += ` SYSTEM "` + url.PathEscape(layout.DTD) + `"`
	}
	if subset != "" {
		doctype += " [\n" + subset + "]"
	}
	return doctype + ">\n"
}

// tokens returns the parts of a text or attribute that have a role.
func (n *Node) tokens(role datatype.Role) (tokens []string) {
	if n.Type != nil && n.Type.Roles()&role != 0 {
		prefixes := datatype.Prefixes(n.Example.Prefixes)
		n.Type.EachRole([]byte(n.Example.Text), prefixes, func(r datatype.Role, token []byte) {
			if r&role != 0 {
				tokens = append(tokens, string(token))
			}
		})
	}
	return tokens
}

// At returns the innermost element at a position in text, which is what Bytes last gave for the top node n.
func (n *Node) At(text []byte, at diag.Position) *Node {
	offset := 0
	for range at.Line - 1 {
		offset += bytes.IndexByte(text[offset:], '\n') + 1
	}
	for range at.Column - 1 {
		_, size := utf8.DecodeRune(text[offset:])
		offset += size
	}
	for _, e := range slices.Backward(n.Elements()) {
		if e.start <= offset && offset < e.end {
			return e
		}
	}
	return n
}
