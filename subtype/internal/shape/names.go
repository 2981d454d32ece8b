package shape

import (
	"slices"

	"github.com/xre/xre/internal/base/lists"
	"github.com/xre/xre/retype"
	"github.com/xre/xre/xmlbridge"
)

// Includes reports whether wide has every name of narrow.
func Includes(wide, narrow retype.NameClass) bool {
	if _, _, names := narrow.Form(); narrow.IsFinite() {
		return wide.Equal(narrow) || lists.All(names, wide.Contains)
	}
	return !wide.IsFinite() && narrow.Except(wide).IsEmpty()
}

// Union returns the union of many classes, sorting their names only once.
func Union(classes []retype.NameClass) retype.NameClass {
	if len(classes) == 1 {
		return classes[0]
	}
	var listed []xmlbridge.Name
	var wild retype.NameClass
	for _, c := range classes {
		if _, _, names := c.Form(); c.IsFinite() {
			listed = append(listed, names...)
		} else {
			wild = wild.Union(c)
		}
	}
	if wild.IsEmpty() {
		return retype.Named(listed...)
	}
	return wild.Union(retype.Named(listed...))
}

// Groups joins classes that overlap, directly or through others. It returns the
// group of each class, numbered in order of appearance, and the number of groups.
func Groups(classes []retype.NameClass) (group []int, count int) {
	parent := make([]int, len(classes))
	find := func(i int) int {
		for parent[i] != i {
			parent[i], i = parent[parent[i]], parent[i]
		}
		return i
	}
	join := func(i, j int) {
		i, j = find(i), find(j)
		parent[max(i, j)] = min(i, j)
	}
	for i := range parent {
		parent[i] = i
	}
	first := make(map[xmlbridge.Name]int, len(classes))
	for i, c := range classes {
		if !c.IsFinite() {
			for j, d := range classes {
				if c.Overlaps(d) {
					join(i, j)
				}
			}
			continue
		}
		_, _, names := c.Form()
		for _, name := range names {
			if j, ok := first[name]; ok {
				join(i, j)
			} else {
				first[name] = i
			}
		}
	}
	group = make([]int, len(classes))
	for i := range group {
		if root := find(i); root == i {
			group[i], count = count, count+1
		} else {
			group[i] = group[root]
		}
	}
	return group, count
}

// Regions splits base into classes that each lie wholly inside or outside every
// one of the others. Each is a single name, or infinite.
func Regions(base retype.NameClass, others []retype.NameClass) []retype.NameClass {
	if _, single := base.Single(); single {
		return []retype.NameClass{base}
	}
	var listed []xmlbridge.Name
	var spaces []string
	for _, c := range append([]retype.NameClass{base}, others...) {
		_, s, names := c.Form()
		spaces = append(spaces, s...)
		for _, name := range names {
			if base.Contains(name) {
				listed = append(listed, name)
			}
		}
	}
	named := retype.Named(listed...)
	var regions []retype.NameClass
	_, _, listed = named.Form()
	for _, name := range listed {
		if base.IsFinite() || !isPlaceholder(name) {
			regions = append(regions, retype.Named(name))
		}
	}
	rest := base.Except(named)
	slices.Sort(spaces)
	for _, space := range slices.Compact(spaces) {
		if rest.ContainsSpace(space) {
			regions = append(regions, rest.Intersect(retype.InSpace(space)))
		}
	}
	if others := rest.Except(retype.InSpace(spaces...)); !others.IsEmpty() {
		regions = append(regions, others)
	}
	return regions
}
