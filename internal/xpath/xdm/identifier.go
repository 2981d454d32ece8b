package xdm

import (
	"strings"

	"github.com/xre/xre/internal/attlist"
	"github.com/xre/xre/internal/xmlname"
	"github.com/xre/xre/xmlbridge"
)

// identifiers index the IDs of a tree, which are xml:id and those that its DTD declares.
type identifiers struct {
	elements   map[string]Seq // the first with each ID
	references map[string]Seq
}

// WithID returns the element of n's tree that has an ID, if there is one.
func (n *Node) WithID(id string) Seq { return n.Root().identifiers().elements[id] }

// ReferringTo returns the attributes in n's tree that refer to an ID.
func (n *Node) ReferringTo(id string) Seq { return n.Root().identifiers().references[id] }

func (n *Node) identifiers() identifiers {
	return n.label.tree.ids.Get(func() identifiers {
		ids := identifiers{map[string]Seq{}, map[string]Seq{}}
		for a := AttributeWithin.Next(n, nil); a != nil; a = AttributeWithin.Next(n, a) {
			ids.add(a)
		}
		return ids
	})
}

func (ids identifiers) add(a *Node) {
	switch a.declaredType() {
	case xmlbridge.AttrID:
		if id := Collapse(a.value); ids.elements[id] == nil && xmlbridge.IsNCName(id) {
			ids.elements[id] = a.parent.Seq()
		}
	case xmlbridge.AttrIDREF, xmlbridge.AttrIDREFS:
		for id := range strings.FieldsFuncSeq(a.value, xmlname.IsSpace) {
			ids.references[id] = append(ids.references[id], a)
		}
	}
}

func (n *Node) declaredType() xmlbridge.AttrType {
	if n.Name().Name == (xmlname.Name{Space: xmlname.XMLNamespace, Local: "id"}) {
		return xmlbridge.AttrID
	}
	if source := n.label.tree.source; source != nil && source.Prolog.Doctype != nil {
		if d := attlist.Find(source.Prolog.Doctype.DTD, n.parent.Name().String(), n.Name().String()); d != nil {
			return d.Type
		}
	}
	return xmlbridge.AttrCDATA
}
