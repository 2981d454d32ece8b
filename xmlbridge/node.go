package xmlbridge

import (
	"iter"
	"maps"
	"slices"

	"github.com/xre/xre/diag"
	"github.com/xre/xre/xmlbridge/internal/lex"
	"github.com/xre/xre/xmlbridge/internal/tree"
	"github.com/xre/xre/xmlbridge/internal/uri"
)

// A Node is a node of a tree. The zero Node is no node.
//
// All the character data between two pieces of markup is one Text node, whether it was
// written plainly, as CDATA or with references. Its value may be empty. The spans of an
// element's children cover its content exactly, unless some are FromEntity.
type Node struct {
	Tree *Tree
	ID   NodeID
}

func (n Node) head() uint32         { return n.Tree.index.Words[n.ID] }
func (n Node) field(i int) int      { return int(n.Tree.index.Words[int(n.ID)+i]) }
func (n Node) has(f lex.Facts) bool { return n.head()&(uint32(f)<<tree.FactsShift) != 0 }
func (n Node) at(id NodeID) Node    { return Node{n.Tree, id} }

// Exists reports whether n is a node, not the zero Node.
func (n Node) Exists() bool { return n.Tree != nil }

// Kind returns Document, Element, Attribute, Text, Comment or ProcInst.
func (n Node) Kind() Kind { return Kind(n.head() & tree.KindMask) }

// Symbol returns the name of an element or attribute, or the target of a processing instruction.
func (n Node) Symbol() *Symbol { return n.Tree.index.Symbols[n.head()>>tree.PayloadShift] }

// Name returns the expanded name of an element or attribute, and otherwise the zero Name.
func (n Node) Name() Name {
	if k := n.Kind(); k != Element && k != Attribute {
		return Name{}
	}
	return n.Symbol().Name
}

// Value returns the value of a text, attribute, comment or
// processing instruction, as a parser reports it. Do not change it.
func (n Node) Value() []byte {
	head, start := n.head(), n.field(tree.FieldStart)
	switch {
	case n.has(lex.Decoded):
		offset := n.field(tree.FieldOffset)
		return slices.Clip(n.Tree.index.Values[offset : offset+n.field(tree.FieldLength)])
	case Kind(head&tree.KindMask) == Text:
		skipped, size := int(head/tree.FlagAfterCR&1), int(head>>tree.PayloadShift)
		return n.Tree.Bytes(Span{Start: start + skipped, End: start + size})
	case Kind(head&tree.KindMask) == Attribute:
		return n.Tree.Bytes(Span{Start: start + len(n.Symbol().Raw) + len(`="`), End: n.field(tree.FieldEnd) - 1})
	}
	return nil
}

// IsSpace reports whether n is a text that is empty or only white space.
func (n Node) IsSpace() bool { return n.has(lex.IsSpace) }

// HasCDATA reports whether n is a text written at least partly as a CDATA section.
func (n Node) HasCDATA() bool { return n.has(lex.HasCDATA) }

// Defaulted reports whether n is an attribute that the DTD supplied. Its span is empty.
func (n Node) Defaulted() bool {
	return n.head()&(tree.KindMask|tree.FlagDefaulted) == uint32(Attribute)|tree.FlagDefaulted
}

// UsesDTD reports whether n or anything in it refers to a declared entity, or has an attribute that
// the DTD supplied or normalised. Its source then means the same only under the same DOCTYPE.
func (n Node) UsesDTD() bool { return n.has(lex.UsesDTD) }

// FromEntity reports whether n comes, at least in part, from an entity that holds markup.
// Its span then takes in the whole reference, which other nodes share, so that
// n cannot be copied from the source on its own. An ancestor that is not FromEntity can.
func (n Node) FromEntity() bool { return n.head()&tree.FlagFromEntity != 0 }

// Span returns where n is written: an element with its tags, an attribute from its name to its closing quote.
func (n Node) Span() Span {
	start := n.field(tree.FieldStart)
	if n.Kind() == Text && !n.has(lex.Decoded) {
		return Span{Start: start, End: start + int(n.head()>>tree.PayloadShift)}
	}
	return Span{Start: start, End: n.field(tree.FieldEnd)}
}

// Place returns where n starts, for messages.
func (n Node) Place() diag.Place { return n.Tree.Source.At(n.field(tree.FieldStart)) }

// After returns the least ID that is beyond n and all within it. It is the ID of the next sibling, if there is one.
func (n Node) After() NodeID {
	if k := n.Kind(); k == Element || k == Document {
		return NodeID(n.field(tree.FieldAfter))
	}
	return n.ID + n.size()
}

// size returns the number of words in n's own record.
func (n Node) size() NodeID {
	switch n.head() & (tree.KindMask | uint32(lex.Decoded)<<tree.FactsShift) {
	case uint32(Text):
		return tree.ShortTextWords
	case uint32(Attribute):
		return tree.ShortAttrWords
	}
	return tree.LongWords
}

// FirstChild returns the first child of n, or the zero Node. Attributes are not children.
func (n Node) FirstChild() Node {
	for c, end := n.at(n.ID+n.size()), n.After(); c.ID < end; c.ID += c.size() {
		if c.Kind() != Attribute {
			return c
		}
	}
	return Node{}
}

// NextSibling returns the child that follows n in its parent, or the zero Node.
func (n Node) NextSibling() Node {
	if n.head()&tree.FlagLast != 0 {
		return Node{}
	}
	return n.at(n.After())
}

// Parent returns the element or document that holds n, or the zero Node.
// It is a look-up for an element, and a short search for other nodes.
func (n Node) Parent() Node {
	switch n.Kind() {
	case Document:
		return Node{}
	case Element:
		return n.at(NodeID(n.field(tree.FieldParent)))
	}
	i, _ := slices.BinarySearch(n.Tree.index.Landmarks, n.ID)
	last := n.at(n.Tree.index.Landmarks[i-1])
	for c := last; c.ID < n.ID; c.ID += c.size() {
		if c.Kind() == Element {
			last = c
		}
	}
	for last.After() <= n.ID {
		last = last.Parent()
	}
	return last
}

// Children returns the children of n, of every kind.
func (n Node) Children() iter.Seq[Node] {
	return func(yield func(Node) bool) {
		for c := n.FirstChild(); c.Exists() && yield(c); {
			c = c.NextSibling()
		}
	}
}

// Elements returns the children of n that are elements.
func (n Node) Elements() iter.Seq[Node] {
	return func(yield func(Node) bool) {
		for c := range n.Children() {
			if c.Kind() == Element && !yield(c) {
				return
			}
		}
	}
}

// Attrs returns the attributes of n, without its namespace declarations.
func (n Node) Attrs() iter.Seq[Node] { return n.attrs(0) }

// NamespaceAttrs returns the namespace declarations of n. The method Declares of each [Symbol] gives the prefix.
func (n Node) NamespaceAttrs() iter.Seq[Node] { return n.attrs(tree.FlagDeclares) }

func (n Node) attrs(declares uint32) iter.Seq[Node] {
	return func(yield func(Node) bool) {
		for a, end := n.at(n.ID+n.size()), n.After(); a.ID < end && a.Kind() == Attribute; a.ID += a.size() {
			if a.head()&tree.FlagDeclares == declares && !yield(a) {
				return
			}
		}
	}
}

// AttrNode returns the attribute of n that has a name, or the zero Node.
func (n Node) AttrNode(name Name) Node {
	for a := range n.Attrs() {
		if a.Symbol().Name == name {
			return a
		}
	}
	return Node{}
}

// Attr returns the value of n's attribute with a local name and no namespace.
func (n Node) Attr(local string) (value string, ok bool) {
	if a := n.AttrNode(Name{Local: local}); a.Exists() {
		return string(a.Value()), true
	}
	return "", false
}

// Text returns all the text within an element, or the value of any other node.
func (n Node) Text() string {
	text := n.Value()
	for c, end := n.at(n.ID+n.size()), n.After(); c.ID < end; c.ID += c.size() {
		if c.Kind() == Text {
			text = append(text, c.Value()...)
		}
	}
	return string(text)
}

// Scope returns the nearest element, from n upward, that declares a prefix, or else
// the document. Two nodes with the same scope have the same prefixes.
func (n Node) Scope() Node {
	for n.Kind() != Document && n.head()&(tree.KindMask|tree.FlagDeclares) != uint32(Element)|tree.FlagDeclares {
		n = n.Parent()
	}
	return n
}

// declarations returns the prefixes declared on n and above it, innermost first, with their namespaces.
func (n Node) declarations() iter.Seq2[string, []byte] {
	return func(yield func(string, []byte) bool) {
		for e := n.Scope(); e.Kind() != Document; e = e.Parent().Scope() {
			for a := range e.NamespaceAttrs() {
				if prefix, _ := a.Symbol().Declares(); !yield(prefix, a.Value()) {
					return
				}
			}
		}
	}
}

// LookupPrefix returns the namespace that a prefix stands for at n. The empty prefix is always bound, perhaps to "".
func (n Node) LookupPrefix(prefix string) (space string, ok bool) {
	for p, space := range n.declarations() {
		if p == prefix {
			return string(space), prefix == "" || len(space) > 0 // XML 1.1 can undeclare one
		}
	}
	if prefix == "xml" {
		return XMLNamespace, true
	}
	return "", prefix == ""
}

// Prefixes returns a new map of the prefixes that are declared at n, with "" for the default namespace.
func (n Node) Prefixes() map[string]string {
	scope := map[string]string{}
	for prefix, space := range n.declarations() {
		if _, shadowed := scope[prefix]; !shadowed {
			scope[prefix] = string(space)
		}
	}
	maps.DeleteFunc(scope, func(prefix, space string) bool { return prefix != "" && space == "" })
	return scope
}

// Base returns the path or URI against which references at n are
// resolved: the name of the document, as changed by xml:base attributes.
func (n Node) Base() string {
	var steps []string
	for e := n; e.Exists(); e = e.Parent() {
		if a := e.AttrNode(Name{Space: XMLNamespace, Local: "base"}); a.Exists() {
			steps = append(steps, a.Text())
		}
	}
	base := n.Tree.Source.Name
	for _, step := range slices.Backward(steps) {
		base = uri.Join(base, step)
	}
	return base
}
