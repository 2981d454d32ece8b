package xmlbridge

import (
	"bytes"
	"errors"
	"math"

	"github.com/xre/xre/diag"
	"github.com/xre/xre/internal/base/memory"
)

// A builder turns a scanner's tokens into a tree.
type builder struct {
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
	kind       Kind
}

const landmarkSpacing = 32

// BuildTree makes the scanner build a tree as it goes, so that whatever pulls its tokens shares
// the pass. Call it after ResetBytes and before the first token; get the result with [Scanner.Tree].
func (s *Scanner) BuildTree() {
	if s.relay != nil || s.doc.reader != nil {
		return // a tree is an index over one text
	}
	s.builder = &builder{
		Tree:   &Tree{symbols: []*Symbol{nil}, landmarks: []NodeID{0}},
		byName: map[symbolName]uint32{},
	}
	s.next = (*Scanner).firstRecorded
}

// Tree reads the rest of the document, and returns the tree that BuildTree asked for.
func (s *Scanner) Tree() (*Tree, error) {
	b := s.builder
	if b == nil {
		return nil, errors.New("xmlbridge: Tree needs ResetBytes and then BuildTree, without XInclude")
	}
	for s.Next() != EOF { //nolint:revive // Next builds the tree
	}
	if s.err != nil {
		return nil, s.err
	}
	if b.full || uint64(max(len(b.source), len(b.words), len(b.values))) > math.MaxUint32 {
		return nil, diag.New(diag.Undecided, codeTooLarge, diag.Location{Position: diag.Position{File: s.doc.name}},
			"a document in memory may have up to 4 GB and %d different names", maxPayload)
	}
	b.close(len(b.source))
	b.Source, b.Prolog = &diag.Source{Name: s.doc.name, Text: b.source}, s.prolog
	return b.Tree, nil
}

// firstRecorded reads the first token, after which the source is known in UTF-8.
func (s *Scanner) firstRecorded() Kind {
	b := s.builder
	kind := s.step(s)
	b.source = s.doc.data
	words := estimateWords(b.source)
	needed := int64(len(b.source)) + 4*int64(words)
	if s.err == nil && needed > memory.Room {
		s.err = memory.OverCap(diag.Location{Position: diag.Position{File: s.doc.name}}, "the tree of this document")
	}
	if s.err != nil {
		s.next = (*Scanner).finished
		return EOF
	}
	b.words = memory.Huge[uint32](longWords, words)
	if len(b.source) > 1<<20 && needed+int64(len(b.source)/4) < memory.Room {
		b.values = make([]byte, 0, len(b.source)/4) // pages that stay unused cost nothing, while growing leaves garbage
	}
	b.words[0] = uint32(Document) | flagLast
	s.next = (*Scanner).nextRecorded
	return s.record(kind)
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

// nextRecorded is Next while a tree is being built. It deals with the plainest tokens itself.
func (s *Scanner) nextRecorded() Kind {
	kind, b := s.step(s), s.builder
	switch {
	case s.level > 0:
	case kind == Text && !b.joining && s.facts&decoded == 0:
		b.previous, b.joining = NodeID(len(b.words)), true
		b.words = append(b.words, head(Text, s.facts, 0, uint32(s.end-s.start)), uint32(s.start))
		return kind
	case kind == Element:
		b.open(&s.token, Span{s.start, s.end}, 0)
		return kind
	case kind == EndElement:
		b.close(s.end)
		return kind
	}
	return s.record(kind)
}

func (s *Scanner) record(kind Kind) Kind {
	b := s.builder
	span, flags := Span{s.start, s.end}, uint32(0)
	if s.level > 0 {
		span, flags = s.outerSpan(), flagFromEntity
	}
	switch kind {
	case EOF:
	case Element:
		b.open(&s.token, span, flags)
	case EndElement:
		b.close(span.End)
	default:
		b.leaf(kind, &s.token, span, flags)
	}
	return kind
}

func (b *builder) symbol(s *Symbol, kind Kind) uint32 {
	if int(s.ID) < len(b.byID) && b.byID[s.ID] != 0 {
		return b.byID[s.ID]
	}
	return b.addSymbol(s, kind)
}

func (b *builder) addSymbol(s *Symbol, kind Kind) uint32 {
	key := symbolName{s.Raw, s.Space, kind}
	index := b.byName[key]
	if index == 0 {
		if len(b.symbols) > maxPayload {
			b.full = true
			return 1
		}
		index = uint32(len(b.symbols))
		b.byName[key] = index
		b.symbols = append(b.symbols, &Symbol{Name: s.Name, Prefix: s.Prefix, Raw: s.Raw, ID: int32(index)})
	}
	if s.ID != 0 {
		b.byID = append(b.byID, make([]uint32, max(int(s.ID)+1-len(b.byID), 0))...)
		b.byID[s.ID] = index
	}
	return index
}

func head(kind Kind, f facts, flags, payload uint32) uint32 {
	return uint32(kind) | uint32(f)&factsMask<<factsShift | flags | payload<<payloadShift
}

// noteUse passes on to the open element that something in it uses the DTD.
func (b *builder) noteUse(head uint32) {
	if used := head & (uint32(usesDTD) << factsShift); used != 0 {
		b.words[b.parent] |= used
	}
}

// startEntityMarkup marks the text before some markup from an entity, since it holds the reference.
func (b *builder) startEntityMarkup() {
	if b.joining {
		b.words[b.previous] |= flagFromEntity
	}
}

func (b *builder) open(t *token, span Span, flags uint32) {
	id := NodeID(len(b.words))
	var f facts
	if flags != 0 {
		f = usesDTD
		b.startEntityMarkup()
	}
	b.words = append(b.words, head(Element, f, flags, b.symbol(t.name, Element)), uint32(span.Start), 0, 0, uint32(b.parent))
	if b.elements%landmarkSpacing == 0 {
		b.landmarks = append(b.landmarks, id)
	}
	if b.elements++; b.parent == 0 {
		b.root = id
	}
	b.parent, b.previous, b.joining = id, 0, false
	for i := range t.xmlns {
		b.attribute(&t.xmlns[i], span, flags|flagDeclares)
		b.words[id] |= flagDeclares
	}
	for i := range t.attrs {
		b.attribute(&t.attrs[i], span, flags)
	}
}

func (b *builder) attribute(a *Attr, span Span, flags uint32) {
	name := b.symbol(a.Name, Attribute)
	if flags&flagFromEntity == 0 {
		span = Span{a.start, a.end}
		if a.facts == 0 && span.End-span.Start == len(a.Name.Raw)+len(`=""`)+len(a.Value) {
			b.words = append(b.words, head(Attribute, 0, flags|flagLast, name), uint32(span.Start), uint32(span.End))
			return
		}
	}
	if a.Defaulted {
		flags |= flagDefaulted
	}
	b.long(head(Attribute, a.facts|decoded, flags|flagLast, name), span, a.Value)
}

func (b *builder) long(head uint32, span Span, value []byte) {
	b.words = append(b.words, head, uint32(span.Start), uint32(span.End), uint32(len(b.values)), uint32(len(value)))
	b.values = append(b.values, value...)
	b.noteUse(head)
}

func (b *builder) close(end int) {
	if b.previous != 0 {
		b.words[b.previous] |= flagLast
	}
	record := b.words[b.parent:][:longWords]
	record[fieldEnd], record[fieldAfter] = uint32(end), uint32(len(b.words))
	b.previous, b.parent, b.joining = b.parent, NodeID(record[fieldParent]), false
	b.noteUse(record[0])
}

func (b *builder) leaf(kind Kind, t *token, span Span, flags uint32) {
	if b.joining && Kind(b.words[b.previous]&kindMask) == kind {
		b.join(t, span)
	} else {
		if kind != Text && flags != 0 {
			b.startEntityMarkup()
		}
		b.previous = NodeID(len(b.words))
		b.newLeaf(kind, t, span, flags)
	}
	b.joining = kind == Text || t.facts&unfinished != 0
}

func (b *builder) newLeaf(kind Kind, t *token, span Span, flags uint32) {
	f := t.facts
	// Indentation after a CRLF is common enough to have a short record.
	if rest, ok := bytes.CutPrefix(b.source[span.Start:span.End], []byte("\r")); ok && kind == Text && flags == 0 && bytes.Equal(rest, t.text) {
		b.words = append(b.words, head(Text, f&^decoded, flagAfterCR, uint32(span.End-span.Start)), uint32(span.Start))
		return
	}
	if flags != 0 {
		f |= usesDTD
	}
	var name uint32
	if kind == ProcInst {
		name = b.addSymbol(newSymbol(t.target, ""), ProcInst)
	}
	b.long(head(kind, f|decoded, flags, name), span, t.text)
}

// join adds a chunk to the last leaf.
func (b *builder) join(t *token, span Span) {
	if last := b.words[b.previous:]; len(last) == shortTextWords {
		start, size := int(last[fieldStart]), int(last[0]>>payloadShift)
		value := b.source[start+int(last[0]/flagAfterCR&1) : start+size]
		b.words = b.words[:b.previous]
		b.long(head(Text, facts(last[0]>>factsShift)|decoded, 0, 0), Span{start, start + size}, value)
	}
	record := b.words[b.previous:]
	added := head(0, t.facts&^isSpace, 0, 0)
	if record[0] |= added; t.facts&isSpace == 0 {
		record[0] &^= uint32(isSpace) << factsShift
	}
	record[fieldEnd], record[fieldLength] = uint32(span.End), record[fieldLength]+uint32(len(t.text))
	b.values = append(b.values, t.text...)
	b.noteUse(added)
}

// outerSpan returns the reference in the document that the current token comes from.
func (s *Scanner) outerSpan() Span { return Span{s.inputs[1].reference, s.doc.offset()} }
