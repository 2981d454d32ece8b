package report

import (
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"
)

// githubEncoder writes the workflow commands that GitHub Actions shows as annotations.
type githubEncoder struct{ textEncoder }

// These are the escapes that the runner undoes.
var (
	githubData     = strings.NewReplacer("%", "%25", "\r", "%0D", "\n", "%0A")
	githubProperty = strings.NewReplacer("%", "%25", "\r", "%0D", "\n", "%0A", ":", "%3A", ",", "%2C")
)

func (githubEncoder) result(w io.Writer, r Result) {
	for _, d := range r.Diagnostics {
		fmt.Fprintf(w, "::%s ", d.Severity())
		at := r.position(d)
		if at.File != "" {
			fmt.Fprintf(w, "file=%s,", githubProperty.Replace(Printable(inWorkspace(at.File))))
		}
		if at.Line > 0 {
			fmt.Fprintf(w, "line=%d,col=%d,", at.Line, at.Column)
		}
		fmt.Fprintf(w, "title=%s::%s\n", githubProperty.Replace(string(d.Code)), githubData.Replace(r.fullMessage(d)))
	}
}

// inWorkspace returns a path as annotations need it: from the root of the repository, whatever the working directory.
func inWorkspace(path string) string {
	if workspace := os.Getenv("GITHUB_WORKSPACE"); workspace != "" {
		abs, _ := filepath.Abs(path)
		if rel, err := filepath.Rel(workspace, abs); err == nil && filepath.IsLocal(rel) {
			path = rel
		}
	}
	return filepath.ToSlash(path)
}
