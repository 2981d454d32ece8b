package check

import (
	"slices"

	"github.com/xre/xre/internal/lang/elaborate"
	"github.com/xre/xre/pdmatch"
	"github.com/xre/xre/retype"
	"github.com/xre/xre/retype/datatype"
	"github.com/xre/xre/transform/internal/infer"
	"github.com/xre/xre/xmlbridge"
)

// A role marks a part of a pattern that may take the attributes which are not named.
type role uint8

const (
	anyChildren     role = iota + 1 // `_`, or a bare variable
	otherAttributes                 // `@*`
)

func (b *builder) inRole(r role, p *pdmatch.Pattern) *pdmatch.Pattern {
	b.roles[p] = r
	return p
}

// level calls visit on the parts of p that are not inside one of its elements or attributes.
func level(p *pdmatch.Pattern, visit func(*pdmatch.Pattern)) {
	visit(p)
	if p.Op != pdmatch.PatternElement && p.Op != pdmatch.PatternAttribute {
		for _, part := range p.Parts {
			level(part, visit)
		}
	}
}

// closeOthers gives each `@*` in some content the names that are not beside it.
// It returns those that are, and whether there was an `@*`.
func (b *builder) closeOthers(content *pdmatch.Pattern) (named retype.NameClass, found bool) {
	var others []*pdmatch.Pattern
	level(content, func(p *pdmatch.Pattern) {
		switch {
		case b.roles[p] == otherAttributes:
			others = append(others, p)
		case p.Op == pdmatch.PatternAttribute:
			named = named.Union(p.Names)
		case p.Op == pdmatch.PatternType:
			named = named.Union(elaborate.AttributeNames(p.Type))
		}
	})
	for _, p := range others {
		p.Type = b.attributesIn(retype.AnyName().Except(named))
	}
	return named, len(others) > 0
}

// placeAttributes decides which part of some content takes the attributes that it does not name.
func (b *builder) placeAttributes(content *pdmatch.Pattern) *pdmatch.Pattern {
	named, hasOthers := b.closeOthers(content)
	tolerated := retype.Empty
	if !b.declares && b.mayHaveXSI(b.input) {
		tolerated = b.xsiAttributes(named)
	}
	taker := anyChildren
	if hasOthers {
		taker = otherAttributes
	}
	return b.give(content, taker, b.attributesIn(retype.AnyName().Except(named)), tolerated)
}

// give lets the first part of p in the given role take the other attributes, in each of its
// alternatives. One without such a part takes only the tolerated ones.
func (b *builder) give(p *pdmatch.Pattern, taker role, others, tolerated *retype.Term) *pdmatch.Pattern {
	switch {
	case !b.takes(p, taker):
		return sequence(p, infer.Leaf(tolerated))
	case b.roles[p] == anyChildren:
		p.Type = b.types.Seq(others, p.Type)
	case p.Op == pdmatch.PatternChoice || p.Op == pdmatch.PatternAnd:
		for i, part := range p.Parts {
			p.Parts[i] = b.give(part, taker, others, tolerated)
		}
	case len(p.Parts) > 0:
		i := slices.IndexFunc(p.Parts, func(part *pdmatch.Pattern) bool { return b.takes(part, taker) })
		p.Parts[i] = b.give(p.Parts[i], taker, others, tolerated)
		if p.Op == pdmatch.PatternExcept { // what is excepted is so whatever other attributes it has
			p.Parts[1] = sequence(p.Parts[1], infer.Leaf(others))
		}
	}
	return p
}

func (b *builder) takes(p *pdmatch.Pattern, taker role) bool {
	switch p.Op {
	case pdmatch.PatternType, pdmatch.PatternElement, pdmatch.PatternAttribute, pdmatch.PatternRepeat:
		return b.roles[p] == taker
	case pdmatch.PatternExcept:
		return b.takes(p.Parts[0], taker)
	}
	return slices.ContainsFunc(p.Parts, func(part *pdmatch.Pattern) bool { return b.takes(part, taker) })
}

func (c *checker) attributesIn(names retype.NameClass) *retype.Term {
	return c.types.Star(c.types.Attribute(names, datatype.String()))
}

var xsi = retype.InSpace(xmlbridge.XSINamespace).
	Except(retype.Named(xmlbridge.Name{Space: xmlbridge.XSINamespace, Local: "nil"}))

// xsiAttributes returns the attributes that never fail a match, unless they are named.
func (c *checker) xsiAttributes(named retype.NameClass) *retype.Term {
	return c.attributesIn(xsi.Except(named))
}

func isXSI(leaf *retype.Term) bool {
	return leaf.Op() == retype.OpAttribute && leaf.Names().Overlaps(xsi)
}

func (c *checker) mayHaveXSI(t *retype.Term) bool { return c.hasXSI.Of(t, c.xsiSearch.reaches) }

// tolerateXSI returns an element of a named type as a pattern has it: with any xsi: attributes.
// One that says something about them, as those of an XSD do, is left alone.
func (c *checker) tolerateXSI(leaf *retype.Term) *retype.Term {
	if leaf.Op() != retype.OpElement {
		return leaf
	}
	content := leaf.Element().Content()
	named := elaborate.AttributeNames(content.Type)
	if content.Variants != nil || leaf == c.types.AnyElement() || content.TypeName.Local != "" {
		return leaf
	}
	return c.types.Define(&retype.Element{Names: leaf.Names(), Place: leaf.Element().Place}, func() *retype.Content {
		return &retype.Content{Type: c.types.Seq(c.xsiAttributes(named), c.tolerant(content.Type))}
	})
}
