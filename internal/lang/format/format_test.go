package format_test

import (
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"
	"github.com/rogpeppe/go-internal/txtar"

	"github.com/xre/xre/diag"
	"github.com/xre/xre/internal/corpus"
	"github.com/xre/xre/internal/lang/ast"
	"github.com/xre/xre/internal/lang/format"
	"github.com/xre/xre/internal/lang/parse"
)

func parsed(text string) *ast.File {
	f, faults := parse.File(parse.NewSource("p.xre", []byte(text)))
	if faults != nil {
		return nil
	}
	return f
}

func words(f *ast.File) (all []string) {
	for _, c := range f.Comments {
		if c.Text != "" {
			all = append(all, c.Text)
		}
	}
	return all
}

var withoutPlaces = cmp.Options{
	cmpopts.IgnoreTypes(diag.Place{}, &diag.Source{}, []ast.Comment{}),
	cmp.FilterPath(func(p cmp.Path) bool { return p.Last().String() == ".End" || p.Last().String() == ".Doc" }, cmp.Ignore()),
}

// formatted returns the layout of a file, which must have the same tree and comments, and be its own layout.
func formatted(t *testing.T, f *ast.File) string {
	t.Helper()
	text := format.File(f)
	again := parsed(text)
	if again == nil {
		t.Fatalf("this does not parse:\n%s", text)
	}
	if diff := cmp.Diff(f, again, withoutPlaces) + cmp.Diff(words(f), words(again)); diff != "" {
		t.Fatalf("the tree or the comments have changed:\n%s\n%s", text, diff)
	}
	if second := format.File(again); second != text {
		t.Fatalf("a second run turns\n%s\ninto\n%s", text, second)
	}
	return text
}

func TestLayout(t *testing.T) {
	corpus.Archives(t, "testdata/layout.txtar", func(_ string, archive *txtar.Archive) {
		for i, c := range archive.Files {
			t.Run(c.Name, func(t *testing.T) {
				given, _, _ := strings.Cut(string(c.Data), "\n=>\n")
				f := parsed(given)
				if f == nil {
					t.Fatal("it does not parse")
				}
				corpus.Expect(t, &archive.Files[i].Data, given+"\n=>\n"+formatted(t, f))
			})
		}
	})
}

// programs returns all the .xre in the repository: files, parts of archives and examples in the manual.
func programs(t *testing.T) (all []*ast.File) {
	parts := regexp.MustCompile("(?m)^(-- .* --|```.*|=>)$")
	err := filepath.WalkDir("../../..", func(path string, _ fs.DirEntry, err error) error {
		if extension := filepath.Ext(path); extension != ".xre" && extension != ".txtar" && extension != ".md" {
			return err
		}
		text, err := os.ReadFile(path)
		for _, part := range parts.Split(string(text), -1) {
			if f := parsed(part); f != nil {
				all = append(all, f)
			}
		}
		return err
	})
	if err != nil || len(all) < 150 {
		t.Fatalf("%d programs, error %v", len(all), err)
	}
	if testing.Short() {
		return slices.DeleteFunc(all, func(f *ast.File) bool { return len(f.Source.Text) > 100 })
	}
	return all
}

func TestEveryProgramKeepsItsTreeAndItsComments(t *testing.T) {
	t.Parallel()
	for _, f := range programs(t) {
		formatted(t, f)
	}
}

// A comment may stand in any gap between two tokens.
func TestCommentsInEveryGap(t *testing.T) {
	for i, f := range programs(t) {
		if len(f.Source.Text) > 2000 {
			continue
		}
		pieces := strings.Split(string(f.Source.Text), " ")
		for j := i % 7; j < len(pieces); j += 7 {
			pieces[j] += []string{" # trailing\n", "\n# alone\n", "\n\n## doc\n"}[(i+j)%3]
		}
		if commented := parsed(strings.Join(pieces, " ")); commented != nil {
			formatted(t, commented)
		}
	}
}
