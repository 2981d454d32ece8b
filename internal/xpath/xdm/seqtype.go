package xdm

import "slices"

// A SequenceType says how many items a sequence has, and of what type. The zero value is empty-sequence().
type SequenceType struct {
	Atomic Type      // of the items, if they must be atomic
	Node   *NodeTest // or what they must pass, if they must be nodes
	// These say which lengths it allows.
	NonEmpty, One, Many bool
}

// Optional returns the type of at most one atomic value.
func Optional(t Type) *SequenceType { return &SequenceType{Atomic: t, One: true} }

// Exactly returns the type of one atomic value.
func Exactly(t Type) *SequenceType { return &SequenceType{Atomic: t, NonEmpty: true, One: true} }

// Any returns the type of any number of atomic values.
func Any(t Type) *SequenceType { return &SequenceType{Atomic: t, One: true, Many: true} }

// Matches reports whether s is an instance of t.
func (t *SequenceType) Matches(s Seq) bool {
	if len(s) == 0 && t.NonEmpty || len(s) == 1 && !t.One || len(s) > 1 && !t.Many {
		return false
	}
	for _, item := range s {
		n, isNode := item.(*Node)
		if t.Node != nil && (!isNode || !t.Node.Matches(n)) || !item.Type().Is(t.Atomic) {
			return false
		}
	}
	return true
}

// Convert applies the function conversion rules (XPath 2.0, §3.1.5), and reports whether the result is of type t.
func (t *SequenceType) Convert(s Seq) (Seq, bool) {
	if t.Atomic == NotAtomic {
		return s, t.Matches(s)
	}
	s = Atomize(s)
	if slices.ContainsFunc(s, t.converts) {
		s = slices.Clone(s)
		for i, item := range s {
			if t.converts(item) {
				s[i] = Cast(item, t.Atomic, nil)
			}
		}
	}
	return s, t.Matches(s)
}

// converts reports whether an atomic value is cast or promoted where one of type t is expected.
func (t *SequenceType) converts(item Item) bool {
	switch from := item.Type(); {
	case from.Is(t.Atomic):
		return false
	case from.IsNumeric():
		return t.Atomic == XSDouble || t.Atomic == XSFloat && from != XSDouble
	default:
		return from == XSUntypedAtomic || from == XSAnyURI && t.Atomic == XSString
	}
}

// String names t in a message.
func (t *SequenceType) String() string {
	item := "item"
	switch {
	case t.Node != nil && t.Node.Kind == AnyKind:
		item = "node"
	case t.Node != nil:
		item = "such " + t.Node.Kind.String() + "()"
	case t.Atomic == XSAnyAtomic:
		item = "value"
	case t.Atomic != NotAtomic:
		item = t.Atomic.String()
	}
	switch {
	case !t.One:
		return "an empty sequence"
	case t.Many && t.NonEmpty:
		return "one " + item + " or more"
	case t.Many:
		return "a sequence of " + item + " alone"
	case t.NonEmpty:
		return "one " + item
	}
	return "at most one " + item
}
