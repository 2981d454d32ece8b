package xmlbridge

import (
	"os"
	"strings"

	"github.com/xre/xre/diag"
	"github.com/xre/xre/xmlbridge/internal/catalog"
	"github.com/xre/xre/xmlbridge/internal/uri"
)

const catalogNamespace = "urn:oasis:names:tc:entity:xmlns:xml:catalog"

func systemCatalogs(wanted bool) []string {
	if !wanted {
		return nil
	}
	list, set := os.LookupEnv("XML_CATALOG_FILES")
	paths := strings.Fields(list)
	if set && len(paths) == 0 {
		return nil // as with libxml2, this turns catalogs off
	}
	for i, path := range paths {
		paths[i] = uri.Join("", path)
	}
	return append(paths, "/etc/xml/catalog")
}

// lookUp returns what the catalogs give for a reference, or "". Catalogs
// in use mix up system identifiers and URIs, so both are tried, as libxml2 does.
func (r *Resolver) lookUp(ref Reference, target string) (string, error) {
	ids := []string{ref.URI}
	if target != ref.URI && uri.IsRemote(target) {
		ids = []string{target, ref.URI}
	}
	var lookUps []func() (string, error)
	for _, id := range ids {
		asSystem := func() (string, error) { return r.catalogs.External(ref.PublicID, id) }
		asURI := func() (string, error) { return r.catalogs.URI(id) }
		if ref.external {
			lookUps = append(lookUps, asSystem, asURI)
		} else {
			lookUps = append(lookUps, asURI, asSystem)
		}
	}
	if ref.PublicID != "" {
		// A catalog that is delegated the system identifier may know only the public one.
		lookUps = append(lookUps, func() (string, error) { return r.catalogs.External(ref.PublicID, "") })
	}
	for _, lookUp := range lookUps {
		if mapped, err := lookUp(); mapped != "" || err != nil {
			return mapped, err
		}
	}
	return "", nil
}

func (r *Resolver) readCatalog(path string) ([]catalog.Entry, error) {
	data, err := r.ReadFile(path)
	if err != nil {
		return nil, err
	}
	tree, err := Parse(path, data, Options{})
	if err != nil {
		d := *diag.From(err)[0]
		d.Outcome = max(d.Outcome, diag.Unchecked)
		return nil, &d
	}
	root := tree.Root()
	if root.Name() != (Name{catalogNamespace, "catalog"}) {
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
		if name == (Name{catalogNamespace, "group"}) {
			entries = catalogEntries(entries, e, preferSystem)
		} else if attrs, known := catalog.Attributes[name.Local]; known && name.Space == catalogNamespace {
			key, hasKey := e.Attr(attrs.Key)
			if target, ok := e.Attr(attrs.Target); ok && hasKey == (attrs.Key != "") {
				entries = append(entries, catalog.Entry{Kind: name.Local, Key: key, Target: uri.Join(e.Base(), target), PreferSystem: preferSystem})
			}
		}
	}
	return entries
}
