package keycheck

import (
	"slices"

	"github.com/xre/xre/internal/base/phrase"
	"github.com/xre/xre/retype/datatype"
	"github.com/xre/xre/xmlbridge"
)

// IDs checks the IDs and IDREFs of one document.
type IDs struct {
	doc     Document
	files   files
	defined table
	refs    references
	excused table // values in places that an error left without a type
}

// NewIDs returns a checker that has seen no ID.
func NewIDs(doc Document) *IDs { return &IDs{doc: doc} }

// Add notes the IDs and references in a value that its type accepts. The value
// is that of attr, or of the current element if attr is nil.
func (c *IDs) Add(t *datatype.Type, value []byte, ctx datatype.Context, attr *xmlbridge.Attr) {
	t.EachRole(value, ctx, func(role datatype.Role, token []byte) {
		switch {
		case role&datatype.RoleID != 0:
			c.define(token, attr)
		case role&datatype.RoleIDRef != 0:
			c.refer(token, attr)
		}
	})
}

// An Owner is the IDs that one element has. In XSD 1.1 it may have the same one twice.
type Owner []digest

// AddOwned is Add for a value whose IDs identify an owner, or nothing if that is nil.
func (c *IDs) AddOwned(o *Owner, t *datatype.Type, value []byte, ctx datatype.Context, attr *xmlbridge.Attr) {
	t.EachRole(value, ctx, func(role datatype.Role, token []byte) {
		switch d := digestOf(token); {
		case role&datatype.RoleIDRef != 0:
			c.refer(token, attr)
		case role&datatype.RoleID == 0 || o == nil:
		case !c.defined.has(d):
			*o = append(*o, d)
			c.define(token, attr)
		case !slices.Contains(*o, d):
			c.define(token, attr)
		}
	})
}

func (c *IDs) define(id []byte, attr *xmlbridge.Attr) {
	d := digestOf(id)
	at, isNew := c.defined.add(d)
	if !isNew {
		c.doc.Report(c.doc.Site(attr).Errorf("duplicate-id", "the ID %s is already in use", phrase.Value(id)).
			WithNote(c.files.position(*at), "it is first used here"))
		return
	}
	*at = c.files.spot(c.doc.Position(attr))
	delete(c.refs.waiting, d)
}

func (c *IDs) refer(id []byte, attr *xmlbridge.Attr) {
	d := digestOf(id)
	if !c.defined.has(d) && !c.refs.has(d) {
		c.refs.add(d, phrase.Value(id), c.files.spot(c.doc.Position(attr)), func() Site { return c.doc.Site(attr) })
	}
}

// maxExcused bounds the values that Excuse keeps. Past it, no reference is reported.
const maxExcused = 100_000

// Excuse notes a value that may be an ID, in a document that is already invalid.
func (c *IDs) Excuse(value []byte) {
	if c.excused.size < maxExcused {
		c.excused.add(digestOf(datatype.Collapse.Apply(value)))
	}
}

// Finish reports the references to IDs that the document does not have.
func (c *IDs) Finish() {
	if c.excused.size == maxExcused {
		return
	}
	for d := range c.excused.all() {
		delete(c.refs.waiting, d)
	}
	for _, ref := range c.refs.inOrder(&c.files) {
		c.doc.Report(ref.site.Errorf("unknown-id", "no element has the ID %s", ref.value))
	}
}
