package example

import (
	"math/bits"

	"github.com/xre/xre/internal/base/memo"
	"github.com/xre/xre/retype"
	"github.com/xre/xre/subtype/internal/hedge"
	"github.com/xre/xre/subtype/internal/shape"
)

// An Item is a value to put in the place of a leaf.
type Item struct {
	Leaf  *retype.Term
	Value *hedge.Value
}

// maxItems bounds the items of one value, whose subsets are all tried.
const maxItems = 8

// Around returns the smallest value of t that has each of the items in a place of its leaf, or nil.
func (f *Finder) Around(t *retype.Term, items ...Item) *hedge.Value {
	if len(items) > maxItems {
		return nil
	}
	p := placing{Finder: f, items: items}
	return p.around(share{t, 1<<len(items) - 1})
}

// A placing is dynamic programming over the parts of a term and the subsets of some items.
type placing struct {
	*Finder
	items  []Item
	rooms  memo.Map[*retype.Term, uint]
	values memo.Map[share, *hedge.Value]
}

// A share is a term, and a bit for each item that it is to hold.
type share struct {
	term  *retype.Term
	items uint
}

// room returns the items whose leaves are in t.
func (p *placing) room(t *retype.Term) (items uint) {
	if len(t.Parts()) > 0 {
		return p.rooms.Of(t, func(t *retype.Term) uint {
			for _, part := range t.Parts() {
				items |= p.room(part)
			}
			return items
		})
	}
	for i, item := range p.items {
		if item.Leaf == t {
			items |= 1 << i
		}
	}
	return items
}

func (p *placing) around(s share) *hedge.Value {
	switch {
	case s.items == 0:
		return p.Minimal(s.term)
	case s.items&^p.room(s.term) != 0:
		return nil
	}
	return p.values.Of(s, p.place)
}

func (p *placing) place(s share) (best *hedge.Value) {
	parts := s.term.Parts()
	switch s.term.Op() {
	case retype.OpChoice:
		for _, part := range parts {
			best = smaller(best, p.around(share{part, s.items}))
		}
		return best
	case retype.OpRepeat:
		_, least, most := shape.Rounds(s.term)
		if most != retype.Unbounded {
			most--
		}
		// Rounds can change places, so the first may as well be the one with the first item.
		return p.divide(parts[0], p.Store.Repeat(parts[0], max(least-1, 0), most), s.items, s.items&-s.items)
	case retype.OpSeq, retype.OpInterleave:
		return p.divide(parts[0], p.Store.With(s.term, parts[1:]...), s.items, 0)
	}
	if bits.OnesCount(s.items) > 1 {
		return nil
	}
	return p.items[bits.TrailingZeros(s.items)].Value
}

// divide tries each way to share items between two terms in which the first gets those that it needs.
func (p *placing) divide(first, second *retype.Term, items, needs uint) (best *hedge.Value) {
	for own := items; ; own = (own - 1) & items {
		others := items &^ own
		if own&needs == needs && own&^p.room(first) == 0 && others&^p.room(second) == 0 {
			if a, b := p.around(share{first, own}), p.around(share{second, others}); a != nil && b != nil {
				best = smaller(best, hedge.Join(a, b))
			}
		}
		if own == 0 {
			return best
		}
	}
}

func smaller(a, b *hedge.Value) *hedge.Value {
	if a == nil || b != nil && b.Cost < a.Cost {
		return b
	}
	return a
}
