package spec

import (
	"path"
	"slices"
	"strings"

	"github.com/xre/xre/diag"
	"github.com/xre/xre/spec/xsd"
	"github.com/xre/xre/xmlbridge"
)

func isHint(a xmlbridge.Attr) bool {
	return strings.EqualFold(a.Name.Local, "schemaLocation") ||
		strings.EqualFold(a.Name.Local, "noNamespaceSchemaLocation")
}

// hints notes the location hints of the element that s stands at. The first for a namespace counts.
func (n *naming) hints(s *xmlbridge.Scanner) {
	for i, a := range s.Attrs() {
		if a.Name.Space != xmlbridge.XSINamespace || !isHint(a) {
			continue
		}
		at, words := s.AttrLocation(&s.Attrs()[i]), strings.Fields(string(a.Value))
		switch a.Name.Local {
		case "noNamespaceSchemaLocation":
			n.pairs([]string{"", strings.Join(words, " ")}, at)
		case "schemaLocation":
			if fault := n.unpaired(words, s.Name().Space, at); fault != nil {
				n.add(nil, fault)
			} else {
				n.pairs(words, at)
			}
		}
	}
}

func (n *naming) pairs(words []string, at diag.Location) {
	for pair := range slices.Chunk(words, 2) {
		if !slices.ContainsFunc(n.locations, func(h xsd.Hint) bool { return h.Namespace == pair[0] }) {
			n.locations = append(n.locations, xsd.Hint{Namespace: pair[0], Location: n.reference(pair[1], at)})
		}
	}
}

// unpaired returns what is wrong with the words of an xsi:schemaLocation on an element in a namespace, or nil.
func (n *naming) unpaired(words []string, space string, at diag.Location) *diag.Diagnostic {
	const code = "bad-schema-location"
	if spaced := n.spacedPath(words, at); spaced != nil {
		return diag.New(diag.Fails, code, at,
			"white space separates the items of xsi:schemaLocation, so it splits %q", strings.Join(spaced, " ")).
			WithHint("write %s", strings.Join(spaced, "%20"))
	}
	if len(words) == 2 && words[1] == space && words[0] != space {
		return diag.New(diag.Fails, code, at, "in xsi:schemaLocation the namespace comes before the location").
			WithHint(`write xsi:schemaLocation="%s %s"`, space, words[0])
	}
	if len(words)%2 == 0 {
		return nil
	}
	d := diag.New(diag.Fails, code, at, "xsi:schemaLocation must hold pairs of a namespace and a location")
	switch {
	case len(words) > 1:
		return d.WithHint("it has %d items; if a location has a space in it, write that as %%20", len(words))
	case space == "":
		return d.WithHint("a schema with no target namespace is named by xsi:noNamespaceSchemaLocation")
	case words[0] == space:
		return d.WithHint("add the schema's file after the namespace")
	}
	return d.WithHint(`write xsi:schemaLocation="%s %s"`, space, words[0])
}

// spacedPath returns the words that together name a file, starting where a location has no extension, or nil.
func (n *naming) spacedPath(words []string, at diag.Location) []string {
	const maxWords = 8
	for i := 1; i < len(words); i += 2 {
		if path.Ext(words[i]) == string(XSD) || strings.Contains(words[i], "://") {
			continue
		}
		for end := i + 2; end <= min(i+maxWords, len(words)); end++ {
			if _, err := n.resolve(n.reference(strings.Join(words[i:end], " "), at)); err == nil {
				return words[i:end]
			}
		}
	}
	return nil
}

// noSchema returns the error for a document that names no schema. The scanner stands at its root.
func noSchema(s *xmlbridge.Scanner) *diag.Diagnostic {
	i := slices.IndexFunc(s.Attrs(), isHint)
	if i < 0 {
		hint := "name one as in `xre check SCHEMA DOC`, or check the syntax alone with --well-formed"
		if s.Name().Space == "urn:oasis:names:tc:entity:xmlns:xml:catalog" {
			hint = "this is a catalog: to use it, give it with --catalog"
		}
		return diag.New(diag.Fails, "no-schema", s.Location(),
			"the document names no schema: it has no DOCTYPE, xsi:schemaLocation or xml-model").WithHint("%s", hint)
	}
	a := &s.Attrs()[i]
	d := diag.New(diag.Fails, "no-schema", s.AttrLocation(a), "the document names no schema: ")
	if a.Name.Space == xmlbridge.XSINamespace && strings.TrimSpace(string(a.Value)) == "" {
		d.Message += a.Name.Raw + " is empty"
		return d
	}
	if a.Name.Space == xmlbridge.XSINamespace {
		d.Message += a.Name.Raw + " is not an attribute of XML Schema"
		return d.WithHint("write schemaLocation or noNamespaceSchemaLocation, with these capitals")
	}
	d.Message += a.Name.Raw + " is not in the namespace of XML Schema instances"
	return d.WithHint("write it with the prefix xsi, and declare xmlns:xsi=%q", xmlbridge.XSINamespace)
}
