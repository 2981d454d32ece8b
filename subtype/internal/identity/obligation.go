// Package identity finds the IDs, keys and assertions of one schema that another is not known to imply.
//
// They are not regular, so containment of the terms says nothing about them. This package pairs every left element
// with every right one that may match the same node, and looks at each pair for what the right asks and the left
// does not. That is an obligation: it needs a witness, or else the answer is undecided. There may be too
// many obligations, but never too few, so with none the constraints are implied.
package identity

import (
	"iter"
	"slices"

	"github.com/xre/xre/internal/assertion"
	"github.com/xre/xre/retype"
	"github.com/xre/xre/retype/datatype"
	"github.com/xre/xre/subtype/internal/example"
)

// An Obligation is a constraint on the right that the left is not known to imply.
type Obligation struct {
	Way   example.Way // on the left, from the top down to the element
	Right example.Step
	// Trials are wishes for left documents that may break the constraint, the likeliest first.
	Trials iter.Seq[*example.Wish]
	// Hidden is set if it can fail only for a target in a wildcard that the right skips.
	Hidden bool
	// Circumstances stand for the other changes that bear on what a key rejects.
	Circumstances []string

	// Either a key, a test, or a role that a text has on only one side.
	Test      *assertion.Test
	Selects   bool // the test is one of a type table, and all of that is in question
	Key       *retype.Key
	Role      datatype.Role
	Lost      bool             // the role is an ID that the right does not know
	Attribute retype.NameClass // which has the role, or else it is the element's text

	pair *pair
}

// Obligations returns the constraints of right that a document of left may break, though its terms fit.
//
// Pairing by names is cheap, but may pair elements that never meet. So the pairs that an obligation
// rests on are looked at more closely, and if one turns out impossible, all is done again without it.
func Obligations(f *example.Finder, left, right *retype.Schema) []Obligation {
	elements := right.Start.Reachable(true)
	hasKeys, hasTests := slices.ContainsFunc(elements, declaresKeys), Asserts(elements)
	if left.Start == right.Start || !hasKeys && !hasTests && Roles(right.Start)&checkedRoles == 0 {
		return nil
	}
	a := &aligner{Finder: f, possible: map[link]bool{}, declares: right.Language == retype.XSD}
	top := pair{left: example.Top(left.Start), right: example.Top(right.Start)}
	for {
		pairs := a.align(top)
		obligations := roleObligations(&selector{Finder: f, unskipped: retype.AnyName()}, left, pairs.contents)
		if hasKeys {
			obligations = append(obligations, newKeyProver(f, pairs).obligations()...)
		}
		if hasTests {
			obligations = append(obligations, a.testObligations(pairs.contents)...)
		}
		again := false
		for _, o := range obligations {
			again = a.rulesOut(o.pair) || again
		}
		if !again {
			return obligations
		}
	}
}

func declaresKeys(e *retype.Term) bool { return len(e.Element().Keys) > 0 }
