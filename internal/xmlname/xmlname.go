// Package xmlname holds the expanded names that documents and types both speak of,
// and says which characters XML 1.0 (fifth edition) allows in names and in text.
package xmlname

import (
	"strconv"
	"strings"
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

// DescribeSpace names a namespace, or its absence, in a sentence.
func DescribeSpace(space string) string {
	if space == "" {
		return "no namespace"
	}
	return "the namespace " + strconv.Quote(space)
}

// Split returns the parts of a name as it is written. The prefix is empty if it has none.
func Split(written string) (prefix, local string) {
	colon := strings.IndexByte(written, ':')
	return written[:max(colon, 0)], written[colon+1:]
}

// Declares returns the prefix that an attribute with a written name binds, if it is a namespace declaration.
func Declares(attribute string) (prefix string, ok bool) {
	if attribute == "xmlns" {
		return "", true
	}
	return strings.CutPrefix(attribute, "xmlns:")
}
