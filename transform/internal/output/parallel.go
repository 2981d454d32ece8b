package output

import (
	"bufio"
	"cmp"
	"io"
	"slices"

	"github.com/xre/xre/transform/internal/value"
	"github.com/xre/xre/xmlbridge"
)

// How a child element is written depends on little that came before it: the prefixes in scope, and its indentation.
// So among many siblings, the main writer decides only what stands between them. It gathers that text and the elements
// into batches, and workers write those. A worker buffers its batch until the one before has been written, so the
// bytes come in document order, and are those that one goroutine would have written.

// batchBuffer is what a worker may write before its turn.
const batchBuffer = 512 << 10

// sharing is the part of a writer that shares out work.
type sharing struct {
	batch *batch // that the main writer is gathering or a worker is writing, or nil

	// Of the main writer.
	jobs   int
	idle   chan *writer // the workers
	parent *frame       // whose children are being shared out, or nil

	// Of a worker.
	types *typeTable
}

// A batch is some sibling elements and the text around them. As an [io.Writer] it is the output, once its turn comes.
type batch struct {
	text     []byte
	children []batchChild

	to       io.Writer
	previous <-chan error // gives the outcome of the batch before, once that is written; then nil
	err      error
}

type batchChild struct {
	at       int // in the text
	element  value.Value
	replaced xmlbridge.NodeID
	line     []byte
}

// childElement writes an element, or adds it to a batch.
func (w *writer) childElement(e value.Value, replaced xmlbridge.NodeID, parent *frame) {
	parent.elements++
	if parent.elements > w.options.Grain && w.parent == nil && w.jobs > 1 {
		w.beginSharing(parent)
	}
	if w.parent == nil {
		w.element(e, replaced, parent)
		return
	}
	w.endStartTag()
	_ = w.out.Flush() // a gatherer takes everything
	w.batch.children = append(w.batch.children, batchChild{len(w.batch.text), e, replaced, parent.line})
	if len(w.batch.children) >= w.options.Grain {
		w.sendBatch()
	}
}

// beginSharing turns the output into batches, unless it has failed.
func (w *writer) beginSharing(parent *frame) {
	if w.out.Flush() != nil {
		return
	}
	if w.idle == nil {
		w.idle = make(chan *writer, w.jobs)
		for range w.jobs {
			worker := &writer{Printer: w.Printer, style: w.style, out: bufio.NewWriterSize(nil, batchBuffer)}
			worker.batch, worker.types = new(batch), &typeTable{store: w.options.Store}
			w.idle <- worker
		}
	}
	w.parent = &frame{typ: parent.typ, depth: parent.depth, layout: parent.layout}
	w.batch = &batch{to: w.to, err: w.err}
	w.out.Reset(gatherer{w})
}

// A gatherer adds what the main writer writes to its batch, and sends off a batch that has grown large.
type gatherer struct{ *writer }

func (g gatherer) Write(p []byte) (int, error) {
	for text := range slices.Chunk(p, bufferSize) {
		g.batch.text = append(g.batch.text, text...)
		if len(g.batch.text) >= bufferSize {
			g.sendBatch()
		}
	}
	return len(p), nil
}

// sendBatch gives the batch to a worker, and starts the next in the memory of that worker's last.
func (w *writer) sendBatch() {
	worker, done := <-w.idle, make(chan error, 1)
	next := &batch{text: worker.batch.text[:0], children: worker.batch.children[:0], to: w.to, previous: done}
	worker.batch, worker.scope = w.batch, w.scope
	w.batch = next
	parent := *w.parent
	parent.typ = worker.types.of(parent.typ.contents)
	go func() {
		done <- worker.writeBatch(&parent)
		w.idle <- worker
	}()
}

func (w *writer) writeBatch(parent *frame) error {
	b, at := w.batch, 0
	w.out.Reset(b)
	for _, c := range b.children {
		w.write(b.text[at:c.at])
		at, parent.line = c.at, c.line
		w.element(c.element, c.replaced, parent)
	}
	w.write(b.text[at:])
	return cmp.Or(w.out.Flush(), b.awaitTurn())
}

// awaitTurn returns when all earlier batches have been written, with the error of any.
func (b *batch) awaitTurn() error {
	if b.previous != nil {
		b.err, b.previous = <-b.previous, nil
	}
	return b.err
}

func (b *batch) Write(p []byte) (int, error) {
	if err := b.awaitTurn(); err != nil {
		return 0, err
	}
	return b.to.Write(p)
}

// endSharing waits until the children that have been shared out, if any, are written.
func (w *writer) endSharing() {
	if w.parent == nil {
		return
	}
	_ = w.out.Flush() // a gatherer takes everything
	w.sendBatch()
	if w.batch.awaitTurn() != nil {
		w.to = w.batch // which fails from now on
	}
	w.parent, w.batch = nil, nil
	w.out.Reset(w.to)
}

// awaitEarlier waits for the goroutines that write earlier parts of the result,
// so that who is first to do something never depends on timing.
func (w *writer) awaitEarlier() {
	w.endSharing()
	if w.batch != nil {
		_ = w.batch.awaitTurn() // the batch keeps the error
	}
}
