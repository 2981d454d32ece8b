package datatype_test

import (
	"strings"
	"testing"

	"github.com/xre/xre/retype/datatype"
	"github.com/xre/xre/spec/xre"
)

func TestSyntaxReadsBack(t *testing.T) {
	for typ, texts := range datatype.RandomTypes {
		text, _ := typ.Syntax(nil, func(uri string) string { return strings.TrimPrefix(uri, "urn:") })
		source := `namespace h = "urn:h" namespace k = "urn:k" start e[@a[` + text + "]]"
		schema, _, err := xre.Load("printed.xre", []byte(source), xre.Options{})
		if err != nil {
			t.Errorf("%s: %v", text, err)
			continue
		}
		var read *datatype.Type
		if e := schema.Start.Element(); e != nil {
			read = e.Content().Type.Text()
		}
		if read == nil {
			read = datatype.Never()
		}
		for _, s := range texts {
			if want := typ.Accepts([]byte(s), datatype.TestPrefixes); read.Accepts([]byte(s), datatype.TestPrefixes) != want {
				t.Errorf("%s reads back as %v, which differs on %q", text, read, s)
				break
			}
		}
	}
}
