package identity

import (
	"slices"

	"github.com/xre/xre/internal/base/lists"
	"github.com/xre/xre/retype"
)

// When a wildcard turns from strict to skip, the keys of the right no longer see what is in it. They select fewer
// elements, which cannot break a key or unique. But a keyref outside the wildcard may have had its target inside.

// hiders returns the left contents that have a child which only the right skips. They are not within such a child.
func (k *selector) hiders(pairs alignment) map[*retype.Content]bool {
	found := map[*retype.Content]bool{}
	for _, p := range lists.Filter(pairs.contents, (*pair).isSeen) {
		for _, r := range lists.Filter(k.Elements(p.right.Content.Type), isSkipped) {
			if !lists.All(k.Index(k.Live(p.left.Content.Type)).Overlapping(r.Names()), isSkipped) {
				found[p.left.Content] = true
			}
		}
	}
	return found
}

func (c change) hides() bool { return c.effects&hides != 0 }

func isSkipped(e *retype.Term) bool { return e.Element().Skipped }

// mayHideTarget reports whether a left key may have a value, below the scope of the claim, that the right skips.
// Its selector may lead there. Or a scope of that key may lie there, whose values count for those around it too.
func (c claim) mayHideTarget(was *retype.Key) bool {
	if !c.hasHider() {
		return false
	}
	isOnSelector := func(ch change) bool { return ch.hides() && ch.liesOn(was.Selector) }
	return len(c.innerHomes(was)) > 0 || slices.ContainsFunc(c.changes, isOnSelector)
}

// hasHider reports whether the scope of the claim, or an element in it, may have a child that only the right skips.
func (c claim) hasHider() bool {
	isHider := func(content *retype.Content) bool { return c.hiding[content] }
	mayHide := func(s selection) bool { return slices.ContainsFunc(s.element().Element().Contents(), isHider) }
	return len(c.hiding) > 0 && slices.ContainsFunc(c.everything(c.scope), mayHide)
}

// selectsNothing reports whether a key has no element to select in any document of the right.
func (k *keyProver) selectsNothing(scope *retype.Term, key *retype.Key) bool {
	return len(k.hiding) > 0 && len((&selector{Finder: k.Finder}).selections(scope, key.Selector)) == 0
}

// hiddenTargets returns ways to the elements that a key selects from the scope, which go through a hider.
func (c claim) hiddenTargets(key *retype.Key) (all []selection) {
	deep := lists.Filter(key.Selector, func(p retype.Path) bool { return p.Deep })
	for _, hider := range c.everything(c.scope) {
		content := hider.way.Last().Content
		if !c.hiding[content] || len(all) >= few {
			continue
		}
		for _, child := range lists.Filter(c.children([]selection{hider}, retype.AnyName()), c.isInWildcard) {
			for _, s := range c.selections(child.element(), deep) {
				all = append(all, s.below(child.way))
			}
		}
	}
	return all
}

func (k *selector) isInWildcard(s selection) bool {
	return !k.IsDeclared(s.way[len(s.way)-2].Content.Type, s.element())
}
