package charset

import (
	"bytes"
	"fmt"
	"io"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/transform"
)

// An Encoding is how a file spells its characters. The zero value is UTF-8 without a byte order mark.
type Encoding struct {
	Name string // such as UTF-8, UTF-16LE or ISO-8859-1
	BOM  bool   // the file starts with a byte order mark
}

// DecodeText converts a text file that is not XML to UTF-8. It follows a byte order mark, which it
// drops, and knows UTF-16 without one by its zero bytes. Text that is not UTF-8 is read as Windows-1252.
func DecodeText(data []byte) []byte {
	name, mark := Sniff(data)
	switch {
	case mark > 0:
	case len(data) >= 2 && data[0] != 0 && data[1] == 0:
		name = "UTF-16LE"
	case len(data) >= 2 && data[0] == 0 && data[1] != 0:
		name = "UTF-16BE"
	default:
		name = UTF8
	}
	text := Decode(name, data[mark:])
	if utf8.Valid(text) {
		return text
	}
	if name == UTF8 && mark == 0 {
		text, _ = charmap.Windows1252.NewDecoder().Bytes(data) // every byte has a meaning
		return text
	}
	return bytes.ToValidUTF8(text, []byte(string(utf8.RuneError)))
}

// NewWriter returns a writer that takes XML in UTF-8 and writes it to w in the encoding, after any byte
// order mark. A character that the encoding lacks becomes a reference; in a name, a comment or the
// like, where none may stand, it is an error. Close flushes the writer, and does not close w.
func (e Encoding) NewWriter(w io.Writer) io.WriteCloser { return e.NewWriterLike(w, nil) }

// NewWriterLike is NewWriter for an edited form of a document in this encoding. Where a legacy
// encoding has several spellings of a character, it takes those that the original bytes have.
// If those are XML 1.1, it writes references for the characters that need them there.
func (e Encoding) NewWriterLike(w io.Writer, original []byte) io.WriteCloser {
	out := &encodingWriter{Writer: w, marked: !e.BOM}
	var stages []transform.Transformer
	if IsXML11(original) {
		stages = append(stages, newReferencer("XML 1.1", xml11Speller{}))
	}
	if e.Name != "" && e.Name != UTF8 {
		encoder, err := NewEncoder(e.Name, original)
		stages, out.err = append(stages, encoder), err
	}
	if len(stages) > 0 && out.err == nil {
		out.encoder = transform.NewWriter(w, chain(stages))
		out.Writer = out.encoder
	}
	return out
}

func chain(stages []transform.Transformer) transform.Transformer {
	if len(stages) == 1 {
		return stages[0] // with no buffer in between
	}
	return transform.Chain(stages...)
}

type encodingWriter struct {
	io.Writer
	encoder *transform.Writer // nil for UTF-8
	marked  bool
	err     error
}

func (w *encodingWriter) Write(text []byte) (int, error) {
	if w.err == nil && !w.marked {
		w.marked = true
		_, w.err = fmt.Fprint(w.Writer, "\uFEFF")
	}
	if w.err != nil {
		return 0, w.err
	}
	return w.Writer.Write(text)
}

func (w *encodingWriter) Close() error {
	if w.encoder == nil {
		return w.err
	}
	return w.encoder.Close()
}
