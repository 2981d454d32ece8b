package xmlbridge

import (
	"github.com/xre/xre/internal/xmlname"
	"github.com/xre/xre/xmlbridge/internal/chars"
)

// IsChar reports whether XML allows a character at all.
func IsChar(r rune) bool { return xmlname.IsChar(r) }

// IsNCName reports whether s is an XML name without a colon.
func IsNCName(s string) bool { return chars.IsNCName(s) }

// A Name is an expanded name: a namespace in Space, which may be empty, and a Local part.
// It prints as "local" or "{namespace}local".
type Name = xmlname.Name

// Namespaces that the XML standards reserve.
const (
	XMLNamespace   = xmlname.XMLNamespace
	XMLNSNamespace = xmlname.XMLNSNamespace
	XSINamespace   = xmlname.XSINamespace
	XSDNamespace   = xmlname.XSDNamespace
)
