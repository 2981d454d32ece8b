package example

import (
	"slices"

	"github.com/xre/xre/retype"
	"github.com/xre/xre/retype/datatype"
	"github.com/xre/xre/subtype/internal/shape"
)

// WithCount returns the values of t that have from least to most children with these names.
// It goes down to the smallest part that has all such children, so that the rest of t stays as it is.
func (f *Finder) WithCount(t *retype.Term, names retype.NameClass, least, most int) *retype.Term {
	has := func(part *retype.Term) bool { return f.Shape.Alphabet(part).Overlaps(names) }
	if most == 0 {
		return f.Shape.EditElements(t, func(e *retype.Term) *retype.Term {
			if !e.Names().Overlaps(names) {
				return e
			}
			return f.Store.Rename(e, f.Shape.Letters(e).Except(names))
		})
	}
	switch m, n := shape.Count(t, names); {
	case least <= m && n <= most:
		return t
	case n < least || most < m:
		return retype.Never
	}
	if cases := shape.Cases(t); len(cases) > 1 {
		cases = slices.Clone(cases)
		for i, c := range cases {
			cases[i] = f.WithCount(c, names, least, most)
		}
		return f.Store.Choice(cases...)
	}
	parts := slices.Clone(t.Parts())
	at := slices.IndexFunc(parts, has)
	if t.Op() != retype.OpRepeat && at >= 0 && !slices.ContainsFunc(parts[at+1:], has) {
		parts[at] = f.WithCount(parts[at], names, least, most)
		return f.Store.With(t, parts...)
	}
	counted := f.Counted(names, least, most)
	if f.Shape.Alphabet(t).Except(names).IsEmpty() {
		counted = f.Store.Repeat(f.AnyItem(names), least, most) // two counters meet as intervals
	}
	if t.HasAttributes() {
		counted = f.WithChildren(counted)
	}
	return f.Algebra.Intersect(t, counted)
}

// Counted returns the children among which some names occur so many times.
func (f *Finder) Counted(names retype.NameClass, least, most int) *retype.Term {
	return f.Store.Interleave(f.Store.Repeat(f.AnyItem(names), least, most), f.AnyItems(retype.AnyName().Except(names)))
}

// AnyItem returns any one element with one of some letters, or a text if that is among them.
func (f *Finder) AnyItem(letters retype.NameClass) *retype.Term {
	item := f.Store.Element(letters.Except(shape.TextName), f.Store.Any())
	if letters.Overlaps(shape.TextName) {
		item = f.Store.Choice(item, f.Store.Text(datatype.String()))
	}
	return item
}

// AnyItems returns any number of those.
func (f *Finder) AnyItems(letters retype.NameClass) *retype.Term {
	return f.Store.Star(f.AnyItem(letters))
}

// WithChildren returns the values with any attributes and the given children.
func (f *Finder) WithChildren(children *retype.Term) *retype.Term {
	return f.Store.Seq(f.Store.AnyAttributes(), children)
}
