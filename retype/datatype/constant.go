package datatype

import (
	"cmp"
	"encoding/binary"
	"fmt"
	"slices"

	"github.com/xre/xre/internal/base/lists"
	"github.com/xre/xre/internal/base/phrase"
	"github.com/xre/xre/internal/xmlname"
	"github.com/xre/xre/retype/datatype/internal/primitive"
)

// listKind stands beside the primitive kinds for values that are lists.
const listKind = primitive.Kinds

// A constant is a value that a schema names.
type constant struct {
	text  string // normalised
	key   string // see AppendValue
	kind  primitive.Kind
	name  xmlname.Name // of a qualified kind
	items []constant   // of listKind
}

// identity tells apart any two constants that print differently or mean different values.
func (c constant) identity() string {
	if c.kind.Qualified() {
		return c.key
	}
	return c.text + "\x00" + c.key
}

// constant reads a value in a schema.
func (t *Type) constant(text string, ctx Context) (constant, error) {
	if ctx != nil {
		ctx = schemaContext{ctx}
	}
	if reason, _ := t.Explain([]byte(text), ctx); reason != "" {
		return constant{}, fmt.Errorf("%s %s", shorten(phrase.Literal(text)), reason)
	}
	return t.read([]byte(text), ctx), nil
}

// read returns the value of an accepted text.
func (t *Type) read(text []byte, ctx Context) constant {
	m := t.member(text, ctx)
	normalised := m.space.Apply(text)
	c := constant{text: string(normalised), key: string(m.appendValue(nil, text, ctx)), kind: m.kind}
	switch {
	case m.Variety() == ListVariety:
		c.kind = listKind
		c.items = lists.Map(splitTokens(text), func(t []byte) constant { return m.itemType(t, ctx).read(t, ctx) })
	case m.kind.Floating():
		c.text = string(m.unrevised(normalised))
	case m.kind.Qualified():
		space, local, _ := resolve(normalised, ctx)
		c.name = xmlname.Name{Space: space, Local: string(local)}
	}
	return c
}

// AppendValue appends a key for the value of text, and reports whether t
// accepts it. Two keys, even of different types, are equal exactly if the
// values are equal in XML Schema: "1.0" as a decimal and "+1" as a byte, say.
func (t *Type) AppendValue(dst, text []byte, ctx Context) ([]byte, bool) {
	if !t.Accepts(text, ctx) {
		return dst, false
	}
	return t.appendValue(dst, text, ctx), true
}

func (t *Type) appendValue(dst, text []byte, ctx Context) []byte {
	m := t.member(text, ctx)
	if m.Variety() != ListVariety {
		return appendAtom(dst, m.kind, m.unrevised(m.normalised(text)), ctx)
	}
	dst = append(dst, byte(listKind))
	for token, rest := cutToken(text); len(token) > 0; token, rest = cutToken(rest) {
		dst = closeItem(m.itemType(token, ctx).appendValue(dst, token, ctx), len(dst))
	}
	return dst
}

// closeItem ends the key of an item with its length, so that no two lists share a key.
func closeItem(key []byte, start int) []byte {
	return binary.BigEndian.AppendUint32(key, uint32(len(key)-start))
}

func appendAtom(dst []byte, k primitive.Kind, normalised []byte, ctx Context) []byte {
	dst = append(dst, byte(k))
	if k.Qualified() {
		space, local, _ := resolve(normalised, ctx)
		return append(append(append(dst, space...), 0), local...)
	}
	return k.AppendCanonical(dst, normalised)
}

// itemType returns the type of an accepted item or member: the first of t's parts that fits.
func (t *Type) itemType(token []byte, ctx Context) *Type {
	last := len(t.parts) - 1
	return cmp.Or(lists.Find(t.parts[:last], func(p *Type) bool { return p.Accepts(token, ctx) }), t.parts[last])
}

// Equal returns the type of the texts of t that have the same value as text.
// It fails if t does not accept text.
func Equal(t *Type, text string, ctx Context) (*Type, error) {
	c, err := t.constant(text, ctx)
	switch {
	case err != nil:
		return nil, err
	case t.Primitive() == "string" && t.valued().space == Preserve:
		if t.roles != 0 {
			return Intersect(Literal(text), t), nil
		}
		return Literal(text), nil
	case t.op <= opUnion:
		return t.enumerated(c), nil
	case t.op == opTokens:
		return Intersect(List(Union(t.parts...)).enumerated(c), t), nil
	}
	equal, err := Equal(t.valued(), text, ctx)
	if err != nil {
		return nil, err
	}
	return Intersect(equal, t), nil
}

// Enumeration returns xsd.token restricted to the tokens.
func Enumeration(tokens ...string) *Type {
	if len(tokens) == 0 {
		return never
	}
	token := Builtin("token")
	values := lists.Map(tokens, func(s string) constant { return token.read([]byte(s), nil) })
	return token.enumerated(values...)
}

// QName returns the type of the texts that stand for the name, whatever their prefix.
func QName(n xmlname.Name) *Type {
	t, err := Equal(primitiveType(primitive.QName), n.Local, Prefixes{"": n.Space})
	if err != nil {
		return never
	}
	return t
}

// Values returns the values of t as the schema wrote them, if t is a choice
// of literals and enumerations, and otherwise nil.
func (t *Type) Values() []string {
	var texts []string
	switch {
	case t.op == opLiteral:
		return []string{t.text}
	case t.values != nil:
		texts = lists.Map(t.values.list, func(c constant) string { return c.text })
	case t.op == opUnion:
		for _, p := range t.parts {
			more := p.Values()
			if more == nil {
				return nil
			}
			texts = append(texts, more...)
		}
	case t.op == opIntersect, t.op == opExcept:
		texts = t.valued().Values()
	}
	if t.roles&RoleQName != 0 || t.base == nil && t.op == opUnion {
		return texts
	}
	// Another facet may refuse an enumerated value.
	texts = slices.DeleteFunc(texts, func(s string) bool { return !t.Accepts([]byte(s), nil) })
	if len(texts) == 0 {
		return nil
	}
	return texts
}
