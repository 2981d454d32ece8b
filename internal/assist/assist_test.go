package assist_test

import (
	"fmt"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/rogpeppe/go-internal/txtar"

	"github.com/xre/xre/internal/assist"
	"github.com/xre/xre/internal/corpus"
	"github.com/xre/xre/retype"
	"github.com/xre/xre/spec"
	"github.com/xre/xre/xmlbridge"
)

// Each archive has a schema, and then a document on each line. At ¦ it asks what may come, and at ¡ what is there.
func TestAssistance(t *testing.T) {
	corpus.Archives(t, "testdata/*.txtar", func(_ string, archive *txtar.Archive) {
		source := archive.Files[0]
		files := xmlbridge.ResolverOptions{FS: fstest.MapFS{source.Name: {Data: source.Data}}}
		schema, err := spec.NewLoader(xmlbridge.NewResolver(files)).ForValidation(source.Name)
		if err != nil {
			t.Fatal(err)
		}
		got := ""
		for line := range strings.Lines(string(archive.Files[1].Data)) {
			document, _, _ := strings.Cut(strings.TrimSpace(line), "  ⇒")
			got += strings.TrimSpace(document+"  ⇒ "+answer(document, schema)) + "\n"
			askEverywhere(strings.NewReplacer("¦", "", "¡", "").Replace(document), schema)
		}
		corpus.Expect(t, &archive.Files[1].Data, got)
	})
}

func answer(marked string, schema *retype.Schema) (text string) {
	if before, after, asks := strings.Cut(marked, "¡"); asks {
		d, _ := assist.Read(before+after).Explain(len(before), schema)
		return fmt.Sprintf("%s %s (line %d)", d.Summary, d.Doc, d.At.Position().Line)
	}
	before, after, _ := strings.Cut(marked, "¦")
	for _, item := range assist.Read(before+after).Complete(len(before), schema) {
		text += fmt.Sprintf("[%s%s] ", item.Text, item.After)
		if item.Start < len(before) {
			text += "for " + before[item.Start:] + " "
		}
	}
	return text
}

// askEverywhere shows that no stage of typing a document, and no place in it, is too odd to ask about.
func askEverywhere(document string, schema *retype.Schema) {
	for typed := range len(document) + 1 {
		for _, d := range []*assist.Document{assist.Read(document[:typed]), assist.Read(document)} {
			d.Complete(typed, schema)
			d.Explain(typed, schema)
			d.TagNames(typed)
		}
	}
}
