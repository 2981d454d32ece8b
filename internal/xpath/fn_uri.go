package xpath

import (
	"fmt"
	"net/url"
	"path/filepath"
	"strings"

	"github.com/xre/xre/internal/xpath/xdm"
)

func uriFunctions() table {
	escaping := func(keeps func(c byte) bool) builtin {
		return fixed(1, fn1(optionalString, text, func(s string) string { return escape(s, keeps) }))
	}
	return table{
		"encode-for-uri": escaping(func(c byte) bool {
			return 'a' <= c|0x20 && c|0x20 <= 'z' || c-'0' <= 9 || strings.IndexByte("-_.~", c) >= 0
		}),
		"iri-to-uri": escaping(func(c byte) bool {
			return ' ' < c && c <= '~' && strings.IndexByte(notInURIs, c) < 0
		}),
		"escape-html-uri": escaping(func(c byte) bool { return ' ' <= c && c <= '~' }),
		"static-base-uri": fixed(0, func(f *form) code { return literal(anyURI(uriOf(f.Source.Base))) }),
		"resolve-uri": fixed(1, func(f *form) code {
			return fn2(maybe(xdm.XSString), or(oneString, uriOf(f.Source.Base)), optional, resolveURI)(f)
		}).upTo(2),
		"doc":           fixed(1, doc).using(onRun),
		"doc-available": fixed(1, docAvailable).using(onRun),
		"collection": fixed(0, fn1(or(optionalString, ""), sequence, func(string) xdm.Seq {
			panic(xdm.Errorf("FODC0002", "there are no collections"))
		})).upTo(1),
	}
}

const notInURIs = "<>\"{}|\\^`"

func anyURI(s string) xdm.Item { return xdm.Text{Value: s, Of: xdm.XSAnyURI} }

func escape(s string, keeps func(byte) bool) string {
	var out strings.Builder
	for _, c := range []byte(s) {
		if keeps(c) {
			out.WriteByte(c)
		} else {
			fmt.Fprintf(&out, "%%%02X", c)
		}
	}
	return out.String()
}

// uriOf returns the absolute URI for a base, which is a path or already a URI.
func uriOf(base string) string {
	if u, err := url.Parse(base); err == nil && len(u.Scheme) > 1 {
		return base
	}
	path, _ := filepath.Abs(base) // without a working directory, nothing can be read anyway
	path = "/" + strings.TrimPrefix(filepath.ToSlash(path), "/")
	if base == "" || strings.HasSuffix(filepath.ToSlash(base), "/") {
		path = strings.TrimSuffix(path, "/") + "/"
	}
	return (&url.URL{Scheme: "file", Path: path}).String()
}

func baseURI(n *xdm.Node) xdm.Item {
	if !n.Source().Exists() && n.Base() == "" {
		return nil
	}
	return anyURI(uriOf(n.Base()))
}

func resolveURI(relative xdm.Item, base string) xdm.Item {
	if relative == nil {
		return nil
	}
	reference, err := url.Parse(relative.String())
	if err != nil {
		panic(xdm.Errorf("FORG0002", "%q is not a URI", relative))
	}
	if reference.IsAbs() {
		return anyURI(relative.String())
	}
	b, err := url.Parse(base)
	if err != nil || !b.IsAbs() || b.Opaque != "" || b.Fragment != "" {
		panic(xdm.Errorf("FORG0002", "%q is not an absolute URI without a fragment", base))
	}
	return anyURI(b.ResolveReference(reference).String())
}

func doc(f *form) code {
	uri := maybe(xdm.XSString)(f, 0)
	return nodes(func(r *Run) xdm.Seq {
		if x := uri(r); x != nil {
			return r.document(f.Expr, x.String(), f.Source.Base).Seq()
		}
		return nil
	})
}

func docAvailable(f *form) code {
	uri := maybe(xdm.XSString)(f, 0)
	return boolean(func(r *Run) bool {
		x := uri(r)
		return x != nil && r.isAvailable(f.Expr, x.String())
	})
}
