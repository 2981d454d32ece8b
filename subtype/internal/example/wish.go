package example

import (
	"github.com/xre/xre/retype"
	"github.com/xre/xre/retype/datatype"
	"github.com/xre/xre/subtype/internal/hedge"
)

// A Wish is a node that a value must have, with those that it must have in it. The topmost has no leaf.
type Wish struct {
	Step
	// Names narrows those of the leaf, unless it is empty.
	Names retype.NameClass
	// Text is the value of an attribute or a text, whose step has no content.
	Text  datatype.Example
	Below []*Wish
	// Without are attributes and children that the element must not have.
	WithoutAttributes, WithoutChildren retype.NameClass
}

// Branch wishes for new nested elements in w, and returns the wish for the innermost.
func (w *Wish) Branch(way Way) *Wish {
	for _, step := range way {
		w.Below = append(w.Below, &Wish{Step: step})
		w = w.Below[len(w.Below)-1]
	}
	return w
}

// Extend is Branch for a way that starts at w itself. It goes through the elements that are wished for already.
func (w *Wish) Extend(way Way) *Wish {
	if w.Leaf != nil && way[0].IsTyped() {
		w.Content = way[0].Content
	}
	for _, below := range w.Below {
		if len(way) > 1 && below.Leaf == way[1].Leaf {
			return below.Extend(way[1:])
		}
	}
	return w.Branch(way[1:])
}

// Grant returns the smallest content for w that has all it wishes for, or nil. The texts that it wishes for are pinned.
func (f *Finder) Grant(w *Wish) *hedge.Value {
	items := make([]Item, len(w.Below))
	for i, below := range w.Below {
		items[i] = Item{below.Leaf, f.node(below)}
		if items[i].Value == nil {
			return nil
		}
	}
	t := f.Live(w.Content.Type)
	if !w.WithoutAttributes.IsEmpty() || !w.WithoutChildren.IsEmpty() {
		t = f.Shape.WithoutAttributes(t, w.WithoutAttributes)
		t = f.Shape.Within(t, retype.AnyName().Except(w.WithoutChildren))
	}
	return f.Around(t, items...)
}

func (f *Finder) node(w *Wish) *hedge.Value {
	names := w.Leaf.Names()
	if !w.Names.IsEmpty() {
		names = w.Names
	}
	switch w.Leaf.Op() {
	case retype.OpText:
		return hedge.Pin(hedge.Text(w.Text, w.Leaf.Text()))
	case retype.OpAttribute:
		return hedge.Pin(hedge.Attribute(names, w.Text, w.Leaf.Text()))
	}
	inside := f.Grant(w)
	if inside == nil {
		return nil
	}
	return hedge.Pin(hedge.Element(names, w.Leaf.Element(), hedge.Inside(w.Content, inside)))
}
