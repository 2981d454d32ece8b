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
	"sync"

	"github.com/xre/xre/internal/base/lists"
	"github.com/xre/xre/internal/base/memo"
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
	wild   bool // the walk came to it through a wildcard
	// tightened is the left element of a wildcard, here or further out, that checks more than it did.
	tightened *retype.Term
	shared    bool // elements of other names can have its content too, through xsi:type
	// around returns content for the parent with an item in this place, or nil. If it is not set, any place will do.
	around func(item *hedge.Value) *hedge.Value
	// ambiguous are the children that have several partners.
	ambiguous []site
}

type walker struct {
	*example.Finder
	left, right *retype.Schema

	plain, typed []*site
	seen         map[siteKey]*site
	broods       memo.Map[[2]*retype.Term, *brood]
	lostTypes    memo.Map[variantsKey, []xmlbridge.Name]
	vocabularies memo.Map[*retype.Schema, map[word]bool]
	paired       map[*retype.Term][]*site // by left element
	labels       func(*retype.Term) *retype.Term
	findings     []*finding
	exams        []*exam
	top          *site
	declaredWays map[example.Step]example.Way
	separates    bool // causes are as they are now, and not as the short identifiers have them
	simulation   *simulation
}

// Find returns the changes from left to right that the terms show.
func (v Versions) Find(f *example.Finder) []Break { return walk(f, v.Left, v.Right).merge(v.wording()) }

func newWalker(f *example.Finder, left, right *retype.Schema) *walker {
	w := &walker{Finder: f, left: left, right: right, seen: map[siteKey]*site{}, paired: map[*retype.Term][]*site{}}
	w.labels = f.Store.Substitution(func(leaf *retype.Term) *retype.Term {
		if leaf.Op() != retype.OpElement {
			return leaf
		}
		return f.Store.Element(leaf.Names(), f.Store.Any())
	})
	w.top = &site{Step: example.Top(left.Start), rights: []*retype.Content{{Type: right.Start}}}
	return w
}

func walk(f *example.Finder, left, right *retype.Schema) *walker {
	w := newWalker(f, left, right)
	// The start is examined last, since an element is better shown where it belongs than as a root.
	top := w.top
	for _, roots := range []*retype.Term{example.Roots(f.Store, left), left.Start} {
		w.descend(top, w.childrenOf(top, roots))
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

// drain examines each site in a queue, and queues those below it.
//
// Where names say which right element takes a child, that needs no containment but of names: each child is judged
// at its own site. So the work is local, and a site whose names have not changed costs next to nothing.
// Elsewhere a child may be paired with elements that need not take it, so the site is left out if it is contained.
func (w *walker) drain(queue *[]*site) {
	for len(*queue) > 0 {
		s := (*queue)[0]
		*queue = (*queue)[1:]
		children := w.childrenOf(s, s.Content.Type)
		asItIs := func(t *retype.Term) *retype.Term { return t }
		if !children.ambiguous || !w.Pool.Holds(w.question(s, s.Content.Type, asItIs)) {
			w.exams = append(w.exams, w.examine(s))
			w.descend(s, children)
		}
		w.variants(s)
	}
}

// A siteKey is all that the findings at a site depend on.
type siteKey struct {
	example.Step
	names, rights string
	typed         bool
}

func contentsKey(contents []*retype.Content) string { return fmt.Sprint(lists.Map(contents, address)) }

func address(c *retype.Content) string { return fmt.Sprintf("%p", c) }

func (w *walker) enqueue(s site) {
	plain := siteKey{s.Step, s.names.Key(), contentsKey(s.rights), false}
	if s.IsTyped() {
		plain.Leaf, plain.names = nil, "" // one element with this xsi:type speaks for all
	}
	typed := plain
	typed.typed = true
	switch {
	case w.seen[plain] != nil:
	case !s.typed:
		w.seen[plain] = &s
		w.plain = append(w.plain, &s)
	case w.seen[typed] == nil:
		// It may yet be reached without xsi:type, and is then found twice and merged.
		w.seen[typed] = &s
		w.typed = append(w.typed, &s)
	case !w.seen[typed].names.Equal(s.names):
		w.seen[typed].shared = true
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

// A brood is the children of a left content, each with its partners in a right one. Many sites share it.
type brood struct {
	children  []child
	ambiguous bool          // some child is
	tightened bool          // some child is of a wildcard that checks more than it did
	entered   map[bool]bool // by whether the parent needs xsi:type
}

// A child is ambiguous if its partners stand in different places, so that it matters which of them takes it.
type child struct {
	leaf      *retype.Term
	names     retype.NameClass
	partners  []*retype.Term
	ambiguous bool
	wild      bool
}

func (w *walker) childrenOf(s *site, t *retype.Term) *brood {
	_, left := w.Store.Factor(w.Live(t))
	_, right := w.Store.Factor(w.rightSide(s).Term)
	return w.broods.Of([2]*retype.Term{left, right}, w.newBrood)
}

func (w *walker) newBrood(sides [2]*retype.Term) *brood {
	b, rights := &brood{entered: map[bool]bool{}}, w.Index(sides[1])
	places := sync.OnceValue(func() choices { return choicesOf(sides[1]) })
	for _, leaf := range w.Elements(sides[0]) {
		// A wildcard's other names have the fewest partners, and what they show need not be shown for each listed name.
		regions := rights.Regions(leaf.Names())
		listed := len(lists.Filter(regions, retype.NameClass.IsFinite))
		for _, names := range slices.Concat(regions[listed:], regions[:listed]) {
			partners := rights.Overlapping(names)
			if len(partners) == 0 || lostDeclaration(leaf, partners) {
				continue
			}
			ambiguous := len(partners) > 1 && len(places().inseparable(partners)) > 1
			b.children = append(b.children, child{leaf, names, partners, ambiguous, !w.IsDeclared(sides[0], leaf)})
			b.ambiguous = b.ambiguous || ambiguous
		}
	}
	return b
}

// descend pairs the children of a site. Unless its parent matters to a child, once is enough.
func (w *walker) descend(s *site, b *brood) {
	if !b.ambiguous && !b.tightened && (b.entered[false] || b.entered[s.typed]) {
		return
	}
	b.entered[s.typed] = true
	for _, c := range b.children {
		below := site{Step: example.Declared(c.leaf), names: c.names, partners: c.partners, parent: s, typed: s.typed}
		below.wild, below.tightened = s.wild || c.wild && s.Leaf != nil, s.tightened
		switch {
		case c.ambiguous:
			w.pair(below)
		case w.isTightened(below):
			b.tightened = true
			w.tightened(below)
		default:
			w.enterOnce(below)
		}
	}
}

type variantsKey struct {
	left   *retype.Variants
	rights string
}

// variants queues the contents of s under each xsi:type that the right knows too, and reports the other types.
func (w *walker) variants(s *site) {
	if s.Content.Variants == nil {
		return
	}
	rights := lists.Map(s.partners, func(r *retype.Term) *retype.Content { return r.Element().Content() })
	gone := w.lostTypes.Of(variantsKey{s.Content.Variants, contentsKey(rights)}, func(variantsKey) []xmlbridge.Name {
		isLost := func(name xmlbridge.Name) bool { return !w.variant(*s, name, rights) }
		return lists.Filter(s.Content.Variants.Types(), isLost)
	})
	if len(gone) > 0 {
		w.typesGone(s, gone)
	}
}

// variant queues s under one xsi:type, and reports false if only the left has values with that.
func (w *walker) variant(s site, name xmlbridge.Name, declared []*retype.Content) bool {
	lefts := s.Content.Variants.Of(name)
	s.typed, s.rights, s.ambiguous = true, nil, nil
	for _, r := range declared {
		for _, c := range shape.Typed(r, name) {
			if c != r && c.Type != retype.Never || w.Shape.AttributeNames(c.Type).Contains(shape.TypeAttribute) {
				s.rights = append(s.rights, c)
			}
		}
	}
	if len(s.rights) == 0 {
		return !slices.ContainsFunc(lefts, func(c *retype.Content) bool { return w.Inhabited(c.Type) })
	}
	for _, s.Content = range lefts {
		w.enqueue(s)
	}
	return true
}
