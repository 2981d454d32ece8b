package report

import (
	"cmp"
	"crypto/sha256"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/xre/xre/cmd/xre/internal/inputs"
	"github.com/xre/xre/diag"
	"github.com/xre/xre/internal/base/memo"
)

// A finding is a diagnostic as the services that review code need it: on a line of a file that the
// repository has, and with a fingerprint that tells it from the others and follows it from run to run.
type finding struct {
	*diag.Diagnostic
	at          diag.Position // with the path from the root of the repository
	text        string        // the message and its details
	breakID     string
	fingerprint string
}

// kindOf returns what a service groups d by: its code, and the id of its Schematron rule if it has one.
func kindOf(d *diag.Diagnostic) diag.Code {
	if d.Rule == nil || d.Rule.ID == "" {
		return d.Code
	}
	return d.Code + diag.Code(fmt.Sprint("/", Printable(d.Rule.ID)))
}

// A repository gives findings their places.
type repository struct {
	root    string // or "" outside one, where any file will do
	project string // the xre.yaml of the run, or ""

	names memo.Map[string, string]
	seen  map[string]int // how many findings have had each fingerprint
}

func newRepository(project string) *repository {
	return &repository{root: inputs.RepositoryRoot(), project: project, seen: map[string]int{}}
}

// name returns the path of a file from the root, or "" if the repository has no such file.
func (repo *repository) name(path string) string {
	return repo.names.Of(path, func(path string) string {
		if info, err := os.Stat(path); err != nil || !info.Mode().IsRegular() {
			return ""
		}
		name, inside := inputs.Within(cmp.Or(repo.root, inputs.RealPath(".")), path)
		switch {
		case inside:
			return name
		case repo.root == "":
			return filepath.ToSlash(path)
		}
		return ""
	})
}

// place returns the first of the places that bear on d to lie in the repository, and whether that is d's own.
// A pipe, an inline type, a file that is missing and an earlier version of one lie in none.
func (repo *repository) place(r Result, d *diag.Diagnostic) (at diag.Position, isOwn bool) {
	places := []diag.Position{r.position(d)}
	for _, note := range d.Notes {
		places = append(places, note.Position)
	}
	for _, file := range slices.Concat(r.Files, []string{r.Name, repo.project}) {
		places = append(places, diag.Position{File: file})
	}
	for i, at := range places {
		if name := repo.name(at.File); name != "" {
			return diag.Position{File: name, Line: max(at.Line, 1), Column: at.Column}, i == 0
		}
	}
	at = places[0]
	at.File, at.Line = filepath.ToSlash(cmp.Or(at.File, r.Name)), max(at.Line, 1)
	return at, true
}

func (repo *repository) findings(r Result) (all []finding) {
	for _, d := range r.Diagnostics {
		f := finding{Diagnostic: d, text: r.fullMessage(d)}
		var isOwn bool
		f.at, isOwn = repo.place(r, d)
		if own := r.position(d); !isOwn && own.File != "" {
			f.text = Printable(own.String()) + ": " + f.text
		}
		// No line number goes into a fingerprint, so that an edit elsewhere in the file leaves it alone.
		identity := d.Message + "\x00" + strings.TrimSpace(d.Location.Before+d.Location.After)
		if b := r.Breaks[d]; b != nil {
			f.breakID, identity = b.ID, b.ID
		}
		sum := sha256.Sum256(fmt.Appendf(nil, "%s\x00%s\x00%s", f.at.File, d.Code, identity))
		hash := fmt.Sprintf("%x", sum[:12])
		repo.seen[hash]++
		f.fingerprint = fmt.Sprint(hash, ":", repo.seen[hash])
		all = append(all, f)
	}
	return all
}
