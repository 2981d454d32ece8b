package output

import (
	"bytes"
	"strings"

	"github.com/xre/xre/transform/internal/value"
	"github.com/xre/xre/xmlbridge"
)

// prolog writes all that stands before the root, with the DOCTYPE kept, replaced or dropped.
func (w *writer) prolog(root value.Value) {
	tree := w.doc.Tree
	before, after := tree.Source.Text[:tree.Root().Span().Start], []byte(nil)
	if w.keepsDTD {
		w.write(before)
		return
	}
	old := tree.Prolog.Doctype
	if old != nil {
		before, after = before[:old.Span.Start], before[old.Span.End:]
	}
	w.write(before)
	switch doctype := w.options.Doctype; {
	case doctype != nil && *doctype != "":
		w.writeString(doctypeFor(*doctype, qualified(root.Prefix(), root.Name().Local)))
		if old == nil {
			w.write(w.newline)
		}
	case len(before) == 0 || before[len(before)-1] == '\n' || before[len(before)-1] == '\r':
		rest := bytes.TrimLeft(after, " \t")
		after = bytes.TrimPrefix(bytes.TrimPrefix(rest, []byte("\r")), []byte("\n"))
	}
	w.write(after)
}

// doctypeFor completes what a program gives as its DOCTYPE: the whole declaration,
// all that follows the keyword, an external identifier, or a system identifier.
func doctypeFor(given, root string) string {
	given = strings.TrimSpace(given)
	words := append(strings.Fields(given), "", "")
	isKeyword := func(word string) bool { return word == "PUBLIC" || word == "SYSTEM" || strings.HasPrefix(word, "[") }
	switch {
	case strings.HasPrefix(given, "<!DOCTYPE"):
		return given
	case isKeyword(words[0]):
		given = root + " " + given
	case isKeyword(words[1]) || given == root:
	default:
		given = root + ` SYSTEM "` + strings.ReplaceAll(given, `"`, "%22") + `"`
	}
	return "<!DOCTYPE " + given + ">"
}

var (
	schemaLocation            = &value.Label{Prefix: "xsi", Name: xmlbridge.Name{Space: xmlbridge.XSINamespace, Local: "schemaLocation"}}
	noNamespaceSchemaLocation = &value.Label{Prefix: "xsi", Name: xmlbridge.Name{Space: xmlbridge.XSINamespace, Local: "noNamespaceSchemaLocation"}}
)

// withSchemaLocation returns the root with the location that the program gives:
// pairs of namespace and location, or one location for the root's namespace.
func (w *writer) withSchemaLocation(root value.Value) value.Value {
	if w.options.SchemaLocation == nil {
		return root
	}
	var content value.Builder
	for a := range root.ElementAttributes().Items {
		if a.Name() != schemaLocation.Name && a.Name() != noNamespaceSchemaLocation.Name {
			content.Add(value.Value{}.WithAttributes(a))
		}
	}
	location, space := *w.options.SchemaLocation, root.Name().Space
	switch words := len(strings.Fields(location)); {
	case words == 1 && space == "":
		content.Add(value.Attribute(noNamespaceSchemaLocation, value.String(location)))
	case words == 1:
		content.Add(value.Attribute(schemaLocation, value.String(space+" "+location)))
	case words > 1:
		content.Add(value.Attribute(schemaLocation, value.String(location)))
	}
	for leaf := range root.ContentLeaves {
		content.Add(leaf)
	}
	return root.WithContent(content.Value())
}
