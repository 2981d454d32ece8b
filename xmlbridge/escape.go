package xmlbridge

// AppendText appends text to dst as character data that reads back unchanged.
func AppendText[T string | []byte](dst []byte, text T) []byte {
	return appendEscaped(dst, text, &textEscapes)
}

// AppendAttrValue appends a value to dst as it must stand between two of the given quote, " or '.
func AppendAttrValue[T string | []byte](dst []byte, value T, quote byte) []byte {
	if quote == '\'' {
		return appendEscaped(dst, value, &singleQuotedEscapes)
	}
	return appendEscaped(dst, value, &doubleQuotedEscapes)
}

// escapes holds the replacement of each byte that needs one. All of them come before '?'.
type escapes ['?']string

var (
	textEscapes         = escapes{'&': "&amp;", '<': "&lt;", '>': "&gt;", '\r': "&#13;"}
	doubleQuotedEscapes = escapes{'&': "&amp;", '<': "&lt;", '"': "&quot;", '\t': "&#9;", '\n': "&#10;", '\r': "&#13;"}
	singleQuotedEscapes = escapes{'&': "&amp;", '<': "&lt;", '\'': "&apos;", '\t': "&#9;", '\n': "&#10;", '\r': "&#13;"}
)

func appendEscaped[T string | []byte](dst []byte, text T, table *escapes) []byte {
	from := 0
	for i := range len(text) {
		if c := text[i]; int(c) < len(table) && table[c] != "" {
			dst = append(append(dst, text[from:i]...), table[c]...)
			from = i + 1
		}
	}
	return append(dst, text[from:]...)
}

// Replacement returns the replacement text of an internal entity, and nil for any other. Do not change it.
func (e *Entity) Replacement() []byte {
	if e == nil || e.inFile {
		return nil
	}
	return e.text
}
