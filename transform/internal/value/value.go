// Package value holds the values of programs: slices and ropes over the input's tree.
//
// A value is a set of attributes and a sequence of items, each an element or a
// text. Between the items lie trivia, which only the writer sees. Values never
// change, and copying one copies no node.
//
// What a program sees is in value.go, text.go and equal.go. Beneath that, a part of the input is a range of node IDs
// in a source, which is the tree with edits laid over it (source.go, made by rewrite.go and move.go). New elements are
// in built.go. A sequence of such leaves is a rope (rope.go). What the writer needs to know besides is in trivia.go.
package value

import (
	"strconv"
	"unicode/utf8"

	"github.com/xre/xre/retype/datatype"
	"github.com/xre/xre/xmlbridge"
)

// A form says which fields of a value count, and what they mean.
type form uint8

const (
	formEmpty form = iota

	// Single items.
	formNode      // the element or attribute lo of a *source
	formGap       // the text in the nodes from lo to hi of a *source
	formAttrValue // the value of the attribute lo of a *source
	formText      // the bytes from lo to hi of a *text
	formInt       // the number whose halves are lo and hi
	formBuilt     // a *built element or attribute

	// Sequences.
	formRun     // the children from lo to hi of the element parent of a *source
	formAttrRun // likewise its attributes
	formPlace   // no item: the trivia from lo up to the element hi, which has been replaced
	formChars   // the characters from lo to hi of a *text
	formList    // the offsets from lo to hi of a *list
	formRope    // a *rope

	formAttributed // an *attributed
	formPending    // a Pending
)

// A Value is a value, or one item of a value. The zero Value is the empty sequence.
//
// It has at most four words and four fields at each level, so that the compiler keeps it in registers.
type Value struct {
	ref referent
	span
	head
}

type span struct{ lo, hi xmlbridge.NodeID }

type head struct {
	parent xmlbridge.NodeID
	form   form
	// flag says that a run has the attributes of its parent, and that nothing stands in a place.
	flag   bool
	height uint16 // how deeply built elements nest in it, at most
}

type referent interface{ isReferent() }

// An attributed is a value with attributes other than those of a run's parent.
type attributed struct{ attributes, children Value }

func (*attributed) isReferent() {}

func (v Value) attributed() *attributed { return v.ref.(*attributed) }

// A Pending stands for a value that is not known yet, and may turn out to be
// none or several. The evaluator defines them, by embedding [Deferred].
type Pending interface{ referent }

// Deferred makes a type a [Pending].
type Deferred struct{}

func (Deferred) isReferent() {}

// Defer returns a value that holds p. No other operation applies to it.
func Defer(p Pending) Value { return Value{p, span{}, head{form: formPending}} }

// IsPending reports whether v came from [Defer].
func (v Value) IsPending() bool { return v.form == formPending }

// Pending returns what v holds, or nil.
func (v Value) Pending() Pending {
	if v.form == formPending {
		return v.ref
	}
	return nil
}

// Carry returns a value that only holds p, so that the evaluator can keep that in a variable. It is not pending.
func Carry(p Pending) Value { return Value{ref: p} }

// Carried returns what a value from [Carry] holds.
func (v Value) Carried() Pending { return v.ref }

func (v Value) isItem() bool { return formNode <= v.form && v.form <= formBuilt }

// IsText reports whether v is a text item.
func (v Value) IsText() bool { return v.isItem() && v.Kind() == xmlbridge.Text }

// size returns the offset after the last item. Offsets rise with each item, but not always by one.
func (v Value) size() int {
	switch {
	case v.form == formEmpty:
		return 0
	case v.form == formRope:
		return v.rope().size
	case v.form == formAttributed:
		return v.attributed().children.size()
	case v.isItem() || v.form == formPlace:
		return 1
	}
	return int(v.hi - v.lo)
}

// Next returns the first item from an offset on, and the offset after it.
func (v Value) Next(offset int) (item Value, next int, ok bool) {
	switch v.form {
	case formRun:
		return v.nextChild(offset)
	case formAttrRun:
		return v.nextAttribute(offset)
	case formChars:
		if offset >= v.size() {
			return Value{}, 0, false
		}
		from := v.lo + xmlbridge.NodeID(offset)
		_, width := utf8.DecodeRune(v.text().bytes[from:v.hi])
		return Value{v.ref, span{from, from + xmlbridge.NodeID(width)}, head{form: formText}}, offset + width, true
	case formList:
		return v.nextInList(offset)
	case formRope:
		return v.rope().next(offset)
	case formAttributed:
		return v.attributed().children.Next(offset)
	default:
		return v, 1, offset == 0 && v.isItem()
	}
}

// First returns the first item of v, or the empty sequence.
func (v Value) First() Value {
	if item, _, ok := v.Next(0); ok {
		return item
	}
	return Value{}
}

// Sole returns the one item of v, or the empty sequence if it has none or several.
func (v Value) Sole() Value {
	item, next, ok := v.Next(0)
	if _, _, more := v.Next(next); more || !ok {
		return Value{}
	}
	return item
}

// IsEmpty reports whether v has no item.
func (v Value) IsEmpty() bool {
	_, _, ok := v.Next(0)
	return !ok
}

// Items yields the items of v.
func (v Value) Items(yield func(Value) bool) {
	for leaf := range v.Leaves {
		for item, next, ok := leaf.Next(0); ok; item, next, ok = leaf.Next(next) {
			if !yield(item) {
				return
			}
		}
	}
}

// Slice returns the items between two offsets, with the trivia in front of each. The second may lie past the end.
func (v Value) Slice(from, to int) Value {
	v, size := v.Children(), v.size()
	to = min(to, size)
	switch {
	case from == 0 && to == size:
		return v
	case from >= to:
		return Value{}
	case v.form == formRope:
		return v.rope().slice(from, to)
	}
	v.lo, v.hi = v.lo+xmlbridge.NodeID(from), v.lo+xmlbridge.NodeID(to)
	if v.form == formList {
		return v.narrowed()
	}
	return v
}

// From returns all of v from an offset on.
func (v Value) From(offset int) Value { return v.Slice(offset, v.size()) }

// Children returns v without its attributes.
func (v Value) Children() Value {
	if v.form == formAttributed {
		return v.attributed().children
	}
	v.flag = v.flag && v.form != formRun
	return v
}

// Attributes returns the attributes of v, as a sequence of items.
func (v Value) Attributes() Value {
	switch {
	case v.form == formAttributed:
		return v.attributed().attributes
	case v.form == formRun && v.flag:
		return v.source().attributes(v.parent)
	}
	return Value{}
}

// WithAttributes returns the items of v with the given sequence of attributes.
func (v Value) WithAttributes(attributes Value) Value {
	v = v.Children()
	switch {
	case attributes.size() == 0:
	case v.form == formRun && attributes == v.source().attributes(v.parent):
		v.flag = true
	default:
		return Value{&attributed{attributes, v}, span{}, head{form: formAttributed, height: v.height}}
	}
	return v
}

// Kind tells whether an item is an Element, an Attribute or a Text.
func (v Value) Kind() xmlbridge.Kind {
	switch v.form {
	case formNode:
		return v.node().Kind()
	case formBuilt:
		return v.built().kind
	default:
		return xmlbridge.Text
	}
}

// Name returns the name of an element or attribute.
func (v Value) Name() xmlbridge.Name {
	switch v.form {
	case formNode:
		return v.source().name(v.node())
	case formBuilt:
		return v.built().Name
	default:
		return xmlbridge.Name{}
	}
}

// Prefix returns the prefix that the name of an element or attribute was written with.
func (v Value) Prefix() string {
	if v.form == formNode {
		return v.node().Symbol().Prefix
	}
	return v.built().Prefix
}

// Content returns the attributes and children of an element, or the text of an attribute.
// No two texts in it are adjacent.
func (v Value) Content() Value {
	switch v.form {
	case formNode:
		return v.source().content(v)
	case formBuilt:
		return v.built().joinedContent()
	default:
		return Value{}
	}
}

// Attribute returns the attribute of an element that has a name, or the empty sequence.
func (v Value) Attribute(name xmlbridge.Name) Value {
	for a := range v.ElementAttributes().Items {
		if a.Name() == name {
			return a
		}
	}
	return Value{}
}

// ElementAttributes is Content().Attributes(), without the work of joining texts.
func (v Value) ElementAttributes() Value {
	switch {
	case v.form == formBuilt:
		return v.built().content.Attributes()
	case v.form == formNode && !v.source().hoists:
		return v.source().attributes(v.lo)
	}
	return v.Content().Attributes()
}

// XSITypeName is the name of the attribute xsi:type.
var XSITypeName = xmlbridge.Name{Space: xmlbridge.XSINamespace, Local: "type"}

// XSIType returns the type that an element names in xsi:type, or the zero Name.
func (v Value) XSIType() xmlbridge.Name {
	if v.form == formNode && !v.source().Typed && !v.source().hoists {
		return xmlbridge.Name{}
	}
	name, _, _ := v.Attribute(XSITypeName).Content().AsQName()
	return name
}

// Text returns the characters of a text item. Do not change them.
func (v Value) Text() []byte {
	switch v.form {
	case formText, formChars:
		return v.text().bytes[v.lo:v.hi:v.hi]
	case formGap:
		return v.source().gapText(v.lo, v.hi)
	case formAttrValue:
		return v.node().Value()
	case formInt:
		return strconv.AppendInt(nil, v.integer(), 10)
	default:
		return nil
	}
}

// Context returns the prefixes that are in scope at a text item.
func (v Value) Context() datatype.Context {
	switch v.form {
	case formGap, formAttrValue:
		return scope{v.source(), v.parent}
	case formText:
		return v.text().context
	default:
		return nil
	}
}
