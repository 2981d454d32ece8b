package subtype

import (
	"io"

	"github.com/beevik/etree"

	"github.com/xre/xre/diag"
	"github.com/xre/xre/subtype/internal/hedge"
	"github.com/xre/xre/subtype/internal/witness"
)

// A Witness is a value that shows something: usually a document.
type Witness struct {
	// Rejection is what the validator says of the witness under the schema that
	// does not accept it. It is nil if the witness was not held against a schema.
	Rejection *diag.Diagnostic

	document *witness.Document
}

func newWitness(x *witness.Document) *Witness { return &Witness{x.Rejection, x} }

func plainWitness(v *hedge.Value) *Witness { return newWitness(witness.Plain(v)) }

// Abridged reports whether the witness has over 10,000 nodes. If so, only
// [Witness.Write] gives all of it; the other forms have counts in place of repetitions.
func (w *Witness) Abridged() bool { return w.document.Large != nil }

// String returns the witness as XML, without a final line end. Texts and
// attributes outside any element, and the empty sequence, are written as in .xre.
func (w *Witness) String() string {
	text := w.document.Tree.Bytes(w.document.Layout)
	return string(text[:len(text)-1])
}

// Etree returns the elements of the witness as a new document.
func (w *Witness) Etree() *etree.Document { return w.document.Tree.Etree(w.document.Layout) }

// Write writes the whole witness.
func (w *Witness) Write(out io.Writer) error { return w.document.Write(out) }
