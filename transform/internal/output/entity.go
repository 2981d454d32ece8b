package output

import (
	"github.com/xre/xre/transform/internal/value"
	"github.com/xre/xre/xmlbridge"
)

// An entityReference is where the input names an entity that holds markup.
type entityReference struct {
	end  xmlbridge.NodeID // after the children that it gives, and the text that the last is part of
	span xmlbridge.Span
}

// referencesIn returns the references among the children of an element, by the
// ID at which the first item that they give, or its lead, begins.
//
// The nodes that an entity gives have the span of its reference, so items whose spans overlap belong together. With
// <!ENTITY e "x<b/>y">, the content "1&e;2" is the items "1x", <b/> and "y2", which can only be copied as a whole.
func (w *writer) referencesIn(parent xmlbridge.Node) map[xmlbridge.NodeID]entityReference {
	found := map[xmlbridge.NodeID]entityReference{}
	var start xmlbridge.NodeID
	var group entityReference
	fromEntity := false
	for id, limit := w.doc.ChildrenFrom(parent), parent.After(); id < limit; id = group.end {
		if first := w.doc.Node(id).Span(); first.Start >= group.span.End {
			start, group, fromEntity = id, entityReference{span: first}, false
		}
		end, isText := w.doc.Gap(parent.ID, id)
		if !isText && end < limit {
			end = w.doc.Node(end).After()
		}
		group.end = end
		for n := w.doc.Node(id); n.ID < end; n.ID = n.After() {
			group.span.End = max(group.span.End, n.Span().End)
			fromEntity = fromEntity || n.FromEntity()
		}
		if fromEntity {
			found[start] = group
		}
	}
	return found
}

// copyReference writes the reference that gave the items of a run from an ID on, and returns the ID after them.
// It returns 0 if there is no such reference, or if not all that it stands for is here and unchanged.
func (w *writer) copyReference(f *frame, run value.Value, at xmlbridge.NodeID) xmlbridge.NodeID {
	if !w.keepsDTD || f.reindents {
		return 0
	}
	p := run.Piece()
	if p.Parent != f.origin.ID || !f.origin.UsesDTD() || f.origin.FromEntity() {
		return 0
	}
	r, ok := w.references.Of(f.origin, w.referencesIn)[at]
	if !ok || r.end > p.To {
		return 0
	}
	items, last := run.Slice(int(at-p.From), int(r.end-p.From)), xmlbridge.Text
	for item := range items.Items {
		last = item.Kind()
		if last == xmlbridge.Element && !w.readsAsItDid(item, w.typeOf(item, f.typ)) {
			return 0
		}
	}
	w.flushTrivia(f, items.First().Kind(), true)
	w.write(w.doc.Tree.Bytes(r.span))
	f.last, f.follows, f.replaced, f.trim = last, r.end, 0, trimNothing
	return r.end
}
