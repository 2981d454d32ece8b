package printer

import (
	"math"
	"strings"
	"unicode/utf8"

	"github.com/xre/xre/internal/base/phrase"
	"github.com/xre/xre/xmlbridge"
)

// A writer writes one declaration with its comments. Only those break its lines: the layout is package format's.
type writer struct {
	speller
	out strings.Builder
}

func width(text string) int { return utf8.RuneCountInString(text) }

func (w *writer) write(text string) { w.out.WriteString(text) }

// declaration writes a head, such as "type T =", and the owner's body.
func (w *writer) declaration(head string, body *expr) {
	w.write(head + " ")
	w.expr(body, opChoice)
}

// expr writes e where operators up to loosest need no parentheses.
func (w *writer) expr(e *expr, loosest op) {
	part, _, _ := e.counted()
	if comment := w.comment(part); comment != "" && w.nameOf(e) == nil {
		w.write("\n")
		w.commentLines(comment, part.op == opElement)
		defer func(outer *expr) { w.explained = outer }(w.explained)
		w.explained = part
	}
	switch {
	case w.nameOf(e) != nil, e.op == opAtom, e.op == opText:
		text, _ := w.line(e, loosest, math.MaxInt)
		w.write(text)
	case e.needsParentheses(loosest):
		w.write("(")
		w.expr(e, opChoice)
		w.write(")")
	case e.op == opAttribute, e.op == opElement:
		w.brackets(e)
	case e.op == opRepeat:
		w.expr(e.parts[0], opElement)
		w.write(phrase.Counter(e.least, e.most))
	default:
		for i, p := range e.parts {
			if i > 0 {
				w.write(separators[e.op])
			}
			w.expr(p, e.operandLevel())
		}
	}
}

func (w *writer) brackets(e *expr) {
	defer func(outer map[xmlbridge.Name]string) { w.notes = outer }(w.notes)
	if e.op == opElement {
		w.notes = e.notes
	}
	w.write(w.opening(e))
	w.expr(e.parts[0], opChoice)
	w.write("]")
}
