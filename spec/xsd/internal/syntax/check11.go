package syntax

import (
	"github.com/xre/xre/spec/xsd/internal/fault"
	"github.com/xre/xre/xmlbridge"
)

// enter enforces the rules of XSD 1.1 on how attributes go together. The function that it returns leaves n.
func (c *checker) enter(n *Node) (leave func()) {
	restricts := c.restricts
	switch n.Kind {
	case "complexType":
		c.restricts = false
	case "restriction":
		base, _ := n.Resolve(n.Value("base"))
		c.restricts = base != xmlbridge.Name{Space: xmlbridge.XSDNamespace, Local: "anyType"}
	case "any", "anyAttribute":
		c.exclusive(n, "namespace", "notNamespace")
	case "element", "attribute":
		c.exclusive(n, "form", "targetNamespace")
		c.localNamespace(n)
	}
	if n.Value("use") == "prohibited" && n.Attr("fixed") != nil {
		c.Breaks(n.PlaceOf("fixed"), fault.BadValue, "src-attribute.5", "a prohibited attribute cannot be fixed")
	}
	return func() { c.restricts = restricts }
}

func (c *checker) exclusive(n *Node, one, other string) {
	if n.Attr(one) != nil && n.Attr(other) != nil {
		c.Errorf(n.PlaceOf(other), fault.Syntax, "xs:%s cannot have both %s and %s", n.Kind, one, other)
	}
}

// localNamespace enforces src-element.4 and src-attribute.6.
func (c *checker) localNamespace(n *Node) {
	a, own := n.Attr("targetNamespace"), c.root.Attr("targetNamespace")
	if a != nil && (own == nil || own.Value != a.Value) && !c.restricts {
		c.Breaks(a.Place, fault.WrongNamespace, "src-"+n.Kind,
			"an xs:%s can be in another namespace than its schema only where it restricts a type", n.Kind)
	}
}
