package xsd_test

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/xre/xre/internal/base/lists"
	"github.com/xre/xre/internal/typetest"
	"github.com/xre/xre/pdmatch"
)

// acceptsOpenly is the rule of XSD 1.1 itself, for all the ways that the children so far may have gone: a child goes
// to an element particle, or else to a wildcard, or else to the open content, if there is a mode.
func acceptsOpenly(ways [][]part, children, mode string) bool {
	mayEnd := slices.ContainsFunc(ways, func(rest []part) bool { return accepts(rest, "") })
	if children == "" {
		return mayEnd
	}
	next := lists.FlatMap(ways, func(rest []part) [][]part { return steps(rest, children[0]|' ') })
	if len(next) > 0 && children[0] < 'a' {
		return false
	}
	if len(next) == 0 {
		next = lists.FlatMap(ways, func(rest []part) [][]part { return steps(rest, '*') })
	}
	switch {
	case len(next) > 0:
		return acceptsOpenly(next, children[1:], mode)
	case mode == "interleave":
		return acceptsOpenly(ways, children[1:], mode)
	}
	return mode == "suffix" && mayEnd
}

func randomAll(r *rand.Rand, ops string) part {
	all := part{op: '&', least: r.IntN(2), most: 1}
	for _, op := range []byte(ops) {
		member := randomPart(r, 0)
		member.op = op
		all.members = append(all.members, member)
	}
	return all
}

func TestOpenContentAndWildcardsInAllFollowTheRule(t *testing.T) {
	words, tried := shortWords(), uint64(0)
	for seed := range typetest.Rounds(300) {
		r := rand.New(rand.NewPCG(seed, 1))
		model, mode := part{',', 1, 1, []part{randomPart(r, 1), randomPart(r, 0)}}, []string{"interleave", "suffix"}[r.IntN(2)]
		switch seed % 4 {
		case 0:
			model = randomAll(r, "ab")
		case 1:
			model, mode = randomAll(r, "a*b"), ""
		}
		open := ""
		if mode != "" {
			open = `<openContent mode="` + mode + `"><any processContents="skip"/></openContent>`
		}
		s := in11(root(open + model.String())).mustLoad(t)
		if len(s.Warnings) > 0 {
			continue // it is ambiguous
		}
		v := pdmatch.NewValidator(s)
		v.MaxErrors, tried = 1, tried+1
		for range 120 {
			word := words[r.IntN(1+r.IntN(len(words)))]
			found := v.ValidateBytes(t.Context(), "doc.xml", []byte(`<t:r xmlns:t="urn:t">`+tags.Replace(word)+"</t:r>"))
			if want := acceptsOpenly([][]part{{model}}, word, mode); want != (len(found) == 0) {
				t.Fatalf("seed %d: %s%s on %q: got %v, want valid = %v", seed, open, model, word, found, want)
			}
		}
	}
	if tried < typetest.Rounds(300)/2 {
		t.Errorf("only %d models were tried", tried)
	}
}
