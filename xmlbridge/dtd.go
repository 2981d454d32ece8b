package xmlbridge

import "github.com/xre/xre/xmlbridge/internal/dtdsyntax"

// A DTD is a parsed document type definition, with its parameter entities expanded. It never changes, and many
// documents may share one. It embeds a [Grammar], and adds entities (Entity, Entities, UnparsedEntities, ReadEntity,
// Fragments), the Violations of validity that only a parser can see, and why a part of it is Unread, if one is.
type DTD = dtdsyntax.DTD

// ParseDTD parses a DTD file on its own, as the external subset of no document.
// The error is a *diag.Diagnostic. Parts that cannot be found are noted in the DTD's Unread.
func ParseDTD(name string, data []byte, opts Options) (*DTD, error) {
	return dtdsyntax.Parse(name, data, opts.forLexer())
}

// The parts of a DTD.
type (
	// A Doctype is a document type declaration: the Root that it asks for, its identifiers, and its DTD.
	Doctype = dtdsyntax.Doctype
	// A Grammar is the Elements, Attlists and Notations of a DTD, in the order written. Documents
	// that add only entities to the same external subset share one, so it can key a cache.
	Grammar = dtdsyntax.Grammar
	// A Decl is what all declarations have: a Name as written, a Place, and the Comment just before.
	Decl = dtdsyntax.Decl
	// An ElementDecl is an element type declaration: its kind of Content, and its Model.
	ElementDecl = dtdsyntax.ElementDecl
	// A ContentKind is one of the four forms of content in a DTD.
	ContentKind = dtdsyntax.ContentKind
	// A Particle is a part of a content model: the Name of an element, or a group of Items.
	Particle = dtdsyntax.Particle
	// An Attlist is all the Attrs declared for one Element type. Of two with one name, it has the first.
	Attlist = dtdsyntax.Attlist
	// An AttrDecl declares an attribute: its Type, Values, Presence and Default.
	AttrDecl = dtdsyntax.AttrDecl
	// An AttrType is the keyword that gives an attribute's type, or AttrEnumeration.
	AttrType = dtdsyntax.AttrType
	// A Presence says whether an attribute must be written, and what holds if it is not.
	Presence = dtdsyntax.Presence
	// A Notation is a notation declaration.
	Notation = dtdsyntax.Notation
	// An Entity is an entity declaration. One that is unparsed has a Notation.
	Entity = dtdsyntax.Entity
	// A Fragment is a parameter entity whose text is a piece of a content model or of an attribute list.
	Fragment = dtdsyntax.Fragment
)

// The forms of content.
const (
	EmptyContent   = dtdsyntax.EmptyContent
	AnyContent     = dtdsyntax.AnyContent
	MixedContent   = dtdsyntax.MixedContent
	ElementContent = dtdsyntax.ElementContent
)

// The attribute types.
const (
	AttrCDATA       = dtdsyntax.AttrCDATA
	AttrID          = dtdsyntax.AttrID
	AttrIDREF       = dtdsyntax.AttrIDREF
	AttrIDREFS      = dtdsyntax.AttrIDREFS
	AttrENTITY      = dtdsyntax.AttrENTITY
	AttrENTITIES    = dtdsyntax.AttrENTITIES
	AttrNMTOKEN     = dtdsyntax.AttrNMTOKEN
	AttrNMTOKENS    = dtdsyntax.AttrNMTOKENS
	AttrNOTATION    = dtdsyntax.AttrNOTATION
	AttrEnumeration = dtdsyntax.AttrEnumeration
)

// The presences.
const (
	Implied   = dtdsyntax.Implied
	Required  = dtdsyntax.Required
	Fixed     = dtdsyntax.Fixed
	Defaulted = dtdsyntax.Defaulted
)
