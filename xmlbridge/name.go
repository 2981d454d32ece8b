package xmlbridge

import (
	"strings"
	"unicode/utf8"

	"github.com/xre/xre/xmlbridge/internal/chars"
)

// Namespaces that the XML standards reserve.
const (
	XMLNamespace   = "http://www.w3.org/XML/1998/namespace"
	XMLNSNamespace = "http://www.w3.org/2000/xmlns/"
	XSINamespace   = "http://www.w3.org/2001/XMLSchema-instance"
	XSDNamespace   = "http://www.w3.org/2001/XMLSchema"
)

// A Name is an expanded name: a namespace, which may be empty, and a local part.
type Name struct {
	Space, Local string
}

// String returns the name as "local" or "{namespace}local".
func (n Name) String() string {
	if n.Space == "" {
		return n.Local
	}
	return "{" + n.Space + "}" + n.Local
}

// IsChar reports whether XML allows a character at all.
func IsChar(r rune) bool { return chars.IsChar(r) }

// isNmtoken reports whether s is one or more name characters.
func isNmtoken(s string) bool {
	return s != "" && utf8.ValidString(s) && chars.NameLen([]byte(s)) == len(s)
}

// isName reports whether s is an XML name, which may hold colons.
func isName(s string) bool { return isNmtoken(s) && chars.StartsName([]byte(s)) }

// IsNCName reports whether s is an XML name without a colon.
func IsNCName(s string) bool { return isName(s) && !strings.Contains(s, ":") }
