package value

import "github.com/xre/xre/xmlbridge"

// When an element is replaced by several, one of them is its heir, and takes its place with the comments there.
// In `case m as module["web"] => module["cache"], m` that is the second: the first is an insertion.

// maxHeirs bounds the search for an heir.
const maxHeirs = 16

// splitAtHeir returns the elements of v in front of the heir of an element that v replaces, and the rest.
func (d *Document) splitAtHeir(v Value, element xmlbridge.NodeID) (inserted, rest Value) {
	if v.form < formList || d.IsSeparated(element) { // white space between words stays in front of them all
		return Value{}, v
	}
	old, heirAt, closest := d.Node(element), 0, unrelated
	for offset, tries := 0, 0; tries < maxHeirs; tries++ {
		item, next, ok := v.Next(offset)
		if !ok || item.IsText() || item.form == formNode && item.parent == element {
			break
		}
		if k := kinshipOf(item, old); k > closest {
			heirAt, closest = offset, k
		}
		offset = next
	}
	if heirAt == 0 {
		return Value{}, v
	}
	return v.Slice(0, heirAt), v.From(heirAt).WithAttributes(v.Attributes())
}

// A kinship is how much an element has of one that it may stand for.
type kinship uint8

const (
	unrelated kinship = iota
	hasName
	hasContent
	isCopy
)

func kinshipOf(e Value, old xmlbridge.Node) kinship {
	if e.Origin() == old.ID {
		return isCopy
	}
	for leaf := range e.ContentLeaves {
		if p := leaf.Piece(); p.Parent == old.ID || p.Kind == Item && p.From == old.ID {
			return hasContent
		}
	}
	if e.Name() == old.Name() {
		return hasName
	}
	return unrelated
}
