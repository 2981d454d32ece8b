package dtdsyntax

import (
	"slices"

	"github.com/xre/xre/diag"
	"github.com/xre/xre/internal/base/byteset"
	"github.com/xre/xre/xmlbridge/internal/lex"
)

// The codes of the faults in declarations, and in references to them.
const (
	CodeUndeclaredEntity diag.Code = "undeclared-entity"
	codeDTDSyntax        diag.Code = "malformed-dtd"
	codeEntityNesting    diag.Code = "entity-nesting"
)

// A Reader is a lexer that knows the declarations of its document, and so can follow references to entities.
type Reader struct {
	lex.Lexer
	DTD     *DTD     // nil until a DOCTYPE is read
	StandIn *DTD     // supplies the entities of a DTD that cannot be read
	Subsets *Subsets // it may be nil only if the resolver is
}

// NewReader returns a reader at the start of a text in UTF-8.
func NewReader(opts lex.Options, name string, text []byte) *Reader {
	l := &Reader{Lexer: lex.Lexer{Opts: opts}}
	l.Restart(name)
	l.Doc.OpenBytes(name, text)
	return l
}

// GeneralEntity returns the parsed entity that a reference at an offset names, or
// nil if there is none and that only makes the document invalid (section 4.1).
func (l *Reader) GeneralEntity(name []byte, offset int) *lex.Entity {
	e := l.DTD.Entity(string(name))
	// A standalone document answers only for the references in its own text.
	own := l.Syntax != codeDTDSyntax || len(l.Inputs) == 1 || !l.Inputs[1].Entity.Parameter
	switch {
	case e != nil && e.Notation != "": // WFC: Parsed Entity
		lex.Bail(l.ErrorAt(offset, lex.CodeEntity,
			"%s is an unparsed entity, which only an attribute of type ENTITY can name", e))
	case e != nil && e.external && l.Standalone && own: // WFC: Entity Declared
		lex.Bail(l.ErrorAt(offset, lex.CodeEntity,
			"a standalone document cannot use %s, which is declared outside it", e))
	case e != nil:
		return &e.body
	case l.DTD == nil, own && (l.Standalone || !l.DTD.open && l.Syntax != codeDTDSyntax):
		lex.Bail(l.ErrorAt(offset, CodeUndeclaredEntity, "the entity &%s; is not declared", name).
			WithHint("without a declaration XML has only &amp; &lt; &gt; &quot; and &apos;; " +
				"write other characters directly or by number, as in &#160;"))
	case l.DTD.Unread != nil:
		d := *l.DTD.Unread
		lex.Bail(d.WithNote(l.LocateIn(len(l.Inputs)-1, offset, false).Position,
			"it may declare &%s;, which is used here", name))
	default: // VC: Entity Declared
		l.Violate(offset, CodeUndeclaredEntity, "the entity &%s; is not declared", name)
	}
	return nil
}

var valueStops = byteset.Of("<&\"'\t\n\r")

// ReadAttrValue appends an attribute's value to dst, normalised as for CDATA (section 3.3.3).
func (l *Reader) ReadAttrValue(dst []byte) ([]byte, lex.Facts) {
	var found lex.Facts
	start, level := l.In.Offset(), len(l.Inputs)
	quote := l.OpenQuote("a value")
	for {
		if len(dst) > lex.BufferSize && cap(dst)-len(dst) < lex.ChunkSize {
			// A huge value, such as a data: URI, would otherwise be copied many times as it grows.
			dst = slices.Grow(dst, max(len(dst), l.In.DistanceTo(quote)+lex.ChunkSize))
		}
		dst = l.In.CopyUntil(dst, valueStops)
		switch c := l.In.Peek(); {
		case c == quote && len(l.Inputs) == level:
			l.In.Pos++
			return dst, found
		case c == 0 && len(l.Inputs) == level:
			lex.Bail(l.ErrorAt(start, l.Syntax, "this quote is never closed"))
		case c == 0:
			l.Pop()
		case c == '<': // WFC: No < in Attribute Values
			lex.Bail(l.ErrorAt(l.In.Offset(), l.Syntax, `an attribute value may not hold "<"`).
				WithHint("write it as &lt;, or close the quote before it"))
		case c == '&':
			var more lex.Facts
			dst, more = l.readValueReference(dst)
			found |= lex.Decoded | more
		case c == '"' || c == '\'':
			dst = append(dst, l.In.TakeByte())
		case valueStops.Has(c):
			l.In.TakeByte()
			dst, found = append(dst, ' '), found|lex.Decoded
		}
	}
}

func (l *Reader) readValueReference(dst []byte) ([]byte, lex.Facts) {
	if l.In.At("&#") {
		return l.ReadCharRef(dst), 0
	}
	start := l.In.Offset()
	name := l.ReadEntityName()
	if c := lex.Predefined(name); c != 0 {
		return append(dst, c), 0
	}
	if e := l.GeneralEntity(name, start); e != nil {
		if e.InFile { // WFC: No External Entity References
			lex.Bail(l.ErrorAt(start, lex.CodeEntity, "an attribute value may not refer to the external entity %s", e))
		}
		l.Hold(int64(len(dst)), start)
		l.Push(e, start, 0)
	}
	return dst, lex.UsesDTD
}

// Collapse removes outer spaces from a value and shortens inner runs to one, in place.
func Collapse(value []byte) []byte {
	out := value[:0]
	for i, c := range value {
		if c != ' ' || len(out) > 0 && i+1 < len(value) && value[i+1] != ' ' {
			out = append(out, c)
		}
	}
	return out
}
