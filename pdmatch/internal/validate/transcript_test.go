package validate_test

import (
	"fmt"
	"path/filepath"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/txtar"

	"github.com/xre/xre/diag"
	"github.com/xre/xre/internal/corpus"
	"github.com/xre/xre/pdmatch"
	"github.com/xre/xre/retype"
	"github.com/xre/xre/spec"
	"github.com/xre/xre/xmlbridge"
)

// Each archive in testdata opens with a transcript, and then holds the schemas that it names:
//
//	type r[a[]]      the schema from here on, as an .xre type
//	schema shop.xsd  or as a file of the archive
//	<r>\n<b/></r>    a document, followed by all that the validator says of it, indented
//
// One validator reads all the documents of a schema, so each also tests that those before it left no trace.
func TestTranscripts(t *testing.T) {
	corpus.Archives(t, "testdata/*.txtar", func(name string, archive *txtar.Archive) {
		t.Run(name, func(t *testing.T) {
			dir := t.TempDir()
			if err := txtar.Write(archive, dir); err != nil {
				t.Fatal(err)
			}
			corpus.Expect(t, &archive.Comment, replay(t, dir, string(archive.Comment)))
		})
	})
}

// replay returns a transcript with the validator's answers in place of those that it had.
func replay(t *testing.T, dir, transcript string) string {
	loader := spec.NewLoader(xmlbridge.NewResolver(xmlbridge.ResolverOptions{}))
	var v *pdmatch.Validator
	use := func(schema *retype.Schema, err error) {
		if err != nil {
			t.Fatal(err)
		}
		v = pdmatch.NewValidator(schema)
	}
	var out strings.Builder
	for line := range strings.Lines(transcript) {
		if strings.HasPrefix(line, " ") {
			continue
		}
		out.WriteString(line)
		line = strings.TrimSpace(line)
		switch word, rest, _ := strings.Cut(line, " "); {
		case word == "type":
			use(loader.Inline("type", rest))
		case word == "schema":
			use(loader.ForValidation(filepath.Join(dir, rest)))
		case strings.HasPrefix(line, "<"):
			document := strings.ReplaceAll(line, `\n`, "\n")
			out.WriteString(format(v.ValidateBytes(t.Context(), "doc.xml", []byte(document))))
		}
	}
	return strings.ReplaceAll(out.String(), dir+string(filepath.Separator), "")
}

func format(found diag.List) string {
	if len(found) == 0 {
		return "  valid\n"
	}
	outcomes := map[diag.Outcome]string{diag.Unchecked: " (unchecked)", diag.Undecided: " (undecided)"}
	var out strings.Builder
	for _, d := range found {
		place := strings.TrimSpace(fmt.Sprintf("%d:%d %s", d.Location.Line, d.Location.Column, d.Path))
		fmt.Fprintf(&out, "  %s %s%s: %s\n", place, d.Code, outcomes[d.Outcome], d.Message)
		if d.Expected != "" {
			fmt.Fprintf(&out, "    expected: %s\n", d.Expected)
		}
		for _, note := range d.Notes {
			fmt.Fprintf(&out, "    %s: %s\n", note.Position, note.Message)
		}
		if d.Hint != "" {
			fmt.Fprintf(&out, "    hint: %s\n", d.Hint)
		}
	}
	return out.String()
}
