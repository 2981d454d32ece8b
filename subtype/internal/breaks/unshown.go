package breaks

import "slices"

// The sentence of a break leaves out what needs xsi:type or a wildcard, if a plain document shows the same. But the
// findings with one cause may stem from several edits, as when two types each drop their reference to one element.
// So the identifier must stand for what is left out too, or to accept the one edit would accept the other.

// unshownDetails returns the details that those findings add to the identifier of a group.
func (w *walker) unshownDetails(g group) (details []string) {
	for _, f := range g.all {
		if f.site.tightened != nil {
			continue // a wildcard that checks more is the same edit, whatever the declarations then ask for
		}
		details = append(details, f.details...)
		if f.edits() == nil && w.isUnrelated(f.site, g) {
			details = append(details, "in "+ownerPath(f.site, nil))
		}
	}
	// With no detail it would be the short form, which goes on accepting the change behind an xsi:type too.
	if f := g.shown[0]; details == nil && f.details == nil && !f.needsXSI() && w.mayRecurUnshown(g) {
		return []string{"untyped"}
	}
	return details
}

// isUnrelated reports whether a site has its content from none of those that a group shows.
func (w *walker) isUnrelated(s *site, g group) bool {
	return !slices.ContainsFunc(g.shown, func(f *finding) bool {
		return w.owner(f.site) == w.owner(s) || s.derivesFrom(f.site)
	})
}

// derivesFrom reports whether s has an xsi:type that the element of another site can have too.
func (s *site) derivesFrom(base *site) bool {
	return s.typed && s.IsTyped() && len(base.Content.Variants.Of(s.Content.TypeName)) > 0
}

// mayRecurUnshown reports whether the same edit of an unrelated type, behind an xsi:type, would join a group.
func (w *walker) mayRecurUnshown(g group) bool {
	f := g.shown[0]
	return slices.ContainsFunc(w.exams, func(x *exam) bool {
		again := *f
		again.site = x.site
		return x.site.typed && x.hasSubjectOf(f) && w.cause(&again) == w.cause(f) && w.isUnrelated(x.site, g)
	})
}

// hasSubjectOf reports whether the left content has the attribute of a finding, or the very declaration of its child.
func (x *exam) hasSubjectOf(f *finding) bool {
	if f.kind.attribute {
		return x.Shape.AttributeNames(x.left.Term).Overlaps(f.names)
	}
	return slices.Contains(x.Index(x.Wildcards.Declared(x.left.Term)).Overlapping(f.names), f.left)
}
