package lex

import "io"

// A queue is a reader with some of its text read ahead.
type queue struct {
	pieces [][]byte
	size   int // of the pieces together
	source io.Reader
	err    error // that the source gave after the pieces
}

func (q *queue) Read(p []byte) (int, error) {
	switch {
	case len(q.pieces) > 0:
		n := copy(p, q.pieces[0])
		q.size, q.pieces[0] = q.size-n, q.pieces[0][n:]
		if len(q.pieces[0]) == 0 {
			q.pieces = q.pieces[1:]
		}
		return n, nil
	case q.err != nil:
		return 0, q.err
	}
	return q.source.Read(p)
}

// ReadAhead fills a buffer with the text after all that has been read, and returns that text and its offset.
// The stream comes to it in due course, and the buffer must not change before then. The text is empty at the end.
func (d *stream) ReadAhead(buffer []byte) (text []byte, offset int) {
	if d.Reader == nil {
		return nil, 0
	}
	q, queued := d.Reader.(*queue)
	if !queued {
		q = &queue{source: d.Reader}
		d.Reader = q
	}
	offset = d.Base + len(d.Data) + q.size
	for len(text) < len(buffer) && q.err == nil {
		var n int
		n, q.err = io.ReadAtLeast(q.source, buffer[len(text):], 1)
		text = buffer[:len(text)+n]
	}
	if len(text) > 0 {
		q.pieces, q.size = append(q.pieces, text), q.size+len(text)
	}
	return text, offset
}

// SkipTo moves on to an offset in text that has been read ahead.
func (d *stream) SkipTo(offset int) {
	for d.Base+len(d.Buf) < offset {
		d.Pos, d.Keep = len(d.Buf), d.Base+len(d.Buf)
		if !d.fill() {
			panic("xmlbridge: the offset lies beyond the text")
		}
	}
	d.Pos, d.Keep = offset-d.Base, offset
}

// Text returns all that the stream has yet to give, once it has been decoded. The stream is then of no more use.
func (d *stream) Text() io.Reader { return d.rest() }
