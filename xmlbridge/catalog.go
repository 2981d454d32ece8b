package xmlbridge

import (
	"path/filepath"
	"slices"

	"github.com/xre/xre/diag"
	"github.com/xre/xre/xmlbridge/internal/catalog"
	"github.com/xre/xre/xmlbridge/internal/uri"
)

const catalogNamespace = "urn:oasis:names:tc:entity:xmlns:xml:catalog"

func parseCatalog(path string, data []byte) ([]catalog.Entry, error) {
	tree, err := Parse(path, data, Options{})
	isCatalog := err == nil && tree.Root().Name() == Name{Space: catalogNamespace, Local: "catalog"}
	if !isCatalog && slices.Contains([]string{".dtd", ".xsd", ".rng", ".rnc"}, filepath.Ext(path)) {
		at := diag.Location{Position: diag.Position{File: path}}
		return nil, diag.New(diag.Unchecked, CodeUnreadable, at, "this is a schema, not an XML catalog").
			WithHint("name it without --catalog, as in `xre check SCHEMA DOC`")
	}
	if err != nil {
		d := *diag.From(err)[0]
		d.Outcome = max(d.Outcome, diag.Unchecked)
		return nil, &d
	}
	root := tree.Root()
	if !isCatalog {
		return nil, diag.New(diag.Unchecked, CodeUnreadable, root.Place().Location(), "this is not an XML catalog").
			WithHint(`its root must be <catalog xmlns="%s">`, catalogNamespace)
	}
	var c catalogReader
	c.group(root, false)
	if c.faults != nil {
		return c.entries, catalog.Incomplete{List: c.faults}
	}
	return c.entries, nil
}

type catalogReader struct {
	entries []catalog.Entry
	faults  diag.List // of the entries that are left out
}

func (c *catalogReader) group(group Node, preferSystem bool) {
	if prefer, ok := group.Attr("prefer"); ok {
		preferSystem = prefer == "system"
	}
	for e := range group.Elements() {
		switch name := e.Name(); {
		case name.Space != catalogNamespace:
		case name.Local == "group":
			c.group(e, preferSystem)
		default:
			c.entry(e, preferSystem)
		}
	}
}

func (c *catalogReader) entry(e Node, preferSystem bool) {
	kind := e.Name().Local
	attrs, known := catalog.Attributes[kind]
	key, hasKey := e.Attr(attrs.Key)
	target, hasTarget := e.Attr(attrs.Target)
	switch {
	case !known:
		c.faults = append(c.faults, e.Place().Errorf(CodeUnreadable, "<%s> is no kind of catalog entry", kind))
	case !hasTarget:
		c.faults = append(c.faults, e.Place().Errorf(CodeUnreadable, "<%s> needs the attribute %s", kind, attrs.Target))
	case !hasKey && attrs.Key != "":
		c.faults = append(c.faults, e.Place().Errorf(CodeUnreadable, "<%s> needs the attribute %s", kind, attrs.Key))
	default:
		entry := catalog.Entry{Kind: kind, Key: key, Target: uri.Join(e.Base(), target), PreferSystem: preferSystem}
		c.entries = append(c.entries, entry)
	}
}
