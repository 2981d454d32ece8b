package printer

import (
	"strings"

	"github.com/xre/xre/internal/base/phrase"
	"github.com/xre/xre/xmlbridge"
)

// A speller writes the expressions of one declaration on single lines.
type speller struct {
	prefixes *prefixes
	owner    *decl
	body     *expr   // which is spelt out, though it may have a name
	needs    []*decl // the declarations referred to

	notes     map[xmlbridge.Name]string // on the attributes in scope
	explained *expr                     // whose comment has been written
}

var separators = map[op]string{opSeq: ", ", opInterleave: " & ", opChoice: " | "}

// operandLevel returns the loosest operator that an operand of e may have without parentheses.
// Sequences get them too, so that no reader has to know the precedence.
func (e *expr) operandLevel() op {
	if e.op == opSeq {
		return opSeq
	}
	return opRepeat
}

func (e *expr) needsParentheses(loosest op) bool {
	return e.op > loosest || e.op == opText && !e.is(enclosed) && loosest < opChoice
}

// nameOf returns the declaration to refer to in place of e, or nil.
func (s *speller) nameOf(e *expr) *decl {
	switch {
	case e.op == opRef:
		return closest(e.decls, s.owner)
	case e == s.body:
		return nil
	}
	return e.named
}

// comment returns what is still to be said before an element or attribute.
func (s *speller) comment(e *expr) string {
	comment := e.doc
	if name, single := e.names.Single(); single && e.op == opAttribute {
		comment = s.notes[name]
	}
	if e == s.explained || s.nameOf(e) != nil {
		return ""
	}
	return comment
}

func (s *speller) opening(e *expr) string {
	if e.exact {
		return s.prefixes.spell(e) + "[exactly "
	}
	return s.prefixes.spell(e) + "["
}

// line returns e on one line, and whether that is within limit and needs no
// comment. If not, the text may stop short, unless e is a name.
func (s *speller) line(e *expr, loosest op, limit int) (text string, fits bool) {
	l := line{speller: s, room: limit}
	l.expr(e, loosest)
	return l.out.String(), l.room >= 0
}

type line struct {
	*speller
	out  strings.Builder
	room int
}

func (l *line) write(text string) {
	l.out.WriteString(text)
	l.room -= width(text)
}

func (l *line) expr(e *expr, loosest op) {
	if d := l.nameOf(e); d != nil {
		l.write(d.name)
		l.needs = append(l.needs, d)
		return
	}
	if l.comment(e) != "" {
		l.room = -1
	}
	switch {
	case e.needsParentheses(loosest):
		l.write("(")
		l.expr(e, opChoice)
		l.write(")")
	case e.op == opAtom, e.op == opText:
		l.write(e.text)
		l.needs = append(l.needs, e.decls...)
	case l.room < 0:
	case e.op == opAttribute, e.op == opElement:
		l.brackets(e)
	case e.op == opRepeat:
		l.expr(e.parts[0], opElement)
		l.write(phrase.Counter(e.least, e.most))
	default:
		for i := 0; i < len(e.parts) && l.room >= 0; i++ {
			if i > 0 {
				l.write(separators[e.op])
			}
			l.expr(e.parts[i], e.operandLevel())
		}
	}
}

func (l *line) brackets(e *expr) {
	defer func(outer map[xmlbridge.Name]string) { l.notes = outer }(l.notes)
	if e.op == opElement {
		l.notes = e.notes
	}
	l.write(l.opening(e))
	if content := e.parts[0]; e.exact || content.op != opAtom || content.text != "()" {
		l.expr(content, opChoice)
	}
	l.write("]")
}
