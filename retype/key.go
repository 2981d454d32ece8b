package retype

import (
	"github.com/xre/xre/diag"
	"github.com/xre/xre/internal/xmlname"
)

// A Key is an identity constraint. It is not regular, so it stands beside the
// terms and is checked on the side.
type Key struct {
	Kind     KeyKind
	Name     xmlname.Name
	Place    diag.Place
	Selector []Path   // the elements it constrains, from the element that declares it
	Fields   [][]Path // the parts of their value, from each of them
	Refers   *Key     // for a KeyRef
}

// A KeyKind is one of XSD's three identity constraints.
type KeyKind uint8

// The kinds of key.
const (
	Unique     KeyKind = iota // values that are present differ
	PrimaryKey                // values are present, and differ
	KeyRef                    // values that are present occur in another key
)

// A Path selects nodes below an element. With no steps, it stays at the element.
type Path struct {
	Deep      bool        // starts at any depth, as ".//" does
	Steps     []NameClass // child elements
	Attribute NameClass   // if not empty, the path ends at these attributes
}
