// Package resolve decides which file a reference names and whether it may be read, and reads it.
package resolve

import (
	"cmp"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"sync"

	"github.com/xre/xre/diag"
	"github.com/xre/xre/xmlbridge/internal/catalog"
	"github.com/xre/xre/xmlbridge/internal/uri"
)

// Options say where a [Resolver] looks.
type Options struct {
	// FS, if set, holds the files with relative paths, in place of the working directory.
	// Absolute paths are then read only where a catalog leads.
	FS fs.FS
	// Open, if set, opens files in place of os.Open.
	Open func(path string) (fs.File, error)
	// Catalogs are OASIS XML catalogs, in order of priority. Each is read when first needed.
	Catalogs []string
	// SystemCatalogs adds those in XML_CATALOG_FILES and then /etc/xml/catalog, unless the variable is set and empty.
	SystemCatalogs bool
	// Allow lists more folders from which documents may pull in files.
	Allow []string
	// OnCatalog, if set, is told of each file that a catalog leads a reference to.
	OnCatalog func(ref Reference, path string)
}

// A Resolver turns references into files and reads them. It never opens a network
// connection. It is safe for concurrent use, and keeps the catalogs it has
// read. A nil *Resolver refuses every reference.
type Resolver struct {
	*resolverState
	document string // the document it is confined to
	Confined bool
}

type resolverState struct {
	opts     Options
	catalogs *catalog.Set
	vouched  sync.Map // the paths that a catalog led to, and those that such files name
}

// New returns a resolver for files that the user trusts, such as schemas.
// A catalog is itself XML, so a layer above this one says how to parse it.
func New(opts Options, parseCatalog func(path string, data []byte) ([]catalog.Entry, error)) *Resolver {
	r := &Resolver{resolverState: &resolverState{opts: opts}}
	read := func(path string) ([]catalog.Entry, error) {
		data, err := r.ReadFile(path)
		if err != nil {
			return nil, err
		}
		return parseCatalog(path, data)
	}
	r.catalogs = catalog.NewSet(opts.Catalogs, systemCatalogs(opts.SystemCatalogs), read)
	return r
}

// Confine returns a resolver that keeps to the folders from which a document may pull in files.
func (r *Resolver) Confine(document string) *Resolver {
	if r == nil || r.Confined {
		return r
	}
	return &Resolver{r.resolverState, document, true}
}

// A Reference is one file's mention of another.
type Reference struct {
	URI      string        // as written
	PublicID string        // of a DTD or an entity, if it has one
	Base     string        // the path of the file that holds the reference, or the base that xml:base gives it
	From     diag.Location // where it is written
}

// A Request is a reference, with what only a parser knows about it.
type Request struct {
	Reference
	External bool // it is an external identifier, which catalogs map with other entries than a URI
	Tainted  bool // a document may have supplied its text, whatever file it is in
}

// Resolve returns the path of the local file that a reference names, or else of the one that the catalogs give.
func (r *Resolver) Resolve(ref Request) (string, error) {
	if r == nil {
		return "", diag.New(diag.Unchecked, CodeUnresolved, ref.From,
			"%q is not read, since reading outside files is turned off", ref.URI)
	}
	target := uri.Join(ref.Base, ref.URI)
	// The file that asks counts, not its base, which xml:base can set to anything.
	vouched := !ref.Tainted && r.IsVouched(cmp.Or(ref.From.File, ref.Base))
	local := !uri.IsRemote(target)
	allowed := local && (vouched || r.Allows(target))
	if allowed {
		if found, err := r.exists(ref, target); err != nil {
			return "", err
		} else if found {
			return r.vouch(target, vouched), nil
		}
	}
	mapped, err := r.lookUp(ref, target)
	found := false
	if mapped != "" && !uri.IsRemote(mapped) {
		found, err = r.exists(ref, mapped)
	}
	switch {
	case err != nil:
		return "", err
	case found:
		if r.opts.OnCatalog != nil {
			r.opts.OnCatalog(ref.Reference, mapped)
		}
		return r.vouch(mapped, true), nil
	case local && !allowed:
		return "", outsideFile(ref, target)
	}
	return "", r.unresolved(ref, target, mapped)
}

func (r *Resolver) vouch(path string, vouched bool) string {
	if vouched {
		r.vouched.Store(path, true)
	}
	return path
}

// IsVouched reports whether a catalog led to a file, directly or through files that it led to.
func (r *Resolver) IsVouched(path string) bool {
	_, ok := r.vouched.Load(path)
	return ok
}

// files returns the file system that holds a path and the name there, or nil for the operating system's.
func (r *Resolver) files(path string) (fs.FS, string) {
	switch {
	case r == nil:
	case r.opts.FS != nil && !filepath.IsAbs(path):
		return r.opts.FS, filepath.ToSlash(filepath.Clean(path))
	case r.opts.Open != nil:
		return opener(r.opts.Open), path
	}
	return nil, path
}

type opener func(path string) (fs.File, error)

func (o opener) Open(path string) (fs.File, error) { return o(path) }

// exists reports whether path is a regular file. A device or a pipe might never end.
// If the function that opens files says in a diagnostic why it cannot tell, that is the error.
func (r *Resolver) exists(ref Request, path string) (bool, error) {
	var info fs.FileInfo
	var err error
	if files, name := r.files(path); files != nil {
		info, err = fs.Stat(files, name)
	} else {
		info, err = os.Stat(path)
	}
	if d, ok := errors.AsType[*diag.Diagnostic](err); ok {
		unknown := diag.New(diag.Unchecked, d.Code, ref.From, "cannot read %q: %s", ref.URI, d.Message)
		return false, unknown.WithHint("%s", d.Hint)
	}
	return err == nil && info.Mode().IsRegular(), nil
}

// Allows reports whether r may read a file that nothing vouches for.
func (r *Resolver) Allows(path string) bool {
	if r.opts.FS != nil {
		return !filepath.IsAbs(path)
	}
	if !r.Confined {
		return true
	}
	path = realPath(path)
	for _, folder := range append([]string{filepath.Dir(r.document), "."}, r.opts.Allow...) {
		if rel, err := filepath.Rel(realPath(folder), path); err == nil && filepath.IsLocal(rel) {
			return true
		}
	}
	return false
}

// realPath returns the absolute path without symbolic links, as far as it exists.
func realPath(path string) string {
	if !filepath.IsAbs(path) {
		// A leading ".." climbs from where the working directory really is.
		if wd, err := os.Getwd(); err == nil {
			path = filepath.Join(realPath(wd), path)
		}
	}
	if resolved, err := filepath.EvalSymlinks(path); err == nil {
		return resolved
	}
	if dir := filepath.Dir(path); dir != path && filepath.IsAbs(path) {
		return filepath.Join(realPath(dir), filepath.Base(path))
	}
	return path
}

func outsideFile(ref Request, path string) *diag.Diagnostic {
	return diag.New(diag.Unchecked, CodeOutsideFile, ref.From,
		"%q lies outside the folders that this document may read from", ref.URI).
		WithHint("if you trust the document, add --allow %s", filepath.Dir(realPath(path)))
}
