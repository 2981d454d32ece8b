package scan

import (
	"io"
	"slices"

	"github.com/xre/xre/diag"
	"github.com/xre/xre/internal/xmlname"
	"github.com/xre/xre/xmlbridge/internal/dtdsyntax"
	"github.com/xre/xre/xmlbridge/internal/lex"
	"github.com/xre/xre/xmlbridge/internal/uri"
)

const xincludeNamespace = "http://www.w3.org/2001/XInclude"

// An includer reads a document and those it includes (XInclude 1.0), each with a scanner of
// its own, and relays their tokens to the outer scanner. It adds no xml:base or xml:lang.
type includer struct {
	outer    *Scanner
	parts    []*part    // the document, then the chain of files being included
	scanners []*Scanner // by index in parts, for reuse
	origins  []origin   // of the outer scanner's open elements
	counted  map[string]bool
	stale    int // bindings to take back
	roots    int
	included bool           // an include element has been met
	inMemory bool           // files are read whole, for an Assembly
	textAt   *diag.Location // of the xi:include, while the token is the text that it named
}

// A part is a file being read.
type part struct {
	*Scanner
	path     string
	file     io.Closer
	pointed  selection
	elements int // how many have started
	selected int // the depth of the selected element that is open, or 0

	rootStart, rootEnd int
	source             *diag.Source // see place

	bases     []base
	fallbacks []int // the depths of the open xi:fallback elements that are in use
}

// A base is the value that xml:base gives from a depth on.
type base struct {
	depth int
	uri   string
}

type origin struct {
	*part
	depth int
}

// startIncluding returns the scanner that is to read the document itself.
func (s *Scanner) startIncluding(name string) *Scanner {
	x := s.includer
	x.closeParts(0)
	x.counted, x.stale, x.roots = map[string]bool{}, 0, 0
	s.Doc.OpenBytes(name, nil)
	s.goTo(x.step)
	return x.addPart(name).Scanner
}

func (x *includer) addPart(path string) *part {
	if len(x.scanners) == len(x.parts) {
		x.scanners = append(x.scanners, new(Scanner).Init(lex.Options{}, x.outer.Subsets, false))
	}
	p := &part{Scanner: x.scanners[len(x.parts)], path: path}
	p.Opts, p.StandIn = x.outer.Opts, x.outer.StandIn
	p.Opts.Resolver = x.outer.Resolver
	x.parts = append(x.parts, p)
	return p
}

func (x *includer) closeParts(keep int) {
	for _, p := range x.parts[keep:] {
		if p.file != nil {
			_ = p.file.Close() // it was only read
		}
	}
	x.parts = x.parts[:keep]
}

func (x *includer) top() *part { return x.parts[len(x.parts)-1] }

func (x *includer) locate(offset int, excerpt bool) diag.Location {
	if x.textAt != nil {
		return *x.textAt
	}
	return x.top().LocateIn(x.top().Level, offset, excerpt)
}

func (x *includer) startTag(depth int) diag.Location {
	o := x.origins[depth-1]
	return o.StartTagLocation(o.depth)
}

func (x *includer) step(s *Scanner) (kind Kind) {
	defer func() {
		if s.Err != nil {
			x.closeParts(1)
		}
	}()
	defer s.stop(&kind)
	s.names.unbind(x.stale)
	x.stale, x.textAt = 0, nil
	for {
		if kind, ok := x.advance(); ok {
			return kind
		}
	}
}

// advance reads a token, and reports whether there is one to relay.
func (x *includer) advance() (Kind, bool) {
	s, p := x.outer, x.top()
	kind := p.read()
	if len(x.parts) == 1 && p.Depth() <= 1 {
		s.Prolog = p.Prolog
	}
	switch {
	case kind == EOF:
		return EOF, x.finishPart()
	case p.hides(kind):
		return kind, false
	case kind == Element && p.Name.Name == xmlname.Name{Space: xincludeNamespace, Local: "include"}:
		return Text, x.include(p)
	case kind == Element && p.Name.Name == xmlname.Name{Space: xincludeNamespace, Local: "fallback"}:
		lex.Bail(diag.New(diag.Fails, codeXInclude, p.Location(),
			"<%s> may only stand directly in an include element", p.Name.Raw))
	case kind == Element:
		return x.relayElement(p), true
	case kind == EndElement && len(p.fallbacks) > 0 && p.fallbacks[len(p.fallbacks)-1] == p.Depth()+1:
		p.fallbacks = p.fallbacks[:len(p.fallbacks)-1]
		p.finishInclude(nil, true)
		return kind, false
	case kind == EndElement:
		p.leftElement()
		x.stale = s.relayEnd()
	case kind == Text && s.Depth() == 0:
		x.checkRoots(p.Facts&lex.IsSpace != 0)
		return kind, false
	}
	s.Text, s.Target, s.Start, s.Facts = p.Text, p.Target, p.Start, p.Facts&^lex.BeforeEndTag
	return kind, true
}

// read reads a token of the part, and keeps track of its base and its selected element.
func (p *part) read() Kind {
	kind := p.Next()
	if p.Err != nil {
		lex.Bail(p.Err)
	}
	if kind == EndElement {
		p.rootEnd = p.End
	}
	if kind != Element {
		return kind
	}
	p.elements++
	if p.elements == 1 {
		p.rootStart = p.Start
	}
	if _, isSelected := slices.BinarySearch(p.pointed.elements, p.elements); isSelected {
		p.selected = p.Depth()
	}
	for len(p.bases) > 0 && p.bases[len(p.bases)-1].depth >= p.Depth() {
		p.bases = p.bases[:len(p.bases)-1]
	}
	if step, ok := p.attr(xmlname.Name{Space: xmlname.XMLNamespace, Local: "base"}); ok {
		p.bases = append(p.bases, base{p.Depth(), uri.Join(p.base(), step)})
	}
	return kind
}

func (p *part) leftElement() {
	if p.Depth() < p.selected {
		p.selected = 0
	}
}

// base returns the base URI of the current element: the start of an external entity sets it too.
func (p *part) base() string {
	file := p.Inputs[p.InFile()]
	if n := len(p.bases); n > 0 && p.bases[n-1].depth > file.Depth {
		return p.bases[n-1].uri
	}
	return file.File
}

func (s *Scanner) attr(name xmlname.Name) (string, bool) {
	for i := range s.Attrs {
		if s.Attrs[i].Name.Name == name {
			return string(s.Attrs[i].Value), true
		}
	}
	return "", false
}

// finishPart reports whether the part that has ended was the document itself.
func (x *includer) finishPart() bool {
	s, included := x.outer, len(x.parts) > 1
	for _, d := range x.top().Violations {
		if len(s.Violations) < lex.MaxViolations && (!included || d.Code == dtdsyntax.CodeUndeclaredEntity) {
			s.Violations = append(s.Violations, d)
		}
	}
	if included {
		x.spendUnpacked(x.top())
		x.closeParts(len(x.parts) - 1)
		return false
	}
	x.checkRoots(x.roots == 1)
	s.goTo((*Scanner).finished)
	return true
}

func (x *includer) checkRoots(ok bool) {
	if !ok {
		lex.Bail(diag.New(diag.Fails, codeXInclude, x.top().Location(),
			"an include element at the root must give exactly one element and no text"))
	}
}

func (x *includer) relayElement(p *part) Kind {
	s := x.outer
	depth := s.Depth()
	if depth >= s.Opts.MaxDepth {
		lex.Bail(p.TooDeep(p.Start, "elements", s.Opts.MaxDepth))
	}
	if depth == 0 {
		x.roots++
		x.checkRoots(x.roots == 1)
	}
	s.Start, s.Attrs = p.Start, append(s.Attrs[:0], p.Attrs...)
	s.NamespaceAttrs = append(s.NamespaceAttrs[:0], p.NamespaceAttrs...)
	isOurs := func(a Attr) bool { return a.Name.Space == xincludeNamespace }
	needsOurs := p.Name.Space == xincludeNamespace || slices.ContainsFunc(p.Attrs, isOurs)
	if needsOurs || depth == 0 || x.origins[depth-1] != (origin{p, p.Depth() - 1}) {
		x.carryPrefixes(p)
	}
	if !needsOurs { // a DTD would take the declaration for an unknown attribute
		declaresOurs := func(a Attr) bool { return string(a.Value) == xincludeNamespace }
		s.NamespaceAttrs = slices.DeleteFunc(s.NamespaceAttrs, declaresOurs)
	}
	x.origins = append(x.origins[:depth], origin{p, p.Depth()})
	return s.relayElement(p.Name)
}

// carryPrefixes declares, on an element that has a new parent, the prefixes that it had from its old ancestors.
func (x *includer) carryPrefixes(p *part) {
	s := x.outer
	done := map[string]bool{} // the prefixes that the element declares
	for _, a := range s.NamespaceAttrs {
		prefix, _ := a.Name.Declares()
		done[prefix] = true
	}
	for _, shadow := range append([]shadow{{binding: p.names.defaultSpace}}, p.names.shadowed...) {
		if shadow.binding.space == nil {
			continue // it has been undeclared
		}
		prefix, space := shadow.binding.prefix, *shadow.binding.space
		if outer, _ := s.LookupPrefix(prefix); outer != space && !done[prefix] {
			done[prefix] = true
			name := NewSymbol(DeclarationName(prefix), xmlname.XMLNSNamespace)
			declaration := Attr{Name: name, Value: []byte(space), Defaulted: true, start: p.Start}
			s.NamespaceAttrs = append(s.NamespaceAttrs, declaration)
		}
	}
}

// relayElement opens an element whose names belong to another scanner.
// The scanner's attrs and xmlns hold its attributes.
func (s *Scanner) relayElement(name *Symbol) Kind {
	outer := len(s.names.shadowed)
	for _, a := range s.NamespaceAttrs {
		prefix, _ := a.Name.Declares()
		s.names.bind([]byte(prefix), a.Value)
	}
	s.Name = s.adopt(name, false)
	for _, attrs := range [...][]Attr{s.NamespaceAttrs, s.Attrs} {
		for i := range attrs {
			attrs[i].Name = s.adopt(attrs[i].Name, true)
		}
	}
	s.stack = append(s.stack, openElement{name: s.Name, start: s.Start, bindings: int32(len(s.names.shadowed) - outer)})
	return Element
}

func (s *Scanner) adopt(name *Symbol, isAttr bool) *Symbol {
	s.tag.text = append(s.tag.text[:0], name.Raw...)
	return s.names.intern(s.tag.text, isAttr)
}

// relayEnd closes the innermost element, and returns how many bindings to take back before the next token.
func (s *Scanner) relayEnd() int {
	top := s.stack[len(s.stack)-1]
	s.Name, s.stack = top.name, s.stack[:len(s.stack)-1]
	return int(top.bindings)
}
