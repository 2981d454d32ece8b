// Package dtdsyntax parses document type definitions, and follows references to the entities that they declare.
// What the declarations mean as types is left to spec/dtd.
//
// The types in this file are public, through aliases in xmlbridge, and so is all that they export.
package dtdsyntax

import (
	"cmp"
	"maps"
	"slices"
	"strings"

	"github.com/xre/xre/diag"
	"github.com/xre/xre/xmlbridge/internal/lex"
	"github.com/xre/xre/xmlbridge/internal/resolve"
)

// A DTD is a parsed document type definition, with its parameter entities
// expanded. It never changes, and many documents may share one.
type DTD struct {
	*Grammar

	// Violations are the validity constraints that the declarations
	// break and that only a parser can see, such as improper nesting of entities.
	Violations diag.List
	// Unread says why a part of the DTD could not be read, if one could not. A
	// document may do without that part until it refers to an undeclared entity.
	Unread *diag.Diagnostic

	entities   map[string]*Entity
	parameters map[string]*Entity
	declared   []*Entity // the internal parameter entities, in order
	unparsed   []*Entity
	shared     *DTD              // the cached external subset, whose entities come after these
	standIn    *DTD              // whose entities take the place of those in the part that is Unread
	resolver   *resolve.Resolver // that a DTD file was read with
	open       bool              // it has an external subset or refers to a parameter entity

	defaultsUseEntities bool
}

// SharesGrammar reports whether other documents may have the same Grammar.
func (d *DTD) SharesGrammar() bool { return d.shared != nil }

// A Grammar is the declarations of a DTD other than its entities, in the order written. Documents
// that add only entities to the same external subset share one, so it can key a cache.
type Grammar struct {
	Elements  []*ElementDecl
	Attlists  []*Attlist
	Notations []*Notation

	elements map[string]*ElementDecl
	attlists map[string]*Attlist
}

// A Decl is what all declarations have.
type Decl struct {
	Name    string // as written, with any prefix
	Place   diag.Place
	Comment string // the comment just before the declaration

	external bool // it lies in the external subset or in a parameter entity
}

// An ElementDecl is an element type declaration.
type ElementDecl struct {
	Decl
	Content ContentKind
	Model   *Particle // for MixedContent, a choice of the element names; for ElementContent, the model
}

// A ContentKind is one of the four forms of content in a DTD.
type ContentKind uint8

// The forms of content.
const (
	EmptyContent ContentKind = iota
	AnyContent
	MixedContent
	ElementContent
)

// A Particle is a part of a content model: an element name, or a group.
type Particle struct {
	Name     string // "" for a group
	Items    []*Particle
	Choice   bool // the items are alternatives, not a sequence
	Optional bool // marked ? or *
	Repeats  bool // marked + or *
}

// An Attlist is all the attributes declared for one element type. Of two with one name, it has the first.
type Attlist struct {
	Element string
	Attrs   []*AttrDecl

	rules TagRules
}

// An AttrDecl declares an attribute.
type AttrDecl struct {
	Decl
	Type     AttrType
	Values   []string // of an enumeration or a NOTATION
	Presence Presence
	Default  string // normalised; for Fixed and Defaulted
}

// An AttrType is the keyword that gives an attribute's type, or AttrEnumeration.
type AttrType string

// The attribute types.
const (
	AttrCDATA       AttrType = "CDATA"
	AttrID          AttrType = "ID"
	AttrIDREF       AttrType = "IDREF"
	AttrIDREFS      AttrType = "IDREFS"
	AttrENTITY      AttrType = "ENTITY"
	AttrENTITIES    AttrType = "ENTITIES"
	AttrNMTOKEN     AttrType = "NMTOKEN"
	AttrNMTOKENS    AttrType = "NMTOKENS"
	AttrNOTATION    AttrType = "NOTATION"
	AttrEnumeration AttrType = "enumeration"
)

// A Presence says whether an attribute must be written, and what holds if it is not.
type Presence uint8

// The presences.
const (
	Implied Presence = iota
	Required
	Fixed
	Defaulted
)

// A Notation is a notation declaration.
type Notation struct {
	Decl
	PublicID, SystemID string
}

// An Entity is an entity declaration.
type Entity struct {
	Decl
	PublicID, SystemID string
	Notation           string // set for an unparsed entity

	body lex.Entity
}

// Element returns the first declaration of an element type, or nil.
func (g *Grammar) Element(name string) *ElementDecl { return g.elements[name] }

// Attlist returns the attributes declared for an element type, or nil.
func (g *Grammar) Attlist(element string) *Attlist { return g.attlists[element] }

// Entity returns the general entity with a name, or nil. The DTD may be nil.
func (d *DTD) Entity(name string) *Entity {
	for ; d != nil; d = cmp.Or(d.shared, d.standIn) {
		if e := d.entities[name]; e != nil {
			return e
		}
	}
	return nil
}

// Entities returns the general entities that a DTD file declares, by name.
func (d *DTD) Entities() []*Entity {
	byName := func(a, b *Entity) int { return strings.Compare(a.Name, b.Name) }
	return slices.SortedFunc(maps.Values(d.entities), byName)
}

// ReadEntity returns the replacement text of one of the parsed entities of a DTD file.
// That of an external entity is read now, which may fail.
func (d *DTD) ReadEntity(e *Entity) (text string, _ error) {
	l := NewReader(lex.Options{Resolver: d.resolver, Trusted: true}, e.body.Base, nil)
	fault := lex.Try(func() {
		l.Push(&e.body, 0, 0)
		text = string(l.In.Buf[l.In.Pos:])
	})
	if fault != nil {
		return "", fault
	}
	return text, nil
}

// UnparsedEntities returns the entities that have a notation.
func (d *DTD) UnparsedEntities() []*Entity { return d.unparsed }

func newDTD() *DTD {
	return &DTD{
		Grammar:    &Grammar{elements: map[string]*ElementDecl{}, attlists: map[string]*Attlist{}},
		entities:   map[string]*Entity{},
		parameters: map[string]*Entity{},
	}
}

// Replacement returns the replacement text of an internal entity, and nil for any other. Do not change it.
func (e *Entity) Replacement() []byte {
	if e == nil || e.body.InFile {
		return nil
	}
	return e.body.Text
}

// String returns the reference to e, such as "&name;".
func (e *Entity) String() string { return e.body.String() }
