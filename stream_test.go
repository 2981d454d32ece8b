package xre_test

import (
	"io"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/xre/xre"
	"github.com/xre/xre/diag"
)

// TestALargeDocumentGivesAllOrNothing uses one that is streamed, and whose copy and result both wait on disk.
func TestALargeDocumentGivesAllOrNothing(t *testing.T) {
	const clause = `case a[t] => b[t]`
	source := `fun main(d as r[a[String]*]) -> r[b[String]*] = rewrite d { ` + clause + ` }`
	folder := fstest.MapFS{"p.xre": {Data: []byte(source)}}
	program, err := xre.LoadProgram(t.Context(), "p.xre", &xre.Options{FS: folder})
	if err != nil {
		t.Fatal(err)
	}
	edit, err := xre.NewEdit(t.Context(), clause, nil)
	if err != nil {
		t.Fatal(err)
	}
	items := strings.Repeat("\n<a>"+strings.Repeat("x", 5000)+"</a>", 1000)
	want := "<r>" + strings.ReplaceAll(items, "a>", "b>") + "</r>"

	for name, run := range map[string]func(io.Writer, io.Reader) error{
		"Transform": func(w io.Writer, r io.Reader) error { return program.Transform(t.Context(), w, "in", r, nil) },
		"Apply":     func(w io.Writer, r io.Reader) error { return edit.Apply(t.Context(), w, "in", r) },
	} {
		var out strings.Builder
		err := run(&out, strings.NewReader("<r>"+items+"</oops>"))
		if err == nil || diag.From(err)[0].Location.Line != 1001 || out.Len() > 0 {
			t.Errorf("%s of a faulty document wrote %d bytes, and gave %v", name, out.Len(), err)
		}
		err = run(&out, io.MultiReader(strings.NewReader("<r>"+items+"</r>")))
		if err != nil || out.String() != want {
			t.Errorf("%s wrote %d bytes for %d, and gave %v", name, out.Len(), len(want), err)
		}
	}
}
