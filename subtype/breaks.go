package subtype

import (
	"cmp"
	"slices"

	"github.com/xre/xre/diag"
	"github.com/xre/xre/retype"
	"github.com/xre/xre/subtype/internal/breaks"
	"github.com/xre/xre/subtype/internal/evidence"
	"github.com/xre/xre/subtype/internal/example"
)

// A Direction says which documents must stay valid.
type Direction int

// The directions.
const (
	Backward Direction = iota // old documents, under the new schema
	Forward                   // new documents, under the old schema
)

// A Break is one change that makes some valid documents invalid.
type Break struct {
	// ID depends only on the kind of change and the names it concerns, so it outlives other edits of the schemas.
	ID string
	// Kind is the part of ID that says what changed, such as "attribute-required".
	Kind diag.Code
	// Message says what changed, and Affects which documents are at risk.
	Message, Affects string
	Old, New         diag.Location
	Direction        Direction
	// XSI is set if only a document with an xsi:type attribute or a location hint can show the break.
	XSI     bool
	Witness *Witness
}

// A Report is the breaks between two schemas. The list is complete only if nothing is undecided.
type Report struct {
	Breaks    []Break
	Undecided diag.List
}

// Breaks lists every independent break between two versions of a schema, once
// each, in the order of the newer schema; those that need xsi: attributes come last.
// The schemas are as for [Checker.Documents].
func (c *Checker) Breaks(older, newer *retype.Schema, direction Direction) Report {
	left, right := older, newer
	if direction == Forward {
		left, right = right, left
	}
	f := example.NewFinder(c.pool)
	r := reporter{left: left, right: right, direction: direction, court: evidence.NewCourt(c.ctx, f, left, right)}
	if whole := c.confirmed(r.court, left, right.Start); whole.Answer != Yes {
		for _, b := range breaks.Find(f, left, right, direction == Forward) {
			r.confirm(c, b)
		}
		if whole.Answer == No && len(r.Breaks) == 0 {
			r.add(breaks.Unexplained(left, right, direction == Forward), whole.Witness())
		}
		// The parts say better where the trouble lies. A witness that failed for the whole is made up for by theirs.
		if whole.Answer == Undecided && len(r.Undecided) == 0 && (len(r.Breaks) == 0 || whole.Why.Code != unconfirmedWitness) {
			r.Undecided = append(r.Undecided, whole.Why)
		}
	}
	r.constraints(f)
	if why := unread(left, right); why != nil {
		r.Undecided = append(r.Undecided, why)
	}
	slices.SortStableFunc(r.Breaks, func(a, b Break) int {
		return cmp.Or(cmp.Compare(rank(a), rank(b)), cmp.Compare(a.New.File, b.New.File), cmp.Compare(a.New.Line, b.New.Line))
	})
	return r.Report
}

func rank(b Break) int {
	if b.XSI {
		return 1
	}
	return 0
}

type reporter struct {
	Report
	left, right *retype.Schema
	direction   Direction
	court       *evidence.Court
}

func (r *reporter) add(b breaks.Break, w *Witness) {
	older, newer := b.Left.Location(), b.Right.Location()
	// What is gone has no place, but a report still needs the file.
	older.File, newer.File = cmp.Or(older.File, r.left.File), cmp.Or(newer.File, r.right.File)
	if r.direction == Forward {
		older, newer = newer, older
	}
	r.Breaks = append(r.Breaks, Break{b.ID, b.Kind, b.Message, b.Affects, older, newer, r.direction, b.XSI, w})
}

// confirm adds a break with the first of its documents that the validator bears out.
func (r *reporter) confirm(c *Checker, b breaks.Break) {
	var why *diag.Diagnostic
	for v, err := range b.Documents {
		if err != nil || v.Doubtful() {
			why = c.unrefuted(v.Value, err).Why
			continue
		}
		x, err := r.court.Confirm(v.Value, v.Note)
		if err == nil {
			r.add(b, newWitness(x))
			return
		}
		why = unconfirmed(b.Message, err)
	}
	if why != nil {
		if why.Location.File == "" {
			why.Location = b.Left.Location()
		}
		r.Undecided = append(r.Undecided, why)
	}
}

// constraints adds the IDs and keys that are new.
func (r *reporter) constraints(f *example.Finder) {
	seen := map[string]bool{}
	for _, s := range suspects(f, r.left, r.right) {
		b := breaks.OfSuspect(s, r.direction == Forward)
		if seen[b.ID] {
			continue
		}
		seen[b.ID] = true
		if x := r.court.Hunt(s, b.Message); x != nil {
			r.add(b, newWitness(x))
		} else {
			r.Undecided = append(r.Undecided, unproved(s))
		}
	}
}
