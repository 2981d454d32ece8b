package output

import (
	"bytes"
	"cmp"
	"slices"

	"github.com/xre/xre/internal/attlist"
	"github.com/xre/xre/internal/base/lists"
	"github.com/xre/xre/internal/xmlname"
	"github.com/xre/xre/retype"
	"github.com/xre/xre/retype/datatype"
	"github.com/xre/xre/transform/internal/value"
	"github.com/xre/xre/xmlbridge"
)

// A Spelling is how a DTD that is the result type wants its tags written.
//
// A program is proved against expanded names, but a DTD knows nothing of namespaces. Under
//
//	<!ELEMENT s:pic (s:dot*)>  <!ATTLIST s:pic xmlns:s CDATA #FIXED "urn:shapes">
//
// the prefix must be s, and no element but s:pic may declare it. So each name gets the prefix of its
// declaration, and a prefix is bound only where an xmlns attribute is declared. It is safe for concurrent use.
type Spelling struct {
	prefixes map[string]string
	tags     map[xmlbridge.Name][]*declaredTag
	// inherited are the bindings that some element needs and may not make itself.
	inherited map[binding]bool
}

// A declaredTag is what a DTD declares about the start tag of an element.
type declaredTag struct {
	element    *retype.Element
	prefix     string
	attributes []*xmlbridge.AttrDecl
	bindings   []*xmlbridge.AttrDecl // its xmlns attributes
}

// NewSpelling returns the spelling of a DTD that has been lowered with namespaces.
func NewSpelling(dtd *retype.Schema) *Spelling {
	s := &Spelling{prefixes: dtd.Prefixes, tags: map[xmlbridge.Name][]*declaredTag{}, inherited: map[binding]bool{}}
	for i, decl := range dtd.DTD.Elements {
		tag := &declaredTag{element: dtd.Globals[i].Element()}
		tag.prefix, _ = xmlname.Split(decl.Name)
		for _, a := range attlist.Of(dtd.DTD, decl.Name) {
			if _, binds := xmlname.Declares(a.Name); binds {
				tag.bindings = append(tag.bindings, a)
			} else {
				tag.attributes = append(tag.attributes, a)
			}
		}
		name, _ := tag.element.Names.Single()
		s.tags[name] = append(s.tags[name], tag)
		s.noteNeed(tag, tag.prefix, name.Space)
		for _, a := range tag.attributes {
			if prefix, _ := xmlname.Split(a.Name); prefix != "" {
				s.noteNeed(tag, prefix, s.prefixes[prefix])
			}
		}
	}
	return s
}

func (s *Spelling) noteNeed(tag *declaredTag, prefix, space string) {
	if !tag.mayBind(prefix, space) {
		s.inherited[binding{prefix: prefix, space: space}] = true
	}
}

// tag returns the declared tag for a name, or nil. Where two spellings have one name, the content tells which.
func (s *Spelling) tag(name xmlbridge.Name, typ *elementType) *declaredTag {
	if s == nil || len(s.tags[name]) == 0 {
		return nil
	}
	tags := s.tags[name]
	fits := func(tag *declaredTag) bool { return len(typ.contents) > 0 && typ.contents[0] == tag.element.Content() }
	return cmp.Or(lists.Find(tags[1:], fits), tags[0])
}

// attribute returns the declaration of the attribute with a name, or nil.
func (s *Spelling) attribute(tag *declaredTag, name xmlbridge.Name) (found *xmlbridge.AttrDecl) {
	for _, a := range tag.attributes {
		prefix, local := xmlname.Split(a.Name)
		switch {
		case local != name.Local || (prefix == "") != (name.Space == ""):
		case s.prefixes[prefix] == name.Space:
			return a
		case found == nil:
			found = a
		}
	}
	return found
}

// mayBind reports whether an xmlns attribute is valid on the element.
func (t *declaredTag) mayBind(prefix, space string) bool {
	for _, a := range t.bindings {
		if bound, _ := xmlname.Declares(a.Name); bound == prefix {
			fixedOtherwise := a.Presence == xmlbridge.Fixed && a.Default != space
			return !fixedOtherwise && (a.Values == nil || slices.Contains(a.Values, space))
		}
	}
	return false
}

// allows reports whether the start tag of an element of the input is spelt as the DTD asks.
func (s *Spelling) allows(n xmlbridge.Node, typ *elementType) bool {
	tag := s.tag(n.Name(), typ)
	if tag == nil || tag.prefix != n.Symbol().Prefix {
		return false
	}
	for a := range n.Attrs() {
		decl := s.attribute(tag, a.Name())
		if decl != nil && (decl.Name != a.Symbol().Raw || asTokens(decl, a.Value()) != nil) {
			return false
		}
	}
	var written []string
	for a := range n.NamespaceAttrs() {
		prefix, _ := a.Symbol().Declares()
		if !tag.mayBind(prefix, string(a.Value())) {
			return false
		}
		written = append(written, a.Symbol().Raw)
	}
	return !slices.ContainsFunc(tag.bindings, func(a *xmlbridge.AttrDecl) bool {
		return a.Presence == xmlbridge.Required && !slices.Contains(written, a.Name)
	})
}

// asTokens returns a value with single spaces between its tokens, or nil if it needs no change. The type takes
// any white space there, but a line end written as a reference does not part tokens (XML 1.0, 3.3.3).
func asTokens(decl *xmlbridge.AttrDecl, text []byte) []byte {
	if decl.Type == xmlbridge.AttrCDATA {
		return nil
	}
	if tokens := datatype.Collapse.Apply(text); !bytes.Equal(tokens, text) {
		return tokens
	}
	return nil
}

// spellAsDeclared chooses the prefixes and declarations of the tag under way as the DTD asks.
func (w *writer) spellAsDeclared(f *frame, tag *declaredTag) {
	t := &w.tag
	forbidden := func(d declaration) bool { return !tag.mayBind(d.prefix, d.space) }
	t.declarations = slices.DeleteFunc(t.declarations, forbidden)
	t.prefix = w.prefixFor(f.element.Name().Space, tag.prefix, usage{insists: true})
	for i := range t.attributes {
		a := &t.attributes[i]
		prefix := a.item.Prefix()
		if decl := w.options.Spelling.attribute(tag, a.item.Name()); decl != nil {
			prefix, _ = xmlname.Split(decl.Name)
			a.changed = asTokens(decl, a.item.Content().Text())
		}
		a.prefix = w.prefixFor(a.item.Name().Space, prefix, usage{attribute: true, insists: true})
	}
	for _, a := range tag.bindings {
		w.bindAsDeclared(a)
	}
}

// bindAsDeclared writes an xmlns attribute of the DTD if that is required, or if an element below may need it.
func (w *writer) bindAsDeclared(a *xmlbridge.AttrDecl) {
	t, s := &w.tag, w.options.Spelling
	prefix, _ := xmlname.Declares(a.Name)
	space := s.prefixes[prefix]
	if attlist.HasDefault(a) {
		space = a.Default
	}
	isInherited := s.inherited[binding{prefix: prefix, space: space}]
	if w.bound(prefix) != space && isInherited && w.seam.anywhere(fact{spaceUsed, space}, w.spaces()[space]) {
		w.tryBind(prefix, space)
	}
	if a.Presence != xmlbridge.Required || t.declared(prefix) >= 0 {
		return
	}
	if bound := w.bound(prefix); bound != "" || prefix == "" {
		space = bound
	} else if space == "" {
		space = "urn:xre:prefix:" + prefix // no name has the prefix, so any namespace will do
	}
	t.declare(prefix, space)
}

// Names returns one part of the name of each element and attribute, at any depth of an element.
func Names(element value.Value, part func(xmlbridge.Name) string) map[string]bool {
	found := map[string]bool{}
	var walk func(value.Value)
	walk = func(element value.Value) {
		found[part(element.Name())] = true
		for a := range element.ElementAttributes().Items {
			found[part(a.Name())] = true
		}
		for item := range element.Content().Items {
			if !item.IsText() && !item.IsStub() {
				walk(item)
			}
		}
	}
	walk(element)
	return found
}
