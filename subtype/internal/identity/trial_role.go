package identity

import (
	"iter"
	"slices"

	"github.com/xre/xre/internal/base/lists"
	"github.com/xre/xre/internal/base/memo"
	"github.com/xre/xre/retype"
	"github.com/xre/xre/retype/datatype"
	"github.com/xre/xre/subtype/internal/example"
	"github.com/xre/xre/subtype/internal/shape"
)

// IDs and references hold across a whole document. So what matters is which of them can be under one root.

// documents are those of the left schema, with the slots that may be IDs and references on the right.
type documents struct {
	*selector
	schema          *retype.Schema
	ids, references []roleSlot

	oneID memo.Once[bool]
}

// maxRoots bounds the roots that are looked into one by one.
const maxRoots = 32

// places returns the nodes of a slot in documents with one root. It looks into what keys would skip.
func (d *documents) places(root *retype.Term, slot roleSlot) (all []selection) {
	for _, s := range d.everything(root) {
		if slices.Contains(s.element().Element().Contents(), slot.left.Content) {
			all = append(all, selection{way: s.way.Holding(slot.left.Content), open: s.open, attribute: slot.attribute})
		}
	}
	return all
}

// inEachRoot reports whether a test is known to hold for the places of slots under every root.
func (d *documents) inEachRoot(test func(places func(roleSlot) []selection) bool) bool {
	roots := d.schema.Start.Alternatives()
	return len(roots) <= maxRoots && shape.OneItem(d.schema.Start) && lists.All(roots, func(root *retype.Term) bool {
		return test(func(slot roleSlot) []selection { return d.places(root, slot) })
	})
}

// haveOneID reports whether no document can have two IDs, which then cannot be equal.
func (d *documents) haveOneID() bool {
	isOneToken := func(s roleSlot) bool {
		return s.now != nil && s.now.Variety() == datatype.Atomic && !joinsTexts(s.pair)
	}
	return d.oneID.Get(func() bool {
		return len(d.ids) <= maxRoots && lists.All(d.ids, isOneToken) &&
			d.inEachRoot(func(places func(roleSlot) []selection) bool {
				return d.isAtMostOne(slices.Concat(lists.Map(d.ids, places)...))
			})
	})
}

// mayMeetReference reports whether a slot may be in one document with a reference.
func (d *documents) mayMeetReference(s roleSlot) bool {
	return len(d.references) > maxRoots || !d.inEachRoot(func(places func(roleSlot) []selection) bool {
		return len(places(s)) == 0 || len(slices.Concat(lists.Map(d.references, places)...)) == 0
	})
}

// trials yields documents with a slot alone, and with its value also in one of the partners.
func (d *documents) trials(slot roleSlot, partners []roleSlot) iter.Seq[*example.Wish] {
	return func(yield func(*example.Wish) bool) {
		b, top := &builder{selector: d.selector, yield: yield}, example.Top(d.schema.Start)
		if !slot.isLost() {
			b.single(slot.row(selection{way: slot.way()}))
		}
		for _, root := range d.roots(slot) {
			rows := func(s roleSlot) []row {
				from := example.Way{top, example.Declared(root)}
				return lists.Map(variety(d.places(root, s)), func(at selection) row { return s.row(at.below(from)) })
			}
			own, tried := rows(slot), 0
			for _, partner := range partners {
				if len(own) == 0 || tried == few || b.stopped {
					break
				}
				others := rows(partner)
				tried += min(len(others), 1)
				for _, other := range others {
					for _, r := range own {
						b.double(r, other, len(example.Way{top, {}}), slot.hints())
					}
				}
			}
		}
	}
}

func (s roleSlot) isLost() bool { return s.gained == 0 }

func (s roleSlot) hints() []*datatype.Type {
	if s.now == nil {
		return nil
	}
	return []*datatype.Type{s.now}
}

// row returns the row for a slot on an element. One that has its role by default is left out, for the right to supply.
func (s roleSlot) row(at selection) row {
	node := selection{way: at.way[len(at.way)-1:], attribute: s.attribute}
	at.attribute = retype.NameClass{}
	if s.now == nil {
		return row{element: at, lacks: &node}
	}
	return row{element: at, fields: []selection{node}}
}

// roots returns those to try a slot under. Its own way is the shortest, and so may be a root, which cannot occur twice.
func (d *documents) roots(slot roleSlot) []*retype.Term {
	roots := slices.Concat(d.Outermost(example.Roots(d.Store, d.schema)).Alternatives(), d.schema.Start.Alternatives())
	if way := slot.way(); len(way) > 1 {
		roots = slices.Insert(roots, min(len(roots), few), way[1].Leaf)
	}
	roots = lists.Filter(lists.Distinct(roots), func(t *retype.Term) bool { return t.Op() == retype.OpElement })
	return roots[:min(len(roots), maxRoots)]
}
