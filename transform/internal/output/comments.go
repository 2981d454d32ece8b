package output

import (
	"bytes"
	"slices"

	"github.com/xre/xre/transform/internal/value"
	"github.com/xre/xre/xmlbridge"
)

// Several places in a result may have a claim to one comment or processing instruction. In
//
//	odd[each xs { case x when isOdd(x) => x  case _ => () }], even[…]
//
// each comment stands in front of a copied element on one side, and of a deleted one on the other.
// The claim of the highest rank wins, and among equals the first. So a comment is written once,
// unless the program makes several copies of something that has it inside.

// A rank is the strength of a claim.
type rank uint8

const (
	leftOver       rank = iota // no value holds it: it was in an element or text that was built anew
	beforeDeleted              // it is in front of an element that was deleted
	beforeReplaced             // or replaced
	atEdge                     // it is at the start or the end of some copied siblings
	withElement                // it is the remark of a copied element
	copied                     // it is within a copy
)

// edgeRank returns the rank of the trivia at both ends of a run in an element.
func edgeRank(element value.Value, run value.Piece) rank {
	if element.Origin() == run.Parent {
		return copied
	}
	return atEdge
}

// inputComments are the comments within the input's root.
type inputComments struct {
	doc      *value.Document
	comments []xmlbridge.NodeID       // in document order
	among    map[xmlbridge.NodeID]int // how many each element has among its children
}

func findComments(doc *value.Document) *inputComments {
	c := &inputComments{doc, commentsIn(doc), map[xmlbridge.NodeID]int{}}
	for _, id := range c.comments {
		c.among[doc.Node(id).Parent().ID]++
	}
	return c
}

// commentClaims holds the claims of one result to the comments of the input.
type commentClaims struct {
	*inputComments
	best []bestClaim              // for each
	held map[xmlbridge.NodeID]int // how many of those among the children of each element are not left over
	// adopted has the elements whose left-over comments have found who writes them.
	adopted map[xmlbridge.NodeID]bool
}

type bestClaim struct {
	rank      rank
	contested bool // several claims have that rank
	written   bool
}

// newCommentClaims notes the claims of all the values in a result.
func newCommentClaims(input *inputComments, result value.Value) *commentClaims {
	c := &commentClaims{
		inputComments: input, best: make([]bestClaim, len(input.comments)),
		held: map[xmlbridge.NodeID]int{}, adopted: map[xmlbridge.NodeID]bool{},
	}
	if len(c.comments) > 0 {
		c.noteItem(result)
	}
	return c
}

// mayHave reports whether there may be a comment ('!') or a processing instruction ('?') in the root. It is much
// quicker than a walk. It looks for that rare byte first, where [bytes.Contains] would stop at every tag.
func mayHave(root xmlbridge.Node, c byte) bool {
	text := root.Tree.Bytes(root.Span())
	for i := bytes.IndexByte(text, c); i >= 0; i = bytes.IndexByte(text, c) {
		if i > 0 && text[i-1] == '<' {
			return true
		}
		text = text[i+1:]
	}
	return root.UsesDTD()
}

func commentsIn(doc *value.Document) (comments []xmlbridge.NodeID) {
	root := doc.Tree.Root()
	if !mayHave(root, '!') && !mayHave(root, '?') {
		return nil
	}
	for n := root; n.ID < root.After(); {
		if n.Kind() == xmlbridge.Element {
			n.ID = doc.ChildrenFrom(n)
			continue
		}
		if n.Kind() != xmlbridge.Text {
			comments = append(comments, n.ID)
		}
		n.ID = n.After()
	}
	return comments
}

// note makes a claim to the comments between two IDs.
func (c *commentClaims) note(from, to xmlbridge.NodeID, r rank) {
	if from == to {
		return
	}
	i, _ := slices.BinarySearch(c.comments, from)
	for ; i < len(c.comments) && c.comments[i] < to; i++ {
		a := &c.best[i]
		if a.rank == leftOver {
			c.held[c.doc.Node(c.comments[i]).Parent().ID]++
		}
		if r >= a.rank {
			a.rank, a.contested = r, r == a.rank
		}
	}
}

// noteLead makes a claim to the comments in a gap, but for a remark.
func (c *commentClaims) noteLead(parent, from, to xmlbridge.NodeID, r rank) {
	if from < to {
		c.note(remarkEnd(c.doc, parent, from), to, r)
	}
}

func (c *commentClaims) noteRemarkOf(element xmlbridge.NodeID, r rank) {
	if element != 0 {
		remark := remarkOf(c.doc, element)
		c.note(remark.from, remark.to, r)
	}
}

// noteItem makes the claims that [writer.leaf] will make as it writes an item.
func (c *commentClaims) noteItem(item value.Value) {
	if item.Kind() == xmlbridge.Text || item.Untouched() {
		if p := item.Piece(); p.Kind == value.Item {
			c.note(p.From, p.To, copied)
		}
		return
	}
	if origin := item.Origin(); origin != 0 {
		first := c.doc.ChildrenFrom(c.doc.Node(origin))
		c.note(first, remarkEnd(c.doc, origin, first), copied)
	}
	for leaf := range item.ContentLeaves {
		switch p := leaf.Piece(); p.Kind {
		case value.Run:
			c.noteRun(leaf, p, edgeRank(item, p))
		case value.Replaced:
			c.noteLead(p.Parent, p.From, p.To, beforeReplaced)
			c.noteRemarkOf(p.To, beforeReplaced)
		case value.Deleted:
			c.noteLead(p.Parent, p.From, p.To, beforeDeleted)
			c.noteRemarkOf(p.To, beforeDeleted)
		default:
			c.noteItem(leaf)
			if !leaf.IsText() {
				c.noteRemarkOf(leaf.Origin(), withElement)
			}
		}
	}
}

func (c *commentClaims) noteRun(run value.Value, p value.Piece, edge rank) {
	at := p.From
	for item := range run.Items {
		piece := item.Piece()
		if at == p.From {
			c.noteLead(p.Parent, at, piece.From, edge)
		} else {
			c.note(at, piece.From, copied)
		}
		c.noteItem(item)
		at = piece.To
	}
	if at != p.From {
		c.note(at, remarkEnd(c.doc, p.Parent, at), max(edge, withElement))
	}
	c.noteLead(p.Parent, at, p.To, edge)
}

// claimComment reports whether a comment is to be written here.
func (w *writer) claimComment(id xmlbridge.NodeID, r rank) bool {
	if r == copied || w.comments == nil {
		return true
	}
	c := w.comments()
	i, _ := slices.BinarySearch(c.comments, id)
	a := &c.best[i]
	if r < a.rank {
		return false
	}
	if !a.contested && a.rank != leftOver { // claims of that rank arise only during writing
		return true
	}
	w.awaitEarlier()
	first := !a.written
	a.written = true
	return first
}

// queueComment adds a comment to the trivia that wait, and reports true, unless it is to be written elsewhere.
func (w *writer) queueComment(n xmlbridge.Node, r rank) bool {
	won := w.claimComment(n.ID, r)
	if won {
		w.trivia = append(w.trivia, triviaNode{bytes: w.markup(n)})
	}
	return won
}

// queueLeftOvers queues the comments in a text that was left out.
func (w *writer) queueLeftOvers(from, to xmlbridge.NodeID) {
	for n := w.doc.Node(from); n.ID < to; n.ID = n.After() {
		if n.Kind() != xmlbridge.Text {
			w.queueComment(n, leftOver)
		}
	}
}

// claimLeftOvers tells the first to ask whether some comment among the children of an element is in no value.
func (w *writer) claimLeftOvers(element xmlbridge.NodeID) bool {
	if w.comments == nil {
		return false
	}
	c := w.comments()
	if c.held[element] == c.among[element] {
		return false
	}
	w.awaitEarlier()
	first := !c.adopted[element]
	c.adopted[element] = true
	return first
}
