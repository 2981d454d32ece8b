package mend

import (
	"fmt"
	"slices"

	"github.com/xre/xre/internal/base/lists"
	"github.com/xre/xre/internal/base/phrase"
	"github.com/xre/xre/internal/remedy"
	"github.com/xre/xre/retype"
	"github.com/xre/xre/retype/datatype"
	"github.com/xre/xre/subtype/internal/breaks"
	"github.com/xre/xre/subtype/internal/shape"
	"github.com/xre/xre/xmlbridge"
)

// remedies joins the wishes for one action, gives each action its paths, and starts a new list of wishes.
func (p *planner) remedies() (all []remedy.Remedy) {
	for _, alike := range folded(lists.Groups(p.wishes, wish.key)) {
		r := remedy.Remedy{Action: alike[0].Action, Break: p.describe(alike)}
		wanted := placesOf(alike)
		r.Paths, r.AtRoot = p.paths(r.Action, wanted)
		if r.AtRoot || len(r.Paths) > 0 {
			all = append(all, r)
		}
	}
	p.wishes = nil
	return all
}

func (w wish) key() string { return w.Key() }

func placesOf(wishes []wish) []*place {
	return lists.Distinct(lists.Map(wishes, func(w wish) *place { return w.at }))
}

// folded joins the stops at many children that leave the same places, as the list of breaks does.
func folded(groups [][]wish) (joined [][]wish) {
	parents := func(alike []wish) string {
		if w := alike[0]; w.Verb != remedy.Stop || w.Part.Attribute || isWhole(w.Action) == 1 || len(w.Renames) > 0 {
			return w.key()
		}
		return fmt.Sprint(lists.Map(placesOf(alike), func(at *place) string { return fmt.Sprintf("%p", at) }))
	}
	for _, together := range lists.Groups(groups, parents) {
		if len(together) < breaks.ManyChildren {
			joined = append(joined, together...)
			continue
		}
		all := slices.Concat(together...)
		all[0].Part.Names = shape.Union(lists.Map(all, func(w wish) retype.NameClass { return w.Part.Names }))
		all[0].Question = "decide what becomes of this element"
		joined = append(joined, all)
	}
	return joined
}

func (p *planner) describe(alike []wish) string {
	if alike[0].change == "" {
		return p.examiner.Describe(lists.FlatMap(alike, func(w wish) []breaks.Finding { return w.findings }))
	}
	var owners []string
	for _, w := range alike {
		if !w.at.isTop() {
			owners = append(owners, p.examiner.Spell(retype.Named(w.at.name), false))
		}
	}
	if len(owners) == 0 {
		return alike[0].change + ", as the root"
	}
	return fmt.Sprintf("in %s, %s", phrase.And(phrase.Some(lists.Distinct(owners))...), alike[0].change)
}

// fewNames is how many elements a path lists, where it could leave them out.
const fewNames = 3

// paths returns those that select the places that want an action, and none where it could do harm.
// It leaves out a place that no path tells from such a one.
func (p *planner) paths(a remedy.Action, wanted []*place) (paths []remedy.Path, atRoot bool) {
	isUnwanted := func(at *place) bool { return !slices.Contains(wanted, at) && p.mayApply(a, at) }
	unwanted := lists.Filter(p.places, isUnwanted)
	isMany := len(lists.GroupBy(wanted, (*place).label)) > fewNames
	switch {
	case len(unwanted) == 0 && isWhole(a) == 0 && (isMany || slices.Contains(wanted, p.places[0])):
		return []remedy.Path{nil}, false
	case slices.Contains(wanted, p.places[0]):
		return nil, true
	}
	for _, alike := range lists.Groups(wanted, (*place).label) {
		paths = append(paths, separate(alike, unwanted, maxSteps)...)
	}
	paths = merged(paths)
	// To say where it does not apply may be shorter.
	others := shape.Union(lists.Map(unwanted, func(at *place) retype.NameClass { return retype.Named(at.name) }))
	if len(paths) == 1 && len(paths[0]) == 1 && isWhole(a) == 0 && size(paths[0][0]) > size(others)+2*fewNames {
		paths[0][0] = retype.AnyName().Except(others.Except(retype.Named(xmlbridge.Name{})))
	}
	return paths, false
}

func size(names retype.NameClass) int {
	_, _, listed := names.Form()
	return len(listed)
}

func (at *place) label() xmlbridge.Name { return at.name }

// mayApply reports whether an action would do anything at a place.
func (p *planner) mayApply(a remedy.Action, at *place) bool {
	switch {
	case isWhole(a) == 1:
		return !at.isTop()
	case !a.Part.Attribute:
		return p.Shape.Alphabet(p.declared(at.old)).Overlaps(a.Part.Names)
	case !p.Shape.AttributeNames(at.old).Overlaps(a.Part.Names):
		return false
	}
	return slices.ContainsFunc(shape.AttributeLeaves(a.Part.Names, at.old), func(leaf *retype.Term) bool {
		takes := func(value string) bool { return leaf.Text().Accepts([]byte(value), nil) }
		if a.Allowed != nil {
			return !datatype.Subset(leaf.Text(), a.Allowed)
		}
		return a.Values == nil || slices.ContainsFunc(a.Values, takes)
	})
}

// A path has at most maxSteps. An element name that needs more than maxPaths is given up.
const maxSteps, maxPaths = 8, 64

// separate returns the shortest paths that lead to some places of one name and to no unwanted one, or nil.
// It reads the graph backwards: while both sorts have one name, it goes on with their parents.
func separate(wanted, unwanted []*place, steps int) (paths []remedy.Path) {
	name := wanted[0].name
	rivals := lists.Filter(unwanted, func(at *place) bool { return at.name == name })
	switch {
	case wanted[0].isTop() || steps == 0:
		return nil
	case len(rivals) == 0:
		return []remedy.Path{{retype.Named(name)}}
	}
	theirs := parentsOf(rivals)
	for _, alike := range lists.Groups(parentsOf(wanted), (*place).label) {
		above := separate(alike, theirs, steps-1)
		if above == nil || len(paths) > maxPaths {
			return nil
		}
		for _, path := range above {
			paths = append(paths, append(path, retype.Named(name)))
		}
	}
	return paths
}

func parentsOf(places []*place) []*place {
	return lists.Distinct(lists.FlatMap(places, func(at *place) []*place { return at.parents }))
}

// merged joins the paths that differ only in their first step, and then those that differ only in their last.
func merged(paths []remedy.Path) []remedy.Path {
	for _, step := range []func(remedy.Path) int{
		func(remedy.Path) int { return 0 },
		func(path remedy.Path) int { return len(path) - 1 },
	} {
		rest := func(path remedy.Path) string {
			return fmt.Sprintf("%q", slices.Delete(lists.Map(path, retype.NameClass.Key), step(path), step(path)+1))
		}
		paths = lists.Map(lists.Groups(paths, rest), func(alike []remedy.Path) remedy.Path {
			joined := slices.Clone(alike[0])
			names := lists.Map(alike, func(path remedy.Path) retype.NameClass { return path[step(path)] })
			joined[step(joined)] = shape.Union(names)
			return joined
		})
	}
	return paths
}
