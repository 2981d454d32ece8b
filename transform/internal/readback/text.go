package readback

import (
	"bufio"
	"bytes"
	"cmp"
	"context"
	"io"
	"runtime/debug"
	"sync"
	"unsafe"

	"github.com/xre/xre/internal/base/memory"
	"github.com/xre/xre/internal/base/spool"
)

const (
	// maxHeld bounds the memory that a result takes while it waits. A larger one is
	// written once to be read and again to be delivered, which gives the same bytes.
	maxHeld = 128 << 20
	// The reader is handed a chunk of about this size at a time, and the writer may be some chunks ahead.
	chunkSize, chunksAhead = 256 << 10, 16
	// New bytes are kept in slabs that double up to this size, since large blocks take fewer page faults.
	maxSlab = 16 << 20
)

// roomToHold is maxHeld, or less where the process has little memory.
func roomToHold() int { return int(min(maxHeld, debug.SetMemoryLimit(-1)/16)) }

// A chunk is a part of a document, in slices that never change.
type chunk [][]byte

// A Text is the bytes of a document. What it has in common with the input is held as slices of that,
// so the result of a migration takes little more memory than its changes.
type Text struct {
	produce func(io.Writer) error
	input   []byte
	room    int  // how much memory it may hold
	alone   bool // reading should not overlap writing

	held     []chunk // all the bytes, or nil
	size     int     // of those
	tooLarge bool

	spool     *spool.Spool // takes the bytes instead, unless it is nil; see spooled.go
	isSpooled bool
	unwritten error // why the spool has failed
}

// Plain returns a text that is not XML, and so is not read back.
func Plain(text []byte) *Text { return &Text{held: []chunk{{text}}} }

// Write writes the document.
func (t *Text) Write(w io.Writer) error {
	if t.spool != nil {
		_, err := io.CopyBuffer(struct{ io.Writer }{w}, t.spool.Reader(), make([]byte, chunkSize))
		return err
	}
	out := bufio.NewWriterSize(w, min(cmp.Or(t.size, len(t.input))+1, chunkSize))
	if t.held == nil {
		return cmp.Or(t.produce(out), out.Flush())
	}
	for _, c := range t.held {
		for _, part := range c {
			_, _ = out.Write(part) // Flush gives the error
		}
	}
	return out.Flush()
}

// read lets a function read the document. If that has yet to be written, the function runs behind the writer.
// The error is the writer's, and then the function may have read only a part.
func (t *Text) read(ctx context.Context, use func(io.Reader)) error {
	if t.spool != nil {
		return t.readSpooled(use)
	}
	if t.held == nil && t.alone && !t.tooLarge {
		if err := t.fill(ctx, func(chunk) {}); err != nil {
			return err
		}
	}
	chunks := make(chan chunk, max(len(t.held), chunksAhead))
	if t.held != nil {
		for _, c := range t.held {
			chunks <- c
		}
		close(chunks)
		use(&chunkReader{chunks: chunks})
		return nil
	}
	var reading sync.WaitGroup
	reading.Go(func() {
		use(&chunkReader{chunks: chunks})
		for range chunks { // the writer must not wait for a reader that has stopped
		}
	})
	defer reading.Wait()
	defer close(chunks)
	return t.fill(ctx, func(c chunk) { chunks <- c })
}

// fill writes the document, hands each chunk to a function, and holds them all if there is room.
func (t *Text) fill(ctx context.Context, take func(chunk)) error {
	var held []chunk
	size := 0
	w := &chunkWriter{ctx: ctx, input: t.input}
	w.take = func(c chunk) {
		held, size = append(held, c), size+w.size
		if w.memory > t.room {
			held, t.tooLarge = nil, true
		}
		take(c)
	}
	if err := t.produce(w); err != nil {
		return err
	}
	w.take(w.chunk)
	t.held, t.size = held, size
	return nil
}

// A chunkWriter gathers what it is given into chunks, and gives each away when it is full.
//
// It keeps a place in the input, where it expects the output to go on. Bytes that match there become a slice of the
// input, and only the others are copied. A write that is itself a slice of the input moves the place there.
// All that is taken from the input has been compared, so a wrong place costs only memory.
type chunkWriter struct {
	ctx   context.Context
	take  func(chunk)
	chunk chunk
	size  int // of the chunk's bytes

	input    []byte
	from, at int // the last slice of the chunk is input[from:at], unless that is empty

	slab   []byte // for new bytes
	memory int    // that all the chunks have taken
}

func (w *chunkWriter) Write(p []byte) (int, error) {
	if at := offsetIn(w.input, p); at >= 0 && at != w.at {
		w.from, w.at = at, at
	}
	common := commonPrefix(w.input[w.at:], p)
	if common > 0 {
		if w.from == w.at {
			w.add(nil)
		}
		w.at += common
		w.chunk[len(w.chunk)-1] = w.input[w.from:w.at]
	}
	if common < len(p) {
		w.add(w.store(p[common:]))
		w.from = w.at
	}
	w.size += len(p)
	if w.size < chunkSize {
		return len(p), nil
	}
	w.take(w.chunk)
	w.chunk, w.size, w.from = make(chunk, 0, len(w.chunk)*9/8), 0, w.at
	return len(p), w.ctx.Err()
}

func (w *chunkWriter) add(part []byte) {
	w.chunk = append(w.chunk, part)
	w.memory += len(part) + int(unsafe.Sizeof(part))
}

// store returns a copy of p.
func (w *chunkWriter) store(p []byte) []byte {
	if len(p) > cap(w.slab)-len(w.slab) {
		w.slab = memory.Huge[byte](0, max(len(p), min(w.memory, maxSlab)))
	}
	w.slab = append(w.slab, p...)
	return w.slab[len(w.slab)-len(p):]
}

// offsetIn returns where part begins in whole, if it is a slice of that, or else -1.
func offsetIn(whole, part []byte) int {
	offset := uintptr(unsafe.Pointer(unsafe.SliceData(part))) - uintptr(unsafe.Pointer(unsafe.SliceData(whole)))
	if offset >= uintptr(len(whole)) {
		return -1
	}
	return int(offset)
}

func commonPrefix(a, b []byte) (size int) {
	if bytes.HasPrefix(a, b) { // which takes no time if they are the same memory
		return len(b)
	}
	shorter := min(len(a), len(b))
	for size+16 < shorter && [16]byte(a[size:]) == [16]byte(b[size:]) {
		size += 16
	}
	for size < shorter && a[size] == b[size] {
		size++
	}
	return size
}

// A chunkReader reads chunks as they come.
type chunkReader struct {
	chunks <-chan chunk
	parts  chunk  // that are left of the last
	rest   []byte // of the part being read
}

func (r *chunkReader) Read(p []byte) (n int, _ error) {
	for n < len(p) {
		switch {
		case len(r.rest) > 0:
			size := copy(p[n:], r.rest)
			n, r.rest = n+size, r.rest[size:]
		case len(r.parts) > 0:
			r.rest, r.parts = r.parts[0], r.parts[1:]
		default:
			var more bool
			r.parts, more = <-r.chunks
			if !more {
				return n, io.EOF
			}
		}
	}
	return n, nil
}
