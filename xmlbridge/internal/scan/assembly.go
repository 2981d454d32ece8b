package scan

import (
	"bytes"
	"fmt"
	"regexp"
	"slices"
	"sort"
	"unicode/utf8"

	"github.com/xre/xre/diag"
	"github.com/xre/xre/xmlbridge/internal/chars"
	"github.com/xre/xre/xmlbridge/internal/charset"
	"github.com/xre/xre/xmlbridge/internal/lex"
)

// An Assembly is a document in UTF-8 with its inclusions written into it, since a tree needs one text.
// A token keeps its bytes if they mean the same there. Entities are written out.
type Assembly struct {
	Text   []byte
	pieces []piece

	*includer
	selfClosed []bool // for each open element, whether its start tag has ended it
	inSection  bool   // a comment or processing instruction is being spelt
}

// A piece is a stretch of an assembly, and where it comes from.
type piece struct {
	start  int
	origin diag.Place
	copied bool
}

// Assemble reads a document with s, which follows inclusions. It returns nil if the document has none.
func Assemble(s *Scanner, name string, data []byte) (*Assembly, error) {
	a := &Assembly{includer: s.includer}
	a.inMemory = true
	s.ResetBytes(name, data)
	document := a.parts[0]
	for kind := s.Next(); kind != EOF; kind = s.Next() {
		if kind == Element && s.Depth() == 1 {
			a.Text = inUTF8(document.Doc.Data[:document.rootStart])
			a.pieces = []piece{{origin: document.place(0), copied: true}}
		}
		if s.Depth() > 0 || kind == EndElement {
			a.add(kind)
		}
		if err := lex.Try(func() { document.Hold(s.Expanded, document.Start) }); err != nil {
			return nil, err
		}
	}
	if s.Err != nil || !a.included {
		return nil, s.Err
	}
	a.Text = append(a.Text, document.Doc.Data[document.rootEnd:]...)
	return a, nil
}

// inUTF8 returns a copy of a prolog that declares no other encoding.
func inUTF8(prolog []byte) []byte {
	other := regexp.MustCompile(`^(<\?xml\s[^>]*\bencoding\s*=\s*['"])[^'"]*`)
	return other.ReplaceAll(prolog, []byte("${1}"+charset.UTF8))
}

// Origin returns where a place in the assembly lies in the files that it was made of.
func (a *Assembly) Origin(at diag.Place) diag.Place {
	after := sort.Search(len(a.pieces), func(i int) bool { return a.pieces[i].start > at.Offset })
	p := a.pieces[after-1]
	if p.copied {
		p.origin.Offset += at.Offset - p.start
	}
	return p.origin
}

// place returns the place of an offset in a part that is in memory.
func (p *part) place(offset int) diag.Place {
	if p.source == nil {
		p.source = &diag.Source{Name: p.path, Text: p.Doc.Data}
	}
	return p.source.At(offset)
}

// add appends the token that the outer scanner stands at.
func (a *Assembly) add(kind Kind) {
	p, start := a.top(), len(a.Text)
	if kind == EndElement && a.closeElement() {
		return
	}
	next := piece{start, p.place(p.Start), a.canCopy(p, kind)}
	if p.Level > 0 {
		next.origin = p.place(p.Inputs[1].Reference)
	}
	if next.copied {
		a.Text = append(a.Text, p.Doc.Data[p.Start:p.End]...)
	} else {
		a.spell(p, kind)
	}
	if kind == Element {
		a.selfClosed = append(a.selfClosed, bytes.HasSuffix(a.Text, []byte("/>")))
	}
	if !next.copied || !a.pieces[len(a.pieces)-1].copied || a.Origin(diag.Place{Offset: start}) != next.origin {
		a.pieces = append(a.pieces, next)
	}
}

// closeElement reports whether the element that ends needs no end tag.
func (a *Assembly) closeElement() bool {
	last := len(a.selfClosed) - 1
	closed := a.selfClosed[last]
	a.selfClosed = a.selfClosed[:last]
	return closed
}

func (a *Assembly) canCopy(p *part, kind Kind) bool {
	s := a.outer
	switch {
	case p.Level > 0 || a.textAt != nil || p.Doc.Is11 != a.parts[0].Doc.Is11:
		return false
	case kind == EndElement:
		return p.Doc.Data[p.Start+1] == '/' // otherwise it belongs to an empty-element tag
	case kind == Text:
		// Beside an inclusion, two texts that are right on their own could meet in "]]>", or in CR LF.
		risky := bytes.HasSuffix(a.Text, []byte("]")) || bytes.HasSuffix(p.Doc.Data[:p.End], []byte("\r"))
		return p.Facts&lex.HasCDATA != 0 || p.Facts&lex.UsesDTD == 0 && !risky
	case kind != Element:
		return true
	}
	isUnwritten := func(attr Attr) bool { return attr.Defaulted || attr.facts&lex.UsesDTD != 0 }
	return len(s.NamespaceAttrs) == len(p.NamespaceAttrs) &&
		!slices.ContainsFunc(s.NamespaceAttrs, isUnwritten) && !slices.ContainsFunc(s.Attrs, isUnwritten)
}

func (a *Assembly) spell(p *part, kind Kind) {
	s := a.outer
	switch kind {
	case Element:
		a.spellStartTag(p)
	case EndElement:
		a.Text = fmt.Appendf(a.Text, "</%s>", s.Name.Raw)
	case Text:
		a.escape(s.Text, &chars.InText)
	case Comment:
		a.spellSection("<!--", "-->")
	default:
		a.spellSection("<?"+s.Target+" ", "?>")
	}
}

func (a *Assembly) spellStartTag(p *part) {
	s := a.outer
	a.Text = append(append(a.Text, '<'), s.Name.Raw...)
	for i, attr := range slices.Concat(s.NamespaceAttrs, s.Attrs) {
		if attr.Defaulted && p == a.parts[0] && i >= len(s.NamespaceAttrs) {
			continue // the DOCTYPE stays, and supplies it again
		}
		a.Text = fmt.Appendf(a.Text, ` %s="`, attr.Name.Raw)
		a.escape(attr.Value, &chars.InDoubleQuotes)
		a.Text = append(a.Text, '"')
	}
	a.Text = append(a.Text, '>')
}

func (a *Assembly) spellSection(open, end string) {
	if !a.inSection {
		a.Text = append(a.Text, open...)
	}
	a.Text = append(a.Text, a.outer.Text...)
	a.inSection = a.outer.Facts&lex.Unfinished != 0
	if !a.inSection {
		a.Text = append(a.Text, end...)
	}
}

// escape appends a text in a form that both versions of XML read alike.
func (a *Assembly) escape(text []byte, table *chars.Escapes) {
	for {
		n := charset.Unrestricted(text)
		a.Text = chars.AppendEscaped(a.Text, text[:n], table)
		if n == len(text) {
			return
		}
		r, size := utf8.DecodeRune(text[n:])
		a.Text, text = fmt.Appendf(a.Text, "&#%d;", r), text[n+size:]
	}
}
