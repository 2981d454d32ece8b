package xpath

import (
	"maps"
	"slices"
	"strings"

	"github.com/xre/xre/internal/base/lists"
	"github.com/xre/xre/internal/xmlname"
	"github.com/xre/xre/internal/xpath/xdm"
)

func nodeFunctions() table {
	name := mapped(node(optionalNode), nameOf)
	ofNode := func(get func(*xdm.Node) xdm.Item) builtin {
		return fixed(1, onOptional(item(optionalNode), func(x xdm.Item) xdm.Item { return get(x.(*xdm.Node)) }))
	}
	ofQName := func(get func(xdm.QName) xdm.Item) builtin {
		return fixed(1, onOptional(maybe(xdm.XSQName), func(x xdm.Item) xdm.Item { return get(x.(xdm.QName)) }))
	}
	space := func(q xdm.QName) xdm.Item { return anyURI(q.Space) }
	strings, prefixes := all(xdm.Any(xdm.XSString)), mapped(node(oneElement), (*xdm.Node).Prefixes)
	return table{
		"name":          fixed(1, fn1(name, text, xdm.QName.String)).orElse(contextItem),
		"local-name":    fixed(1, fn1(name, text, func(q xdm.QName) string { return q.Local })).orElse(contextItem),
		"namespace-uri": fixed(1, fn1(name, optional, space)).orElse(contextItem),
		"node-name":     ofNode(func(n *xdm.Node) xdm.Item { return when(n.Name().Local != "", n.Name()) }),
		"nilled":        ofNode(nilled),
		"root":          ofNode(func(n *xdm.Node) xdm.Item { return n.Root() }).orElse(contextItem),
		"base-uri":      ofNode(baseURI).orElse(contextItem),
		"document-uri":  ofNode(func(n *xdm.Node) xdm.Item { return when(n.Kind() == xdm.DocumentNode, baseURI(n)) }),
		"lang":          fixed(2, fn2(optionalString, node(oneNode), boolean, lang)).orElse(contextItem),
		"id":            fixed(2, fn2(strings, node(oneNode), nodes, withIDs)).orElse(contextItem),
		"idref":         fixed(2, fn2(strings, node(oneNode), nodes, referringTo)).orElse(contextItem),

		"QName":         fixed(2, fn2(optionalString, oneString, optional, newQName)),
		"resolve-QName": fixed(2, fn2(maybe(xdm.XSString), prefixes, optional, resolveQName)),
		"prefix-from-QName": ofQName(func(q xdm.QName) xdm.Item {
			return when(q.Prefix != "", xdm.Text{Value: q.Prefix, Of: xdm.XSNCName})
		}),
		"local-name-from-QName": ofQName(func(q xdm.QName) xdm.Item {
			return xdm.Text{Value: q.Local, Of: xdm.XSNCName}
		}),
		"namespace-uri-from-QName": ofQName(space),
		"namespace-uri-for-prefix": fixed(2, fn2(optionalString, prefixes, optional, namespaceFor)),
		"in-scope-prefixes": fixed(1, fn1(prefixes, sequence, func(all map[string]string) xdm.Seq {
			return lists.Map(slices.Sorted(maps.Keys(all)), xdm.String)
		})),
	}
}

func when(condition bool, x xdm.Item) xdm.Item {
	if !condition {
		return nil
	}
	return x
}

func nilled(n *xdm.Node) xdm.Item { return when(n.Kind() == xdm.ElementNode, xdm.Bool(n.IsNilled())) }

func nameOf(n *xdm.Node) xdm.QName {
	if n == nil {
		return xdm.QName{}
	}
	return n.Name()
}

func lang(wanted string, n *xdm.Node) bool {
	for ; n != nil; n = n.Parent() {
		if a := n.Attr(xmlname.Name{Space: xmlname.XMLNamespace, Local: "lang"}); a != nil {
			return strings.HasPrefix(strings.ToLower(a.String())+"-", strings.ToLower(wanted)+"-")
		}
	}
	return false
}

func withIDs(lists xdm.Seq, n *xdm.Node) (found xdm.Seq) {
	for id := range strings.FieldsFuncSeq(xdm.SimpleContent(lists, " "), xmlname.IsSpace) {
		found = append(found, inDocument(n).WithID(id)...)
	}
	return xdm.InOrder(found)
}

func referringTo(ids xdm.Seq, n *xdm.Node) (found xdm.Seq) {
	for _, id := range ids {
		found = append(found, inDocument(n).ReferringTo(xdm.Collapse(id.String()))...)
	}
	return xdm.InOrder(found)
}

func inDocument(n *xdm.Node) *xdm.Node {
	if n.Root().Kind() != xdm.DocumentNode {
		panic(xdm.Errorf("FODC0001", "the node is not in a document"))
	}
	return n
}

func newQName(space, written string) xdm.Item {
	q := xdm.SplitQName(written, "FOCA0002")
	if space == "" && q.Prefix != "" {
		panic(xdm.Errorf("FOCA0002", "`%s` has a prefix, but no namespace", written))
	}
	q.Space = space
	return q
}

func resolveQName(written xdm.Item, prefixes map[string]string) xdm.Item {
	if written == nil {
		return nil
	}
	return xdm.Resolve(written.String(), prefixes, "FOCA0002")
}

func namespaceFor(prefix string, prefixes map[string]string) xdm.Item {
	return when(prefixes[prefix] != "", anyURI(prefixes[prefix]))
}
