package chars

// Escapes holds the replacement of each byte that needs one. All of them come before '?'.
type Escapes ['?']string

// What must be escaped in each place, so that a parser reads it back unchanged.
var (
	InText         = Escapes{'&': "&amp;", '<': "&lt;", '>': "&gt;", '\r': "&#13;"}
	InDoubleQuotes = Escapes{'&': "&amp;", '<': "&lt;", '"': "&quot;", '\t': "&#9;", '\n': "&#10;", '\r': "&#13;"}
	InSingleQuotes = Escapes{'&': "&amp;", '<': "&lt;", '\'': "&apos;", '\t': "&#9;", '\n': "&#10;", '\r': "&#13;"}
)

// AppendEscaped appends text to dst, with the replacements of a table.
func AppendEscaped[T string | []byte](dst []byte, text T, table *Escapes) []byte {
	from := 0
	for i := range len(text) {
		if c := text[i]; int(c) < len(table) && table[c] != "" {
			dst = append(append(dst, text[from:i]...), table[c]...)
			from = i + 1
		}
	}
	return append(dst, text[from:]...)
}
