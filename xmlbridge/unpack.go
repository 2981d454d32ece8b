package xmlbridge

import (
	"cmp"

	"github.com/xre/xre/diag"
	"github.com/xre/xre/xmlbridge/internal/lex"
	"github.com/xre/xre/xmlbridge/internal/scan"
)

// Unpack returns a document as one plain file: without its gzip and, if opts.XInclude is set, with what it includes
// written into it. That is data itself if there is nothing to do. If anything was included, the file is in UTF-8, and
// origin leads from a place in it to the file that this came from; otherwise origin is nil.
// The error is a *diag.Diagnostic.
func Unpack(name string, data []byte, opts Options) (file []byte, origin func(diag.Place) diag.Place, err error) {
	file, err = lex.Gunzip(name, data, cmp.Or(max(opts.MaxExpansion, 0), DefaultMaxExpansion))
	if err != nil || !opts.XInclude {
		return file, nil, err
	}
	assembly, err := scan.Assemble(&NewScanner(opts).tokens, name, file)
	if assembly == nil {
		return file, nil, err
	}
	return assembly.Text, assembly.Origin, nil
}
