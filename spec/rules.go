package spec

import (
	"cmp"
	"path/filepath"
	"slices"

	"github.com/xre/xre/diag"
	"github.com/xre/xre/retype"
	"github.com/xre/xre/spec/internal/markup"
	"github.com/xre/xre/spec/schematron"
	"github.com/xre/xre/xmlbridge"
)

// A Set is all that a document is checked against: types, and the Schematron rules that no type can hold.
type Set struct {
	Schemas []*retype.Schema
	Rules   []*schematron.Rules

	answered []diag.Location // of the warnings about embedded rules that are in Rules
}

// RuleOptions say which Schematron rules count.
type RuleOptions struct {
	Phase    string // as for [schematron.Load]
	Embedded bool   // those in a grammar or an XSD count too
}

type rulesKey struct {
	path, phase string
	bounds      string // as in namedKey
	schema      *retype.Schema
}

// Rules loads a Schematron schema for a phase.
func (l *Loader) Rules(path, phase string) (*schematron.Rules, error) {
	path, err := l.locate(path)
	if err != nil {
		return nil, err
	}
	load := func() (*schematron.Rules, error) { return schematron.Load(l.Resolver, path, phase) }
	return l.rules.Get(rulesKey{path: path, phase: phase}, load)
}

// AddEmbedded adds to a set the rules in a schema, if it has any.
func (l *Loader) AddEmbedded(to *Set, s *retype.Schema, phase string) error {
	return l.addEmbedded(to, s, phase, l.Resolver)
}

func (l *Loader) addEmbedded(to *Set, s *retype.Schema, phase string, r *xmlbridge.Resolver) error {
	i := slices.IndexFunc(s.Warnings, isAboutRules)
	if i < 0 || slices.Contains(to.answered, s.Warnings[i].Location) {
		return nil
	}
	load := func() (*schematron.Rules, error) { return schematron.Embedded(r, s, phase) }
	rules, err := l.rules.Get(rulesKey{schema: s, phase: phase}, load)
	if err == nil {
		to.Rules, to.answered = append(to.Rules, rules), append(to.answered, s.Warnings[i].Location)
	}
	return err
}

func isAboutRules(d *diag.Diagnostic) bool { return d.Code == "schematron-unchecked" }

// Relevant returns some findings without the warnings that say of rules in s that they are not checked.
func (s Set) Relevant(found diag.List) diag.List {
	if s.answered == nil {
		return found
	}
	return slices.DeleteFunc(slices.Clone(found), func(d *diag.Diagnostic) bool {
		return isAboutRules(d) && slices.Contains(s.answered, d.Location)
	})
}

func notAType(path string) *diag.Diagnostic {
	return diag.New(diag.Unchecked, "not-a-type", wholeFile(path),
		"Schematron rules are not a type, so they are not compared, converted, sampled or imported").
		WithHint("check documents against them with `xre check`")
}

// namesRules reports whether an xml-model instruction asks for Schematron.
func namesRules(m xmlbridge.Model) bool {
	if m.SchemaTypeNS == "" {
		return SyntaxByName(m.Href) == Schematron
	}
	return markup.IsSchematron(m.SchemaTypeNS)
}

// rules follows an xml-model instruction to Schematron. It may name a grammar, for the rules in that.
func (n *naming) rules(m xmlbridge.Model, path string) error {
	phase := cmp.Or(n.options.Phase, m.Phase)
	if syntax := SyntaxByName(path); syntax != Schematron && syntax != NotASchema {
		s, err := n.schema(path)
		if err != nil {
			return err
		}
		if !slices.ContainsFunc(s.Warnings, isAboutRules) {
			return diag.New(diag.Holds, "unsupported-schema", m.Location, "%q has no Schematron rules", m.Href)
		}
		return n.loader.addEmbedded(&n.Set, s, phase, n.resolver)
	}
	load := func() (*schematron.Rules, error) { return schematron.Load(n.resolver, path, phase) }
	rules, err := n.loader.rules.Get(rulesKey{path: filepath.Clean(path), phase: phase, bounds: n.bounds()}, load)
	if err == nil && !slices.Contains(n.Rules, rules) {
		n.Rules = append(n.Rules, rules)
	}
	return err
}
