// Package xdm is the data model of XPath 2.0: nodes, atomic values, and the operators on them.
//
// Values never change, so goroutines may share them. An operation that the standard calls an error
// panics with an [*Error]. The evaluator recovers it, and says where in the expression it arose.
package xdm

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/xre/xre/internal/xmlname"
)

// An Item is a [*Node] or an atomic value: [Text], [Bool], [*Decimal], [Float], [Duration], [Moment] or [QName].
type Item interface {
	Type() Type
	// String returns the string value of a node, or what casting an atomic value to xs:string gives.
	String() string
}

// A Seq is a sequence of items. Sequences share their arrays, so only the one who made it may change one.
type Seq []Item

// Join returns a followed by b. It may append to a, which must be nil or an earlier result of Join.
func Join(a, b Seq) Seq {
	if len(a) == 0 {
		return slices.Clip(b)
	}
	return append(a, b...)
}

// An Error is a fault with the code that the standard gives it, such as XPTY0004.
type Error struct{ Code, Message string }

// Limit is the code for a limit of the implementation that was reached.
const Limit = "XPDY0130"

func (e *Error) Error() string { return e.Code + ": " + e.Message }

// Errorf returns an error to panic with.
func Errorf(code, format string, args ...any) *Error {
	return &Error{code, fmt.Sprintf(format, args...)}
}

// Try runs f, and returns the error that it panicked with, or nil.
func Try(f func()) (err *Error) {
	defer func() {
		reason := recover()
		err, _ = reason.(*Error)
		if reason != nil && err == nil {
			panic(reason)
		}
	}()
	f()
	return nil
}

// A Text is an xs:untypedAtomic, an xs:anyURI, or a string of any type. Of a binary type, it holds the octets.
type Text struct {
	Value string
	Of    Type
}

// String returns an xs:string.
func String(s string) Item { return Text{s, XSString} }

// Type returns the type of t.
func (t Text) Type() Type { return t.Of }

func (t Text) String() string {
	if t.Of.isBinary() {
		return encodeOctets(t.Value, t.Of)
	}
	return t.Value
}

// AsString returns the string that an item stands for where one is expected, if it is an untyped node or a text.
func AsString(item Item) (s string, ok bool) {
	switch x := item.(type) {
	case *Node:
		return x.String(), x.label.tree.Typed == nil
	case Text:
		return x.Value, !x.Of.isBinary()
	}
	return "", false
}

// A Bool is an xs:boolean.
type Bool bool

// Type returns XSBoolean.
func (Bool) Type() Type { return XSBoolean }

func (b Bool) String() string { return strconv.FormatBool(bool(b)) }

// A QName is an xs:QName.
type QName struct {
	xmlname.Name
	Prefix string
}

// Type returns XSQName.
func (QName) Type() Type { return XSQName }

func (q QName) String() string {
	if q.Prefix == "" {
		return q.Local
	}
	return q.Prefix + ":" + q.Local
}

// Truth returns the effective boolean value of a sequence (XPath 2.0, §2.4.3).
func Truth(s Seq) bool {
	if len(s) == 0 {
		return false
	}
	if _, isNode := s[0].(*Node); isNode {
		return true
	}
	if len(s) == 1 {
		switch x := s[0].(type) {
		case Bool:
			return bool(x)
		case *Decimal:
			return x.Sign() != 0
		case Float:
			return x.Value != 0 && !math.IsNaN(x.Value)
		case Text:
			if !x.Of.isBinary() {
				return x.Value != ""
			}
		}
	}
	panic(Errorf("FORG0006", "%s is neither true nor false", Describe(s)))
}

// Atomize replaces each node with its typed value.
func Atomize(s Seq) Seq {
	if !slices.ContainsFunc(s, IsNode) {
		return s
	}
	atoms := make(Seq, 0, len(s))
	for _, item := range s {
		if n, isNode := item.(*Node); isNode {
			atoms = n.appendTyped(atoms)
		} else {
			atoms = append(atoms, item)
		}
	}
	return atoms
}

// IsNode reports whether an item is a node.
func IsNode(item Item) bool {
	_, isNode := item.(*Node)
	return isNode
}

// Describe names a sequence in a message.
func Describe(s Seq) string {
	switch {
	case len(s) == 0:
		return "an empty sequence"
	case len(s) > 1:
		return fmt.Sprintf("a sequence of %d items", len(s))
	}
	return describe(s[0])
}

func describe(item Item) string {
	const shown = 40
	if IsNode(item) {
		return "a node"
	}
	text := item.String()
	if len(text) > shown {
		text = strings.ToValidUTF8(text[:shown], "") + "…"
	}
	if item.Type() == XSUntypedAtomic {
		return "the text " + strconv.Quote(text)
	}
	return fmt.Sprintf("the %s %q", item.Type(), text)
}

// Collapse trims white space, and makes each run of it within the text one space.
func Collapse(s string) string {
	for i := range len(s) {
		if c := s[i]; c < ' ' || c == ' ' && (i == 0 || i == len(s)-1 || s[i+1] == ' ') {
			return strings.Join(strings.FieldsFunc(s, xmlname.IsSpace), " ")
		}
	}
	return s
}
