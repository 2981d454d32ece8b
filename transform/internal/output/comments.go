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
	copied                     // it is within a copy
)

// edgeRank returns the rank of the trivia at both ends of a run in an element.
func edgeRank(element value.Value, run value.Piece) rank {
	if element.Origin() == run.Parent {
		return copied
	}
	return atEdge
}

// commentClaims holds the claims to the comments within the input's root.
type commentClaims struct {
	comments []xmlbridge.NodeID // in document order
	best     []bestClaim        // for each
	// leftOvers has the elements that hold left-over comments, and says whether each has found who writes them.
	leftOvers map[xmlbridge.NodeID]*bool
}

type bestClaim struct {
	rank      rank
	contested bool // several claims have that rank
	written   bool
}

// newCommentClaims notes the claims of all the values in a result.
func newCommentClaims(doc *value.Document, result value.Value) *commentClaims {
	c := &commentClaims{comments: commentsIn(doc), leftOvers: map[xmlbridge.NodeID]*bool{}}
	if len(c.comments) == 0 {
		return c
	}
	c.best = make([]bestClaim, len(c.comments))
	c.noteItem(result)
	for i, id := range c.comments {
		if c.best[i].rank == leftOver {
			c.best[i].contested = true // such claims arise only during writing
			c.leftOvers[doc.Node(id).Parent().ID] = new(bool)
		}
	}
	return c
}

func commentsIn(doc *value.Document) (comments []xmlbridge.NodeID) {
	root := doc.Tree.Root()
	text := doc.Tree.Bytes(root.Span())
	if !root.UsesDTD() && bytes.IndexByte(text, '!') < 0 && bytes.IndexByte(text, '?') < 0 {
		return nil // which is much quicker to see than by a walk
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
	i, _ := slices.BinarySearch(c.comments, from)
	for ; i < len(c.comments) && c.comments[i] < to; i++ {
		if a := &c.best[i]; r >= a.rank {
			a.rank, a.contested = r, r == a.rank
		}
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
	for leaf := range item.ContentLeaves {
		switch p := leaf.Piece(); p.Kind {
		case value.Run:
			c.noteRun(leaf, p, edgeRank(item, p))
		case value.Replaced:
			c.note(p.From, p.To, beforeReplaced)
		case value.Deleted:
			c.note(p.From, p.To, beforeDeleted)
		default:
			c.noteItem(leaf)
		}
	}
}

func (c *commentClaims) noteRun(run value.Value, p value.Piece, edge rank) {
	at, r := p.From, edge
	for item := range run.Items {
		piece := item.Piece()
		c.note(at, piece.From, r)
		c.noteItem(item)
		at, r = piece.To, copied
	}
	c.note(at, p.To, edge)
}

// claimComment reports whether a comment is to be written here.
func (w *writer) claimComment(id xmlbridge.NodeID, r rank) bool {
	if r == copied || w.comments == nil {
		return true
	}
	c := w.comments()
	i, _ := slices.BinarySearch(c.comments, id)
	a := &c.best[i]
	return r >= a.rank && (!a.contested || w.isFirst(&a.written))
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
	taken := w.comments().leftOvers[element]
	return taken != nil && w.isFirst(taken)
}
