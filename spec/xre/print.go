package xre

import (
	"io"

	"github.com/xre/xre/internal/lang/format"
	"github.com/xre/xre/internal/lang/parse"
	"github.com/xre/xre/retype"
	"github.com/xre/xre/spec/xre/internal/printer"
)

// Describe returns t on one short line, for a message. What does not fit is
// written "…". It uses the type names and prefixes of names, which may be nil.
func Describe(t *retype.Term, names *retype.Schema) string { return printer.Describe(t, names) }

// Print writes a file whose start type equals t. It borrows names and prefixes
// from the schemas that t was made from.
func Print(w io.Writer, t *retype.Term, from ...*retype.Schema) error {
	_, err := io.WriteString(w, laidOut(printer.File(t, from)))
	return err
}

// Convert writes a schema as a file, with its names and documentation. Given a
// start other than the schema's own, it writes only what that type needs.
//
// Of the xsi: attributes of an XSD it keeps nil, type for the schema's own
// complex types, and location hints on the root. A comment lists what is left out.
func Convert(w io.Writer, s *retype.Schema, start *retype.Term) error {
	_, err := io.WriteString(w, laidOut(printer.Convert(s, start)))
	return err
}

func laidOut(text string) string {
	file, faults := parse.File(parse.NewSource("", []byte(text)))
	if faults != nil {
		return text // it is nested too deeply, which whoever reads it will be told
	}
	return format.File(file)
}
