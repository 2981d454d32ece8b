// Package download recognises what a failed download leaves in place of a schema.
package download

import (
	"bytes"
	"regexp"

	"github.com/xre/xre/diag"
	"github.com/xre/xre/xmlbridge"
)

// failures are what servers send in place of a file, by how it starts.
var failures = []struct{ what, start string }{
	{"a web page (HTML)", `(?is)^(?:\s|<\?.*?\?>|<!--.*?-->)*<(?:!doctype\s+html|html|head|body)[\s>]`},
	{"a server's error message", `^(?:HTTP/\d\S* )?[345]\d\d:? [A-Z]|^Not Found$|^(?:<\?.*?\?>\s*)?<Error>\s*<Code>`},
	{"JSON", `^\{\s*"`},
}

// Explain replaces the errors in each file that is no schema at all by one that says what it is.
// Those in the document that names the schema, if there is one, stay as they are.
func Explain(r *xmlbridge.Resolver, err error, document string) error {
	var list diag.List
	kinds := map[string]string{document: ""}
	for _, d := range diag.From(err) {
		file := d.Location.File
		what, seen := kinds[file]
		if !seen && d.Outcome != diag.Holds && d.Location.Line > 0 {
			what = kindOf(r, file)
			kinds[file] = what
		}
		switch {
		case what == "":
			list = append(list, d)
		case !seen:
			at := diag.Location{Position: diag.Position{File: file}}
			list = append(list, diag.New(diag.Unchecked, "not-a-schema", at, "this is %s, not a schema", what).
				WithHint("download it again: follow redirects, as `curl -L` does, and take the raw file"))
		}
	}
	return list.Err()
}

// kindOf says which of the failures a file is, or returns "".
func kindOf(r *xmlbridge.Resolver, path string) string {
	text, err := r.ReadText(path)
	if err != nil {
		return ""
	}
	start := bytes.TrimSpace(text.Text[:min(len(text.Text), 64<<10)])
	for _, kind := range failures {
		if regexp.MustCompile(kind.start).Match(start) {
			return kind.what
		}
	}
	return ""
}
