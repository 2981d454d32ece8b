package infer

import (
	"slices"
	"strings"

	"github.com/xre/xre/internal/base/lists"
	"github.com/xre/xre/retype"
	"github.com/xre/xre/retype/datatype"
	"github.com/xre/xre/xmlbridge"
)

// Outside an element each text is an item. Inside one, adjacent texts are a single text, so v["v", Int]
// has one item. The functions here go between the two readings.

// asItems turns the content of an element into a type that has each run of adjacent texts as one item.
func (a *Algebra) asItems(content *retype.Content) *retype.Term {
	if !a.joinsTexts(content.Type) {
		return content.Type
	}
	attributes, rest := a.Factor(content.Type)
	rest = a.JoinTexts(rest)
	if a.joinsTexts(rest) {
		// Some runs depend on the value, as in (Int, b[]?, Date). Each text is widened to any run:
		// the first of a run then takes it all, and the others are empty.
		texts := lists.Map(leavesOf(rest, retype.OpText), (*retype.Term).Text)
		run := a.Text(datatype.Repeat(datatype.Union(texts...), 0, -1))
		rest = a.replaceLeaves(rest, retype.OpText, func(*retype.Term) *retype.Term { return run })
	}
	return a.Seq(append(attributes, rest)...)
}

// joinsTexts reports whether t means more inside an element than outside. Adjacent Strings do not.
func (a *Algebra) joinsTexts(t *retype.Term) bool {
	isString := func(leaf *retype.Term) bool { return leaf.Text().AcceptsAll() }
	return a.textEnds(t).adjacent && !lists.All(leavesOf(t, retype.OpText), isString)
}

// textEnds says whether a value of a term may begin with a text, end with one, and have two side by side.
type textEnds struct{ first, last, adjacent bool }

// textEnds computes Glushkov's sets first, last and follow, as far as they concern texts.
func (a *Algebra) textEnds(t *retype.Term) textEnds {
	if !t.HasText() || t.Op() == retype.OpText {
		return textEnds{first: t.HasText(), last: t.HasText()}
	}
	return a.ends.Of(t, func(t *retype.Term) (all textEnds) {
		parts := t.Parts()
		for _, e := range lists.Map(parts, a.textEnds) {
			all = textEnds{all.first || e.first, all.last || e.last, all.adjacent || e.adjacent}
		}
		switch _, most := t.Bounds(); t.Op() {
		case retype.OpSeq:
			left, right := a.textEnds(parts[0]), a.textEnds(parts[1])
			all.first = left.first || right.first && a.ChildrenOf(parts[0]).Nullable()
			all.last = right.last || left.last && a.ChildrenOf(parts[1]).Nullable()
			all.adjacent = all.adjacent || left.last && right.first
		case retype.OpInterleave:
			all.adjacent = all.adjacent || len(lists.Filter(parts, (*retype.Term).HasText)) > 1
		default:
			all.adjacent = all.adjacent || most > 1 && all.first && all.last
		}
		return all
	})
}

// separateTexts returns the type of the values in which no text follows another.
func (a *Algebra) separateTexts() *retype.Term {
	text := a.Text(datatype.String())
	return a.Seq(a.AnyAttributes(), text, a.Star(a.Seq(a.AnyElement(), text)))
}

// Joined returns the type of the texts of t as one text. It must have no elements.
func (a *Algebra) Joined(t *retype.Term) *datatype.Type {
	if text, ok := a.TextOf(a.ChildrenOf(t)); ok {
		return text
	}
	return datatype.String()
}

// TextIn returns the type of all the text in the children of a value of t, as plain characters.
// It looks inside elements that hold only text.
func (a *Algebra) TextIn(t *retype.Term) *datatype.Type {
	t = a.replaceLeaves(t, retype.OpElement, a.childrenIn)
	needsPrefixes := func(leaf *retype.Term) bool {
		return leaf.Text().Roles()&(datatype.RoleQName|datatype.RoleNotation) != 0
	}
	if t.HasElements() || slices.ContainsFunc(t.Leaves(), needsPrefixes) {
		return datatype.String()
	}
	return a.Joined(t)
}

// NamesIn returns the names in a namespace whose local part is a text of t.
func (a *Algebra) NamesIn(space string, t *retype.Term) retype.NameClass {
	var names []xmlbridge.Name
	for _, leaf := range leavesOf(t, retype.OpText) {
		locals := leaf.Text().Values()
		if locals == nil || leaf.Text().Primitive() != "string" {
			return retype.InSpace(space)
		}
		for _, local := range locals {
			names = append(names, xmlbridge.Name{Space: space, Local: strings.TrimSpace(local)})
		}
	}
	return retype.Named(names...)
}
