package lex

import (
	"strings"

	"github.com/xre/xre/diag"
	"github.com/xre/xre/internal/base/byteset"
)

// ChunkSize is about the most text that a token holds.
const ChunkSize = 32 << 10

// A SectionForm describes a stretch of text in which only its own end means anything.
type SectionForm struct {
	name, close string
	stops       *byteset.Set
}

// The forms of section.
var (
	CommentForm  = &SectionForm{"comment", "--", byteset.Of("-\r")}
	ProcInstForm = &SectionForm{"processing instruction", "?>", byteset.Of("?\r")}
	CdataForm    = &SectionForm{"CDATA section", "]]>", byteset.Of("]\r")}
)

// A Section is one being read. Its form is nil once it has ended.
type Section struct {
	Form   *SectionForm
	Start  int
	opened *diag.Location // saved when the start may leave the buffer
}

// ReadSection appends the next chunk of a section to dst.
func (l *Lexer) ReadSection(dst []byte, s *Section) []byte {
	in := l.In
	for limit := len(dst) + ChunkSize; !in.Accept(s.Form.close); {
		switch c := in.Peek(); {
		case c == 0:
			d := l.ErrorAt(s.Start, l.Syntax, "this %s is never closed", s.Form.name)
			if s.opened != nil {
				d.Location = *s.opened
			}
			Bail(d)
		case len(dst) >= limit:
			if s.opened == nil {
				s.opened = new(l.LocateIn(len(l.Inputs)-1, s.Start, true))
			}
			return dst
		case s.Form.stops.Has(c):
			dst = append(dst, in.TakeByte())
		default:
			dst = in.CopyUntil(dst, s.Form.stops)
		}
	}
	if s.Form == CommentForm && !in.Accept(">") {
		Bail(l.ErrorAt(in.Offset()-len("--"), l.Syntax, `a comment may not hold "--"`))
	}
	s.Form = nil
	return dst
}

// ReadTarget reads the start of a processing instruction, after "<?".
func (l *Lexer) ReadTarget() string {
	start := l.In.Offset() - len("<?")
	target := string(l.ReadNCName("the target of a processing instruction"))
	if target == "xml" && l.In.Peek() != '?' {
		Bail(l.ErrorAt(start, l.Syntax, "an XML declaration may only stand at the very start of a file").
			WithHint("remove whatever comes before it, even white space"))
	}
	if strings.EqualFold(target, "xml") {
		Bail(l.ErrorAt(start, l.Syntax,
			"the name %s is reserved for the XML declaration, which is written <?xml version=\"1.0\"?>", target))
	}
	if !l.In.SkipSpace() && !l.In.At("?>") {
		l.Expected("white space after the target")
	}
	return target
}
