package printer

import (
	"strings"
	"unicode/utf8"

	"github.com/xre/xre/internal/base/phrase"
	"github.com/xre/xre/xmlbridge"
)

const (
	lineWidth  = 100
	indentStep = 2
	shortItem  = 32 // the most that an alternative may take of a line that it shares
)

// A writer lays out one declaration. What fits on the rest of a line goes
// there, and anything else is broken at its outermost operator.
type writer struct {
	speller
	out    strings.Builder
	column int
}

func width(text string) int { return utf8.RuneCountInString(text) }

func (w *writer) write(text string) {
	w.out.WriteString(text)
	w.column += width(text)
}

func (w *writer) newLine(indent int) {
	w.out.WriteString("\n" + strings.Repeat(" ", indent))
	w.column = indent
}

// declaration writes a head, such as "type T =", and the owner's body.
func (w *writer) declaration(head string, body *expr) {
	w.write(head)
	if text, fits := w.line(body, opChoice, lineWidth-w.column-1); fits {
		w.write(" " + text)
	} else if body.op == opElement && w.comment(body) == "" {
		w.write(" ")
		w.brackets(body, 0)
	} else {
		w.newLine(indentStep)
		w.expr(body, opChoice, 0)
	}
}

// expr writes e where operators up to loosest need no parentheses, leaving
// room for what follows. Further lines start below its first character.
func (w *writer) expr(e *expr, loosest op, room int) {
	indent := w.column
	part, _, _ := e.counted()
	if comment := w.comment(part); comment != "" && w.nameOf(e) == nil {
		w.commentLines(comment, part.op == opElement)
		defer func(outer *expr) { w.explained = outer }(w.explained)
		w.explained = part
	}
	if text, fits := w.line(e, loosest, lineWidth-indent-room); fits || w.nameOf(e) != nil || e.op == opAtom {
		w.write(text)
		return
	}
	switch {
	case e.needsParentheses(loosest):
		w.write("(")
		w.block(e, indent, ")")
	case e.op == opText:
		w.fill(splitText(e.text), indent, room)
	case e.op == opAttribute, e.op == opElement:
		w.brackets(e, indent)
	case e.op == opRepeat:
		w.expr(part, opElement, room+len(phrase.Counter(e.least, e.most)))
		w.write(phrase.Counter(e.least, e.most))
	default:
		w.operands(e, room)
	}
}

// block writes e on lines of its own, and then a closing bracket.
func (w *writer) block(e *expr, indent int, closing string) {
	w.newLine(indent + indentStep)
	w.expr(e, opChoice, 0)
	w.newLine(indent)
	w.write(closing)
}

func (w *writer) brackets(e *expr, indent int) {
	defer func(outer map[xmlbridge.Name]string) { w.notes = outer }(w.notes)
	if e.op == opElement {
		w.notes = e.notes
	}
	w.fill(splitText(strings.TrimSpace(w.opening(e))), indent+indentStep, 0)
	w.block(e.parts[0], indent, "]")
}

// operands writes one operand to a line, except that the short alternatives of a choice fill theirs.
func (w *writer) operands(e *expr, room int) {
	indent, separator, wasShort := w.column, separators[e.op], false
	for i, p := range e.parts {
		text, short := w.line(p, e.operandLevel(), shortItem)
		short = e.op == opChoice && (short || w.nameOf(p) != nil)
		switch {
		case i == 0:
		case short && wasShort && w.column+len(separator)+width(text)+room <= lineWidth:
			w.write(separator)
		case e.op == opSeq:
			w.write(",")
			w.newLine(indent)
		default:
			w.newLine(indent)
			w.write(separator[1:])
		}
		w.expr(p, e.operandLevel(), max(room, len(",")))
		wasShort = short
	}
}

// fill writes pieces with spaces between them, as many to a line as fit.
func (w *writer) fill(pieces []string, indent, room int) {
	for i, piece := range pieces {
		if i > 0 && w.column+1+width(piece)+room > lineWidth {
			w.newLine(indent)
		} else if i > 0 {
			w.write(" ")
		}
		w.write(piece)
	}
}

// splitText splits a text type or a name class before each "|" and after each
// "," that is outside its strings and regexes.
func splitText(text string) (pieces []string) {
	start, quote := 0, byte(0)
	for i := 0; i < len(text); i++ {
		switch c := text[i]; {
		case quote != 0 && c == '\\':
			i++
		case quote != 0 && c == quote:
			quote = 0
		case quote != 0:
		case c == '"' || c == '/':
			quote = c
		case c == ' ' && i > 0 && (text[i-1] == ',' || strings.HasPrefix(text[i:], " | ")):
			pieces, start = append(pieces, text[start:i]), i+1
		}
	}
	return append(pieces, text[start:])
}
