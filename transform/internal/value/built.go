package value

import (
	"math"
	"sync/atomic"

	"github.com/xre/xre/xmlbridge"
)

// A built is an element or attribute that the program made.
type built struct {
	*Label
	content Value
	joined  atomic.Pointer[Value] // content with its texts joined, once something has looked
	kind    xmlbridge.Kind
}

// A Label is the name of a new element or attribute. All that one expression builds share it.
type Label struct {
	Name   xmlbridge.Name
	Prefix string // preferred
}

func (*built) isReferent() {}

func (v Value) built() *built { return v.ref.(*built) }

// MaxHeight is the most that [Value.Height] can tell.
const MaxHeight = math.MaxUint16

// Element returns a new element.
func Element(label *Label, content Value) Value {
	e := &built{Label: label, content: content, kind: xmlbridge.Element}
	return Value{e, span{}, head{form: formBuilt, height: min(content.height, MaxHeight-1) + 1}}
}

// Attribute returns a value with one attribute, which holds the texts of content.
func Attribute(label *Label, content Value) Value {
	a := &built{Label: label, content: joinTexts(content.Children()).First(), kind: xmlbridge.Attribute}
	return Value{}.WithAttributes(Value{a, span{}, head{form: formBuilt}})
}

// Height returns a bound on how deeply new elements nest in v.
func (v Value) Height() int { return int(v.height) }

// WithContent returns an element like v, with other attributes and children. It keeps the look of v's tags.
func (v Value) WithContent(content Value) Value {
	e := Element(&Label{v.Name(), v.Prefix()}, content)
	e.lo = v.lo
	return e
}

// AttributesInPlaceOf returns the attributes of v, of which the new ones stand for an old attribute.
func (v Value) AttributesInPlaceOf(old Value) Value {
	var attributes Builder
	for a := range v.Attributes().Items {
		if a.form == formBuilt {
			a.lo = old.Origin()
		}
		attributes.Add(a)
	}
	return Value{}.WithAttributes(attributes.Value())
}

// Origin returns the ID of the input's element that an element is, or is a changed copy of.
// For an attribute it is that of the one that it is, or stands for. It is 0 for any other.
func (v Value) Origin() xmlbridge.NodeID { return v.lo }

func (e *built) joinedContent() Value {
	if e.content.isJoinedAlready() {
		return e.content
	}
	joined := e.joined.Load()
	if joined == nil {
		joined = new(joinTexts(e.content))
		e.joined.Store(joined)
	}
	return *joined
}
