package xmlbridge

import (
	"strings"

	"github.com/xre/xre/diag"
	"github.com/xre/xre/xmlbridge/internal/chars"
)

// chunkSize is about the most text that a token holds.
const chunkSize = 32 << 10

// A sectionForm describes a stretch of text in which only its own end means anything.
type sectionForm struct {
	kind        Kind
	name, close string
	stops       *chars.Set
}

var (
	commentForm  = &sectionForm{Comment, "comment", "--", chars.NewSet("-\r")}
	procInstForm = &sectionForm{ProcInst, "processing instruction", "?>", chars.NewSet("?\r")}
	cdataForm    = &sectionForm{Text, "CDATA section", "]]>", chars.NewSet("]\r")}
)

// A section is one being read. Its form is nil once it has ended.
type section struct {
	form   *sectionForm
	start  int
	opened *diag.Location // saved when the start may leave the buffer
}

// readSection appends the next chunk of a section to dst.
func (l *lexer) readSection(dst []byte, s *section) []byte {
	in := l.in
	for limit := len(dst) + chunkSize; !in.accept(s.form.close); {
		switch c := in.peek(); {
		case c == 0:
			d := l.errorAt(s.start, l.syntax, "this %s is never closed", s.form.name)
			if s.opened != nil {
				d.Location = *s.opened
			}
			bail(d)
		case len(dst) >= limit:
			if s.opened == nil {
				s.opened = new(l.locateIn(len(l.inputs)-1, s.start, true))
			}
			return dst
		case s.form.stops[c]:
			dst = append(dst, in.readByte())
		default:
			dst = in.copyUntil(dst, s.form.stops)
		}
	}
	if s.form == commentForm && !in.accept(">") {
		bail(l.errorAt(in.offset()-len("--"), l.syntax, `a comment may not hold "--"`))
	}
	s.form = nil
	return dst
}

// readTarget reads the start of a processing instruction, after "<?".
func (l *lexer) readTarget() string {
	start := l.in.offset() - len("<?")
	target := string(l.readNCName("the target of a processing instruction"))
	if target == "xml" && l.in.peek() != '?' {
		bail(l.errorAt(start, l.syntax, "an XML declaration may only stand at the very start of a file").
			WithHint("remove whatever comes before it, even white space"))
	}
	if strings.EqualFold(target, "xml") {
		bail(l.errorAt(start, l.syntax, "the name %s is reserved for the XML declaration, which is written <?xml version=\"1.0\"?>", target))
	}
	if !l.in.skipSpace() && !l.in.at("?>") {
		l.expected("white space after the target")
	}
	return target
}
