// Package output writes values as XML, and keeps the bytes of all that the program left alone.
//
// A value holds names, attributes, elements and texts. A file also has prefixes, quotes, references, comments and
// white space. The writer takes those from the input wherever they still mean the same and the result type allows them.
//
// # Vocabulary
//
//   - Trivia are the white space, comments and processing instructions that patterns do not see (Misc in XML 1.0).
//     The lead of an element is the trivia in front of it.
//   - A remark is the comments between a tag and the end of its line.
//   - A gap is all that stands between two tags of the input: a text, or trivia.
//   - A run is some adjacent children of one element of the input, with their trivia.
//   - The origin of an element is the element of the input that it is, or was rebuilt from.
//   - An element type is what the result type says about all the elements at one path.
//   - A frame is the state of an element whose end tag is still to come.
//
// # The path of an element
//
// [writer.element] takes these steps, and comes back to the first for each child.
//
//  1. Look up the element type (elementtype.go).
//  2. If the element's bytes in the input will do, copy them and stop (copy.go, entity.go).
//  3. Find its origin (origin.go).
//  4. Plan the start tag (tag.go): prefixes for its names (namespace.go, hoist.go) and values (qname.go),
//     under a kept DOCTYPE (doctype.go) or a DTD that is the result type (spelling.go). Write it (attribute.go).
//  5. Go through the children (element.go). Trivia wait until it is known what follows them; mix.go and layout.go
//     decide where white space stands, indent.go how deep it is, and comments.go and remark.go where each comment goes.
//     A new text is an edit of an old one (text.go).
//     Among many children, other goroutines write the elements (parallel.go).
//  6. Write the trivia that are left, and the end tag.
//
// Each kind of result is a method of [Printer] that sets a style and starts this walk.
// Bytes leave in document order and are never taken back. A result in pieces takes a walk for each (seam.go).
package output

import (
	"bufio"
	"bytes"
	"cmp"
	"io"
	"slices"
	"sync"

	"github.com/xre/xre/retype"
	"github.com/xre/xre/transform/internal/value"
	"github.com/xre/xre/xmlbridge"
)

// Options say how results are written.
type Options struct {
	Store *retype.Store
	// Type is what the results fit. It decides which trivia may stay.
	Type *retype.Term
	// InputType, unless it is nil, is what the input has been validated against.
	InputType *retype.Term
	// Spelling is set if Type is from a DTD.
	Spelling *Spelling
	// Original is the input as it was saved.
	Original []byte
	// Indent puts each element on a line of its own, wherever white space is trivia.
	Indent bool
	// Edits says that results are edits of the input, with no type to keep to.
	Edits bool
	// Prefixed has a name for each prefix with which the program builds elements or attributes.
	Prefixed []value.Label
	// Doctype and SchemaLocation replace the input's unless they are nil. The empty string removes it.
	Doctype, SchemaLocation *string
	// Jobs is how many goroutines may write a document, and Grain how many siblings are worth handing to one.
	Jobs, Grain int
}

// A Printer writes the results of one input. It is safe for concurrent use.
type Printer struct {
	doc           *value.Document
	options       Options
	newline       []byte
	step          []byte // one level of indentation
	hasNamespaces bool   // the input has a namespace declaration
	hasXMLSpace   bool   // it has an xml:space
	hasLines      bool   // its root has a line end
	hasComments   bool   // its root may have a comment
	inputComments func() *inputComments
	seam          *seam

	mu           sync.Mutex
	documentType *elementType // whose child is the root
	buffer       *bufio.Writer
}

const bufferSize = 64 << 10

// NewPrinter returns a printer for values that are made from a document.
func NewPrinter(doc *value.Document, options Options) *Printer { return newPrinter(doc, options, nil) }

func newPrinter(doc *value.Document, options Options, s *seam) *Printer {
	text := doc.Tree.Source.Text
	isDeclaration := func(s *xmlbridge.Symbol) bool { return s.Space == xmlbridge.XMLNSNamespace }
	p := &Printer{
		doc: doc, options: options, seam: s, newline: []byte("\n"), step: []byte("  "),
		hasNamespaces: slices.ContainsFunc(doc.Tree.Symbols()[1:], isDeclaration),
	}
	if s == nil {
		p.documentType = (&typeTable{store: options.Store}).ofDocument(options.Type)
		p.buffer = bufio.NewWriterSize(nil, min(bufferSize, 4096+len(text)))
	} else {
		p.documentType, p.buffer = s.equip(doc.Tree)
	}
	root := doc.Tree.Root()
	p.hasLines = s.anywhere(fact{kind: anyLine}, hasLineEnd(doc.Tree.Bytes(root.Span())))
	p.hasComments = s.anywhere(fact{kind: anyComment}, mayHave(root, '!'))
	isXMLSpace := func(s *xmlbridge.Symbol) bool { return s.Name == xmlSpace }
	p.hasXMLSpace = slices.ContainsFunc(doc.Tree.Symbols()[1:], isXMLSpace)
	p.inputComments = sync.OnceValue(func() *inputComments { return findComments(doc) })
	if s.startsWithCRLF(text) {
		p.newline = []byte("\r\n")
	}
	if line := lineStart(p.opening(root.ID, doc.ChildrenFrom(root))); line != nil && !options.Indent {
		p.step = bytes.TrimPrefix(indentation(line), indentation(p.lineOf(root)))
	}
	return p
}

// WriteDocument writes a root element between the prolog and the epilogue of the input.
// It fails if out does, or if the encoding lacks a character where no reference may stand.
//
// Writes may be short: a copied element reaches out as a slice of the input's text, so that out need not copy it.
func (p *Printer) WriteDocument(out io.Writer, root value.Value, form Form) error {
	p.mu.Lock()
	defer p.mu.Unlock()
	encoder := p.encoder(out, form)
	root = p.withSchemaLocation(root.First())
	w := p.newWriter(encoder, p.documentStyle(root, form))
	w.jobs = p.options.Jobs
	w.document(root, form)
	return cmp.Or(w.out.Flush(), w.err, encoder.Close())
}

func (p *Printer) encoder(out io.Writer, form Form) io.WriteCloser {
	encoding := p.doc.Tree.Prolog.Encoding
	if form.UTF8 {
		encoding = xmlbridge.Encoding{}
	}
	return encoding.NewWriterLike(out, p.options.Original)
}

func (w *writer) document(root value.Value, form Form) {
	tree := w.doc.Tree
	w.prolog(root, form)
	if w.doc.Stubs.Count() == 0 && w.isInput(root) {
		w.copy(w.verbatim(tree.Root()))
	} else {
		document := frame{typ: w.documentType}
		document.reindents, document.line = w.options.Indent, w.lineOf(tree.Root())
		document.tidy = w.hasLines && !w.options.Indent
		w.element(root, tree.Root().ID, &document)
	}
	w.write(tree.Source.Text[tree.Root().Span().End:])
}

// Fragment returns any value as XML that stands on its own, in UTF-8. Attributes come first, as name="value".
func (p *Printer) Fragment(v value.Value) string {
	p.mu.Lock()
	defer p.mu.Unlock()
	var text bytes.Buffer
	w := p.newWriter(&text, style{spellsDefaults: true, collapsesEmpty: true})
	separator := ""
	for a := range v.Attributes().Items {
		w.writeString(separator)
		w.writeName(a.Prefix(), a.Name().Local)
		w.writeValue(a.Content().Joined(), '"')
		separator = " "
	}
	for item := range v.Items {
		w.writeString(separator)
		separator = ""
		if item.Kind() == xmlbridge.Text {
			w.write(xmlbridge.AppendText(nil, item.Text()))
		} else {
			w.element(item, 0, &frame{typ: p.documentType})
		}
	}
	_ = w.out.Flush() // a bytes.Buffer takes everything
	return text.String()
}
