package component

import (
	"slices"
	"strconv"
	"strings"

	"github.com/xre/xre/diag"
	"github.com/xre/xre/xmlbridge"
)

// Process is a wildcard's processContents, from the weakest to the strongest.
type Process uint8

// The values of processContents.
const (
	Skip Process = iota
	Lax
	Strict
)

func (p Process) String() string { return [...]string{"skip", "lax", "strict"}[p] }

// A Wildcard admits elements or attributes by their namespace.
type Wildcard struct {
	Namespaces
	Process Process
	Place   diag.Place

	// What notQName keeps out (XSD 1.1, §3.10.2): listed names, those of global
	// declarations, and those of the elements in the same content model.
	NotNames                []xmlbridge.Name
	NotDefined, NotSiblings bool
}

// Admits reports whether w has the namespace of a name, and does not list the name.
func (w *Wildcard) Admits(name xmlbridge.Name) bool {
	return w.Has(name.Space) && !slices.Contains(w.NotNames, name)
}

// Or returns the union of two wildcards (1.1, §3.10.6.3). It is at the place of w, and processes as that does.
func (w *Wildcard) Or(v *Wildcard) *Wildcard {
	u := &Wildcard{Namespaces: w.Union(v.Namespaces), Process: w.Process, Place: w.Place}
	u.NotNames = slices.DeleteFunc(slices.Concat(w.NotNames, v.NotNames), func(name xmlbridge.Name) bool {
		return w.Admits(name) || v.Admits(name)
	})
	u.NotDefined, u.NotSiblings = w.NotDefined && v.NotDefined, w.NotSiblings && v.NotSiblings
	return u
}

// And is Or for the intersection of two attribute wildcards (1.1, §3.10.6.4).
func (w *Wildcard) And(v *Wildcard) *Wildcard {
	both := &Wildcard{Namespaces: w.Intersect(v.Namespaces), Process: w.Process, Place: w.Place}
	both.NotNames, both.NotDefined = slices.Concat(w.NotNames, v.NotNames), w.NotDefined || v.NotDefined
	return both
}

// Within reports whether w admits no more than v (Wildcard Subset, 1.1, §3.10.6.2).
func (w *Wildcard) Within(v *Wildcard) bool {
	keepsOut := (w.NotDefined || !v.NotDefined) && (w.NotSiblings || !v.NotSiblings)
	return keepsOut && w.SubsetOf(v.Namespaces) && !slices.ContainsFunc(v.NotNames, w.Admits)
}

// Namespaces is the set of the listed namespaces or, with Not, of all others. "" is no namespace.
type Namespaces struct {
	Not    bool
	Listed []string // sorted, without repeats
}

// Only returns the set of the given namespaces.
func Only(spaces ...string) Namespaces {
	return Namespaces{Listed: slices.Compact(slices.Sorted(slices.Values(spaces)))}
}

// Complement returns the namespaces that are not in n.
func (n Namespaces) Complement() Namespaces { return Namespaces{!n.Not, n.Listed} }

// Has reports whether space is in n.
func (n Namespaces) Has(space string) bool { return slices.Contains(n.Listed, space) != n.Not }

// Intersect returns the namespaces in both n and m.
func (n Namespaces) Intersect(m Namespaces) Namespaces {
	switch {
	case n.Not && m.Not:
		return Only(slices.Concat(n.Listed, m.Listed)...).Complement()
	case n.Not:
		return m.Intersect(n)
	}
	return Namespaces{Listed: slices.DeleteFunc(slices.Clone(n.Listed), m.Complement().Has)}
}

// Union returns the namespaces in n or m.
func (n Namespaces) Union(m Namespaces) Namespaces {
	return n.Complement().Intersect(m.Complement()).Complement()
}

// Overlaps reports whether n and m share a namespace.
func (n Namespaces) Overlaps(m Namespaces) bool {
	both := n.Intersect(m)
	return both.Not || len(both.Listed) > 0
}

// SubsetOf reports whether every namespace in n is in m.
func (n Namespaces) SubsetOf(m Namespaces) bool { return !n.Overlaps(m.Complement()) }

// Expressible reports whether XSD 1.0 can write n: as a list, ##any or ##other (§3.10.6).
func (n Namespaces) Expressible() bool {
	return !n.Not || len(n.Listed) == 0 || n.Listed[0] == "" && len(n.Listed) <= 2
}

// String returns n in the words of the namespace attribute.
func (n Namespaces) String() string {
	switch {
	case n.Not && len(n.Listed) == 0:
		return `"##any"`
	case n.Not:
		return `"##other"`
	}
	words := slices.Clone(n.Listed)
	if n.Has("") {
		words[0] = "##local"
	}
	return strconv.Quote(strings.Join(words, " "))
}

// Competes reports whether w admits the name of an element that stands in the same content model.
func (w *Wildcard) Competes(e *Element) bool {
	return w.Admits(e.Name) && !w.NotSiblings && (!w.NotDefined || e.Local)
}
