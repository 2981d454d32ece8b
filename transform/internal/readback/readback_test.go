package readback_test

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/xre/xre/diag"
	"github.com/xre/xre/internal/corpus"
	"github.com/xre/xre/transform/internal/eval"
)

// TestResults runs testdata. A section whose name has a dot is a file for the sections after it. Any other is a
// program, its input and its result, set apart by lines of dashes. Words after its name are options.
func TestResults(t *testing.T) {
	corpus.Runs(t, "testdata/*.txtar", func(t *testing.T, r corpus.Run) string {
		files := map[string]string{"p.xre": r.Program}
		for name, file := range r.Files {
			files[name] = string(file.Data)
		}
		return outcome(t, newFolder(files), r.Input, r.Words)
	})
}

// outcome returns the result of p.xre, or its first error.
func outcome(t *testing.T, f *folder, input string, words []string) string {
	o := eval.Options{ApplyDefaults: slices.Contains(words, "apply-defaults")}
	o.Destination = when(slices.Contains(words, "away"), "away/out.xml")
	o.ReadBack.Off = slices.Contains(words, "unread")
	var output []byte
	program, err := f.compile(t.Context())
	if err == nil {
		output, err = f.run(t.Context(), program, []byte(input), o)
	}
	for _, d := range diag.From(err) {
		if d.Outcome != diag.Holds {
			return fmt.Sprintf("%s%v [%s]", output, d, d.Code)
		}
	}
	return string(output)
}

// A long result crosses many chunks. Its last ID is the only one that may be repeated.
func longRun(t *testing.T, lastID string) (*folder, *eval.Program, []byte) {
	f := newFolder(map[string]string{"p.xre": `fun main(d as r[a[@n[xsd.NCName]]*]) -> r[a[@n[xsd.ID]]*] = d`})
	program, err := f.compile(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	input := []byte("<r>")
	for i := range 20_000 {
		input = fmt.Appendf(input, "<a n='i%d'/>\n", i)
	}
	return f, program, fmt.Appendf(input, "<a n='%s'/></r>", lastID)
}

func TestALongResultIsReadToItsEnd(t *testing.T) {
	for _, jobs := range []int{1, 2} {
		for _, maxHeld := range []int{0, 1} {
			o := eval.Options{Jobs: jobs}
			o.ReadBack.MaxHeld = maxHeld
			f, program, input := longRun(t, "last")
			if output, err := f.run(t.Context(), program, input, o); err != nil || !bytes.Equal(output, input) {
				t.Errorf("%d jobs, %d held: %d of %d bytes, and %v", jobs, maxHeld, len(output), len(input), err)
			}
			f, program, input = longRun(t, "i0")
			output, err := f.run(t.Context(), program, input, o)
			if err == nil || len(output) > 0 || diag.From(err)[0].Location.Line != 20_001 {
				t.Errorf("%d jobs, %d held: a repeated ID gives %d bytes, and %v", jobs, maxHeld, len(output), err)
			}
		}
	}
}

type failingWriter struct{}

func (failingWriter) Write([]byte) (int, error) { return 0, os.ErrClosed }

func TestAHeldResultReportsAFailedWrite(t *testing.T) {
	_, program, input := longRun(t, "last")
	for result, err := range program.Run(t.Context(), "in.xml", input, eval.Options{}) {
		if err == nil {
			err = result.Write(failingWriter{})
		}
		if !errors.Is(err, os.ErrClosed) {
			t.Errorf("got %v", err)
		}
	}
}

func TestAResultThatWasNotReadIsNotGiven(t *testing.T) {
	f := newFolder(map[string]string{"p.xre": `
		rules touch(a[] | b[]) { rule once: a[] <=> b[] }
		fun main(r[x as a[]]) -> r[Any] = r[touch(x)]`})
	program, err := f.compile(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	output, err := f.run(ctx, program, []byte("<r><a/></r>"), eval.Options{Trace: func(string) { cancel() }})
	if err == nil || len(output) > 0 || strings.Contains(err.Error(), "not valid") {
		t.Errorf("cancelled while it ran, the program gave %q and %v", output, err)
	}
}
