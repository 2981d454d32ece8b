// Package output writes values as XML, keeping the bytes of all that was copied from the input.
package output

import (
	"bufio"
	"bytes"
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
	// SameType says that Type is also that of the input.
	SameType bool
	// Indent puts each element on a line of its own, wherever white space is trivia.
	Indent bool
	// Doctype and SchemaLocation replace the input's unless they are nil. The empty string removes it.
	Doctype, SchemaLocation *string
	// Jobs is how many goroutines may write a document, and Grain how many siblings are worth handing to one.
	Jobs, Grain int
}

// A Printer writes the results of one input. It is safe for concurrent use.
type Printer struct {
	doc      *value.Document
	options  Options
	newline  []byte
	step     []byte // one level of indentation
	declares bool   // the input has a namespace declaration

	mu       sync.Mutex
	top      *outline
	buffered *bufio.Writer
}

// NewPrinter returns a printer for values that are made from a document.
func NewPrinter(doc *value.Document, options Options) *Printer {
	p := &Printer{doc: doc, options: options, newline: []byte("\n"), step: []byte("  ")}
	p.top = newOutlines(options.Store).of([]*retype.Content{{Type: options.Type}})
	p.declares = slices.ContainsFunc(doc.Tree.Symbols()[1:], func(s *xmlbridge.Symbol) bool { return s.Space == xmlbridge.XMLNSNamespace })
	text := doc.Tree.Source.Text
	if i := bytes.IndexByte(text, '\n'); i > 0 && text[i-1] == '\r' {
		p.newline = []byte("\r\n")
	}
	if first := doc.Tree.Root().FirstChild(); first.Exists() && first.IsSpace() && !options.Indent {
		if indent := bytes.TrimLeft(lineStart(first.Value()), "\r\n"); len(indent) > 0 {
			p.step = indent
		}
	}
	return p
}

// A writer is one use of a printer.
type writer struct {
	*Printer
	style
	out *bufio.Writer
	to  io.Writer // under out

	scope    *binding
	missing  map[scopePair][]binding
	trivia   []trivium // that wait to see what follows them
	tagOpen  bool      // a start tag waits to see whether the element is empty
	lastText []byte    // the end of the text just written, if the last thing written was a text
	tag      startTag
	scratch  []byte
	texts    textWriter
	// referencesIn holds those of each origin so far. All the parts of a split element ask for them.
	referencesIn map[xmlbridge.NodeID]map[xmlbridge.NodeID]reference

	jobs     int
	relay    *relay
	runners  chan *writer // that are not writing a leg
	outlines *outlines    // of a runner: they are filled in as they are used, so it has its own
	leg      *leg         // the last that a runner was given
}

// A style is what holds for all that one writer writes.
type style struct {
	// writesDTD says that the input's DOCTYPE is written, and keepsDTD that what relies on it can be copied too.
	writesDTD, keepsDTD bool
	// spellsDefaults says that the attributes which the DOCTYPE supplied are written out.
	spellsDefaults bool
	// underDTD says that a DTD is the result type or is kept, and so has a say in how tags are written.
	underDTD bool
	// names returns all those in the result.
	names func() map[xmlbridge.Name]bool
	// comments says which place may write each comment. It is nil where all may.
	comments func() *ledger
	// terse writes every empty element as one tag.
	terse bool
}

const bufferSize = 64 << 10

func (p *Printer) begin(out io.Writer) *writer {
	if p.buffered == nil {
		p.buffered = bufio.NewWriterSize(out, min(bufferSize, 4096+len(p.doc.Tree.Source.Text)))
	}
	p.buffered.Reset(out)
	return &writer{Printer: p, out: p.buffered, to: out, missing: map[scopePair][]binding{}}
}

// fork returns a writer in the same style, which has nowhere to write yet.
func (w *writer) fork() *writer {
	return &writer{Printer: w.Printer, style: w.style, missing: map[scopePair][]binding{}}
}

// WriteDocument writes a root element between the prolog and the epilogue of the input.
// It fails if out does, or if the encoding lacks a character where no reference may stand.
func (p *Printer) WriteDocument(out io.Writer, root value.Value, form Form) error {
	p.mu.Lock()
	defer p.mu.Unlock()
	tree := p.doc.Tree
	encoder := p.encoding(form).NewWriterLike(out, p.options.Original)
	w := p.begin(encoder)
	w.jobs = p.options.Jobs
	root = w.withSchemaLocation(root.First())
	w.writesDTD, w.keepsDTD = form.KeepsDoctype, form.KeepsDoctype && !form.Detached
	w.spellsDefaults = !w.writesDTD && (p.options.Doctype == nil || *p.options.Doctype == "")
	w.underDTD = w.keepsDTD || p.options.Spelling != nil
	w.comments = sync.OnceValue(func() *ledger { return newLedger(p.doc, root) })
	w.names = sync.OnceValue(func() map[xmlbridge.Name]bool { return Names(root) })

	span := tree.Root().Span()
	w.prolog(root, form)
	if w.isInput(root) {
		w.write(tree.Bytes(span))
	} else {
		w.element(root, tree.Root().ID, &layout{outline: p.top, pretty: p.options.Indent, line: p.newline})
	}
	w.write(tree.Source.Text[span.End:])
	if err := w.out.Flush(); err != nil {
		return err
	}
	return encoder.Close()
}

// isInput reports whether the bytes of the input's root will do for the result.
func (w *writer) isInput(root value.Value) bool {
	old := w.doc.Tree.Root()
	if !w.options.SameType || w.options.Indent || !root.Untouched() || root.Origin() != old.ID {
		return false
	}
	return w.source(old) != nil && w.keepsTags(old, w.outlineAt(old, w.top))
}

// Fragment returns any value as XML that stands on its own, in UTF-8. Attributes come first, as name="value".
func (p *Printer) Fragment(v value.Value) string {
	p.mu.Lock()
	defer p.mu.Unlock()
	var text bytes.Buffer
	w := p.begin(&text)
	w.spellsDefaults, w.terse = true, true
	separator := ""
	for a := range v.Attributes().Items {
		w.writeString(separator + qualified(a.Prefix(), a.Name().Local) + `="`)
		w.write(xmlbridge.AppendAttrValue(nil, a.Content().Joined(), '"'))
		w.writeString(`"`)
		separator = " "
	}
	for item := range v.Items {
		w.writeString(separator)
		if separator = ""; item.Kind() == xmlbridge.Text {
			w.write(xmlbridge.AppendText(nil, item.Text()))
		} else {
			w.element(item, 0, &layout{outline: p.top})
		}
	}
	_ = w.out.Flush() // a bytes.Buffer takes everything
	return text.String()
}

// write writes bytes, after ending a start tag that is open. An error stays in the buffer until it is flushed.
func (w *writer) write(b []byte) {
	if len(b) > 0 {
		w.endStartTag()
		_, _ = w.out.Write(b)
	}
}

func (w *writer) writeString(s string) {
	if s != "" {
		w.endStartTag()
		_, _ = w.out.WriteString(s)
	}
}

func (w *writer) endStartTag() {
	if w.lastText = nil; w.tagOpen {
		w.tagOpen = false
		_ = w.out.WriteByte('>')
	}
}

// source returns how a node is written in the input, or nil if that would not mean the same in the output.
func (w *writer) source(n xmlbridge.Node) []byte {
	if n.FromEntity() || n.UsesDTD() && !w.keepsDTD {
		return nil
	}
	return w.doc.Tree.Bytes(n.Span())
}

func qualified(prefix, local string) string {
	if prefix == "" {
		return local
	}
	return prefix + ":" + local
}

// lineStart returns white space from its last line end on, or nil if it has none.
func lineStart(space []byte) []byte {
	i := len(space) - 1
	for i >= 0 && (space[i] == ' ' || space[i] == '\t') {
		i--
	}
	switch {
	case i < 0 || space[i] != '\n' && space[i] != '\r':
		return nil
	case i > 0 && space[i] == '\n' && space[i-1] == '\r':
		i--
	}
	return space[i:]
}
