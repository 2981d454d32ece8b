// Package breaks lists the independent changes that make valid documents invalid.
//
// It pairs each left element with the right ones that could take its place, and
// goes down wherever containment fails. In each pair it looks only at the attributes,
// the text and the names of the children, so a change is found where it is made,
// and not once for each way to it. Findings that stem from one declaration are then merged.
//
// The list covers every rejected document. Take an innermost element of one that its partners reject.
// Either a finding at its site describes it, or it is in what the findings leave of the left content,
// which is proved to fit or else becomes a finding itself. See [exam.cover].
package breaks

import (
	"fmt"
	"slices"

	"github.com/xre/xre/internal/base/lists"
	"github.com/xre/xre/retype"
	"github.com/xre/xre/subtype/internal/example"
	"github.com/xre/xre/subtype/internal/hedge"
	"github.com/xre/xre/subtype/internal/search"
	"github.com/xre/xre/subtype/internal/shape"
	"github.com/xre/xre/xmlbridge"
)

// A site is a left element, with one of its contents, and the right ones that could take its place.
// The topmost site has no element, and the start types for contents.
type site struct {
	example.Step
	names    retype.NameClass
	partners []*retype.Term
	rights   []*retype.Content

	parent *site
	typed  bool // it, or an element around it, needs xsi:type
	// around returns content for the parent with an item in this place, or nil. If it is not set, any place will do.
	around func(item *hedge.Value) *hedge.Value
	// ambiguous are the children that have several partners.
	ambiguous []site
}

type walker struct {
	*example.Finder
	left, right *retype.Schema

	plain, typed []*site
	seen         map[siteKey]bool
	paired       map[*retype.Term][]*site // by left element
	labels       func(*retype.Term) *retype.Term
	findings     []*finding
	exams        []*exam
	simulation   *simulation
}

// Find returns the changes from left to right that the terms show. With forward,
// left is the newer schema, and the sentences say so.
func Find(f *example.Finder, left, right *retype.Schema, forward bool) []Break {
	return walk(f, left, right).merge(forward)
}

func walk(f *example.Finder, left, right *retype.Schema) *walker {
	w := &walker{Finder: f, left: left, right: right, seen: map[siteKey]bool{}, paired: map[*retype.Term][]*site{}}
	w.labels = f.Store.Substitution(func(leaf *retype.Term) *retype.Term {
		if leaf.Op() != retype.OpElement {
			return leaf
		}
		return f.Store.Element(leaf.Names(), f.Store.Any())
	})
	// The start is examined last, since an element is better shown where it belongs than as a root.
	top := &site{Step: example.Top(left.Start), rights: []*retype.Content{{Type: right.Start}}}
	for _, roots := range []*retype.Term{example.Roots(f.Store, left), left.Start} {
		w.descend(top, roots)
		w.drain(&w.plain)
	}
	w.exams = append(w.exams, w.examine(top))
	w.drain(&w.typed)
	early := len(w.findings)
	for i := 0; i < len(w.exams); i++ {
		w.exams[i].lostDeclarations()
		w.exams[i].findTies()
		w.drain(&w.plain)
		w.drain(&w.typed)
	}
	w.simulation = newSimulation(w)
	for _, x := range w.exams {
		x.cover()
	}
	for _, f := range w.findings[early:] {
		f.late = true
	}
	return w
}

func (w *walker) drain(queue *[]*site) {
	for len(*queue) > 0 {
		s := (*queue)[0]
		*queue = (*queue)[1:]
		if w.Pool.Holds(w.question(s, s.Content.Type, func(t *retype.Term) *retype.Term { return t })) {
			w.variants(s)
			continue
		}
		w.exams = append(w.exams, w.examine(s))
		w.descend(s, s.Content.Type)
		w.variants(s)
	}
}

// A siteKey is all that the findings at a site depend on.
type siteKey struct {
	example.Step
	names, rights string
	typed         bool
}

func (w *walker) enqueue(s site) {
	var rights []byte
	for _, c := range s.rights {
		rights = fmt.Appendf(rights, "%p", c)
	}
	plain := siteKey{s.Step, s.names.Key(), string(rights), false}
	typed := plain
	typed.typed = true
	switch {
	case w.seen[plain]:
	case !s.typed:
		w.seen[plain], w.plain = true, append(w.plain, &s)
	case !w.seen[typed]:
		// It may yet be reached without xsi:type, and is then found twice and merged.
		w.seen[typed], w.typed = true, append(w.typed, &s)
	}
}

// side returns a term as the content c reads it.
func (w *walker) side(s *site, c *retype.Content, t *retype.Term) search.Side {
	return search.Side{Term: t, Skips: s.Leaf != nil && w.Pool.Skips(c)}
}

// question sets a term, read as the left content, against the right contents as edited.
func (w *walker) question(s *site, left *retype.Term, edit func(*retype.Term) *retype.Term) search.Question {
	q := search.Question{Left: w.side(s, s.Content, left), Joined: s.Leaf != nil}
	for _, c := range s.rights {
		q.Right = append(q.Right, w.side(s, c, edit(c.Type)))
	}
	return q
}

// rightSide returns the union of the right contents. It skips white space if any does.
func (w *walker) rightSide(s *site) (union search.Side) {
	union.Term = retype.Never
	for _, c := range s.rights {
		union = search.Side{Term: w.Store.Choice(union.Term, c.Type), Skips: union.Skips || w.side(s, c, nil).Skips}
	}
	return union
}

// descend queues the children in t that their partners do not contain.
func (w *walker) descend(s *site, t *retype.Term) {
	index := w.Index(w.rightSide(s).Term)
	for _, leaf := range w.Elements(w.Live(t)) {
		// A wildcard's other names have the fewest partners, and what they show need not be shown for each listed name.
		regions := index.Regions(leaf.Names())
		listed := len(lists.Filter(regions, retype.NameClass.IsFinite))
		for _, names := range slices.Concat(regions[listed:], regions[:listed]) {
			if partners := index.Overlapping(names); len(partners) > 0 && !lostDeclaration(leaf, partners) {
				w.pair(site{Step: example.Declared(leaf), names: names, partners: partners, parent: s, typed: s.typed})
			}
		}
	}
}

func (w *walker) pair(child site) {
	if len(child.partners) > 1 {
		child.parent.ambiguous = append(child.parent.ambiguous, child)
	}
	fits := w.fitting(child)
	// It may fit the partners between them, and yet stand where only some of them can.
	switch narrow := slices.DeleteFunc(slices.Clone(child.partners), func(r *retype.Term) bool { return fits(r) }); {
	case len(narrow) == 0:
	case len(narrow) < len(child.partners):
		w.corner(child, narrow...)
	case len(narrow) > 1 && fits(narrow...):
		for _, r := range narrow {
			w.corner(child, r)
		}
	default:
		w.enter(child)
	}
}

// corner sets the child against some of its partners, if it can stand where only they can match it.
func (w *walker) corner(child site, narrow ...*retype.Term) {
	if w.accompanied(child, narrow) || w.fitting(child)(narrow...) {
		return
	}
	child.around = w.cornered(child, narrow)
	if child.around != nil {
		child.partners = narrow
		w.enter(child)
	}
}

// fitting returns a test of whether each value of the child fits one of some partners, or is left to a site of its own.
func (w *walker) fitting(child site) func(partners ...*retype.Term) bool {
	element := w.Store.Rename(child.Leaf, child.names)
	return func(partners ...*retype.Term) bool {
		return len(w.subsuming(child, partners)) > 0 ||
			w.Pool.Holds(search.Between(element, w.Store.Choice(partners...)))
	}
}

func (w *walker) enter(child site) {
	for _, r := range child.partners {
		child.rights = append(child.rights, w.Shape.Untyped(child.Content, r.Element().Content())...)
	}
	w.paired[child.Leaf] = append(w.paired[child.Leaf], &child)
	if w.right.Language == retype.XSD && !child.Leaf.Names().IsFinite() && child.partners[0].Names().IsFinite() {
		w.declared(&child)
	} else {
		w.enqueue(child)
	}
}

// declared reports an element that a wildcard let pass unchecked, and that now has a declaration.
// All that the declaration asks for is new, so it is not gone into.
func (w *walker) declared(s *site) {
	s.typed = s.typed || shape.NeedsType(s.Leaf)
	f := &finding{kind: nowDeclared, site: s, content: s.Content}
	f.inside = func() (*hedge.Value, error) {
		e, err := w.Pool.Smallest(search.Between(w.Store.Rename(s.Leaf, s.names), w.Store.Choice(s.partners...)))
		if !e.Certain() {
			return e, err
		}
		f.content = e.Content
		return e.First, nil
	}
	w.findings = append(w.findings, f)
}

// subsuming returns the sites that already set the child against some of these partners.
// More partners only accept more, so they can show no other break.
func (w *walker) subsuming(child site, partners []*retype.Term) (sites []*site) {
	isOther := func(r *retype.Term) bool { return !slices.Contains(partners, r) }
	for _, s := range w.paired[child.Leaf] {
		speaksForChild := (child.typed || !s.typed) && (s.names.Equal(child.names) || !s.names.IsFinite())
		if speaksForChild && !slices.ContainsFunc(s.partners, isOther) {
			sites = append(sites, s)
		}
	}
	return sites
}

// accompanied reports whether the narrow partners only ever stand in a choice with one of the others.
func (w *walker) accompanied(child site, narrow []*retype.Term) bool {
	replaced := func(narrowOne *retype.Term) *retype.Term {
		return w.Shape.EditElements(w.rightSide(child.parent).Term, func(e *retype.Term) *retype.Term {
			switch {
			case slices.Contains(narrow, e):
				return narrowOne
			case slices.Contains(child.partners, e):
				return child.Leaf
			}
			return e
		})
	}
	return replaced(child.Leaf) == replaced(retype.Never)
}

// cornered returns a way to put the child where only the narrow partners can match it, or nil if there is none.
func (w *walker) cornered(child site, narrow []*retype.Term) func(*hedge.Value) *hedge.Value {
	odd := w.Store.Element(child.names, w.Store.Element(retype.Named(xmlbridge.Name{Local: "#odd"}), retype.Empty))
	plain := func(names retype.NameClass) *retype.Term { return w.Store.Element(names, retype.Empty) }
	origins := map[*retype.Element]*retype.Term{}
	left := w.Shape.EditElements(w.Live(child.parent.Content.Type), func(e *retype.Term) *retype.Term {
		label := plain(e.Names())
		if origins[label.Element()] = e; e == child.Leaf {
			return w.Store.Choice(label, odd)
		}
		return label
	})
	v := w.Pool.Example(w.question(child.parent, left, func(t *retype.Term) *retype.Term {
		return w.Shape.EditElements(t, func(e *retype.Term) *retype.Term {
			if slices.Contains(narrow, e) {
				return plain(e.Names())
			}
			return w.labels(e)
		})
	}))
	found := false
	if v != nil {
		v.Each(func(part *hedge.Value) { found = found || part.Element == odd.Element() })
	}
	if !found {
		return nil
	}
	return func(item *hedge.Value) *hedge.Value {
		return v.Replace(func(part *hedge.Value) *hedge.Value {
			if part.Element == odd.Element() {
				return item
			}
			if part.Kind != hedge.KindElement {
				return part
			}
			if filler := w.Minimal(w.Store.Rename(origins[part.Element], part.Names)); filler != nil {
				return filler
			}
			return part
		})
	}
}

// variants queues the contents of s under each xsi:type that the right knows too.
func (w *walker) variants(s *site) {
	var gone []xmlbridge.Name
	for _, name := range s.Content.Variants.Types() {
		typed := *s
		typed.typed, typed.rights, typed.ambiguous = true, nil, nil
		for _, r := range s.partners {
			for _, c := range shape.Typed(r.Element().Content(), name) {
				if w.Shape.AttributeNames(c.Type).Contains(shape.TypeAttribute) {
					typed.rights = append(typed.rights, c)
				}
			}
		}
		for _, typed.Content = range s.Content.Variants.Of(name) {
			if len(typed.rights) > 0 {
				w.enqueue(typed)
			} else if w.Inhabited(typed.Content.Type) && !slices.Contains(gone, name) {
				gone = append(gone, name)
			}
		}
	}
	if len(gone) > 0 {
		w.typesGone(s, gone)
	}
}

// document returns the smallest document with the given content at s, marked there, or nil.
// The rest of it fits the right schema too, where it can.
func (w *walker) document(s *site, content *retype.Content, inside *hedge.Value, marked bool) *hedge.Value {
	for ; s.parent != nil; s, content = s.parent, s.parent.Content {
		item := hedge.Element(s.names, s.Leaf.Element(), hedge.Inside(content, inside))
		item.Marked, marked = marked, false
		inside = w.placed(s, item)
		if inside == nil {
			return nil
		}
	}
	return inside
}

// placed returns content for the parent of a site that has an item in its place, or nil.
func (w *walker) placed(s *site, item *hedge.Value) *hedge.Value {
	if s.around != nil {
		return s.around(item)
	}
	parent := w.side(s.parent, s.parent.Content, w.Live(s.parent.Content.Type))
	spot := example.Spot{Leaf: s.Leaf, Partners: s.partners}
	if v := w.AroundBoth(parent, w.rightSide(s.parent), spot, item); v != nil {
		return v
	}
	return w.Around(parent.Term, s.Leaf, item)
}
