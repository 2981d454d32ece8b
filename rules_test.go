package xre_test

import (
	"strings"
	"sync"
	"testing"
	"testing/fstest"

	"github.com/xre/xre"
	"github.com/xre/xre/diag"
)

func TestSchematronFromManyGoroutines(t *testing.T) {
	files := fstest.MapFS{
		"rules/codes.xml": {Data: []byte(`<codes><c>a</c></codes>`)},
		"secret.xml":      {Data: []byte(`<codes><c>b</c></codes>`)},
		"rules/r.sch": {Data: []byte(`<schema xmlns="http://purl.oclc.org/dsdl/schematron" queryBinding="xslt2">
			<pattern><rule context="r">
			<assert id="CODE" flag="warning" test=". = doc((@in, 'codes.xml')[1])//c">Unknown.</assert>
			</rule></pattern></schema>`)},
	}
	schema, err := xre.Load(t.Context(), "rules/r.sch", &xre.Options{FS: files})
	if err != nil {
		t.Fatal(err)
	}
	check := func(text string) diag.List { return schema.Check(t.Context(), "d.xml", strings.NewReader(text)) }
	var all sync.WaitGroup
	for range 4 {
		all.Go(func() {
			if found := check("<r>a</r>"); len(found) > 0 {
				t.Errorf("a known code: %v", found)
			}
			if found := check("<r>b</r>"); len(found) != 1 || found.Err() != nil || found[0].Rule.ID != "CODE" {
				t.Errorf("an unknown code: %v", found)
			}
		})
	}
	all.Wait()
	if found := check(`<r in="../secret.xml">b</r>`); found.Outcome() != diag.Unchecked {
		t.Errorf("a file that is not beside the rules: %v", found)
	}
}
