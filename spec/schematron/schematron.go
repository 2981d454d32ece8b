// Package schematron checks documents against ISO Schematron and Schematron 1.5.
//
// Rules are read directly, with no step through XSLT: inclusions and abstract patterns are expanded, and each
// expression is compiled once. One walk over a document then serves all patterns.
//
// Errors hold diagnostics: see [diag.From].
package schematron

import (
	"sync"
	"sync/atomic"

	"github.com/xre/xre/diag"
	"github.com/xre/xre/internal/xpath"
	"github.com/xre/xre/internal/xpath/xpsyntax"
	"github.com/xre/xre/retype"
	"github.com/xre/xre/spec/internal/markup"
	"github.com/xre/xre/xmlbridge"
)

// Rules are the patterns that one phase of a schema makes active. They are safe for concurrent use.
type Rules struct {
	title, version, phase string
	prefixes              [][2]string // as ns elements declare them
	patterns              []*pattern
	shelf                 *xpath.Shelf

	byTag sync.Map // from an xdm.Tag to the []*rule whose contexts may match such a node
	tags  atomic.Int32
}

type pattern struct {
	*markup.Element
	rules     []*rule
	scope     *xpath.Scope
	documents *xpath.Expr // the other documents that it is for, or nil
}

type rule struct {
	*markup.Element
	pattern    *pattern
	written    string // its context
	context    *xpath.Pattern
	scope      *xpath.Scope
	assertions []*assertion
}

// An assertion is an assert or a report.
type assertion struct {
	*markup.Element
	diag.Rule
	isReport, isWarning bool
	test                *xpath.Expr
	subject             *xpath.Expr // or nil
	message             message
	remarks             []remark
}

// A remark is a diagnostic or a property that an assertion refers to.
type remark struct {
	*markup.Element
	message
}

// A message is an expression, or else a fixed text.
type message struct {
	expr *xpath.Expr
	text string
}

// Load reads a schema, and what it includes, for a phase.
// That is the id of one, "#ALL", or "" or "#DEFAULT" for the schema's default.
func Load(r *xmlbridge.Resolver, path, phase string) (_ *Rules, err error) {
	defer xpsyntax.Catch(&err)
	files := &reader{resolver: r}
	root := files.root(path)
	if !is(root, "schema") {
		return nil, notASchema(root, diag.Unchecked)
	}
	return newCompiler(files.expand(root), r).compile(phase)
}

// Verify returns what is wrong with a schema, in any of its phases.
func Verify(r *xmlbridge.Resolver, path string) diag.List { return diag.From(verify(r, path)) }

func verify(r *xmlbridge.Resolver, path string) (err error) {
	defer xpsyntax.Catch(&err)
	files := &reader{resolver: r}
	root := files.root(path)
	if !is(root, "schema") {
		return notASchema(root, diag.Holds)
	}
	return newCompiler(files.expand(root), r).verify()
}

// notASchema is the diagnostic for a root that is not `schema`. For a part of one, it has a given outcome.
func notASchema(root *markup.Element, ofPart diag.Outcome) *diag.Diagnostic {
	if !markup.IsSchematron(root.Name.Space) {
		return diag.New(diag.Unchecked, "not-a-schema", root.Place.Location(),
			"this is not Schematron: its root is %s", root.Name)
	}
	return diag.New(ofPart, "not-a-schema", root.Place.Location(),
		"this <%s> is a part of a Schematron schema, and cannot be used or checked alone", root.Name.Local).
		WithHint("name the file that includes it")
}

// Embedded is [Load] for the rules in the annotations of a grammar or an XSD. It returns nil if there are none.
func Embedded(r *xmlbridge.Resolver, s *retype.Schema, phase string) (_ *Rules, err error) {
	defer xpsyntax.Catch(&err)
	elements := markup.EmbeddedIn(s.Warnings)
	if elements == nil {
		return nil, nil
	}
	root := &markup.Element{Place: elements[0].Place, Scope: &markup.Scope{Base: s.File}}
	for _, e := range elements {
		switch {
		case is(e, "schema"):
			root.Attrs, root.Children = e.Attrs, append(root.Children, e.Children...)
		case is(e, "rule"): // it forms a pattern of its own
			wrapper := &markup.Element{Name: e.Name, Place: e.Place, Scope: e.Scope, Children: []*markup.Element{e}}
			wrapper.Name.Local = "pattern"
			root.Children = append(root.Children, wrapper)
		default:
			root.Children = append(root.Children, e)
		}
	}
	c := newCompiler((&reader{resolver: r}).expand(root), r)
	if root.Attr("queryBinding") == nil && c.needsXPath2(c.root) {
		c.compatible = false
	}
	return c.compile(phase)
}
