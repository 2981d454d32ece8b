package datatype

import (
	"bytes"

	"github.com/xre/xre/internal/xmlname"
)

// A Context is what a text may refer to. A nil Context binds no prefix but
// "xml", and takes any name for an entity.
type Context interface {
	// Namespace returns what a prefix is bound to; "" asks for the default namespace.
	// No document binds a prefix to no namespace, but a program that moves names out of theirs does.
	Namespace(prefix string) (uri string, ok bool)
	// IsUnparsedEntity reports whether the document declares such an entity.
	IsUnparsedEntity(name string) bool
}

// Prefixes is a [Context] of namespaces by prefix, which takes any name for an entity.
type Prefixes map[string]string

// Namespace returns what a prefix is bound to.
func (p Prefixes) Namespace(prefix string) (string, bool) {
	uri, ok := p[prefix]
	return uri, ok
}

// IsUnparsedEntity returns true.
func (Prefixes) IsUnparsedEntity(string) bool { return true }

// schemaContext is the context of a value in a schema, which cannot know a document's entities.
type schemaContext struct{ Context }

func (schemaContext) IsUnparsedEntity(string) bool { return true }

// resolve expands a lexically valid QName.
func resolve(qname []byte, ctx Context) (space string, local []byte, ok bool) {
	prefix, local, prefixed := bytes.Cut(qname, []byte(":"))
	if !prefixed {
		prefix, local = nil, qname
	}
	switch {
	case string(prefix) == "xml":
		return xmlname.XMLNamespace, local, true
	case ctx != nil:
		if uri, bound := ctx.Namespace(string(prefix)); bound {
			return uri, local, true
		}
	}
	return "", local, !prefixed
}
