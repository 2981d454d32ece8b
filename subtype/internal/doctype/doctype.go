// Package doctype compares what two DTDs say besides their terms.
//
// A document takes entities and notations from its DTD. And a DTD reads names as they are written, with
// xmlns as an attribute like any other, while its terms have expanded names. If the terms are contained
// and this package finds no change, then the documents are contained as written too.
package doctype

import (
	"cmp"
	"context"
	"path/filepath"
	"slices"

	"github.com/xre/xre/diag"
	"github.com/xre/xre/retype"
	"github.com/xre/xre/subtype/internal/document"
	"github.com/xre/xre/subtype/internal/example"
	"github.com/xre/xre/subtype/internal/witness"
	"github.com/xre/xre/xmlbridge"
)

// A Kind is a sort of change.
type Kind uint8

// The kinds of change.
const (
	EntityRemoved Kind = iota
	EntityChanged
	NotationRemoved
	PrefixChanged
	XMLNSRemoved
	XMLNSNarrowed
	XMLNSRequired
)

// A Change is something that a document may rely on in the left DTD, and not in the right one.
type Change struct {
	Kind Kind
	// Names are those of the entities, notations or attributes, as written; none if it is about Elements alone.
	Names, Elements []string
	// Now is what the right DTD has in their place, if the kind does not say it all.
	Now         []string
	Left, Right diag.Place
	// Witness is nil if no document was found that shows it.
	Witness *witness.Document
}

type comparison struct {
	*example.Finder
	left, right  *retype.Schema
	valid, still *witness.Verifier // under left, and under right
	elements     []element
}

// An element is one that left documents can have, with its declaration and a way to it.
type element struct {
	*xmlbridge.ElementDecl
	way example.Way
}

// Changes returns the changes from left to right. There are none unless both are DTDs.
func Changes(ctx context.Context, f *example.Finder, left, right *retype.Schema) []Change {
	if left.DTD == nil || right.DTD == nil || left.DTD == right.DTD {
		return nil
	}
	c := &comparison{Finder: f, left: left, right: right}
	c.valid, c.still = witness.NewVerifier(ctx, f, left, nil), witness.NewVerifier(ctx, f, right, nil)
	declared := map[diag.Place]*xmlbridge.ElementDecl{}
	for _, e := range left.DTD.Elements {
		declared[e.Place] = e
	}
	for _, roots := range []*retype.Term{example.Roots(f.Store, left), left.Start} {
		for way := range f.Ways(roots) {
			place := way.Last().Leaf.Element().Place
			if declared[place] != nil {
				c.elements = append(c.elements, element{declared[place], way})
			}
			delete(declared, place)
		}
	}
	if len(c.elements) == 0 {
		return nil // there is no document
	}
	return slices.Concat(c.entityChanges(), c.notationChanges(), c.spellingChanges(), c.bindingChanges())
}

// merged adds a change, to the same one in other elements if there is any.
func merged(changes []Change, change Change) []Change {
	for i, old := range changes {
		if old.Kind == change.Kind && slices.Equal(old.Names, change.Names) && slices.Equal(old.Now, change.Now) {
			changes[i].Elements = append(changes[i].Elements, change.Elements...)
			changes[i].Witness = cmp.Or(old.Witness, change.Witness)
			return changes
		}
	}
	return append(changes, change)
}

// around returns a valid document that has e, and the node for e in it; or nil.
func (c *comparison) around(e element) (*witness.Document, *document.Node) {
	v := c.Along(e.way)
	if v == nil {
		return nil, nil
	}
	x, err := c.valid.Confirm(v, "")
	if err != nil || x.Large != nil {
		return nil, nil
	}
	for _, n := range slices.Backward(x.Tree.Elements()) {
		if n.Element.Place == e.Place {
			n.Marked = true
			return x, n
		}
	}
	return nil, nil
}

// withDoctype has a witness name the left DTD.
func (c *comparison) withDoctype(x *witness.Document) *witness.Document {
	if x != nil {
		x.Layout.DTD = filepath.Base(c.left.File)
	}
	return x
}
