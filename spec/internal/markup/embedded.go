package markup

import (
	"errors"
	"slices"

	"github.com/xre/xre/diag"
	"github.com/xre/xre/xmlbridge"
)

// XSLT is the namespace of the functions and keys that rules define.
const XSLT = "http://www.w3.org/1999/XSL/Transform"

// Embedded is the Schematron in the files of a grammar or an XSD.
// It travels with the schema as the cause of the warning that it is not checked. XML is copied only if it is asked for.
type Embedded struct {
	first    diag.Place
	roots    []xmlbridge.Node
	elements []*Element
}

func (*Embedded) Error() string { return "the Schematron rules in this schema are not checked" }

// AddXML notes the rules within an element, if there are any. A file counts once.
func (e *Embedded) AddXML(root xmlbridge.Node) {
	isSchematron := func(s *xmlbridge.Symbol) bool { return s != nil && IsSchematron(s.Space) }
	isSame := func(n xmlbridge.Node) bool { return n.ID == root.ID && n.Tree.Source.Name == root.Tree.Source.Name }
	if !slices.ContainsFunc(root.Tree.Symbols(), isSchematron) || slices.ContainsFunc(e.roots, isSame) {
		return
	}
	e.roots = append(e.roots, root)
	outermost(root, func(n xmlbridge.Node) bool {
		e.note(n.Name(), n.Place())
		return e.first.Source == nil
	})
}

// Add notes annotations of the compact syntax.
func (e *Embedded) Add(elements ...*Element) {
	for _, element := range elements {
		e.note(element.Name, element.Place)
	}
	e.elements = append(e.elements, elements...)
}

func (e *Embedded) note(name xmlbridge.Name, at diag.Place) {
	if e.first.Source == nil && IsSchematron(name.Space) {
		e.first = at
	}
}

// BelongsToRules reports whether an annotation with a name is Schematron, or a function or a key for it.
func BelongsToRules(name xmlbridge.Name) bool {
	return IsSchematron(name.Space) || name.Space == XSLT && (name.Local == "function" || name.Local == "key")
}

// outermost visits the elements of Schematron and XSLT that lie in no other, for as long as visit returns true.
// Those in documentation are examples.
func outermost(n xmlbridge.Node, visit func(xmlbridge.Node) bool) bool {
	if BelongsToRules(n.Name()) {
		return visit(n)
	}
	for child := range n.Elements() {
		if child.Name().Local != "documentation" && !outermost(child, visit) {
			return false
		}
	}
	return true
}

// Warning returns the warning that the rules are not checked, or nothing if there are none.
func (e *Embedded) Warning() diag.List {
	if e.first.Source == nil {
		return nil
	}
	return diag.List{e.first.Warnf("schematron-unchecked", "%v", e).WithCause(e)}
}

// EmbeddedIn returns the elements that the warnings of a schema stand for.
func EmbeddedIn(warnings diag.List) []*Element {
	e, found := errors.AsType[*Embedded](warnings)
	if !found {
		return nil
	}
	all := slices.Clone(e.elements)
	for _, root := range e.roots {
		outermost(root, func(n xmlbridge.Node) bool {
			all = append(all, FromXML(n))
			return true
		})
	}
	return all
}
