package check

import (
	"maps"
	"slices"

	"github.com/xre/xre/retype"
)

// A leafSearch looks for a text, attribute or element, at any depth, that passes a test.
type leafSearch struct {
	test     func(leaf *retype.Term) bool
	variants bool                  // it looks into those too
	barren   map[*retype.Term]bool // the terms that are known to lead to none; nil for a single search
}

// reaches reports whether t leads to such a leaf. It goes into elements breadth first and stops at the first,
// so that most of a large schema is never compiled. If there is none, nothing that it saw is looked at again.
func (s *leafSearch) reaches(t *retype.Term) bool {
	seen := map[*retype.Term]bool{}
	var elements []*retype.Term
	var has func(*retype.Term) bool
	has = func(t *retype.Term) bool {
		if t == retype.Never || t == retype.Empty || s.barren[t] || seen[t] {
			return false
		}
		seen[t] = true
		if t.Op() == retype.OpElement {
			elements = append(elements, t)
		}
		return len(t.Parts()) == 0 && s.test(t) || slices.ContainsFunc(t.Parts(), has)
	}
	found := has(t)
	for ; !found && len(elements) > 0; elements = elements[1:] {
		content := elements[0].Element().Content()
		holds := func(c *retype.Content) bool { return has(c.Type) }
		found = holds(content) || s.variants && slices.ContainsFunc(content.Variants.All(), holds)
	}
	if !found && s.barren != nil {
		maps.Copy(s.barren, seen)
	}
	return found
}
