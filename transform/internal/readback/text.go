package readback

import (
	"bytes"
	"context"
	"io"
	"runtime/debug"
	"sync"

	"github.com/xre/xre/internal/base/memory"
)

const (
	// maxHeld bounds the memory that a result takes while it waits. A larger one is
	// written once to be read and again to be delivered, which gives the same bytes.
	maxHeld = 128 << 20
	// A chunk fits the second-level cache, and the writer may be some chunks ahead of the reader.
	chunkSize, chunksAhead = 256 << 10, 16
	chunksInSlab           = 64
)

// roomToHold is maxHeld, or less where the process has little memory.
func roomToHold() int { return int(min(maxHeld, debug.SetMemoryLimit(-1)/16)) }

// A Text is the bytes of a document.
type Text struct {
	produce  func(io.Writer) error
	room     int  // how many bytes may be held
	sizeHint int  // about how many there will be
	alone    bool // reading should not overlap writing

	held     [][]byte // all the bytes, or nil
	tooLarge bool
}

// Write writes the document.
func (t *Text) Write(w io.Writer) error {
	if t.held == nil {
		return t.produce(w)
	}
	for _, chunk := range t.held {
		if _, err := w.Write(chunk); err != nil {
			return err
		}
	}
	return nil
}

// read lets a function read the document. If that has yet to be written, the function runs behind the writer.
// The error is the writer's, and then the function may have read only a part.
func (t *Text) read(ctx context.Context, use func(io.Reader)) error {
	if t.held == nil && t.alone && !t.tooLarge {
		if err := t.fill(ctx, func([]byte) {}); err != nil {
			return err
		}
	}
	if t.held != nil {
		parts := make([]io.Reader, len(t.held))
		for i, chunk := range t.held {
			parts[i] = bytes.NewReader(chunk)
		}
		use(io.MultiReader(parts...))
		return nil
	}
	chunks := make(chan []byte, chunksAhead)
	var reading sync.WaitGroup
	reading.Go(func() {
		use(&chunkReader{chunks: chunks})
		for range chunks { // the writer must not wait for a reader that has stopped
		}
	})
	defer reading.Wait()
	defer close(chunks)
	return t.fill(ctx, func(chunk []byte) { chunks <- chunk })
}

// fill writes the document, hands each chunk to a function, and holds them all if there is room.
func (t *Text) fill(ctx context.Context, take func(chunk []byte)) error {
	var held [][]byte
	w := &chunkWriter{ctx: ctx, chunk: make([]byte, 0, min(t.sizeHint+1024, chunkSize))}
	w.take = func(chunk []byte) {
		held = append(held, chunk)
		if w.size > t.room {
			t.tooLarge = true
			held = nil
		}
		take(chunk)
	}
	if err := t.produce(w); err != nil {
		return err
	}
	w.take(w.chunk)
	t.held = held
	return nil
}

// A chunkWriter cuts what it is given into chunks, and gives each away when it is full.
type chunkWriter struct {
	ctx   context.Context
	chunk []byte
	take  func([]byte)
	size  int    // of all that has been written
	spare []byte // memory for further chunks
}

// newChunk doubles the memory in use, up to a slab at a time, since large blocks take fewer page faults.
func (w *chunkWriter) newChunk() []byte {
	if len(w.spare) == 0 {
		size := min(w.size/chunkSize+1, chunksInSlab) * chunkSize
		w.spare = memory.Huge[byte](size, size)
	}
	chunk := w.spare[:0:chunkSize]
	w.spare = w.spare[chunkSize:]
	return chunk
}

func (w *chunkWriter) Write(p []byte) (int, error) {
	for rest := p; len(rest) > 0; {
		if len(w.chunk) == cap(w.chunk) {
			if err := w.ctx.Err(); err != nil {
				return len(p) - len(rest), err
			}
			w.take(w.chunk)
			w.chunk = w.newChunk()
		}
		n := min(len(rest), cap(w.chunk)-len(w.chunk))
		w.chunk, rest = append(w.chunk, rest[:n]...), rest[n:]
		w.size += n
	}
	return len(p), nil
}

// A chunkReader reads chunks as they come.
type chunkReader struct {
	chunks <-chan []byte
	rest   []byte
}

func (r *chunkReader) Read(p []byte) (int, error) {
	for len(r.rest) == 0 {
		chunk, more := <-r.chunks
		if !more {
			return 0, io.EOF
		}
		r.rest = chunk
	}
	n := copy(p, r.rest)
	r.rest = r.rest[n:]
	return n, nil
}
