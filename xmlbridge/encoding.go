package xmlbridge

import "github.com/xre/xre/xmlbridge/internal/charset"

// An Encoding is how a file spells its characters: a Name, such as UTF-16LE or ISO-8859-1, and whether it starts with
// a BOM. The zero value is UTF-8 without one. Its methods NewWriter and NewWriterLike write XML in that encoding.
type Encoding = charset.Encoding

// DecodeText converts a text file that is not XML to UTF-8. It follows a byte order mark, which it
// drops, and knows UTF-16 without one by its zero bytes. Text that is not UTF-8 is read as Windows-1252.
func DecodeText(data []byte) []byte { return charset.DecodeText(data) }
