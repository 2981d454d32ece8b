package output

import (
	"bytes"
	"cmp"
	"regexp"
	"strings"

	"github.com/xre/xre/transform/internal/ir"
	"github.com/xre/xre/transform/internal/value"
)

// A Form is what the prolog of a result tells its reader. The zero Form has the XML
// declaration of the input, and the DOCTYPE that the program gives, if it gives one.
type Form struct {
	// KeepsDoctype writes the input's DOCTYPE, and leaves to it what it supplied in the input.
	KeepsDoctype bool
	// Detached keeps that DOCTYPE, but writes out its entities and bindings, for a reader who cannot find its files.
	Detached bool
	// Declarations open the internal subset of a DOCTYPE that is not kept. Being first, they bind.
	Declarations string
	// Dependent withdraws the input's claim to be standalone.
	Dependent bool
	// UTF8 replaces the input's encoding.
	UTF8 bool
}

// prolog writes all that stands before the root, with the DOCTYPE kept, replaced or dropped.
func (w *writer) prolog(root value.Value, form Form) {
	tree := w.doc.Tree
	before, after := tree.Source.Text[:tree.Root().Span().Start], []byte(nil)
	old := tree.Prolog.Doctype
	if old != nil && !form.KeepsDoctype {
		before, after = before[:old.Span.Start], before[old.Span.End:]
	}
	if form.Dependent && tree.Prolog.Standalone {
		before = withPseudoAttribute(before, "standalone", "no")
	}
	if form.UTF8 {
		before = withPseudoAttribute(before, "encoding", "UTF-8")
	}
	w.write(before)
	switch doctype := w.newDoctype(root, form); {
	case doctype != "":
		w.writeString(doctype)
		if old == nil {
			w.write(w.newline)
		}
	case len(before) == 0 || before[len(before)-1] == '\n' || before[len(before)-1] == '\r':
		rest := bytes.TrimLeft(after, " \t")
		after = bytes.TrimPrefix(bytes.TrimPrefix(rest, []byte("\r")), []byte("\n"))
	}
	w.write(after)
}

// withPseudoAttribute returns a prolog with another value for a part of its XML declaration.
func withPseudoAttribute(prolog []byte, name, text string) []byte {
	oldValue := regexp.MustCompile(`^(<\?xml\s[^>]*\b` + name + `\s*=\s*['"])[^'"]*`)
	return oldValue.ReplaceAll(prolog, []byte("${1}"+text))
}

// givenDoctype returns what the program gives as its DOCTYPE, or "".
func (p *Printer) givenDoctype() string { return *cmp.Or(p.options.Doctype, new(string)) }

// newDoctype returns the DOCTYPE that stands in place of the input's, or "".
func (w *writer) newDoctype(root value.Value, form Form) string {
	if w.givenDoctype() == "" && form.Declarations == "" {
		return ""
	}
	name := w.rootName(root)
	doctype := ir.DoctypeFor(cmp.Or(w.givenDoctype(), "<!DOCTYPE "+name+">"), name)
	return withDeclarations(doctype, form.Declarations)
}

// rootName returns the name that the root will be written with.
func (w *writer) rootName(root value.Value) string {
	trial := &writer{Printer: w.Printer, style: w.style}
	f := frame{element: root, typ: w.typeOf(root, w.documentType)}
	trial.findOrigin(&f, w.doc.Tree.Root().ID)
	trial.planTag(&f)
	return value.Qualified(trial.tag.prefix, root.Name().Local)
}

// withDeclarations puts declarations at the start of the internal subset of a well-formed DOCTYPE.
func withDeclarations(doctype, declarations string) string {
	if declarations == "" {
		return doctype
	}
	head := regexp.MustCompile(`^(?:"[^"]*"|'[^']*'|[^[>])*`).FindString(doctype)
	rest, hasSubset := strings.CutPrefix(doctype[len(head):], "[")
	if hasSubset {
		return head + "[" + declarations + rest
	}
	return head + " [" + declarations + "]" + rest
}

// withSchemaLocation returns the root with the location that the program gives.
func (p *Printer) withSchemaLocation(root value.Value) value.Value {
	if p.options.SchemaLocation == nil {
		return root
	}
	var content value.Builder
	for a := range root.ElementAttributes().Items {
		if a.Name() != ir.SchemaLocation && a.Name() != ir.NoNamespaceSchemaLocation {
			content.Add(value.Value{}.WithAttributes(a))
		}
	}
	name, text := ir.LocationFor(*p.options.SchemaLocation, root.Name().Space)
	if text != "" {
		content.Add(value.Attribute(&value.Label{Name: name, Prefix: "xsi"}, value.String(text)))
	}
	for leaf := range root.ContentLeaves {
		content.Add(leaf)
	}
	return root.WithContent(content.Value())
}
