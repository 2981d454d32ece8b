package output

import (
	"bytes"
	"cmp"
	"slices"
	"sort"

	"github.com/xre/xre/transform/internal/value"
	"github.com/xre/xre/xmlbridge"
)

// A program that takes an element apart and builds it again means to keep it. In
//
//	case order[@id[i], name[n], _] => order[@id[i], name[n]]
//
// both elements of the result are new, yet nothing should change but what is left out. So a new element is traced to
// an element of the input, its origin, and takes from that what patterns do not see: the look of its tags, its
// namespace declarations, and the trivia around the children that were built anew or left out.
//
// Tracing is a guess. A wrong one costs only looks, since the element type still decides which trivia are written.

// A provenance is the origin of the element being written, and how much of it has been accounted for.
type provenance struct {
	origin    xmlbridge.Node
	takesTags bool // the origin's tags are the pattern for the element's
	sameName  bool
	replaces  xmlbridge.NodeID // the element in whose place it stands, which need not be the origin

	first  xmlbridge.NodeID // where the origin's children begin
	cursor xmlbridge.NodeID // the origin's children before this one have been accounted for
	sawEnd bool             // a run has brought the trivia before the origin's end tag

	present                []value.Piece // for isPresent; nil until it is needed
	askedOwner, isTheOwner bool          // for ownsLeftOvers
	// rebuilt has the children for which isRebuilt holds, each with its lead if that has been passed over.
	rebuilt map[xmlbridge.NodeID]xmlbridge.NodeID
}

// findOrigin takes the element itself if it is from the input, or else
// the one that it replaces, or else the one that its content comes from.
func (w *writer) findOrigin(f *frame, replaced xmlbridge.NodeID) {
	f.replaces = replaced
	if id := f.element.Origin(); id != 0 {
		f.origin, f.takesTags, f.sameName = w.doc.Node(id), true, true
	} else if !w.tryOrigin(f, replaced, true) && !w.tryOrigin(f, w.contentParent(f.element), false) {
		return
	}
	f.first = w.doc.ChildrenFrom(f.origin)
	f.cursor, f.follows = f.first, f.first
}

// tryOrigin makes a candidate the origin, if the element has its name or its attributes. For the
// element that it replaces, it is enough to have some of its children; a run of them brings the tags along.
func (w *writer) tryOrigin(f *frame, candidate xmlbridge.NodeID, isReplaced bool) bool {
	if candidate == 0 {
		return false
	}
	origin := w.doc.Node(candidate)
	sameName := origin.Name() == f.element.Name()
	takesTags := sameName || attributesParent(f.element) == candidate
	related := takesTags
	if isReplaced && !related {
		related, takesTags = w.holdsChildrenOf(f.element, origin)
	}
	if related {
		f.origin, f.takesTags, f.sameName = origin, takesTags, sameName
	}
	return related
}

// holdsChildrenOf reports whether e has some children of an element of the input, and whether it has a run of them.
// An empty run counts only at the start, where it may be the whole content.
func (w *writer) holdsChildrenOf(e value.Value, old xmlbridge.Node) (some, run bool) {
	if w.seam != nil && old == w.doc.Tree.Root() {
		return w.holdsChildrenInPieces(e, old)
	}
	for leaf := range e.ContentLeaves {
		p := leaf.Piece()
		if p.Parent == old.ID && p.Kind == value.Run && (!leaf.IsEmpty() || p.From == w.doc.ChildrenFrom(old)) {
			return true, true
		}
		some = some || p.Parent == old.ID
	}
	return some, false
}

// attributesParent returns the element of the input that the first copied attribute of e comes from, or 0.
func attributesParent(e value.Value) xmlbridge.NodeID {
	for leaf := range e.ElementAttributes().Leaves {
		if p := leaf.Piece(); p.Kind != value.New {
			return p.Parent
		}
	}
	return 0
}

// contentParent returns the element of the input that the first copied part of e comes from,
// or else the first edited text, or 0.
func (w *writer) contentParent(e value.Value) xmlbridge.NodeID {
	if parent := attributesParent(e); parent != 0 {
		return parent
	}
	var model xmlbridge.NodeID
	for leaf := range e.ContentLeaves {
		if p := leaf.Piece(); p.IsContent() {
			return p.Parent
		}
		model = cmp.Or(model, leaf.Model())
	}
	return w.gapAt(model).parent
}

// advance notes that a piece of the input is about to be written.
func (w *writer) advance(f *frame, p value.Piece) {
	if w.doc.Node(p.Parent) != f.origin {
		return
	}
	w.catchUp(f, p.From)
	f.cursor = max(f.cursor, w.endOf(p))
	f.sawEnd = f.sawEnd || p.Kind == value.Run && p.To == f.origin.After()
}

// endOf returns the ID after all that a piece accounts for.
func (w *writer) endOf(p value.Piece) xmlbridge.NodeID {
	if p.Kind == value.Replaced || p.Kind == value.Deleted {
		return w.doc.Node(p.To).After()
	}
	return p.To
}

// nextChild returns the first element among the origin's children from an ID on, and where its lead begins.
// If there is none, the child is the ID after the origin.
func (w *writer) nextChild(f *frame, from xmlbridge.NodeID) (lead, child xmlbridge.NodeID) {
	child, isText := w.doc.Gap(f.origin.ID, from)
	if isText {
		from = child
	}
	return from, child
}

// ownsLeftOvers reports whether the element accounts for the children of its origin that it leaves out.
//
// Several elements may have one origin, as when that is split, and if each went through all its children the time
// would be quadratic. So only one does: the origin itself, what replaces it, or else the first to come for comments
// there that no value holds.
func (w *writer) ownsLeftOvers(f *frame) bool {
	if !f.askedOwner {
		f.askedOwner = true
		f.isTheOwner = f.element.Origin() != 0 || f.replaces == f.origin.ID || w.claimLeftOvers(f.origin.ID)
	}
	return f.isTheOwner
}

// catchUp treats the origin's children that were left out before an ID as deleted, which keeps their comments.
func (w *writer) catchUp(f *frame, to xmlbridge.NodeID) {
	for f.sameName && f.cursor < to && f.replaced == 0 && w.ownsLeftOvers(f) {
		lead, child := w.nextChild(f, f.cursor)
		if lead <= to {
			w.queueLeftOvers(f.cursor, lead)
		}
		if child >= to {
			break
		}
		if !w.isPresent(f, child) {
			w.leaveOut(f, gap{f.origin.ID, lead, child})
		}
		f.cursor = w.doc.Node(child).After()
	}
	f.cursor = max(f.cursor, to)
}

// leaveOut deletes the child of the origin that has some lead. But if that is
// built again further on, and the input has comments, the lead is kept for then.
func (w *writer) leaveOut(f *frame, lead gap) {
	if w.hasComments && w.isRebuilt(f, lead.to) {
		f.rebuilt[lead.to] = lead.from
		return
	}
	w.delete(f, lead, leftOver)
	if n := len(w.trivia); n > 1 && w.trivia[n-2].isSpace {
		w.takeSpace(0) // or the blank lines between such children would pile up
	}
}

// isRebuilt reports whether a new child that is still to come has the content of a child of the origin.
func (w *writer) isRebuilt(f *frame, child xmlbridge.NodeID) bool {
	if f.rebuilt == nil {
		f.rebuilt = map[xmlbridge.NodeID]xmlbridge.NodeID{}
		index, isHeir := 0, false
		for leaf := range f.element.ContentLeaves {
			p := leaf.Piece()
			if index >= f.leaves && !isHeir && p.Kind == value.New && !leaf.IsText() {
				f.rebuilt[w.sourceOf(leaf)] = 0
			}
			index, isHeir = index+1, p.Kind == value.Replaced
		}
	}
	_, is := f.rebuilt[child]
	return is
}

// sourceOf returns the element of the input that a new one is a changed copy of, or has its content from, or 0.
func (w *writer) sourceOf(e value.Value) xmlbridge.NodeID {
	return cmp.Or(e.Origin(), w.contentParent(e))
}

// catchUpToEnd supplies the trivia before the origin's end tag, if the content has not brought them.
func (w *writer) catchUpToEnd(f *frame) {
	if !f.sameName || f.sawEnd {
		return
	}
	end := f.origin.After()
	isEmpty := f.last == xmlbridge.EOF && len(w.trivia) == 0
	switch {
	case isEmpty && !w.isChildless(f.origin): // the comments go with the children
	case f.cursor < end && !w.ownsLeftOvers(f):
		f.closing = f.indented(w.closingOf(f.origin), f.origin.ID)
	case isEmpty: // a text that was emptied keeps its comments
		w.queueLeftOvers(f.cursor, end)
	default:
		waiting := len(w.trivia)
		w.catchUp(f, end)
		w.takeSpace(waiting)
		tail := f.first
		for child := range f.origin.Elements() {
			tail = child.After()
		}
		if _, isText := w.doc.Gap(f.origin.ID, tail); !isText && !w.isPresent(f, end-1) {
			w.queueTail(f, gap{f.origin.ID, tail, end}, leftOver)
		}
	}
}

// closingOf returns the white space between the last markup in an element and its end tag, or nil.
func (w *writer) closingOf(n xmlbridge.Node) []byte {
	if n.FromEntity() {
		return nil
	}
	whole := w.doc.Tree.Bytes(n.Span())
	content := whole[:bytes.LastIndexByte(whole, '<')]
	markup := bytes.TrimRight(content, " \t\r\n")
	if len(markup) == len(content) || !bytes.HasSuffix(markup, []byte(">")) {
		return nil
	}
	return content[len(markup):]
}

// lookAhead bounds the search for the child that a new element stands for.
const lookAhead = 8

// findReplaced gives a new element the place and the lead of a child of the origin that was left out here. The best
// is the one that its content comes from, and the next best has its name. Failing those, it takes the first, unless
// it wraps other children of the origin, and so stands for none.
func (w *writer) findReplaced(f *frame, e value.Value) {
	if !f.origin.Exists() {
		return
	}
	source := w.sourceOf(e)
	lead := f.rebuilt[source]
	delete(f.rebuilt, source)
	if lead != 0 {
		w.replace(f, gap{f.origin.ID, lead, source}, leftOver)
		return
	}
	takesAny := f.sameName && source != f.origin.ID
	best, foundName := value.Piece{Kind: value.Replaced, Parent: f.origin.ID}, false
	for from, tries := f.cursor, 0; tries < lookAhead; tries++ {
		lead, child := w.nextChild(f, from)
		if child == f.origin.After() || w.isPresent(f, child) {
			break
		}
		hasName := w.doc.Node(child).Name() == e.Name()
		if child == source || hasName && !foundName || tries == 0 && takesAny {
			best.From, best.To, foundName = lead, child, hasName
		}
		if child == source {
			break
		}
		from = w.doc.Node(child).After()
	}
	if best.To != 0 {
		w.advance(f, best)
		w.replace(f, gap{best.Parent, best.From, best.To}, leftOver)
	}
}

// isPresent reports whether a child of the origin is in the element, or in a new element close below it.
//
// The pieces are sorted by where they begin, and each is stretched to the furthest end so far.
// Then, though pieces may overlap, only the last that begins at or before the child has to be asked.
func (w *writer) isPresent(f *frame, child xmlbridge.NodeID) bool {
	if f.present == nil {
		f.present = w.appendPresent([]value.Piece{}, f.element, f.origin.ID, 2)
		slices.SortFunc(f.present, func(a, b value.Piece) int { return cmp.Compare(a.From, b.From) })
		for i := 1; i < len(f.present); i++ {
			f.present[i].To = max(f.present[i].To, f.present[i-1].To)
		}
	}
	after := sort.Search(len(f.present), func(i int) bool { return f.present[i].From > child })
	return after > 0 && child < f.present[after-1].To
}

func (w *writer) appendPresent(pieces []value.Piece, e value.Value, parent xmlbridge.NodeID, levels int) []value.Piece {
	for leaf := range e.ContentLeaves {
		switch p := leaf.Piece(); {
		case p.Parent == parent:
			p.To = w.endOf(p)
			pieces = append(pieces, p)
		case p.Kind == value.New && levels > 0 && leaf.Kind() == xmlbridge.Element:
			pieces = w.appendPresent(pieces, leaf, parent, levels-1)
		}
	}
	return pieces
}
