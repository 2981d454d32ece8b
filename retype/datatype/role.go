package datatype

import (
	"slices"

	"github.com/xre/xre/internal/base/lists"
)

// A Role is a set of ways in which a text refers to the document around it.
type Role uint8

// The roles. A NOTATION is a QName too.
const (
	RoleID Role = 1 << iota
	RoleIDRef
	RoleEntity
	RoleNotation
	RoleQName
	RoleNoEntity // the type takes ENTITY away from another, so the document's entities narrow it

	needsContext = RoleEntity | RoleQName | RoleNoEntity
)

// Roles returns every role that a text of t, or a token of one, may have.
func (t *Type) Roles() Role { return t.roles }

// EachRole calls visit for each token of an accepted text that has a role,
// with one role at a time. It looks through lists and unions.
func (t *Type) EachRole(text []byte, ctx Context, visit func(role Role, token []byte)) {
	t.eachRole(text, ctx, 0, visit)
}

// eachRole is EachRole without the roles that are done.
func (t *Type) eachRole(text []byte, ctx Context, done Role, visit func(Role, []byte)) {
	if t.roles&^done == 0 {
		return
	}
	switch t.op {
	case opAtomic:
		for role := RoleID; role <= RoleQName; role <<= 1 {
			if t.roles&^done&role != 0 {
				visit(role, trimSpace(text))
			}
		}
	case opList, opTokens:
		for token, rest := cutToken(text); len(token) > 0; token, rest = cutToken(rest) {
			t.itemType(token, ctx).eachRole(token, ctx, done, visit)
		}
	case opUnion:
		t.itemType(text, ctx).eachRole(text, ctx, done, visit)
	case opExcept:
		t.parts[0].eachRole(text, ctx, done, visit)
	case opIntersect:
		for _, p := range t.parts {
			p.eachRole(text, ctx, done, visit)
			done |= p.roles // an ID must not be seen twice
		}
	}
}

// WithoutIDs returns t with each ID and IDREF in it made a plain NCName.
func (t *Type) WithoutIDs() *Type {
	return t.rebuild(RoleID|RoleIDRef, func(uri string) string { return uri }, func(b *Type) *Type {
		if b.op == opList {
			return ListOf(TokenRepeat(Token(Builtin("NCName")), 1, -1))
		}
		return Builtin("NCName")
	})
}

// MapNamespaces returns t with the namespace of each QName value in it replaced by f's.
func (t *Type) MapNamespaces(f func(uri string) string) *Type {
	if mapped := t.rebuild(RoleQName, f, func(b *Type) *Type { return b }); mapped != t && mapped.Key() != t.Key() {
		return mapped
	}
	return t
}

// rebuild makes anew the parts of t that have one of the roles.
func (t *Type) rebuild(roles Role, space func(string) string, builtin func(*Type) *Type) *Type {
	again := func(p *Type) *Type { return p.rebuild(roles, space, builtin) }
	switch {
	case t.roles&roles == 0:
		return t
	case t.isBuiltin():
		return builtin(t)
	case t.tokens != nil:
		return ListOf(t.tokens.mapTypes(again)).Named(t.name)
	case t.base != nil:
		return t.restep(again(t.base), space).Named(t.name)
	}
	parts := lists.Map(t.parts, again)
	r := compound(t.op, parts...)
	r.facets, r.min, r.max = t.facets, t.min, t.max
	return r.Named(t.name)
}

// restep applies the last step of t's derivation to another base.
func (t *Type) restep(base *Type, space func(string) string) *Type {
	r := base.derive()
	r.facets, r.values = t.facets, base.values
	var values valueSet
	for _, f := range t.step {
		if f.name == enumeration {
			f.value = f.value.inNamespaces(space)
			values.add(f.value)
			r.values = &values
		}
		r.step = append(r.step, f)
	}
	return r
}

func (c constant) inNamespaces(space func(string) string) constant {
	switch {
	case c.kind.Qualified():
		c.name.Space = space(c.name.Space)
		c.key = string(appendAtom(nil, c.kind, []byte(c.name.Local), Prefixes{"": c.name.Space}))
	case c.kind == listKind:
		c.items = slices.Clone(c.items)
		key := []byte{byte(listKind)}
		for i := range c.items {
			c.items[i] = c.items[i].inNamespaces(space)
			key = closeItem(append(key, c.items[i].key...), len(key))
		}
		c.key = string(key)
	}
	return c
}
