package validate

import (
	"slices"

	"github.com/xre/xre/diag"
	"github.com/xre/xre/pdmatch/internal/dfa"
	"github.com/xre/xre/retype"
	"github.com/xre/xre/xmlbridge"
)

// A name that a missing schema file may declare is neither valid nor invalid: it could not be checked.

// reportUnread reports, once for a document, that a missing file is needed.
func (v *Validator) reportUnread(cause *diag.Diagnostic, name xmlbridge.Name, at diag.Location) {
	if !slices.ContainsFunc(v.found, func(d *diag.Diagnostic) bool { return d.Message == cause.Message }) {
		d := *cause
		d.Outcome, d.Notes = diag.Unchecked, slices.Clone(d.Notes)
		v.report(d.WithNote(at.Position, "it is needed to check %q", name.Local))
	}
}

// isUnread reports whether an element term stands for the names that a wildcard would look up in a missing file.
func isUnread(head *retype.Term) bool {
	c := head.Element().Content()
	return c.Unread != nil && c.Variants == nil && !head.Names().IsFinite()
}

// reportMissingSchema reports, if it is so, that an unknown element's namespace has a missing file.
func (v *Validator) reportMissingSchema(name xmlbridge.Name, at diag.Location) bool {
	cause := v.schema.Missing[name.Space]
	if cause == nil || len(v.definitions()[name]) > 0 {
		return false
	}
	v.reportUnread(cause, name, at)
	return true
}

// reportUnreadAttribute is reportMissingSchema for an attribute. One in no namespace needs a wildcard to be global.
func (v *Validator) reportUnreadAttribute(state *dfa.State, name xmlbridge.Name, at diag.Location) bool {
	cause, u := v.schema.Missing[name.Space], state.Content().Unread
	if cause == nil || name.Space == "" && (u == nil || u.Effect == retype.MoreVariants) {
		return false
	}
	v.reportUnread(cause, name, at)
	return true
}

// reportUnreadType is reportMissingSchema for the name in an xsi:type.
func (v *Validator) reportUnreadType(name xmlbridge.Name, at diag.Location) bool {
	cause := v.schema.Missing[name.Space]
	if cause == nil || slices.ContainsFunc(v.schema.Types, func(d *retype.Definition) bool { return d.Name == name }) {
		return false
	}
	v.reportUnread(cause, name, at)
	return true
}
