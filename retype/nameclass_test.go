package retype_test

import (
	"testing"

	"github.com/xre/xre/internal/xmlname"
	"github.com/xre/xre/retype"
)

// The classes mention the namespaces "" and u and the local names a and b. v and c stand for all others.
func classesAndNames() (classes []retype.NameClass, names []xmlname.Name) {
	for _, space := range []string{"", "u", "v"} {
		for _, local := range []string{"a", "b", "c"} {
			names = append(names, xmlname.Name{Space: space, Local: local})
		}
	}
	simple := []retype.NameClass{
		{}, retype.AnyName(), retype.InSpace(""), retype.InSpace("u"),
		retype.Named(names[0]), retype.Named(names[3]), retype.Named(names[4], names[0], names[1]),
	}
	for _, c := range simple {
		for _, d := range simple {
			classes = append(classes, c.Union(d), c.Except(d))
		}
	}
	return classes, names
}

func TestNameClassesAreSets(t *testing.T) {
	classes, names := classesAndNames()
	for _, c := range classes {
		for _, d := range classes {
			same, overlap := true, false
			for _, n := range names {
				inC, inD := c.Contains(n), d.Contains(n)
				if c.Union(d).Contains(n) != (inC || inD) || c.Intersect(d).Contains(n) != (inC && inD) || c.Except(d).Contains(n) != (inC && !inD) {
					t.Fatalf("combining %v and %v goes wrong for %v", c, d, n)
				}
				same, overlap = same && inC == inD, overlap || inC && inD
			}
			if c.Equal(d) != same || c.Overlaps(d) != overlap || c.Intersect(d).IsEmpty() == overlap {
				t.Fatalf("%v and %v: equal should be %v, and overlap %v", c, d, same, overlap)
			}
		}
	}
}

func TestExamplesOfAClassAreDistinctMembers(t *testing.T) {
	classes, _ := classesAndNames()
	for _, c := range classes {
		seen := map[xmlname.Name]bool{}
		for i := range 6 {
			name, ok := c.Example(i)
			if _, _, listed := c.Form(); ok != (!c.IsFinite() || i < len(listed)) || ok && (seen[name] || !c.Contains(name)) {
				t.Fatalf("example %d of %v is %v, %v", i, c, name, ok)
			}
			seen[name] = true
		}
	}
}

func TestMovingAndSwappingNamespaces(t *testing.T) {
	classes, names := classesAndNames()
	for _, c := range classes {
		for _, n := range names[:3] {
			inU := xmlname.Name{Space: "u", Local: n.Local}
			if swapped := c.Swap("", "u"); swapped.Contains(n) != c.Contains(inU) || swapped.Contains(inU) != c.Contains(n) {
				t.Fatalf("%v swapped is %v", c, swapped)
			}
			if moved := c.Move("", "u"); moved.Contains(n) || moved.Contains(inU) != (c.Contains(n) || c.Contains(inU)) {
				t.Fatalf("%v moved is %v", c, moved)
			}
		}
	}
}
