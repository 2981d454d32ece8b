package subtype

import (
	"iter"
	"maps"
	"slices"
	"strings"

	"github.com/xre/xre/diag"
	"github.com/xre/xre/retype"
	"github.com/xre/xre/retype/datatype"
	"github.com/xre/xre/subtype/internal/breaks"
	"github.com/xre/xre/subtype/internal/doctype"
	"github.com/xre/xre/subtype/internal/example"
	"github.com/xre/xre/subtype/internal/identity"
	"github.com/xre/xre/subtype/internal/witness"
)

// annotations is the one list of what decides validity besides the terms. Each entry yields all that
// it cannot prove the left schema to imply, so a yes needs the terms to be contained and no entry to yield.
//
// A test holds every field of a schema, an element and a content to this list, and a new role of a text is
// an obligation until [identity.Suspects] is told otherwise.
var annotations = []func(*comparison) iter.Seq[objection]{
	(*comparison).unreadParts,
	(*comparison).identities,
	(*comparison).excludedEntities,
	(*comparison).declarations,
}

// A comparison asks whether the documents of one schema are documents of another.
type comparison struct {
	*Checker
	finder   *example.Finder
	verifier *witness.Verifier
	breaks.Versions
}

func (c *Checker) compare(left, right *retype.Schema) *comparison {
	f := example.NewFinder(c.pool)
	verifier := witness.NewVerifier(c.ctx, f, left, right)
	return &comparison{c, f, verifier, breaks.Versions{Left: left, Right: right}}
}

// refined returns the comparison with a left schema that leaves out what its own constraints forbid, or nil.
func (q *comparison) refined() *comparison {
	left := *q.Left
	left.Start = identity.Refine(q.finder, q.Left)
	if left.Start == nil {
		return nil
	}
	refined := *q
	refined.Left = &left
	return &refined
}

// An objection is something that the right schema asks for, and the left is not known to give.
type objection struct {
	breaks.Break
	// witness shows that it does not. If that is nil, why is the reason that it is undecided.
	witness *witness.Document
	why     *diag.Diagnostic
}

func (q *comparison) objections(yield func(objection) bool) {
	for _, annotation := range annotations {
		for o := range annotation(q) {
			if !yield(o) {
				return
			}
		}
	}
}

// unproved returns the objection for a change, with its witness if one was found.
func unproved(b breaks.Break, witness *witness.Document) objection {
	why := diag.New(diag.Undecided, "unproved-constraint", b.Right.Location(),
		"undecided: %s; no document was found that this rejects, and no proof that there is none", b.Message)
	if why.Location.File == "" {
		why.Location = b.Left.Location()
	}
	return objection{b, witness, why}
}

// only yields the objection for a reason that is about no single change, unless that is nil.
func only(why *diag.Diagnostic) iter.Seq[objection] {
	return func(yield func(objection) bool) {
		if why != nil {
			yield(objection{why: why})
		}
	}
}

// unreadParts yields one objection for all that is missing, so its identifier names it all.
func (q *comparison) unreadParts() iter.Seq[objection] {
	why := unread(q.Left, q.Right)
	if why == nil {
		return only(nil)
	}
	missing := append(slices.Sorted(maps.Keys(q.Left.Missing)), strings.TrimSpace(why.Location.After))
	b := breaks.Break{Kind: why.Code, ID: breaks.Identifier(why.Code, missing)}
	return slices.Values([]objection{{Break: b, why: why}})
}

// identities yields the IDs, references to IDs and entities, keys and assertions.
func (q *comparison) identities() iter.Seq[objection] {
	return func(yield func(objection) bool) {
		groups := breaks.GroupObligations(identity.Obligations(q.finder, q.Left, q.Right))
		all := q.OfObligations(groups)
		for i, b := range all {
			q.progress("identity constraints", i, len(all))
			b.IsFault = witness.Breaking(groups[i][0])
			if !yield(unproved(b, q.falsify(groups[i], b.Message))) {
				return
			}
		}
	}
}

// maxFalsified bounds the obligations of one declaration that a witness is built for.
const maxFalsified = 8

func (q *comparison) falsify(obligations []identity.Obligation, note string) *witness.Document {
	for _, o := range obligations[:min(len(obligations), maxFalsified)] {
		if x := q.verifier.Falsify(o, note); x != nil {
			return x
		}
	}
	return nil
}

// excludedEntities is about a left type such as NCName - ENTITY. Text types are compared as
// if every name were an entity, which makes such a type seem smaller than it is.
func (q *comparison) excludedEntities() iter.Seq[objection] {
	canExclude := q.Left.Language != retype.XSD && q.Left.Language != retype.DTD
	if !canExclude || identity.Roles(q.Left.Start)&datatype.RoleNoEntity == 0 {
		return only(nil)
	}
	const message = "undecided: a text type excludes ENTITY, so it depends on each document's DTD"
	return only(diag.New(diag.Undecided, "incomparable-text", wholeFile(q.Left), message))
}

// declarations yields a DTD's entities, notations, prefixes and xmlns attributes.
func (q *comparison) declarations() iter.Seq[objection] {
	return func(yield func(objection) bool) {
		for _, change := range doctype.Changes(q.ctx, q.finder, q.Left, q.Right) {
			b := q.OfDeclarations(change)
			if change.Witness != nil {
				change.Witness.Layout.Note = b.Message
				change.Witness.Rejection = diag.New(diag.Fails, b.Kind, b.Right.Location(), "%s", b.Message)
			}
			if !yield(unproved(b, change.Witness)) {
				return
			}
		}
	}
}

func wholeFile(s *retype.Schema) diag.Location {
	return diag.Location{Position: diag.Position{File: s.File}}
}
