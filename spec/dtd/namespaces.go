package dtd

import (
	"cmp"
	"maps"
	"strings"

	"github.com/xre/xre/diag"
	"github.com/xre/xre/internal/attlist"
	"github.com/xre/xre/internal/xmlname"
	"github.com/xre/xre/xmlbridge"
)

// A scope maps prefixes to namespaces, with "" for the default namespace.
type scope map[string]string

// A naming gives each element type one scope: its own xmlns defaults, over those that it
// inherits on the shortest way down from the DTD's main element. A nil naming takes names literally.
type naming struct {
	dtd      *xmlbridge.DTD
	own      map[string]scope
	scopes   map[string]scope
	prefixes scope // the first meaning of each prefix, for where no ancestor gives it one
	warnings diag.List
}

// Prefixes that DTDs use without a default for them.
var customary = scope{
	"xml": xmlbridge.XMLNamespace, "xsi": xmlbridge.XSINamespace,
	"xlink": "http://www.w3.org/1999/xlink", "xi": "http://www.w3.org/2001/XInclude",
}

func newNaming(d *xmlbridge.DTD) *naming {
	n := &naming{dtd: d, own: map[string]scope{}, scopes: map[string]scope{}, prefixes: scope{}}
	for _, list := range d.Attlists {
		for _, a := range list.Attrs {
			n.noteDefault(list.Element, a)
		}
	}
	if len(n.own) > 0 && len(d.Elements) > 0 {
		main := n.mainElement()
		n.inherit(main, nil)
		for _, e := range d.Elements {
			if n.own[e.Name] != nil {
				n.inherit(e.Name, n.scopes[main])
			}
		}
		for _, e := range d.Elements {
			n.inherit(e.Name, n.scopes[main])
		}
		if space := n.scopes[main][""]; space != "" {
			n.prefixes[""] = space
		}
	}
	for _, e := range d.Elements {
		n.notePrefix(e.Decl)
		for _, a := range attlist.Of(d, e.Name) {
			n.notePrefix(a.Decl)
		}
	}
	return n
}

func (n *naming) noteDefault(element string, a *xmlbridge.AttrDecl) {
	prefix, ok := xmlname.Declares(a.Name)
	if !ok || !attlist.HasDefault(a) {
		return
	}
	if n.own[element] == nil {
		n.own[element] = scope{}
	}
	n.own[element][prefix] = a.Default
	if prefix != "" && n.prefixes[prefix] == "" {
		n.prefixes[prefix] = a.Default
	}
}

// notePrefix makes sure that the prefix of a declared name has a meaning.
func (n *naming) notePrefix(d xmlbridge.Decl) {
	prefix, _, found := strings.Cut(d.Name, ":")
	if !found || prefix == "xmlns" || n.prefixes[prefix] != "" {
		return
	}
	n.prefixes[prefix] = customary[prefix]
	if n.prefixes[prefix] == "" {
		n.prefixes[prefix] = "urn:xre:prefix:" + prefix
		n.warnings = append(n.warnings, d.Place.Warnf("unknown-dtd-prefix",
			"the DTD gives the prefix %s no namespace, so %s stands in for one", prefix, n.prefixes[prefix]).
			WithHint(`declare it, as in <!ATTLIST root xmlns:%s CDATA #FIXED "…">`, prefix))
	}
}

// walk visits the declared elements that the content of an element can lead to, nearest first.
// It goes on from those for which visit returns true.
func (n *naming) walk(from string, visit func(parent, child string) bool) {
	for queue := []string{from}; len(queue) > 0; queue = queue[1:] {
		for _, child := range namesIn(n.dtd.Element(queue[0]).Model) {
			if n.dtd.Element(child) != nil && visit(queue[0], child) {
				queue = append(queue, child)
			}
		}
	}
}

// mainElement returns an element that leads to the most others, and of those one with xmlns defaults.
func (n *naming) mainElement() (main string) {
	most, within := 0, map[string]bool{}
	for _, declaring := range []bool{true, false} {
		for _, e := range n.dtd.Elements {
			// What lies within an element that has been tried leads to no more than that did.
			if within[e.Name] || (n.own[e.Name] != nil) != declaring {
				continue
			}
			reached := map[string]bool{e.Name: true}
			n.walk(e.Name, func(_, child string) bool {
				isNew := !reached[child]
				reached[child], within[child] = true, true
				return isNew
			})
			if len(reached) > most {
				main, most = e.Name, len(reached)
			}
		}
	}
	return main
}

// inherit gives scopes to an element and all below it, unless they have them.
func (n *naming) inherit(element string, outer scope) {
	if n.enter(element, outer) {
		n.walk(element, func(parent, child string) bool { return n.enter(child, n.scopes[parent]) })
	}
}

func (n *naming) enter(element string, outer scope) bool {
	if _, done := n.scopes[element]; done {
		return false
	}
	n.scopes[element] = outer
	if own := n.own[element]; own != nil {
		inner := scope{}
		maps.Copy(inner, outer)
		maps.Copy(inner, own)
		n.scopes[element] = inner
	}
	return true
}

func (n *naming) element(name string) xmlbridge.Name {
	if n != nil && !strings.Contains(name, ":") {
		return xmlbridge.Name{Space: n.scopes[name][""], Local: name}
	}
	return n.expand(name, name)
}

// attribute returns the name of an attribute of an element, unless it is a namespace declaration with no meaning here.
func (n *naming) attribute(element, name string) (xmlbridge.Name, bool) {
	_, declares := xmlname.Declares(name)
	return n.expand(element, name), n == nil || !declares
}

func (n *naming) expand(element, name string) xmlbridge.Name {
	prefix, local, found := strings.Cut(name, ":")
	if n == nil || !found {
		return xmlbridge.Name{Local: name}
	}
	return xmlbridge.Name{Space: cmp.Or(n.scopes[element][prefix], n.prefixes[prefix], customary[prefix]), Local: local}
}
