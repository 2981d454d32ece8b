package value

import (
	"fmt"

	"github.com/xre/xre/diag"
	"github.com/xre/xre/xmlbridge"
)

// Stubs are the empty elements that stand for what a piece of a document leaves out, before it and after it.
// Each is 0 if nothing is left out there. The elements around a stub are cut. See package piecewise.
type Stubs struct{ First, Last xmlbridge.NodeID }

// Count returns how many stubs there are. A whole document has none.
func (s Stubs) Count() int { return int(min(s.First, 1) + min(s.Last, 1)) }

// Holds reports whether a stub, unless that is 0, is an element or lies within it.
func (d *Document) Holds(element, stub xmlbridge.NodeID) bool {
	return element != 0 && element <= stub && stub < d.Node(element).After()
}

// IsCut reports whether an element is a stub or has one within it.
func (d *Document) IsCut(element xmlbridge.NodeID) bool {
	return d.Holds(element, d.Stubs.First) || d.Holds(element, d.Stubs.Last)
}

// IsStub reports whether a node is a stub.
func (d *Document) IsStub(id xmlbridge.NodeID) bool {
	return id != 0 && (id == d.Stubs.First || id == d.Stubs.Last)
}

// IsStub reports whether an item is a stub.
func (v Value) IsStub() bool { return v.form == formNode && v.source().IsStub(v.lo) }

// NeedsWhole is the error that a document cannot be dealt with in pieces. It says why, and where if that is known.
type NeedsWhole struct {
	At     diag.Place
	Reason string
}

func (e *NeedsWhole) Error() string {
	if e.At.Source == nil {
		return e.Reason
	}
	return fmt.Sprintf("%v: %s", e.At.Position(), e.Reason)
}

// NeedsWhole returns that error for a node.
func (d *Document) NeedsWhole(at xmlbridge.NodeID, reason string) error {
	return &NeedsWhole{d.Place(at), reason}
}
