package inputs

import (
	"os"

	"github.com/xre/xre/internal/engine"
	"github.com/xre/xre/xmlbridge"
)

// Open opens a document that may be read more than once. The error is a diagnostic.
func Open(path string) (*engine.Document, error) {
	if path == Stdin {
		return engine.OpenDocument(DisplayName(path), os.Stdin, func() {})
	}
	f, err := openDocument(path)
	if err != nil {
		return nil, xmlbridge.Unreadable(path, err)
	}
	return engine.OpenDocument(path, f, func() { _ = f.Close() }) // it is only read
}
