package build

import (
	"slices"

	"github.com/xre/xre/spec/xsd/internal/component"
	"github.com/xre/xre/spec/xsd/internal/fault"
	"github.com/xre/xre/spec/xsd/internal/syntax"
)

// redefineFrom applies the redefinitions in doc, after those in the documents it takes in (§4.2.2).
func (b *builder) redefineFrom(doc *document, done map[*document]bool) {
	if done[doc] {
		return
	}
	done[doc] = true
	for _, part := range doc.parts {
		b.redefineFrom(part.doc, done)
	}
	for _, part := range doc.parts {
		if part.by.Kind != "redefine" {
			continue
		}
		for _, n := range part.by.Children {
			b.redefine(newDefinition(site{doc.overrides.replacing(n), doc}), part.doc)
		}
	}
}

func (b *builder) redefine(d *definition, from *document) {
	old := b.globals[d.symbol]
	switch {
	case old == nil || old.doc == nil:
		b.Breaks(d.PlaceOf("name"), fault.BadRedefinition, "src-expredef",
			"there is no %s %q to redefine", d.kind, d.name.Local)
		return
	case old.doc == d.doc || !from.takesIn(old.doc, map[*document]bool{}):
		b.Breaks(d.PlaceOf("name"), fault.BadRedefinition, "src-expredef",
			"%s %q is defined or redefined outside the document that this redefines", d.kind, d.name.Local).
			Note(old.Place, "that is here")
		return
	}
	references := d.selfReferences(d.Node)
	switch {
	case d.kind == typeKind && (len(references) == 0 || d.Kind != old.Kind):
		b.Breaks(d.Place, fault.BadRedefinition, "src-redefine.5",
			"the redefinition of type %q must be an xs:%s with that type as its base", d.name.Local, old.Kind)
		return
	case len(references) == 0:
		d.narrows = old
	case len(references) > 1:
		b.Breaks(references[1].Place, fault.BadRedefinition,
			"src-redefine.6.1.1, 7.1", "the redefinition of %s %q may refer to it only once", d.kind, d.name.Local)
	case d.kind == groupKind && b.occurs(references[0]) != component.Once:
		b.Breaks(references[0].Place, fault.BadRedefinition, "src-redefine.6.1.2",
			"the redefinition of group %q must hold the old group exactly once", d.name.Local)
	}
	for _, n := range references {
		b.selfReferences[n] = old
	}
	b.globals[d.symbol], b.ordered = d, append(b.ordered, d)
}

// selfReferences returns the nodes under n by which a redefinition names what it redefines.
func (d *definition) selfReferences(n *syntax.Node) (found []*syntax.Node) {
	attribute := "ref"
	if d.kind == typeKind {
		attribute = "base"
	}
	for _, child := range n.Children {
		switch {
		case child.Attr(attribute) != nil:
			if (d.kind == typeKind || child.Kind == d.Kind) && d.at(child).nameOf(child.Value(attribute)) == d.name {
				found = append(found, child)
			}
		case slices.Contains([]string{"simpleContent", "complexContent", "sequence", "choice", "all"}, child.Kind):
			found = append(found, d.selfReferences(child)...)
		}
	}
	return found
}

// noteNarrowing keeps a redefined group beside the old one, which it must restrict.
func (b *builder) noteNarrowing(d *definition) {
	if old := d.narrows; old != nil && b.force(old, d.Place) {
		b.set.Redefinitions = append(b.set.Redefinitions, component.Redefinition{
			Origin: d.origin(), Group: d.group, OldGroup: old.group,
			Attributes: d.attributes, OldAttributes: old.attributes,
		})
	}
}
