package restrict

import (
	"github.com/xre/xre/diag"
	"github.com/xre/xre/internal/base/lists"
	"github.com/xre/xre/spec/rng/internal/pattern"
)

// idType returns the ID-type of an attribute, or "".
func idType(attribute *pattern.Pattern) string {
	if d := attribute.Child().Resolved().Datatype; d != nil {
		return d.IDType()
	}
	return ""
}

// A use is an attribute on an element.
type use struct{ element, attribute *pattern.Pattern }

func (c *checker) key(u use) [2]int32 {
	return [2]int32{c.summaries[u.element.ID].nameKey, c.summaries[u.attribute.ID].nameKey}
}

// uses yields the attributes of every element.
func (c *checker) uses(yield func(use) bool) {
	for _, element := range c.elements {
		c.leaves = c.leaves[:0]
		c.collect(element.Child(), pattern.Attribute)
		for _, attribute := range c.leaves {
			if !yield(use{element, attribute}) {
				return
			}
		}
	}
}

func idsUnchecked(at *pattern.Pattern, format string, args ...any) *diag.Diagnostic {
	return at.Place.Warnf("rng-ids-unchecked", "IDs and references to them are not checked: "+format, args...)
}

// idConflict enforces section 4 of DTD Compatibility: the names of an element
// and an attribute must be enough to tell whether the attribute is an ID.
func (c *checker) idConflict() *diag.Diagnostic {
	for _, element := range c.elements {
		if c.features(element.Child())&hasStrayID != 0 {
			return idsUnchecked(c.culprit(element.Child(), hasStrayID),
				"this type is not the whole value of an attribute")
		}
	}
	var typed []use
	byName := make(map[[2]int32]use, len(c.elements))
	for u := range c.uses {
		if c.features(u.attribute)&hasID == 0 {
			continue
		}
		key := c.key(u)
		if key[0] == 0 || key[1] == 0 {
			return idsUnchecked(u.attribute, "%s on %s has the type %s, but not a single name",
				describe(u.attribute), describe(u.element), idType(u.attribute))
		}
		typed, byName[key] = append(typed, u), u
	}
	hasType := make([]bool, len(c.nameKeys)+1) // by the key of an attribute's name; 0 is that of several names
	for key := range byName {
		hasType[0], hasType[key[1]] = true, true
	}
	for u := range c.uses {
		if !hasType[c.key(u)[1]] {
			continue
		}
		if rival, found := c.competitor(u, typed, byName); found && idType(rival.attribute) != idType(u.attribute) {
			return idsUnchecked(rival.attribute, "%s on %s has the type %s here, but not everywhere",
				describe(rival.attribute), describe(rival.element), idType(rival.attribute)).
				WithNote(u.attribute.Place.Position(), "this matches it too")
		}
	}
	return nil
}

// competitor returns a use with an ID-type whose names u also matches.
func (c *checker) competitor(u use, typed []use, byName map[[2]int32]use) (use, bool) {
	if key := c.key(u); key[0] != 0 && key[1] != 0 {
		rival, found := byName[key]
		return rival, found
	}
	attributes, elements := u.attribute.Names.Set(), u.element.Names.Set()
	rival := lists.Find(typed, func(t use) bool {
		return attributes.Contains(t.attribute.Names.Name) && elements.Contains(t.element.Names.Name)
	})
	return rival, rival != use{}
}
