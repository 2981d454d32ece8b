package document

import (
	"cmp"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/xre/xre/retype"
	"github.com/xre/xre/retype/datatype"
	"github.com/xre/xre/xmlbridge"
)

// A naming picks the prefixes of one document, following the schemas' own where it can.
type naming struct {
	schemas []*retype.Schema
	lazy    bool // the tree has unbuilt parts, whose names are not known beforehand
	literal bool // a DTD will read the names as they are written
	// prefixed is set when something in no namespace needs the default namespace left alone.
	prefixed bool
	root     string
	prefixes map[string]string // by namespace
}

var customary = map[string]string{
	xmlbridge.XMLNamespace: "xml", xmlbridge.XSINamespace: "xsi", xmlbridge.XSDNamespace: "xs",
	"http://www.w3.org/1999/xlink": "xlink",
}

func newNaming(top *Node, schemas []*retype.Schema) *naming {
	n, all := &naming{schemas: schemas, prefixes: map[string]string{}}, top.All()[1:]
	if elements := top.Elements(); len(elements) > 0 {
		n.root = elements[0].Name.Space
	}
	n.lazy = slices.ContainsFunc(all, func(d *Node) bool { return d.Kind == Unbuilt })
	n.literal = !n.lazy && len(schemas) > 0 && schemas[0].Language == retype.DTD
	n.prefixed = n.lazy || !n.literal && slices.ContainsFunc(all, n.hasNoNamespace)
	return n
}

// hasNoNamespace reports whether the root's namespace, as the default one, would change an element or a QName.
func (n *naming) hasNoNamespace(d *Node) bool {
	if d.Kind == Element {
		return d.Name.Space == ""
	}
	if d.Type == nil || d.Type.Roles()&(datatype.RoleQName|datatype.RoleNotation) == 0 {
		return false
	}
	prefixes := datatype.Prefixes{}
	maps.Copy(prefixes, d.Example.Prefixes)
	prefixes[""] = cmp.Or(prefixes[""], n.root)
	return !d.Type.Accepts([]byte(d.Example.Text), prefixes)
}

// known returns a free prefix that the schemas or custom give a namespace, or "".
func (n *naming) known(space string) string {
	if p := n.prefixes[space]; p != "" {
		return p
	}
	var candidates []string
	for _, s := range n.schemas {
		for _, p := range slices.Sorted(maps.Keys(s.Prefixes)) {
			if s.Prefixes[p] == space && p != "" {
				candidates = append(candidates, p)
			}
		}
	}
	for _, p := range append(candidates, customary[space]) {
		if !n.taken(p) {
			return p
		}
	}
	return ""
}

func (n *naming) taken(prefix string) bool {
	return slices.Contains(slices.Collect(maps.Values(n.prefixes)), prefix)
}

// prefix returns the prefix of a namespace, making one up if it must.
func (n *naming) prefix(space string) string {
	p := n.known(space)
	for i := 1; p == ""; i++ {
		if numbered := "ns" + strconv.Itoa(i); !n.taken(numbered) {
			p = numbered
		}
	}
	n.prefixes[space] = p
	return p
}

// elementPrefix returns the prefix for elements of a namespace, or "" to make it the default one.
func (n *naming) elementPrefix(space string) string {
	switch {
	case space == "":
		return ""
	case n.prefixed || space == xmlbridge.XMLNamespace:
		return n.prefix(space)
	case n.literal && n.schemas[0].Prefixes[""] == space, !n.literal && space == n.root, n.known(space) == "":
		return ""
	}
	return n.prefix(space)
}

// attribute returns the qualified name of an attribute, after telling use of its prefix.
func (n *naming) attribute(name xmlbridge.Name, use func(prefix, space string)) string {
	if name.Space == "" {
		return name.Local
	}
	p := n.prefix(name.Space)
	use(p, name.Space)
	return p + ":" + name.Local
}

// text returns a text with its QNames in the document's prefixes.
func (n *naming) text(example datatype.Example, use func(prefix, space string)) string {
	if len(example.Prefixes) == 0 {
		return example.Text
	}
	tokens := strings.Split(example.Text, " ")
	for i, token := range tokens {
		prefix, local, found := strings.Cut(token, ":")
		if !found {
			prefix, local = "", token
		}
		if space := example.Prefixes[prefix]; space != "" && local != "" {
			tokens[i] = n.attribute(xmlbridge.Name{Space: space, Local: local}, use)
		}
	}
	return strings.Join(tokens, " ")
}

func qualified(prefix, local string) string {
	if prefix == "" {
		return local
	}
	return prefix + ":" + local
}
