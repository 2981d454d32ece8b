package pdmatch_test

import (
	"testing"

	"github.com/xre/xre/internal/typetest"
	"github.com/xre/xre/pdmatch"
	"github.com/xre/xre/retype"
)

func TestHasIdentity(t *testing.T) {
	ts := newTypes(t)
	for text, want := range map[string]bool{
		"a[@x[String], b[Int]]": false, "xsd.ID": true, "a[b[@to[xsd.IDREFS]]]": true, "a[xsd.QName]": false,
	} {
		if got := pdmatch.HasIdentity(ts.of(text)); got != want {
			t.Errorf("%s: got %v", text, got)
		}
	}
	scope := &retype.Element{Names: typetest.Name("a"), Keys: []*retype.Key{{}}}
	empty := func() *retype.Content { return &retype.Content{Type: retype.Empty} }
	if !pdmatch.HasIdentity(ts.Store.Define(scope, empty)) {
		t.Error("the scope of a key was missed")
	}
}
