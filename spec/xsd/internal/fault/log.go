// Package fault collects what is wrong with an XSD.
package fault

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/xre/xre/diag"
	"github.com/xre/xre/internal/flaw"
	"github.com/xre/xre/spec/internal/markup"
)

// The kinds of fault.
const (
	NotASchema           diag.Code = "xsd-not-a-schema"         // the root is not xs:schema
	Syntax               diag.Code = "xsd-syntax"               // what the schema for schemas refuses
	Needs11              diag.Code = "xsd-needs-1-1"            // a feature of a later version
	Skipped11            diag.Code = "xsd-skipped-1-1"          // a vc: condition hides a check of XSD 1.1
	WrongNamespace       diag.Code = "xsd-wrong-namespace"      // a document has an unexpected target namespace
	Undefined            diag.Code = "xsd-undefined"            // a reference to nothing
	Duplicate            diag.Code = "xsd-duplicate"            // two definitions of one name
	Circular             diag.Code = "xsd-circular"             // a definition in terms of itself
	BadRedefinition      diag.Code = "xsd-bad-redefinition"     // a fault in xs:redefine or xs:override
	BadDerivation        diag.Code = "xsd-bad-derivation"       // a base type that cannot be used this way
	BadRestriction       diag.Code = "xsd-bad-restriction"      // a restriction that allows more than its base
	BadFacet             diag.Code = "xsd-bad-facet"            // a facet that does not fit its type
	BadValue             diag.Code = "xsd-bad-value"            // a default or fixed value that cannot be
	BadAttribute         diag.Code = "xsd-bad-attribute"        // attributes that a type cannot have
	BadAll               diag.Code = "xsd-bad-all"              // xs:all is not a whole content model
	BadSubstitution      diag.Code = "xsd-bad-substitution"     // a member that does not fit its substitution group
	BadKey               diag.Code = "xsd-bad-key"              // a fault in a key, keyref or unique
	BadAlternative       diag.Code = "xsd-bad-alternative"      // a fault in xs:alternative
	IdleKey              diag.Code = "xsd-idle-key"             // a selector that selects nothing, lacking a prefix
	IdleTest             diag.Code = "xsd-idle-test"            // a test that asks for what it cannot get
	IdleOverride         diag.Code = "xsd-idle-override"        // a child of xs:override that replaces nothing
	ImpliedImport        diag.Code = "xsd-implied-import"       // an xml: attribute whose namespace is not imported
	InconsistentElements diag.Code = "xsd-inconsistent-element" // one name with two types in a content model
	Ambiguous            diag.Code = "xsd-ambiguous"            // a breach of unique particle attribution
	TooLarge             diag.Code = "xsd-too-large"            // a limit on nesting or size was reached
)

// A Log is the diagnostics of one load. The zero Log is empty.
type Log struct {
	list   diag.List
	errors int
	flaws  *Log

	// Wants11 says that an error is about something which only a schema for XSD 1.1 would have.
	Wants11 bool
	// Rules is the Schematron in the annotations, for which there is one warning.
	Rules markup.Embedded
}

// Add records d.
func (l *Log) Add(d *diag.Diagnostic) Entry {
	l.list = append(l.list, d)
	if d.Outcome != diag.Holds {
		l.errors++
	}
	return Entry{d}
}

// Errorf records an error.
func (l *Log) Errorf(at diag.Place, code diag.Code, format string, args ...any) Entry {
	return l.Add(at.Errorf(code, format, args...))
}

// Breaks records the breach of a rule, by the name that the Recommendation and other validators give it.
func (l *Log) Breaks(at diag.Place, code diag.Code, rule, format string, args ...any) Entry {
	return l.Errorf(at, code, "%s (%s)", fmt.Sprintf(format, args...), rule)
}

// Needs records that something is needed from a document that could not be read.
func (l *Log) Needs(missing *diag.Diagnostic, at diag.Place, format string, args ...any) {
	d := *missing
	d.Notes = nil
	l.Add(&d).Note(at, "it may define %s, which is needed here", fmt.Sprintf(format, args...))
}

// Limit records that the schema is beyond what is checked.
func (l *Log) Limit(at diag.Place, format string, args ...any) {
	l.Add(diag.New(diag.Undecided, TooLarge, at.Location(), format, args...))
}

// Flaws returns the log for the faults that do not stop a load: see package [flaw].
func (l *Log) Flaws() *Log {
	if l.flaws == nil {
		l.flaws = &Log{}
	}
	return l.flaws
}

// Errors returns how many diagnostics are more than warnings.
func (l *Log) Errors() int { return l.errors }

// List returns the diagnostics, with one warning for all flaws.
func (l *Log) List() diag.List {
	return sorted(slices.Concat(l.list, flaw.Warning(sorted(l.Flaws().list)), l.Rules.Warning()))
}

// sorted orders a list by file and position, in place. A fault in a shared group is found once for
// each type that uses it, and listed once.
func sorted(list diag.List) diag.List {
	slices.SortStableFunc(list, func(a, b *diag.Diagnostic) int {
		p, q := a.Location, b.Location
		byPlace := cmp.Or(cmp.Compare(p.File, q.File), cmp.Compare(p.Line, q.Line), cmp.Compare(p.Column, q.Column))
		return cmp.Or(byPlace, cmp.Compare(a.Code, b.Code), cmp.Compare(b.Outcome, a.Outcome))
	})
	return slices.CompactFunc(list, func(a, b *diag.Diagnostic) bool {
		return a.Location == b.Location && a.Code == b.Code && (a.Message == b.Message || a.Code == Ambiguous)
	})
}
