package scan

import (
	"slices"
	"strings"

	"github.com/xre/xre/diag"
	"github.com/xre/xre/internal/base/memory"
	"github.com/xre/xre/internal/xmlname"
	"github.com/xre/xre/xmlbridge/internal/chars"
	"github.com/xre/xre/xmlbridge/internal/charset"
	"github.com/xre/xre/xmlbridge/internal/lex"
	"github.com/xre/xre/xmlbridge/internal/resolve"
	"github.com/xre/xre/xmlbridge/internal/uri"
)

// An inclusion is what an xi:include element asks for.
type inclusion struct {
	resolve.Reference
	pointer, encoding string
	asText            bool
}

func (p *part) readInclusion() inclusion {
	in := inclusion{Reference: resolve.Reference{Base: p.base(), From: p.Location()}}
	in.URI, _ = p.attr(xmlname.Name{Local: "href"})
	in.encoding, _ = p.attr(xmlname.Name{Local: "encoding"})
	pointer, pointed := p.attr(xmlname.Name{Local: "xpointer"})
	parse, parseGiven := p.attr(xmlname.Name{Local: "parse"})
	in.pointer, in.asText = pointer, parse == "text"
	switch {
	case parseGiven && parse != "xml" && !in.asText:
		lex.Bail(in.errorf(`parse must be "xml" or "text"`))
	case strings.Contains(in.URI, "#"):
		lex.Bail(in.errorf("href may not hold a fragment").WithHint("move what follows the # to an xpointer attribute"))
	case in.asText && pointed:
		lex.Bail(in.errorf("an xpointer cannot select a part of a text"))
	case in.URI == "" && !in.asText && !pointed:
		lex.Bail(in.errorf("an include element needs an href or an xpointer"))
	case pointed && pointer == "":
		lex.Bail(in.errorf("the xpointer is empty"))
	}
	return in
}

func (in inclusion) errorf(format string, args ...any) *diag.Diagnostic {
	return diag.New(diag.Fails, codeXInclude, in.From, format, args...)
}

func (in inclusion) uncheckedf(format string, args ...any) *diag.Diagnostic {
	return diag.New(diag.Unchecked, codeXInclude, in.From, format, args...)
}

// include acts on the xi:include element that p has just opened, and reports whether that has made a Text token.
func (x *includer) include(p *part) bool {
	in := p.readInclusion()
	x.included = true
	path, err := p.path, error(nil)
	if in.URI != "" || x.outer.Resolver == nil {
		path, err = x.outer.Resolver.Resolve(resolve.Request{Reference: in.Reference, Tainted: true})
	}
	var failure *diag.Diagnostic
	switch {
	case err != nil:
		failure = diag.From(err)[0]
		if failure.Code != resolve.CodeUnresolved {
			lex.Bail(failure)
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
		if p.read() != Element || p.Depth() != depth+1 || p.Name.Space != xincludeNamespace {
			continue
		}
		if p.Name.Local != "fallback" || hadFallback {
			lex.Bail(diag.New(diag.Fails, codeXInclude, p.Location(),
				"an include element may hold one fallback, and no other XInclude element"))
		}
		hadFallback = true
		if failure != nil {
			p.fallbacks = append(p.fallbacks, p.Depth())
			return
		}
	}
	if failure != nil {
		lex.Bail(failure)
	}
	p.leftElement()
}

// spend counts a file against the limit on expansion, since files can include each other many times over.
func (x *includer) spend(in inclusion, path string, size int64) {
	const costOfOpening = 1000
	s, doc := x.outer, &x.parts[0].Doc
	if !x.counted[path] {
		x.counted[path] = true
		s.FileSize += size
	}
	s.Doc.Size = doc.InputSize()
	s.Expanded += size + costOfOpening
	if s.Overspent() {
		lex.Bail(s.TooLarge(in.From))
	}
}

// spendUnpacked counts what a part that has been read has turned out to hold beyond its size, as a gzipped one does.
func (x *includer) spendUnpacked(p *part) {
	x.outer.Expanded += max(int64(p.Doc.Offset())-p.Doc.Size, 0)
}

func (x *includer) includeText(in inclusion, path string) {
	s := x.outer
	data, err := s.Resolver.ReadFile(path)
	if err != nil {
		lex.Bail(err)
	}
	x.spend(in, path, int64(len(data)))
	x.checkRoots(s.Depth() > 0)
	encoding := charset.Encoding{Name: in.encoding}
	switch _, mark := charset.Sniff(data); {
	case in.encoding == "" || mark > 0:
		data = charset.DecodeText(data)
	case !charset.Has(in.encoding):
		lex.Bail(in.uncheckedf("the encoding %s %v", in.encoding, charset.ErrUnknown))
	default:
		data = charset.Decode(in.encoding, data)
	}
	s.Text, s.Facts, x.textAt = lex.CheckedSource(path, data, encoding).Text, 0, &in.From
	if chars.AllSpace(s.Text) {
		s.Facts = lex.IsSpace
	}
}

// includeXML starts on a file, or returns why the fallback is needed.
func (x *includer) includeXML(in inclusion, path string) (failure *diag.Diagnostic) {
	const depthOfInclusion = 50 // in elements, as it holds a file and a buffer open
	if len(x.parts) > max(x.outer.Opts.MaxDepth, lex.DefaultMaxDepth)/depthOfInclusion {
		lex.Bail(diag.New(diag.Undecided, lex.CodeDepthLimit, in.From,
			"inclusions are nested more than %d deep", len(x.parts)-1).
			WithHint("raise the limit with --max-depth; an inclusion counts as %d elements", depthOfInclusion))
	}
	outer := len(x.parts)
	p := x.addPart(path)
	if in.pointer != "" {
		x.open(in, p)
		p.pointed, failure = findSelection(p.Scanner, in)
		x.spendUnpacked(p)
		if failure != nil {
			x.closeParts(outer)
			return failure
		}
	}
	isSame := func(q *part) bool {
		sameSelection := q.pointed.portion == p.pointed.portion && slices.Equal(q.pointed.elements, p.pointed.elements)
		return sameSelection && uri.Join("", q.path) == uri.Join("", path)
	}
	if slices.ContainsFunc(x.parts[:outer], isSame) {
		lex.Bail(in.errorf("%s includes itself", path))
	}
	x.open(in, p)
	return nil
}

func (x *includer) open(in inclusion, p *part) {
	if p.file != nil {
		_ = p.file.Close() // it was only read
	}
	file, err := x.outer.Resolver.Open(p.path)
	if err != nil {
		lex.Bail(err)
	}
	p.file = file
	x.spend(in, p.path, memory.FileSize(file))
	if !x.inMemory {
		p.Reset(p.path, file)
		return
	}
	data, err := memory.ReadWhole(p.path, file)
	if err != nil {
		lex.Bail(resolve.Unreadable(p.path, err))
	}
	p.ResetBytes(p.path, data)
}
