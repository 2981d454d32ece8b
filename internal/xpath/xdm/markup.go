package xdm

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/xre/xre/internal/xmlname"
	"github.com/xre/xre/xmlbridge"
)

// AppendXML appends n as XML that means the same on its own: an element declares the namespaces in its scope.
// An attribute is written as it stands in a tag.
func (n *Node) AppendXML(dst []byte) []byte {
	return n.appendXML(dst, map[string]string{"xml": xmlname.XMLNamespace})
}

func (n *Node) appendXML(dst []byte, declared map[string]string) []byte {
	switch n.kind {
	case TextNode:
		return xmlbridge.AppendText(dst, n.value)
	case CommentNode:
		return fmt.Appendf(dst, "<!--%s-->", n.value)
	case InstructionNode:
		return fmt.Appendf(dst, "<?%s?>", strings.TrimSuffix(n.Name().Local+" "+n.value, " "))
	case AttributeNode:
		return appendAttribute(dst, n.Name().String(), n.value)
	case NamespaceNode:
		return appendDeclaration(dst, n.Name().Local, n.value)
	case DocumentNode:
		return n.appendChildren(dst, declared)
	}
	dst, declared = n.appendDeclarations(fmt.Appendf(dst, "<%s", n.Name()), declared)
	for a := Attribute.Next(n, nil); a != nil; a = Attribute.Next(n, a) {
		dst = a.appendXML(append(dst, ' '), nil)
	}
	if Child.Next(n, nil) == nil {
		return append(dst, "/>"...)
	}
	return fmt.Appendf(n.appendChildren(append(dst, '>'), declared), "</%s>", n.Name())
}

func (n *Node) appendChildren(dst []byte, declared map[string]string) []byte {
	for c := Child.Next(n, nil); c != nil; c = c.nextSibling() {
		dst = c.appendXML(dst, declared)
	}
	return dst
}

// appendDeclarations declares what differs from the scope outside an element, and returns the scope inside.
func (n *Node) appendDeclarations(dst []byte, outside map[string]string) ([]byte, map[string]string) {
	inside := maps.Clone(outside)
	inside[""] = ""
	maps.Copy(inside, n.Prefixes())
	for a := Attribute.Next(n, nil); a != nil; a = Attribute.Next(n, a) {
		if name := a.Name(); name.Prefix != "" {
			inside[name.Prefix] = name.Space
		}
	}
	for _, prefix := range slices.Sorted(maps.Keys(inside)) {
		if inside[prefix] != outside[prefix] {
			dst = appendDeclaration(append(dst, ' '), prefix, inside[prefix])
		}
	}
	return dst, inside
}

func appendDeclaration(dst []byte, prefix, space string) []byte {
	return appendAttribute(dst, strings.TrimSuffix("xmlns:"+prefix, ":"), space)
}

func appendAttribute(dst []byte, name, value string) []byte {
	return append(xmlbridge.AppendAttrValue(fmt.Appendf(dst, `%s="`, name), value, '"'), '"')
}
