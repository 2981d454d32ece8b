package identity

import (
	"cmp"
	"maps"
	"slices"

	"github.com/xre/xre/internal/assertion"
	"github.com/xre/xre/internal/base/lists"
	"github.com/xre/xre/internal/base/memo"
	"github.com/xre/xre/retype"
	"github.com/xre/xre/subtype/internal/example"
	"github.com/xre/xre/subtype/internal/search"
)

// An assertion is implied where the left has the same one, and it sees the same on both sides. Like a key, it compares
// values and not strings: "9" le "10" holds for two xs:int, and fails once they turn into xs:string.

// Asserts reports whether one of some elements may have an assertion, or a type table that the terms do not hold.
func Asserts(elements []*retype.Term) bool {
	declared := func(e *retype.Term) *retype.Content { return e.Element().Content() }
	return slices.ContainsFunc(lists.DistinctBy(elements, declared), func(e *retype.Term) bool {
		return declared(e).Rules != nil && slices.ContainsFunc(e.Element().Contents(), asserts)
	})
}

func asserts(c *retype.Content) bool { return c.Rules.Asserts() }

// A testProver holds the tests of the right against the left.
type testProver struct {
	*aligner
	contents []*pair
	// sighted says for a test whether it may see a difference in any pair of contents at all.
	sighted memo.Map[*assertion.Test, bool]
	below   memo.Map[[2]*retype.Content, []*pair]
}

func (a *aligner) testObligations(contents []*pair) (obligations []Obligation) {
	t := &testProver{aligner: a, contents: contents}
	for _, p := range contents {
		for _, test := range t.unimplied(p) {
			obligations = append(obligations, Obligation{Way: p.way(), Right: p.right, Test: test, pair: p})
		}
	}
	return append(obligations, t.tables()...)
}

// unimplied returns the assertions on the right of a pair that an element may fail.
func (t *testProver) unimplied(p *pair) (tests []*assertion.Test) {
	left, right := rulesOf(p.left.Content), p.right.Content.Rules
	if !right.Asserts() {
		return nil
	}
	for _, test := range right.Assertions {
		if !left.Has(test) || t.seesChange(test, p) {
			tests = append(tests, test)
		}
	}
	tests = append(tests, right.Text.Unimplied(left.Text)...)
	if right.Text.Asserts() && !sameDefault(p.left.Content.Default, p.right.Content.Default) {
		tests = append(tests, right.Text.Unimplied(nil)...)
	}
	allowed := t.Shape.AttributeNames(p.left.Content.Type)
	_, _, names := retype.Named(slices.Collect(maps.Keys(right.Attributes))...).Intersect(allowed).Form()
	for _, name := range names {
		tests = append(tests, right.Attributes[name].Unimplied(left.Attributes[name])...)
	}
	return lists.Distinct(tests)
}

func rulesOf(c *retype.Content) *assertion.Rules { return cmp.Or(c.Rules, &assertion.Rules{}) }

// seesChange reports whether a test on the element of a pair may see other values on the right than on the left.
func (t *testProver) seesChange(test *assertion.Test, p *pair) bool {
	switch {
	case t.attributesDiffer(test, p), test.ReadsValue() && valueDiffers(test, p), test.ReadsText() && textDiffers(p):
		return true
	case !test.LooksInside():
		return false
	}
	differs := func(p *pair) bool { return t.attributesDiffer(test, p) || valueDiffers(test, p) }
	anywhere := func(*assertion.Test) bool { return slices.ContainsFunc(t.contents, differs) }
	return t.sighted.Of(test, anywhere) && t.holdsSome(p, func(inner *pair) bool {
		_, _, listed := inner.names().Form()
		isRead := !inner.names().IsFinite() && test.ReadsElements() || slices.ContainsFunc(listed, test.ReadsElement)
		return t.attributesDiffer(test, inner) || test.ReadsText() && textDiffers(inner) ||
			isRead && (valueDiffers(test, inner) || t.holdsSome(inner, textDiffers))
	})
}

// holdsSome reports whether an element in that of a pair, at any depth, may have contents that pass a test.
func (t *testProver) holdsSome(p *pair, test func(*pair) bool) bool {
	top := pair{left: example.Top(p.left.Content.Type), right: example.Top(p.right.Content.Type)}
	below := t.below.Of([2]*retype.Content{p.left.Content, p.right.Content}, func([2]*retype.Content) []*pair {
		return t.possiblePairs(top)
	})
	return slices.ContainsFunc(below, func(e *pair) (found bool) {
		t.eachContents(*e, func(p pair) { found = found || mayMeet(&p) && test(&p) })
		return found
	})
}

// possiblePairs returns the pairs of elements below a pair, without those that cannot meet.
func (a *aligner) possiblePairs(top pair) []*pair {
	for {
		elements, again := a.align(top).elements, false
		for _, e := range elements {
			again = a.rulesOut(e) || again
		}
		if !again {
			return elements
		}
	}
}

func mayMeet(p *pair) bool {
	return p.left.Content.Type != retype.Never && p.right.Content.Type != retype.Never
}

// attributesDiffer reports whether an attribute that a test may read has another type or default on the right.
func (t *testProver) attributesDiffer(test *assertion.Test, p *pair) bool {
	left, right := rulesOf(p.left.Content).Attributes, rulesOf(p.right.Content).Attributes
	allowed := t.Shape.AttributeNames(p.left.Content.Type)
	for _, name := range slices.AppendSeq(slices.Collect(maps.Keys(left)), maps.Keys(right)) {
		if test.ReadsAttribute(name) && allowed.Contains(name) && !test.ReadsAlike(left[name], right[name]) {
			return true
		}
	}
	return slices.ContainsFunc(changedDefaults(t.Finder, p), func(d defaultChange) bool {
		name, isAttribute := d.attribute.Single()
		return isAttribute && test.ReadsAttribute(name)
	})
}

// textDiffers reports whether an element has other text on the right: by a default, or since white space between
// elements is text only in mixed content.
func textDiffers(p *pair) bool {
	left, right := p.left.Content, p.right.Content
	return rulesOf(left).Holds != rulesOf(right).Holds || !sameDefault(left.Default, right.Default)
}

func valueDiffers(test *assertion.Test, p *pair) bool {
	return textDiffers(p) || !test.ReadsAlike(rulesOf(p.left.Content).Text, rulesOf(p.right.Content).Text)
}

// The terms hold every alternative of a table that is not regular. So they show only that each left alternative
// fits some right one. It must fit the one that the right selects, which is known if the tables are the same.

// tables returns an obligation for each left element that may meet a right table which it is not known to satisfy.
func (t *testProver) tables() (obligations []Obligation) {
	sameAncestry := !slices.ContainsFunc(t.contents, t.inheritsOtherwise)
	seen := once[*retype.Term]{}
	for _, parent := range t.contents {
		rights := t.Index(parent.right.Content.Type)
		for _, l := range t.Elements(t.Live(parent.left.Content.Type)) {
			tabled := lists.Filter(rights.Overlapping(l.Names()), hasTable)
			if len(tabled) == 0 {
				continue
			}
			table := tableOf(tabled[0])
			isImplied := (sameAncestry || !table.Inherits) && t.fitsSelected(l, tabled)
			if isImplied || !t.shareAPlace(parent, l, tabled...) || !seen.first(l, tabled[0], false) {
				continue
			}
			o := Obligation{Way: append(parent.way(), t.WithValues(l)), Right: example.Declared(tabled[0])}
			o.Test, o.Selects, o.pair = table.Tests[0], true, parent
			obligations = append(obligations, o)
		}
	}
	return obligations
}

func (t *testProver) fitsSelected(l *retype.Term, tabled []*retype.Term) bool {
	if !lists.All(tabled, func(r *retype.Term) bool { return tableOf(r).Same(tableOf(l)) }) {
		return false
	}
	selected := lists.Filter(tabled, func(r *retype.Term) bool { return !areOtherAlternatives(l, r) })
	return t.Pool.Holds(search.Between(l, t.Store.Choice(selected...)))
}

// inheritsOtherwise reports whether an element may hand down other attributes on the right than on the left.
func (t *testProver) inheritsOtherwise(p *pair) bool {
	left := retype.Named(rulesOf(p.left.Content).Inheritable...)
	right := retype.Named(rulesOf(p.right.Content).Inheritable...)
	allowed := t.Shape.AttributeNames(p.left.Content.Type)
	isHandedDown := func(d defaultChange) bool { return d.attribute.Overlaps(left.Union(right)) }
	return !left.Intersect(allowed).Equal(right.Intersect(allowed)) ||
		!left.Union(right).IsEmpty() && slices.ContainsFunc(changedDefaults(t.Finder, p), isHandedDown)
}

func hasTable(e *retype.Term) bool { return tableOf(e) != nil }

func tableOf(e *retype.Term) *assertion.Table { return rulesOf(e.Element().Content()).Table }

// areOtherAlternatives reports whether two elements are different alternatives of the same table, and so never meet.
func areOtherAlternatives(l, r *retype.Term) bool {
	left, right := l.Element().Content().Rules, r.Element().Content().Rules
	return left != nil && right != nil && left.Table != nil && left.Table.Same(right.Table) &&
		left.Alternative != right.Alternative
}
