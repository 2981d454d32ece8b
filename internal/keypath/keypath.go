// Package keypath matches the paths of XSD's identity constraints, for the validator and the comparison alike.
package keypath

import (
	"slices"

	"github.com/xre/xre/retype"
)

// Leads reports whether the steps of a path lead to the last of some nested elements, where the path starts at the
// parent of the first. A path only goes down, so its steps must fit the end of the chain, and all of it unless the
// path is deep: "a/b" leads along [a b], and ".//a/b" also along [x a b].
//
// The caller says what it means for a step to fit a link, which may be a name or a whole class of names.
func Leads[Link any](p *retype.Path, chain []Link, fits func(step retype.NameClass, link Link) bool) bool {
	skipped := len(chain) - len(p.Steps)
	return (skipped == 0 || skipped > 0 && p.Deep) && slices.EqualFunc(p.Steps, chain[skipped:], fits)
}
