package engine

import (
	"bytes"

	"github.com/xre/xre/retype"
)

// Named returns the schemas that a document names, as far as they can be loaded. It reads up to the root's start tag.
func (e *Engine) Named(name string, text []byte) []*retype.Schema {
	w := e.borrow()
	defer e.handBack(w)
	w.scanner.Reset(name, bytes.NewReader(text))
	if !w.scanner.PeekRoot() {
		return nil
	}
	schemas, _ := e.Loader.NamedBy(name, w.scanner, false)
	return schemas
}
