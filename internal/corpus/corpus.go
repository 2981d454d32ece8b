// Package corpus runs the test cases that are kept as sections of txtar archives, with their expected results.
// `go test -update` rewrites those results; read the diff before you keep it.
package corpus

import (
	"flag"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/rogpeppe/go-internal/txtar"
)

var update = flag.Bool("update", false, "rewrite the expected results in testdata")

// Archives calls test for each archive that a glob matches. Under -update it then saves what [Expect] has changed.
func Archives(t *testing.T, glob string, test func(name string, archive *txtar.Archive)) {
	paths, _ := filepath.Glob(glob)
	if len(paths) == 0 {
		t.Fatal("no archive matches", glob)
	}
	for _, path := range paths {
		archive, err := txtar.ParseFile(path)
		if err != nil {
			t.Fatal(err)
		}
		test(strings.TrimSuffix(filepath.Base(path), ".txtar"), archive)
		if *update && os.WriteFile(path, txtar.Format(archive), 0o666) != nil {
			t.Fatal("cannot write", path)
		}
	}
}

// Expect holds a part of an archive against what it should be now. Under -update it changes the part instead.
func Expect(t *testing.T, part *[]byte, got string) {
	t.Helper()
	if *update {
		*part = []byte(got)
	} else if got != string(*part) {
		t.Errorf("got\n%swant\n%s", got, *part)
	}
}

// A Run is a section that has a program, an input and a result, with a line "---" between them.
type Run struct {
	Program, Input string
	Words          []string     // that follow the name of the section
	Files          fstest.MapFS // the earlier sections with a dot in their names
}

// Runs holds the result of each [Run] in some archives against an outcome.
func Runs(t *testing.T, glob string, outcome func(*testing.T, Run) string) {
	Archives(t, glob, func(name string, archive *txtar.Archive) {
		files := fstest.MapFS{}
		for i, section := range archive.Files {
			words := strings.Fields(section.Name)
			if strings.Contains(words[0], ".") {
				files[words[0]] = &fstest.MapFile{Data: section.Data}
				continue
			}
			t.Run(name+"/"+words[0], func(t *testing.T) {
				parts := strings.Split(string(section.Data), "\n---\n")
				run := Run{parts[0], strings.TrimSuffix(parts[1], "\n"), words[1:], files}
				Expect(t, &archive.Files[i].Data, run.Program+"\n---\n"+run.Input+"\n---\n"+outcome(t, run)+"\n")
			})
		}
	})
}
