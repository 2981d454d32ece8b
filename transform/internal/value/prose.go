package value

import "github.com/xre/xre/xmlbridge"

// Without a schema, nothing says whether the space in <p><b>two</b> <i>words</i></p> is layout or text.
// It stays trivia, so that p[b[_], i[_]] matches. But as it has no line break it is taken to
// separate words, and is kept wherever its neighbours are read as text.

// MarkSeparator notes that the white space in front of an element separates words.
func (d *Document) MarkSeparator(element xmlbridge.NodeID) { d.separated.add(element) }

// HasSeparators reports whether any white space separates words.
func (d *Document) HasSeparators() bool { return d.separated != nil }

// IsSeparated reports whether the white space in front of an element separates words.
func (d *Document) IsSeparated(element xmlbridge.NodeID) bool { return d.separated.has(element) }

// Prose is [Value.Joined] with the white space that separates words.
func (v Value) Prose() []byte {
	if item := v.Sole(); item.IsText() && !item.isJoined() {
		return item.Text()
	}
	if v.form == formChars {
		return v.Text()
	}
	var p prose
	v.parts(p.add)
	return p.text
}

// A prose gathers the text of some siblings.
type prose struct {
	text      []byte
	separator []byte // that waits for another item
	started   bool
}

func (p *prose) add(leaf Value) bool {
	if leaf.form == formPlace {
		p.pass(leaf.source(), leaf.lo, leaf.hi)
	}
	offset := 0
	for item, next, ok := leaf.Next(0); ok; item, next, ok = leaf.Next(next) {
		if leaf.form == formRun && item.form == formNode {
			p.pass(leaf.source(), leaf.lo+xmlbridge.NodeID(offset), item.lo)
		}
		p.text = append(p.text, p.separator...)
		p.separator, p.started, offset = nil, true, next
		if item.Kind() == xmlbridge.Text {
			p.text = append(p.text, item.Text()...)
			continue
		}
		inner := prose{text: p.text}
		item.ContentLeaves(inner.add)
		p.text = inner.text
	}
	return true
}

// pass takes the trivia in front of an element.
func (p *prose) pass(s *source, lead, element xmlbridge.NodeID) {
	if p.started && s.IsSeparated(element) {
		p.separator = s.gapText(lead, element)
	}
}
