package subtype

import (
	"fmt"

	"github.com/xre/xre/diag"
	"github.com/xre/xre/retype"
	"github.com/xre/xre/subtype/internal/example"
	"github.com/xre/xre/subtype/internal/search"
	"github.com/xre/xre/subtype/internal/witness"
)

// Documents reports whether every document that is valid under left is valid
// under right, IDs, keys and entities included. If not, the validator has confirmed the witness.
//
// Both schemas have a start type in the checker's store, and a DTD has its namespaces.
func (c *Checker) Documents(left, right *retype.Schema) Result {
	q := c.compare(left, right)
	result := q.answer()
	if result.Answer == Undecided && mayRefine(result.Why) {
		if refined := q.refined(); refined != nil {
			return refined.answer()
		}
	}
	return result
}

// mayRefine reports whether the left schema's own constraints may be why there is no witness.
func mayRefine(why *diag.Diagnostic) bool {
	return why.Code == unconfirmedWitness || why.Code == "unproved-constraint"
}

func (q *comparison) answer() Result {
	result := q.confirmed(q.verifier, q.Left, q.Right.Start)
	if result.Answer == No {
		return result
	}
	for o := range q.objections {
		if o.witness != nil {
			return shown(No, o.witness)
		}
		if result.Answer == Yes || o.why.Code == "unread-part" {
			result = undecided(o.why)
		}
	}
	return result
}

// confirmed compares the terms alone, and has the verifier confirm a witness.
func (c *Checker) confirmed(verifier *witness.Verifier, left *retype.Schema, right *retype.Term) Result {
	v, err := c.pool.Smallest(search.Between(left.Start, right))
	if !v.Certain() {
		return c.unrefuted(v, err)
	}
	if roots := example.Roots(c.store, left); roots != left.Start {
		if better := c.pool.Example(search.Between(roots, right)); better != nil {
			v = better
		}
	}
	x, err := verifier.Confirm(v, "")
	if err == nil {
		return shown(No, x)
	}
	d := unconfirmed(fmt.Sprintf("the types differ on %s", plainWitness(v)), err)
	if right == retype.Never {
		d = unconfirmed(fmt.Sprintf("the types allow %s", plainWitness(v)), err)
	}
	return undecided(d)
}

const unconfirmedWitness diag.Code = "unconfirmed-witness"

func unconfirmed(claim string, err error) *diag.Diagnostic {
	if d := unreadRejection(claim, err); d != nil {
		return d
	}
	return diag.New(diag.Undecided, unconfirmedWitness, diag.Location{},
		"undecided: %s, but no valid document came of that: %v", claim, err)
}

func shown(answer Answer, x *witness.Document) Result {
	w := newWitness(x)
	return Result{Answer: answer, witness: func() *Witness { return w }}
}

// Example reports whether any document is valid under s, and gives a smallest one
// as the witness. The other schemas lend it their prefixes.
func (c *Checker) Example(s *retype.Schema, others ...*retype.Schema) Result {
	result := c.confirmed(witness.NewVerifier(c.ctx, example.NewFinder(c.pool), s, nil, others...), s, retype.Never)
	switch result.Answer {
	case Yes:
		result.Answer = No
	case No:
		result.Answer = Yes
	}
	return result
}
