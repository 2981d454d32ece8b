// Package witness turns values into documents, and has the validator confirm what they are meant to show.
package witness

import (
	"cmp"
	"context"
	"errors"
	"io"
	"slices"

	"github.com/xre/xre/diag"
	"github.com/xre/xre/pdmatch"
	"github.com/xre/xre/retype"
	"github.com/xre/xre/subtype/internal/document"
	"github.com/xre/xre/subtype/internal/example"
	"github.com/xre/xre/subtype/internal/hedge"
	"github.com/xre/xre/xmlbridge"
)

// A Document is a value that is ready to be shown.
type Document struct {
	Tree      *document.Node
	Layout    document.Layout
	Large     *hedge.Value     // the whole of it, if Tree is abridged
	Rejection *diag.Diagnostic // by the right schema
}

// Plain returns v as it is, on one line.
func Plain(v *hedge.Value) *Document {
	x := &Document{Tree: document.Build(v)}
	if v.Nodes > document.MaxNodes {
		x.Large = v
	}
	return x
}

// Write writes the whole of x.
func (x *Document) Write(out io.Writer) error {
	if x.Large != nil {
		return document.Lazy(x.Large).Write(out, document.Layout{Schemas: x.Layout.Schemas})
	}
	_, err := out.Write(x.Tree.Bytes(x.Layout))
	return err
}

// A Verifier holds documents against a schema that must accept them, and perhaps one that must not.
type Verifier struct {
	*example.Finder

	ctx         context.Context
	schemas     []*retype.Schema
	left, right *pdmatch.Validator
	climber     *climber // nil until it is needed
}

// NewVerifier returns a verifier for two schemas. The right one may be nil. Any more only lend their prefixes.
func NewVerifier(ctx context.Context, f *example.Finder, left, right *retype.Schema, more ...*retype.Schema) *Verifier {
	c := &Verifier{Finder: f, ctx: ctx, schemas: append([]*retype.Schema{left}, more...)}
	c.left = validator(f.Store, left)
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
func (c *Verifier) Confirm(v *hedge.Value, note string) (*Document, error) {
	return c.confirm(v, note, anyFault)
}

func (c *Verifier) confirm(v *hedge.Value, note string, counts faultTest) (*Document, error) {
	x, err := c.confirmOnce(v, note, counts)
	if _, isInvalid := errors.AsType[leftFault](err); !isInvalid || x.Large != nil || !hasRules(v) {
		return x, err
	}
	climber := c.climbing()
	for attempt := 0; attempt < maxAttempts && err != nil && climber.mayGoOn(); attempt++ {
		x, err = c.confirmOnce(climber.satisfied(v), note, counts)
	}
	if err == nil {
		climber.failures = 0
	}
	return x, err
}

// confirmOnce mends IDs and keys, but no assertion.
func (c *Verifier) confirmOnce(v *hedge.Value, note string, counts faultTest) (*Document, error) {
	x := Plain(v)
	x.Layout = document.Layout{Schemas: c.schemas, Indent: true}
	switch {
	case !x.Tree.IsDocument():
		return x, nil
	case x.Large != nil:
		return x, c.verifyLarge(x)
	}
	err := c.present(x, note, counts)
	if _, isInvalid := errors.AsType[leftFault](err); !isInvalid {
		return x, err
	}
	repairers := []document.Repairer{{}, {KeepReferences: true}, {KeepReferences: true, SpareMarked: true}}
	for _, repairer := range repairers {
		x.Tree, repairer.Finder = document.Build(v), c.Finder
		repairer.Repair(x.Tree)
		err = c.present(x, note, counts)
		if err == nil {
			break
		}
	}
	return x, err
}

// A leftFault is why the left schema rejects a document.
type leftFault struct{ error }

// Validators returns new ones for the two schemas.
func (c *Verifier) Validators() (left, right *pdmatch.Validator) {
	return validator(c.Store, c.schemas[0]), validator(c.Store, c.schemas[len(c.schemas)-1])
}

// Accepts reports whether the left schema accepts a document, and any right one does not.
func (c *Verifier) Accepts(text []byte) bool {
	_, err := c.verify(text, anyFault)
	return err == nil
}

// A faultTest says which of the right schema's faults show what a witness is meant to.
type faultTest func(*diag.Diagnostic) bool

func anyFault(*diag.Diagnostic) bool { return true }

// present indents x if that does no harm, and marks the first fault that counts.
func (c *Verifier) present(x *Document, note string, counts faultTest) (err error) {
	for _, x.Layout.Indent = range []bool{true, false} {
		text := x.Tree.Bytes(x.Layout)
		x.Rejection, err = c.verify(text, counts)
		if err != nil {
			continue
		}
		if x.Rejection == nil {
			return nil
		}
		if !x.Tree.HasMark() {
			x.Tree.At(text, x.Rejection.Location.Position).Marked = true
		}
		x.Layout.Note = cmp.Or(note, "rejected: "+x.Rejection.Message)
		return nil
	}
	return err
}

// verify validates a document under both schemas, and returns the right one's objection.
func (c *Verifier) verify(text []byte, counts faultTest) (*diag.Diagnostic, error) {
	return c.verdict(func(v *pdmatch.Validator) diag.List { return v.ValidateBytes(c.ctx, witnessFile, text) }, counts)
}

func (c *Verifier) verdict(validate func(*pdmatch.Validator) diag.List, counts faultTest) (*diag.Diagnostic, error) {
	for _, d := range validate(c.left) {
		if d.Outcome != diag.Holds {
			return nil, leftFault{errors.New(d.Message)}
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

// maxVerifiedNodes is the largest document that is streamed through the validator: a few seconds' worth.
const maxVerifiedNodes = 20e6

func (c *Verifier) verifyLarge(x *Document) (err error) {
	if x.Large.Nodes > maxVerifiedNodes {
		// Its derivation shows that it fits the terms, but nothing shows that it fits IDs and keys.
		if pdmatch.HasIdentity(c.schemas[0].Start) && touchesIdentity(x.Tree) {
			return errors.New("it is too large to check its IDs, keys and assertions")
		}
		return nil
	}
	x.Rejection, err = c.verdict(func(v *pdmatch.Validator) diag.List {
		in, out := io.Pipe()
		go func() { out.CloseWithError(x.Write(out)) }()
		defer in.CloseWithError(io.ErrClosedPipe)
		s := xmlbridge.NewScanner(xmlbridge.Options{})
		s.Reset(witnessFile, in)
		return v.Validate(c.ctx, s)
	}, anyFault)
	return err
}

func touchesIdentity(top *document.Node) bool {
	return slices.ContainsFunc(top.All(), func(n *document.Node) bool {
		asserts := func(c *retype.Content) bool { return c.Rules.Asserts() }
		return n.Type != nil && n.Type.Roles() != 0 ||
			n.Element != nil && (len(n.Element.Keys) > 0 || slices.ContainsFunc(n.Element.Contents(), asserts))
	})
}
