package readback

import (
	"bufio"
	"cmp"
	"context"
	"errors"
	"io"
	"iter"
	"sync"

	"github.com/xre/xre/internal/base/spool"
	"github.com/xre/xre/transform/internal/output"
	"github.com/xre/xre/transform/internal/value"
)

// A result that comes in pieces is never in memory. It waits in a temporary file, and is read back from there.

// The spool is written a part at a time, and the writer may be some parts ahead of the reader.
const partSize, partsAhead = 64 << 10, 256

// Pieces is a result for each piece of a document, which can be asked for again and again.
type Pieces struct {
	All iter.Seq2[output.Piece, error]
	// Open returns the input's file.
	Open func() io.Reader
}

// joining is what a writer needs for a result in pieces.
type joining struct {
	Pieces
	joiner output.Joiner
	texts  []*Text
	halted error // no form could help with this
}

// Join is [Writer.Document] for a result in pieces. The writer is for the first of them, whose result is given.
// An error among the pieces is returned as it is.
func (w *Writer) Join(ctx context.Context, first value.Value, pieces Pieces) (*Text, error) {
	j := &joining{Pieces: pieces, joiner: output.Joiner{Options: w.printing}}
	j.joiner.Jobs, w.joining, w.open = 0, j, pieces.Open
	text, err := w.Document(ctx, first)
	for _, t := range j.texts {
		if t != text || j.halted != nil {
			t.Discard()
		}
	}
	if j.halted != nil {
		return nil, j.halted
	}
	return text, err
}

// text returns the result in one form.
func (j *joining) text(w *Writer, form output.Form) *Text {
	if len(j.texts) > 0 {
		j.texts[len(j.texts)-1].Discard()
	}
	t := &Text{spool: new(spool.Spool), alone: w.options.Jobs <= 1}
	t.produce = func(out io.Writer) error {
		if j.halted == nil && form.Declarations != "" && form.Declarations != w.unparsedEntities() {
			j.halted = &value.NeedsWhole{Reason: "which defaults of the DOCTYPE to cancel depends on the whole result"}
		}
		if j.halted != nil {
			return j.halted
		}
		err := j.joiner.Write(out, j.watched, form)
		if _, needsWhole := errors.AsType[*value.NeedsWhole](err); needsWhole {
			j.halted = err
		}
		return err
	}
	j.texts = append(j.texts, t)
	return t
}

func (j *joining) watched(yield func(output.Piece, error) bool) {
	for piece, err := range j.All {
		j.halted = cmp.Or(j.halted, err)
		if !yield(piece, err) {
			return
		}
	}
}

// hasHalted reports whether the last text has failed for a reason other than its form.
func (j *joining) hasHalted() bool {
	if j == nil {
		return false
	}
	j.halted = cmp.Or(j.halted, j.texts[len(j.texts)-1].unwritten)
	return j.halted != nil
}

// Spooled returns a text that is not XML, of any size.
func Spooled(produce func(io.Writer) error) (*Text, error) {
	t := &Text{produce: produce, spool: new(spool.Spool)}
	if err := t.spill(func(int) {}); err != nil {
		t.Discard()
		return nil, err
	}
	return t, nil
}

// Discard gives up the temporary file of t, if it has one.
func (t *Text) Discard() {
	if t.spool != nil {
		t.spool.Discard()
	}
}

// readSpooled is read for a text that waits in a spool.
func (t *Text) readSpooled(use func(io.Reader)) error {
	if !t.isSpooled && t.alone {
		if err := t.spill(func(int) {}); err != nil {
			return err
		}
	}
	if t.isSpooled {
		use(t.spool.Reader())
		return nil
	}
	sizes := make(chan int, partsAhead)
	var reading sync.WaitGroup
	reading.Go(func() {
		use(&follower{spool: t.spool, sizes: sizes})
		for range sizes { // the writer must not wait for a reader that has stopped
		}
	})
	defer reading.Wait()
	defer close(sizes)
	return t.spill(func(size int) { sizes <- size })
}

// spill writes the text to its spool, and tells the size of each part once that is there.
func (t *Text) spill(added func(size int)) error {
	out := bufio.NewWriterSize(spiller{t, added}, partSize)
	if err := t.produce(out); err != nil {
		return err
	}
	t.isSpooled = true
	return out.Flush()
}

type spiller struct {
	text  *Text
	added func(size int)
}

func (s spiller) Write(p []byte) (int, error) {
	n, err := s.text.spool.Write(p)
	s.text.unwritten = err
	s.added(n)
	return n, err
}

// A follower reads a spool behind its writer.
type follower struct {
	spool     *spool.Spool
	sizes     <-chan int
	at, ready int64
}

func (f *follower) Read(p []byte) (int, error) {
	for f.at == f.ready {
		size, more := <-f.sizes
		if !more {
			return 0, io.EOF
		}
		f.ready += int64(size)
	}
	n, err := f.spool.ReadAt(p[:min(int64(len(p)), f.ready-f.at)], f.at)
	f.at += int64(n)
	return n, err
}
