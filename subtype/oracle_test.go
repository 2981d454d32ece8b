package subtype_test

import (
	"slices"
	"strconv"
	"testing"

	"github.com/xre/xre/internal/typetest"
	"github.com/xre/xre/retype"
	"github.com/xre/xre/subtype"
	"github.com/xre/xre/xmlbridge"
)

// An oracle holds the checker's answers against the naive reference for membership.
type oracle struct {
	*testing.T
	store   *retype.Store
	checker *subtype.Checker
	answers map[subtype.Answer]int
}

func newOracle(t *testing.T) *oracle {
	store := retype.NewStore()
	return &oracle{t, store, subtype.New(t.Context(), store, subtype.Options{}), map[subtype.Answer]int{}}
}

// wrap puts a term inside the element r, so that its values are documents.
func (o *oracle) wrap(t *retype.Term) *retype.Term { return o.store.Element(typetest.Name("r"), t) }

func wrapped(v typetest.Value) typetest.Value {
	return typetest.Value{Items: []typetest.Item{typetest.Element("r", v)}}
}

func (o *oracle) fail(a, b *retype.Term, format string, args ...any) {
	o.Helper()
	o.Fatalf(format+"\nleft:  %s\nright: %s", append(args, typetest.Format(a), typetest.Format(b))...)
}

func (o *oracle) read(w *subtype.Witness) typetest.Item {
	tree, err := xmlbridge.Parse("witness", []byte(w.String()), xmlbridge.Options{})
	if err != nil {
		o.Fatalf("the witness %s is not XML: %v", w, err)
	}
	return typetest.FromNode(tree.Root())
}

// maxReferenceText is the longest witness that the reference is sure to be able to judge.
const maxReferenceText = 150

// contains checks an answer about two element types: a yes against the values, a no by its witness.
func (o *oracle) contains(a, b *retype.Term, values []typetest.Value) {
	o.Helper()
	result := o.checker.Contains(a, b)
	o.answers[result.Answer]++
	if result.Answer == subtype.Undecided {
		o.fail(a, b, "undecided: %v", result.Why)
	}
	elements := 0
	if w := result.Witness(); w != nil && len(w.String()) <= maxReferenceText {
		item := o.read(w)
		if elements = countElements(item); !typetest.AcceptsItem(a, item) || typetest.AcceptsItem(b, item) {
			o.fail(a, b, "%s is no witness", w)
		}
	} else if w != nil {
		return
	}
	for _, v := range values {
		// Attributes and texts have their costs too, so only a value without them is surely smaller.
		smaller := v.Size() == countElements(v.Items[0]) && v.Size() < elements-1
		if (result.Answer == subtype.Yes || smaller) && typetest.Accepts(a, v) && !typetest.Accepts(b, v) {
			o.fail(a, b, "the answer is %v with the witness %v, but %s is one", result.Answer, result.Witness(), v.Items[0].XML())
		}
	}
}

func countElements(it typetest.Item) int {
	if it.IsText() {
		return 0
	}
	n := 1
	for _, child := range it.Content.Items {
		n += countElements(child)
	}
	return n
}

// combines checks the intersection and the difference of two types against the values.
func (o *oracle) combines(a, b *retype.Term, values []typetest.Value) {
	o.Helper()
	both, err := o.checker.Intersect(a, b)
	if err != nil {
		o.fail(a, b, "Intersect: %v", err)
	}
	only, err := o.checker.Difference(a, b)
	if err != nil {
		o.fail(a, b, "Difference: %v", err)
	}
	for _, v := range values {
		inA, inB := typetest.Accepts(a, v), typetest.Accepts(b, v)
		if got := typetest.Accepts(both, v); got != (inA && inB) {
			o.fail(a, b, "the intersection %s says %v of %s", typetest.Format(both), got, wrapped(v).Items[0].XML())
		}
		if got := typetest.Accepts(only, v); got != (inA && !inB) {
			o.fail(a, b, "the difference %s says %v of %s", typetest.Format(only), got, wrapped(v).Items[0].XML())
		}
	}
}

func TestEverySmallPairOfTypes(t *testing.T) {
	typetest.Long(t)
	t.Parallel()
	o := newOracle(t)
	terms := typetest.SmallTerms(o.store, typetest.SmallLeaves(o.store), 3)
	bare := typetest.SmallValues(3)
	var documents []typetest.Value
	for _, v := range bare {
		documents = append(documents, wrapped(v))
	}
	// Membership is the slow part, so each term is given only the values that it accepts, and a few others.
	for i, a := range terms {
		var values, items []typetest.Value
		for j, v := range documents {
			if (i+j)%40 == 0 || typetest.Accepts(o.wrap(a), v) {
				values = append(values, v)
			}
			if (i+j)%40 == 0 || typetest.Accepts(a, bare[j]) {
				items = append(items, bare[j])
			}
		}
		for _, b := range terms {
			o.contains(o.wrap(a), o.wrap(b), values)
			o.combines(o.wrap(a), o.wrap(b), values)
			o.combines(a, b, items)
			if o.checker.Contains(a, b).Answer != subtype.Yes {
				continue
			}
			for _, v := range items {
				if typetest.Accepts(a, v) && !typetest.Accepts(b, v) {
					o.fail(a, b, "contained, though not in the items of %s", wrapped(v).Items[0].XML())
				}
			}
		}
	}
	t.Log(len(terms), "terms,", len(documents), "values,", o.answers)
}

// mutate returns t with about one of its operators or leaves changed, so that the answer is often yes, or barely no.
func mutate(g *typetest.Generator, elements []*retype.Term, t *retype.Term) *retype.Term {
	parts := append([]*retype.Term(nil), t.Parts()...)
	if len(parts) > 0 && g.Rand.IntN(3) > 0 {
		i := g.Rand.IntN(len(parts))
		parts[i] = mutate(g, elements, parts[i])
		return g.Store.With(t, parts...)
	}
	switch least, most := t.Bounds(); g.Rand.IntN(6) {
	case 0:
		return g.Store.Choice(t, g.Term(elements, 2))
	case 1:
		return g.Store.Interleave(t, g.Store.Optional(g.Term(elements, 1)))
	case 2:
		if t.Op() == retype.OpRepeat && most != retype.Unbounded {
			return g.Store.Repeat(parts[0], max(least-1, 0), most+1)
		}
	case 3:
		if len(parts) > 1 {
			return g.Store.Interleave(parts...)
		}
	case 4:
		return g.Term(elements, 2)
	}
	return g.Store.Optional(t)
}

func TestRandomRecursiveTypes(t *testing.T) {
	t.Parallel()
	answers := map[subtype.Answer]int{}
	for seed := range uint64(scaled(randomSeeds)) {
		o := newOracle(t)
		o.answers = answers
		g := typetest.NewGenerator(o.store, seed)
		g.Exact = seed%3 == 0
		if seed%4 == 1 {
			g.MaxCount = 20 // large enough for the rules about counters
			g.TextTypes, g.AttributeNames = nil, nil
		}
		if seed%5 == 2 {
			g.TextTypes, g.AttributeNames = nil, nil
			for _, name := range []string{"c", "d", "e"} {
				g.ElementNames = append(g.ElementNames, typetest.Name(name))
			}
		}
		if seed%2 == 0 {
			g.MaxCount = 2 // counters over texts make long concatenations
		}
		elements := g.Elements(4, 4)
		content := g.Term(elements, 6)
		a, b := o.wrap(content), o.wrap(mutate(g, elements, content))
		if repeatsAttributes(a) || repeatsAttributes(b) {
			continue
		}
		var values []typetest.Value
		for range 25 {
			values = append(values, g.Value(a, 9), g.Value(b, 9))
		}
		values = documentsAmong(values)
		t.Run(strconv.Itoa(int(seed)), func(t *testing.T) {
			t.Log(typetest.Format(a), "\n", typetest.Format(b))
			o.T = t
			o.contains(a, b, values)
			o.contains(b, a, values)
			if seed%4 != 1 {
				o.combines(a, b, values)
				o.combines(b, a, values)
			}
		})
	}
	if answers[subtype.Yes] < scaled(randomSeeds)/4 || answers[subtype.No] < scaled(randomSeeds)/4 {
		t.Errorf("the answers are too one-sided to test much: %v", answers)
	}
}

// repeatsAttributes reports whether t repeats a wildcard attribute along with children, which may be undecided.
func repeatsAttributes(t *retype.Term) bool {
	var repeats func(*retype.Term) bool
	repeats = func(t *retype.Term) bool {
		if _, most := t.Bounds(); most > 1 && t.HasChildren() {
			return slices.ContainsFunc(t.Leaves(), func(l *retype.Term) bool { return l.Op() == retype.OpAttribute && !l.Names().IsFinite() })
		}
		return slices.ContainsFunc(t.Parts(), repeats)
	}
	return slices.ContainsFunc(t.Reachable(false), func(e *retype.Term) bool { return repeats(e.Element().Content().Type) })
}

const randomSeeds = 200

func documentsAmong(values []typetest.Value) (documents []typetest.Value) {
	for _, v := range values {
		if len(v.Attrs) == 0 && len(v.Items) == 1 && !v.Items[0].IsText() {
			documents = append(documents, v)
		}
	}
	return documents
}
