package lower

import (
	"slices"

	"github.com/xre/xre/internal/assertion"
	"github.com/xre/xre/internal/base/lists"
	"github.com/xre/xre/retype"
	"github.com/xre/xre/retype/datatype"
	"github.com/xre/xre/spec/xsd/internal/component"
	"github.com/xre/xre/xmlbridge"
)

// A contentKey is all that decides an element's content, so elements that agree on it share one.
type contentKey struct {
	typ       *component.Type
	value     *component.Value
	nilling   nilMode
	blocked   component.Derivation // for xsi:type
	needsType bool                 // only its variants can match
	selected  bool                 // this is the variant for an xsi:type that names typ
	selection *selection           // set for a type alternative
	within    *component.Type      // if set, any type must be derived from this too
}

func (k contentKey) allows(t *component.Type) bool {
	return k.within == nil || t.DerivesFrom(k.within, 0)
}

// A loweredType is the part of a content that its type alone decides.
type loweredType struct {
	attributes, children, whole *retype.Term
	declarations                []retype.AttributeDecl
	wildcard                    retype.NameClass
	rules                       *assertion.Rules
}

func (l *lowerer) typ(t *component.Type) *loweredType {
	return l.types.Of(t, func(*component.Type) *loweredType {
		low := &loweredType{attributes: l.attributes(&t.Attributes), children: l.children(t)}
		low.declarations, low.wildcard = declarations(t.Uses), undeclaredNames(&t.Attributes)
		low.whole, low.rules = l.Seq(low.attributes, low.children), l.typeRules(t)
		return low
	})
}

func (l *lowerer) children(t *component.Type) *retype.Term {
	if text := t.TextType(); text != nil {
		return l.Text(text.Text)
	}
	model := l.scopeOf(t).model(t.Particle, t.Open)
	if !t.Mixed {
		return model
	}
	text := l.Text(datatype.String())
	if model == retype.Empty {
		return text
	}
	if least, most := model.Bounds(); model.Op() == retype.OpRepeat && least == 0 && most == retype.Unbounded {
		if round := model.Parts()[0]; isSingle(round) {
			return l.Star(l.Choice(text, round))
		}
	}
	return l.Interleave(l.Star(text), model)
}

// isSingle reports whether t is one element, or a choice of them.
func isSingle(t *retype.Term) bool {
	other := func(p *retype.Term) bool { return p.Op() != retype.OpElement }
	return !other(t) || t.Op() == retype.OpChoice && !slices.ContainsFunc(t.Parts(), other)
}

// content lowers Element Locally Valid (Element), §3.3.4.
func (l *lowerer) content(key contentKey) *retype.Content {
	return l.contents.Of(key, func(contentKey) *retype.Content {
		t, low := key.typ, l.typ(key.typ)
		c := &retype.Content{TypeName: t.Name, Place: t.Place, Simple: t.TextType() != nil, Exact: t.Particle == nil}
		c.Attributes, c.Wildcard, c.Unread = low.declarations, low.wildcard, l.unreadIn(t)
		c.Rules = l.rules(key)
		body, attributes := low.whole, l.selected(key)
		switch {
		case t.Abstract || key.needsType || !key.allows(t):
			body = retype.Never
		case key.nilling == isNil:
			body, c.Exact = attributes, true
		case key.value != nil:
			body = l.Seq(attributes, l.withValue(c, t, key.value))
		case attributes != low.attributes:
			body = l.Seq(attributes, low.children)
		}
		c.Type = l.Seq(l.xsiAttributes(key), body)
		if !key.selected {
			c.Variants = l.variants(key)
		}
		return c
	})
}

// withValue returns the children of a t whose element has a default or fixed value, and notes that in c.
// The value was checked against the declared type, but may not fit one that xsi:type selects.
func (l *lowerer) withValue(c *retype.Content, t *component.Type, v *component.Value) *retype.Term {
	children, text := l.typ(t).children, datatype.Never()
	if simple := t.TextType(); simple != nil {
		text = simple.Text
	} else if t.Mixed && t.Particle.Emptiable() {
		text = datatype.String()
	}
	switch fits := text.Accepts([]byte(v.Text), v.Prefixes); {
	case !fits && v.Fixed:
		return retype.Never
	case !fits && c.Simple:
		return l.Text(datatype.Except(text, datatype.Literal("")))
	case !fits:
		return l.nonEmpty(children, !c.Exact)
	case v.Fixed:
		children, c.Exact = l.Text(valueType(text, v)), true
	}
	c.Default = defaultOf(text, v)
	return l.Optional(children)
}

// nonEmpty returns the children of an element that must not fall back on its default (cvc-elt.5.1.1).
// A term without its empty value is its linear form: (a?, b?) becomes (a, b?) | b. The default
// applies only where there is no character at all, so white space alone will do where it is allowed.
func (l *lowerer) nonEmpty(children *retype.Term, allowsSpace bool) *retype.Term {
	if !children.Nullable() {
		return children
	}
	var alternatives []*retype.Term
	for _, m := range l.LinearForm(children) {
		alternatives = append(alternatives, l.Seq(m.Head, m.Rest))
	}
	if allowsSpace {
		space := datatype.Union(lists.Map([]string{" ", "\t", "\n", "\r"}, datatype.Literal)...)
		alternatives = append(alternatives, l.Text(datatype.Repeat(space, 1, -1)))
	}
	return l.Choice(alternatives...)
}

// valueType narrows a text type to v, if that is a fixed value.
func valueType(text *datatype.Type, v *component.Value) *datatype.Type {
	if !v.IsFixed() {
		return text
	}
	fixed, err := datatype.Equal(text, v.Text, v.Prefixes)
	if err != nil {
		return datatype.Never()
	}
	return fixed
}

func defaultOf(text *datatype.Type, v *component.Value) *retype.Default {
	if v == nil {
		return nil
	}
	return &retype.Default{Text: v.Text, Type: text, Prefixes: v.Prefixes}
}

// variants returns the contents that xsi:type may select in place of key's (cvc-elt.4).
func (l *lowerer) variants(key contentKey) *retype.Variants {
	if key.typ.Name.Local == "" && key.typ.Members == nil {
		return nil // an element's anonymous type is the base of nothing
	}
	selectable := func(t *component.Type) bool {
		isConcrete := t != nil && !t.Abstract && t != l.set.Builtins.Notation && t != l.set.Builtins.Error
		return isConcrete && t.DerivesFrom(key.typ, key.blocked) && key.allows(t)
	}
	names := locked(l, func() (names []xmlbridge.Name) {
		for _, t := range l.candidates(key.typ) {
			if selectable(t) {
				names = append(names, t.Name)
			}
		}
		return names
	})
	return retype.NewVariants(names, func(name xmlbridge.Name) []*retype.Content {
		if !selectable(l.named[name]) {
			return nil
		}
		variant := contentKey{typ: l.named[name], value: key.value, nilling: key.nilling, selected: true}
		variant.selection = key.selection
		return []*retype.Content{locked(l, func() *retype.Content { return l.content(variant) })()}
	})
}

// candidates returns, in document order, named types among which are all those derived from t.
func (l *lowerer) candidates(t *component.Type) []*component.Type {
	if t.Members != nil {
		t = l.set.Builtins.AnySimple
	}
	if l.descendants == nil {
		l.descendants = map[*component.Type][]*component.Type{}
		for _, named := range slices.Concat(l.set.Types, l.set.Builtins.All) {
			for above := named; above != nil; above = above.Base {
				l.descendants[above] = append(l.descendants[above], named)
			}
		}
	}
	return l.descendants[t]
}
