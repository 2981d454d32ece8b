package xmlbridge

import (
	"io"
	"slices"

	"github.com/xre/xre/diag"
	"github.com/xre/xre/xmlbridge/internal/chars"
)

// The limits that hold unless [Options] sets others.
const (
	DefaultMaxDepth     = 10_000
	DefaultMaxExpansion = 10_000_000
)

// Options say how documents are read. The zero value reads no outside file.
type Options struct {
	// Resolver finds DTDs, entities and included files. If it is nil, none is read.
	Resolver *Resolver
	// Trusted is for files that the user named as tools, such as schemas.
	// Otherwise the resolver is confined to each document: see [Resolver.Confine].
	Trusted bool
	// XInclude replaces xi:include elements with what they name. It does not apply to trees.
	XInclude bool
	// MaxDepth bounds the nesting of elements.
	MaxDepth int
	// MaxExpansion is how many bytes entities may add, beyond 100 times the input.
	MaxExpansion int64
}

func (o Options) withDefaults() Options {
	if o.MaxDepth <= 0 {
		o.MaxDepth = DefaultMaxDepth
	}
	if o.MaxExpansion <= 0 {
		o.MaxExpansion = DefaultMaxExpansion
	}
	return o
}

// A Prolog is what a document says before its root element.
type Prolog struct {
	Encoding   Encoding
	Version    string // "" if there is no XML declaration
	Standalone bool
	Doctype    *Doctype // nil if there is none
	Models     []Model  // the xml-model processing instructions
}

// A Doctype is a document type declaration.
type Doctype struct {
	Root               string // the name it asks of the root element
	PublicID, SystemID string
	DTD                *DTD // both subsets
	Location           diag.Location
	Span               Span
}

// A Model is an xml-model processing instruction, which names a schema.
type Model struct {
	Href, Type, SchemaTypeNS, Group string
	Location                        diag.Location
}

// A Scanner reads XML 1.0 documents with namespaces, a token at a time, and checks that
// they are well-formed. Its memory does not grow with the document, and it allocates
// nothing for a token. One scanner serves many documents in turn, on one goroutine.
type Scanner struct {
	token
	next func(*Scanner) Kind // step, or a function that calls it and builds a tree
	step func(*Scanner) Kind // the state of the scanner

	stack           []openElement
	skipping        bool // SkipSpace may move through the window
	enterWindowNext bool // the token being read leaves nothing to do before the next
	tags            uint64
	windowAt        int // the offset in the document of the window's first byte
	window          *chars.Window

	lexer
	names    symbolTable
	prolog   Prolog
	rootSeen bool
	section  section // the comment, processing instruction or CDATA section that is under way
	scratch  []byte
	tag      rawTag
	written  []bool // which of the attributes that have defaults the tag has
	err      error

	pins         []diag.Location // of open elements whose start tags have left the buffer
	pinnedBefore int

	relay    relay // where tokens come from, if not from text
	includer *includer
	builder  *builder

	elementCache, attrCache symbolCache
}

type openElement struct {
	name     *Symbol
	start    int
	level    int32
	bindings int32 // how many prefixes it declares
}

// NewScanner returns a scanner that has no document yet.
func NewScanner(opts Options) *Scanner {
	s := &Scanner{window: new(chars.Window)}
	s.opts = opts.withDefaults()
	s.names.init()
	s.doc.beforeDiscard = s.pinStartTags
	s.goTo((*Scanner).finished)
	return s
}

// Reset starts on the document in r. The name appears in
// messages, and is the path against which references are resolved.
func (s *Scanner) Reset(name string, r io.Reader) {
	s.restart(name).doc.openReader(name, r)
}

// ResetBytes is Reset for a document in memory, which the scanner does not change.
func (s *Scanner) ResetBytes(name string, data []byte) {
	s.restart(name).doc.openBytes(name, data)
}

// restart returns the scanner that is to be given the text of a new document.
func (s *Scanner) restart(name string) *Scanner {
	s.clear(name)
	if s.opts.XInclude {
		return s.startIncluding(name).restart(name)
	}
	s.goTo((*Scanner).begin)
	return s
}

func (s *Scanner) clear(name string) {
	s.token = token{attrs: s.attrs[:0]}
	s.stack = s.stack[:0]
	s.names.unbind(len(s.names.shadowed))
	s.reset(name)
	s.prolog, s.rootSeen, s.section, s.err = Prolog{}, false, section{}, nil
	s.pinnedBefore, s.windowAt = 0, -chars.WindowSize
	s.relay, s.builder = nil, nil
}

// Next reads the next token. After EOF, Err tells whether the document was whole.
func (s *Scanner) Next() Kind { return s.next(s) }

// Err returns the *diag.Diagnostic that stopped the scanner, if any.
func (s *Scanner) Err() error { return s.err }

// Prolog returns what came before the root element. It is complete once that has been reached.
func (s *Scanner) Prolog() *Prolog { return &s.prolog }

// PeekRoot reads up to the root's start tag, and reports whether it got there.
// Prolog, Name and Attrs then describe it, and the next call of Next returns it.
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

// Violations returns the validity constraints of XML 1.0 that the document has broken so
// far and that only a parser can see: references to undeclared entities (CodeUndeclaredEntity),
// a false claim to be standalone, and a tab or line end in a token.
// Those of the DTD itself are in [DTD.Violations].
func (s *Scanner) Violations() diag.List { return s.violations }

// goTo sets what the next call of Next does.
func (s *Scanner) goTo(step func(*Scanner) Kind) {
	s.step, s.skipping = step, false
	if s.builder == nil {
		s.next = step
	}
}

func (s *Scanner) finished() Kind { return EOF }

// stop ends the document with the diagnostic of a bailout, if one is under way. It must be deferred.
func (s *Scanner) stop(kind *Kind) {
	if d := caught(recover()); d != nil {
		s.err, *kind = d, EOF
		s.goTo((*Scanner).finished)
	}
}

// pinStartTags saves the locations of the open elements that start before an offset.
func (s *Scanner) pinStartTags(before int) {
	s.pins = slices.Grow(s.pins, max(len(s.stack)-len(s.pins), 0))
	s.pins = s.pins[:cap(s.pins)]
	for i, e := range s.stack {
		if e.level == 0 && s.pinnedBefore <= e.start && e.start < before {
			s.pins[i] = s.locateIn(0, e.start, true)
		}
	}
	s.pinnedBefore = before
}
