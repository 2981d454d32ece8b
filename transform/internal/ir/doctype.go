package ir

import (
	"errors"
	"strings"

	"github.com/xre/xre/xmlbridge"
)

// DoctypeFor completes what a program gives as its DOCTYPE: the whole declaration,
// all that follows the keyword, an external identifier, or a system identifier.
func DoctypeFor(given, root string) string {
	given = strings.TrimSpace(given)
	words := append(strings.Fields(given), "", "")
	isKeyword := func(word string) bool { return word == "PUBLIC" || word == "SYSTEM" || strings.HasPrefix(word, "[") }
	switch {
	case strings.HasPrefix(given, "<"):
		return given
	case isKeyword(words[0]):
		given = root + " " + given
	case isKeyword(words[1]) || given == root:
	default:
		given = root + ` SYSTEM "` + strings.ReplaceAll(given, `"`, "%22") + `"`
	}
	return "<!DOCTYPE " + given + ">"
}

// AnyRoot stands in a DOCTYPE for the name of the root, where the program leaves that to the result.
const AnyRoot = "xre-root"

// ReadDoctype parses what a program gives as its DOCTYPE, as part of a document with some path.
func ReadDoctype(s *xmlbridge.Scanner, path, given string) (*xmlbridge.Doctype, error) {
	s.ResetBytes(path, []byte(DoctypeFor(given, AnyRoot)+"<"+AnyRoot+"/>"))
	switch {
	case !s.PeekRoot():
		return nil, s.Err()
	case s.Prolog().Doctype == nil || s.Prolog().Doctype.Span.Start > 0:
		return nil, errors.New("it does not begin with <!DOCTYPE")
	case s.Name().Raw != AnyRoot:
		return nil, errors.New("an element follows it")
	}
	return s.Prolog().Doctype, nil
}

// The attributes by which a document names its XSD.
var (
	SchemaLocation            = xmlbridge.Name{Space: xmlbridge.XSINamespace, Local: "schemaLocation"}
	NoNamespaceSchemaLocation = xmlbridge.Name{Space: xmlbridge.XSINamespace, Local: "noNamespaceSchemaLocation"}
)

// LocationFor returns the attribute for what a program gives as its schema location: pairs of
// namespace and location, or one location for the root's namespace. The text is empty if it gives none.
func LocationFor(given, rootSpace string) (name xmlbridge.Name, text string) {
	switch words := len(strings.Fields(given)); {
	case words == 0:
		return SchemaLocation, ""
	case words > 1:
		return SchemaLocation, given
	case rootSpace == "":
		return NoNamespaceSchemaLocation, given
	}
	return SchemaLocation, rootSpace + " " + given
}
