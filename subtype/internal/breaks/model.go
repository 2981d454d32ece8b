package breaks

import (
	"crypto/sha256"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/xre/xre/retype"
	"github.com/xre/xre/retype/datatype"
	"github.com/xre/xre/subtype/internal/search"
	"github.com/xre/xre/subtype/internal/shape"
)

// blame gives a finding the parts of right that reject values of left. Its identifier will depend on them,
// but only as far as left's names go, so that it outlives additions and edits elsewhere in the element.
func (x *exam) blame(f *finding, left, right *retype.Term) {
	f.model = x.culprits(left, right)
	met := x.Shape.Within(f.model, x.Shape.Alphabet(left))
	met = x.Shape.WithoutAttributes(met, allBut(x.Shape.AttributeNames(left)))
	f.details = append(f.details, fingerprint(met))
}

// culprits returns the independent parts of right that do not contain their part of left.
func (x *exam) culprits(left, right *retype.Term) *retype.Term {
	groups, rests := x.Shape.AttributeGroups([]*retype.Term{left, right})
	var pairs []shape.Pair
	for _, g := range groups {
		pairs = append(pairs, shape.Pair{Left: g[0], Right: g[1]})
	}
	attributes := len(pairs)
	pairs = append(pairs, shape.Pair{Left: rests[0], Right: rests[1]})
	join := x.Store.Seq
	if !rests[0].HasAttributes() && !rests[1].HasAttributes() {
		if op, parts := x.Shape.Split(rests[0], rests[1]); parts != nil {
			pairs = append(pairs[:attributes], parts...)
			if op == retype.OpInterleave {
				join = x.Store.Interleave
			}
		}
	}
	var failing []*retype.Term
	for _, p := range pairs {
		if !x.Pool.Holds(x.Pool.Modestly(search.Between(p.Left, p.Right))) {
			failing = append(failing, p.Right)
		}
	}
	if len(failing) == 0 {
		return right
	}
	return join(failing...)
}

// refusedDetails identifies the texts of was that now refuses: by their values, if that is all of them.
func refusedDetails(was, now *datatype.Type) (details []string) {
	accounted := []*datatype.Type{now}
	for _, text := range was.Values() {
		equal, err := datatype.Equal(was, text, nil)
		if err == nil && !now.Accepts([]byte(text), nil) {
			details, accounted = append(details, text), append(accounted, equal)
		}
	}
	if len(details) == 0 || !datatype.Subset(was, datatype.Union(accounted...)) {
		return []string{hash(now.Key())}
	}
	return details
}

// textDetails is refusedDetails for two contents that have no attributes.
func (w *walker) textDetails(left, right *retype.Term) []string {
	if left.Op() == retype.OpText && right.Op() == retype.OpText {
		return refusedDetails(left.Text(), right.Text())
	}
	return []string{fingerprint(right)}
}

func hash(text string) string {
	sum := sha256.Sum256([]byte(text))
	return fmt.Sprintf("%x", sum[:4])
}

// fingerprint stands for the structure of t, with local names, and without the contents of its elements.
// Identifiers are made of it, so it must not change.
func fingerprint(t *retype.Term) string { return hash(speller(keyOf)(t)) }

func keyOf(leaf *retype.Term) string {
	if leaf.Op() == retype.OpElement {
		return classKey(leaf.Names())
	}
	return "@" + classKey(leaf.Names()) + "=" + leaf.Text().Key()
}

func classKey(names retype.NameClass) string {
	if _, single := names.Single(); single {
		return localName(names)
	}
	return names.Key()
}

// deepFingerprint is a fingerprint that also stands for the contents of the elements with some names, at any depth.
//
// Contents are recursive, so this is colour refinement: each round colours an element by its content
// under the last round's colours, until a round tells no more elements apart.
func deepFingerprint(t *retype.Term, names retype.NameClass) string {
	colours := map[*retype.Term]string{}
	for queue := []*retype.Term{t}; len(queue) > 0; queue = queue[1:] {
		for _, e := range queue[0].Leaves() {
			if _, seen := colours[e]; !seen && e.Op() == retype.OpElement && e.Names().Overlaps(names) {
				colours[e], queue = "", append(queue, e.Element().Content().Type)
			}
		}
	}
	coloured := func(leaf *retype.Term) string { return keyOf(leaf) + colours[leaf] }
	var palette []string
	for size := -1; size < len(palette); {
		spell, next := speller(coloured), map[*retype.Term]string{}
		for e := range colours {
			next[e] = hash(coloured(e) + spell(e.Element().Content().Type))
		}
		size, colours, palette = len(palette), next, sorted(slices.Collect(maps.Values(next)))
	}
	return hash(speller(coloured)(t) + strings.Join(palette, ""))
}

// maxSpelled bounds a spelling, since a term may be exponentially larger than its graph.
const maxSpelled = 200

// abridged starts what stands for a part that is too long to spell.
const abridged = "…"

// speller returns a function that writes terms as .xre does, with the given spelling of leaves.
// It sorts what has no order, and so gives the same on every run.
func speller(leaf func(*retype.Term) string) func(*retype.Term) string {
	known := map[*retype.Term]string{retype.Never: "Never", retype.Empty: "()"}
	var spell func(*retype.Term) string
	operand := func(outer, t *retype.Term) string {
		if len(t.Parts()) < 2 || t.Op() == outer.Op() || t.Op() == retype.OpSeq && outer.Op() == retype.OpChoice {
			return spell(t)
		}
		return "(" + spell(t) + ")"
	}
	spell = func(t *retype.Term) string {
		if text, ok := known[t]; ok {
			return text
		}
		var parts []string
		for _, p := range t.Parts() {
			parts = append(parts, operand(t, p))
		}
		text := joined(t, parts, leaf)
		if len(text) > maxSpelled {
			text = abridged + hash(text)
		}
		known[t] = text
		return text
	}
	return spell
}

func joined(t *retype.Term, parts []string, leaf func(*retype.Term) string) string {
	switch t.Op() {
	case retype.OpSeq:
		return strings.Join(parts, ", ")
	case retype.OpChoice:
		return strings.Join(sorted(parts), " | ")
	case retype.OpInterleave:
		return strings.Join(slices.Sorted(slices.Values(parts)), " & ")
	case retype.OpRepeat:
		return parts[0] + bounds(t.Bounds())
	}
	return leaf(t)
}

func bounds(least, most int) string {
	switch [2]int{least, most} {
	case [2]int{0, 1}:
		return "?"
	case [2]int{0, retype.Unbounded}:
		return "*"
	case [2]int{1, retype.Unbounded}:
		return "+"
	case [2]int{least, retype.Unbounded}:
		return fmt.Sprintf("{%d,}", least)
	}
	return fmt.Sprintf("{%d,%d}", least, most)
}

// keyText spells what a key asks for, whatever it is called.
func keyText(k *retype.Key) string {
	if k == nil {
		return ""
	}
	text := []string{[...]string{retype.Unique: "unique", retype.PrimaryKey: "key", retype.KeyRef: "keyref"}[k.Kind]}
	for _, paths := range append([][]retype.Path{k.Selector}, k.Fields...) {
		var alternatives []string
		for _, p := range paths {
			steps := []string{fmt.Sprint(p.Deep)}
			for _, step := range append(slices.Clip(p.Steps), p.Attribute) {
				steps = append(steps, classKey(step))
			}
			alternatives = append(alternatives, strings.Join(steps, "/"))
		}
		text = append(text, strings.Join(sorted(alternatives), "|"))
	}
	return strings.Join(append(text, keyText(k.Refers)), " ")
}
