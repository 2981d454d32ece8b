package xmlbridge

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/xre/xre/diag"
	"github.com/xre/xre/xmlbridge/internal/resolve"
)

// inFolder writes files into a new folder, and makes its subfolder "work" the working directory.
func inFolder(t *testing.T, files map[string]string) {
	t.Helper()
	t.Chdir(t.TempDir())
	files["work/d"] = ""
	for name, text := range files {
		if err := os.MkdirAll(filepath.Dir(name), 0o777); err != nil {
			t.Fatal(err)
		}
		if err := os.WriteFile(name, []byte(text), 0o666); err != nil {
			t.Fatal(err)
		}
	}
	t.Chdir("work")
}

func resolved(r *Resolver, ref Reference) string {
	return resolvedAs(r, resolve.Request{Reference: ref})
}

func resolvedAs(r *Resolver, ref resolve.Request) string {
	path, err := r.parts().files.Resolve(ref)
	if err != nil {
		return string(diag.From(err)[0].Code)
	}
	return filepath.ToSlash(path)
}

func catalogOf(entries string) string {
	return `<catalog xmlns="` + catalogNamespace + `">` + entries + `</catalog>`
}

func TestCatalogs(t *testing.T) {
	inFolder(t, map[string]string{
		"cat/main.xml": catalogOf(`<public publicId="-//A  B" uri="a"/><system systemId="http://h/s s" uri="b"/>
			<group xml:base="deep/" prefer="system"><uri name="urn:u" uri="c"/><public publicId="weak" uri="c"/></group>
			<rewriteURI uriStartString="http://h/r/" rewritePrefix="./"/><rewriteURI uriStartString="http://h/r/x/" rewritePrefix="deep/"/>
			<systemSuffix systemIdSuffix="/end" uri="a"/><delegatePublic publicIdStartString="-//D" catalog="delegate.xml"/>
			<nextCatalog catalog="absent.xml"/><nextCatalog catalog="next.xml"/>`),
		"cat/delegate.xml": catalogOf(`<public publicId="-//D//1" uri="b"/>`),
		"cat/next.xml":     catalogOf(`<nextCatalog catalog="main.xml"/><uri name="urn:next" uri="a"/><public publicId="-//D//2" uri="a"/><uri name="urn:gone" uri="z"/>`),
		"cat/a":            "", "cat/b": "", "cat/deep/c": "", "private": "",
	})
	r := NewResolver(ResolverOptions{Catalogs: []string{"../cat/main.xml"}}).Confine("d")
	for _, c := range [][3]string{
		{"-//A B", "http://h/none", "../cat/a"}, {"-//A B", "http://h/s%20s", "../cat/b"}, {"", "urn:publicid:-:A+B", "../cat/a"},
		{"", "urn:u", "../cat/deep/c"}, {"", "http://h/r/b", "../cat/b"}, {"", "http://h/r/x/c", "../cat/deep/c"},
		{"weak", "urn:next", "../cat/a"}, {"", "http://h/the/end", "../cat/a"}, {"-//D//1", "none", "../cat/b"},
		{"-//D//2", "none", "unresolved-reference"}, {"", "urn:gone", "unresolved-reference"}, {"", "http://h/r/../private", "unresolved-reference"},
	} {
		if got := resolvedAs(r, resolve.Request{Reference: Reference{PublicID: c[0], URI: c[1], Base: "d"}, External: true}); got != c[2] {
			t.Errorf("%q %q gives %s, want %s", c[0], c[1], got, c[2])
		}
	}
	t.Setenv("XML_CATALOG_FILES", "absent.xml ../cat/next.xml")
	if got := resolved(NewResolver(ResolverOptions{SystemCatalogs: true}), Reference{URI: "urn:next"}); got != "../cat/a" {
		t.Errorf("XML_CATALOG_FILES gives %s", got)
	}
	if got := resolved(NewResolver(ResolverOptions{Catalogs: []string{"absent.xml"}}), Reference{URI: "urn:next"}); got != "unreadable-file" {
		t.Errorf("a named catalog that is missing gives %s", got)
	}
}

func TestUnresolvedNamesTheMend(t *testing.T) {
	_, err := NewResolver(ResolverOptions{}).Resolve(Reference{URI: "http://example.org/a.xsd?x&y"})
	if d := diag.From(err)[0]; !strings.Contains(d.Hint, `<uri name="http://example.org/a.xsd?x&amp;y"`) || d.Outcome != diag.Unchecked {
		t.Errorf("%v: %s", d, d.Hint)
	}
}

func TestDocumentsAreConfined(t *testing.T) {
	inFolder(t, map[string]string{"docs/sub/a": "", "docs-2/b": "", "open/c": "", "work/w": ""})
	if err := os.Symlink("../docs-2/b", "../docs/link"); err != nil {
		t.Skip(err)
	}
	r := NewResolver(ResolverOptions{Allow: []string{"../open"}})
	for uri, want := range map[string]string{
		"sub/a": "../docs/sub/a", "../work/w": "../work/w", "../open/c": "../open/c", "sub": "unresolved-reference",
		"../docs-2/b": "outside-file", "../docs-2/absent": "outside-file", "link": "outside-file",
	} {
		if got := resolved(r.Confine("../docs/d"), Reference{URI: uri, Base: "../docs/d"}); got != want {
			t.Errorf("%s gives %s, want %s", uri, got, want)
		}
	}
	if got := resolved(r, Reference{URI: "link", Base: "../docs/d"}); got != "../docs/link" {
		t.Errorf("a schema's reference gives %s", got)
	}
	if got := resolved(nil, Reference{URI: "w"}); got != "unresolved-reference" {
		t.Errorf("no resolver gives %s", got)
	}
}

func TestACatalogVouchesOnlyForTheTextOfItsFiles(t *testing.T) {
	inFolder(t, map[string]string{
		"lib/catalog.xml": catalogOf(`<system systemId="urn:a" uri="a.dtd"/>`),
		"lib/a.dtd":       `<!ENTITY % id '"text"'><!ENTITY e SYSTEM %id;>`,
		"lib/text":        "public", "private": "private",
	})
	opts := Options{Resolver: NewResolver(ResolverOptions{Catalogs: []string{"../lib/catalog.xml"}})}
	for subset, want := range map[string]string{"": "<a>public</>", `<!ENTITY % id '"../private"'>`: "[2 outside-file"} {
		if got := traceText(`<!DOCTYPE a SYSTEM "urn:a" [`+subset+`]><a>&e;</a>`, opts); !strings.HasPrefix(got, want) {
			t.Errorf("with %q: %s", subset, got)
		}
	}
}
