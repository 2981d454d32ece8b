package output

import (
	"bytes"
	"slices"

	"github.com/xre/xre/transform/internal/value"
	"github.com/xre/xre/xmlbridge"
)

// A result that is a changed input is indented as its author would have done it. There are three rules.
//
//   - An element keeps the layout of its origin. If it now stands at another depth, its lines are shifted.
//   - Trivia that come from any other element are lined up with their new siblings.
//   - An element with no layout to keep opens up if it begins a line: each child gets one, a step deeper.
//
// They apply only in a tidy frame, where no reader sees white space. A "line" is a line end with an indentation.

// A shift replaces the start of each indentation. The nil shift changes nothing.
type shift struct{ from, to []byte }

// apply returns white space with its last line shifted.
func (s *shift) apply(space []byte) []byte {
	line := lineStart(space)
	if s == nil || line == nil {
		return space
	}
	old := indentation(line)
	rest, isWithin := bytes.CutPrefix(old, s.from)
	if !isWithin {
		return space
	}
	return slices.Concat(space[:len(space)-len(old)], s.to, rest)
}

// shiftOf returns the shift for the lines in an element of the input, as the next child of a frame.
func (w *writer) shiftOf(element xmlbridge.NodeID, parent *frame) *shift {
	if !parent.tidy || element == 0 {
		return nil
	}
	n := w.doc.Node(element)
	if parent.line != nil && bytes.HasSuffix(w.doc.Tree.Source.Text[:n.Span().Start], parent.line) {
		return nil // as nearly always
	}
	old := w.lineOf(n)
	switch {
	case old == nil || parent.line == nil:
		return parent.shift
	case bytes.Equal(indentation(old), indentation(parent.line)):
		return nil
	}
	return &shift{indentation(old), indentation(parent.line)}
}

// lineOf returns the line that an element of the input begins, or nil. The root is taken to begin one.
func (p *Printer) lineOf(n xmlbridge.Node) []byte {
	if n.FromEntity() {
		return nil
	}
	line := lineStart(p.doc.Tree.Source.Text[:n.Span().Start])
	if line == nil && n == p.doc.Tree.Root() {
		return p.newline
	}
	return line
}

// opening returns the white space with which an element of the input begins, past any remark, if more follows.
// Its children begin at from.
func (p *Printer) opening(element, from xmlbridge.NodeID) []byte {
	first, end := p.doc.Node(p.remarkAt(element, from).to), p.doc.Node(element).After()
	if first.ID == end || !first.IsSpace() || first.After() == end || first.FromEntity() {
		return nil
	}
	if _, isText := p.doc.Gap(element, from); isText {
		return nil
	}
	return p.doc.Tree.Bytes(first.Span())
}

// opensUp reports whether each child of a tidy frame is to have a line, though the input has no such line for it.
func (w *writer) opensUp(f *frame) bool {
	switch {
	case f.ownLine == nil:
		return false
	case f.origin.Exists():
		return w.isChildless(f.origin) && !w.marksUpText(f)
	case f.replaces == 0:
		return true
	}
	old := w.doc.Node(f.replaces)
	return lineStart(w.opening(old.ID, w.doc.ChildrenFrom(old))) != nil || !w.rebuildsChildOf(f.element, old)
}

// marksUpText reports whether an element with no schema has one child in place of a text, as in <p><b>text</b></p>.
// That is likely to be prose, where a reader would see white space.
func (w *writer) marksUpText(f *frame) bool {
	hadText := f.typ.isAny && len(value.TrimSpace([]byte(f.origin.Text()))) > 0
	return hadText && !f.element.Content().Sole().IsEmpty()
}

// rebuildsChildOf reports whether one of the first children of e is made of a part of an element of the input.
func (w *writer) rebuildsChildOf(e value.Value, old xmlbridge.Node) bool {
	tries := 0
	for leaf := range e.ContentLeaves {
		if leaf.Piece().Kind == value.New && !leaf.IsText() {
			source := w.sourceOf(leaf)
			if old.ID < source && source < old.After() {
				return true
			}
		}
		tries++
		if tries == lookAhead {
			break
		}
	}
	return false
}

// deeper returns the line for the children of a frame's next child. The step is the one that led to that child.
func (w *writer) deeper(parent *frame) []byte {
	step, isNested := bytes.CutPrefix(indentation(parent.line), indentation(parent.ownLine))
	if !isNested || len(step) == 0 || parent.ownLine == nil {
		step = w.step
	}
	w.scratch = append(append(w.scratch[:0], parent.line...), step...)
	if !bytes.Equal(w.scratch, w.lastDeeper) {
		w.lastDeeper = slices.Clone(w.scratch)
	}
	return w.lastDeeper
}

// indented returns white space from an element of the input as it is to be written in a frame.
func (f *frame) indented(space []byte, parent xmlbridge.NodeID) []byte {
	if !f.tidy || parent == f.origin.ID && f.shift == nil {
		return space
	}
	return f.moved(space, parent)
}

func (f *frame) moved(space []byte, parent xmlbridge.NodeID) []byte {
	if parent == f.origin.ID {
		return f.shift.apply(space)
	}
	line := lineStart(space)
	if line == nil || f.indent == nil || bytes.Equal(line, f.indent) {
		return space
	}
	return slices.Concat(space[:len(space)-len(line)], f.indent)
}

// respace leaves empty lines where they were when an element moves to or from the front. They set siblings
// apart, and so belong to no one of them.
func (w *writer) respace(f *frame) {
	i := slices.IndexFunc(w.trivia, func(t triviaNode) bool { return !t.isRemark })
	if i < 0 || !w.trivia[i].isSpace || f.indent == nil {
		return
	}
	var space []byte
	switch {
	case f.last == xmlbridge.EOF && f.opens:
		space = f.indent
	case f.last == xmlbridge.EOF && f.origin.Exists():
		space = w.opening(f.origin.ID, f.first)
	case w.trivia[i].isOpening:
		space = w.usualSpace(f)
	}
	if lineStart(space) != nil {
		w.trivia[i].bytes = slices.Concat(bytes.TrimSuffix(space, lineStart(space)), f.indent)
	}
}

// usualSpace returns the white space after each of the origin's first few children, if that is always the same.
func (w *writer) usualSpace(f *frame) (usual []byte) {
	_, child := w.nextChild(f, f.first)
	for tries := 0; tries < lookAhead && child < f.origin.After(); tries++ {
		w.checkSibling(f, child)
		var lead xmlbridge.NodeID
		lead, child = w.nextChild(f, w.doc.Node(child).After())
		if child == f.origin.After() {
			break
		}
		first := w.doc.Node(remarkEnd(w.doc, f.origin.ID, lead))
		if !first.IsSpace() || usual != nil && !bytes.Equal(usual, w.verbatim(first)) {
			return nil
		}
		usual = w.verbatim(first)
	}
	return usual
}

// changesInput reports whether a result is the input with changes, and not something built from nothing. It is
// if its root, or one of the first children of that, has the tags of an element of the input.
func (w *writer) changesInput(root *frame) bool {
	old := w.doc.Tree.Root().ID
	if w.options.Edits || root.takesTags {
		return true
	}
	tries, replaced := 0, old
	for leaf := range root.element.ContentLeaves {
		p := leaf.Piece()
		switch {
		case tries == lookAhead:
			return false
		case p.Kind == value.Replaced && p.Parent == old:
			replaced = p.To
		case p.Kind == value.Item && p.From == old:
			return true
		case p.Kind == value.New && !leaf.IsText() && w.takesTagsOf(leaf, replaced):
			return true
		}
		tries++
	}
	return false
}

func (w *writer) takesTagsOf(e value.Value, old xmlbridge.NodeID) bool {
	f := frame{element: e}
	return e.Origin() == old || w.tryOrigin(&f, old, true) && f.takesTags
}

func indentation(line []byte) []byte {
	for len(line) > 0 && (line[0] == '\n' || line[0] == '\r') {
		line = line[1:]
	}
	return line
}

func hasLineEnd(text []byte) bool {
	return bytes.IndexByte(text, '\n') >= 0 || bytes.IndexByte(text, '\r') >= 0
}

// lineStart returns the line end and indentation that a text ends with, or nil.
func lineStart(text []byte) []byte {
	i := len(text) - 1
	for i >= 0 && (text[i] == ' ' || text[i] == '\t') {
		i--
	}
	switch {
	case i < 0 || text[i] != '\n' && text[i] != '\r':
		return nil
	case i > 0 && text[i] == '\n' && text[i-1] == '\r':
		i--
	}
	return text[i:]
}
