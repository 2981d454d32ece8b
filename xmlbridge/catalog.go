package xmlbridge

import (
	"github.com/xre/xre/diag"
	"github.com/xre/xre/xmlbridge/internal/catalog"
	"github.com/xre/xre/xmlbridge/internal/uri"
)

const catalogNamespace = "urn:oasis:names:tc:entity:xmlns:xml:catalog"

func parseCatalog(path string, data []byte) ([]catalog.Entry, error) {
	tree, err := Parse(path, data, Options{})
	if err != nil {
		d := *diag.From(err)[0]
		d.Outcome = max(d.Outcome, diag.Unchecked)
		return nil, &d
	}
	root := tree.Root()
	if root.Name() != (Name{Space: catalogNamespace, Local: "catalog"}) {
		return nil, diag.New(diag.Unchecked, CodeUnreadable, root.Place().Location(), "this is not an XML catalog").
			WithHint(`its root must be <catalog xmlns="%s">`, catalogNamespace)
	}
	return catalogEntries(nil, root, false), nil
}

func catalogEntries(entries []catalog.Entry, group Node, preferSystem bool) []catalog.Entry {
	if prefer, ok := group.Attr("prefer"); ok {
		preferSystem = prefer == "system"
	}
	for e := range group.Elements() {
		name := e.Name()
		if name == (Name{Space: catalogNamespace, Local: "group"}) {
			entries = catalogEntries(entries, e, preferSystem)
		} else if attrs, known := catalog.Attributes[name.Local]; known && name.Space == catalogNamespace {
			key, hasKey := e.Attr(attrs.Key)
			if target, ok := e.Attr(attrs.Target); ok && hasKey == (attrs.Key != "") {
				target = uri.Join(e.Base(), target)
				entry := catalog.Entry{Kind: name.Local, Key: key, Target: target, PreferSystem: preferSystem}
				entries = append(entries, entry)
			}
		}
	}
	return entries
}
