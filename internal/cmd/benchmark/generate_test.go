package main

import (
	"bytes"
	"testing"

	"github.com/xre/xre/pdmatch"
	"github.com/xre/xre/retype"
	"github.com/xre/xre/spec/rng"
	"github.com/xre/xre/spec/xsd"
	"github.com/xre/xre/xmlbridge"
)

func TestOrdersAreValidUnlessSpoilt(t *testing.T) {
	files := xmlbridge.NewResolver(xmlbridge.ResolverOptions{})
	fromXSD, xsdErr := xsd.Load(retype.NewStore(), files, "workloads/orders-v1.xsd")
	fromRNG, rngErr := rng.Load(retype.NewStore(), "workloads/orders-v1.rng", files)
	if xsdErr != nil || rngErr != nil {
		t.Fatal(xsdErr, rngErr)
	}
	for _, schema := range []*retype.Schema{fromXSD, fromRNG} {
		for spoilt, want := range map[bool]int{false: 0, true: 1} {
			var doc bytes.Buffer
			document{kind: orders, size: smallFile, spoilt: spoilt}.generate(&doc)
			found := pdmatch.NewValidator(schema).ValidateBytes(t.Context(), "orders.xml", doc.Bytes())
			if len(found) != want || doc.Len() < smallFile {
				t.Errorf("%s, spoilt %v: %d bytes gave %v", schema.File, spoilt, doc.Len(), found)
			}
		}
	}
}

func TestEachShapeIsValidUnlessSpoilt(t *testing.T) {
	schema, err := xsd.Load(retype.NewStore(), xmlbridge.NewResolver(xmlbridge.ResolverOptions{}), "workloads/shapes.xsd")
	if err != nil {
		t.Fatal(err)
	}
	for _, s := range shapes {
		for spoilt, want := range map[bool]int{false: 0, true: 1} {
			var doc bytes.Buffer
			document{kind: s.kind, size: smallFile, spoilt: spoilt}.generate(&doc)
			if found := pdmatch.NewValidator(schema).ValidateBytes(t.Context(), s.root, doc.Bytes()); len(found) != want {
				t.Errorf("%s, spoilt %v: got %v", s.root, spoilt, found)
			}
		}
	}
}
