package build

import (
	"cmp"
	"strconv"
	"strings"

	"github.com/xre/xre/diag"
	"github.com/xre/xre/spec/xsd/internal/component"
	"github.com/xre/xre/spec/xsd/internal/fault"
	"github.com/xre/xre/spec/xsd/internal/syntax"
)

func (b *builder) particle(s site) *component.Particle {
	p := &component.Particle{Occurs: b.occurs(s.Node), Place: s.Place}
	switch {
	case s.Kind == "any":
		p.Wildcard = b.wildcard(s)
	case s.Kind == "group":
		p.Group = b.reference(s, "ref", groupKind).group
	case s.Kind != "element":
		p.Group = b.group(s)
	case s.Attr("ref") != nil:
		p.Element = b.reference(s, "ref", elementKind).element
	default:
		p.Element = b.element(s, s.localOrigin())
		p.Element.Local = true
	}
	if p.Wildcard == nil && p.Group == nil && p.Element == nil {
		return nil
	}
	if isAll(p) && p.Max != 1 && (p.Max != 0 || !b.Is11) {
		b.Breaks(s.PlaceOf("maxOccurs"), fault.BadAll, "cos-all-limited.1.2", "an xs:all must have maxOccurs=\"1\"")
	}
	return p
}

func isAll(p *component.Particle) bool { return p.Group != nil && p.Group.Compositor == component.All }

// group builds an xs:sequence, xs:choice or xs:all.
func (b *builder) group(s site) *component.Group {
	if !b.enter(s.Place) {
		return nil
	}
	defer b.leave()
	compositor, sound := component.Compositor(s.Kind), true
	particles := make([]*component.Particle, 0, len(s.Children))
	for _, n := range s.Children {
		switch p := b.particle(s.at(n)); {
		case p == nil:
			sound = false
		case compositor == component.All && p.Group != nil:
			particles = append(particles, b.allMembers(p)...)
		case isAll(p):
			b.Breaks(p.Place, fault.BadAll, "cos-all-limited.1",
				"group %q is an xs:all, which cannot stand inside an xs:%s", p.Group.Name.Local, s.Kind)
		case compositor == component.All && p.Max > 1 && !b.Is11:
			syntax.Needs11(b.Log, n.PlaceOf("maxOccurs"), "an element that repeats in xs:all")
		case p.Max > 0:
			particles = append(particles, p)
		}
	}
	if len(particles) == 0 && len(s.Children) > 0 && (compositor != component.All || !b.Is11) {
		// Forbidding every alternative of a choice leaves nothing to write, as other validators read it.
		compositor = component.Sequence
	}
	g := component.NewGroup(compositor, particles)
	g.Place = s.Place
	if !sound || !b.bounded(g, s.Place) {
		return nil
	}
	return g
}

// allMembers returns the members of a group that an xs:all refers to, which XSD 1.1 allows.
func (b *builder) allMembers(p *component.Particle) []*component.Particle {
	if !isAll(p) || p.Occurs != component.Once {
		b.Breaks(p.Place, fault.BadAll, "cos-all-limited", "a group in an xs:all must be an xs:all, and occur once")
		return nil
	}
	return p.Group.Particles
}

func (b *builder) bounded(g *component.Group, at diag.Place) bool {
	if g.Size > maxParticles {
		b.Limit(at, "this content model has over %d particles once its groups are expanded, which is a fixed limit",
			maxParticles)
		return false
	}
	return b.shallow(g.Depth, at)
}

func (b *builder) occurs(n *syntax.Node) component.Occurs {
	least, most := digits(n.Value("minOccurs")), digits(n.Value("maxOccurs"))
	if most == "unbounded" {
		return component.Occurs{Min: count(least), Max: component.Unbounded}
	}
	if cmp.Or(cmp.Compare(len(least), len(most)), cmp.Compare(least, most)) > 0 {
		d := b.Breaks(n.PlaceOf("minOccurs"), fault.Syntax, "p-props-correct.2.1",
			"minOccurs is %s, which is more than maxOccurs, %s", least, most)
		if n.Attr("minOccurs") == nil || n.Attr("maxOccurs") == nil {
			d.Hint("both are 1 unless they are given")
		}
	}
	return component.Occurs{Min: count(least), Max: count(most)}
}

// digits returns a bound without its sign and leading zeros, so that bounds of any size compare as text.
func digits(bound string) string {
	if bound == "" {
		return "1"
	}
	return cmp.Or(strings.TrimLeft(bound, "+-0"), "0")
}

func count(digits string) int {
	n, _ := strconv.Atoi(digits) // saturates
	return min(n, component.MaxCount)
}

// wildcard builds an xs:any or xs:anyAttribute (§3.10.2).
func (b *builder) wildcard(s site) *component.Wildcard {
	w := &component.Wildcard{Place: s.Place, Process: component.Strict}
	switch s.Value("processContents") {
	case "lax":
		w.Process = component.Lax
	case "skip":
		w.Process = component.Skip
	}
	switch a := s.Attr("namespace"); {
	case s.Attr("notNamespace") != nil:
		w.Namespaces = s.namespaces(s.Value("notNamespace")).Complement()
	case a == nil || a.Value == "##any":
		w.Not = true
	case a.Value == "##other":
		w.Namespaces = component.Only("", s.doc.space).Complement()
	default:
		w.Namespaces = s.namespaces(a.Value)
	}
	for _, word := range syntax.Words(s.Value("notQName")) {
		switch word {
		case "##defined":
			w.NotDefined = true
		case "##definedSibling":
			w.NotSiblings = true
		default:
			w.NotNames = append(w.NotNames, s.nameOf(word))
			if !w.Has(s.nameOf(word).Space) {
				b.Breaks(s.PlaceOf("notQName"), fault.Syntax, "w-props-correct.4",
					"notQName lists %s, whose namespace the wildcard does not admit anyway", word)
			}
		}
	}
	return w
}

func (s site) namespaces(list string) component.Namespaces {
	spaces := syntax.Words(list)
	for i, word := range spaces {
		switch word {
		case "##local":
			spaces[i] = ""
		case "##targetNamespace":
			spaces[i] = s.doc.space
		}
	}
	return component.Only(spaces...)
}
