package inputs

import (
	"bytes"
	"compress/gzip"
	"fmt"
	"io"
	"os"

	"github.com/xre/xre/internal/base/memory"
	"github.com/xre/xre/internal/base/spool"
	"github.com/xre/xre/xmlbridge"
)

// smallSize is that of the largest text that is read whole. Gzip may pack it into a hundredth.
const smallSize, gzipRatio = spool.InMemory, 100

// A Document is a file that can be read more than once. A large one stays on disk, and a large pipe is put there.
type Document struct {
	Name string
	// Data is all of the file if that is small, and otherwise nil.
	Data    []byte
	Gzipped bool

	file  *io.SectionReader
	close func()
}

// Open opens a document. The error is a diagnostic.
func Open(path string) (*Document, error) {
	d := &Document{Name: DisplayName(path), close: func() {}}
	err := d.open(path)
	if err == nil {
		err = d.readIfSmall()
	}
	if err != nil {
		d.Close()
		return nil, xmlbridge.Unreadable(d.Name, err)
	}
	return d, nil
}

func (d *Document) open(path string) (err error) {
	f := os.Stdin
	if path != Stdin {
		f, err = openDocument(path)
		if err != nil {
			return err
		}
		d.close = func() { _ = f.Close() } // it is only read
	}
	if size := memory.FileSize(f); size > 0 {
		start, err := f.Seek(0, io.SeekCurrent)
		d.file = io.NewSectionReader(f, start, max(size-start, 0))
		return err
	}
	defer d.close()
	copied := new(spool.Spool)
	d.close = copied.Discard
	_, err = io.Copy(keeper{copied}, f)
	d.file = copied.Reader()
	return err
}

// A keeper writes to a spool, whose faults are not those of the document.
type keeper struct{ *spool.Spool }

func (k keeper) Write(p []byte) (int, error) {
	n, err := k.Spool.Write(p)
	if err != nil {
		err = fmt.Errorf("keeping a copy to read again: %s", err.Error())
	}
	return n, err
}

func (d *Document) readIfSmall() error {
	size := d.file.Size()
	head := make([]byte, min(size, 2))
	if size <= smallSize {
		head = make([]byte, size)
	}
	n, err := io.ReadFull(d.Reader(), head)
	if err != nil && err != io.ErrUnexpectedEOF { // some files of the system are shorter than they claim
		return err
	}
	head = head[:n]
	d.Gzipped = bytes.HasPrefix(head, []byte("\x1F\x8B"))
	if size <= smallSize && (!d.Gzipped || size*gzipRatio <= smallSize) {
		d.Close()
		d.Data, d.file = head, io.NewSectionReader(bytes.NewReader(head), 0, int64(n))
	}
	return nil
}

// Reader returns the file from its start.
func (d *Document) Reader() *io.SectionReader { return io.NewSectionReader(d.file, 0, d.file.Size()) }

// Whole returns the file, however large. The error is a diagnostic.
func (d *Document) Whole() ([]byte, error) {
	if d.Data != nil {
		return d.Data, nil
	}
	data, err := memory.ReadWhole(d.Name, d.Reader())
	if err != nil {
		return nil, xmlbridge.Unreadable(d.Name, err)
	}
	return data, nil
}

// Unpacked returns the file from its start, without its gzip.
func (d *Document) Unpacked() (io.Reader, error) {
	if d.Gzipped {
		return gzip.NewReader(d.Reader())
	}
	return d.Reader(), nil
}

// UpTo returns the file without its gzip, or nil if that has more than some bytes or cannot be read.
func (d *Document) UpTo(size int64) []byte {
	r, err := d.Unpacked()
	if err != nil || d.file.Size() > size {
		return nil
	}
	text, err := io.ReadAll(io.LimitReader(r, size+1))
	if err != nil || int64(len(text)) > size {
		return nil
	}
	return text
}

// Close ends the reading of a large file.
func (d *Document) Close() {
	d.close()
	d.close = func() {}
}
