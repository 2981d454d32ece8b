package elaborate

import (
	"cmp"
	"maps"
	"slices"

	"github.com/xre/xre/diag"
	"github.com/xre/xre/internal/lang/ast"
	"github.com/xre/xre/retype"
)

// inheritMissing makes the files that an imported schema lacks the module's own, with their warnings.
func (m *Module) inheritMissing(imported *retype.Schema) {
	for _, space := range slices.Sorted(maps.Keys(imported.Missing)) {
		if m.Schema.Missing[space] != nil {
			continue
		}
		if m.Schema.Missing == nil {
			m.Schema.Missing = map[string]*diag.Diagnostic{}
		}
		warning := *imported.Missing[space]
		warning.Outcome = diag.Holds
		m.Schema.Missing[space], m.Schema.Warnings = imported.Missing[space], append(m.Schema.Warnings, &warning)
	}
}

// takenFrom returns the start type or a named type of an imported schema, as a term of this module.
// No content stands around such a type to say what a missing file may add to it, so the module does.
func (m *Module) takenFrom(schema *retype.Schema, t *retype.Term) *retype.Term {
	if !isText(t) || t == retype.Never {
		m.dependOn(schema.Unread)
	}
	return m.store.Import(t)
}

// dependOn notes that the module's types depend on an unread part, if u is not nil.
func (m *Module) dependOn(u *retype.Unread) {
	if known := m.Schema.Unread; known == nil || u != nil && u.Effect > known.Effect {
		m.Schema.Unread = u
	}
}

// unreadOperands notes what `and` or `except` depends on, since the contents of its result no longer say.
//
// Both grow with their left operand, as `and` does with its right, so the result still holds only what is
// certain. But `a except b` shrinks as b grows: if a missing file may add to b, no value is certain.
func (m *Module) unreadOperands(n *ast.Node, a, b *retype.Term) *diag.Diagnostic {
	if len(m.Schema.Missing) == 0 {
		return nil
	}
	right := b.Unread()
	switch u := cmp.Or(right, a.Unread()); {
	case u == nil:
	case n.Op == ast.And || right == nil:
		m.dependOn(&retype.Unread{Cause: u.Cause, Effect: retype.MoreValues})
	case right.Effect == retype.MoreVariants:
		m.dependOn(&retype.Unread{Cause: u.Cause, Effect: retype.OtherValues})
	default:
		return right.Why().WithNote(n.At.Position(), "this `except` needs all of its right side")
	}
	return nil
}
