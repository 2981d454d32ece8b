package assist

import (
	"cmp"

	"github.com/xre/xre/diag"
	"github.com/xre/xre/internal/base/lists"
	"github.com/xre/xre/retype"
	"github.com/xre/xre/spec/xre"
)

// A Declaration is what a schema says of an element or an attribute.
type Declaration struct {
	Summary, Doc string
	At           diag.Place
}

// Explain returns the declaration of the name in a tag at an offset.
func (d *Document) Explain(offset int, schemas ...*retype.Schema) (Declaration, bool) {
	n := d.around(min(offset+1, len(d.text)))
	if !n.isElement() || offset >= n.inside && (n.endTag == 0 || offset < n.endTag) {
		return Declaration{}, false
	}
	own := lists.Find(d.attributes(n), func(a attribute) bool {
		return a.start <= offset && offset < max(a.start+len(a.name), a.valueEnd)
	})
	for _, schema := range schemas {
		if found, exists := d.deriver(schema).explain(n, own); exists {
			return found, true
		}
	}
	return Declaration{}, false
}

func (d *deriver) explain(n *node, a attribute) (Declaration, bool) {
	s := d.withAttributes(n, d.definitions(n), a.start)
	if len(s.readings) == 0 {
		return Declaration{}, false
	}
	r := s.readings[0]
	if a.name == "" {
		children := d.store.Substitution(withoutAttribute)(r.content.Type)
		summary := n.name + "[" + xre.Describe(children, d.schema) + "]"
		return Declaration{summary, r.element.Element().Doc, r.element.Element().Place}, true
	}
	name := d.name(a.name, s.scope, true)
	leaves := d.attributeLeaves(s, name)
	if len(leaves) == 0 {
		return Declaration{}, false
	}
	declared := declarationOf(r.content, name)
	at := cmp.Or(declared.Place, r.element.Element().Place)
	return Declaration{xre.Describe(leaves[0], d.schema), declared.Doc, at}, true
}
