package format

import (
	"bytes"
	"strings"
	"unicode/utf8"
)

// A doc is a text with places where its lines may break, as in Wadler's "A prettier printer".
// A group goes on one line if it fits, and otherwise breaks at each of its own places.
type doc struct {
	kind  kind
	text  string // of a gap: what stands there unless it breaks
	parts []doc
	width int // on one line
}

type kind uint8

const (
	kindText kind = iota
	kindGap
	kindEmptyLine
	kindComment // on a line of its own
	kindRemark  // a comment at the end of the line that has been written last
	kindConcat
	kindGroup
	kindIndent
)

// LineWidth is that up to which a line is left whole.
const LineWidth = 100

const (
	indentStep = 2
	tooWide    = 1 << 20 // the width of what must break
)

var (
	space     = doc{kind: kindGap, text: " ", width: 1}
	seam      = doc{kind: kindGap}
	newLine   = doc{kind: kindGap, width: tooWide}
	emptyLine = doc{kind: kindEmptyLine, width: tooWide}
)

func text(s string) doc { return doc{text: s, width: utf8.RuneCountInString(s)} }

func compose(k kind, parts []doc) doc {
	d := doc{kind: k, parts: parts}
	for _, part := range parts {
		d.width = min(d.width+part.width, tooWide)
	}
	return d
}

func concat(parts ...doc) doc { return compose(kindConcat, parts) }
func group(parts ...doc) doc  { return compose(kindGroup, parts) }
func indent(parts ...doc) doc { return compose(kindIndent, parts) }

// lead returns the width of d up to its first gap, and whether it has one.
func (d doc) lead() (width int, ends bool) {
	if d.kind == kindText {
		return d.width, false
	}
	for _, part := range d.parts {
		w, ends := part.lead()
		width += w
		if ends {
			return width, true
		}
	}
	return width, d.kind < kindConcat
}

type renderer struct {
	out       []byte
	column    int
	fresh     bool // nothing but the margin is on the line
	commented bool // the last thing written is a comment
}

func render(d doc) string {
	r := renderer{fresh: true}
	r.put(d, 0, 0, false)
	return strings.Trim(string(r.out), " \n") + "\n"
}

// put writes d, after which so much must still fit on the line.
func (r *renderer) put(d doc, margin, after int, flat bool) {
	switch d.kind {
	case kindText:
		r.write(d)
	case kindGap:
		if flat {
			r.write(d)
		} else {
			r.breakLine(margin)
		}
	case kindEmptyLine:
		r.out, r.fresh = append(bytes.TrimRight(r.out, " \n"), '\n'), false
		r.breakLine(margin)
	case kindComment, kindRemark:
		r.comment(d, margin)
	case kindIndent:
		r.putAll(d.parts, margin+indentStep, after, flat)
	default:
		r.putAll(d.parts, margin, after, flat || d.kind == kindGroup && r.column+d.width+after <= LineWidth)
	}
}

func (r *renderer) putAll(parts []doc, margin, after int, flat bool) {
	for i, part := range parts {
		rest := 0
		if !flat && part.kind >= kindConcat {
			rest = following(parts[i+1:], after)
		}
		r.put(part, margin, rest, flat)
	}
}

// following returns how much of some parts, and of what comes after them, cannot go to the next line.
func following(parts []doc, after int) int {
	width, ends := doc{kind: kindConcat, parts: parts}.lead()
	if ends {
		return width
	}
	return width + after
}

func (r *renderer) write(d doc) {
	r.out, r.column = append(r.out, d.text...), r.column+d.width
	r.fresh, r.commented = r.fresh && d.text == "", r.commented && strings.TrimSpace(d.text) == ""
}

func (r *renderer) comment(d doc, margin int) {
	if d.kind == kindRemark && !r.commented {
		r.out = append(bytes.TrimRight(r.out, " \n"), ' ')
	} else {
		r.breakLine(margin)
	}
	r.write(d)
	r.commented = true
	r.breakLine(margin)
}

// breakLine starts a line, unless one has just been started.
func (r *renderer) breakLine(margin int) {
	r.out = bytes.TrimRight(r.out, " ")
	if !r.fresh {
		r.out = append(r.out, '\n')
	}
	r.out = append(r.out, strings.Repeat(" ", margin)...)
	r.column, r.fresh = margin, true
}
