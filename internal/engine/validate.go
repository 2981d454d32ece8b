package engine

import (
	"context"
	"io"
	"slices"

	"github.com/xre/xre/diag"
	"github.com/xre/xre/internal/base/lists"
	"github.com/xre/xre/internal/download"
	"github.com/xre/xre/retype"
	"github.com/xre/xre/xmlbridge"
)

// WellFormed checks that a document is well-formed XML with namespaces.
func (e *Engine) WellFormed(ctx context.Context, name string, r io.Reader) diag.List {
	w := e.borrow()
	defer e.handBack(w)
	w.scanner.Reset(name, r)
	found := w.drain(ctx)
	return append(unreadDTD(w.scanner), found...)
}

// Validate checks a document against each of some schemas.
func (e *Engine) Validate(ctx context.Context, name string, r io.Reader, schemas ...*retype.Schema) diag.List {
	w := e.borrow()
	defer e.handBack(w)
	if dtd := standIn(schemas); dtd != nil {
		w.scanner.StandIn(dtd)
		defer w.scanner.StandIn(nil)
	}
	if len(schemas) == 1 {
		w.scanner.Reset(name, r)
		schemas, found := e.forPayloads(w.scanner, schemas)
		return append(found, w.validate(ctx, schemas[0])...)
	}
	input := newReplay(r)
	defer input.once()
	w.scanner.Reset(name, input.reader())
	schemas, found := e.forPayloads(w.scanner, schemas)
	return append(found, w.validateEach(ctx, name, input, schemas)...)
}

// standIn returns the first DTD among some schemas, or nil.
func standIn(schemas []*retype.Schema) *xmlbridge.DTD {
	if i := slices.IndexFunc(schemas, func(s *retype.Schema) bool { return s.DTD != nil }); i >= 0 {
		return schemas[i].DTD
	}
	return nil
}

// CheckNamed checks a document against the schemas and rules that it names. Of ref, it takes all but the files.
func (e *Engine) CheckNamed(ctx context.Context, name string, r io.Reader, ref Ref) Verdict {
	w := e.borrow()
	defer e.handBack(w)
	input := newReplay(r)
	defer input.once()
	w.scanner.Reset(name, input.reader())
	if !w.scanner.PeekRoot() {
		return Verdict{Findings: diag.From(download.Explain(e.Loader.Resolver, w.scanner.Err(), name))} // or its DTD
	}
	root := ref.Root
	if got := w.scanner.Name(); root != "" && root != got.Local && root != got.Raw && root != got.String() {
		d := diag.New(diag.Fails, "wrong-root", w.scanner.Location(), "the root is `%s`, not `%s`", got.Raw, root)
		return Verdict{Findings: diag.List{d}}
	}
	set, found := e.Loader.SetNamedBy(name, w.scanner, false, ref.RuleOptions)
	if set.Rules != nil {
		return w.checkNamedRules(ctx, e, name, input, set, found)
	}
	found = append(found, w.validateNamed(ctx, name, input, set.Schemas)...)
	// Hints on inner elements are rare, so they are looked for only if the root's were not enough.
	isInvalid := found.Outcome() == diag.Fails && w.scanner.Err() == nil
	if !isInvalid || input.seeker == nil || w.rewind(name, input) != nil || !w.scanner.PeekRoot() {
		return Verdict{Findings: found}
	}
	more, notes := e.Loader.SetNamedBy(name, w.scanner, true, ref.RuleOptions)
	if more.Rules != nil {
		return w.checkNamedRules(ctx, e, name, input, more, notes)
	}
	if !slices.Equal(more.Schemas, set.Schemas) && w.rewind(name, input) == nil {
		found = slices.Concat(notes, w.validateNamed(ctx, name, input, more.Schemas))
	}
	return Verdict{Findings: found}
}

func (w *worker) validateNamed(ctx context.Context, name string, input *replay, schemas []*retype.Schema) diag.List {
	if len(schemas) == 0 {
		input.once()
		return w.drain(ctx) // what is malformed is still worth saying
	}
	warnings := lists.FlatMap(schemas, func(s *retype.Schema) []*diag.Diagnostic { return s.Warnings })
	found := w.validateEach(ctx, name, input, schemas)
	// The warning about a missing file comes back as an error once the file is needed.
	warnings = slices.DeleteFunc(warnings, func(warning *diag.Diagnostic) bool {
		return slices.ContainsFunc(found, func(d *diag.Diagnostic) bool { return d.Message == warning.Message })
	})
	return append(warnings, found...)
}

func (w *worker) rewind(name string, input *replay) error {
	r, err := input.again()
	if err == nil {
		w.scanner.Reset(name, r)
	}
	return err
}

// drain reads the rest of the document, and returns what stopped it early.
func (w *worker) drain(ctx context.Context) diag.List {
	for tokens := 0; w.scanner.Next() != xmlbridge.EOF; tokens++ {
		if tokens%(1<<14) == 0 && ctx.Err() != nil {
			return diag.From(ctx.Err())
		}
		w.scanner.SkipSpace()
	}
	return diag.From(w.scanner.Err())
}

// validateEach makes one pass for each schema. The scanner is ready for the first.
func (w *worker) validateEach(ctx context.Context, name string, input *replay, schemas []*retype.Schema) diag.List {
	if len(schemas) == 1 {
		input.once()
		return w.validate(ctx, schemas[0])
	}
	found := w.validate(ctx, schemas[0])
	for _, schema := range schemas[1:] {
		if w.scanner.Err() != nil {
			break
		}
		if err := w.rewind(name, input); err != nil {
			return append(found, diag.From(err)...)
		}
		found = append(found, w.validate(ctx, schema)...)
	}
	type finding struct {
		diag.Location
		message string
	}
	return lists.DistinctBy(found, func(d *diag.Diagnostic) finding { return finding{d.Location, d.Message} })
}

func (w *worker) validate(ctx context.Context, schema *retype.Schema) diag.List {
	v := w.validator(schema)
	v.Jobs = w.jobs
	w.stats.add(-1, v.Stats())
	found := v.Validate(ctx, w.scanner)
	w.stats.add(1, v.Stats())
	if schema.Language == retype.DTD {
		return found // it stands in for the DTD that the document names
	}
	return append(unreadDTD(w.scanner), found...)
}

// unreadDTD warns that a document was read to its end without the defaults and entities of its DTD.
func unreadDTD(s *xmlbridge.Scanner) diag.List {
	if len(diag.From(s.Err())) > 0 {
		return nil
	}
	return unreadWarning(s.Prolog().Doctype)
}

func unreadWarning(doctype *xmlbridge.Doctype) diag.List {
	if doctype == nil || doctype.DTD.Unread == nil {
		return nil
	}
	warning := *doctype.DTD.Unread
	warning.Outcome = diag.Holds
	return diag.List{&warning}
}
