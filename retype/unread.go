package retype

import "github.com/xre/xre/diag"

// An Unread says that a type depends on a file that could not be read, or that may be the wrong one.
//
// The terms of a schema with a missing file hold only the values that are valid whatever that file
// declares: a lax wildcard, for one, admits no undeclared name from its namespace. So containment
// in such a type is still a proof. Containment of it is one only if no Unread is within its reach.
type Unread struct {
	Cause  *diag.Diagnostic // at the reference to the file
	Effect Effect
}

// An Effect is what the right file could do to a type. Each takes in those before it.
type Effect uint8

// The effects.
const (
	MoreVariants Effect = iota // it may define more types for xsi:type, if there are variants at all
	MoreValues                 // it may declare more roots, substitutes, or names for a wildcard
	OtherValues                // it may also take values away
)

// Why returns the reason that a question about the type is undecided.
func (u *Unread) Why() *diag.Diagnostic {
	d := diag.New(diag.Undecided, "unread-part", u.Cause.Location,
		"undecided: the answer depends on a part of the schema that was not read: %s", u.Cause.Message)
	d.Hint = u.Cause.Hint
	if u.Effect == MoreVariants {
		d.Notes = []diag.Note{{Message: "it could only add types for xsi:type, which --no-xsi leaves out"}}
	}
	return d
}

// Unread returns the greatest effect of a missing file on the contents that t leads to, or nil if there is none.
func (t *Term) Unread() (found *Unread) {
	seen := map[*Content]bool{}
	for _, e := range t.Reachable(true) {
		declared := e.element.Content()
		if seen[declared] {
			continue
		}
		seen[declared] = true
		for _, c := range e.element.Contents() {
			switch {
			case c.Unread == nil:
			case c.Unread.Effect > MoreVariants:
				return c.Unread
			case c.Variants != nil:
				found = c.Unread
			}
		}
	}
	return found
}

// Incomplete returns why s may have documents that its start type lacks, or nil if it has no others.
func (s *Schema) Incomplete() *diag.Diagnostic {
	u := s.Unread
	if u == nil && len(s.Missing) > 0 {
		u = s.Start.Unread()
	}
	if u == nil {
		return nil
	}
	return u.Why()
}
