package tree

import (
	"bytes"
	"math"

	"github.com/xre/xre/diag"
	"github.com/xre/xre/internal/base/memory"
	"github.com/xre/xre/xmlbridge/internal/lex"
	"github.com/xre/xre/xmlbridge/internal/scan"
)

// A Builder turns a scanner's tokens into an index.
type Builder struct {
	Index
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
	b := &Builder{byName: map[symbolName]uint32{}}
	b.Symbols, b.Landmarks = []*scan.Symbol{nil}, []NodeID{0}
	if !s.Record(b.first) {
		return nil
	}
	return b
}

// Finish reads the rest of the document, which completes the index, and returns its text.
func (b *Builder) Finish(s *scan.Scanner) (*diag.Source, error) {
	for s.Next() != scan.EOF { //nolint:revive // Next builds the tree
	}
	if s.Err != nil {
		return nil, s.Err
	}
	if b.full || uint64(max(len(b.source), len(b.Words), len(b.Values))) > math.MaxUint32 {
		at := diag.Location{Position: diag.Position{File: s.Doc.Name}}
		return nil, diag.New(diag.Undecided, "document-too-large", at,
			"a document in memory may have up to 4 GB and %d different names", maxPayload)
	}
	b.close(len(b.source))
	return &diag.Source{Name: s.Doc.Name, Text: b.source}, nil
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
	b.Words = memory.Huge[uint32](LongWords, words)
	if len(b.source) > 1<<20 && needed+int64(len(b.source)/4) < memory.Room {
		b.Values = make([]byte, 0, len(b.source)/4) // pages that stay unused cost nothing, while growing leaves garbage
	}
	b.Words[0] = uint32(scan.Document) | FlagLast
	s.Record(b.recorder())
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
	words := tags*(ShortTextWords+(LongWords+1)/2) + min(attrs, 4*tags)*ShortAttrWords
	return 64 + words*(stride/64)/(sampleSize/64)
}

// recorder returns the scanner's Next for the rest of the document. It deals with the plainest tokens itself.
// It is a closure, since a method value would cost one more call for each token.
func (b *Builder) recorder() func(*scan.Scanner) scan.Kind {
	return func(s *scan.Scanner) scan.Kind {
		kind := s.Step(s)
		switch {
		case s.Level > 0:
		case kind == scan.Text && !b.joining && s.Facts&lex.Decoded == 0:
			b.previous, b.joining = NodeID(len(b.Words)), true
			b.Words = append(b.Words, head(scan.Text, s.Facts, 0, uint32(s.End-s.Start)), uint32(s.Start))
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
}

func (b *Builder) record(s *scan.Scanner, kind scan.Kind) scan.Kind {
	span, flags := lex.Span{Start: s.Start, End: s.End}, uint32(0)
	if s.Level > 0 { // it lies at the reference in the document
		span, flags = lex.Span{Start: s.Inputs[1].Reference, End: s.Doc.Offset()}, FlagFromEntity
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
		if len(b.Symbols) > maxPayload {
			b.full = true
			return 1
		}
		index = uint32(len(b.Symbols))
		b.byName[key] = index
		b.Symbols = append(b.Symbols, &scan.Symbol{Name: s.Name, Prefix: s.Prefix, Raw: s.Raw, ID: int32(index)})
	}
	if s.ID != 0 {
		b.byID = append(b.byID, make([]uint32, max(int(s.ID)+1-len(b.byID), 0))...)
		b.byID[s.ID] = index
	}
	return index
}

func head(kind scan.Kind, f lex.Facts, flags, payload uint32) uint32 {
	return uint32(kind) | uint32(f)&factsMask<<FactsShift | flags | payload<<PayloadShift
}

// noteUse passes on to the open element that something in it uses the DTD.
func (b *Builder) noteUse(head uint32) {
	if used := head & (uint32(lex.UsesDTD) << FactsShift); used != 0 {
		b.Words[b.parent] |= used
	}
}

// startEntityMarkup marks the text before some markup from an entity, since it holds the reference.
func (b *Builder) startEntityMarkup() {
	if b.joining {
		b.Words[b.previous] |= FlagFromEntity
	}
}

func (b *Builder) open(t *scan.Token, span lex.Span, flags uint32) {
	id := NodeID(len(b.Words))
	var f lex.Facts
	if flags != 0 {
		f = lex.UsesDTD
		b.startEntityMarkup()
	}
	first := head(scan.Element, f, flags, b.symbol(t.Name, scan.Element))
	b.Words = append(b.Words, first, uint32(span.Start), 0, 0, uint32(b.parent))
	if b.elements%landmarkSpacing == 0 {
		b.Landmarks = append(b.Landmarks, id)
	}
	b.elements++
	if b.parent == 0 {
		b.Root = id
	}
	b.parent, b.previous, b.joining = id, 0, false
	for i := range t.NamespaceAttrs {
		b.attribute(&t.NamespaceAttrs[i], span, flags|FlagDeclares)
		b.Words[id] |= FlagDeclares
	}
	for i := range t.Attrs {
		b.attribute(&t.Attrs[i], span, flags)
	}
}

func (b *Builder) attribute(a *scan.Attr, span lex.Span, flags uint32) {
	name := b.symbol(a.Name, scan.Attribute)
	own, f := scan.Written(a)
	if flags&FlagFromEntity == 0 {
		span = own
		if f == 0 && span.End-span.Start == len(a.Name.Raw)+len(`=""`)+len(a.Value) {
			first := head(scan.Attribute, 0, flags|FlagLast, name)
			b.Words = append(b.Words, first, uint32(span.Start), uint32(span.End))
			return
		}
	}
	if a.Defaulted {
		flags |= FlagDefaulted
	}
	b.long(head(scan.Attribute, f|lex.Decoded, flags|FlagLast, name), span, a.Value)
}

func (b *Builder) long(head uint32, span lex.Span, value []byte) {
	b.Words = append(b.Words, head, uint32(span.Start), uint32(span.End), uint32(len(b.Values)), uint32(len(value)))
	b.Values = append(b.Values, value...)
	b.noteUse(head)
}

func (b *Builder) close(end int) {
	if b.previous != 0 {
		b.Words[b.previous] |= FlagLast
	}
	record := b.Words[b.parent:][:LongWords]
	record[FieldEnd], record[FieldAfter] = uint32(end), uint32(len(b.Words))
	b.previous, b.parent, b.joining = b.parent, NodeID(record[FieldParent]), false
	b.noteUse(record[0])
}

func (b *Builder) leaf(kind scan.Kind, t *scan.Token, span lex.Span, flags uint32) {
	if b.joining && scan.Kind(b.Words[b.previous]&KindMask) == kind {
		b.join(t, span)
	} else {
		if kind != scan.Text && flags != 0 {
			b.startEntityMarkup()
		}
		b.previous = NodeID(len(b.Words))
		b.newLeaf(kind, t, span, flags)
	}
	b.joining = kind == scan.Text || t.Facts&lex.Unfinished != 0
}

func (b *Builder) newLeaf(kind scan.Kind, t *scan.Token, span lex.Span, flags uint32) {
	f := t.Facts
	// Indentation after a CRLF is common enough to have a short record.
	rest, afterCR := bytes.CutPrefix(b.source[span.Start:span.End], []byte("\r"))
	if afterCR && kind == scan.Text && flags == 0 && bytes.Equal(rest, t.Text) {
		first := head(scan.Text, f&^lex.Decoded, FlagAfterCR, uint32(span.End-span.Start))
		b.Words = append(b.Words, first, uint32(span.Start))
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
	if last := b.Words[b.previous:]; len(last) == ShortTextWords {
		start, size := int(last[FieldStart]), int(last[0]>>PayloadShift)
		value := b.source[start+int(last[0]/FlagAfterCR&1) : start+size]
		b.Words = b.Words[:b.previous]
		first := head(scan.Text, lex.Facts(last[0]>>FactsShift)|lex.Decoded, 0, 0)
		b.long(first, lex.Span{Start: start, End: start + size}, value)
	}
	record := b.Words[b.previous:]
	added := head(0, t.Facts&^lex.IsSpace, 0, 0)
	record[0] |= added
	if t.Facts&lex.IsSpace == 0 {
		record[0] &^= uint32(lex.IsSpace) << FactsShift
	}
	record[FieldEnd], record[FieldLength] = uint32(span.End), record[FieldLength]+uint32(len(t.Text))
	b.Values = append(b.Values, t.Text...)
	b.noteUse(added)
}
