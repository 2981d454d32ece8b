package elaborate

import (
	"cmp"
	"maps"
	"slices"
	"strings"

	"github.com/xre/xre/diag"
	"github.com/xre/xre/internal/base/lists"
	"github.com/xre/xre/internal/lang/ast"
	"github.com/xre/xre/retype"
	"github.com/xre/xre/retype/datatype"
)

// maxDepth bounds the nesting of a type with the types that it names.
const maxDepth = 20_000

// Type lowers a type.
func (m *Module) Type(n *ast.Node) *retype.Term { return m.finish(m.term(n)) }

// finish lowers every element that is still waiting, so that all errors are
// found now and the terms can be shared between goroutines.
func (m *Module) finish(t *retype.Term) *retype.Term {
	for ; len(m.pending) > 0; m.pending = m.pending[1:] {
		m.pending[0].Element().Content()
	}
	return m.closeAttributes(t)
}

func (m *Module) term(n *ast.Node) *retype.Term {
	if t, ok := m.lowered[n]; ok {
		return t
	}
	if m.depth >= maxDepth {
		return m.fault(diag.New(diag.Undecided, "nested-too-deeply", n.At.Location(),
			"types refer to each other more than %d levels deep", maxDepth))
	}
	m.depth++
	t := m.lower(n)
	m.depth--
	m.lowered[n] = t
	return t
}

func (m *Module) terms(nodes []*ast.Node) []*retype.Term {
	return lists.Map(nodes, m.term)
}

func (m *Module) lower(n *ast.Node) *retype.Term {
	switch n.Op {
	case ast.Empty:
		return retype.Empty
	case ast.String, ast.Number, ast.Bool, ast.Regex, ast.QName, ast.Narrow, ast.List, ast.Tokens:
		return m.store.Text(m.textForm(n))
	case ast.Named:
		return m.namedType(n)
	case ast.Var:
		return m.startType(n)
	case ast.Global:
		return m.globalElement(n)
	case ast.Element:
		return m.element(n)
	case ast.Attribute:
		return m.store.Attribute(m.Class(n.Class, false), m.text(n.Args[0], "an attribute's value"))
	case ast.OtherAttrs:
		return m.otherAttributes()
	case ast.Seq:
		return m.store.Seq(m.together(n.Args)...)
	case ast.Interleave:
		return m.store.Interleave(m.together(n.Args)...)
	case ast.Union:
		return m.store.Choice(m.terms(n.Args)...)
	case ast.Repeat:
		return m.repeat(n)
	case ast.And, ast.Except:
		return m.setOperation(n)
	case ast.Wildcard:
		return m.fault(n.At.Errorf("not-a-type", "`_` is a pattern, not a type").WithHint("write `Any`"))
	}
	return m.fault(n.At.Errorf("not-a-type", "a type cannot hold variables or expressions"))
}

// Bounds returns the bounds of a repetition as terms have them.
func Bounds(n *ast.Node) (least, most int) {
	if n.Max == ast.Unbounded {
		return n.Min, retype.Unbounded
	}
	return n.Min, n.Max
}

func (m *Module) element(n *ast.Node) *retype.Term {
	def := &retype.Element{Names: m.Class(n.Class, true), Place: n.At, Doc: n.Doc}
	t := m.store.Define(def, func() *retype.Content {
		defer func(outer map[*ast.Type]bool) { m.entered = outer }(m.entered)
		m.entered = map[*ast.Type]bool{}
		return &retype.Content{Type: m.closeAttributes(m.term(n.Args[0])), Exact: n.Exact}
	})
	if t != retype.Never {
		m.pending = append(m.pending, t)
	}
	return t
}

var builtins = map[string]func(*retype.Store) *retype.Term{
	"Any":     (*retype.Store).Any,
	"Never":   func(*retype.Store) *retype.Term { return retype.Never },
	"String":  func(s *retype.Store) *retype.Term { return s.Text(datatype.String()) },
	"Char":    func(s *retype.Store) *retype.Term { return s.Text(Char()) },
	"Int":     xsdAlias("Int", "integer"),
	"Decimal": xsdAlias("Decimal", "decimal"),
	"Bool":    xsdAlias("Bool", "boolean"),
	"Date":    xsdAlias("Date", "date"),
}

func xsdAlias(name, xsdName string) func(*retype.Store) *retype.Term {
	return func(s *retype.Store) *retype.Term { return s.Text(datatype.Builtin(xsdName).Named(name)) }
}

func (m *Module) namedType(n *ast.Node) *retype.Term {
	switch _, imported := m.Imports[n.Import]; {
	case n.Import == "xsd" && !imported:
		return m.xsdType(n)
	case n.Import != "":
		return m.importedType(n)
	case builtins[n.Text] != nil:
		return builtins[n.Text](m.store)
	case m.types[n.Text] != nil:
		return m.reference(m.types[n.Text], n.At)
	}
	known := slices.AppendSeq(slices.Collect(maps.Keys(builtins)), maps.Keys(m.types))
	d := n.At.Errorf("unknown-type", "there is no type `%s`", n.Text)
	for _, decl := range m.File.Imports {
		if m.Imports[decl.Name].Schema.Type(n.Text) != nil {
			return m.fault(d.WithHint("did you mean `%s.%s`?", decl.Name, n.Text))
		}
	}
	return m.fault(Suggest(d, n.Text, slices.Values(known)))
}

func (m *Module) reference(decl *ast.Type, at diag.Place) *retype.Term {
	if m.entered[decl] {
		return m.fault(at.Errorf("unguarded-recursion", "`%s` refers to itself outside any element", decl.Name).
			WithHint("recursion must pass through an element; repeat with `*` or `+` instead"))
	}
	m.entered[decl] = true
	t := m.term(decl.Body)
	if decl.Body.Op == ast.Union && isOrderedUnion(t) {
		t = m.store.Text(m.text(decl.Body, "a union")) // a choice would forget the order of its members
	}
	delete(m.entered, decl)
	if t.Op() == retype.OpText && t.Text().Name() == "" && decl.Body.Op != ast.String {
		return m.store.Text(t.Text().Named(decl.Name))
	}
	return t
}

// isOrderedUnion reports whether t is a choice of text types that may give one text different values or roles.
func isOrderedUnion(t *retype.Term) bool {
	notText := func(p *retype.Term) bool { return p.Op() != retype.OpText }
	typed := func(p *retype.Term) bool { return p.Text().Primitive() != "string" || p.Text().Roles() != 0 }
	isChoiceOfTexts := t.Op() == retype.OpChoice && !slices.ContainsFunc(t.Parts(), notText)
	return isChoiceOfTexts && slices.ContainsFunc(t.Parts(), typed)
}

func (m *Module) xsdType(n *ast.Node) *retype.Term {
	// A type that XSD 1.1 revises has "11" after its name.
	if text := cmp.Or(datatype.Builtin(n.Text), datatype.Builtin11(strings.TrimSuffix(n.Text, "11"))); text != nil {
		return m.store.Text(text)
	}
	return m.fault(n.At.Errorf("unknown-type", "XSD has no simple type `%s`", n.Text))
}

// Import returns what an alias stands for. If there is no such import, it reports that, and the schema is nil.
func (m *Module) Import(alias string, at diag.Place) Imported {
	imported, ok := m.Imports[alias]
	if !ok {
		m.report(Suggest(at.Errorf("unknown-import", "no import is called `%s`", alias), alias, maps.Keys(m.Imports)))
	}
	return imported
}

func (m *Module) startType(n *ast.Node) *retype.Term {
	schema := m.Imports[n.Text].Schema
	switch {
	case schema == nil:
		d := n.At.Errorf("unknown-type", "`%s` is neither a type nor an import", n.Text).
			WithHint("a type's name starts with a capital, and an element is written `%s[…]`", n.Text)
		return m.fault(Suggest(Suggest(d, n.Text, maps.Keys(builtins)), n.Text, maps.Keys(m.Imports)))
	case schema.Start == nil:
		return m.fault(n.At.Errorf("unknown-type", "%s has no start type", schema.File).
			WithHint("name one of its types, as in `%s.Name`", n.Text))
	}
	return m.Imports[n.Text].Narrow(m.takenFrom(schema, schema.Start))
}

func (m *Module) importedType(n *ast.Node) *retype.Term {
	schema := m.Import(n.Import, n.At).Schema
	if schema == nil {
		return retype.Never
	}
	if def := schema.Type(n.Text); def != nil {
		return m.Imports[n.Import].narrowContent(m.store, m.takenFrom(schema, def.Term()))
	}
	d := n.At.Errorf("unknown-type", "%s has no type `%s`", schema.File, n.Text)
	if schema.Element(n.Text) != retype.Never {
		return m.fault(d.WithHint("for the element, write `%s.<%s>`", n.Import, n.Text))
	}
	names := lists.Map(schema.Types, func(def *retype.Definition) string { return def.Name.Local })
	return m.fault(Suggest(d, n.Text, slices.Values(names)))
}

// globalElement lowers s.<a|b>. A name without a prefix is looked up in any namespace.
func (m *Module) globalElement(n *ast.Node) *retype.Term {
	schema := m.Import(n.Import, n.At).Schema
	if schema == nil {
		return retype.Never
	}
	classes := []*ast.Class{n.Class}
	if n.Class.Op == ast.EitherName {
		classes = n.Class.Args
	}
	elements := lists.Map(classes, func(c *ast.Class) *retype.Term { return m.store.Import(m.elementOf(schema, c)) })
	if schema.Language != retype.XSD {
		m.dependOn(schema.Unread) // what an XSD's element depends on, its content says
	}
	return m.Imports[n.Import].Narrow(m.store.Choice(elements...))
}

func (m *Module) elementOf(schema *retype.Schema, c *ast.Class) *retype.Term {
	if c.Op == ast.AnyName {
		return everyElement(schema)
	}
	if c.Op != ast.OneName {
		return m.fault(c.At.Errorf("not-a-type", "an import's elements are named as in `s.<a|b>`, or all by `s.<*>`"))
	}
	name := c.Local
	if c.Prefix != "" {
		name = "{" + m.Name(c, true).Space + "}" + c.Local
	}
	if t := schema.Element(name); t != retype.Never {
		return t
	}
	var declared []string
	roots := append(slices.Clone(schema.Globals), cmp.Or(schema.Start, retype.Never))
	for _, e := range schema.Store.Choice(roots...).Reachable(false) {
		if name, ok := e.Names().Single(); ok {
			declared = append(declared, name.Local)
		}
	}
	return m.fault(Suggest(c.At.Errorf("unknown-type",
		"%s has no element `%s`", schema.File, name), c.Local, slices.Values(declared)))
}

// everyElement lowers s.<*>: the global elements or, in a language that has none, all that are declared by name.
func everyElement(schema *retype.Schema) *retype.Term {
	if len(schema.Globals) > 0 || schema.Start == nil {
		return schema.Store.Choice(schema.Globals...)
	}
	isNamed := func(e *retype.Term) bool { return e.Names().IsFinite() }
	return schema.Store.Choice(lists.Filter(schema.Start.Reachable(false), isNamed)...)
}
