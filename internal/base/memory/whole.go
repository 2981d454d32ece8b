// Package memory makes large arrays and reads whole files, unless there is no room for them.
package memory

import (
	"bytes"
	"errors"
	"io"
	"io/fs"
	"math"

	"github.com/xre/xre/diag"
)

// MaxWhole is the most bytes that the offsets in a tree can reach.
const MaxWhole = min(math.MaxUint32, math.MaxInt/2)

// Room is the bytes that the heap can never exceed. A command that runs under a cap sets it before it
// starts. Whatever makes one large array asks first, since a failed allocation cannot be recovered from.
var Room int64 = math.MaxInt64

// limitFor returns the size up to which a file can be read whole, with something left to work with.
func limitFor(size int64) int64 {
	if size > 0 {
		return min(MaxWhole, Room/4*3)
	}
	return min(MaxWhole, Room/5*2) // its pieces are held while they are joined
}

// OverCap returns the diagnostic for something that does not fit in [Room].
func OverCap(at diag.Location, what string) *diag.Diagnostic {
	return diag.New(diag.Undecided, codeTooLarge, at, "%s does not fit in the %d MB that the memory cap leaves",
		what, Room>>20).
		WithHint("raise `ulimit -v` or `ulimit -d`")
}

const codeTooLarge diag.Code = "document-too-large"

// ReadWhole returns the rest of r, which the name stands for. If that is too much to hold, the
// error is a diagnostic, and a file that tells its size is not read at all. Any other error is r's.
func ReadWhole(name string, r io.Reader) ([]byte, error) {
	size := FileSize(r)
	limit := limitFor(size)
	if size > limit {
		return nil, tooLarge(name, limit)
	}
	data := readByHalves(r, Huge[byte](0, int(size)+bytes.MinRead))
	// What comes beyond the expected size is gathered in blocks, since doubling one would take three times its size.
	var blocks [][]byte
	for total := int64(len(data)); ; {
		n, err := r.Read(data[len(data):cap(data)])
		data, total = data[:len(data)+n], total+int64(n)
		switch {
		case total > limit:
			return nil, tooLarge(name, limit)
		case err == io.EOF && blocks == nil:
			return data, nil
		case err == io.EOF:
			return bytes.Join(append(blocks, data), nil), nil
		case err != nil:
			return nil, err
		case len(data) == cap(data):
			blocks, data = append(blocks, data), make([]byte, 0, min(total, maxBlock))
		}
	}
}

const maxBlock = 16 << 20

// CanHold returns nil if a file of some size can be held whole, and otherwise a diagnostic.
func CanHold(name string, size int64) error {
	if limit := limitFor(size); size > limit {
		return tooLarge(name, limit)
	}
	return nil
}

// FileSize returns the size of a regular file or a section of one, or 0 if r is something else.
func FileSize(r io.Reader) int64 {
	if section, ok := r.(*io.SectionReader); ok {
		return section.Size()
	}
	if f, ok := r.(fs.File); ok {
		if info, err := f.Stat(); err == nil && info.Mode().IsRegular() {
			return info.Size()
		}
	}
	return 0
}

func tooLarge(name string, limit int64) *diag.Diagnostic {
	at := diag.Location{Position: diag.Position{File: name}}
	if limit < MaxWhole {
		return OverCap(at, "this file, which must be held whole,")
	}
	return diag.New(diag.Undecided, codeTooLarge, at, "a file that is held in memory may have up to 4 GB").
		WithHint("`xre check` reads a document of any size")
}

// readByHalves fills most of an empty buffer from a large file on two cores, and moves
// the file past that. If it cannot, or the file is not at its start, it does neither.
func readByHalves(file io.Reader, buffer []byte) []byte {
	const worthwhile = 8 << 20
	f, ok := file.(interface {
		io.ReaderAt
		io.Seeker
	})
	half := (cap(buffer) - bytes.MinRead) / 2
	if !ok || half < worthwhile {
		return buffer
	}
	if at, err := f.Seek(0, io.SeekCurrent); err != nil || at != 0 {
		return buffer
	}
	second := make(chan error)
	go func() {
		_, err := f.ReadAt(buffer[half:2*half], int64(half))
		second <- err
	}()
	if _, err := f.ReadAt(buffer[:half], 0); errors.Join(err, <-second) != nil {
		return buffer
	}
	if _, err := f.Seek(int64(2*half), io.SeekStart); err != nil {
		return buffer
	}
	return buffer[:2*half]
}
