package transform

import (
	"context"
	"fmt"
	"maps"
	"slices"
	"strings"
	"sync"

	"github.com/xre/xre/diag"
	"github.com/xre/xre/internal/base/cache"
	"github.com/xre/xre/internal/lang/elaborate"
	"github.com/xre/xre/xmlbridge"
)

// A byRoot is an edit or a pattern. Its names mean what the root of each document says,
// so it is compiled once for each set of namespace declarations that it meets.
type byRoot[T any] struct {
	text    string // in which any prefix that matters stands
	compile func(context.Context, elaborate.Root) (T, diag.List)

	mu       sync.Mutex // an importer need not be safe for concurrent use
	compiled cache.Cache[string, T]
	peekers  sync.Pool
}

// A peeker is a scanner that has been used to read a root, and is kept for its buffers.
type peeker struct {
	*xmlbridge.Scanner
	options xmlbridge.Options
}

// forDocument returns what is compiled for the root of a document.
func (b *byRoot[T]) forDocument(ctx context.Context, d source, o xmlbridge.Options) (T, error) {
	root := b.rootOf(d, o)
	compiled, err := b.compiled.Get(fmt.Sprintf("%t %q", root == nil, root), func() (T, error) {
		b.mu.Lock()
		defer b.mu.Unlock()
		compiled, found := b.compile(context.WithoutCancel(ctx), root) // other documents will share it
		return compiled, found.Err()
	})
	if err != nil {
		return compiled, inDocument(diag.From(err), d, o)
	}
	return compiled, nil
}

// rootOf returns the declarations on the root of a document that the text may use.
// It is nil if there is no root, and then the run will say why.
func (b *byRoot[T]) rootOf(d source, o xmlbridge.Options) elaborate.Root {
	s, _ := b.peekers.Get().(*peeker)
	if s == nil || s.options != o {
		s = &peeker{xmlbridge.NewScanner(o), o}
	}
	defer b.peekers.Put(s)
	d.begin(s.Scanner)
	if !s.PeekRoot() {
		return nil
	}
	root := elaborate.Root{}
	for _, a := range s.NamespaceAttrs() {
		prefix, _ := a.Name.Declares()
		if prefix == "" || strings.Contains(b.text, prefix+":") {
			root[prefix] = string(a.Value)
		}
	}
	return root
}

// inDocument returns the faults that a text has only for one document, which can be only that it lacks a prefix.
func inDocument(faults diag.List, document source, o xmlbridge.Options) (placed diag.List) {
	for _, fault := range faults {
		if fault.Outcome == diag.Holds {
			continue
		}
		d := *fault // it is shared with other documents
		d.Outcome = diag.Unchecked
		if d.Code == "undeclared-prefix" {
			d.Message += ", here or on the root of " + document.name
			d.Hint = prefixHint(&d, document, o)
		}
		placed = append(placed, &d)
	}
	return placed
}

// prefixHint completes the hint about a prefix with what a document declares.
func prefixHint(d *diag.Diagnostic, document source, o xmlbridge.Options) string {
	s, declared := xmlbridge.NewScanner(o), map[string]bool{}
	document.begin(s)
	for kind := s.Next(); kind != xmlbridge.EOF; kind = s.Next() {
		if kind != xmlbridge.Element {
			continue
		}
		for _, a := range s.NamespaceAttrs() {
			prefix, _ := a.Name.Declares()
			if strings.Contains(d.Message, "`"+prefix+"`") {
				return fmt.Sprintf("it is declared further in; put `namespace %s = %q` first", prefix, a.Value)
			}
			declared[prefix] = true
		}
	}
	delete(declared, "")
	if len(declared) == 0 {
		return d.Hint + ", or write the name without one, as the document does"
	}
	return d.Hint + ", or use one that the document has: " + strings.Join(slices.Sorted(maps.Keys(declared)), ", ")
}
