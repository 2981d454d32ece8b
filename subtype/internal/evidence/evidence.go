// Package evidence turns values into documents, and has the validator confirm what they are meant to show.
package evidence

import (
	"context"
	"errors"
	"io"
	"slices"

	"github.com/xre/xre/diag"
	"github.com/xre/xre/pdmatch"
	"github.com/xre/xre/retype"
	"github.com/xre/xre/subtype/internal/document"
	"github.com/xre/xre/subtype/internal/example"
	"github.com/xre/xre/subtype/internal/value"
	"github.com/xre/xre/xmlbridge"
)

// An Exhibit is a value that is ready to be shown.
type Exhibit struct {
	Tree      *document.Node
	Layout    document.Layout
	Large     *value.Value     // the whole of it, if Tree is abridged
	Rejection *diag.Diagnostic // by the right schema
}

// Plain returns v as it is, on one line.
func Plain(v *value.Value) *Exhibit {
	x := &Exhibit{Tree: document.Build(v)}
	if v.Nodes > document.MaxNodes {
		x.Large = v
	}
	return x
}

// A Court holds documents against a schema that must accept them, and perhaps one that must not.
type Court struct {
	*example.Finder

	ctx         context.Context
	schemas     []*retype.Schema
	left, right *pdmatch.Validator
	constrained func() bool
}

// NewCourt returns a court for two schemas. The right one may be nil. The others only lend their prefixes.
func NewCourt(ctx context.Context, f *example.Finder, left, right *retype.Schema, others ...*retype.Schema) *Court {
	c := &Court{Finder: f, ctx: ctx, schemas: append([]*retype.Schema{left}, others...), left: validator(f.Store, left)}
	c.constrained = func() bool { return pdmatch.HasIdentity(left.Start) }
	if right != nil {
		c.schemas, c.right = append(c.schemas, right), validator(f.Store, right)
	}
	return c
}

func validator(store *retype.Store, s *retype.Schema) *pdmatch.Validator {
	return pdmatch.NewValidator(&retype.Schema{
		Store: store, File: s.File, Language: s.Language, Start: s.Start, Prefixes: s.Prefixes, Missing: s.Missing,
	})
}

// witnessFile is the name that diagnostics give a document under test.
const witnessFile = "witness"

// ErrAccepted says that the right schema accepts a document after all.
var ErrAccepted = errors.New("the other schema accepts it")

// Confirm returns v as a document that the left schema accepts and the right one
// rejects. It carries the note, or else the validator's reason, at the offending spot.
// The error says why no such document came of v.
//
// A value that is not one element is no document, and is returned as it is.
func (c *Court) Confirm(v *value.Value, note string) (*Exhibit, error) {
	x := Plain(v)
	x.Layout = document.Layout{Schemas: c.schemas, Indent: true}
	switch {
	case !x.Tree.IsDocument():
		return x, nil
	case x.Large != nil:
		return x, c.hearLarge(x)
	}
	var err error
	for _, keepReferences := range []bool{false, true} {
		x.Tree = document.Build(v)
		document.Mender{Finder: c.Finder, KeepReferences: keepReferences}.Mend(x.Tree)
		if err = c.present(x, note, anyFault); err == nil {
			return x, nil
		}
	}
	return nil, err
}

// Accepts reports whether the left schema accepts a document, and any right one does not.
func (c *Court) Accepts(text []byte) bool {
	_, err := c.hear(text, anyFault)
	return err == nil
}

func anyFault(*diag.Diagnostic) bool { return true }

// present indents x if that does no harm, and marks the first fault that counts.
func (c *Court) present(x *Exhibit, note string, counts func(*diag.Diagnostic) bool) (err error) {
	for _, x.Layout.Indent = range []bool{true, false} {
		text := x.Tree.Bytes(x.Layout)
		if x.Rejection, err = c.hear(text, counts); err != nil {
			continue
		}
		if x.Rejection == nil {
			return nil
		}
		if !slices.ContainsFunc(x.Tree.Elements(), func(e *document.Node) bool { return e.Marked }) {
			x.Tree.At(text, x.Rejection.Location.Position).Marked = true
		}
		if x.Layout.Note = note; note == "" {
			x.Layout.Note = "rejected: " + x.Rejection.Message
		}
		return nil
	}
	return err
}

// hear validates a document under both schemas, and returns the right one's objection.
func (c *Court) hear(text []byte, counts func(*diag.Diagnostic) bool) (*diag.Diagnostic, error) {
	return c.verdict(func(v *pdmatch.Validator) diag.List { return v.ValidateBytes(c.ctx, witnessFile, text) }, counts)
}

func (c *Court) verdict(validate func(*pdmatch.Validator) diag.List, counts func(*diag.Diagnostic) bool) (*diag.Diagnostic, error) {
	for _, d := range validate(c.left) {
		if d.Outcome != diag.Holds {
			return nil, errors.New(d.Message)
		}
	}
	if c.right == nil {
		return nil, nil
	}
	err := ErrAccepted
	for _, d := range validate(c.right) {
		if d.Outcome == diag.Fails && counts(d) {
			return d, nil
		}
		if d.Outcome == diag.Unchecked {
			err = d // a file that it needs is missing
		}
	}
	return nil, err
}

// maxHeardNodes is the largest document that is streamed through the validator: a few seconds' worth.
const maxHeardNodes = 20e6

func (c *Court) hearLarge(x *Exhibit) (err error) {
	if x.Large.Nodes > maxHeardNodes {
		// Its derivation shows that it fits the terms, but nothing shows that it fits IDs and keys.
		if c.constrained() && touchesIdentity(x.Tree) {
			return errors.New("it is too large to check its IDs and keys")
		}
		return nil
	}
	x.Rejection, err = c.verdict(func(v *pdmatch.Validator) diag.List {
		in, out := io.Pipe()
		go func() { out.CloseWithError(document.Stream(out, x.Large, c.schemas)) }()
		defer in.CloseWithError(io.ErrClosedPipe)
		s := xmlbridge.NewScanner(xmlbridge.Options{})
		s.Reset(witnessFile, in)
		return v.Validate(c.ctx, s)
	}, anyFault)
	return err
}

func touchesIdentity(top *document.Node) bool {
	return slices.ContainsFunc(top.All(), func(n *document.Node) bool {
		return n.Type != nil && n.Type.Roles() != 0 || n.Element != nil && len(n.Element.Keys) > 0
	})
}
