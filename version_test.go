package xre_test

import (
	"testing"
	"testing/fstest"

	"github.com/xre/xre"
	"github.com/xre/xre/diag"
)

func TestCompareReadsEachVersionsOwnParts(t *testing.T) {
	main := &fstest.MapFile{Data: []byte(`external "https://example.org/part.rnc"`)}
	catalog := &fstest.MapFile{Data: []byte(`<catalog xmlns="urn:oasis:names:tc:entity:xmlns:xml:catalog">
		<uri name="https://example.org/part.rnc" uri="part.rnc"/></catalog>`)}
	releases := fstest.MapFS{
		"v1/main.rnc": main, "v1/catalog.xml": catalog, "v1/part.rnc": {Data: []byte(`element r { text }`)},
		"v2/main.rnc": main, "v2/catalog.xml": catalog, "v2/part.rnc": {Data: []byte(`element r { empty }`)},
	}
	v1, v2, both := []string{"v1/catalog.xml"}, []string{"v2/catalog.xml"}, []string{"v1/catalog.xml", "v2/catalog.xml"}
	for _, c := range []struct {
		name         string
		older, newer []string
		options      xre.CompareOptions
		breaks       int
		outcome      diag.Outcome
	}{
		{name: "a catalog each", older: v1, newer: v2, breaks: 1},
		{name: "both catalogs for both", older: both, newer: both, breaks: 1},
		{name: "the old catalog for both", older: v1, newer: v1, outcome: diag.Undecided},
		{name: "the new catalog for both", older: v2, newer: v2, outcome: diag.Undecided},
		{name: "put right for the comparison", older: v2, newer: v2, options: xre.CompareOptions{OldCatalogs: v1}, breaks: 1},
		{name: "shared on purpose", older: v1, newer: v1, options: xre.CompareOptions{NewCatalogs: v1}},
	} {
		older := load(t, "v1/main.rnc", xre.Options{FS: releases, Catalogs: c.older})
		newer := load(t, "v2/main.rnc", xre.Options{FS: releases, Catalogs: c.newer})
		breaks, err := xre.Compare(t.Context(), older, newer, &c.options)
		if len(breaks) != c.breaks || diag.From(err).Outcome() != c.outcome {
			t.Errorf("%s: got %d breaks and %v", c.name, len(breaks), err)
		}
	}
}

func TestCompareProvesNothingAboutAMissingFile(t *testing.T) {
	schema := func(include string) *fstest.MapFile {
		return &fstest.MapFile{Data: []byte(`<schema xmlns="http://www.w3.org/2001/XMLSchema">` + include +
			`<element name="r" type="int"/></schema>`)}
	}
	options := xre.Options{FS: fstest.MapFS{"whole.xsd": schema(""), "part.xsd": schema(`<include schemaLocation="gone.xsd"/>`)}}
	whole, part := load(t, "whole.xsd", options), load(t, "part.xsd", options)
	if _, err := xre.Compare(t.Context(), part, whole, nil); err == nil || diag.From(err)[0].Code != "unread-part" {
		t.Errorf("the old version may have more roots, but got %v", err)
	}
	if breaks, err := xre.Compare(t.Context(), whole, part, nil); len(breaks) > 0 || err != nil {
		t.Errorf("no old document needs the file, but got %v, %v", breaks, err)
	}
}
