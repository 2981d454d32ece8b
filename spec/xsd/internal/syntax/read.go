package syntax

import (
	"strings"

	"github.com/xre/xre/diag"
	"github.com/xre/xre/internal/xmlname"
	"github.com/xre/xre/retype/datatype"
	"github.com/xre/xre/spec/xsd/internal/fault"
	"github.com/xre/xre/xmlbridge"
)

// Read returns the xs:schema element of a document, or nil if log is told why it is not sound.
// An optional document that asks for a later version is empty. Any other is refused.
func Read(e xmlbridge.Node, v Version, optional bool, log *fault.Log) *Node {
	c, before := &checker{Log: log, Version: v, ids: map[string]diag.Place{}}, log.Errors()
	root := c.start(e, e.Prefixes())
	c.root, root.InXML11 = root, e.Tree.Prolog.Version == "1.1"
	if root.Kind != "schema" || root.space != xmlbridge.XSDNamespace {
		c.Errorf(root.Place, fault.NotASchema,
			"this is not an XSD: its root is %q in %s", root.Kind, xmlname.DescribeSpace(root.space)).
			Hint("the root must be \"schema\" in %s", xmlname.DescribeSpace(xmlbridge.XSDNamespace))
		return nil
	}
	switch condition := c.failedCondition(root); {
	case condition == nil:
		c.fill(root, e)
		c.node(root, v.grammar()["schema"])
	case optional || condition.Local != "minVersion":
		c.Add(condition.Place.Warnf(fault.Skipped11,
			"this document is left out, since its vc:%s excludes XSD %s", condition.Local, v))
	case decimal(condition.Value) <= 1.1:
		c.only11(condition.Place, "a schema with this vc:minVersion")
	default:
		c.Errorf(condition.Place, fault.Needs11,
			"this schema says that it needs XSD %s, and xre reads 1.0 and 1.1", strings.TrimSpace(condition.Value))
	}
	if log.Errors() > before {
		return nil
	}
	return root
}

// start returns the node for the start tag of e.
func (c *checker) start(e xmlbridge.Node, prefixes datatype.Prefixes) *Node {
	n := &Node{Kind: e.Name().Local, space: e.Name().Space, Place: e.Place(), Prefixes: prefixes}
	for range e.NamespaceAttrs() {
		n.Prefixes = e.Prefixes()
		break
	}
	for a := range e.Attrs() {
		n.Attrs = append(n.Attrs, Attr{a.Name(), string(a.Value()), a.Place()})
	}
	if n.Attr("schemaLocation") != nil || n.Attr("test") != nil {
		n.Base = e.Base()
	}
	return n
}

// fill gives n the content of e, less what vc: conditions hide. The scanner bounds the depth.
func (c *checker) fill(n *Node, e xmlbridge.Node) {
	if isAnnotationPart(n.Kind) || n.space != xmlbridge.XSDNamespace {
		if n.Kind == "documentation" {
			n.Doc = strings.TrimSpace(e.Text())
		}
		return
	}
	for item := range e.Children() {
		switch {
		case item.Kind() == xmlbridge.Text && !item.IsSpace() && n.text.Source == nil:
			n.text = item.Place()
		case item.Kind() == xmlbridge.Element:
			if child := c.start(item, n.Prefixes); c.failedCondition(child) == nil {
				c.fill(child, item)
				n.Children = append(n.Children, child)
			} else if !c.Is11 && (isElementOf11(child) || n.Kind == "all" && child.Kind != "element") {
				const format = "this xs:%s is not checked: it needs XSD 1.1, and its vc: condition hides it from 1.0"
				c.Add(child.Place.Warnf(fault.Skipped11, format, child.Kind)).Hint("--xsd-version 1.1 checks it")
			}
		}
	}
}
