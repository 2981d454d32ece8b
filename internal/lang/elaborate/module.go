package elaborate

import (
	"cmp"
	"iter"
	"maps"
	"slices"

	"github.com/xre/xre/diag"
	"github.com/xre/xre/internal/base/spelling"
	"github.com/xre/xre/internal/flaw"
	"github.com/xre/xre/internal/lang/ast"
	"github.com/xre/xre/retype"
	"github.com/xre/xre/xmlbridge"
)

// A Module is one .xre file: the scope in which its types are lowered.
// A faulty type is reported to the loader, and lowers to Never.
type Module struct {
	File    *ast.File
	Schema  *retype.Schema
	Imports map[string]Imported

	*Loader
	prefixes map[string]string // the empty prefix has the default namespace
	root     *Root             // nil unless names are read as a document writes them
	types    map[string]*ast.Type
	lowered  map[*ast.Node]*retype.Term
	entered  map[*ast.Type]bool // on the way to the present node, with no element between
	pending  []*retype.Term     // elements whose content is not yet lowered
	named    map[*retype.Term]retype.NameClass
	depth    int
}

func newModule(l *Loader, file *ast.File) *Module {
	return &Module{
		File: file,
		Schema: &retype.Schema{Store: l.store, File: file.Source.Name, Language: retype.XRE,
			Prefixes: map[string]string{}},
		Imports:  map[string]Imported{},
		Loader:   l,
		prefixes: map[string]string{"xml": xmlbridge.XMLNamespace, "xsi": xmlbridge.XSINamespace},
		types:    map[string]*ast.Type{},
		lowered:  map[*ast.Node]*retype.Term{},
		entered:  map[*ast.Type]bool{},
		named:    map[*retype.Term]retype.NameClass{},
	}
}

// fault reports an error, and returns the term that stands in for what was faulty.
func (m *Module) fault(d *diag.Diagnostic) *retype.Term {
	m.report(d)
	return retype.Never
}

// Suggest adds a hint to d if name is a misspelling of one of the candidates.
func Suggest(d *diag.Diagnostic, name string, candidates iter.Seq[string]) *diag.Diagnostic {
	if meant, ok := spelling.Closest(name, candidates); ok {
		return d.WithHint("did you mean `%s`?", meant)
	}
	return d
}

func (m *Module) declare() {
	for _, decl := range m.File.Namespaces {
		m.declarePrefix(decl)
	}
	for _, imported := range m.File.Imports {
		m.inheritMissing(m.Imports[imported.Name].Schema)
		m.inheritFlaws(m.Imports[imported.Name].Schema)
		for prefix, space := range m.Imports[imported.Name].Schema.Prefixes {
			if _, taken := m.Schema.Prefixes[prefix]; !taken {
				m.Schema.Prefixes[prefix] = space // for messages only
			}
		}
	}
	for _, decl := range m.File.Types {
		m.declareType(decl)
	}
	for _, decl := range m.File.Types {
		t := m.finish(m.reference(decl, decl.At))
		m.Schema.Types = append(m.Schema.Types, &retype.Definition{
			Name: xmlbridge.Name{Local: decl.Name}, Place: decl.At, Doc: decl.Doc,
			Term: func() *retype.Term { return t },
		})
	}
	for i, start := range m.File.Starts {
		t := m.Type(start)
		if i > 0 {
			m.report(start.At.Errorf("duplicate-declaration", "a file has only one `start`").
				WithHint("write `start A | B` for a choice"))
			continue
		}
		m.Schema.Start = t
		if t != retype.Never && m.store.Children(t) == retype.Never {
			m.report(start.At.Errorf("misplaced-attribute", "the start type needs an attribute outside any element"))
		}
	}
}

func (m *Module) declarePrefix(decl *ast.Setting) {
	_, taken := m.Schema.Prefixes[decl.Name]
	switch {
	case taken && decl.Name == "":
		m.report(decl.At.Errorf("duplicate-declaration", "the default namespace is declared twice"))
	case taken:
		m.report(decl.At.Errorf("duplicate-declaration", "the prefix `%s` is declared twice", decl.Name))
	case decl.Name == "xmlns", decl.Value == xmlbridge.XMLNSNamespace,
		decl.Name == "xml" && decl.Value != xmlbridge.XMLNamespace:
		m.report(decl.At.Errorf("reserved-prefix", "Namespaces in XML reserves this prefix or namespace"))
	}
	m.prefixes[decl.Name], m.Schema.Prefixes[decl.Name] = decl.Value, decl.Value
}

func (m *Module) declareType(decl *ast.Type) {
	if first := m.types[decl.Name]; first != nil {
		m.report(decl.At.Errorf("duplicate-declaration", "the type `%s` is declared twice", decl.Name).
			WithNote(first.At.Position(), "first here"))
	} else if builtins[decl.Name] != nil {
		m.report(decl.At.Errorf("duplicate-declaration", "`%s` is a built-in type", decl.Name))
	} else {
		m.types[decl.Name] = decl
	}
}

// Namespace returns the namespace of a prefix. The empty prefix has the default namespace, for elements.
func (m *Module) Namespace(prefix string) string { return m.prefixes[prefix] }

// Prefixes returns the bindings under which a QName value is read. There is no default namespace.
func (m *Module) Prefixes() map[string]string {
	prefixes := maps.Clone(m.prefixes)
	delete(prefixes, "")
	return prefixes
}

// Name resolves one name. Only that of an element takes the default namespace.
func (m *Module) Name(c *ast.Class, ofElement bool) xmlbridge.Name {
	space, ok := m.prefixes[c.Prefix]
	switch {
	case c.Prefix == "" && !ofElement:
		space = ""
	case c.Prefix == "xmlns":
		m.report(declarationAsAttribute(c))
	case c.Prefix != "" && !ok && m.borrow(c.Prefix):
		space = m.prefixes[c.Prefix]
	case c.Prefix != "" && !ok:
		d := c.At.Errorf("undeclared-prefix", "the prefix `%s` is not declared", c.Prefix)
		m.report(d.WithHint("add `namespace %s = %q`", c.Prefix, cmp.Or(m.Schema.Prefixes[c.Prefix], "…")))
		m.prefixes[c.Prefix] = "" // once is enough
	}
	return xmlbridge.Name{Space: space, Local: c.Local}
}

func declarationAsAttribute(c *ast.Class) *diag.Diagnostic {
	return c.At.Errorf("reserved-prefix", "a namespace declaration is not an attribute").
		WithHint("use `namespace` or `default namespace`; declarations are written where they are needed")
}

// Class resolves a class of names.
func (m *Module) Class(c *ast.Class, ofElement bool) retype.NameClass {
	switch c.Op {
	case ast.OneName:
		if !ofElement && c.Prefix == "" && c.Local == "xmlns" {
			m.report(declarationAsAttribute(c))
		}
		if ofElement && c.Prefix == "" && m.NamesFloat() {
			return retype.Named(xmlbridge.Name{Local: c.Local}, xmlbridge.Name{Space: (*m.root)[""], Local: c.Local})
		}
		return retype.Named(m.Name(c, ofElement))
	case ast.AnyName:
		return retype.AnyName()
	case ast.AnyLocal:
		return retype.InSpace(m.Name(c, ofElement).Space)
	case ast.EitherName:
		return m.union(c.Args, ofElement)
	case ast.ExceptName:
		return m.Class(c.Args[0], ofElement).Except(m.Class(c.Args[1], ofElement))
	}
	m.report(c.At.Errorf("not-a-type", "a type cannot have a variable for a name"))
	return retype.AnyName()
}

// union halves the list, since each union sorts its names.
func (m *Module) union(classes []*ast.Class, ofElement bool) retype.NameClass {
	if half := len(classes) / 2; half > 0 {
		return m.union(classes[:half], ofElement).Union(m.union(classes[half:], ofElement))
	}
	return m.Class(classes[0], ofElement)
}

// inheritFlaws passes on the warning about the flaws of an imported schema.
func (m *Module) inheritFlaws(imported *retype.Schema) {
	for _, warning := range imported.Warnings {
		if warning.Code == flaw.Code && !slices.Contains(m.Schema.Warnings, warning) {
			m.Schema.Warnings = append(m.Schema.Warnings, warning)
		}
	}
}
