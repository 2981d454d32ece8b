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

// A ledger holds the claims to the comments within the input's root.
type ledger struct {
	comments []xmlbridge.NodeID // in document order
	accounts []account          // one for each
	// estates has the elements that hold left-over comments, and says whether each has found its heir.
	estates map[xmlbridge.NodeID]*bool
}

type account struct {
	best      rank
	contested bool // several claims have that rank
	written   bool
}

// newLedger notes the claims of all the values in a result.
func newLedger(doc *value.Document, result value.Value) *ledger {
	g := &ledger{comments: commentsIn(doc), estates: map[xmlbridge.NodeID]*bool{}}
	if len(g.comments) == 0 {
		return g
	}
	g.accounts = make([]account, len(g.comments))
	g.noteItem(result)
	for i, id := range g.comments {
		if g.accounts[i].best == leftOver {
			g.accounts[i].contested = true // such claims arise only during writing
			g.estates[doc.Node(id).Parent().ID] = new(bool)
		}
	}
	return g
}

func commentsIn(doc *value.Document) (comments []xmlbridge.NodeID) {
	root := doc.Tree.Root()
	text := doc.Tree.Bytes(root.Span())
	if !root.UsesDTD() && bytes.IndexByte(text, '!') < 0 && bytes.IndexByte(text, '?') < 0 {
		return nil
	}
	for n := root; n.ID < root.After(); {
		switch n.Kind() {
		case xmlbridge.Element:
			n.ID = doc.ChildrenFrom(n)
			continue
		case xmlbridge.Comment, xmlbridge.ProcInst:
			comments = append(comments, n.ID)
		default:
		}
		n.ID = n.After()
	}
	return comments
}

func (g *ledger) note(from, to xmlbridge.NodeID, r rank) {
	i, _ := slices.BinarySearch(g.comments, from)
	for ; i < len(g.comments) && g.comments[i] < to; i++ {
		if a := &g.accounts[i]; r >= a.best {
			a.best, a.contested = r, r == a.best
		}
	}
}

func (g *ledger) noteItem(item value.Value) {
	if item.Kind() == xmlbridge.Text || item.Untouched() {
		if p := item.Piece(); p.Kind == value.Item {
			g.note(p.From, p.To, copied)
		}
		return
	}
	for leaf := range item.ContentLeaves {
		switch p := leaf.Piece(); p.Kind {
		case value.Run:
			g.noteRun(leaf, p, edgeRank(item, p))
		case value.Replaced:
			g.note(p.From, p.To, beforeReplaced)
		case value.Deleted:
			g.note(p.From, p.To, beforeDeleted)
		default:
			g.noteItem(leaf)
		}
	}
}

func (g *ledger) noteRun(run value.Value, p value.Piece, edge rank) {
	at, r := p.From, edge
	for item := range run.Items {
		piece := item.Piece()
		g.note(at, piece.From, r)
		g.noteItem(item)
		at, r = piece.To, copied
	}
	g.note(at, p.To, edge)
}

// claimComment reports whether a comment is to be written here.
func (w *writer) claimComment(id xmlbridge.NodeID, r rank) bool {
	if r == copied || w.comments == nil {
		return true
	}
	g := w.comments()
	i, _ := slices.BinarySearch(g.comments, id)
	a := &g.accounts[i]
	if r < a.best || !a.contested {
		return r >= a.best
	}
	return w.isFirst(&a.written)
}

// claimLeftOvers tells the first to ask whether some comment among the children of an element is in no value.
func (w *writer) claimLeftOvers(element xmlbridge.NodeID) bool {
	if w.comments == nil {
		return false
	}
	taken := w.comments().estates[element]
	return taken != nil && w.isFirst(taken)
}

// isFirst sets a flag, and reports whether nothing earlier in the result has done so. It first
// waits for the goroutines that write earlier parts, so that the answer never depends on timing.
func (w *writer) isFirst(taken *bool) bool {
	if w.relay != nil {
		w.endRelay()
	} else if w.leg != nil {
		_ = w.leg.wait() // the leg keeps the error
	}
	first := !*taken
	*taken = true
	return first
}
