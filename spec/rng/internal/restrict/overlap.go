package restrict

import (
	"slices"

	"github.com/xre/xre/spec/rng/internal/pattern"
)

// An owner is the last element or attribute seen with some name.
type owner struct {
	leaf *pattern.Pattern
	walk int32
}

// intern gives a key to the name of an element or attribute, if it has just one.
func (c *checker) intern(p *pattern.Pattern) {
	if p.Names.Kind != pattern.OneName {
		return
	}
	key, known := c.nameKeys[p.Names.Name]
	if !known {
		key = int32(len(c.owners))
		c.nameKeys[p.Names.Name] = key
		c.owners = append(c.owners, owner{})
	}
	c.summaries[p.ID].nameKey = key
}

// collect appends to c.leaves the elements or the attributes in p, each once.
func (c *checker) collect(p *pattern.Pattern, op pattern.Op) {
	c.walk++
	c.visit(p, op)
}

func (c *checker) visit(p *pattern.Pattern, op pattern.Op) {
	s := &c.summaries[p.ID]
	if s.features&(1<<op) == 0 || s.visited == c.walk {
		return
	}
	s.visited = c.walk
	if p.Op == op {
		c.leaves = append(c.leaves, p)
		return
	}
	for _, child := range p.Children {
		c.visit(child, op)
	}
}

// checkDisjoint checks that no name belongs to attributes (section 7.3), or to
// elements (section 7.4), in two children of p. Single names meet in a table;
// only other classes are compared in pairs.
func (c *checker) checkDisjoint(p *pattern.Pattern, op pattern.Op) {
	if c.fault != nil || c.count(p, 1<<op) < 2 {
		return
	}
	c.leaves = c.leaves[:0]
	firstWalk := c.walk + 1
	var classes []*pattern.Pattern
	for _, child := range p.Children {
		earlier, earlierClasses := c.leaves, classes
		c.collect(child, op)
		for _, leaf := range c.leaves[len(earlier):] {
			rivals := earlierClasses
			if key := c.summaries[leaf.ID].nameKey; key == 0 {
				rivals, classes = earlier, append(classes, leaf)
			} else if o := c.owners[key]; firstWalk <= o.walk && o.walk < c.walk {
				rivals = []*pattern.Pattern{o.leaf}
			} else {
				c.owners[key] = owner{leaf, c.walk}
			}
			overlaps := func(r *pattern.Pattern) bool { return r.Names.Set().Overlaps(leaf.Names.Set()) }
			if i := slices.IndexFunc(rivals, overlaps); i >= 0 {
				c.reportOverlap(p, rivals[i], leaf)
				return
			}
		}
	}
}

func (c *checker) reportOverlap(in, first, second *pattern.Pattern) {
	if second.Op == pattern.Attribute {
		c.fault = second.Place.Errorf("rng-duplicate-attribute",
			"%s could occur twice on one element", describe(second))
	} else {
		c.fault = second.Place.Errorf("rng-interleave",
			"%s occurs on more than one side of an interleave", describe(second))
	}
	if first != second {
		c.fault = c.fault.WithNote(first.Place.Position(), "it overlaps %s", describe(first))
	}
	c.fault = c.fault.WithNote(in.Place.Position(), "both are in this %s", in.Op)
}
