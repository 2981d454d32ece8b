package output_test

import (
	"bytes"
	"flag"
	"os"
	"slices"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/rogpeppe/go-internal/txtar"

	"github.com/xre/xre/internal/lang/elaborate"
	"github.com/xre/xre/spec"
	"github.com/xre/xre/transform/internal/check"
	"github.com/xre/xre/transform/internal/eval"
	"github.com/xre/xre/transform/internal/ir"
	"github.com/xre/xre/xmlbridge"
)

var update = flag.Bool("update", false, "rewrite the expected results in testdata")

func TestLayout(t *testing.T)    { runCases(t, "testdata/layout.txtar") }
func TestOrigins(t *testing.T)   { runCases(t, "testdata/origins.txtar") }
func TestTypes(t *testing.T)     { runCases(t, "testdata/types.txtar") }
func TestTags(t *testing.T)      { runCases(t, "testdata/tags.txtar") }
func TestUnderDTDs(t *testing.T) { runCases(t, "testdata/dtd.txtar") }

// runCases runs an archive. A section whose name has a dot is a file for the sections after it. Any other is a
// program, its input and the exact result, set apart by lines of dashes. "indent" after its name is that option.
// In input and result, ␍ stands for a carriage return.
func runCases(t *testing.T, path string) {
	archive, err := txtar.ParseFile(path)
	if err != nil {
		t.Fatal(err)
	}
	files := fstest.MapFS{}
	for i, section := range archive.Files {
		words := strings.Fields(section.Name)
		if strings.Contains(words[0], ".") {
			files[words[0]] = &fstest.MapFile{Data: section.Data}
			continue
		}
		t.Run(words[0], func(t *testing.T) {
			parts := append(strings.Split(string(section.Data), "\n---\n"), "")
			input := strings.TrimSuffix(parts[1], "\n")
			got := written(t, files, parts[0], strings.ReplaceAll(input, "␍", "\r"), slices.Contains(words, "indent"))
			got = strings.ReplaceAll(got, "\r", "␍") + "\n"
			if *update {
				archive.Files[i].Data = []byte(parts[0] + "\n---\n" + input + "\n---\n" + got)
			} else if got != parts[2] {
				t.Errorf("got\n%swant\n%s", got, parts[2])
			}
		})
	}
	if *update {
		if err := os.WriteFile(path, txtar.Format(archive), 0o666); err != nil {
			t.Fatal(err)
		}
	}
}

// written returns the first result of a program, or its error. It checks that the
// short cuts for large documents, and several goroutines, give the same bytes as the plain path.
func written(t *testing.T, files fstest.MapFS, source, input string, indent bool) string {
	reading := xmlbridge.Options{Resolver: xmlbridge.NewResolver(xmlbridge.ResolverOptions{FS: files})}
	schemas := spec.NewLoader(reading.Resolver)
	loader := elaborate.NewLoader(schemas.Store, schemas.Import)
	module := loader.File("p.xre", []byte(source))
	if module == nil {
		t.Fatal(loader.Diagnostics)
	}
	checked, found := check.Program(t.Context(), module, ir.Greedy, 0)
	if checked == nil {
		t.Fatal(found)
	}
	program, err := eval.Compile(checked)
	if err != nil {
		t.Fatal(err)
	}
	run := func(jobs int, grain eval.Grain) string {
		var out bytes.Buffer
		options := eval.Options{XML: reading, Indent: indent, Jobs: jobs, Grain: grain}
		for result, err := range program.Run(t.Context(), "in.xml", []byte(input), options) {
			if err == nil {
				err = result.Write(&out)
			}
			if err != nil {
				return err.Error()
			}
			break
		}
		return out.String()
	}
	plain := run(1, eval.Grain{})
	for _, jobs := range []int{1, 3} {
		if got := run(jobs, eval.Grain{Items: 1, IDs: 1, Bytes: 1}); got != plain {
			t.Errorf("as a large document on %d goroutines, it gives\n%s\nand not\n%s", jobs, got, plain)
		}
	}
	return plain
}
