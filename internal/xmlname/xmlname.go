// Package xmlname holds the expanded names that documents and types both speak of.
package xmlname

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
