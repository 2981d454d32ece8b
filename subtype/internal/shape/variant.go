package shape

import (
	"github.com/xre/xre/internal/base/lists"
	"github.com/xre/xre/retype"
	"github.com/xre/xre/xmlbridge"
)

// TypeAttribute is the name xsi:type.
var TypeAttribute = xmlbridge.Name{Space: xmlbridge.XSINamespace, Local: "type"}

// XSINames are those of all xsi: attributes.
var XSINames = retype.InSpace(xmlbridge.XSINamespace)

// Untyped returns the contents of right that may accept a value of left, variants of left aside.
func (r *Reader) Untyped(left, right *retype.Content) []*retype.Content {
	if right.Variants != nil && left.Variants == nil && r.AttributeNames(left.Type).Contains(TypeAttribute) {
		return append([]*retype.Content{right}, right.Variants.All()...)
	}
	return []*retype.Content{right}
}

// NeedsType reports whether e is what a strict wildcard makes of a name that has no declaration.
func NeedsType(e *retype.Term) bool {
	return !e.Names().IsFinite() && e.Element().Content().Type == retype.Never
}

// Typed returns the contents of c that may accept an xsi:type with a given value.
func Typed(c *retype.Content, name xmlbridge.Name) []*retype.Content {
	if c.Variants == nil {
		return []*retype.Content{c}
	}
	return c.Variants.Of(name)
}

// Declaration returns what a content says of an attribute besides its type, which may be nothing.
func Declaration(c *retype.Content, name xmlbridge.Name) retype.AttributeDecl {
	return lists.Find(c.Attributes, func(a retype.AttributeDecl) bool { return a.Name == name })
}
