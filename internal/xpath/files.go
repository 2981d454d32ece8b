package xpath

import (
	"net/url"
	"path/filepath"
	"strings"

	"github.com/xre/xre/diag"
	"github.com/xre/xre/internal/base/cache"
	"github.com/xre/xre/internal/xpath/xdm"
	"github.com/xre/xre/internal/xpath/xpsyntax"
	"github.com/xre/xre/xmlbridge"
)

// Files say what doc() and document() may read. The document can supply the reference, so that is only
// what the document could pull in by itself, and the files on a shelf.
type Files struct {
	Document string            // its path
	Reading  xmlbridge.Options // its resolver is nil if it may pull in nothing
	Shelf    *Shelf            // or nil
}

// A Shelf is the files in the folder tree of some rules, such as code lists. It keeps those that it has read.
type Shelf struct {
	Rules    string // the path of their file
	Resolver *xmlbridge.Resolver
	trees    cache.Cache[string, *xdm.Node]
}

// find returns the path of a file on the shelf that a reference names.
func (s *Shelf) find(uri, base string) (path string, found bool) {
	if s == nil {
		return "", false
	}
	reference, err := url.Parse(uri)
	if err != nil {
		return "", false
	}
	folder, _ := filepath.Split(s.Rules)
	from, _ := url.Parse(uriOf(base))
	within, isWithin := strings.CutPrefix(from.ResolveReference(reference).String(), uriOf(folder))
	if !isWithin {
		return "", false
	}
	path, err = s.Resolver.Resolve(xmlbridge.Reference{URI: "./" + within, Base: s.Rules})
	return path, err == nil && liesIn(path, folder)
}

// liesIn reports whether a file is in a folder tree, with symbolic links followed if it is on the disk.
func liesIn(path, folder string) bool {
	if target, err := filepath.EvalSymlinks(path); err == nil {
		path = target
		folder, _ = filepath.EvalSymlinks(filepath.Clean(folder)) // it exists, since the file does
	}
	path, _ = filepath.Abs(path)
	folder, _ = filepath.Abs(folder)
	relative, err := filepath.Rel(folder, path)
	return err == nil && filepath.IsLocal(relative)
}

func (f *Files) read(resolver *xmlbridge.Resolver, path string) (*xdm.Node, error) {
	data, err := resolver.ReadFile(path)
	if err != nil {
		return nil, err
	}
	options := f.Reading
	options.XInclude = false
	tree, err := xmlbridge.Parse(path, data, options)
	if err != nil {
		return nil, err
	}
	return xdm.NewTree(tree.Document(), nil), nil
}

// Open returns the document that a reference names: throughout the run, the same node for the same file.
func (r *Run) Open(uri, base string) (_ *xdm.Node, err error) {
	f := r.Files
	if f == nil {
		f = &Files{}
	}
	resolver := f.Reading.Resolver.Confine(f.Document)
	path, isOnShelf := f.Shelf.find(uri, base)
	if !isOnShelf {
		from := diag.Location{Position: diag.Position{File: f.Document}}
		path, err = resolver.Resolve(xmlbridge.Reference{URI: uri, Base: base, From: from})
	}
	key := uriOf(path)
	switch {
	case err != nil:
		return nil, err
	case r.documents[key] != nil:
		return r.documents[key], nil
	case r.Document != nil && key == uriOf(f.Document):
		return r.Document, nil
	case r.documents == nil:
		r.documents = map[string]*xdm.Node{}
	}
	if isOnShelf {
		read := func() (*xdm.Node, error) { return f.read(f.Shelf.Resolver, path) }
		r.documents[key], err = f.Shelf.trees.Get(key, read)
	} else {
		r.documents[key], err = f.read(resolver, path)
	}
	return r.documents[key], err
}

// document is Open for a call in an expression.
func (r *Run) document(call *xpsyntax.Expr, uri, base string) *xdm.Node {
	n, err := r.Open(uri, base)
	if err != nil {
		cause := diag.From(err)[0]
		d := diag.New(max(cause.Outcome, diag.Unchecked), "xpath-error", call.Place().Location(),
			"FODC0002: cannot read %q: %s", uri, cause.Message)
		d.Hint = cause.Hint
		panic(d.WithCause(err))
	}
	return n
}

// isAvailable is doc-available(). That a file may not be read says nothing of whether it is there, so that is an error.
func (r *Run) isAvailable(call *xpsyntax.Expr, uri string) bool {
	_, err := r.Open(uri, call.Source.Base)
	if err != nil && diag.From(err)[0].Code == "outside-file" {
		r.document(call, uri, call.Source.Base)
	}
	return err == nil
}
