package output

import (
	"bufio"
	"cmp"
	"io"
	"slices"

	"github.com/xre/xre/retype"
	"github.com/xre/xre/transform/internal/value"
	"github.com/xre/xre/xmlbridge"
)

// How a child element is written depends on little that came before it. So among many siblings, the
// writer decides only what stands between them, and other goroutines write the elements, a leg at a time.

// legBuffer is what a leg may write before its turn.
const legBuffer = 512 << 10

// A relay writes the later children of one element.
type relay struct {
	contents []*retype.Content // of its outline
	pretty   bool
	depth    int
	leg      *leg // being gathered
}

// A leg is some children and the text around them.
type leg struct {
	text     []byte
	children []child

	to    io.Writer
	baton <-chan error // from the leg before, once that is written
	err   error
}

type child struct {
	at       int // in the text
	element  value.Value
	replaced xmlbridge.NodeID
	line     []byte
}

// childElement writes an element, or has it written.
func (w *writer) childElement(e value.Value, replaced xmlbridge.NodeID, parent *layout) {
	if parent.elements++; parent.elements > w.options.Grain && w.relay == nil && w.jobs > 1 {
		w.startRelay(parent)
	}
	if w.relay == nil {
		w.element(e, replaced, parent)
		return
	}
	w.endStartTag()
	l := w.relay.leg
	if l.children = append(l.children, child{len(l.text) + w.out.Buffered(), e, replaced, parent.line}); len(l.children) >= w.options.Grain {
		if _ = w.out.Flush(); w.relay.leg == l {
			w.sendLeg()
		}
	}
}

func (w *writer) startRelay(parent *layout) {
	if w.out.Flush() != nil {
		return
	}
	if w.runners == nil {
		w.runners = make(chan *writer, w.jobs)
		for range w.jobs {
			runner := w.fork()
			runner.out, runner.leg = bufio.NewWriterSize(nil, legBuffer), new(leg)
			runner.outlines = newOutlines(w.options.Store)
			w.runners <- runner
		}
	}
	baton := make(chan error, 1)
	baton <- nil
	w.relay = &relay{parent.outline.contents, parent.pretty, parent.depth, &leg{to: w.to, baton: baton}}
	w.out.Reset(legText{w})
}

// A legText takes what a writer writes during a relay.
type legText struct{ *writer }

func (t legText) Write(p []byte) (int, error) {
	for text := range slices.Chunk(p, bufferSize) {
		l := t.relay.leg
		if l.text = append(l.text, text...); len(l.text) >= bufferSize {
			t.sendLeg()
		}
	}
	return len(p), nil
}

// sendLeg has the leg written, and starts the next.
func (w *writer) sendLeg() {
	runner, r, done := <-w.runners, w.relay, make(chan error, 1)
	l, last := r.leg, runner.leg
	r.leg, runner.leg = &leg{text: last.text[:0], children: last.children[:0], to: w.to, baton: done}, l
	runner.scope = w.scope
	around := &layout{outline: runner.outlines.of(r.contents), pretty: r.pretty, depth: r.depth}
	go func() {
		done <- runner.runLeg(l, around)
		w.runners <- runner
	}()
}

func (w *writer) runLeg(l *leg, parent *layout) error {
	w.out.Reset(l)
	at := 0
	for _, c := range l.children {
		w.write(l.text[at:c.at])
		at, parent.line = c.at, c.line
		w.element(c.element, c.replaced, parent)
	}
	w.write(l.text[at:])
	return cmp.Or(w.out.Flush(), l.wait())
}

// wait returns when it is the leg's turn, with the error of any before it.
func (l *leg) wait() error {
	if l.baton != nil {
		l.err, l.baton = <-l.baton, nil
	}
	return l.err
}

func (l *leg) Write(p []byte) (int, error) {
	if err := l.wait(); err != nil {
		return 0, err
	}
	return l.to.Write(p)
}

// endRelay waits until all the children are written.
func (w *writer) endRelay() {
	_ = w.out.Flush() // a legText takes everything
	w.sendLeg()
	if w.relay.leg.wait() != nil {
		w.to = w.relay.leg // which fails from now on
	}
	w.relay = nil
	w.out.Reset(w.to)
}
