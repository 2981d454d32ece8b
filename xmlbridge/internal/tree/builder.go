package tree

import (
	"bytes"
	"math"

	"github.com/xre/xre/diag"
	"github.com/xre/xre/internal/base/memory"
	"github.com/xre/xre/xmlbridge/internal/lex"
	"github.com/xre/xre/xmlbridge/internal/scan"
)

// A Builder turns a scanner's tokens into a tree.
type Builder struct {
	*Tree
	source   []byte
	parent   NodeID
	previous NodeID // the last child of parent so far, or 0
	joining  bool   // the last record is a leaf that the next chunk of its kind continues
	elements uint
	byID     []uint32 // the index in symbols, by the scanner's ID
	byName   map[symbolName]uint32
	full     bool // something did not fit its field
}

type symbolName struct {
	raw, space string
	kind       scan.Kind
}

const landmarkSpacing = 32

// Attach returns a builder that records the tokens which s is about to read, or nil if s cannot be recorded.
func Attach(s *scan.Scanner) *Builder {
	b := &Builder{Tree: &Tree{symbols: []*scan.Symbol{nil}, landmarks: []NodeID{0}}, byName: map[symbolName]uint32{}}
	if !s.Record(b.first) {
		return nil
	}
	return b
}

// Finish reads the rest of the document, and returns its tree.
func (b *Builder) Finish(s *scan.Scanner) (*Tree, error) {
	for s.Next() != scan.EOF { //nolint:revive // Next builds the tree
	}
	if s.Err != nil {
		return nil, s.Err
	}
	if b.full || uint64(max(len(b.source), len(b.words), len(b.values))) > math.MaxUint32 {
		at := diag.Location{Position: diag.Position{File: s.Doc.Name}}
		return nil, diag.New(diag.Undecided, "document-too-large", at,
			"a document in memory may have up to 4 GB and %d different names", maxPayload)
	}
	b.close(len(b.source))
	b.Source, b.Prolog = &diag.Source{Name: s.Doc.Name, Text: b.source}, s.Prolog
	return b.Tree, nil
}

// first reads the first token, after which the source is known in UTF-8.
func (b *Builder) first(s *scan.Scanner) scan.Kind {
	kind := s.Step(s)
	b.source = s.Doc.Data
	words := estimateWords(b.source)
	needed := int64(len(b.source)) + 4*int64(words)
	if s.Err == nil && needed > memory.Room {
		s.Err = memory.OverCap(diag.Location{Position: diag.Position{File: s.Doc.Name}}, "the tree of this document")
	}
	if s.Err != nil {
		s.Abort(s.Err)
		return scan.EOF
	}
	b.words = memory.Huge[uint32](longWords, words)
	if len(b.source) > 1<<20 && needed+int64(len(b.source)/4) < memory.Room {
		b.values = make([]byte, 0, len(b.source)/4) // pages that stay unused cost nothing, while growing leaves garbage
	}
	b.words[0] = uint32(scan.Document) | flagLast
	s.Record(b.next)
	return b.record(s, kind)
}

// estimateWords guesses a little high at the size of a tree, so that its records are seldom moved.
func estimateWords(source []byte) int {
	const sampleSize, samples = 2048, 256
	stride := max(len(source)/samples, sampleSize)
	tags, attrs := 0, 0
	for at := 0; at < len(source); at += stride {
		sample := source[at:min(at+sampleSize, len(source))]
		tags, attrs = tags+bytes.Count(sample, []byte("<")), attrs+bytes.Count(sample, []byte("="))
	}
	words := tags*(shortTextWords+(longWords+1)/2) + min(attrs, 4*tags)*shortAttrWords
	return 64 + words*(stride/64)/(sampleSize/64)
}

// next is Next while a tree is being built. It deals with the plainest tokens itself.
func (b *Builder) next(s *scan.Scanner) scan.Kind {
	kind := s.Step(s)
	switch {
	case s.Level > 0:
	case kind == scan.Text && !b.joining && s.Facts&lex.Decoded == 0:
		b.previous, b.joining = NodeID(len(b.words)), true
		b.words = append(b.words, head(scan.Text, s.Facts, 0, uint32(s.End-s.Start)), uint32(s.Start))
		return kind
	case kind == scan.Element:
		b.open(&s.Token, lex.Span{Start: s.Start, End: s.End}, 0)
		return kind
	case kind == scan.EndElement:
		b.close(s.End)
		return kind
	}
	return b.record(s, kind)
}

func (b *Builder) record(s *scan.Scanner, kind scan.Kind) scan.Kind {
	span, flags := lex.Span{Start: s.Start, End: s.End}, uint32(0)
	if s.Level > 0 { // it lies at the reference in the document
		span, flags = lex.Span{Start: s.Inputs[1].Reference, End: s.Doc.Offset()}, flagFromEntity
	}
	switch kind {
	case scan.EOF:
	case scan.Element:
		b.open(&s.Token, span, flags)
	case scan.EndElement:
		b.close(span.End)
	default:
		b.leaf(kind, &s.Token, span, flags)
	}
	return kind
}

func (b *Builder) symbol(s *scan.Symbol, kind scan.Kind) uint32 {
	if int(s.ID) < len(b.byID) && b.byID[s.ID] != 0 {
		return b.byID[s.ID]
	}
	return b.addSymbol(s, kind)
}

func (b *Builder) addSymbol(s *scan.Symbol, kind scan.Kind) uint32 {
	key := symbolName{s.Raw, s.Space, kind}
	index := b.byName[key]
	if index == 0 {
		if len(b.symbols) > maxPayload {
			b.full = true
			return 1
		}
		index = uint32(len(b.symbols))
		b.byName[key] = index
		b.symbols = append(b.symbols, &scan.Symbol{Name: s.Name, Prefix: s.Prefix, Raw: s.Raw, ID: int32(index)})
	}
	if s.ID != 0 {
		b.byID = append(b.byID, make([]uint32, max(int(s.ID)+1-len(b.byID), 0))...)
		b.byID[s.ID] = index
	}
	return index
}

func head(kind scan.Kind, f lex.Facts, flags, payload uint32) uint32 {
	return uint32(kind) | uint32(f)&factsMask<<factsShift | flags | payload<<payloadShift
}

// noteUse passes on to the open element that something in it uses the DTD.
func (b *Builder) noteUse(head uint32) {
	if used := head & (uint32(lex.UsesDTD) << factsShift); used != 0 {
		b.words[b.parent] |= used
	}
}

// startEntityMarkup marks the text before some markup from an entity, since it holds the reference.
func (b *Builder) startEntityMarkup() {
	if b.joining {
		b.words[b.previous] |= flagFromEntity
	}
}

func (b *Builder) open(t *scan.Token, span lex.Span, flags uint32) {
	id := NodeID(len(b.words))
	var f lex.Facts
	if flags != 0 {
		f = lex.UsesDTD
		b.startEntityMarkup()
	}
	first := head(scan.Element, f, flags, b.symbol(t.Name, scan.Element))
	b.words = append(b.words, first, uint32(span.Start), 0, 0, uint32(b.parent))
	if b.elements%landmarkSpacing == 0 {
		b.landmarks = append(b.landmarks, id)
	}
	b.elements++
	if b.parent == 0 {
		b.root = id
	}
	b.parent, b.previous, b.joining = id, 0, false
	for i := range t.NamespaceAttrs {
		b.attribute(&t.NamespaceAttrs[i], span, flags|flagDeclares)
		b.words[id] |= flagDeclares
	}
	for i := range t.Attrs {
		b.attribute(&t.Attrs[i], span, flags)
	}
}

func (b *Builder) attribute(a *scan.Attr, span lex.Span, flags uint32) {
	name := b.symbol(a.Name, scan.Attribute)
	own, f := scan.Written(a)
	if flags&flagFromEntity == 0 {
		span = own
		if f == 0 && span.End-span.Start == len(a.Name.Raw)+len(`=""`)+len(a.Value) {
			first := head(scan.Attribute, 0, flags|flagLast, name)
			b.words = append(b.words, first, uint32(span.Start), uint32(span.End))
			return
		}
	}
	if a.Defaulted {
		flags |= flagDefaulted
	}
	b.long(head(scan.Attribute, f|lex.Decoded, flags|flagLast, name), span, a.Value)
}

func (b *Builder) long(head uint32, span lex.Span, value []byte) {
	b.words = append(b.words, head, uint32(span.Start), uint32(span.End), uint32(len(b.values)), uint32(len(value)))
	b.values = append(b.values, value...)
	b.noteUse(head)
}

func (b *Builder) close(end int) {
	if b.previous != 0 {
		b.words[b.previous] |= flagLast
	}
	record := b.words[b.parent:][:longWords]
	record[fieldEnd], record[fieldAfter] = uint32(end), uint32(len(b.words))
	b.previous, b.parent, b.joining = b.parent, NodeID(record[fieldParent]), false
	b.noteUse(record[0])
}

func (b *Builder) leaf(kind scan.Kind, t *scan.Token, span lex.Span, flags uint32) {
	if b.joining && scan.Kind(b.words[b.previous]&kindMask) == kind {
		b.join(t, span)
	} else {
		if kind != scan.Text && flags != 0 {
			b.startEntityMarkup()
		}
		b.previous = NodeID(len(b.words))
		b.newLeaf(kind, t, span, flags)
	}
	b.joining = kind == scan.Text || t.Facts&lex.Unfinished != 0
}

func (b *Builder) newLeaf(kind scan.Kind, t *scan.Token, span lex.Span, flags uint32) {
	f := t.Facts
	// Indentation after a CRLF is common enough to have a short record.
	rest, afterCR := bytes.CutPrefix(b.source[span.Start:span.End], []byte("\r"))
	if afterCR && kind == scan.Text && flags == 0 && bytes.Equal(rest, t.Text) {
		first := head(scan.Text, f&^lex.Decoded, flagAfterCR, uint32(span.End-span.Start))
		b.words = append(b.words, first, uint32(span.Start))
		return
	}
	if flags != 0 {
		f |= lex.UsesDTD
	}
	var name uint32
	if kind == scan.ProcInst {
		name = b.addSymbol(scan.NewSymbol(t.Target, ""), scan.ProcInst)
	}
	b.long(head(kind, f|lex.Decoded, flags, name), span, t.Text)
}

// join adds a chunk to the last leaf.
func (b *Builder) join(t *scan.Token, span lex.Span) {
	if last := b.words[b.previous:]; len(last) == shortTextWords {
		start, size := int(last[fieldStart]), int(last[0]>>payloadShift)
		value := b.source[start+int(last[0]/flagAfterCR&1) : start+size]
		b.words = b.words[:b.previous]
		first := head(scan.Text, lex.Facts(last[0]>>factsShift)|lex.Decoded, 0, 0)
		b.long(first, lex.Span{Start: start, End: start + size}, value)
	}
	record := b.words[b.previous:]
	added := head(0, t.Facts&^lex.IsSpace, 0, 0)
	record[0] |= added
	if t.Facts&lex.IsSpace == 0 {
		record[0] &^= uint32(lex.IsSpace) << factsShift
	}
	record[fieldEnd], record[fieldLength] = uint32(span.End), record[fieldLength]+uint32(len(t.Text))
	b.values = append(b.values, t.Text...)
	b.noteUse(added)
}
