package elaborate

import (
	"github.com/xre/xre/internal/lang/ast"
	"github.com/xre/xre/retype"
	"github.com/xre/xre/retype/datatype"
	"github.com/xre/xre/xmlbridge"
)

// otherName is no XML name. It stands for the names of `@*` until those beside it are known.
var otherName = xmlbridge.Name{Local: "*"}

func (m *Module) otherAttributes() *retype.Term {
	return m.store.Star(m.store.Attribute(retype.Named(otherName), datatype.String()))
}

// closeAttributes gives each `@*` in t the names that t does not mention.
func (m *Module) closeAttributes(t *retype.Term) *retype.Term {
	if !m.namedAttributes(t).Contains(otherName) {
		return t
	}
	others := retype.AnyName().Except(AttributeNames(t).Except(retype.Named(otherName)))
	return m.store.Substitution(func(leaf *retype.Term) *retype.Term {
		if name, _ := leaf.Names().Single(); name == otherName {
			return m.store.Attribute(others, datatype.String())
		}
		return leaf
	})(t)
}

// AttributeNames returns the names of all attributes that t mentions outside its elements.
func AttributeNames(t *retype.Term) retype.NameClass {
	var wild retype.NameClass
	var names []xmlbridge.Name
	if !t.HasAttributes() {
		return wild
	}
	for _, leaf := range t.Leaves() {
		if _, _, listed := leaf.Names().Form(); leaf.Op() == retype.OpAttribute && leaf.Names().IsFinite() {
			names = append(names, listed...)
		} else if leaf.Op() == retype.OpAttribute {
			wild = wild.Union(leaf.Names())
		}
	}
	return wild.Union(retype.Named(names...))
}

// namedAttributes returns the attributes that t names one by one.
func (m *Module) namedAttributes(t *retype.Term) retype.NameClass {
	class, ok := m.named[t]
	if ok || !t.HasAttributes() {
		return class
	}
	var names []xmlbridge.Name
	for _, leaf := range t.Leaves() {
		if name, single := leaf.Names().Single(); single && leaf.Op() == retype.OpAttribute {
			names = append(names, name)
		}
	}
	m.named[t] = retype.Named(names...)
	return m.named[t]
}

// together lowers the parts of a sequence or interleave, no two of which may name the same attribute.
func (m *Module) together(nodes []*ast.Node) []*retype.Term {
	parts := m.terms(nodes)
	first := map[xmlbridge.Name]*ast.Node{}
	for i, part := range parts {
		_, _, names := m.namedAttributes(part).Form()
		for _, name := range names {
			if first[name] != nil && name != otherName {
				m.report(nodes[i].At.Errorf("duplicate-attribute", "the attribute `%s` is named twice", name).
					WithNote(first[name].At.Position(), "first here"))
			}
			first[name] = nodes[i]
		}
	}
	return parts
}

// maxAttributeRounds bounds the one counter that derivatives must unroll.
const maxAttributeRounds = 64

func (m *Module) repeat(n *ast.Node) *retype.Term {
	part := m.term(n.Args[0])
	if part.HasAttributes() && part.HasChildren() && max(n.Min, n.Max) > maxAttributeRounds {
		return m.fault(n.At.Errorf("misplaced-attribute",
			"a counter above %d cannot repeat attributes together with children", maxAttributeRounds).
			WithHint("an element has each attribute once; move the attributes out of the repetition"))
	}
	least, most := Bounds(n)
	return m.store.Repeat(part, least, most)
}
