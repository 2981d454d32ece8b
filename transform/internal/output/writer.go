package output

import (
	"bufio"
	"cmp"
	"io"
	"slices"
	"sync"

	"github.com/xre/xre/internal/base/memo"
	"github.com/xre/xre/transform/internal/value"
	"github.com/xre/xre/xmlbridge"
)

// A writer is one goroutine's part in one use of a printer.
type writer struct {
	*Printer
	style
	out *bufio.Writer
	to  io.Writer // under out
	err error     // of the first write to fail that did not go through out

	scope    *binding
	trivia   []triviaNode // that wait to see what follows them
	tagOpen  bool         // a start tag lacks its ">", since the element may turn out to be empty
	lastText []byte       // the end of the text just written, if the last thing written was a text
	tag      startTag
	texts    textWriter
	scratch  []byte

	lastDeeper []byte // the last result of deeper

	lostBindings memo.Map[scopePair, []binding]
	references   memo.Map[xmlbridge.Node, map[xmlbridge.NodeID]entityReference] // by parent

	sharing
}

// A style is what holds for all of one result.
type style struct {
	// writesDTD says that the input's DOCTYPE is written, and keepsDTD that what relies on it can be copied too.
	writesDTD, keepsDTD bool
	// spellsDefaults says that the attributes which the DOCTYPE supplied are written out.
	spellsDefaults bool
	// underDTD says that a DTD is the result type or is kept, and so has a say in how tags are written.
	underDTD bool
	// collapsesEmpty writes every empty element as one tag.
	collapsesEmpty bool
	// tidies says that the result is a changed input that has lines; see indent.go.
	tidies bool
	// spaces returns the namespaces of the names in the result.
	spaces func() map[string]bool
	// comments says which place may write each comment. It is nil where all may.
	comments func() *commentClaims
}

func (p *Printer) documentStyle(root value.Value, form Form) style {
	keepsDTD := form.KeepsDoctype && !form.Detached
	spaceOf := func(n xmlbridge.Name) string { return n.Space }
	return style{
		writesDTD: form.KeepsDoctype, keepsDTD: keepsDTD,
		spellsDefaults: !form.KeepsDoctype && p.givenDoctype() == "",
		underDTD:       keepsDTD || p.options.Spelling != nil,
		spaces:         sync.OnceValue(func() map[string]bool { return Names(root, spaceOf) }),
		comments:       sync.OnceValue(func() *commentClaims { return newCommentClaims(p.inputComments(), root) }),
	}
}

func (p *Printer) newWriter(to io.Writer, s style) *writer {
	p.buffer.Reset(to)
	return &writer{Printer: p, style: s, out: p.buffer, to: to}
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

// minCopy is the size from which a slice of the input is worth a write of its own.
const minCopy = 64

// copy is write for a slice of the input's text. A long one goes past the buffer, so that a result in memory can share
// it with the input. A result in pieces shares nothing.
func (w *writer) copy(b []byte) {
	if len(b) < minCopy || w.batch != nil || w.seam != nil {
		w.write(b)
		return
	}
	w.endStartTag()
	w.err = cmp.Or(w.err, w.out.Flush())
	if w.err == nil {
		_, w.err = w.to.Write(b)
	}
}

func (w *writer) endStartTag() {
	if w.tagOpen {
		_ = w.out.WriteByte('>')
	}
	w.tagOpen, w.lastText = false, nil
}

func (w *writer) writeName(prefix, local string) {
	if prefix != "" {
		w.writeString(prefix)
		w.writeString(":")
	}
	w.writeString(local)
}

// verbatim returns how a node is written in the input, or nil if that would not mean the same in the output.
func (w *writer) verbatim(n xmlbridge.Node) []byte {
	if n.FromEntity() || n.UsesDTD() && !w.keepsDTD {
		return nil
	}
	return w.doc.Tree.Bytes(n.Span())
}

// markup returns a comment or processing instruction as it is to be written.
func (w *writer) markup(n xmlbridge.Node) []byte {
	switch written := w.verbatim(n); {
	case written != nil:
		return written
	case n.Kind() == xmlbridge.Comment:
		return slices.Concat([]byte("<!--"), n.Value(), []byte("-->"))
	}
	return slices.Concat([]byte("<?"+n.Symbol().Raw+" "), n.Value(), []byte("?>"))
}
