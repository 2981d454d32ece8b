package inputs

import (
	"bytes"
	"errors"
	"io/fs"
	"os"
	"sync"
	"time"

	"github.com/xre/xre/internal/base/memory"
	"github.com/xre/xre/xmlbridge"
)

// Pipes lets a schema come from standard input or from <(command). A schema is
// read once to tell its language and again to load it, so a pipe's content is kept.
type Pipes struct {
	// Unsaved, if it is set, returns an editor's text for a document, or nil.
	Unsaved func(path string) []byte

	kept map[string]func() ([]byte, error)
}

// Expect notes the schemas that the user named. Only those may be pipes. Call it before any reading.
func (p *Pipes) Expect(paths ...string) {
	for _, path := range paths {
		if path != Stdin && !IsPipe(path) || p.kept[path] != nil {
			continue
		}
		if p.kept == nil {
			p.kept = map[string]func() ([]byte, error){}
		}
		p.kept[path] = sync.OnceValues(func() ([]byte, error) { return readWhole(path) })
	}
}

// Open opens a schema, or a file that a schema or a document refers to.
func (p *Pipes) Open(path string) (fs.File, error) {
	if read := p.kept[path]; read != nil {
		return InMemory(read())
	}
	if IsPipe(path) {
		return nil, errors.New("it is a pipe") // opening it might never return
	}
	return os.Open(path)
}

// Stream opens a document, which is read once and may be of any size.
func (p *Pipes) Stream(path string) (fs.File, error) {
	if p.Unsaved != nil {
		if text := p.Unsaved(path); text != nil {
			return InMemory(text, nil)
		}
	}
	switch read := p.kept[path]; {
	case read != nil:
		return InMemory(read())
	case path == Stdin:
		return os.Stdin, nil
	}
	return openDocument(path)
}

// ReadAll reads a whole document. The error is a diagnostic.
func ReadAll(path string) ([]byte, error) {
	data, err := readWhole(path)
	if err != nil {
		return nil, xmlbridge.Unreadable(DisplayName(path), err)
	}
	return data, nil
}

func readWhole(path string) ([]byte, error) {
	if path == Stdin {
		return memory.ReadWhole(DisplayName(path), os.Stdin)
	}
	f, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer func() { _ = f.Close() }() // it is only read
	return memory.ReadWhole(path, f)
}

// IsPipe reports whether reading a file uses it up.
func IsPipe(path string) bool {
	info, err := os.Stat(path)
	return err == nil && info.Mode()&fs.ModeNamedPipe != 0
}

// InMemory turns the results of reading a file into those of opening it.
func InMemory(data []byte, err error) (fs.File, error) {
	if err != nil {
		return nil, err
	}
	return memoryFile{bytes.NewReader(data)}, nil
}

// A memoryFile is its own fs.FileInfo.
type memoryFile struct{ *bytes.Reader }

func (f memoryFile) Stat() (fs.FileInfo, error) { return f, nil }
func (memoryFile) Close() error                 { return nil }
func (memoryFile) Name() string                 { return "" }
func (memoryFile) Mode() fs.FileMode            { return 0o444 }
func (memoryFile) ModTime() time.Time           { return time.Time{} }
func (memoryFile) IsDir() bool                  { return false }
func (memoryFile) Sys() any                     { return nil }
