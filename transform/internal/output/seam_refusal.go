package output

import (
	"cmp"

	"github.com/xre/xre/xmlbridge"
)

// refuse gives up on writing in pieces.
func (w *writer) refuse(at xmlbridge.NodeID, reason string) {
	if w.seam.err == nil {
		w.seam.err = w.doc.NeedsWhole(at, reason)
	}
}

// checkOrigin refuses an element that takes its layout from a cut one, and does not simply hold its children.
// It would look through them for what it has left out.
func (w *writer) checkOrigin(f *frame) {
	if w.seam == nil || !w.doc.IsCut(f.origin.ID) {
		return
	}
	child, isCut := w.seam.below(f)
	if !isCut || child.Origin() == 0 || w.doc.Node(child.Origin()).Parent() != f.origin {
		w.refuse(f.origin.ID, "an element of the result takes its layout from all of this one")
	}
}

// checkMix refuses text beside a stub. It would change the layout of the children that have been written.
func (w *writer) checkMix(f *frame, m mix) {
	if w.seam == nil || !m.texts && !m.blanks {
		return
	}
	if _, isCut := w.seam.below(f); isCut {
		w.refuse(cmp.Or(f.origin.ID, w.doc.Tree.Root().ID), "children of this element become text")
	}
}

// checkSibling refuses a walk that looks from a child of the origin to the next, if the piece does not have that.
func (w *writer) checkSibling(f *frame, child xmlbridge.NodeID) {
	stubs := w.doc.Stubs
	if (w.doc.Holds(f.origin.ID, stubs.First) || w.doc.Holds(child, stubs.Last)) && !w.seam.isMute {
		w.refuse(f.origin.ID, "the space after a new first child depends on children that are far apart")
	}
}
