package breaks

import (
	"fmt"
	"slices"
	"strings"

	"github.com/xre/xre/internal/base/lists"
	"github.com/xre/xre/retype"
)

// What a report says is at risk may be more than breaks, but never less.

// risk returns the words for the documents that some findings describe, with the blanks of a kind.
func risk(group []*finding) string {
	f := group[0]
	switch {
	case !slices.ContainsFunc(group, func(g *finding) bool { return !g.total }):
		return "all documents that have {any}, since none has attributes that fit {model}"
	case slices.ContainsFunc(group, func(g *finding) bool { return g.joint }):
		return fmt.Sprintf("documents in which {any} has {x} more than %s in all", times(f.now))
	}
	return f.kind.affects
}

// furtherRisk returns what the sentence for the findings that are shown leaves out.
func (w wording) furtherRisk(g group) (more string) {
	isRoot := func(f *finding) bool { return f.kind == rootRemoved }
	if g.shown[0].kind == elementRemoved && slices.ContainsFunc(g.all, isRoot) {
		more += ", or as the root"
	}
	children := lists.Filter(g.all, func(f *finding) bool { return f.kind == elementRemoved })
	if g.shown[0].kind == rootRemoved && len(children) > 0 {
		owners := distinctly(children, func(f *finding) string { return w.owner(f.site) })
		more += ", or that have it in " + anyOf(owners)
	}
	namesAll := g.shown[0].kind == nowChecked || g.shown[0].kind == attributeDeclared
	if !namesAll && slices.ContainsFunc(g.all, func(f *finding) bool { return !w.isNamed(f, g.shown) }) {
		more += "; also where a wildcard or `xsi:type` leads to the same declaration"
	}
	var open []string
	for _, f := range g.all {
		if f.open {
			open = append(open, w.owner(f.site))
		}
	}
	if len(open) > 0 {
		more += "; perhaps also others that have " + list(sorted(open), "or")
	}
	return more
}

// isNamed reports whether a sentence about some findings names the element of f.
func (w wording) isNamed(f *finding, shown []*finding) bool {
	return slices.ContainsFunc(shown, func(s *finding) bool {
		return s == f || s.original == f || !f.site.shared && s.site.names.Equal(f.site.names)
	})
}

// maxPairs is how many pairs of children are spelled out.
const maxPairs = 8

func (w wording) pairs(group []*finding) string {
	var pairs, children []string
	for _, f := range group {
		for _, p := range f.pairs {
			a, b := w.subject(p.earlier, false), w.subject(p.later, false)
			children = append(children, a, b)
			if p.kind == orderChanged {
				pairs = append(pairs, a+" before "+b)
			} else {
				pairs = append(pairs, "both "+min(a, b)+" and "+max(a, b))
			}
		}
	}
	pairs = sorted(pairs)
	switch {
	case len(pairs) <= maxPairs:
		return strings.Join(pairs, ", or ")
	case group[0].kind == orderChanged:
		return "two of " + strings.Join(sorted(children), ", ") + " in such an order"
	}
	return "two of " + strings.Join(sorted(children), ", ") + " that exclude each other"
}

func morePairs(f *finding) string {
	switch n := len(sorted(pairDetails(f.pairs))) - 1; {
	case n == 1:
		return " (and 1 other pair)"
	case n > 1:
		return fmt.Sprintf(" (and %d other pairs)", n)
	}
	return ""
}

// model spells what the findings blame, if that is short and the same for all.
func (w wording) model(group []*finding) string {
	const unspelled = "the other version's rules for it"
	spell := speller(w.leaf)
	var models []string
	for _, f := range group {
		if f.model == nil {
			return unspelled
		}
		models = append(models, spell(f.model))
	}
	if len(sorted(models)) > 1 || strings.Contains(models[0], abridged) {
		return unspelled
	}
	return "`" + models[0] + "`"
}

func (w wording) leaf(leaf *retype.Term) string {
	text := "_"
	if name, single := leaf.Names().Single(); single {
		text = w.name(name)
	}
	switch {
	case leaf.Op() == retype.OpText:
		return leaf.Text().String()
	case leaf.Op() == retype.OpElement:
		return text
	case leaf.Text().Values() == nil:
		return "@" + text
	}
	return fmt.Sprintf("@%s[%s]", text, leaf.Text())
}
