package engine

import (
	"bytes"
	"context"
	"io"
	"slices"

	"github.com/xre/xre/diag"
	"github.com/xre/xre/internal/base/memory"
	"github.com/xre/xre/spec"
	"github.com/xre/xre/spec/schematron"
	"github.com/xre/xre/xmlbridge"
)

// A Verdict is what checking a document gave.
type Verdict struct {
	Findings diag.List
	Reports  []*schematron.Report // if the engine keeps them for SVRL
}

func (e *Engine) isSchematron(ref Ref) bool {
	if ref.Inline || len(ref.Files) != 1 {
		return false
	}
	syntax, _ := e.Loader.SyntaxOf(ref.Files[0]) // loading reports what cannot be read
	return syntax == spec.Schematron
}

// Add loads a type or some rules into a set, and returns the warnings of a type.
func (e *Engine) Add(set *spec.Set, ref Ref) (warnings diag.List, _ error) {
	if e.isSchematron(ref) {
		rules, err := e.Loader.Rules(ref.Files[0], ref.Phase)
		if err == nil && !slices.Contains(set.Rules, rules) {
			set.Rules = append(set.Rules, rules)
		}
		return nil, err
	}
	s, err := e.Validating(ref)
	if err == nil && ref.Embedded {
		err = e.Loader.AddEmbedded(set, s, ref.Phase)
	}
	if err != nil {
		return nil, err
	}
	set.Schemas = append(set.Schemas, s)
	return set.Relevant(s.Warnings), nil
}

// Unused returns an error if ref asks for a phase or a root that nothing in its set has a use for.
func Unused(set spec.Set, ref Ref) error {
	at := wholeFile(ref.String())
	switch {
	case ref.Phase != "" && set.Rules == nil:
		return diag.New(diag.Unchecked, "unknown-phase", at, "there are no rules to have the phase `%s`", ref.Phase).
			WithHint("name a .sch file, or ask for embedded rules with --schematron")
	case ref.Root != "" && set.Schemas == nil:
		return diag.New(diag.Unchecked, "unknown-root", at, "Schematron rules have no roots to choose from")
	}
	return nil
}

// Check checks a document against a set. It is read once: as a stream if there are no rules, and otherwise whole.
func (e *Engine) Check(ctx context.Context, name string, r io.Reader, set spec.Set) Verdict {
	if set.Rules == nil {
		return Verdict{Findings: e.Validate(ctx, name, r, set.Schemas...)}
	}
	data, err := memory.ReadWhole(name, r)
	if err != nil {
		return Verdict{Findings: diag.List{xmlbridge.Unreadable(name, err)}}
	}
	var found diag.List
	if set.Schemas != nil {
		found = e.Validate(ctx, name, bytes.NewReader(data), set.Schemas...)
	}
	return e.applyRules(ctx, name, data, set, found)
}

// applyRules adds what the rules of a set find to what its types have.
func (e *Engine) applyRules(ctx context.Context, name string, data []byte, set spec.Set, found diag.List) Verdict {
	v := Verdict{Findings: set.Relevant(found)}
	add := func(more diag.List) {
		for _, d := range more {
			isSame := func(old *diag.Diagnostic) bool { return old.Message == d.Message && old.Code == d.Code }
			if !slices.ContainsFunc(found, isSame) {
				v.Findings = append(v.Findings, d)
			}
		}
	}
	tree, origin, err := e.parse(name, data, standIn(set.Schemas))
	if err != nil {
		add(diag.From(err))
		return v
	}
	if set.Schemas == nil {
		add(unreadWarning(tree.Prolog.Doctype))
	}
	options := schematron.Options{
		Reading: e.Reading, Origin: origin, MaxErrors: e.MaxErrors, MaxSteps: e.MaxSteps, SVRL: e.SVRL,
	}
	if options.MaxErrors == 0 {
		options.MaxErrors = defaultMaxErrors
	}
	for _, rules := range set.Rules {
		report := rules.Check(ctx, tree, options)
		v.Findings = append(v.Findings, report.Findings...)
		if e.SVRL {
			v.Reports = append(v.Reports, report)
		}
	}
	return v
}

const defaultMaxErrors = 100

// checkNamedRules goes on with a document that has turned out to name rules, of which the start has been read.
func (w *worker) checkNamedRules(
	ctx context.Context, e *Engine, name string, input *replay, set spec.Set, found diag.List,
) Verdict {
	r, err := input.again()
	var data []byte
	if err == nil {
		data, err = memory.ReadWhole(name, r)
	}
	if err != nil {
		return Verdict{Findings: append(found, xmlbridge.Unreadable(name, err))}
	}
	if set.Schemas != nil {
		whole := newReplay(bytes.NewReader(data))
		w.scanner.Reset(name, whole.reader())
		found = append(found, w.validateNamed(ctx, name, whole, set.Schemas)...)
	}
	return e.applyRules(ctx, name, data, set, found)
}

// NotCompared returns the warnings of a schema, with that about embedded rules worded for a comparison.
func NotCompared(warnings diag.List) diag.List {
	warnings = slices.Clone(warnings)
	for i, d := range warnings {
		if d.Code == "schematron-unchecked" {
			reworded := *d
			reworded.Message = "the Schematron rules in this schema are not compared; only its types are"
			warnings[i] = &reworded
		}
	}
	return warnings
}
