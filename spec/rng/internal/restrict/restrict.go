// Package restrict checks a simplified schema against section 7 of RELAX NG,
// and against the rules of DTD Compatibility for IDs.
//
// Each pattern is summarised once, bottom up, by what occurs in it short of
// any element's content. A rule is then a test of a summary, and only a broken
// one walks back down to find what to point at.
package restrict

import (
	"cmp"
	"math/bits"

	"github.com/xre/xre/diag"
	"github.com/xre/xre/internal/base/lists"
	"github.com/xre/xre/spec/rng/internal/pattern"
	"github.com/xre/xre/spec/rng/internal/simplify"
	"github.com/xre/xre/xmlbridge"
)

// Check returns the first fault of s. For a correct schema in which IDs cannot
// be checked, it returns a warning that says why.
func Check(s *simplify.Schema) (idWarning *diag.Diagnostic, err error) {
	c := &checker{summaries: make([]summary, s.Size), nameKeys: map[xmlbridge.Name]int32{}, owners: make([]owner, 1)}
	c.prohibit(s.Start, inStart, "the start pattern, which must be a choice of elements,")
	for i := 0; i < len(c.elements) && c.fault == nil; i++ {
		c.checkContent(c.elements[i])
	}
	if c.fault != nil {
		return nil, c.fault
	}
	return c.idConflict(), nil
}

// A features value is a set of the things that occur in a pattern. Its low bits are kinds of pattern.
type features uint32

const (
	hasEmpty      features = 1<<pattern.Empty | 1<<pattern.Optional | 1<<pattern.ZeroOrMore
	hasRepeat     features = 1<<pattern.OneOrMore | 1<<pattern.ZeroOrMore
	hasText       features = 1 << pattern.Text
	hasList       features = 1 << pattern.List
	hasData       features = 1<<pattern.Data | 1<<pattern.Value | hasList
	hasAttribute  features = 1 << pattern.Attribute
	hasElement    features = 1 << pattern.Element
	hasGroup      features = 1 << pattern.Group
	hasInterleave features = 1 << pattern.Interleave
)

const (
	hasGroupedAttribute features = 1 << (31 - iota) // an attribute within a group or interleave
	hasLoneWildcard                                 // an attribute with a wildcard, not repeated
	hasDataInSequence                               // data before or after other content
	hasStrayID                                      // an ID type that is not the whole value of an attribute
	hasID
)

// What each context prohibits (section 7.1).
const (
	inAttribute = hasAttribute | hasElement
	inList      = inAttribute | hasList | hasText | hasInterleave
	inExcept    = inList | hasGroup | hasRepeat | hasEmpty
	inStart     = inExcept&^hasElement | hasData
)

type summary struct {
	features features // zero until the pattern is summarised
	nameKey  int32    // for an element or attribute with one name, a number for that name
	visited  int32    // the last walk that passed here
}

type checker struct {
	summaries []summary
	elements  []*pattern.Pattern
	fault     *diag.Diagnostic

	nameKeys map[xmlbridge.Name]int32
	owners   []owner // by name key
	walk     int32
	leaves   []*pattern.Pattern
}

func (c *checker) report(fault *diag.Diagnostic) { c.fault = cmp.Or(c.fault, fault) }

// features returns what occurs in p, checking p on first sight.
func (c *checker) features(p *pattern.Pattern) features {
	s := &c.summaries[p.ID]
	if s.features == 0 {
		s.features = c.summarise(p) | 1<<p.Op
	}
	return s.features
}

func (c *checker) summarise(p *pattern.Pattern) features {
	if p.Op == pattern.Element {
		c.elements = append(c.elements, p)
		c.intern(p)
		return 0
	}
	var f features
	for _, child := range p.Children {
		f |= c.features(child)
	}
	switch p.Op {
	case pattern.Attribute:
		return c.attribute(p, f)
	case pattern.List:
		c.prohibit(p.Child(), inList, "a list")
		return f &^ hasDataInSequence
	case pattern.Data, pattern.Value:
		for _, except := range p.Children {
			c.prohibit(except, inExcept, "the exception from a datatype")
		}
		if p.Datatype.IDType() != "" {
			f |= hasID | hasStrayID
		}
	case pattern.Group, pattern.Interleave:
		f |= c.sequence(p, f)
	case pattern.OneOrMore, pattern.ZeroOrMore:
		return c.repetition(p, f)
	}
	return f
}

func (c *checker) attribute(p *pattern.Pattern, value features) features {
	c.intern(p)
	c.prohibit(p.Child(), inAttribute, "an attribute")
	f := value & (hasDataInSequence | hasID | hasStrayID)
	if idType(p) != "" {
		f &^= hasStrayID
	}
	if p.Names.Find((*pattern.NameClass).IsWildcard) != nil {
		f |= hasLoneWildcard
	}
	return f
}

func (c *checker) sequence(p *pattern.Pattern, all features) (f features) {
	if all&hasAttribute != 0 {
		f |= hasGroupedAttribute
		c.checkDisjoint(p, pattern.Attribute)
	}
	if all&hasData != 0 && c.count(p, hasData|hasText|hasElement) > 1 {
		f |= hasDataInSequence
	}
	if p.Op == pattern.Interleave { // section 7.4
		c.checkDisjoint(p, pattern.Element)
		if c.count(p, hasText) > 1 {
			c.report(p.Place.Errorf("rng-interleave", "text occurs on more than one side of an interleave").
				WithHint("mixed content is already interleaved with text"))
		}
	}
	return f
}

func (c *checker) repetition(p *pattern.Pattern, f features) features {
	if f&hasGroupedAttribute != 0 { // section 7.1.2
		group := c.culprit(p.Child(), hasGroupedAttribute)
		c.report(p.Place.Errorf("rng-prohibited", "a group or interleave that holds an attribute cannot be repeated").
			WithNote(c.culprit(group, hasAttribute).Place.Position(), "the attribute"))
	}
	if f&hasData != 0 {
		f |= hasDataInSequence
	}
	return f &^ hasLoneWildcard
}

// count returns how many children of p have any of the features.
func (c *checker) count(p *pattern.Pattern, f features) (n int) {
	for _, child := range p.Children {
		if c.features(child)&f != 0 {
			n++
		}
	}
	return n
}

// culprit returns the pattern in p that brings in a feature.
func (c *checker) culprit(p *pattern.Pattern, f features) *pattern.Pattern {
	if f == 1<<p.Op || p.Op == pattern.Element {
		return p
	}
	if child := lists.Find(p.Children, func(q *pattern.Pattern) bool { return c.features(q)&f != 0 }); child != nil {
		return c.culprit(child, f)
	}
	return p
}

func (c *checker) prohibit(p *pattern.Pattern, prohibited features, context string) {
	found := c.features(p) & prohibited
	if found == 0 {
		return
	}
	culprit := c.culprit(p, 1<<bits.TrailingZeros32(uint32(found)))
	fault := culprit.Place.Errorf("rng-prohibited", "%s cannot contain %s", context, describe(culprit))
	if culprit != p {
		fault = fault.WithNote(p.Place.Position(), "reached from here")
	}
	c.report(fault)
}

// checkContent enforces the rules that only hold once an element's content is whole.
func (c *checker) checkContent(element *pattern.Pattern) {
	var fault *diag.Diagnostic
	switch content := element.Child(); {
	case c.features(content)&hasDataInSequence != 0: // section 7.2
		fault = c.culprit(content, hasDataInSequence).Place.
			Errorf("rng-data-in-sequence",
				"a datatype, value or list cannot be repeated, or stand beside other text or elements").
			WithHint(`use "text" for mixed content, or "list" for several values`)
	case c.features(content)&hasLoneWildcard != 0: // section 7.3
		fault = c.culprit(content, hasLoneWildcard).Place.
			Errorf("rng-wildcard-attribute",
				"an attribute whose name is a wildcard must be repeated, with oneOrMore or zeroOrMore")
	default:
		return
	}
	c.report(fault.WithNote(element.Place.Position(), "in %s", describe(element)))
}

// describe names a pattern in a message.
func describe(p *pattern.Pattern) string {
	if p.Names != nil {
		return p.Op.String() + ` "` + p.Names.String() + `"`
	}
	return `"` + p.Op.String() + `"`
}
