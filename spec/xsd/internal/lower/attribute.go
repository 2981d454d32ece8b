package lower

import (
	"slices"

	"github.com/xre/xre/internal/base/lists"
	"github.com/xre/xre/retype"
	"github.com/xre/xre/retype/datatype"
	"github.com/xre/xre/spec/xsd/internal/component"
	"github.com/xre/xre/xmlbridge"
)

func xsi(local string) xmlbridge.Name {
	return xmlbridge.Name{Space: xmlbridge.XSINamespace, Local: local}
}

// The attributes that any element may have, whatever its type says (§3.2.7).
var (
	xsiType, xsiNil             = xsi("type"), xsi("nil")
	xsiLocation, xsiNoNamespace = xsi("schemaLocation"), xsi("noNamespaceSchemaLocation")

	xsiNames = []xmlbridge.Name{xsiType, xsiNil, xsiLocation, xsiNoNamespace}
)

// A nilMode says what xsi:nil may be.
type nilMode uint8

const (
	neverNil   nilMode = iota // absent
	notNil                    // absent or false
	isNil                     // true
	undeclared                // anything: only a declaration gives it a meaning
)

func (l *lowerer) attribute(name xmlbridge.Name, text *datatype.Type, required bool) *retype.Term {
	t := l.Attribute(retype.Named(name), text)
	if !required {
		return l.Optional(t)
	}
	return t
}

// xsiAttributes returns the xsi: attributes of a content. A type may require one, by a reference to it.
func (l *lowerer) xsiAttributes(key contentKey) *retype.Term {
	typeText, nilText := datatype.Never(), datatype.Never()
	if key.selected {
		typeText = datatype.QName(key.typ.Name)
	}
	switch boolean := datatype.Builtin("boolean"); key.nilling {
	case notNil:
		nilText = valueType(boolean, &component.Value{Text: "false", Fixed: true})
	case isNil:
		nilText = valueType(boolean, &component.Value{Text: "true", Fixed: true})
	case undeclared:
		nilText = boolean
	}
	one := func(name xmlbridge.Name, text *datatype.Type, required bool) *retype.Term {
		if i := slices.IndexFunc(key.typ.Uses, func(u *component.Use) bool { return u.Name == name }); i >= 0 {
			u := key.typ.Uses[i]
			text, required = valueType(text, u.Value), required || u.Required
		}
		return l.attribute(name, text, required)
	}
	return l.Seq(one(xsiType, typeText, key.selected), one(xsiNil, nilText, key.nilling == isNil),
		one(xsiLocation, l.locations, false), one(xsiNoNamespace, datatype.Builtin("anyURI"), false))
}

func (l *lowerer) attributes(all *component.Attributes) *retype.Term {
	var parts []*retype.Term
	taken, hasID := slices.Clone(xsiNames), false
	for _, u := range all.Uses {
		if slices.Contains(xsiNames, u.Name) {
			continue
		}
		parts = append(parts, l.attribute(u.Name, valueType(u.Type.Text, u.Value), u.Required))
		taken, hasID = append(taken, u.Name), hasID || l.set.Builtins.IsID(u.Type)
	}
	if w := all.Wildcard; w != nil {
		taken = append(taken, w.NotNames...)
		if w.NotDefined {
			taken = append(taken, lists.Map(l.set.Attributes, attributeName)...)
		}
		parts = append(parts, l.anyAttributes(nameClass(w.Namespaces).Except(retype.Named(taken...)), w.Process, hasID))
	}
	return l.Seq(parts...)
}

func attributeName(a *component.Attribute) xmlbridge.Name { return a.Name }

// undeclaredNames returns the names that are left to the wildcard of some attributes.
func undeclaredNames(all *component.Attributes) retype.NameClass {
	if all.Wildcard == nil {
		return retype.NameClass{}
	}
	declared := lists.Map(all.Uses, func(u *component.Use) xmlbridge.Name { return u.Name })
	excluded := slices.Concat(declared, xsiNames, all.Wildcard.NotNames)
	return nameClass(all.Wildcard.Namespaces).Except(retype.Named(excluded...))
}

func declarations(uses []*component.Use) (all []retype.AttributeDecl) {
	for _, u := range uses {
		if !slices.Contains(xsiNames, u.Name) {
			d := retype.AttributeDecl{Name: u.Name, Place: u.At, Doc: u.Doc}
			if !u.Required { // a required attribute may have a fixed value, but is never filled in
				d.Default = defaultOf(u.Type.Text, u.Value)
			}
			all = append(all, d)
		}
	}
	return all
}

// anyAttributes returns the attributes that a wildcard admits. In XSD 1.0 they may hold an ID only if the
// element has no other (cvc-complex-type.5).
func (l *lowerer) anyAttributes(names retype.NameClass, process component.Process, hasID bool) *retype.Term {
	var plain, ids []*retype.Term
	var declared []xmlbridge.Name
	for _, a := range l.set.Attributes {
		if process == component.Skip || !names.Contains(a.Name) {
			continue
		}
		declared = append(declared, a.Name)
		if t := l.attribute(a.Name, valueType(a.Type.Text, a.Value), true); l.set.Is11 || !l.set.Builtins.IsID(a.Type) {
			plain = append(plain, t)
		} else if !hasID {
			ids = append(ids, t)
		}
	}
	if process != component.Strict {
		rest := names.Except(retype.Named(declared...))
		if process == component.Lax {
			rest = rest.Except(l.unreadNames())
		}
		plain = append(plain, l.Attribute(rest, datatype.String()))
	}
	return l.Seq(l.Optional(l.Choice(ids...)), l.Star(l.Choice(plain...)))
}
