package elaborate

import (
	"slices"

	"github.com/xre/xre/internal/lang/ast"
)

// A Root is the namespace declarations on the root of a document, by their prefixes.
// The nil Root stands for a document that is not known yet, and which may declare any prefix.
type Root map[string]string

// ForDocument loads the declarations of an edit or a query, whose names are read as a document writes them:
// the prefixes of its root are declared, unless the file declares them itself.
func (l *Loader) ForDocument(file *ast.File, root Root) *Module {
	return l.moduleUnder(file, &root)
}

// NamesFloat reports whether an element name without a prefix has no one namespace. In a pattern it is then in
// none, or in the root's default namespace. A new element takes the default namespace of the place where it is put.
func (m *Module) NamesFloat() bool {
	isDefault := func(decl *ast.Setting) bool { return decl.Name == "" }
	return m.root != nil && !slices.ContainsFunc(m.File.Namespaces, isDefault)
}

// borrow declares a prefix as the root does, and reports whether that has it.
func (m *Module) borrow(prefix string) bool {
	if m.root == nil {
		return false
	}
	space, found := (*m.root)[prefix]
	if *m.root == nil {
		space, found = "urn:unknown:"+prefix, true
	}
	if found {
		m.prefixes[prefix] = space
	}
	return found
}
