package subtype

import (
	"cmp"
	"slices"

	"github.com/xre/xre/diag"
	"github.com/xre/xre/retype"
	"github.com/xre/xre/subtype/internal/breaks"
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
	// ID depends only on the change itself, so it outlives other edits of the schemas.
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

	shortID string
}

// IsAcceptedBy reports whether an identifier that a user has stored accepts b. Besides the ID, its
// short form does: the one without the detail after "~", which accepts every such change to the same names.
func (b Break) IsAcceptedBy(id string) bool { return id == b.ID || id != "" && id == b.shortID }

// A Report is the breaks between two schemas. If nothing is undecided, every
// document that only one of them accepts is among those that some break affects.
type Report struct {
	Breaks    []Break
	Undecided diag.List
	// Possible gives, for each undecided item that can be accepted, the break that it may be. That has no witness.
	Possible map[*diag.Diagnostic]Break
}

// Breaks lists every independent break between two versions of a schema, once
// each, in the order of the newer schema; those that need xsi: attributes come last.
// The schemas are as for [Checker.Documents].
func (c *Checker) Breaks(older, newer *retype.Schema, direction Direction) Report {
	left, right := older, newer
	if direction == Forward {
		left, right = right, left
	}
	r := reporter{comparison: c.compare(left, right), direction: direction}
	r.forward, r.Possible = direction == Forward, map[*diag.Diagnostic]Break{}
	r.terms()
	for o := range r.objections {
		r.add(o)
	}
	slices.SortStableFunc(r.Report.Breaks, func(a, b Break) int {
		return cmp.Or(rank(a)-rank(b), cmp.Compare(a.New.File, b.New.File), a.New.Line-b.New.Line)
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
	*comparison
	direction Direction
}

// terms adds the breaks that the terms show.
func (r *reporter) terms() {
	whole := r.confirmed(r.verifier, r.left, r.right.Start)
	if whole.Answer == Yes {
		return
	}
	for _, b := range breaks.Find(r.finder, r.left, r.right, r.forward) {
		r.confirm(b)
	}
	// The parts say better where the trouble lies. A witness that failed for the whole is made up for by theirs.
	none := len(r.Report.Breaks) == 0
	switch {
	case len(r.Undecided) > 0 && (whole.Answer == Undecided || !none):
	case whole.Answer == No && none:
		r.add(objection{Break: breaks.Unexplained(r.left, r.right, r.forward), witness: whole.Witness().document})
	case whole.Answer == Undecided && (none || whole.Why.Code != unconfirmedWitness):
		r.add(objection{why: whole.Why})
	}
}

// confirm adds a break with the first of its documents that the validator bears out.
func (r *reporter) confirm(b breaks.Break) {
	var why *diag.Diagnostic
	for v, err := range b.Documents {
		if err != nil || v.Doubtful() {
			why = r.unrefuted(v.Value, err).Why
			continue
		}
		x, err := r.verifier.Confirm(v.Value, v.Note)
		if err == nil {
			r.add(objection{Break: b, witness: x})
			return
		}
		why = unconfirmed(b.Message, err)
	}
	if why != nil {
		if why.Location.File == "" {
			why.Location = b.Left.Location()
		}
		r.add(objection{Break: b, why: why})
	}
}

func (r *reporter) add(o objection) {
	b := Break{ID: o.ID, shortID: o.ShortID, Kind: o.Kind, Message: o.Message, Affects: o.Affects}
	b.Direction, b.XSI = r.direction, o.XSI
	b.Old, b.New = o.Left.Location(), o.Right.Location()
	// What is gone has no place, but a report still needs the file.
	b.Old.File, b.New.File = cmp.Or(b.Old.File, r.left.File), cmp.Or(b.New.File, r.right.File)
	if r.forward {
		b.Old, b.New = b.New, b.Old
	}
	if o.witness != nil {
		b.Witness = newWitness(o.witness)
		r.Report.Breaks = append(r.Report.Breaks, b)
		return
	}
	r.Undecided = append(r.Undecided, o.why)
	if b.ID == "" {
		b.Kind, b.ID = o.why.Code, string(o.why.Code)
	}
	if r.ctx.Err() == nil {
		r.Possible[o.why] = b
	}
}
