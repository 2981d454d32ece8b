package retype

import (
	"slices"

	"github.com/xre/xre/internal/base/lists"
	"github.com/xre/xre/internal/base/memo"
	"github.com/xre/xre/internal/xmlname"
)

// Substitution returns a function that replaces each text, attribute and element
// term in a term by what leaf gives for it. It does not look inside elements,
// and asks about each leaf once, however often it is called.
func (s *Store) Substitution(leaf func(*Term) *Term) func(*Term) *Term {
	var done memo.Shared[*Term, *Term]
	var substitute, step func(*Term) *Term
	substitute = func(t *Term) *Term {
		if t == Never || t == Empty {
			return t
		}
		return done.Of(t, step)
	}
	step = func(t *Term) *Term {
		if len(t.parts) == 0 {
			return leaf(t)
		}
		return s.withEach(t, substitute)
	}
	return substitute
}

// Rename returns the element term e with other names, and all else the same.
func (s *Store) Rename(e *Term, names NameClass) *Term {
	if names.Equal(e.names) {
		return e
	}
	renamed := *e.element
	renamed.Names = names
	return s.Define(&renamed, e.element.content)
}

// Import returns t as a term of s. Elements are copied when they are first used.
func (s *Store) Import(t *Term) *Term {
	if t.family == s.family {
		return t
	}
	return s.mapped(t, &mapping{})
}

// MoveNamespace returns what the values of t become when the names and QName
// values in one namespace move to another.
func (s *Store) MoveNamespace(t *Term, from, to string) *Term {
	sources := map[string][]string{from: nil}
	sources[to] = slices.Compact([]string{to, from})
	return s.Renamespace(t, sources)
}

// SwapNamespaces returns t as it would be if its schema had used each of two
// namespaces in place of the other. Unlike a move, it keeps the meaning of "any other namespace".
func (s *Store) SwapNamespaces(t *Term, a, b string) *Term {
	return s.Renamespace(t, map[string][]string{a: {b}, b: {a}})
}

// Renamespace returns t with its namespaces rearranged. Each key of sources takes the place of the
// namespaces listed for it: the result allows a name or QName value in the key wherever t allows the same
// local name in one of those. A namespace that is no key keeps its own place.
func (s *Store) Renamespace(t *Term, sources map[string][]string) *Term {
	return s.mapped(t, &mapping{spaces: sources})
}

// WithoutXSI returns the values of t that have no xsi: attribute at any depth.
func (s *Store) WithoutXSI(t *Term) *Term { return s.mapped(t, &mapping{noXSI: true}) }

// WithoutVariants returns a function that gives the values of a term which have no xsi:type, except in an element
// that may be anything at all. It copies an element once, however many terms have it.
func (s *Store) WithoutVariants() func(*Term) *Term {
	m := &mapping{noVariants: true, store: s}
	m.term = s.Substitution(m.leaf)
	return m.term
}

// A mapping copies terms deeply, with changes. Its zero value changes nothing.
type mapping struct {
	spaces            rearrangement
	noXSI, noVariants bool

	store    *Store
	term     func(*Term) *Term
	contents memo.Shared[*Content, *Content]
	variants memo.Shared[*Variants, *Variants]
	keys     memo.Shared[*Key, *Key]
}

func (s *Store) mapped(t *Term, m *mapping) *Term {
	m.store, m.term = s, s.Substitution(m.leaf)
	return m.term(t)
}

func (m *mapping) leaf(t *Term) *Term {
	switch {
	case t.op == OpText:
		return m.store.Text(m.spaces.text(t.text))
	case t.op == OpAttribute:
		return m.store.Attribute(m.attributeNames(t.names), m.spaces.text(t.text))
	case t == t.family.anyElement && m.spaces == nil && !m.noXSI:
		return m.store.AnyElement()
	}
	e := *t.element
	e.Names, e.Keys = m.spaces.class(e.Names), lists.Map(e.Keys, m.key)
	return m.store.Define(&e, func() *Content { return m.content(t.element.Content()) })
}

// attributeNames leaves unqualified attributes alone: they belong to their element, not to a namespace.
func (m *mapping) attributeNames(c NameClass) NameClass {
	if m.noXSI {
		return c.Except(InSpace(xmlname.XSINamespace))
	}
	if m.noVariants {
		return c.Except(Named(xmlname.Name{Space: xmlname.XSINamespace, Local: "type"}))
	}
	if m.spaces == nil {
		return c
	}
	unqualified := InSpace("")
	return m.spaces.class(c.Except(unqualified)).Union(c.Intersect(unqualified))
}

func (m *mapping) content(c *Content) *Content {
	return m.contents.Of(c, func(old *Content) *Content {
		c := *old
		c.Type, c.TypeName, c.Default = m.term(c.Type), m.spaces.name(c.TypeName), m.value(c.Default)
		c.Attributes, c.Wildcard = slices.Clone(c.Attributes), m.attributeNames(c.Wildcard)
		for i, a := range c.Attributes {
			if a.Name.Space != "" {
				a.Name = m.spaces.name(a.Name)
			}
			a.Default = m.value(a.Default)
			c.Attributes[i] = a
		}
		if m.spaces != nil {
			c.Rules = c.Rules.InNamespaces(func(space string) string { return m.spaces.target(space, 0) })
		}
		if m.noXSI || m.noVariants {
			c.Variants = nil
		} else if c.Variants != nil {
			c.Variants = m.variants.Of(c.Variants, m.newVariants)
		}
		return &c
	})
}

func (m *mapping) value(d *Default) *Default {
	if d == nil || m.spaces == nil {
		return d
	}
	prefixes := make(map[string]string, len(d.Prefixes))
	for prefix, space := range d.Prefixes {
		prefixes[prefix] = m.spaces.target(space, 0)
	}
	return &Default{d.Text, m.spaces.text(d.Type), prefixes}
}

func (m *mapping) newVariants(v *Variants) *Variants {
	types := func() (names []xmlname.Name) {
		for _, n := range v.Types() {
			for _, space := range m.spaces.targets(n.Space) {
				names = append(names, xmlname.Name{Space: space, Local: n.Local})
			}
		}
		slices.SortFunc(names, compareNames)
		return slices.Compact(names)
	}
	return NewVariants(types, func(name xmlname.Name) []*Content {
		in := func(space string) []*Content { return v.Of(xmlname.Name{Space: space, Local: name.Local}) }
		return lists.Map(lists.FlatMap(m.spaces.sources(name.Space), in), m.content)
	})
}

func (m *mapping) key(k *Key) *Key {
	if k == nil || m.spaces == nil {
		return k
	}
	return m.keys.Of(k, func(old *Key) *Key {
		k := *old
		k.Name, k.Refers = m.spaces.name(k.Name), m.key(k.Refers)
		k.Selector, k.Fields = m.paths(k.Selector), lists.Map(k.Fields, m.paths)
		return &k
	})
}

func (m *mapping) paths(paths []Path) []Path {
	return lists.Map(paths, func(p Path) Path {
		p.Steps, p.Attribute = lists.Map(p.Steps, m.spaces.class), m.attributeNames(p.Attribute)
		return p
	})
}
