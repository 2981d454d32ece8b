package xmlbridge

import (
	"bytes"
	"slices"
	"unicode/utf8"

	"github.com/xre/xre/diag"
	"github.com/xre/xre/internal/base/memory"
	"github.com/xre/xre/xmlbridge/internal/chars"
	"github.com/xre/xre/xmlbridge/internal/charset"
)

// String returns the reference to e, such as "&name;".
func (e *Entity) String() string {
	switch {
	case e.Name == "":
		return "the DTD"
	case e.parameter:
		return "%" + e.Name + ";"
	}
	return "&" + e.Name + ";"
}

// predefined returns the character that one of XML's five own entities stands for, or 0.
func predefined(name []byte) byte {
	switch string(name) {
	case "amp":
		return '&'
	case "lt":
		return '<'
	case "gt":
		return '>'
	case "quot":
		return '"'
	case "apos":
		return '\''
	}
	return 0
}

// readCharRef appends the character that the reference at the current position stands for.
func (l *lexer) readCharRef(dst []byte) []byte {
	start := l.in.offset()
	l.in.accept("&#")
	radix := rune(10)
	if l.in.accept("x") {
		radix = 16
	}
	if digit(l.in.peek()) >= radix {
		l.expected("a digit in the character reference")
	}
	var r rune
	for ; digit(l.in.peek()) < radix; l.in.pos++ {
		r = min(r*radix+digit(l.in.peek()), utf8.MaxRune+1)
	}
	l.expect(";", "to end the character reference")
	if !chars.IsChar(r) { // WFC: Legal Character
		bail(l.errorAt(start, codeCharacter, "XML does not allow the character that this reference names"))
	}
	return utf8.AppendRune(dst, r)
}

func digit(c byte) rune {
	switch {
	case '0' <= c && c <= '9':
		return rune(c - '0')
	case 'a' <= c|0x20 && c|0x20 <= 'f':
		return rune(c|0x20-'a') + 10
	}
	return 16
}

// readEntityName reads a reference to an entity, and returns the name in it, which is good until the next read.
func (l *lexer) readEntityName() []byte {
	in := l.in
	start, sign := in.offset(), in.peek()
	in.pos++
	if sign == '%' || in.startsName(0) {
		if n := len(l.readNCName("the name of an entity")); in.accept(";") {
			return in.buf[in.pos-n-1 : in.pos-1]
		}
	}
	if sign == '%' {
		l.expected(`";" to end the reference`)
	}
	bail(l.errorAt(start, l.syntax, `"&" must start a reference such as &name; or &#38;`).WithHint("write an ampersand as &amp;"))
	return nil
}

// generalEntity returns the parsed entity that a reference at an offset names, or
// nil if there is none and that only makes the document invalid (section 4.1).
func (l *lexer) generalEntity(name []byte, offset int) *Entity {
	e := l.dtd.Entity(string(name))
	// A standalone document answers only for the references in its own text.
	own := l.syntax != codeDTDSyntax || len(l.inputs) == 1 || !l.inputs[1].entity.parameter
	switch {
	case e != nil && e.Notation != "": // WFC: Parsed Entity
		bail(l.errorAt(offset, codeEntity, "%s is an unparsed entity, which only an attribute of type ENTITY can name", e))
	case e != nil && e.external && l.standalone && own: // WFC: Entity Declared
		bail(l.errorAt(offset, codeEntity, "a standalone document cannot use %s, which is declared outside it", e))
	case e != nil:
	case l.dtd == nil, own && (l.standalone || !l.dtd.open && l.syntax != codeDTDSyntax):
		bail(l.errorAt(offset, CodeUndeclaredEntity, "the entity &%s; is not declared", name).
			WithHint("without a declaration XML has only &amp; &lt; &gt; &quot; and &apos;; write other characters directly or by number, as in &#160;"))
	case l.dtd.Unread != nil:
		d := *l.dtd.Unread
		bail(d.WithNote(l.locateIn(len(l.inputs)-1, offset, false).Position, "it may declare &%s;, which is used here", name))
	default: // VC: Entity Declared
		l.violate(offset, CodeUndeclaredEntity, "the entity &%s; is not declared", name)
	}
	return e
}

// push starts to read an entity whose reference, at an offset, has just been read.
func (l *lexer) push(e *Entity, reference, depth int) {
	if l.open[e] { // WFC: No Recursion
		bail(l.errorAt(reference, codeEntity, "the entity %s refers to itself", e))
	}
	if limit := max(l.opts.MaxDepth, DefaultMaxDepth); len(l.inputs) > limit {
		bail(l.tooDeep(reference, "entities", limit))
	}
	l.serial++
	next := input{buf: e.text, entity: e, reference: reference, depth: depth, serial: l.serial, trusted: e.trusted}
	if e.inFile {
		f := l.load(e, reference)
		next.buf, next.source, next.file, next.trusted = f.source.Text, f.source, f.source.Name, f.trusted
	}
	l.spend(len(next.buf), reference)
	l.enter(next)
	if e.inFile {
		l.readXMLDecl(false)
	}
}

func (l *lexer) enter(next input) {
	n := len(l.inputs)
	if n == cap(l.inputs) || l.inputs[:n+1][n] == nil {
		l.inputs = append(l.inputs, new(input))
	}
	l.inputs = l.inputs[:n+1]
	l.in = l.inputs[n]
	*l.in = next
	if l.open == nil {
		l.open = map[*Entity]bool{}
	}
	l.open[next.entity] = true
}

func (l *lexer) pop() {
	l.open[l.in.entity] = false
	l.inputs = l.inputs[:len(l.inputs)-1]
	l.in = l.inputs[len(l.inputs)-1]
}

func (l *lexer) tooDeep(offset int, what string, limit int) *diag.Diagnostic {
	d := l.errorAt(offset, codeDepthLimit, "%s are nested more than %d deep", what, limit)
	d.Outcome = diag.Undecided
	return d.WithHint("raise the limit with --max-depth")
}

// spend counts bytes that the DTD adds to the document.
func (l *lexer) spend(size, offset int) {
	l.expanded += int64(size)
	if l.overspent() {
		bail(l.tooLarge(l.locateIn(len(l.inputs)-1, offset, true)))
	}
}

// hold stops if expansion has added more than can be kept under a cap on memory. The limit on
// expansion grows with the input, which is safe only for what is streamed. A tree takes some five
// bytes for one of markup, and growing it takes several times that.
func (l *lexer) hold(added int64, offset int) {
	if added > memory.Room/32 {
		bail(memory.OverCap(l.locateIn(len(l.inputs)-1, offset, true), "what the entities add here"))
	}
}

func (l *lexer) overspent() bool {
	return l.expanded-100*(max(l.doc.size, int64(l.doc.base+len(l.doc.buf)))+l.fileSize) > l.opts.MaxExpansion
}

func (l *lexer) tooLarge(at diag.Location) *diag.Diagnostic {
	return diag.New(diag.Undecided, codeExpansionLimit, at, "entities, defaults and inclusions add more than %d bytes plus 100 times the input", l.opts.MaxExpansion).
		WithHint("raise the limit with --max-expansion")
}

// An entityFile is the text of an external entity.
type entityFile struct {
	source  *diag.Source
	trusted bool
}

func (l *lexer) resolveEntity(e *Entity, reference int) string {
	path, err := l.resolver.Resolve(Reference{URI: e.SystemID, PublicID: e.PublicID, Base: e.base, external: true, tainted: !e.trusted})
	if err != nil {
		d := diag.From(err)[0]
		if d.Location.File == "" {
			d.Location = l.locateIn(len(l.inputs)-1, reference, true)
		}
		bail(d)
	}
	return path
}

func (l *lexer) load(e *Entity, reference int) *entityFile {
	if f := l.files[e]; f != nil {
		return f
	}
	if l.files == nil {
		l.files, l.paths = map[*Entity]*entityFile{}, map[string]*entityFile{}
	}
	path := l.resolveEntity(e, reference)
	if l.paths[path] == nil {
		data, err := l.resolver.ReadFile(path)
		if err != nil {
			bail(err)
		}
		l.paths[path] = &entityFile{decodeEntity(path, data), l.resolver.isVouched(path)}
		l.fileSize += int64(len(data))
	}
	l.files[e] = l.paths[path]
	return l.files[e]
}

// decodeEntity returns the text of a file in UTF-8, with its line ends normalised and its characters checked.
func decodeEntity(path string, data []byte) *diag.Source {
	encoding, mark := detectEncoding(path, data)
	return checkedSource(path, charset.Decode(encoding.Name, data[mark:]), encoding)
}

func checkedSource(path string, text []byte, encoding Encoding) *diag.Source {
	if bytes.IndexByte(text, '\r') >= 0 {
		text = bytes.ReplaceAll(bytes.ReplaceAll(text, []byte("\r\n"), []byte("\n")), []byte("\r"), []byte("\n"))
	}
	source := &diag.Source{Name: path, Text: text}
	if n := chars.Valid(text); n < len(text) {
		bail(badCharacter(text[n:], encoding, source.At(n).Location()))
	}
	return source
}

var valueStops = chars.NewSet("<&\"'\t\n\r")

// readAttrValue appends an attribute's value to dst, normalised as for CDATA (section 3.3.3).
func (l *lexer) readAttrValue(dst []byte) ([]byte, facts) {
	var found facts
	start, level := l.in.offset(), len(l.inputs)
	quote := l.openQuote("a value")
	for {
		if len(dst) > bufferSize && cap(dst)-len(dst) < chunkSize {
			// A huge value, such as a data: URI, would otherwise be copied many times as it grows.
			dst = slices.Grow(dst, max(len(dst), l.in.distanceTo(quote)+chunkSize))
		}
		dst = l.in.copyUntil(dst, valueStops)
		switch c := l.in.peek(); {
		case c == quote && len(l.inputs) == level:
			l.in.pos++
			return dst, found
		case c == 0 && len(l.inputs) == level:
			bail(l.errorAt(start, l.syntax, "this quote is never closed"))
		case c == 0:
			l.pop()
		case c == '<': // WFC: No < in Attribute Values
			bail(l.errorAt(l.in.offset(), l.syntax, `an attribute value may not hold "<"`).WithHint("write it as &lt;, or close the quote before it"))
		case c == '&':
			var more facts
			dst, more = l.readValueReference(dst)
			found |= decoded | more
		case c == '"' || c == '\'':
			dst = append(dst, l.in.readByte())
		case valueStops[c]:
			l.in.readByte()
			dst, found = append(dst, ' '), found|decoded
		}
	}
}

func (l *lexer) readValueReference(dst []byte) ([]byte, facts) {
	if l.in.at("&#") {
		return l.readCharRef(dst), 0
	}
	start := l.in.offset()
	name := l.readEntityName()
	if c := predefined(name); c != 0 {
		return append(dst, c), 0
	}
	if e := l.generalEntity(name, start); e != nil {
		if e.inFile { // WFC: No External Entity References
			bail(l.errorAt(start, codeEntity, "an attribute value may not refer to the external entity %s", e))
		}
		l.hold(int64(len(dst)), start)
		l.push(e, start, 0)
	}
	return dst, usesDTD
}

// collapse removes outer spaces from a value and shortens inner runs to one, in place.
func collapse(value []byte) []byte {
	out := value[:0]
	for i, c := range value {
		if c != ' ' || len(out) > 0 && i+1 < len(value) && value[i+1] != ' ' {
			out = append(out, c)
		}
	}
	return out
}
