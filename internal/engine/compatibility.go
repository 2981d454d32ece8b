package engine

import (
	"context"
	"slices"

	"github.com/xre/xre/diag"
	"github.com/xre/xre/internal/base/lists"
	"github.com/xre/xre/retype"
	"github.com/xre/xre/subtype"
)

// A Compatibility is a question about two versions of a schema.
type Compatibility struct {
	Backward, Forward bool
	NoXSI             bool
	Namespaces        map[string]string // from old to new
	Accept            []string          // identifiers of the breaks that are intended
}

// An Outcome is the breaks that are not intended, and the identifiers that accepted the others.
type Outcome struct {
	subtype.Report
	Accepted []string
}

// Breaks lists the breaking changes between two schemas of one store. Those that need xsi:type come last.
func (q Compatibility) Breaks(c *subtype.Checker, older, newer *retype.Schema) Outcome {
	if q.NoXSI {
		older, newer = WithoutXSI(older), WithoutXSI(newer)
	}
	// The side that rejects changes its namespaces, so that each witness is a real document of the other.
	moves := completed(q.Namespaces, older)
	all := Outcome{Report: subtype.Report{Possible: map[*diag.Diagnostic]subtype.Break{}}}
	if q.Backward {
		all.add(c.Breaks(older, moves.undone(newer, older), subtype.Backward), q.Accept)
	}
	if q.Forward {
		all.add(c.Breaks(moves.done(older), newer, subtype.Forward), q.Accept)
	}
	plain := slices.DeleteFunc(slices.Clone(all.Breaks), func(b subtype.Break) bool { return b.XSI })
	all.Breaks = slices.Concat(plain, slices.DeleteFunc(all.Breaks, func(b subtype.Break) bool { return !b.XSI }))
	return all
}

func (o *Outcome) add(r subtype.Report, accept []string) {
	for _, b := range r.Breaks {
		if !o.accepts(b, accept) {
			o.Breaks = append(o.Breaks, b)
		}
	}
	for _, d := range r.Undecided {
		b, identified := r.Possible[d]
		if identified && o.accepts(b, accept) {
			continue
		}
		o.Undecided = append(o.Undecided, d)
		if identified {
			o.Possible[d] = b
		}
	}
}

// accepts notes the identifiers that accept b, as they were given, and reports whether there are any.
func (o *Outcome) accepts(b subtype.Break, accept []string) bool {
	ids := lists.Filter(accept, b.IsAcceptedBy)
	o.Accepted = lists.Distinct(append(o.Accepted, ids...))
	return len(ids) > 0
}

// Uncompared returns a warning if a DTD is to accept the documents of another language, and otherwise nothing.
// No DTD takes a document however it is written, so the comparison leaves that out.
func Uncompared(left, right *retype.Schema) diag.List {
	if right.DTD == nil || left.DTD != nil {
		return nil
	}

	return diag.List{diag.New(diag.Holds, "dtd-spelling", wholeFile(right.File),
		"a DTD also checks prefixes, xmlns attributes, and comments in EMPTY elements; "+
			"those are not compared with another language")}
}

// Checker returns a checker for the types that e loads.
func (e *Engine) Checker(ctx context.Context) *subtype.Checker {
	return subtype.New(ctx, e.Loader.Store, subtype.Options{MaxGoals: e.MaxGoals})
}

// WithStart returns a copy of s that has another start type.
func WithStart(s *retype.Schema, start *retype.Term) *retype.Schema {
	changed := *s
	changed.Start = start
	return &changed
}

// WithoutXSI returns the documents of s that have no xsi: attribute.
func WithoutXSI(s *retype.Schema) *retype.Schema { return WithStart(s, s.Store.WithoutXSI(s.Start)) }
