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
	finder      *example.Finder
	verifier    *witness.Verifier
	left, right *retype.Schema
	forward     bool // left is the newer schema
}

func (c *Checker) compare(left, right *retype.Schema) *comparison {
	f := example.NewFinder(c.pool)
	verifier := witness.NewVerifier(c.ctx, f, left, right)
	return &comparison{Checker: c, finder: f, verifier: verifier, left: left, right: right}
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
	why := unread(q.left, q.right)
	if why == nil {
		return only(nil)
	}
	missing := append(slices.Sorted(maps.Keys(q.left.Missing)), strings.TrimSpace(why.Location.After))
	b := breaks.Break{Kind: why.Code, ID: breaks.Identifier(why.Code, missing)}
	return slices.Values([]objection{{Break: b, why: why}})
}

// identities yields the IDs, references to IDs and entities, and keys.
func (q *comparison) identities() iter.Seq[objection] {
	return func(yield func(objection) bool) {
		seen := map[string]bool{}
		var unshown []objection
		for _, s := range identity.Obligations(q.finder, q.left, q.right) {
			b := breaks.OfObligation(s, q.forward)
			if seen[b.ID] {
				continue
			}
			o := unproved(b, q.verifier.Falsify(s, b.Message))
			if o.witness == nil {
				unshown = append(unshown, o) // another element of that name may yet show it
				continue
			}
			seen[b.ID] = true
			if !yield(o) {
				return
			}
		}
		for _, o := range unshown {
			if !seen[o.ID] && !yield(o) {
				return
			}
			seen[o.ID] = true
		}
	}
}

// excludedEntities is about a left type such as NCName - ENTITY. Text types are compared as
// if every name were an entity, which makes such a type seem smaller than it is.
func (q *comparison) excludedEntities() iter.Seq[objection] {
	canExclude := q.left.Language != retype.XSD && q.left.Language != retype.DTD
	if !canExclude || identity.Roles(q.left.Start)&datatype.RoleNoEntity == 0 {
		return only(nil)
	}
	const message = "undecided: a text type excludes ENTITY, so it depends on each document's DTD"
	return only(diag.New(diag.Undecided, "incomparable-text", wholeFile(q.left), message))
}

// declarations yields a DTD's entities, notations, prefixes and xmlns attributes.
func (q *comparison) declarations() iter.Seq[objection] {
	return func(yield func(objection) bool) {
		for _, change := range doctype.Changes(q.ctx, q.finder, q.left, q.right) {
			b := breaks.OfDeclarations(change, q.forward)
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
