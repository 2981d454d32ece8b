package printer

import (
	"strings"
	"unicode/utf8"

	"github.com/xre/xre/xmlbridge"
)

const (
	lineWidth  = 100
	indentStep = 2
	shortItem  = 32 // a choice of items no longer than this fills its lines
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
		w.expr(part, opElement, room+len(counter(e)))
		w.write(counter(e))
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

func (w *writer) operands(e *expr, room int) {
	indent, separator := w.column, separators[e.op]
	if e.op == opChoice {
		if pieces, short := w.shortAlternatives(e); short {
			w.fill(pieces, indent, room)
			return
		}
	}
	for i, p := range e.parts {
		if i > 0 {
			if e.op == opSeq {
				w.write(",")
			}
			if w.newLine(indent); e.op != opSeq {
				w.write(separator[1:])
			}
		}
		w.expr(p, e.operandLevel(), max(room, 1))
	}
}

func (w *writer) shortAlternatives(e *expr) (pieces []string, short bool) {
	for i, p := range e.parts {
		text, fits := w.line(p, e.operandLevel(), shortItem)
		if !fits && w.nameOf(p) == nil {
			return nil, false
		}
		if i > 0 {
			text = "| " + text
		}
		pieces = append(pieces, text)
	}
	return pieces, true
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

// commentLines writes text as a comment, or as documentation, and returns to the same column.
func (w *writer) commentLines(text string, documentation bool) {
	indent, mark := w.column, "#"
	if documentation {
		mark = "##"
	}
	for _, line := range wrap(text, max(lineWidth-indent-len(mark)-1, shortItem)) {
		w.write(strings.TrimRight(mark+" "+line, " "))
		w.newLine(indent)
	}
}

// wrap fills the paragraphs of text. A line that starts a list item keeps its break.
func wrap(text string, limit int) (lines []string) {
	open := false // the last line may take more words
	for line := range strings.Lines(strings.TrimSpace(text)) {
		words := strings.Fields(line)
		if len(words) == 0 && open {
			lines = append(lines, "")
		}
		open = open && len(words) > 0 && !startsItem(words[0])
		for _, word := range words {
			if last := len(lines) - 1; open && width(lines[last])+1+width(word) <= limit {
				lines[last] += " " + word
			} else {
				lines, open = append(lines, word), true
			}
		}
	}
	return lines
}

func startsItem(word string) bool {
	number, dotted := strings.CutSuffix(word, ".")
	return word == "-" || word == "*" || word == defaultLabel || dotted && len(number) == 1 && "1" <= number && number <= "9"
}
