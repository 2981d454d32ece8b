package eval

import (
	"cmp"
	"io"

	"github.com/xre/xre/diag"
	"github.com/xre/xre/transform/internal/ir"
	"github.com/xre/xre/transform/internal/output"
	"github.com/xre/xre/transform/internal/readback"
	"github.com/xre/xre/transform/internal/value"
)

// firstPiece returns the result for the first piece, which has the prolog. It also sets the parameters.
func (r *stream) firstPiece() (first output.Piece, err error) {
	for first, err = range r.pass(1) {
		break
	}
	return first, err
}

// text returns the result, once all of it has been written and read back.
func (r *stream) text() (*readback.Text, error) {
	first, err := r.firstPiece()
	if err != nil {
		return nil, err
	}
	if r.source.Method == ir.TextMethod {
		return readback.Spooled(r.writeTexts)
	}
	spellings, err := r.spellings(first.Doc.Tree)
	if err != nil {
		return nil, err
	}
	w := r.target.For(first.Doc, spellings, readback.Options{
		XML: r.input.Reading, Indent: r.options.Indent, Destination: r.options.Destination,
		Jobs: r.options.Jobs, Grain: cmp.Or(r.options.Grain, defaultGrain).Items, Tuning: r.options.ReadBack,
	})
	defer w.Close()
	open := func() io.Reader { return r.input.Open() }
	text, err := w.Join(r.ctx, first.Root, readback.Pieces{All: r.pass(r.options.Jobs), Open: open})
	if err != nil && r.source.Unproved && !needsWhole(err) && diag.From(err)[0].Code == "duplicate-attribute" {
		err = cmp.Or(r.repeatedAttribute(), err)
	}
	return text, err
}

// repeatedAttribute finds where in the input an edit has given an element one attribute twice.
func (r *stream) repeatedAttribute() error {
	for piece, err := range r.pass(r.options.Jobs) {
		if err == nil {
			err = (&machine{session: &session{doc: piece.Doc}}).repeatedAttribute(piece.Root.First(), 0)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// writeTexts writes the result of a program whose method is text.
func (r *stream) writeTexts(w io.Writer) error {
	for piece, err := range r.pass(r.options.Jobs) {
		if err != nil {
			return err
		}
		if err := r.writeOwnTexts(w, piece); err != nil {
			return err
		}
	}
	return nil
}

// writeOwnTexts writes the texts that lie between the stubs of a piece. Those outside belong to other pieces.
func (r *stream) writeOwnTexts(w io.Writer, piece output.Piece) error {
	first := piece.Doc.Stubs.First
	isOwn := first == 0
	for item := range piece.Root.Items {
		switch {
		case item.IsStub():
			isOwn = item.Origin() == first
		case !item.IsText():
			return &value.NeedsWhole{At: r.at, Reason: "the text is taken from elements"}
		case isOwn:
			if _, err := w.Write(item.Joined()); err != nil {
				return err
			}
		}
	}
	return nil
}
