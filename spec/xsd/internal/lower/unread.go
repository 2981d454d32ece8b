package lower

import (
	"slices"

	"github.com/xre/xre/diag"
	"github.com/xre/xre/retype"
	"github.com/xre/xre/spec/xsd/internal/component"
)

// An import or include that leads nowhere is no error (§4.2.1), but its file may declare any name in
// its namespace. These functions keep such names out of wildcards, and mark where the file may allow more.

// unread returns an effect of the first missing file, or nil if the set is whole.
func (l *lowerer) unread(effect retype.Effect) *retype.Unread {
	if len(l.set.Unread) == 0 {
		return nil
	}
	return &retype.Unread{Cause: l.set.Missing[l.set.Unread[0]], Effect: effect}
}

func (l *lowerer) unreadNames() retype.NameClass { return retype.InSpace(l.set.Unread...) }

// unreadElements returns those of a wildcard's undeclared elements that a missing file may declare.
// They have no values. They are there so that the validator can say why it did not check one.
func (l *lowerer) unreadElements(undeclared retype.NameClass, at diag.Place) *retype.Term {
	var elements []*retype.Term
	for _, space := range l.set.Unread {
		e := &retype.Element{Names: undeclared.Intersect(retype.InSpace(space)), Place: at}
		unread := &retype.Unread{Cause: l.set.Missing[space], Effect: retype.MoreValues}
		c := &retype.Content{Type: retype.Never, Unread: unread}
		elements = append(elements, l.Define(e, func() *retype.Content { return c }))
	}
	return l.Choice(elements...)
}

// unreadIn returns what the missing files may add to the content of an element of type t.
func (l *lowerer) unreadIn(t *component.Type) *retype.Unread {
	if len(l.set.Unread) == 0 {
		return nil
	}
	if w := t.Wildcard; w != nil && w.Process != component.Skip && (w.Not || slices.ContainsFunc(l.set.Unread, w.Has)) {
		return l.unread(retype.MoreValues)
	}
	if takesGlobals(t.Particle) || t.Open != nil && t.Open.Process != component.Skip {
		return l.unread(retype.MoreValues)
	}
	return l.unread(retype.MoreVariants)
}

// takesGlobals reports whether a further global element could match in p, by a wildcard or as a substitute.
func takesGlobals(p *component.Particle) bool {
	switch {
	case p == nil:
		return false
	case p.Group != nil:
		return slices.ContainsFunc(p.Group.Particles, takesGlobals)
	case p.Wildcard != nil:
		return p.Wildcard.Process != component.Skip
	}
	return !p.Element.Local && p.Element.Block&component.Substitution == 0
}
