package value

import (
	"bytes"

	"github.com/xre/xre/pdmatch"
	"github.com/xre/xre/xmlbridge"
)

// A marker walks the tags of a tree beside the gaps that the validator found before them.
type marker struct {
	doc     *Document
	gaps    []pdmatch.Gap // that are still to come
	untyped []tag         // that follow white space under Any, in the open elements
}

type tag struct {
	element xmlbridge.NodeID
	end     bool
}

// MarkGaps tells a document which of its white space is text.
func (d *Document) MarkGaps(gaps []pdmatch.Gap) {
	if len(gaps) > 0 {
		(&marker{doc: d, gaps: gaps[1:]}).content(d.Tree.Root())
	}
}

// content marks the texts in an element. It applies the rule for Any too:
// white space is trivia in an element that has child elements and no other text.
func (m *marker) content(e xmlbridge.Node) {
	outer, hasText, hasElements := len(m.untyped), false, false
	for child := range e.Children() {
		switch child.Kind() {
		case xmlbridge.Element:
			hasText, hasElements = m.pass(tag{child.ID, false}) || hasText, true
			if len(m.gaps) > 0 {
				m.content(child)
			}
		case xmlbridge.Text:
			hasText = hasText || !child.IsSpace()
		default:
		}
	}
	if m.pass(tag{e.ID, true}) || hasText || !hasElements {
		for _, t := range m.untyped[outer:] {
			m.doc.MarkText(t.element, t.end)
		}
	} else if len(m.untyped) > outer {
		m.markSeparators(e)
	}
	m.untyped = m.untyped[:outer]
}

// markSeparators finds the white space with no line break that stands between two children of e.
func (m *marker) markSeparators(e xmlbridge.Node) {
	afterElement, hasSpace, hasBreak := false, false, false
	for child := range e.Children() {
		switch child.Kind() {
		case xmlbridge.Element:
			if afterElement && hasSpace && !hasBreak {
				m.doc.MarkSeparator(child.ID)
			}
			afterElement, hasSpace, hasBreak = true, false, false
		case xmlbridge.Text:
			hasSpace = hasSpace || len(child.Value()) > 0
			hasBreak = hasBreak || bytes.ContainsRune(child.Value(), '\n')
		default:
		}
	}
}

// pass takes the gap before a tag, and reports whether it is a text.
func (m *marker) pass(t tag) bool {
	if len(m.gaps) == 0 {
		return false
	}
	gap := m.gaps[0]
	m.gaps = m.gaps[1:]
	switch gap {
	case pdmatch.TextGap:
		m.doc.MarkText(t.element, t.end)
	case pdmatch.AnyGap:
		m.untyped = append(m.untyped, t)
	default:
	}
	return gap == pdmatch.TextGap
}
