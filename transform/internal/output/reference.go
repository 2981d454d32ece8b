package output

import (
	"github.com/xre/xre/transform/internal/value"
	"github.com/xre/xre/xmlbridge"
)

// A reference is where the input names an entity that holds markup. The children that it gives share its span.
type reference struct {
	end  xmlbridge.NodeID // after those children, and the text that the last is part of
	span xmlbridge.Span
}

// references returns the references among the children of an element, by the
// ID at which the first item that they give, or its lead, begins.
func (w *writer) references(parent xmlbridge.Node) map[xmlbridge.NodeID]reference {
	found := map[xmlbridge.NodeID]reference{}
	var start xmlbridge.NodeID
	var current reference
	fromEntity := false
	for id, limit := w.doc.ChildrenFrom(parent), parent.After(); id < limit; {
		end, isText := w.doc.Gap(parent.ID, id)
		if !isText && end < limit {
			end = w.doc.Node(end).After()
		}
		if first := w.doc.Node(id).Span(); start == 0 || first.Start >= current.span.End {
			start, current, fromEntity = id, reference{span: first}, false
		}
		for n := w.doc.Node(id); n.ID < end; n.ID = n.After() {
			current.span.End, fromEntity = max(current.span.End, n.Span().End), fromEntity || n.FromEntity()
		}
		if current.end, id = end, end; fromEntity {
			found[start] = current
		}
	}
	return found
}

// reference writes the reference that gave the items of a run from an ID on,
// and returns the ID after them. It returns 0 if there is no such reference, or
// if not all that it stands for is here and unchanged.
func (w *writer) reference(l *layout, run value.Value, at xmlbridge.NodeID) xmlbridge.NodeID {
	if !w.keepsDTD || w.doc.Tree.Prolog.Doctype == nil {
		return 0
	}
	p := run.Piece()
	parent := w.doc.Node(p.Parent)
	if !parent.UsesDTD() || parent.FromEntity() || l.pretty || p.Parent != l.origin.ID {
		return 0
	}
	if w.referencesIn == nil {
		w.referencesIn = map[xmlbridge.NodeID]map[xmlbridge.NodeID]reference{}
	}
	if w.referencesIn[parent.ID] == nil {
		w.referencesIn[parent.ID] = w.references(parent)
	}
	r, ok := w.referencesIn[parent.ID][at]
	if !ok || r.end > p.To {
		return 0
	}
	first, last := run.Slice(int(at-p.From), int(r.end-p.From)).First().Kind(), xmlbridge.Text
	for item := range run.Slice(int(at-p.From), int(r.end-p.From)).Items {
		if last = item.Kind(); last == xmlbridge.Text {
			continue
		}
		o := w.outlineOf(item, l.outline)
		if !item.Untouched() || len(w.inherited(item, o)) > 0 || !w.triviaFit(w.doc.Node(item.Origin()), o) {
			return 0
		}
	}
	w.flush(l, first, true)
	w.write(w.doc.Tree.Bytes(r.span))
	l.last, l.follows, l.replaced, l.trim = last, r.end, 0, trimNothing
	return r.end
}
