package output

import (
	"bytes"
	"slices"
	"strconv"

	"github.com/xre/xre/retype"
	"github.com/xre/xre/retype/datatype"
	"github.com/xre/xre/transform/internal/value"
	"github.com/xre/xre/xmlbridge"
)

// A qualified name in a text means what its prefix means there. So the start
// tag binds the prefixes in its attributes and in the texts among its children.

// A qualifiedText is a text that holds qualified names, by some type.
type qualifiedText struct {
	text    value.Value
	by      *datatype.Type
	changed []byte // the text, if other prefixes had to be put in
}

var qnameType = datatype.Builtin("QName")

// qualify returns a text with the type by which it holds qualified names, if it does.
// The text is that of the attribute with the given name, or of the element if the name is zero.
func qualify(typ *elementType, attribute xmlbridge.Name, text value.Value) qualifiedText {
	for _, leaf := range typ.qnames {
		applies := leaf.Op() == retype.OpText
		if attribute.Local != "" {
			applies = leaf.Op() == retype.OpAttribute && leaf.Names().Contains(attribute)
		}
		if applies && leaf.Text().Accepts(text.Text(), text.Context()) {
			return qualifiedText{text: text, by: leaf.Text()}
		}
	}
	if attribute == value.XSITypeName || text.IsQName() && bytes.IndexByte(text.Text(), ':') > 0 {
		return qualifiedText{text: text, by: qnameType}
	}
	return qualifiedText{text: text}
}

// appendQualifiedTexts appends every text among the children of an element, if one may hold qualified names.
func appendQualifiedTexts(texts []qualifiedText, e value.Value, typ *elementType) []qualifiedText {
	typed := slices.ContainsFunc(typ.qnames, func(leaf *retype.Term) bool { return leaf.Op() == retype.OpText })
	if !typed && !beginsWithQName(e) {
		return texts
	}
	for item := range e.Content().Items {
		if item.Kind() == xmlbridge.Text {
			texts = append(texts, qualify(typ, xmlbridge.Name{}, item))
		}
	}
	return texts
}

func beginsWithQName(e value.Value) bool {
	for leaf := range e.ContentLeaves {
		return leaf.IsQName()
	}
	return false
}

// A qname is a qualified name as a text has it.
type qname struct {
	xmlbridge.Name
	prefix string
	token  []byte
}

// qnames returns the qualified names in the text, in order.
func (q *qualifiedText) qnames() (found []qname) {
	if !q.by.Accepts(q.text.Text(), q.text.Context()) {
		return nil
	}
	context := q.text.Context()
	q.by.EachRole(q.text.Text(), context, func(role datatype.Role, token []byte) {
		name, prefix, ok := value.Resolve(token, context)
		if ok && role&datatype.RoleQName != 0 {
			found = append(found, qname{name, prefix, token})
		}
	})
	return found
}

// respelt returns the text with the prefix that choose gives for each name, or nil if none differs.
func (q *qualifiedText) respelt(choose func(qname) string) []byte {
	var changed []byte
	rest, differs := q.text.Text(), false
	for _, name := range q.qnames() {
		prefix := choose(name)
		before, after, _ := bytes.Cut(rest, name.token)
		changed = append(append(changed, before...), value.Qualified(prefix, name.Local)...)
		rest, differs = after, differs || prefix != name.prefix
	}
	if !differs {
		return nil
	}
	return append(changed, rest...)
}

// needsItsPrefixes reports whether the type, by a pattern, rejects the same names under made-up prefixes.
// A QName with the pattern "xs:.*" does, so there xs must be bound, whatever else wants that prefix.
func (q *qualifiedText) needsItsPrefixes() bool {
	if q.by == qnameType {
		return false
	}
	context := datatype.Prefixes{}
	text := q.respelt(func(name qname) string {
		if name.Space == "" {
			return ""
		}
		prefix := "ns" + strconv.Itoa(len(context)+1)
		context[prefix] = name.Space
		return prefix
	})
	return text != nil && !q.by.Accepts(text, context)
}

// reservePrefixes binds the prefixes that the texts of a tag have no choice about, before its names take theirs.
// A name in no namespace comes first: it needs the default namespace to be none, and has no other spelling.
func (w *writer) reservePrefixes(element xmlbridge.Name) {
	for q := range w.tag.qualifiedTexts {
		for _, name := range q.qnames() {
			if name.Space == "" || element.Space == "" {
				w.tryBind("", "")
			}
		}
	}
	for q := range w.tag.qualifiedTexts {
		if !q.needsItsPrefixes() {
			continue
		}
		for _, name := range q.qnames() {
			w.prefixInText(name)
		}
	}
}

// qualifiedTexts yields the texts of the attributes and children that hold qualified names.
func (t *startTag) qualifiedTexts(yield func(*qualifiedText) bool) {
	for i := range t.attributes {
		if q := &t.attributes[i].qualifiedText; q.by != nil && !yield(q) {
			return
		}
	}
	for i := range t.texts {
		if q := &t.texts[i]; q.by != nil && !yield(q) {
			return
		}
	}
}

// prefixInText binds the prefix of a qualified name in a text, or returns another if it cannot.
func (w *writer) prefixInText(name qname) string {
	return w.prefixFor(name.Space, name.prefix, usage{insists: true})
}

// withChangedTexts returns the element under way with its changed texts.
func (t *startTag) withChangedTexts(e value.Value) value.Value {
	if !slices.ContainsFunc(t.texts, func(q qualifiedText) bool { return q.changed != nil }) {
		return e
	}
	var content value.Builder
	texts := t.texts
	for lead, item := range e.Content().Led {
		if item.IsText() {
			if texts[0].changed != nil {
				item = value.Text(texts[0].changed)
			}
			texts = texts[1:]
		}
		content.Put(lead, item)
	}
	return e.WithContent(content.Value())
}
