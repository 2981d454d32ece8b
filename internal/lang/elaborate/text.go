package elaborate

import (
	"errors"
	"strings"
	"sync"

	"github.com/xre/xre/internal/base/lists"
	"github.com/xre/xre/internal/lang/ast"
	"github.com/xre/xre/retype"
	"github.com/xre/xre/retype/datatype"
)

// Char returns the type of one character.
var Char = sync.OnceValue(func() *datatype.Type {
	t, _ := datatype.Pattern(`[\s\S]`)
	return t.Named("Char")
})

// text lowers a type that must be only text, which is joined. The role names its place for the user.
func (m *Module) text(n *ast.Node, role string) *datatype.Type {
	if n.Op == ast.Union { // kept in order: the first member that fits a text gives its value
		members := lists.Map(n.Args, func(arg *ast.Node) *datatype.Type { return m.text(arg, role) })
		return datatype.Union(members...)
	}
	switch t := m.term(n); {
	case t == m.store.Any():
		return datatype.String()
	case t.HasAttributes():
		m.report(n.At.Errorf("misplaced-attribute", "%s is text, and cannot hold an attribute", role))
	case t.HasElements():
		m.report(n.At.Errorf("not-text", "%s is text, and cannot hold an element", role))
	default:
		return m.joined(t, n)
	}
	return datatype.Never()
}

func (m *Module) joined(t *retype.Term, n *ast.Node) *datatype.Type {
	text, ok := m.store.TextOf(t)
	if !ok {
		m.report(n.At.Errorf("not-text", "this interleave of texts is too large to read as one text"))
	}
	return text
}

// textForm lowers the forms that are one text by their syntax.
func (m *Module) textForm(n *ast.Node) *datatype.Type {
	switch n.Op {
	case ast.Number, ast.Bool:
		t, _ := datatype.Equal(LiteralBase(n), n.Text, nil)
		return t
	case ast.Regex:
		t, err := datatype.Pattern(n.Text)
		if err != nil {
			m.report(n.At.Errorf("bad-regex", "%v", err))
			return datatype.Never()
		}
		return t
	case ast.QName:
		return datatype.QName(m.Name(n.Class, false))
	case ast.Narrow:
		return m.narrow(n)
	case ast.List:
		if arg := n.Args[0]; arg.Op == ast.Seq || arg.Op == ast.Repeat {
			return datatype.ListOf(datatype.TokenRepeat(m.tokens(arg), 0, ast.Unbounded))
		}
		return datatype.List(m.text(n.Args[0], "an item of a list"))
	case ast.Tokens:
		return datatype.ListOf(m.tokens(n.Args[0]))
	}
	return datatype.Literal(n.Text)
}

// LiteralBase returns the type of which a number or truth value is written.
func LiteralBase(n *ast.Node) *datatype.Type {
	switch {
	case n.Op == ast.Bool:
		return datatype.Builtin("boolean")
	case strings.Contains(n.Text, "."):
		return datatype.Builtin("decimal")
	}
	return datatype.Builtin("integer")
}

func (m *Module) tokens(n *ast.Node) *datatype.Tokens {
	switch n.Op {
	case ast.Empty, ast.Seq:
		return datatype.TokenSeq(lists.Map(n.Args, m.tokens)...)
	case ast.Union:
		return datatype.TokenChoice(lists.Map(n.Args, m.tokens)...)
	case ast.Repeat:
		return datatype.TokenRepeat(m.tokens(n.Args[0]), n.Min, n.Max)
	}
	return datatype.Token(m.text(n, "a token"))
}

func (m *Module) narrow(n *ast.Node) *datatype.Type {
	reported := len(m.Diagnostics)
	base := m.text(n.Args[0], "a type with facets")
	if len(m.Diagnostics) > reported {
		return base
	}
	var facets []datatype.Facet
	var values []*ast.Node
	for _, f := range n.Facets {
		for _, v := range f.Values {
			facet := datatype.Facet{Name: f.Name, Value: v.Text, Context: datatype.Prefixes(m.Prefixes())}
			if v.Op == ast.QName {
				facet.Value, facet.Context = v.Class.Local, datatype.Prefixes{"": m.Name(v.Class, false).Space}
			}
			facets, values = append(facets, facet), append(values, v)
		}
	}
	t, err := datatype.Narrow(base, facets)
	if err == nil {
		return t
	}
	if fault, ok := errors.AsType[*datatype.FacetError](err); ok && fault.Index >= 0 && fault.Index < len(values) {
		n = values[fault.Index]
	}
	m.report(n.At.Errorf("bad-facet", "%v", err))
	return datatype.Never()
}
