package xmlbridge

import (
	"slices"
	"strings"

	"github.com/xre/xre/diag"
	"github.com/xre/xre/internal/base/memory"
	"github.com/xre/xre/xmlbridge/internal/chars"
	"github.com/xre/xre/xmlbridge/internal/charset"
	"github.com/xre/xre/xmlbridge/internal/uri"
)

// An inclusion is what an xi:include element asks for.
type inclusion struct {
	Reference
	pointer, encoding string
	asText            bool
}

func (p *part) readInclusion() inclusion {
	in := inclusion{Reference: Reference{Base: p.base(), From: p.Location(), tainted: true}}
	in.URI, _ = p.attr(Name{Local: "href"})
	in.encoding, _ = p.attr(Name{Local: "encoding"})
	pointer, pointed := p.attr(Name{Local: "xpointer"})
	parse, parseGiven := p.attr(Name{Local: "parse"})
	in.pointer, in.asText = pointer, parse == "text"
	switch {
	case parseGiven && parse != "xml" && !in.asText:
		bail(in.errorf(`parse must be "xml" or "text"`))
	case strings.Contains(in.URI, "#"):
		bail(in.errorf("href may not hold a fragment").WithHint("move what follows the # to an xpointer attribute"))
	case in.asText && pointed:
		bail(in.errorf("an xpointer cannot select a part of a text"))
	case in.URI == "" && !in.asText && !pointed:
		bail(in.errorf("an include element needs an href or an xpointer"))
	case pointed && pointer == "":
		bail(in.errorf("the xpointer is empty"))
	}
	return in
}

func (in inclusion) errorf(format string, args ...any) *diag.Diagnostic {
	return diag.New(diag.Fails, codeXInclude, in.From, format, args...)
}

// include acts on the xi:include element that p has just opened, and reports whether that has made a Text token.
func (x *includer) include(p *part) bool {
	in := p.readInclusion()
	path, err := p.path, error(nil)
	if in.URI != "" {
		path, err = x.outer.resolver.Resolve(in.Reference)
	} else if x.outer.resolver == nil {
		_, err = x.outer.resolver.Resolve(in.Reference)
	}
	var failure *diag.Diagnostic
	switch {
	case err != nil:
		if failure = diag.From(err)[0]; failure.Code != CodeUnresolved {
			bail(failure)
		}
	case in.asText:
		x.includeText(in, path)
	default:
		failure = x.includeXML(in, path)
	}
	p.finishInclude(failure, false)
	return failure == nil && in.asText
}

// finishInclude reads the rest of an xi:include element. After a failure, it stops at the start of the fallback.
func (p *part) finishInclude(failure *diag.Diagnostic, hadFallback bool) {
	for depth := p.Depth(); p.Depth() >= depth; {
		if p.read() != Element || p.Depth() != depth+1 || p.name.Space != xincludeNamespace {
			continue
		}
		if p.name.Local != "fallback" || hadFallback {
			bail(diag.New(diag.Fails, codeXInclude, p.Location(), "an include element may hold one fallback, and no other XInclude element"))
		}
		if hadFallback = true; failure != nil {
			p.fallbacks = append(p.fallbacks, p.Depth())
			return
		}
	}
	if failure != nil {
		bail(failure)
	}
	p.leftElement()
}

// spend counts a file against the limit on expansion, since files can include each other many times over.
func (x *includer) spend(in inclusion, path string, size int64) {
	const costOfOpening = 1000
	s, doc := x.outer, &x.parts[0].doc
	if !x.counted[path] {
		x.counted[path] = true
		s.fileSize += size
	}
	s.doc.size = max(doc.size, int64(doc.offset()))
	if s.expanded += size + costOfOpening; s.overspent() {
		bail(s.tooLarge(in.From))
	}
}

func (x *includer) includeText(in inclusion, path string) {
	s := x.outer
	data, err := s.resolver.ReadFile(path)
	if err != nil {
		bail(err)
	}
	x.spend(in, path, int64(len(data)))
	x.checkRoots(s.Depth() > 0)
	encoding := Encoding{Name: in.encoding}
	switch _, mark := charset.Sniff(data); {
	case in.encoding == "" || mark > 0:
		data = DecodeText(data)
	case !charset.Has(in.encoding):
		bail(in.errorf("the encoding %s %v", in.encoding, charset.ErrUnknown))
	default:
		data = charset.Decode(in.encoding, data)
	}
	s.text, s.facts, x.textAt = checkedSource(path, data, encoding).Text, 0, &in.From
	if chars.AllSpace(s.text) {
		s.facts = isSpace
	}
}

// includeXML starts on a file, or returns why the fallback is needed.
func (x *includer) includeXML(in inclusion, path string) (failure *diag.Diagnostic) {
	const depthOfInclusion = 50 // in elements, as it holds a file and a buffer open
	if len(x.parts) > max(x.outer.opts.MaxDepth, DefaultMaxDepth)/depthOfInclusion {
		bail(diag.New(diag.Undecided, codeDepthLimit, in.From, "inclusions are nested more than %d deep", len(x.parts)-1).
			WithHint("raise the limit with --max-depth; an inclusion counts as %d elements", depthOfInclusion))
	}
	outer := len(x.parts)
	p := x.addPart(path)
	if in.pointer != "" {
		x.open(in, p)
		if p.target, failure = findTarget(p.Scanner, in); failure != nil {
			x.closeParts(outer)
			return failure
		}
	}
	if slices.ContainsFunc(x.parts[:outer], func(q *part) bool { return q.target == p.target && uri.Join("", q.path) == uri.Join("", path) }) {
		bail(in.errorf("%s includes itself", path))
	}
	x.open(in, p)
	return nil
}

func (x *includer) open(in inclusion, p *part) {
	if p.file != nil {
		_ = p.file.Close() // it was only read
	}
	file, err := x.outer.resolver.Open(p.path)
	if err != nil {
		bail(err)
	}
	p.file = file
	p.Reset(p.path, file)
	x.spend(in, p.path, memory.FileSize(file))
}
