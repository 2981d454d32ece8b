package xmlbridge

import (
	"bytes"
	"maps"
	"slices"

	"github.com/beevik/etree"

	"github.com/xre/xre/xmlbridge/internal/scan"
)

// ToEtree copies a document or an element into an etree document. Entities are
// expanded and defaults written out, and an element takes along the prefixes in scope.
func ToEtree(n Node) *etree.Document {
	doc := etree.NewDocument()
	doc.WriteSettings = exactWriting
	if n.Kind() == Document {
		copyChildren(&doc.Element, n)
		return doc
	}
	copyNode(&doc.Element, n)
	if root := doc.Root(); root != nil {
		inherited := n.Parent().Prefixes()
		for _, prefix := range slices.Sorted(maps.Keys(inherited)) {
			if name := scan.DeclarationName(prefix); !hasAttr(root, name) {
				root.CreateAttr(name, inherited[prefix])
			}
		}
	}
	return doc
}

// exactWriting makes etree escape the white space that a parser would otherwise normalise.
var exactWriting = etree.WriteSettings{CanonicalText: true, CanonicalAttrVal: true}

// hasAttr is exact, where etree's SelectAttr lets a name without a prefix match any prefix.
func hasAttr(e *etree.Element, name string) bool {
	return slices.ContainsFunc(e.Attr, func(a etree.Attr) bool { return a.FullKey() == name })
}

func copyChildren(to *etree.Element, from Node) {
	for child := range from.Children() {
		copyNode(to, child)
	}
}

func copyNode(parent *etree.Element, n Node) {
	switch n.Kind() {
	case Element:
		e := parent.CreateElement(n.Symbol().Raw)
		for _, a := range slices.AppendSeq(slices.Collect(n.NamespaceAttrs()), n.Attrs()) {
			e.CreateAttr(a.Symbol().Raw, a.Text())
		}
		copyChildren(e, n)
	case Text:
		parent.CreateText(n.Text())
	case Comment:
		parent.CreateComment(n.Text())
	case ProcInst:
		parent.CreateProcInst(n.Symbol().Raw, n.Text())
	}
}

// FromEtree makes a tree of an etree element, with the prefixes that are in scope there. It fails if the
// element is not well-formed, which etree does not check. Positions refer to the element as it would be written.
func FromEtree(e *etree.Element) (*Tree, error) {
	root := e.Copy()
	for above := e.Parent(); above != nil; above = above.Parent() {
		for _, a := range above.Attr {
			if name := a.FullKey(); (a.Space == "xmlns" || name == "xmlns") && !hasAttr(root, name) {
				root.CreateAttr(name, a.Value)
			}
		}
	}
	var text bytes.Buffer
	root.WriteTo(&text, &exactWriting)
	return Parse("etree", text.Bytes(), Options{})
}
