package check

import (
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/xre/xre/diag"
	"github.com/xre/xre/internal/lang/elaborate"
	"github.com/xre/xre/transform/internal/ir"
)

func readTestdata(_, path string) (elaborate.Import, error) {
	text, err := os.ReadFile(filepath.Join("testdata", path))
	return elaborate.Import{Name: path, Text: text}, err
}

func checkSource(t *testing.T, name, source string) diag.List {
	t.Helper()
	l := elaborate.NewLoader(nil, readTestdata)
	m := l.File(name, []byte(source))
	if m == nil {
		t.Fatal(l.Diagnostics)
	}
	_, diagnostics := Program(t.Context(), m, ir.Greedy, 0)
	return diagnostics
}

// A mark is `#! code text` at the end of a line that must get that diagnostic, with the text somewhere in it.
var mark = regexp.MustCompile(`#! ([a-z-]+) ?(.*)`)

func TestMarkedPrograms(t *testing.T) {
	files, _ := filepath.Glob("testdata/*.xre")
	for _, file := range files {
		t.Run(filepath.Base(file), func(t *testing.T) {
			source, err := os.ReadFile(file)
			if err != nil {
				t.Fatal(err)
			}
			got := map[int]string{}
			for _, d := range checkSource(t, file, string(source)) {
				got[d.Location.Line] += fmt.Sprintf("%s: %s; %s; %s\n", d.Code, d.Message, d.Example, d.Hint)
			}
			for i, line := range strings.Split(string(source), "\n") {
				said, want := got[i+1], mark.FindStringSubmatch(line)
				if want == nil && said != "" ||
					want != nil && (!strings.HasPrefix(said, want[1]+":") || !strings.Contains(said, want[2]) || strings.Count(said, "\n") > 1) {
					t.Errorf("line %d: %s\ngot %q", i+1, line, said)
				}
			}
		})
	}
}

func TestTheCheckerGivesUpAtItsLimit(t *testing.T) {
	m := elaborate.NewLoader(nil, nil).File("p.xre", []byte("fun f() -> Int = unknown"))
	c := newChecker(t.Context(), m, 0)
	c.work = maxWork - 1
	c.checkModules(m)
	if _, found := c.result(); len(found) != 1 || found[0].Outcome != diag.Undecided {
		t.Errorf("got %v", found)
	}
}
