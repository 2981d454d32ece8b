package build

import (
	"slices"

	"github.com/xre/xre/internal/xmlname"
	"github.com/xre/xre/retype"
	"github.com/xre/xre/spec/xsd/internal/component"
	"github.com/xre/xre/spec/xsd/internal/fault"
	"github.com/xre/xre/spec/xsd/internal/syntax"
)

type pendingKey struct {
	*retype.Key
	site site
}

// A reusedKey is a reference to an identity constraint, which XSD 1.1 allows in place of one.
type reusedKey struct {
	element *component.Element
	site    site
}

var keyKinds = map[string]retype.KeyKind{"unique": retype.Unique, "key": retype.PrimaryKey, "keyref": retype.KeyRef}

// key builds an identity constraint (§3.11.2).
func (b *builder) key(s site) *retype.Key {
	k := &retype.Key{Kind: keyKinds[s.Kind], Name: s.origin().Name, Place: s.Place}
	k.Selector = b.xpath(s.at(s.Children[0]))
	for _, field := range s.Children[1:] {
		k.Fields = append(k.Fields, b.xpath(s.at(field)))
	}
	if old := b.keys[k.Name]; old != nil {
		b.Breaks(s.PlaceOf("name"), fault.Duplicate, "sch-props-correct.2",
			"two identity constraints are named %q", k.Name.Local).
			Note(old.Place, "the other is here")
	}
	b.keys[k.Name] = k
	if k.Kind == retype.KeyRef {
		b.keyRefs = append(b.keyRefs, pendingKey{k, s})
	}
	return k
}

func (b *builder) xpath(n site) []retype.Path {
	paths, err := syntax.ParseXPath(n.Node, n.xpathDefaultNamespace())
	if err != nil {
		b.Breaks(n.PlaceOf("xpath"), fault.BadKey, "c-"+n.Kind+"-xpath",
			"%q is not a path that xs:%s can take: %v", n.Value("xpath"), n.Kind, err)
	}
	return paths
}

func (b *builder) finishKeys() {
	for _, r := range b.reused {
		qname, at := r.site.Value("ref"), r.site.PlaceOf("ref")
		if k := b.keys[r.site.nameOf(qname)]; k == nil || k.Kind != keyKinds[r.site.Kind] {
			b.Breaks(at, fault.Undefined, "src-identity-constraint.5", "no xs:%s is named %q", r.site.Kind, qname)
		} else if b.visible(r.site, at, qname) && !slices.Contains(r.element.Keys, k) {
			r.element.Keys = append(r.element.Keys, k)
		}
	}
	for _, r := range b.keyRefs {
		qname, at := r.site.Value("refer"), r.site.PlaceOf("refer")
		switch r.Refers = b.keys[r.site.nameOf(qname)]; {
		case r.Refers == nil:
			b.Breaks(at, fault.Undefined, "src-resolve",
				"no xs:key or xs:unique is named %q in %s", qname, xmlname.DescribeSpace(r.site.nameOf(qname).Space))
		case !b.visible(r.site, at, qname):
		case r.Refers.Kind == retype.KeyRef:
			b.Breaks(at, fault.BadKey, "c-props-correct.1",
				"%q is a keyref, and a keyref must refer to an xs:key or xs:unique", qname)
		case len(r.Refers.Fields) != len(r.Fields):
			b.Breaks(at, fault.BadKey, "c-props-correct.2", "keyref %q must have as many fields as %q: %d, not %d",
				r.Name.Local, qname, len(r.Refers.Fields), len(r.Fields)).
				Note(r.Refers.Place, "%q is defined here", qname)
		}
	}
}
