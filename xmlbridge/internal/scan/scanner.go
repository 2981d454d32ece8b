// Package scan turns a document into tokens, and checks that it is well-formed with namespaces.
//
// [Symbol], [Attr], [Prolog] and [Model] are public, through aliases in xmlbridge, and so is all that they export.
package scan

import (
	"io"
	"slices"

	"github.com/xre/xre/diag"
	"github.com/xre/xre/xmlbridge/internal/chars"
	"github.com/xre/xre/xmlbridge/internal/dtdsyntax"
	"github.com/xre/xre/xmlbridge/internal/lex"
)

// A Scanner is a state machine whose states are methods. Each call of Next runs one, and leaves a [Token].
type Scanner struct {
	Token
	next func(*Scanner) Kind // step, or a recorder that calls it
	Step func(*Scanner) Kind // the state of the scanner

	stack           []openElement
	skipping        bool // SkipSpace may move through the window
	enterWindowNext bool // the token being read leaves nothing to do before the next
	tags            uint64
	windowAt        int           // the offset in the document of the window's first byte
	Window          *chars.Window // without one, the general code reads every token

	dtdsyntax.Reader
	names       symbolTable
	Prolog      Prolog
	rootSeen    bool
	leaving     int32       // how many prefixes go out of scope before the next token
	section     lex.Section // the comment, processing instruction or CDATA section that is under way
	sectionKind Kind
	scratch     []byte
	tag         rawTag
	written     []bool // which of the attributes that have defaults the tag has
	Err         error

	pins         []diag.Location // of open elements whose start tags have left the buffer
	pinnedBefore int

	includer *includer // where tokens come from, if XIncludes are followed
	recorded bool      // see Record

	elementCache, attrCache symbolCache
}

// The codes of the faults that only a document can have.
const (
	codeMismatchedTag diag.Code = "mismatched-tag"
	codeDuplicateAttr diag.Code = "duplicate-attribute"
	codeStandalone    diag.Code = "not-standalone"
	codeTokenSpace    diag.Code = "space-in-token"
	codeXInclude      diag.Code = "bad-xinclude"
)

type openElement struct {
	name     *Symbol
	start    int
	level    int32
	bindings int32 // how many prefixes it declares
}

// Init makes a zero scanner ready for Reset, and returns it.
func (s *Scanner) Init(opts lex.Options, subsets *dtdsyntax.Subsets, xinclude bool) *Scanner {
	s.Opts, s.Subsets, s.Window = opts, subsets, new(chars.Window)
	if xinclude {
		s.includer = &includer{outer: s}
	}
	s.names.init()
	s.Doc.BeforeDiscard = s.pinStartTags
	s.goTo((*Scanner).finished)
	return s
}

// Reset starts on the document in r.
func (s *Scanner) Reset(name string, r io.Reader) {
	s.restart(name).Doc.OpenReader(name, r)
}

// ResetBytes is Reset for a document in memory, which the scanner does not change.
func (s *Scanner) ResetBytes(name string, data []byte) {
	s.restart(name).Doc.OpenBytes(name, data)
}

// restart returns the scanner that is to be given the text of a new document.
func (s *Scanner) restart(name string) *Scanner {
	s.clear(name)
	if s.includer != nil {
		return s.startIncluding(name).restart(name)
	}
	s.goTo((*Scanner).begin)
	return s
}

func (s *Scanner) clear(name string) {
	s.Token = Token{Attrs: s.Attrs[:0]}
	s.stack = s.stack[:0]
	s.names.unbind(len(s.names.shadowed))
	s.Restart(name)
	s.Prolog, s.rootSeen, s.section, s.Err = Prolog{}, false, lex.Section{}, nil
	s.pinnedBefore, s.windowAt = 0, -chars.WindowSize
	s.DTD, s.recorded, s.leaving = nil, false, 0
}

// Next reads the next token. After EOF, Err tells whether the document was whole.
func (s *Scanner) Next() Kind { return s.next(s) }

// PeekRoot reads up to the root's start tag, which the next call of Next returns again.
func (s *Scanner) PeekRoot() bool {
	for kind := s.Next(); kind != Element; kind = s.Next() {
		if kind == EOF {
			return false
		}
	}
	next, skipping := s.next, s.skipping
	s.skipping = false
	s.next = func(s *Scanner) Kind {
		s.next, s.skipping = next, skipping
		return Element
	}
	return true
}

// Record has Next call a recorder, which must call Step for the token. No white space is skipped from then on.
// It reports whether it could: a recorder keeps offsets, which mean something only in one text that is in memory.
func (s *Scanner) Record(recorder func(*Scanner) Kind) bool {
	if s.includer != nil || s.Doc.Reader != nil {
		return false
	}
	s.next, s.recorded = recorder, true
	return true
}

// Abort lets a recorder end the document with an error.
func (s *Scanner) Abort(err error) { s.Err, s.next = err, (*Scanner).finished }

// goTo sets what the next call of Next does.
func (s *Scanner) goTo(step func(*Scanner) Kind) {
	s.Step, s.skipping = step, false
	if !s.recorded {
		s.next = step
	}
}

func (s *Scanner) finished() Kind { return EOF }

// stop ends the document with the diagnostic of a bailout, if one is under way. It must be deferred.
func (s *Scanner) stop(kind *Kind) {
	if d := lex.Caught(recover()); d != nil {
		s.Err, *kind = s.Doc.Cause(d), EOF
		s.goTo((*Scanner).finished)
	}
}

// pinStartTags saves the locations of the open elements that start before an offset.
func (s *Scanner) pinStartTags(before int) {
	s.pins = slices.Grow(s.pins, max(len(s.stack)-len(s.pins), 0))
	s.pins = s.pins[:cap(s.pins)]
	for i, e := range s.stack {
		if e.level == 0 && s.pinnedBefore <= e.start && e.start < before {
			s.pins[i] = s.LocateIn(0, e.start, true)
		}
	}
	s.pinnedBefore = before
}
