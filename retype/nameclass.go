package retype

import (
	"slices"
	"strconv"
	"strings"

	"github.com/xre/xre/internal/base/lists"
	"github.com/xre/xre/internal/xmlname"
)

// A NameClass is an immutable set of names. The zero value is the empty set.
//
// Every class has one normal form: whether it holds the names of namespaces it
// does not mention, the namespaces that are exceptions to that, and the names
// that are exceptions within their namespace.
type NameClass struct{ form *nameForm }

type nameForm struct {
	open   bool
	spaces []string
	names  []xmlname.Name
	key    string
}

// Named returns the class of the given names.
func Named(names ...xmlname.Name) NameClass { return newClass(false, nil, slices.Clone(names)) }

// InSpace returns the class of all names in the given namespaces.
func InSpace(spaces ...string) NameClass { return newClass(false, slices.Clone(spaces), nil) }

// AnyName returns the class of all names.
func AnyName() NameClass { return newClass(true, nil, nil) }

func newClass(open bool, spaces []string, names []xmlname.Name) NameClass {
	slices.Sort(spaces)
	slices.SortFunc(names, compareNames)
	return sortedClass(open, slices.Compact(spaces), slices.Compact(names))
}

// sortedClass returns the class with a form whose lists are sorted and have no repeats.
func sortedClass(open bool, spaces []string, names []xmlname.Name) NameClass {
	if !open && len(spaces)+len(names) == 0 {
		return NameClass{}
	}
	// XML has no character below the tab, so these separate unambiguously.
	var buffer [128]byte
	key := buffer[:0]
	if open {
		key = append(key, 0)
	}
	for _, space := range spaces {
		key = append(append(key, space...), 1)
	}
	for _, n := range names {
		key = append(append(append(append(key, n.Space...), 2), n.Local...), 3)
	}
	return NameClass{&nameForm{open, spaces, names, string(key)}}
}

func compareNames(a, b xmlname.Name) int {
	if order := strings.Compare(a.Local, b.Local); order != 0 {
		return order
	}
	return strings.Compare(a.Space, b.Space)
}

// Form returns the normal form of c. A name is in c when an odd number of these
// hold: open is true, spaces has its namespace, names has it. The slices must not be changed.
func (c NameClass) Form() (open bool, spaces []string, names []xmlname.Name) {
	if c.form == nil {
		return false, nil, nil
	}
	return c.form.open, c.form.spaces, c.form.names
}

// Key returns a string that is the same exactly for equal classes.
func (c NameClass) Key() string {
	if c.form == nil {
		return ""
	}
	return c.form.key
}

// Equal reports whether c and d hold the same names.
func (c NameClass) Equal(d NameClass) bool { return c.Key() == d.Key() }

// IsEmpty reports whether c holds no name.
func (c NameClass) IsEmpty() bool { return c.form == nil }

// IsFinite reports whether c is a list of names, with no wildcard.
func (c NameClass) IsFinite() bool { return c.form == nil || !c.form.open && len(c.form.spaces) == 0 }

// Single returns the name in c, if it holds exactly one.
func (c NameClass) Single() (xmlname.Name, bool) {
	if _, _, names := c.Form(); len(names) == 1 && c.IsFinite() {
		return names[0], true
	}
	return xmlname.Name{}, false
}

// Contains reports whether name is in c.
func (c NameClass) Contains(name xmlname.Name) bool {
	_, _, names := c.Form()
	listed := len(names) == 1 && names[0] == name
	if len(names) > 1 {
		_, listed = slices.BinarySearchFunc(names, name, compareNames)
	}
	return c.ContainsSpace(name.Space) != listed
}

// ContainsSpace reports whether c holds all but finitely many names of a namespace.
func (c NameClass) ContainsSpace(space string) bool {
	open, spaces, _ := c.Form()
	return open != slices.Contains(spaces, space)
}

// Union returns the names in c or d.
func (c NameClass) Union(d NameClass) NameClass {
	return c.combine(d, func(a, b bool) bool { return a || b })
}

// Intersect returns the names in both c and d.
func (c NameClass) Intersect(d NameClass) NameClass {
	if _, single := d.Single(); single {
		c, d = d, c
	}
	if name, ok := c.Single(); ok {
		if d.Contains(name) {
			return c
		}
		return NameClass{}
	}
	return c.combine(d, func(a, b bool) bool { return a && b })
}

// Except returns the names in c that are not in d.
func (c NameClass) Except(d NameClass) NameClass {
	if d.IsFinite() && !d.Overlaps(c) {
		return c
	}
	return c.combine(d, func(a, b bool) bool { return a && !b })
}

// Overlaps reports whether c and d have a name in common.
func (c NameClass) Overlaps(d NameClass) bool {
	if !c.IsFinite() || d.IsFinite() && len(d.Key()) < len(c.Key()) {
		c, d = d, c
	}
	if _, _, names := c.Form(); c.IsFinite() {
		return slices.ContainsFunc(names, d.Contains)
	}
	// Wildcards that share a namespace meet, as each lacks only finitely many of its names.
	cOpen, cSpaces, _ := c.Form()
	dOpen, dSpaces, _ := d.Form()
	shared := func(space string) bool { return c.ContainsSpace(space) && d.ContainsSpace(space) }
	wildcardsMeet := cOpen && dOpen || slices.ContainsFunc(slices.Concat(cSpaces, dSpaces), shared)
	return wildcardsMeet || !c.Intersect(d).IsEmpty()
}

// combine applies a set operation in one pass over the two sorted lists of names.
func (c NameClass) combine(d NameClass, op func(a, b bool) bool) NameClass {
	cOpen, cSpaces, cNames := c.Form()
	dOpen, dSpaces, dNames := d.Form()
	open := op(cOpen, dOpen)
	spaces := slices.DeleteFunc(slices.Concat(cSpaces, dSpaces), func(space string) bool {
		return op(c.ContainsSpace(space), d.ContainsSpace(space)) == open
	})
	slices.Sort(spaces)
	var names []xmlname.Name
	for len(cNames)+len(dNames) > 0 {
		order := len(dNames) - len(cNames) // any name comes before the end of a list
		if len(cNames) > 0 && len(dNames) > 0 {
			order = compareNames(cNames[0], dNames[0])
		}
		var name xmlname.Name
		if order <= 0 {
			name, cNames = cNames[0], cNames[1:]
		}
		if order >= 0 {
			name, dNames = dNames[0], dNames[1:]
		}
		inC, inD := c.ContainsSpace(name.Space), d.ContainsSpace(name.Space)
		if op(inC != (order <= 0), inD != (order >= 0)) != op(inC, inD) {
			names = append(names, name)
		}
	}
	return sortedClass(open, slices.Compact(spaces), names)
}

// Swap returns c with the roles of two namespaces exchanged.
func (c NameClass) Swap(a, b string) NameClass {
	open, spaces, names := c.Form()
	spaces = lists.Map(spaces, func(space string) string { return swapped(space, a, b) })
	names = slices.Clone(names)
	for i := range names {
		names[i].Space = swapped(names[i].Space, a, b)
	}
	return newClass(open, spaces, names)
}

func swapped(space, a, b string) string {
	switch space {
	case a:
		return b
	case b:
		return a
	}
	return space
}

// Move returns what the names in c become when those in one namespace move to another.
func (c NameClass) Move(from, to string) NameClass {
	source := InSpace(from)
	return c.Except(source).Union(c.Intersect(source).Swap(from, to))
}

// Example returns the nth of a series of distinct names in c, plainest first.
// It reports false when c has too few.
func (c NameClass) Example(nth int) (xmlname.Name, bool) {
	open, spaces, names := c.Form()
	for _, n := range names {
		if !c.ContainsSpace(n.Space) {
			nth--
			if nth < 0 {
				return n, true
			}
		}
	}
	if c.IsFinite() {
		return xmlname.Name{}, false
	}
	var name xmlname.Name
	if !open {
		name.Space = spaces[0]
	}
	for i := 0; !c.ContainsSpace(name.Space); i++ {
		name.Space = numbered("urn:example:other", i)
	}
	for i := 0; ; i++ {
		name.Local = numbered("other", i)
		if c.Contains(name) {
			nth--
			if nth < 0 {
				return name, true
			}
		}
	}
}

func numbered(stem string, i int) string {
	if i == 0 {
		return stem
	}
	return stem + strconv.Itoa(i+1)
}

// String returns c as a name class of the .xre language, with namespaces in braces.
func (c NameClass) String() string {
	return c.Format(xmlname.Name.String)
}

// Format is like String, but writes names with spell. It is given the local name "*" for a whole namespace.
func (c NameClass) Format(spell func(xmlname.Name) string) string {
	open, spaces, names := c.Form()
	var wild, in, out []string
	if open {
		wild = append(wild, "*")
	}
	for _, space := range spaces {
		text := "{}*"
		if space != "" {
			text = spell(xmlname.Name{Space: space, Local: "*"})
		}
		if open {
			out = append(out, text)
		} else {
			wild = append(wild, text)
		}
	}
	for _, n := range names {
		if c.ContainsSpace(n.Space) {
			out = append(out, spell(n))
		} else {
			in = append(in, spell(n))
		}
	}
	if len(out) == 0 {
		return strings.Join(append(in, wild...), "|")
	}
	except := strings.Join(wild, "|") + " except " + strings.Join(out, "|")
	if len(in) == 0 {
		return except
	}
	return strings.Join(in, "|") + "|(" + except + ")"
}
