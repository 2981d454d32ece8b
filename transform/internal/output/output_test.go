package output_test

import (
	"bytes"
	"slices"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/xre/xre/internal/corpus"
	"github.com/xre/xre/internal/lang/elaborate"
	"github.com/xre/xre/spec"
	"github.com/xre/xre/transform/internal/check"
	"github.com/xre/xre/transform/internal/eval"
	"github.com/xre/xre/transform/internal/ir"
	"github.com/xre/xre/xmlbridge"
)

// TestWriting compares exact results. "indent" after the name of a case is that option.
// In input and result, ␍ stands for a carriage return.
func TestWriting(t *testing.T) {
	corpus.Runs(t, "testdata/*.txtar", func(t *testing.T, r corpus.Run) string {
		got := written(t, r.Files, r.Program, strings.ReplaceAll(r.Input, "␍", "\r"), slices.Contains(r.Words, "indent"))
		return strings.ReplaceAll(got, "\r", "␍")
	})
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
