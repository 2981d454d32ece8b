package engine

import (
	"context"
	"slices"
	"strings"
	"sync"

	"github.com/xre/xre/diag"
	"github.com/xre/xre/internal/base/lists"
	"github.com/xre/xre/internal/wildcard"
	"github.com/xre/xre/retype"
	"github.com/xre/xre/subtype"
)

// A Compatibility is a question about two versions of a schema.
type Compatibility struct {
	Backward, Forward  bool
	NoXSI, NoWildcards bool
	Changes            bool              // also find the additions and the version step
	Namespaces         map[string]string // from old to new
	Accept             []string          // identifiers of the breaks that are intended
}

// An Outcome is the breaks that are not intended, and the identifiers that accepted the others.
type Outcome struct {
	Breaks    []subtype.Break
	Undecided diag.List
	Possible  map[*diag.Diagnostic]subtype.Break // as in [subtype.Report]
	Accepted  []string
	Warnings  diag.List
	Release   *Release // if the changes were asked for

	reports []subtype.Report
}

// Breaks lists the breaking changes between two schemas of one store.
// Those that need a wildcard come after the others, and those that need xsi:type last.
func (q Compatibility) Breaks(c *subtype.Checker, older, newer *retype.Schema) (all Outcome) {
	moves, unused := used(q.Namespaces, older)
	all.Warnings, all.Possible = unused, map[*diag.Diagnostic]subtype.Break{}
	if q.NoXSI {
		older, newer = WithoutXSI(older), WithoutXSI(newer)
	}
	oldDocuments := sync.OnceValue(func() *retype.Schema { return q.documents(older) })
	newDocuments := sync.OnceValue(func() *retype.Schema { return q.documents(newer) })
	// The side that rejects changes its namespaces, so that each witness is a real document of the other.
	backward := sync.OnceValue(func() subtype.Report {
		return c.Breaks(oldDocuments(), moves.undone(newer, older), subtype.Backward)
	})
	forward := sync.OnceValue(func() subtype.Report {
		return c.Breaks(moves.done(older), newDocuments(), subtype.Forward)
	})
	if q.Backward {
		all.add(backward(), q.Accept)
		all.Warnings = append(all.Warnings, q.vacuity(c, oldDocuments())...)
	}
	if q.Forward {
		all.add(forward(), q.Accept)
		all.Warnings = append(all.Warnings, q.vacuity(c, newDocuments())...)
	}
	if q.Changes {
		all.Release = q.release(backward(), forward())
	}
	slices.SortStableFunc(all.Breaks, func(a, b subtype.Break) int { return rarity(a) - rarity(b) })
	if slices.ContainsFunc(all.Breaks, isAboutValues) {
		all.Warnings = append(all.Warnings, mixedXSDVersions(older, newer)...)
	}
	if isBorrowed(older) || isBorrowed(newer) {
		all.excuseBorrowed()
	}
	return all
}

// Fails reports whether b is a break that the question is about, and that is not intended.
func (q Compatibility) Fails(b subtype.Break) bool {
	isAsked := b.Direction == subtype.Backward && q.Backward || b.Direction == subtype.Forward && q.Forward
	return isAsked && !slices.ContainsFunc(q.Accept, b.IsAcceptedBy)
}

// documents narrows the schema whose documents must stay valid.
func (q Compatibility) documents(s *retype.Schema) *retype.Schema {
	if q.NoWildcards {
		return WithStart(s, wildcard.Without(s.Store, s.Start))
	}
	return s
}

// vacuity warns if a narrowed schema has no document left, so that no change could break one.
func (q Compatibility) vacuity(c *subtype.Checker, s *retype.Schema) diag.List {
	if !q.NoWildcards || c.Contains(s.Start, retype.Never).Answer != subtype.Yes {
		return nil
	}
	const message = "no document is valid without putting something in a wildcard, so none was compared"
	d := diag.New(diag.Holds, "empty-type", wholeFile(s.File), message)
	return diag.List{d.WithHint("leave out --no-wildcards")}
}

func rarity(b subtype.Break) int {
	switch {
	case b.XSI:
		return 2
	case b.Wildcard:
		return 1
	}
	return 0
}

func isAboutValues(b subtype.Break) bool {
	return strings.HasSuffix(string(b.Kind), "-narrowed") || strings.HasSuffix(string(b.Kind), "-widened")
}

// mixedXSDVersions returns a warning if only one of two XSDs is read as 1.1. To remove the last assertion
// makes a schema 1.0, and every date then breaks though nobody has touched it.
func mixedXSDVersions(older, newer *retype.Schema) diag.List {
	from, to := xsdVersion(older), xsdVersion(newer)
	if from == "" || to == "" || from == to {
		return nil
	}
	return diag.List{diag.New(diag.Holds, "xsd-versions-differ", wholeFile(newer.File),
		"this is read as XSD %s and the old schema as %s, which differ on the year 0000, +INF and URIs", to, from).
		WithHint("if both will meet a 1.1 validator, use --xsd-version 1.1")}
}

// xsdVersion returns the version that s was read in, or "" if it is no XSD. Only the contents of 1.1 have rules.
func xsdVersion(s *retype.Schema) string {
	if s.Language != retype.XSD {
		return ""
	}
	for _, global := range s.Globals {
		switch content := global.Element().Content(); {
		case content.Rules != nil:
			return "1.1"
		case content.Type != retype.Never:
			return "1.0"
		}
	}
	return ""
}

func isBorrowed(s *retype.Schema) bool {
	return s.Unread != nil && s.Unread.Effect == retype.OtherValues
}

// excuseBorrowed makes a warning of a part that was read from the other version, as long as there are breaks.
// It bars only a yes: the answer is no either way, for the schemas as the user's catalogs have them.
func (o *Outcome) excuseBorrowed() {
	o.Undecided = slices.DeleteFunc(o.Undecided, func(d *diag.Diagnostic) bool {
		if len(o.Breaks) == 0 || d.Code != "unread-part" {
			return false
		}
		delete(o.Possible, d)
		warning := *d
		warning.Outcome = diag.Holds
		warning.Message = "there may be more breaks in" +
			strings.TrimPrefix(d.Message, "undecided: the answer depends on")
		o.Warnings = append(o.Warnings, &warning)
		return true
	})
}

func (o *Outcome) add(r subtype.Report, accept []string) {
	o.reports = append(o.reports, r)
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
