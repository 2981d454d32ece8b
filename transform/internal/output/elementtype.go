package output

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/xre/xre/internal/base/lists"
	"github.com/xre/xre/internal/base/memo"
	"github.com/xre/xre/retype"
	"github.com/xre/xre/retype/datatype"
	"github.com/xre/xre/transform/internal/value"
	"github.com/xre/xre/xmlbridge"
)

// An elementType is what a schema says about the elements at some path: which trivia they may hold, and where they
// hold qualified names. It follows names alone, so it stands for every content that such an element may have:
// under r[a[b[]], a[String]], both a have one element type, with two contents.
type elementType struct {
	table    *typeTable
	contents []*retype.Content

	isAny           bool // it may be Any, where white space is trivia only among elements alone
	elementContent  bool // white space between elements is skipped
	mixed           bool // it would be read as text instead
	anyText         bool // wherever a text may stand, any may
	skipsBlank      bool // white space that is the whole content is skipped
	skipsBlankIfNil bool // even in an element with xsi:nil
	markup          retype.Markup
	hasVariants     bool           // xsi:type may select other contents
	qnames          []*retype.Term // the texts and attributes that may hold qualified names

	children, variants memo.Map[xmlbridge.Name, *elementType]
	bySymbol           []*elementType

	containsTriviaOf memo.Map[*elementType, bool] // by type in the input
	lastSource       *elementType                 // the last of those that was asked about
	containsLast     bool
}

// A typeTable holds one element type for each list of contents. It is filled as it is used, by one goroutine.
type typeTable struct {
	store *retype.Store
	types memo.Map[string, *elementType]
	input *elementType // of the document in the input type; nil until it is needed

	size  int                     // how many types have been asked for, each of which some map keeps
	names map[xmlbridge.Name]bool // of the last piece, if the input comes in pieces
}

// turnTo forgets what held only for the last piece of the input. Each numbers its symbols afresh,
// and containsTrivia follows only the names that a piece has.
func (table *typeTable) turnTo(piece *xmlbridge.Tree) {
	names := map[xmlbridge.Name]bool{}
	for _, symbol := range piece.Symbols()[1:] {
		names[symbol.Name] = true
	}
	hasSameNames := maps.Equal(names, table.names)
	table.names = names
	for _, t := range table.types {
		clear(t.bySymbol)
		if !hasSameNames {
			t.containsTriviaOf, t.lastSource = nil, nil
		}
	}
}

func (table *typeTable) ofDocument(root *retype.Term) *elementType {
	return table.of([]*retype.Content{{Type: root}})
}

func (table *typeTable) of(contents []*retype.Content) *elementType {
	table.size++
	t := &elementType{table: table, contents: lists.Distinct(contents)}
	addresses := lists.Map(t.contents, func(c *retype.Content) string { return fmt.Sprintf("%p", c) })
	return table.types.Of(strings.Join(addresses, ""), func(string) *elementType { return t.summarised() })
}

// some reports whether any of the contents has a property.
func (t *elementType) some(has func(*retype.Content) bool) bool {
	return slices.ContainsFunc(t.contents, has)
}

// summarised fills in what holds for an element with any of the contents. With none, nothing is known, as under Any.
//
// White space is dropped if some content forbids it, since writing it might be invalid.
// Otherwise it is kept if some content skips it: at worst another reads it as a text, which that allows.
func (t *elementType) summarised() *elementType {
	store, unknown := t.table.store, len(t.contents) == 0
	isAny := func(c *retype.Content) bool { return store.Children(c.Type) == store.AnyChildren() }
	t.isAny = unknown || t.some(isAny)
	t.anyText = !t.some(func(c *retype.Content) bool { return c.Exact || !isAny(c) && !takesAnyText(c.Type) })

	skipsSpace := unknown || t.some(func(c *retype.Content) bool { return isAny(c) || isElementContent(c.Type) })
	forbidsSpace := t.some(func(c *retype.Content) bool { return c.Exact && hasElements(c) })
	t.elementContent = skipsSpace && !forbidsSpace
	t.mixed = t.some(hasElements) && !skipsSpace && !forbidsSpace

	// The content of a nil element is exact, but that says nothing of an element without xsi:nil.
	skipsBlank := t.some(func(c *retype.Content) bool { return !c.Exact && !readsBlankAsText(store, c.Type) })
	t.skipsBlank = skipsBlank && !t.some(func(c *retype.Content) bool { return c.Exact && !needsNil(store, c.Type) })
	t.skipsBlankIfNil = skipsBlank && !t.some(func(c *retype.Content) bool { return c.Exact })

	for _, c := range t.contents {
		t.markup = max(t.markup, c.Markup)
		t.hasVariants = t.hasVariants || c.Variants != nil
		for _, leaf := range c.Type.Leaves() {
			if leaf.Op() != retype.OpElement && leaf.Text().Roles()&datatype.RoleQName != 0 {
				t.qnames = append(t.qnames, leaf)
			}
		}
	}
	return t
}

var (
	oneSpace = []byte(" ")
	xsiNil   = xmlbridge.Name{Space: xmlbridge.XSINamespace, Local: "nil"}
)

func hasElements(c *retype.Content) bool { return c.Type.HasElements() }

func isElementContent(t *retype.Term) bool { return t.HasElements() && !isMixed(t) }

// isMixed reports whether t lets white space stand as a text anywhere among some elements.
func isMixed(t *retype.Term) bool {
	if !t.HasText() || !t.HasElements() {
		return false
	}
	if _, most := t.Bounds(); t.Op() == retype.OpInterleave || t.Op() == retype.OpRepeat && most > 1 {
		return slices.ContainsFunc(t.Leaves(), isSpaceText)
	}
	return slices.ContainsFunc(t.Parts(), isMixed)
}

func readsBlankAsText(s *retype.Store, t *retype.Term) bool {
	return slices.ContainsFunc(t.Leaves(), isSpaceText) && s.Children(t).Nullable()
}

func isSpaceText(leaf *retype.Term) bool {
	return leaf.Op() == retype.OpText && leaf.Text().Accepts(oneSpace, nil)
}

// takesAnyText reports whether a content has texts, and each takes every string.
func takesAnyText(t *retype.Term) bool {
	isNarrow := func(leaf *retype.Term) bool { return leaf.Op() == retype.OpText && !leaf.Text().AcceptsAll() }
	return t.HasText() && !slices.ContainsFunc(t.Leaves(), isNarrow)
}

// needsNil reports whether t is the content of a nil element.
func needsNil(s *retype.Store, t *retype.Term) bool {
	factors, _ := s.Factor(t)
	return slices.ContainsFunc(factors, func(f *retype.Term) bool {
		return f.Op() == retype.OpAttribute && f.Names().IsFinite() && f.Names().Contains(xsiNil)
	})
}

// child returns the type of the children with a name.
func (t *elementType) child(name xmlbridge.Name) *elementType {
	return t.children.Of(name, func(name xmlbridge.Name) *elementType {
		var contents []*retype.Content
		for _, c := range t.contents {
			for _, leaf := range c.Type.Leaves() {
				if leaf.Op() == retype.OpElement && leaf.Names().Contains(name) {
					contents = append(contents, leaf.Element().Content())
				}
			}
		}
		return t.table.of(contents)
	})
}

// maxTabled bounds a table that grows with the document, such as one with very many names.
const maxTabled = 1 << 10

// childAt is child for an element of the input, by a table look-up. Below an unknown type (nil) all are unknown.
func (t *elementType) childAt(n xmlbridge.Node) *elementType {
	if t == nil {
		return nil
	}
	symbol := n.Symbol()
	id := int(symbol.ID)
	if id < len(t.bySymbol) && t.bySymbol[id] != nil {
		return t.bySymbol[id]
	}
	child := t.child(symbol.Name)
	if id < maxTabled {
		t.bySymbol = append(t.bySymbol, make([]*elementType, max(id+1-len(t.bySymbol), 0))...)
		t.bySymbol[id] = child
	}
	return child
}

// variant returns the type of the elements whose xsi:type is given, or zero.
func (t *elementType) variant(xsiType xmlbridge.Name) *elementType {
	if xsiType.Local == "" {
		return t
	}
	return t.variants.Of(xsiType, func(xsiType xmlbridge.Name) *elementType {
		var contents []*retype.Content
		for _, c := range t.contents {
			if c.Variants == nil {
				contents = append(contents, c)
			}
			contents = append(contents, c.Variants.Of(xsiType)...)
		}
		return t.table.of(contents)
	})
}

// typeOf returns the type of an element, given that of its parent.
func (w *writer) typeOf(e value.Value, parent *elementType) *elementType {
	if e.KeepsTag() {
		return w.typeAt(w.doc.Node(e.Origin()), parent)
	}
	t := parent.child(e.Name())
	if t.hasVariants {
		return t.variant(e.XSIType())
	}
	return t
}

// typeAt is typeOf for an element as it is in the input.
func (w *writer) typeAt(n xmlbridge.Node, parent *elementType) *elementType {
	t := parent.childAt(n)
	if !t.hasVariants || !w.doc.Typed {
		return t
	}
	return t.variant(w.doc.XSIType(n))
}
