package constraint

import (
	"strconv"

	"github.com/xre/xre/internal/assertion"
	"github.com/xre/xre/internal/base/lists"
	"github.com/xre/xre/internal/base/phrase"
	"github.com/xre/xre/retype"
	"github.com/xre/xre/spec/xsd/internal/component"
	"github.com/xre/xre/spec/xsd/internal/fault"
	"github.com/xre/xre/xmlbridge"
)

// idlePaths warns of the usual slip in a selector or an assertion. XPath ignores the default namespace, so a
// qualified element named without a prefix is never selected, and the constraint does not check what it seems to.
func (c checker) idlePaths(set *component.Set) {
	keys := lists.FlatMap(set.AllElements, func(e *component.Element) []*retype.Key { return e.Keys })
	tests := lists.FlatMap(set.AllTypes, func(t *component.Type) []*assertion.Test { return t.Assertions })
	if len(keys) == 0 && len(tests) == 0 {
		return
	}
	qualifiedOnly := map[xmlbridge.Name]bool{} // by the name without its namespace
	for _, e := range set.AllElements {
		bare := xmlbridge.Name{Local: e.Name.Local}
		only, seen := qualifiedOnly[bare]
		qualifiedOnly[bare] = e.Name != bare && (only || !seen)
	}
	for _, k := range keys {
		c.idleKey(k, qualifiedOnly)
	}
	for _, t := range lists.Distinct(tests) {
		c.idleAssertion(t, qualifiedOnly)
	}
}

func (c checker) idleKey(k *retype.Key, qualifiedOnly map[xmlbridge.Name]bool) {
	var bare []string
	for _, path := range k.Selector {
		for _, step := range path.Steps {
			if name, ok := step.Single(); ok && qualifiedOnly[name] {
				bare = append(bare, strconv.Quote(name.Local))
			}
		}
	}
	if bare == nil {
		return
	}
	effect := "it selects no declared element"
	if len(k.Selector) > 1 {
		effect = "that part of it selects no declared element"
	}
	c.Add(k.Place.Warnf(fault.IdleKey, "the selector of %q names %s without a prefix, so %s",
		k.Name.Local, phrase.And(phrase.Some(lists.Distinct(bare))...), effect)).
		Hint("a default namespace does not apply in xpath: declare a prefix for the element's namespace, and use it")
}

func (c checker) idleAssertion(t *assertion.Test, qualifiedOnly map[xmlbridge.Name]bool) {
	var bare []string
	for _, name := range lists.Distinct(t.ElementNames()) {
		if qualifiedOnly[name] {
			bare = append(bare, strconv.Quote(name.Local))
		}
	}
	if bare != nil {
		const format = "this assertion names %s without a prefix, which selects no declared element"
		c.Add(t.Place.Warnf(fault.IdleTest, format, phrase.And(phrase.Some(bare)...))).
			Hint(`use a prefix, or write xpathDefaultNamespace="##targetNamespace" on xs:schema`)
	}
}
