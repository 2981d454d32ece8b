package output

import (
	"bytes"
	"slices"

	"github.com/xre/xre/retype"
	"github.com/xre/xre/transform/internal/value"
	"github.com/xre/xre/xmlbridge"
)

// element writes an element. Unless it is 0, replaced is the element of the input that it stands for.
func (w *writer) element(e value.Value, replaced xmlbridge.NodeID, parent *layout) {
	o := w.outlineOf(e, parent.outline)
	if !parent.pretty && !w.terse && w.canCopy(e, o) {
		w.write(w.source(w.doc.Node(e.Origin())))
		return
	}
	l := layout{outline: o, element: e, spacing: o.spacing, blank: o.blank, own: parent.line, depth: parent.depth + 1}
	w.findOrigin(&l, replaced)
	if o.blank != o.blankIfNil && !e.Attribute(xsiNil).IsEmpty() {
		l.blank = o.blankIfNil
	}
	if l.spacing && (o.open || parent.pretty) {
		l.spacing = !hasText(e)
		l.pretty = parent.pretty && l.spacing && !preservesSpace(e)
	}
	if o.mixed && l.takesTags {
		l.spacing = !hasText(e)
		l.blank = l.blank || w.isChildless(l.origin)
	}

	outer := w.scope
	prefix, text := e.Prefix(), value.Value{}
	if !w.copyStartTag(&l) {
		prefix, text = w.startTag(&l)
	}
	if text.IsEmpty() {
		for leaf := range e.ContentLeaves {
			w.leaf(&l, leaf)
		}
	} else {
		for leaf := range text.Leaves {
			w.leaf(&l, leaf)
		}
	}
	w.endEdit(&l)
	if w.relay != nil {
		w.endRelay()
	}
	w.finish(&l)
	w.endTag(&l, prefix)
	w.scope = outer
}

func (w *writer) outlineOf(e value.Value, parent *outline) (o *outline) {
	if e.KeepsTag() {
		return w.outlineAt(w.doc.Node(e.Origin()), parent)
	}
	if o = parent.child(e.Name()); o.typed {
		return o.variant(e.XSIType())
	}
	return o
}

func hasText(e value.Value) bool {
	for leaf := range e.ContentLeaves {
		for item := range leaf.Items {
			if item.Kind() == xmlbridge.Text {
				return true
			}
		}
	}
	return false
}

func preservesSpace(e value.Value) bool {
	space := e.Attribute(xmlbridge.Name{Space: xmlbridge.XMLNamespace, Local: "space"})
	return string(space.Content().Joined()) == "preserve"
}

func (w *writer) endTag(l *layout, prefix string) {
	var old []byte
	if l.takesTags && !l.origin.FromEntity() {
		if whole := w.doc.Tree.Bytes(l.origin.Span()); whole[len(whole)-2] != '/' {
			old = whole[bytes.LastIndexByte(whole, '<'):]
		}
	}
	emptied := len(old) > 0 && l.element.Origin() == 0 && l.origin.FirstChild().Exists()
	if w.tagOpen && (len(old) == 0 || w.terse || emptied) {
		w.tagOpen = false
		w.writeString("/>")
		return
	}
	w.writeString("</")
	w.writeName(prefix, l.element.Name().Local)
	if len(old) > 0 {
		w.write(old[len("</")+len(l.origin.Symbol().Raw):])
	} else {
		w.writeString(">")
	}
}

func (w *writer) writeName(prefix, local string) {
	if prefix != "" {
		w.writeString(prefix)
		w.writeString(":")
	}
	w.writeString(local)
}

// canCopy reports whether the bytes of an element in the input will do in the output.
func (w *writer) canCopy(e value.Value, o *outline) bool {
	if !e.Untouched() {
		return false
	}
	n := w.doc.Node(e.Origin())
	return w.source(n) != nil && len(w.inherited(e, o)) == 0 && w.triviaFit(n, o)
}

// triviaFit reports whether the output type allows all the trivia in an element of the input,
// and the way in which its tags are written.
func (w *writer) triviaFit(n xmlbridge.Node, o *outline) bool {
	if w.underDTD && !w.keepsTag(n, o) {
		return false
	}
	hasElements, hasSpace, hasText := false, false, false
	for id, end := w.doc.ChildrenFrom(n), n.After(); id < end; {
		c := w.doc.Node(id)
		if c.Kind() == xmlbridge.Element {
			if !w.triviaFit(c, w.outlineAt(c, o)) {
				return false
			}
			hasElements, id = true, c.After()
			continue
		}
		if after := c.After(); c.Kind() == xmlbridge.Text && o.markup == retype.AnyMarkup {
			// Nearly every gap is one text, and needs no closer look.
			if !c.IsSpace() && (after == end || w.doc.Node(after).Kind() == xmlbridge.Element) {
				hasText, id = true, after
				continue
			}
			if o.spacing && !o.open && (hasElements || after < end && w.doc.Node(after).Kind() == xmlbridge.Element) {
				id = after
				continue
			}
		}
		gapEnd, isText := w.doc.Gap(n.ID, id)
		for hasText = hasText || isText; !isText && c.ID < gapEnd; c.ID = c.After() {
			if o.markup == retype.NoMarkup || o.markup == retype.LiteralSpace && w.isEscapedSpace(c) {
				return false
			}
			hasSpace = hasSpace || c.Kind() == xmlbridge.Text && len(c.Value()) > 0
		}
		id = gapEnd
	}
	switch {
	case !hasSpace:
		return true
	case hasElements:
		return o.spacing && !o.open || (o.spacing || o.mixed) && !hasText
	case o.mixed:
		return true
	case o.blank != o.blankIfNil && n.AttrNode(xsiNil).Exists():
		return o.blankIfNil
	}
	return o.blank
}

func (w *writer) outlineAt(n xmlbridge.Node, parent *outline) *outline {
	o := parent.childAt(n)
	if !o.typed || !w.doc.Typed {
		return o
	}
	a := n.AttrNode(value.XSITypeName)
	if !a.Exists() {
		return o
	}
	name, _, _ := value.Resolve(value.TrimSpace(a.Value()), w.doc.Scope(n.ID))
	return o.variant(name)
}

// isEscapedSpace reports whether n is white space that a DTD's element content forbids (XML 1.0, Element Valid).
func (w *writer) isEscapedSpace(n xmlbridge.Node) bool {
	written := w.doc.Tree.Bytes(n.Span())
	return n.Kind() == xmlbridge.Text && (n.HasCDATA() || bytes.Contains(written, []byte("&#")))
}

// markup returns a comment or processing instruction as it is to be written.
func (w *writer) markup(n xmlbridge.Node) []byte {
	switch written := w.source(n); {
	case written != nil:
		return written
	case n.Kind() == xmlbridge.Comment:
		return slices.Concat([]byte("<!--"), n.Value(), []byte("-->"))
	}
	return slices.Concat([]byte("<?"+n.Symbol().Raw+" "), n.Value(), []byte("?>"))
}
