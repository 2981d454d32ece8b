package subtype

import (
	"io"

	"github.com/beevik/etree"

	"github.com/xre/xre/diag"
	"github.com/xre/xre/subtype/internal/document"
	"github.com/xre/xre/subtype/internal/value"
)

// A Witness is a value that shows something: usually a document.
type Witness struct {
	// Rejection is what the validator says of the witness under the schema that
	// does not accept it. It is nil if the witness was not held against a schema.
	Rejection *diag.Diagnostic

	tree   *document.Node
	layout document.Layout
	large  *value.Value // the whole of it, if tree is abridged
}

// plainWitness lays out a value as it is, on one line.
func plainWitness(v *value.Value) *Witness {
	w := &Witness{tree: document.Build(v)}
	if v.Nodes > document.MaxNodes {
		w.large = v
	}
	return w
}

// Abridged reports whether the witness has over 10,000 nodes. If so, only
// [Witness.Write] gives all of it; the other forms have counts in place of repetitions.
func (w *Witness) Abridged() bool { return w.large != nil }

// String returns the witness as XML, without a final line end. Texts and
// attributes outside any element, and the empty sequence, are written as in .xre.
func (w *Witness) String() string {
	text := w.tree.Bytes(w.layout)
	return string(text[:len(text)-1])
}

// Etree returns the elements of the witness as a new document.
func (w *Witness) Etree() *etree.Document { return w.tree.Etree(w.layout) }

// Write writes the whole witness.
func (w *Witness) Write(out io.Writer) error {
	if w.large != nil {
		return document.Stream(out, w.large, w.layout.Schemas)
	}
	_, err := out.Write(w.tree.Bytes(w.layout))
	return err
}
