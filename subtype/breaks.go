package subtype

import (
	"cmp"
	"slices"

	"github.com/xre/xre/diag"
	"github.com/xre/xre/retype"
	"github.com/xre/xre/subtype/internal/breaks"
	"github.com/xre/xre/subtype/internal/search"
	"github.com/xre/xre/subtype/internal/witness"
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
	XSI bool
	// Wildcard is set if only a document that puts something in a wildcard can show it.
	Wildcard bool
	Witness  *Witness

	about *breaks.Break
}

// Details are the names and values of a break in full, where its sentences may abridge them.
type Details struct {
	// Elements are those that it is in, and Subjects the children and attributes that it is about. Each is written as
	// a document would have it, an attribute with an @; * stands for what a wildcard allows.
	Elements, Subjects []string
	// Values are the listed values, or the types for xsi:type, that one side lacks.
	Values []string
	// RenamedTo is the name that the other side most likely has for the subject, if one stands out.
	RenamedTo string
	// Old and New are the declarations in their files, as far as they are known.
	Old, New diag.Place
}

// Details returns those of b.
func (b Break) Details() Details {
	about := cmp.Or(b.about, &breaks.Break{})
	d := Details{about.Elements, about.Subjects, about.Values, about.RenamedTo, about.Left, about.Right}
	if b.Direction == Forward {
		d.Old, d.New = d.New, d.Old
	}
	return d
}

// IsAcceptedBy reports whether an identifier that a user has stored accepts b. Besides the ID, its
// short form does: the one without the detail after "~", which accepts every such change to the same names.
func (b Break) IsAcceptedBy(id string) bool {
	return id == b.ID || id != "" && b.about != nil && slices.Contains(b.about.ShortIDs, id)
}

// A Report is the breaks between two schemas. If nothing is undecided, every
// document that only one of them accepts is among those that some break affects.
type Report struct {
	Breaks    []Break
	Undecided diag.List
	// Possible gives, for each undecided item that can be accepted, the break that it may be. That has no witness.
	Possible map[*diag.Diagnostic]Break

	locator *locator
}

// Breaks lists every independent break between two versions of a schema, once each, in the order of the newer
// schema. Those that need a wildcard come after the others, and those that need xsi: attributes last.
// The schemas are as for [Checker.Documents].
func (c *Checker) Breaks(older, newer *retype.Schema, direction Direction) Report {
	if direction == Forward {
		older, newer = newer, older
	}
	q := c.compare(older, newer)
	q.Forward = direction == Forward
	report := q.report(c.tell)
	if slices.ContainsFunc(report.Undecided, mayRefine) {
		report = q.reportRefined(report)
	}
	slices.SortStableFunc(report.Breaks, func(a, b Break) int {
		return cmp.Or(a.rank()-b.rank(), cmp.Compare(a.New.File, b.New.File), a.New.Line-b.New.Line)
	})
	return report
}

func (b Break) rank() int {
	switch {
	case b.XSI:
		return 2
	case b.Wildcard:
		return 1
	}
	return 0
}

// reportRefined asks again about what a report leaves undecided, now that the left has fewer values.
// Each report covers all documents by itself, so the first one's breaks can stand for the same in the second.
func (q *comparison) reportRefined(first Report) Report {
	refined := q.refined()
	if refined == nil {
		return first
	}
	second := refined.report(func(Break) {})
	if len(second.Undecided) >= len(first.Undecided) {
		return first
	}
	for _, b := range second.Breaks {
		if !slices.ContainsFunc(first.Breaks, func(old Break) bool { return old.ID == b.ID }) {
			first.Breaks = append(first.Breaks, b)
			q.tell(b)
		}
	}
	first.Undecided, first.Possible = second.Undecided, second.Possible
	return first
}

func (c *Checker) tell(b Break) {
	if c.OnBreak != nil {
		c.OnBreak(b)
	}
}

type reporter struct {
	Report
	*comparison
	found func(Break)
}

func (q *comparison) report(found func(Break)) Report {
	r := reporter{comparison: q, found: found}
	r.Possible, r.locator = map[*diag.Diagnostic]Break{}, &locator{}
	r.locator.left, r.locator.right = q.verifier.Validators()
	r.locator.ambiguous = breaks.HasNamesakes(q.Right)
	r.terms()
	if q.options.Views {
		return r.Report // values have no annotations
	}
	for o := range r.objections {
		r.add(o)
	}
	return r.Report
}

const quickGoals = 10_000

// terms adds the breaks that the terms show.
//
// The parts say better where the trouble lies, and in a large schema they cost less. So the
// whole is asked only if that is quick, or if they show nothing: a yes always comes from it.
func (r *reporter) terms() {
	quick := search.Between(r.Left.Start, r.Right.Start)
	quick.Budget = r.pool.NewBudget(quickGoals)
	if r.pool.Holds(quick) {
		return
	}
	r.progress("declarations", 0, 1)
	all := r.Find(r.finder)
	for i, b := range all {
		r.progress("witnesses", i, len(all))
		r.confirm(b)
	}
	if len(r.Breaks) > 0 {
		return
	}
	switch whole := r.confirmed(r.verifier, r.Left, r.Right.Start); {
	case whole.Answer == Yes:
		r.Undecided = nil
		clear(r.Possible)
	case whole.Answer == No:
		r.add(objection{Break: r.Unexplained(), witness: whole.Witness().document})
	case len(r.Undecided) == 0:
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
		if err == nil && r.options.Views {
			x = witness.Plain(v.Value)
		}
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
	b := Break{ID: o.ID, about: &o.Break, Kind: o.Kind, Message: o.Message, Affects: o.Affects}
	b.XSI, b.Wildcard = o.XSI, o.Wildcard
	b.Old, b.New = o.Left.Location(), o.Right.Location()
	// What is gone has no place, but a report still needs the file.
	b.Old.File, b.New.File = cmp.Or(b.Old.File, r.Left.File), cmp.Or(b.New.File, r.Right.File)
	if r.Forward {
		b.Old, b.New, b.Direction = b.New, b.Old, Forward
	}
	if o.witness != nil {
		b.Witness = newWitness(o.witness)
		r.Breaks = append(r.Breaks, b)
		r.locator.breaks = append(r.locator.breaks, o.Break)
		r.found(b)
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
