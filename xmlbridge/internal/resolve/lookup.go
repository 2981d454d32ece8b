package resolve

import (
	"os"
	"strings"

	"github.com/xre/xre/xmlbridge/internal/uri"
)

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
	const standard = "/etc/xml/catalog"
	if _, err := os.Stat(standard); err == nil { // many machines have none, which is no fault
		paths = append(paths, standard)
	}
	return paths
}

// lookUp returns what the catalogs give for a reference, or "". Catalogs
// in use mix up system identifiers and URIs, so both are tried, as libxml2 does.
func (r *Resolver) lookUp(ref Request, target string) (string, error) {
	ids := []string{ref.URI}
	if target != ref.URI && uri.IsRemote(target) {
		ids = []string{target, ref.URI}
	}
	var lookUps []func() (string, error)
	for _, id := range ids {
		asSystem := func() (string, error) { return r.catalogs.External(ref.PublicID, id) }
		asURI := func() (string, error) { return r.catalogs.URI(id) }
		if ref.External {
			lookUps = append(lookUps, asSystem, asURI)
		} else {
			lookUps = append(lookUps, asURI, asSystem)
		}
	}
	if ref.PublicID != "" {
		// A catalog that is delegated the system identifier may know only the public one.
		lookUps = append(lookUps, func() (string, error) { return r.catalogs.Public(ref.PublicID, ref.URI != "") })
	}
	for _, lookUp := range lookUps {
		if mapped, err := lookUp(); mapped != "" || err != nil {
			return mapped, err
		}
	}
	return "", nil
}
