package xmlbridge_test

import (
	"strings"
	"testing"

	"github.com/xre/xre/diag"
	"github.com/xre/xre/internal/base/memory"
	"github.com/xre/xre/xmlbridge"
)

func TestOnlyWhatIsHeldMustFitUnderAMemoryCap(t *testing.T) {
	defer func(room int64) { memory.Room = room }(memory.Room)
	memory.Room = 1 << 20
	doctype := `<!DOCTYPE r [<!ENTITY e "` + strings.Repeat("x", 1000) + `"><!ENTITY % p "<!--` + strings.Repeat("x", 1000) + `-->">`
	many := strings.Repeat("&e;", 100)
	for _, c := range []struct {
		name, text      string
		streams, asTree bool
	}{
		{"a few entities", doctype + `]><r a="&e;">&e;</r>`, true, true},
		{"many in content", doctype + `]><r>` + many + `</r>`, true, false},
		{"many in as many tags", doctype + `]><r>` + strings.Repeat(`<a b="&e;"/>`, 100) + `</r>`, true, true},
		{"many in one value", doctype + `]><r a="` + many + `"/>`, false, false},
		{"many in the DTD", doctype + strings.Repeat("%p;", 100) + `]><r/>`, false, false},
		{"many elements", `<r>` + strings.Repeat("<a/>", 100_000) + `</r>`, true, false},
		{"a long tag", `<r a="` + strings.Repeat("x", 700_000) + `"/>`, false, true},
	} {
		s := xmlbridge.NewScanner(xmlbridge.Options{})
		s.Reset("in", strings.NewReader(c.text))
		for s.Next() != xmlbridge.EOF {
			s.SkipSpace()
		}
		_, treeErr := xmlbridge.Parse("in", []byte(c.text), xmlbridge.Options{})
		for i, err := range []error{s.Err(), treeErr} {
			fits := []bool{c.streams, c.asTree}[i]
			if fits != (err == nil) || err != nil && diag.From(err)[0].Code != "document-too-large" {
				t.Errorf("%s, %s: got %v", c.name, []string{"streamed", "as a tree"}[i], err)
			}
		}
	}
}
