package output

import (
	"testing"

	"github.com/xre/xre/transform/internal/value"
	"github.com/xre/xre/xmlbridge"
)

func TestAFragmentStandsOnItsOwn(t *testing.T) {
	w := between(t, "r[]", "Any", `<r xmlns:p="u" k='"' p:l="2"><!--1--><p:a></p:a><!--2--><b/>&#60;<!--3--></r>`)
	content := w.doc.Root().Content()
	_, afterFirst, _ := content.Next(0)
	part := value.Element(&value.Label{Name: xmlbridge.Name{Local: "r"}}, content.From(afterFirst))
	for want, v := range map[string]value.Value{
		`k="&quot;" p:l="2" <p:a xmlns:p="u"/><b/>&lt;`: content,
		`<r xmlns:p="u"><!--2--><b/>&#60;<!--3--></r>`:  part,
	} {
		if got := w.Fragment(v); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}
