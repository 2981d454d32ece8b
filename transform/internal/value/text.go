package value

import (
	"bytes"
	"strconv"

	"github.com/xre/xre/retype/datatype"
	"github.com/xre/xre/xmlbridge"
)

type text struct {
	bytes   []byte
	context datatype.Context
	parts   *Value // the adjacent texts that it was joined from, with the trivia between them, or nil
}

func (*text) isReferent() {}

func (v Value) text() *text { return v.ref.(*text) }

// The truth values.
var (
	True  = String("true")
	False = String("false")
)

// Text returns a text that keeps the bytes. The empty text is the empty sequence.
func Text(b []byte) Value { return TextIn(b, nil) }

// String is [Text] for a string.
func String(s string) Value { return Text([]byte(s)) }

// TextIn is [Text] for a text whose prefixes mean what a context says.
func TextIn(b []byte, context datatype.Context) Value {
	if len(b) == 0 {
		return Value{}
	}
	return Value{&text{bytes: b, context: context}, span{0, xmlbridge.NodeID(len(b))}, head{form: formText}}
}

// Literal is [String] for a constant. One that is an integer is read now, not at each use.
func Literal(s string) Value {
	if n, err := strconv.ParseInt(s, 10, 64); err == nil && strconv.FormatInt(n, 10) == s {
		return Int(n)
	}
	return String(s)
}

// Chars returns each character of a text as an item.
func Chars(b []byte) Value {
	v := Text(b)
	if v.form == formText {
		v.form = formChars
	}
	return v
}

// Bool returns "true" or "false".
func Bool(b bool) Value {
	if b {
		return True
	}
	return False
}

// IsTrue reports whether v is a text of xsd.boolean that means true.
func (v Value) IsTrue() bool {
	if v == True || v == False { // as every condition gives
		return v == True
	}
	s := TrimSpace(v.Joined())
	return string(s) == "true" || string(s) == "1"
}

// Int returns the text of a number, without writing it out.
func Int(n int64) Value {
	return Value{nil, span{xmlbridge.NodeID(n), xmlbridge.NodeID(n >> 32)}, head{form: formInt}}
}

func (v Value) integer() int64 { return int64(v.hi)<<32 | int64(v.lo) }

// AsInt returns the number that v was made from by [Int].
func (v Value) AsInt() (int64, bool) { return v.integer(), v.form == formInt }

// TrimSpace drops XML's white space from both ends of a text.
func TrimSpace(b []byte) []byte { return bytes.Trim(b, " \t\r\n") }

// Joined returns all the text in the children of v, at any depth. Do not change it.
func (v Value) Joined() []byte {
	if v.form == formChars {
		return v.Text()
	}
	if item := v.Sole(); item.IsText() {
		return item.Text()
	}
	return v.appendText(nil)
}

func (v Value) appendText(dst []byte) []byte {
	for item := range v.Items {
		if item.Kind() == xmlbridge.Text {
			dst = append(dst, item.Text()...)
		} else {
			dst = item.Content().appendText(dst)
		}
	}
	return dst
}

// Plain returns a text item without the comments that the input has within it, or the namespace of a bound name.
func (v Value) Plain() Value {
	if madeIn[boundName](v) {
		return Text(v.Text())
	}
	if v.isJoined() || v.form == formGap && v.node().After() != v.hi {
		return TextIn(v.Text(), v.Context())
	}
	return v
}

// A qualifier is the one binding that a name needs.
type qualifier struct{ prefix, space string }

func (q qualifier) Namespace(prefix string) (string, bool) {
	return q.space, prefix == q.prefix
}

func (qualifier) IsUnparsedEntity(string) bool { return true }

// QName returns a name as a text that remembers its namespace.
func QName(name xmlbridge.Name, prefix string) Value {
	return TextIn([]byte(Qualified(prefix, name.Local)), qualifier{prefix, name.Space})
}

// Qualified returns a name as it is written with a prefix, which may be empty.
func Qualified(prefix, local string) string {
	if prefix == "" {
		return local
	}
	return prefix + ":" + local
}

// A boundName is the context of a name that a pattern has bound. As a text it is only the local part.
type boundName struct {
	datatype.Prefixes
	prefix, space string
}

// NameOf returns the local name of an element or attribute, as a text that remembers the rest.
func NameOf(item Value) Value {
	return TextIn([]byte(item.Name().Local), boundName{prefix: item.Prefix(), space: item.Name().Space})
}

// isName reports whether v is an item that [NameOf] or [QName] made.
func (v Value) isName() bool { return madeIn[boundName](v) || v.IsQName() }

// IsQName reports whether v is an item that [QName] made.
func (v Value) IsQName() bool { return madeIn[qualifier](v) }

// madeIn reports whether v is a new text whose context has some type.
func madeIn[C datatype.Context](v Value) (is bool) {
	if v.form == formText {
		_, is = v.text().context.(C)
	}
	return is
}

// AsQName reads the text of v as a qualified name. It reports false if the prefix is not bound.
func (v Value) AsQName() (name xmlbridge.Name, prefix string, ok bool) {
	if bound, is := v.First().Context().(boundName); is {
		return xmlbridge.Name{Space: bound.space, Local: string(v.Joined())}, bound.prefix, true
	}
	return Resolve(TrimSpace(v.Joined()), v.First().Context())
}

// Resolve is [Value.AsQName] for one token.
func Resolve(token []byte, context datatype.Context) (name xmlbridge.Name, prefix string, ok bool) {
	if before, after, found := bytes.Cut(token, []byte(":")); found {
		prefix, token = string(before), after
	}
	name.Local = string(token)
	if prefix == "xml" {
		name.Space = xmlbridge.XMLNamespace
	} else if context != nil {
		if space, bound := context.Namespace(prefix); bound {
			return xmlbridge.Name{Space: space, Local: name.Local}, prefix, true
		}
	}
	return name, prefix, prefix == "" || name.Space != ""
}

// joinTexts returns v with each series of adjacent texts as one, which is how
// patterns see it. The joined text remembers its parts, which is how the writer does.
func joinTexts(v Value) Value {
	if !hasAdjacentTexts(v) {
		return v
	}
	var b, texts Builder
	for lead, item := range v.Led {
		if item.IsText() {
			texts.Add(lead)
			texts.Add(item)
		} else {
			b.Add(joinAll(texts.Value()))
			b.Put(lead, item)
		}
	}
	return b.Value().WithAttributes(v.Attributes())
}

// joinAll returns some texts as one. Its prefixes mean what they do in the first that has any.
func joinAll(parts Value) Value {
	if !hasAdjacentTexts(parts) {
		return parts
	}
	var joined []byte
	var context datatype.Context
	for t := range parts.Items {
		joined = append(joined, t.Text()...)
		if context == nil && !t.isName() {
			context = t.Context()
		}
	}
	all := TextIn(joined, context)
	all.text().parts = new(parts)
	return all
}

func (v Value) isJoined() bool { return v.form == formText && v.text().parts != nil }

// DerivedFrom returns a computed text that remembers the text of the input from which another value comes, if any.
// The writer spells it after that text. See [Value.Model].
func (v Value) DerivedFrom(other Value) Value {
	if v.form == formText || v.form == formInt {
		v.parent = other.First().Model()
	}
	return v
}

// Model returns the ID of the gap or attribute of the input that a text item is, or was computed from, or else 0.
func (v Value) Model() xmlbridge.NodeID {
	switch {
	case v.form == formGap || v.form == formAttrValue:
		return v.lo
	case v.isJoined():
		return v.text().parts.First().Model()
	case v.form == formText || v.form == formInt:
		return v.parent
	}
	return 0
}

// isJoinedAlready reports whether v is one item or a part of the input, and so can hold no adjacent texts.
func (v Value) isJoinedAlready() bool { return v.Children().form < formChars }

func hasAdjacentTexts(v Value) bool {
	if v.isJoinedAlready() {
		return false
	}
	afterText := false
	for item := range v.Items {
		isText := item.Kind() == xmlbridge.Text
		if isText && afterText {
			return true
		}
		afterText = isText
	}
	return false
}
