package report

import (
	"cmp"
	"fmt"
	"io"
	"path/filepath"
	"strings"
)

// githubEncoder writes the workflow commands that GitHub Actions shows as annotations.
type githubEncoder struct {
	textEncoder
	repo *repository
}

// These are the escapes that the runner undoes.
var (
	githubData     = strings.NewReplacer("%", "%25", "\r", "%0D", "\n", "%0A")
	githubProperty = strings.NewReplacer("%", "%25", "\r", "%0D", "\n", "%0A", ":", "%3A", ",", "%2C")
)

func (e githubEncoder) result(w io.Writer, r Result) {
	for _, remark := range r.Remarks {
		fmt.Fprintf(w, "::notice::%s\n", githubData.Replace(Printable(remark)))
	}
	for _, d := range r.Diagnostics {
		fmt.Fprintf(w, "::%s ", d.Severity())
		at := r.position(d)
		if at.File != "" {
			file := cmp.Or(e.repo.name(at.File), filepath.ToSlash(at.File))
			fmt.Fprintf(w, "file=%s,", githubProperty.Replace(Printable(file)))
		}
		if at.Line > 0 {
			fmt.Fprintf(w, "line=%d,col=%d,", at.Line, at.Column)
		}
		title := githubProperty.Replace(string(kindOf(d)))
		fmt.Fprintf(w, "title=%s::%s\n", title, githubData.Replace(r.fullMessage(d)))
	}
}
