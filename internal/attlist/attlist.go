// Package attlist looks up the attributes that a DTD declares. All names are as they are written.
package attlist

import (
	"github.com/xre/xre/internal/base/lists"
	"github.com/xre/xre/xmlbridge"
)

// Of returns the declarations of an element's attributes.
func Of(d *xmlbridge.DTD, element string) []*xmlbridge.AttrDecl {
	if list := d.Attlist(element); list != nil {
		return list.Attrs
	}
	return nil
}

// Find returns the declaration of one attribute of an element, or nil.
func Find(d *xmlbridge.DTD, element, name string) *xmlbridge.AttrDecl {
	return lists.Find(Of(d, element), func(a *xmlbridge.AttrDecl) bool { return a.Name == name })
}

// HasDefault reports whether a reader supplies an attribute that is not written. The declaration may be nil.
func HasDefault(a *xmlbridge.AttrDecl) bool {
	return a != nil && (a.Presence == xmlbridge.Fixed || a.Presence == xmlbridge.Defaulted)
}
