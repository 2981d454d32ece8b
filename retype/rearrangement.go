package retype

import (
	"maps"
	"slices"

	"github.com/xre/xre/internal/xmlname"
	"github.com/xre/xre/retype/datatype"
)

// A rearrangement relates the namespaces of a term to those of its copy, as [Store.Renamespace] describes.
// It may merge namespaces, or give one the places of several. The nil rearrangement changes nothing.
type rearrangement map[string][]string

// sources returns the namespaces whose place the given one takes.
func (r rearrangement) sources(space string) []string {
	if sources, listed := r[space]; listed {
		return sources
	}
	return []string{space}
}

// targets returns the namespaces that take the place of the given one, sorted.
func (r rearrangement) targets(space string) (targets []string) {
	if _, listed := r[space]; !listed {
		targets = append(targets, space)
	}
	for target, sources := range r {
		if slices.Contains(sources, space) {
			targets = append(targets, target)
		}
	}
	slices.Sort(targets)
	return targets
}

// vacant stands for a namespace whose place nothing takes. No document can have it, since XML has no NUL.
const vacant = "\x00"

// target returns the nth of the targets of a namespace, or the last if there are fewer.
func (r rearrangement) target(space string, nth int) string {
	targets := r.targets(space)
	if len(targets) == 0 {
		return vacant
	}
	return targets[min(nth, len(targets)-1)]
}

// name is for a name that only labels something, so that one target is enough.
func (r rearrangement) name(n xmlname.Name) xmlname.Name {
	if n.Local != "" {
		n.Space = r.target(n.Space, 0)
	}
	return n
}

func (r rearrangement) class(c NameClass) NameClass {
	if r == nil {
		return c
	}
	rearranged := c.Except(InSpace(slices.Collect(maps.Keys(r))...))
	for target, sources := range r {
		for _, source := range sources {
			rearranged = rearranged.Union(c.Intersect(InSpace(source)).Swap(source, target))
		}
	}
	return rearranged
}

// text rearranges the QName values that a text type enumerates. It has a copy for each choice of target.
func (r rearrangement) text(t *datatype.Type) *datatype.Type {
	if r == nil || t == nil || t.Roles()&datatype.RoleQName == 0 {
		return t
	}
	copies := make([]*datatype.Type, len(r)+1)
	for nth := range copies {
		copies[nth] = t.MapNamespaces(func(space string) string { return r.target(space, nth) })
	}
	return datatype.Union(copies...)
}
