// Package pdmatch runs Antimirov's partial derivatives over documents.
//
// A [Validator] checks a stream of XML against a type, on an automaton that is built as documents need it.
// A [Matcher] binds the parts of a value that has been checked. It runs the matching automaton of some
// [Clauses], which reads the value once, from left to right, however many patterns there are.
package pdmatch

import (
	"cmp"
	"context"
	"slices"

	"github.com/xre/xre/diag"
	"github.com/xre/xre/pdmatch/internal/dfa"
	"github.com/xre/xre/pdmatch/internal/validate"
	"github.com/xre/xre/retype"
	"github.com/xre/xre/xmlbridge"
)

const defaultMaxErrors = 100

// A Validator checks documents against the start type of a schema. Its memory
// does not grow with a document, except for IDs, keys, and an element that an assertion looks into.
//
// It is for one goroutine. Reuse it: later documents run on the states that earlier ones built.
type Validator struct {
	// MaxErrors is how many errors are reported before a document is given up. Zero means 100.
	MaxErrors int
	// MaxSteps bounds the XPath of one assertion of XSD 1.1. Zero means 10 million, and 1,000 for each node.
	MaxSteps int
	// NoteGaps asks for [Validator.Gaps], which takes up to a byte for each tag.
	NoteGaps bool
	// OnElement, if set, is called at each start tag, while the scanner is on it. It is given
	// the content of the element's definition, or of the variant that its xsi:type selects.
	OnElement func(*retype.Content)
	// Jobs is how many goroutines may share a large document that is read from an [io.Reader]. It never changes the
	// results. It has no effect with NoteGaps, OnElement or XInclude.
	Jobs int

	machine *validate.Validator
	scanner *xmlbridge.Scanner
}

// A Gap says how a type reads white space that is all the text between two tags.
// It is a text if the document is still of its type when it is read so.
type Gap = validate.Gap

// The readings of a gap.
const (
	PlainGap = validate.PlainGap // the white space is skipped, or the gap is not just white space
	TextGap  = validate.TextGap  // it is a text item
	AnyGap   = validate.AnyGap   // it is under [retype.Store.Any], which reads it either way
)

// Stats counts the work of a [Validator] over all its documents.
type Stats struct {
	Documents, Elements int
	States, Transitions int // built, which the steady state does not do
	Flushes             int // times that the cache outgrew its budget and was dropped
}

// NewValidator returns a validator for schema.Start. To check against another
// type, pass a copy of the schema with that type as its Start.
func NewValidator(schema *retype.Schema) *Validator {
	return &Validator{machine: validate.New(schema)}
}

// Validate reads the document that s has been reset to, and returns all that is wrong
// with it, in document order. The scanner may have peeked at the root, and may be building a tree.
func (v *Validator) Validate(ctx context.Context, s *xmlbridge.Scanner) diag.List {
	m := v.machine
	m.MaxErrors, m.NoteGaps, m.OnElement = cmp.Or(max(v.MaxErrors, 0), defaultMaxErrors), v.NoteGaps, v.OnElement
	m.Jobs, m.MaxSteps = v.Jobs, v.MaxSteps
	return m.Validate(ctx, s)
}

// ValidateBytes is Validate for a document in memory. It reads no outside file.
func (v *Validator) ValidateBytes(ctx context.Context, name string, data []byte) diag.List {
	if v.scanner == nil {
		v.scanner = xmlbridge.NewScanner(xmlbridge.Options{})
	}
	v.scanner.ResetBytes(name, data)
	return v.Validate(ctx, v.scanner)
}

// Gaps returns the gap before each tag of the last document, if that was valid. An element
// counts as two tags, however it is written. The gaps past the end of the list are plain.
func (v *Validator) Gaps() []Gap { return v.machine.Gaps() }

// TakeGaps is for OnElement. It returns the gaps that have not been taken, up to that of the current tag, and leaves
// them out of [Validator.Gaps]. It takes none after a fault, or while a reading depends on what is still to come.
func (v *Validator) TakeGaps() (gaps []Gap, ok bool) { return v.machine.TakeGaps() }

// Stats returns the work that v has done.
func (v *Validator) Stats() Stats {
	m, work := v.machine, v.machine.Automaton.Work
	return Stats{m.Documents, m.Elements, work.States, work.Transitions, work.Flushes}
}

// HasIdentity reports whether a value of t may hold an ID, a reference to one, the scope of a key, or an
// assertion. Those are checked beside the type, so containment in t does not prove them.
func HasIdentity(t *retype.Term) bool {
	hasRoles := func(t *retype.Term) bool {
		return slices.ContainsFunc(t.Leaves(), func(leaf *retype.Term) bool {
			return leaf.Text() != nil && leaf.Text().Roles()&dfa.Identities != 0
		})
	}
	seen := map[*retype.Content]bool{}
	for _, e := range t.Reachable(true) {
		if len(e.Element().Keys) > 0 {
			return true
		}
		for _, c := range e.Element().Contents() {
			if !seen[c] && (hasRoles(c.Type) || c.Rules.Asserts()) {
				return true
			}
			seen[c] = true
		}
	}
	return hasRoles(t)
}
