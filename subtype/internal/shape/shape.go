// Package shape reads the structure of terms: which names they use, how often,
// and where two terms fall apart into parts that can be treated on their own.
// It never looks inside an element.
package shape

import (
	"slices"
	"strings"

	"github.com/xre/xre/internal/base/lists"
	"github.com/xre/xre/internal/base/memo"
	"github.com/xre/xre/retype"
	"github.com/xre/xre/xmlbridge"
)

// A Reader remembers what it has found out. It is not safe for concurrent use.
type Reader struct {
	Store *retype.Store

	elements, attributes, required, wildcards memo.Map[*retype.Term, retype.NameClass]
	weights                                   memo.Map[*retype.Term, weight]
}

// NewReader returns a reader that builds its terms in store.
func NewReader(store *retype.Store) *Reader { return &Reader{Store: store} }

// TextName stands for text in an alphabet. No element has this name.
var TextName = retype.Named(xmlbridge.Name{Local: "#text"})

// isPlaceholder reports whether a name is made up, as that of text is. No wildcard stands for one.
func isPlaceholder(name xmlbridge.Name) bool { return strings.HasPrefix(name.Local, "#") }

// Alphabet returns the names of the elements in t, and [TextName] if it has text.
func (r *Reader) Alphabet(t *retype.Term) retype.NameClass {
	return unionOfLeaves(&r.elements, t, r.Letters)
}

// Letters is the function of that name, for a caller that meets wildcards often. They may have thousands of exceptions.
func (r *Reader) Letters(leaf *retype.Term) retype.NameClass {
	if leaf.Op() != retype.OpElement || leaf.Names().IsFinite() {
		return Letters(leaf)
	}
	return r.wildcards.Of(leaf, Letters)
}

// Letters returns the alphabet of a single text, attribute or element term.
func Letters(leaf *retype.Term) retype.NameClass {
	switch {
	case leaf.Op() == retype.OpText:
		return TextName
	case leaf.Op() == retype.OpAttribute:
		return retype.NameClass{}
	case leaf.Names().IsFinite():
		return leaf.Names()
	}
	return leaf.Names().Except(TextName)
}

// AttributeNames returns the names of the attributes in t.
func (r *Reader) AttributeNames(t *retype.Term) retype.NameClass {
	if !t.HasAttributes() {
		return retype.NameClass{}
	}
	return unionOfLeaves(&r.attributes, t, func(leaf *retype.Term) retype.NameClass {
		if leaf.Op() == retype.OpAttribute {
			return leaf.Names()
		}
		return retype.NameClass{}
	})
}

func unionOfLeaves(known *memo.Map[*retype.Term, retype.NameClass], t *retype.Term, of leafNames) retype.NameClass {
	for t.Op() == retype.OpRepeat {
		t = t.Parts()[0] // so that the derivatives of a counter share one entry
	}
	return known.Of(t, func(t *retype.Term) retype.NameClass { return Union(lists.Map(t.Leaves(), of)) })
}

type leafNames = func(leaf *retype.Term) retype.NameClass

// Required returns names of attributes that every value of t has.
func (r *Reader) Required(t *retype.Term) retype.NameClass {
	if !t.HasAttributes() || t.Nullable() {
		return retype.NameClass{}
	}
	if _, single := t.Names().Single(); single {
		return t.Names()
	}
	return r.required.Of(t, func(t *retype.Term) (names retype.NameClass) {
		for i, p := range t.Parts() {
			if i > 0 && t.Op() == retype.OpChoice {
				names = names.Intersect(r.Required(p))
			} else if more := r.Required(p); !more.IsEmpty() {
				names = names.Union(more)
			}
		}
		return names
	})
}

// SmallCount is the largest bound of a counter that is cheap to walk through.
const SmallCount = 16

// A weight says why walking through the derivatives of a term may take too long.
type weight uint8

const (
	shuffled weight = 1 << iota // an interleave has exponentially many
	counted                     // a large counter has one for each count
)

func (r *Reader) weigh(t *retype.Term) weight {
	if !t.HasChildren() || len(t.Parts()) == 0 {
		return 0
	}
	return r.weights.Of(t, func(t *retype.Term) (w weight) {
		withElements := 0
		for _, p := range t.Parts() {
			w |= r.weigh(p)
			if p.HasElements() {
				withElements++
			}
		}
		if t.Op() == retype.OpInterleave && withElements > 1 {
			w |= shuffled
		}
		if least, most := t.Bounds(); least > SmallCount || most > SmallCount && most != retype.Unbounded {
			w |= counted
		}
		return w
	})
}

// Heavy reports whether t has an interleave of elements, or a large counter.
func (r *Reader) Heavy(t *retype.Term) bool { return r.weigh(t) != 0 }

// Shuffled reports whether t has an interleave of elements.
func (r *Reader) Shuffled(t *retype.Term) bool { return r.weigh(t)&shuffled != 0 }

// Counted reports whether t has a large counter.
func (r *Reader) Counted(t *retype.Term) bool { return t.HasCounter() && r.weigh(t)&counted != 0 }

// Bag returns the leaves of t, if t accepts any of them in any order and number.
func Bag(t *retype.Term) ([]*retype.Term, bool) {
	if t.HasAttributes() || !isBag(t) {
		return nil, false
	}
	return t.Leaves(), true
}

func isBag(t *retype.Term) bool {
	if t.Op() == retype.OpInterleave {
		return !slices.ContainsFunc(t.Parts(), func(p *retype.Term) bool { return !isBag(p) })
	}
	least, most := t.Bounds()
	return t == retype.Empty || least == 0 && most == retype.Unbounded && eachAlone(t.Parts()[0])
}

// eachAlone reports whether t accepts each of its leaves with nothing beside it.
func eachAlone(t *retype.Term) bool {
	least, _ := t.Bounds()
	needed := 0
	for _, p := range t.Parts() {
		if !p.Nullable() {
			needed++
		}
	}
	if least > 1 || needed > 0 && (t.Op() == retype.OpSeq || t.Op() == retype.OpInterleave) {
		return false
	}
	return !slices.ContainsFunc(t.Parts(), func(p *retype.Term) bool { return !eachAlone(p) })
}

// OneItem reports whether every value of t is exactly one element.
func OneItem(t *retype.Term) bool {
	return !slices.ContainsFunc(t.Alternatives(), func(a *retype.Term) bool { return a.Op() != retype.OpElement })
}

// AnyText reports whether one of the leaves accepts every text.
func AnyText(leaves []*retype.Term) bool {
	return slices.ContainsFunc(leaves, func(l *retype.Term) bool { return l.HasText() && l.Text().AcceptsAll() })
}

// IsOptional reports whether t has the form x?.
func IsOptional(t *retype.Term) bool {
	_, least, most := Rounds(t)
	return least == 0 && most == 1
}

// Cases returns the alternatives of t, with [retype.Empty] among them if t is optional.
func Cases(t *retype.Term) []*retype.Term {
	if IsOptional(t) {
		return append([]*retype.Term{retype.Empty}, t.Parts()[0].Alternatives()...)
	}
	return t.Alternatives()
}
