package xmlbridge

import "github.com/xre/xre/xmlbridge/internal/chars"

// AppendText appends text to dst as character data that reads back unchanged.
func AppendText[T string | []byte](dst []byte, text T) []byte {
	return chars.AppendEscaped(dst, text, &chars.InText)
}

// AppendAttrValue appends a value to dst as it must stand between two of the given quote, " or '.
func AppendAttrValue[T string | []byte](dst []byte, value T, quote byte) []byte {
	if quote == '\'' {
		return chars.AppendEscaped(dst, value, &chars.InSingleQuotes)
	}
	return chars.AppendEscaped(dst, value, &chars.InDoubleQuotes)
}
