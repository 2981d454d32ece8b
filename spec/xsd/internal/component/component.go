// Package component holds the schema components of XSD (Structures, §3) and the relations between them.
// Section numbers throughout refer to the second edition of XSD 1.0, unless they say 1.1.
package component

import (
	"fmt"
	"slices"
	"sync"

	"github.com/xre/xre/diag"
	"github.com/xre/xre/internal/assertion"
	"github.com/xre/xre/retype"
	"github.com/xre/xre/retype/datatype"
	"github.com/xre/xre/xmlbridge"
)

// A Set is the schema that one or more documents make together. Its lists are in document order.
type Set struct {
	Is11 bool // it is read as XSD 1.1

	Elements   []*Element   // global
	Attributes []*Attribute // global
	Types      []*Type      // named, without the built-in ones
	Groups     []*Group     // named

	AttributeGroups []AttributeGroup

	// What follows is every component of its kind that the documents define, local ones included.
	AllElements   []*Element
	AllTypes      []*Type
	Redefinitions []Redefinition

	Builtins  Builtins
	Prefixes  map[string]string           // namespaces by the prefixes that the documents use
	Missing   map[string]*diag.Diagnostic // for a namespace, a schemaLocation of it that could not be read
	Unread    []string                    // the keys of Missing that an import or include needs, not just a hint
	File, Doc string                      // of the first document
}

// A Redefinition is a group or attribute group that xs:redefine narrows. One pair is set.
type Redefinition struct {
	Origin
	Group, OldGroup           *Group
	Attributes, OldAttributes *Attributes
}

// An Origin is what a component's author wrote about it.
type Origin struct {
	Name  xmlbridge.Name // zero if it is anonymous
	Place diag.Place
	Doc   string
}

// A Type is a simple or complex type definition.
type Type struct {
	Origin
	Owner        string // for an anonymous type, what holds it, such as `element "order"`
	Base         *Type  // nil for xs:anyType
	Method       Derivation
	Final, Block Derivation
	Depth        int // steps of derivation and union above it

	// Text is the texts of a simple type. It is nil for a complex type.
	Text    *datatype.Type
	Members map[*Type]bool        // the types that count as derived from it by being members of a union
	HasList bool                  // it is a list, or a union with a list in it
	Value   *assertion.SimpleType // Text with the assertions that it leaves out; only in XSD 1.1
	Tries   int                   // members of unions that a text may be tried against, each as often as it is reached

	// A complex type's content is Simple, or Particle, or with neither it is empty.
	Simple   *Type
	Particle *Particle
	Mixed    bool
	Abstract bool
	Attributes

	Open       *OpenContent // only with a Particle
	Assertions []*assertion.Test
}

// An OpenContent admits elements that a content model cannot take (1.1, §3.4.4.3).
type OpenContent struct {
	*Wildcard
	Interleaved bool // otherwise they come at the end
}

// IsSimple reports whether t is a simple type.
func (t *Type) IsSimple() bool { return t.Text != nil }

// TextType returns t if it is simple, its content if that is simple, and otherwise nil.
func (t *Type) TextType() *Type {
	if t.IsSimple() {
		return t
	}
	return t.Simple
}

// String names t for a message.
func (t *Type) String() string {
	switch {
	case t.Name.Space == xmlbridge.XSDNamespace:
		return "type xs:" + t.Name.Local
	case t.Name.Local != "":
		return fmt.Sprintf("type %q", t.Name.Local)
	}
	return "the type of " + t.Owner
}

// An Element is an element declaration.
type Element struct {
	Origin
	Type               *Type
	Value              *Value
	Keys               []*retype.Key
	Nillable, Abstract bool
	Local              bool
	Final, Block       Derivation
	Heads              []*Element // of the substitution groups it joins
	Members            []*Element // those that have it among their Heads

	// With Tests, an element has Alternatives[i] if test i is the first that holds, and the last if none does.
	Tests        []*assertion.Test
	Alternatives []*Type

	once        sync.Once
	substitutes []*Element
}

// Types returns those that e may have without xsi:type.
func (e *Element) Types() []*Type {
	if e.Alternatives != nil {
		return e.Alternatives
	}
	return []*Type{e.Type}
}

// SelectsLike reports whether two elements have no type tables, or equivalent ones (1.1, §3.8.6.3).
func (e *Element) SelectsLike(f *Element) bool {
	return slices.EqualFunc(e.Tests, f.Tests, (*assertion.Test).Same) && slices.Equal(e.Alternatives, f.Alternatives)
}

// An Attribute is an attribute declaration.
type Attribute struct {
	Origin
	Type        *Type
	Value       *Value
	Inheritable bool
}

// A Use is an attribute in a complex type or an attribute group.
type Use struct {
	*Attribute
	At          diag.Place
	Required    bool
	Value       *Value // its own, or else the declaration's
	Inheritable bool   // likewise
}

// Attributes is the attributes of a complex type or an attribute group.
type Attributes struct {
	Uses       []*Use
	Wildcard   *Wildcard
	Prohibited map[xmlbridge.Name]diag.Place
}

// An AttributeGroup is a named set of attributes.
type AttributeGroup struct {
	Origin
	*Attributes
}

// ByName indexes the uses in a.
func (a *Attributes) ByName() map[xmlbridge.Name]*Use {
	uses := make(map[xmlbridge.Name]*Use, len(a.Uses))
	for _, u := range a.Uses {
		uses[u.Name] = u
	}
	return uses
}

// A Value is a default or a fixed value.
type Value struct {
	Text     string
	Fixed    bool
	Place    diag.Place
	Prefixes datatype.Prefixes // resolves the prefixes in Text
}

// IsFixed reports whether v, which may be nil, is a fixed value.
func (v *Value) IsFixed() bool { return v != nil && v.Fixed }

// Keeps reports whether v, a value of t, is fixed to the same value as old, if that one is fixed.
// Either may be nil. A nil t stands for mixed content, whose values are strings.
func (v *Value) Keeps(old *Value, t *Type) bool {
	switch {
	case !old.IsFixed() || !v.IsFixed():
		return !old.IsFixed()
	case t == nil:
		return v.Text == old.Text
	}
	a, _ := t.Text.AppendValue(nil, []byte(v.Text), v.Prefixes)
	b, ok := t.Text.AppendValue(nil, []byte(old.Text), old.Prefixes)
	return ok && string(a) == string(b)
}
