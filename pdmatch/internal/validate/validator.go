// Package validate runs the lazy automaton over the tokens of a document.
//
// The files content.go, attribute.go and text.go follow a valid document. Where
// no edge leads on, they call a function named for the fault, which reports it
// and returns a way to go on as if it had been mended. The files lead.go and
// scout.go share a large document between goroutines.
package validate

import (
	"cmp"
	"context"
	"slices"

	"github.com/xre/xre/diag"
	"github.com/xre/xre/internal/base/memory"
	"github.com/xre/xre/pdmatch/internal/dfa"
	"github.com/xre/xre/pdmatch/internal/keycheck"
	"github.com/xre/xre/retype"
	"github.com/xre/xre/xmlbridge"
)

// pollEvery is how many tokens may pass before a cancellation is noticed.
const pollEvery = 4096

// A Validator checks documents against one schema, one at a time.
type Validator struct {
	MaxErrors int
	// MaxSteps bounds the XPath of one assertion.
	MaxSteps int
	// NoteGaps asks for [Validator.Gaps].
	NoteGaps bool
	// OnElement, if set, is told of each start tag.
	OnElement func(content *retype.Content)
	// Jobs is how many goroutines may read one document, and PieceSize how many bytes each takes at a time.
	Jobs, PieceSize int

	Automaton           *dfa.Automaton
	Documents, Elements int
	Scouted             int // the elements that other goroutines read

	schema   *retype.Schema
	document *retype.Content // what stands around the root

	// For messages: every element term, and those by name. Both are made at the first need.
	reachable []*retype.Term
	defined   map[xmlbridge.Name][]*retype.Term

	scanner   *xmlbridge.Scanner
	file      string // of the document, once an assertion has needed it
	scope     scope
	state     *dfa.State
	frames    []frame // the document, then the open elements
	names     nameTable
	order     attributeOrder
	run       run
	untilPoll int
	watched   bool // the hook, a key, an assertion or a doubt needs to see more than the automaton does
	gaps      gaps

	due   int // from this offset on, each end tag is shown to the lead or the scout
	lead  lead
	scout *scout // set if this validator is one

	hasID    int  // the number of the last element that had an ID attribute
	hasText  bool // since the last start tag; kept only for IDs and keys
	ids      *keycheck.IDs
	keys     *keycheck.Keys
	keyLists keycheck.KeyLists
	owners   []keycheck.Owner // by frame, the IDs that an element of XSD 1.1 has
	rules    rules
	found    diag.List
	stopped  bool
	// uncheckedFrom is the number of frames at the outermost open element that an error leaves unchecked, or 0.
	uncheckedFrom int
}

// A frame is what is kept for an open element.
type frame struct {
	edge     *dfa.ElementEdge // by which it was entered
	symbol   *xmlbridge.Symbol
	ordinal  int // among its siblings of the same name
	counts   int // the length of nameTable.hidden when it opened
	register dfa.Register
	trouble  *trouble // nil until it has an error
	isNil    bool     // set only while keys are active
	ownsIDs  bool     // its entry in owners is its own
}

// New returns a validator for the start type of a schema.
func New(schema *retype.Schema) *Validator {
	v := &Validator{schema: schema, document: &retype.Content{Type: schema.Start}, Automaton: dfa.New(schema.Store)}
	v.PieceSize, v.Automaton.BeforeChange = defaultPieceSize, v.beforeChange
	return v
}

// Validate reads the rest of a document, which has not got past the start tag of its root.
func (v *Validator) Validate(ctx context.Context, s *xmlbridge.Scanner) diag.List {
	v.beginRules(ctx)
	v.begin(s)
	v.beginLead(ctx)
	defer v.lead.end()
	for more := true; more && v.poll(ctx); {
		more = v.readSome()
	}
	return v.finish()
}

func (v *Validator) begin(s *xmlbridge.Scanner) {
	v.Documents++
	v.scanner, v.scope, v.file = s, scope{s}, ""
	v.frames, v.found, v.stopped = append(v.frames[:0], frame{}), nil, false
	v.names.closeAll()
	v.run, v.gaps, v.uncheckedFrom = run{text: v.run.text[:0]}, gaps{first: v.Elements}, 0
	v.ids, v.keys = keycheck.NewIDs(document{v}), keycheck.NewKeys(document{v}, &v.keyLists)
	v.watch()
	if v.schema.Start == nil {
		v.stop(diag.New(diag.Unchecked, "no-start-type", wholeFile(v.schema.File),
			"the schema does not say what a document must be"))
		return
	}
	v.state = v.Automaton.Document(v.document)
	if v.state == nil {
		if v.scanner.PeekRoot() && v.reportMissingSchema(v.scanner.Name().Name, v.scanner.Location()) {
			v.stopped = true
			return
		}
		at := wholeFile(cmp.Or(v.schema.File, s.Position().File))
		v.stop(diag.New(diag.Fails, "empty-type", at, "no document can fit this type"))
	}
}

func wholeFile(name string) diag.Location { return diag.Location{Position: diag.Position{File: name}} }

func (v *Validator) watch() {
	v.watched = v.OnElement != nil || v.keys.Active() || v.uncheckedFrom > 0 || len(v.gaps.doubts) > 0 ||
		v.rules.Busy()
}

// poll does what can only be done between tokens, and reports whether to go on.
func (v *Validator) poll(ctx context.Context) bool {
	if err := ctx.Err(); err != nil {
		at := wholeFile(v.scanner.Position().File)
		v.stop(diag.New(diag.Unchecked, "cancelled", at, "validation stopped: %v", err).WithCause(err))
	}
	if v.rules.Full() {
		v.stop(memory.OverCap(v.scanner.Location(), "an element that an assertion looks into"))
	}
	if v.Automaton.Trim() {
		v.names.forgetLetters()
	}
	v.untilPoll = pollEvery
	return !v.stopped
}

// beforeChange is called when the automaton is about to grow.
func (v *Validator) beforeChange() {
	v.lead.busy.Wait()
	v.pollSoon()
}

func (v *Validator) pollSoon() { v.untilPoll = 0 }

// readSome reads tokens until a poll is due, and reports whether more follow.
func (v *Validator) readSome() bool {
	s := v.scanner
	for ; v.untilPoll > 0; v.untilPoll-- {
		if v.state.Text == dfa.NoText {
			s.SkipSpace()
		}
		switch s.Next() {
		case xmlbridge.Element:
			v.startTag()
		case xmlbridge.EndElement:
			v.endTag()
		case xmlbridge.Text:
			v.text()
		case xmlbridge.EOF:
			return false
		default:
			v.checkMarkup("a comment or processing instruction")
		}
	}
	return true
}

func (v *Validator) finish() diag.List {
	s := v.scanner
	if !v.stopped && s.Err() == nil {
		if !v.state.Accepts && v.top().trouble == nil {
			v.report(diag.New(diag.Fails, "missing-element", wholeFile(s.Position().File),
				"the type asks for more than one root element"))
		}
		v.ids.Finish()
		v.gaps.finish()
	}
	for _, d := range s.Violations() {
		if v.schema.Language == retype.DTD || d.Code == xmlbridge.CodeUndeclaredEntity {
			v.report(d)
		}
	}
	found := v.withoutEchoes(v.found)
	if v.stopped {
		inDocumentOrder(found[:len(found)-1])
	} else {
		inDocumentOrder(found)
	}
	v.found, v.ids, v.keys, v.rules = nil, nil, nil, rules{}
	return append(found, diag.From(s.Err())...)
}

// inDocumentOrder sorts diagnostics by position, unless they are in several files.
func inDocumentOrder(l diag.List) {
	if !slices.ContainsFunc(l, func(d *diag.Diagnostic) bool { return d.Location.File != l[0].Location.File }) {
		slices.SortStableFunc(l, func(a, b *diag.Diagnostic) int {
			return cmp.Or(a.Location.Line-b.Location.Line, a.Location.Column-b.Location.Column)
		})
	}
}

func (v *Validator) report(d *diag.Diagnostic) {
	v.turnBackIfScout()
	if d.Code != codeAssertion {
		v.rules.spoil(len(v.frames))
	}
	switch {
	case v.stopped:
	case len(v.found) < v.MaxErrors:
		v.found = append(v.found, d)
	default:
		v.stop(diag.New(d.Outcome, "too-many-errors", wholeFile(d.Location.File),
			"there are more errors after the first %d", v.MaxErrors).
			WithHint("--max-errors shows more"))
	}
	v.pollSoon()
}

// stop gives up on the document, for a reason that is its last diagnostic.
func (v *Validator) stop(reason *diag.Diagnostic) {
	if !v.stopped {
		v.found, v.stopped = append(v.found, reason), true
	}
	v.pollSoon()
}

func (v *Validator) top() *frame { return &v.frames[len(v.frames)-1] }

// A scope gives text types the prefixes and entities at the current token.
type scope struct{ scanner *xmlbridge.Scanner }

func (s scope) Namespace(prefix string) (string, bool) { return s.scanner.LookupPrefix(prefix) }

func (s scope) IsUnparsedEntity(name string) bool { return s.scanner.Prolog().IsUnparsedEntity(name) }
