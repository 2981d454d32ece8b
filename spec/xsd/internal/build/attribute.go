package build

import (
	"cmp"

	"github.com/xre/xre/diag"
	"github.com/xre/xre/spec/xsd/internal/component"
	"github.com/xre/xre/spec/xsd/internal/fault"
	"github.com/xre/xre/xmlbridge"
)

// attribute builds a global or local attribute declaration (§3.2.2).
func (b *builder) attribute(s site, origin component.Origin) *component.Attribute {
	a := &component.Attribute{Origin: origin, Type: b.set.Builtins.AnySimple, Value: b.value(s)}
	a.Inheritable = s.Flag("inheritable")
	switch {
	case a.Name.Local == "xmlns":
		b.Breaks(s.PlaceOf("name"), fault.BadAttribute, "no-xmlns",
			"xmlns declares a namespace, and cannot be declared as an attribute")
	case a.Name.Space == xmlbridge.XSINamespace && !s.doc.builtin:
		b.Breaks(s.PlaceOf("name"), fault.BadAttribute, "no-xsi", "attributes cannot be declared in the xsi: namespace")
	}
	switch inline := s.Child("simpleType"); {
	case inline != nil && s.Attr("type") != nil:
		b.twoTypes(s, "src-attribute.4")
	case inline != nil:
		a.Type = b.typeAt(s.at(inline), `attribute "`+a.Name.Local+`"`)
	case s.Attr("type") != nil:
		a.Type = b.simpleNamed(s, "type", s.Value("type"))
	}
	if a.Type == nil {
		return nil
	}
	b.usable(a.Type, s.PlaceOf("type"))
	b.fits(a.Value, a.Type, a.Name, "a-props-correct")
	return a
}

func (b *builder) twoTypes(s site, rule string) {
	b.Breaks(s.PlaceOf("type"), fault.Syntax, rule,
		"%s %q has both the attribute type and a type of its own", s.Kind, s.Value("name"))
}

func (b *builder) use(s site) *component.Use {
	u, known := b.uses[s]
	if !known {
		u = b.newUse(s)
	}
	if b.Is11 {
		b.uses[s] = u
	}
	return u
}

func (b *builder) newUse(s site) *component.Use {
	u := &component.Use{At: s.Place, Required: s.Value("use") == "required"}
	if use := s.Value("use"); s.Attr("default") != nil && use != "" && use != "optional" {
		b.Breaks(s.PlaceOf("default"), fault.BadValue, "src-attribute.2",
			"an attribute with a default cannot be %s", use)
	}
	if s.Attr("ref") == nil {
		u.Attribute = b.attribute(s, s.localOrigin())
		if u.Attribute == nil {
			return nil
		}
		u.Value, u.Inheritable = u.Attribute.Value, u.Attribute.Inheritable
		return u
	}
	u.Attribute = b.reference(s, "ref", attributeKind).attribute
	if u.Attribute == nil {
		return nil
	}
	own, declared := b.value(s), u.Attribute.Value
	b.fits(own, u.Type, u.Name, "a-props-correct")
	u.Value = cmp.Or(own, declared)
	u.Inheritable = s.Flag("inheritable") || s.Attr("inheritable") == nil && u.Attribute.Inheritable
	if own != nil && !own.Keeps(declared, u.Type) {
		b.Breaks(own.Place, fault.BadValue, "au-props-correct.2",
			"attribute %q is declared with the fixed value %q", u.Name.Local, declared.Text).
			Note(declared.Place, "that is here")
	}
	return u
}

// attributes gathers the attributes, attribute groups and wildcard that are children of s.
// It leaves out the groups that it is within.
func (b *builder) attributes(s site, within map[*definition]bool) *component.Attributes {
	all, sound := &component.Attributes{Prohibited: map[xmlbridge.Name]diag.Place{}}, true
	if n := s.Child("anyAttribute"); n != nil {
		all.Wildcard = b.wildcard(s.at(n))
	}
	for _, n := range s.Children {
		switch n.Kind {
		case "attribute":
			switch u := b.use(s.at(n)); {
			case u == nil:
				sound = false
			case n.Value("use") == "prohibited":
				all.Prohibited[u.Name] = n.Place
			default:
				all.Uses = append(all.Uses, u)
			}
		case "attributeGroup":
			group := b.attributeGroup(s.at(n), within)
			sound = group != nil && b.addGroup(all, group) && sound
		}
	}
	b.dropRepeats(all)
	if !sound {
		return nil
	}
	return all
}

// attributeGroup returns what a reference brings. XSD 1.1 allows cycles, so a group that is under way is gathered anew.
func (b *builder) attributeGroup(s site, within map[*definition]bool) *component.Attributes {
	switch d := b.lookUp(s, s.Value("ref"), attributeGroupKind); {
	case !b.Is11 || d == nil || d.progress != underWay:
		return b.reference(s, "ref", attributeGroupKind).attributes
	case within[d]:
		return &component.Attributes{}
	default:
		within[d] = true
		return b.attributes(d.site, within)
	}
}

// defaultAttributes returns the group that the complex types of a document have unless they refuse it, or nil.
func (b *builder) defaultAttributes(doc *document) *component.Attributes {
	if doc.root.Attr("defaultAttributes") == nil {
		return nil
	}
	return b.reference(site{doc.root, doc}, "defaultAttributes", attributeGroupKind).attributes
}

// addGroup takes in an attribute group. What a group prohibits has no effect outside it (§3.4.2).
func (b *builder) addGroup(all, group *component.Attributes) bool {
	all.Uses = append(all.Uses, group.Uses...)
	w, other := all.Wildcard, group.Wildcard
	if w == nil || other == nil {
		all.Wildcard = cmp.Or(w, other)
		return true
	}
	all.Wildcard = w.And(other)
	return b.expressible(all.Wildcard, other, "intersection", "src-ct.4")
}

func (b *builder) expressible(w, other *component.Wildcard, operation, rule string) bool {
	fits := b.Is11 || w.Expressible()
	if !fits {
		b.Breaks(w.Place, fault.BadAttribute, rule,
			"XSD 1.0 cannot express the %s of this xs:anyAttribute with another", operation).
			Note(other.Place, "the other is here")
	}
	return fits
}

// dropRepeats keeps one use of each name. Only a use that arrives twice through groups may repeat.
func (b *builder) dropRepeats(all *component.Attributes) {
	first, kept := make(map[xmlbridge.Name]*component.Use, len(all.Uses)), all.Uses[:0]
	for _, u := range all.Uses {
		if old := first[u.Name]; old == nil {
			first[u.Name], kept = u, append(kept, u)
		} else if old != u {
			b.duplicateUse(u, old)
		}
	}
	all.Uses = kept
}

func (b *builder) duplicateUse(u, old *component.Use) {
	b.Breaks(u.At, fault.Duplicate, "ct-props-correct.4",
		"attribute %q is declared twice for one element", u.Name.Local).
		Note(old.At, "the other declaration is here")
}

func (b *builder) oneID(all *component.Attributes, rule string) bool {
	var id *component.Use
	for _, u := range all.Uses {
		if b.Is11 || !b.set.Builtins.IsID(u.Type) {
			continue
		}
		if id != nil {
			b.Breaks(u.At, fault.BadAttribute, rule,
				"attributes %q and %q are both IDs, and an element may have only one", id.Name.Local, u.Name.Local).
				Note(id.At, "%q is declared here", id.Name.Local)
			return false
		}
		id = u
	}
	return true
}
