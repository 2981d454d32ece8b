package xmlbridge

import (
	"cmp"
	"io"

	"github.com/xre/xre/diag"
	"github.com/xre/xre/xmlbridge/internal/dtdsyntax"
	"github.com/xre/xre/xmlbridge/internal/resolve"
)

// ResolverOptions say where a [Resolver] looks.
//
//   - FS, if set, holds the files with relative paths, in place of the working directory.
//   - Open, if set, opens files in place of os.Open.
//   - Catalogs are OASIS XML catalogs, in order of priority. SystemCatalogs adds those of the machine.
//   - Allow lists more folders from which documents may pull in files.
//   - OnCatalog, if set, is told of each file that a catalog leads a reference to.
type ResolverOptions = resolve.Options

// A Reference is one file's mention of another: the URI as written, the PublicID of a DTD or an entity,
// the Base against which it is resolved (see [Node.Base]), and the location that it is From.
type Reference = resolve.Reference

// The codes of the diagnostics that callers tell apart.
const (
	CodeUnresolved       = resolve.CodeUnresolved
	CodeUnreadable       = resolve.CodeUnreadable
	CodeUndeclaredEntity = dtdsyntax.CodeUndeclaredEntity
)

// A Resolver turns references into files and reads them. It never opens a network
// connection. It is safe for concurrent use, and keeps the catalogs and DTDs it has
// read. A nil *Resolver refuses every reference.
type Resolver struct {
	files   *resolve.Resolver
	subsets *dtdsyntax.Subsets
}

// NewResolver returns a resolver for files that the user trusts, such as schemas.
func NewResolver(opts ResolverOptions) *Resolver {
	return &Resolver{resolve.New(opts, parseCatalog), new(dtdsyntax.Subsets)}
}

// parts returns what r is made of, which is nothing if r is nil.
func (r *Resolver) parts() Resolver { return *cmp.Or(r, &Resolver{}) }

// Confine returns a resolver for what a document pulls in, directly or not. It resolves only
// to files under the document's folder, the working directory or an allowed folder, with
// symbolic links followed, and to those that a catalog leads to. Confining twice changes nothing.
func (r *Resolver) Confine(document string) *Resolver {
	if r == nil || r.files.Confined {
		return r
	}
	return &Resolver{r.files.Confine(document), r.subsets}
}

// Resolve returns the path of the file that a reference names: the local file if there is one,
// and otherwise what the catalogs give. The error is a *diag.Diagnostic whose outcome is Unchecked:
// CodeUnresolved if there is no such file, and "outside-file" if the resolver may not read it.
func (r *Resolver) Resolve(ref Reference) (string, error) {
	return r.parts().files.Resolve(resolve.Request{Reference: ref})
}

// Open opens a file that the user named or that Resolve returned. The error is a *diag.Diagnostic.
func (r *Resolver) Open(path string) (io.ReadCloser, error) { return r.parts().files.Open(path) }

// ReadFile reads a file that the user named or that Resolve returned. The error is a *diag.Diagnostic.
func (r *Resolver) ReadFile(path string) ([]byte, error) { return r.parts().files.ReadFile(path) }

// ReadTree reads and parses an XML file that is a tool, such as a schema.
func (r *Resolver) ReadTree(path string) (*Tree, error) {
	data, err := r.ReadFile(path)
	if err != nil {
		return nil, err
	}
	return Parse(path, data, Options{Resolver: r, Trusted: true})
}

// ReadText reads a text file that is not XML, through [DecodeText].
func (r *Resolver) ReadText(path string) (*diag.Source, error) {
	data, err := r.ReadFile(path)
	if err != nil {
		return nil, err
	}
	return &diag.Source{Name: path, Text: DecodeText(data)}, nil
}

// Unreadable returns the diagnostic for a file that cannot be opened or read. It wraps err.
func Unreadable(path string, err error) *diag.Diagnostic { return resolve.Unreadable(path, err) }
