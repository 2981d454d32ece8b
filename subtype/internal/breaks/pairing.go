package breaks

import (
	"cmp"
	"slices"

	"github.com/xre/xre/retype"
	"github.com/xre/xre/subtype/internal/hedge"
	"github.com/xre/xre/subtype/internal/search"
	"github.com/xre/xre/subtype/internal/shape"
	"github.com/xre/xre/xmlbridge"
)

// pair finds the partners that an ambiguous child must be set against.
func (w *walker) pair(child site) {
	child.parent.ambiguous = append(child.parent.ambiguous, child)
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
	return func(partners ...*retype.Term) bool {
		return len(w.subsuming(child, partners)) > 0 || w.isContained(child, partners)
	}
}

func (w *walker) isContained(child site, partners []*retype.Term) bool {
	return w.Pool.Holds(search.Between(w.Store.Rename(child.Leaf, child.names), w.Store.Choice(partners...)))
}

func (w *walker) enter(child site) {
	for _, r := range child.partners {
		if child.tightened != nil {
			child.rights = append(child.rights, r.Element().Content())
		} else {
			child.rights = append(child.rights, w.Shape.Untyped(child.Content, r.Element().Content())...)
		}
	}
	w.paired[child.Leaf] = append(w.paired[child.Leaf], &child)
	if w.isNewlyDeclared(child) {
		w.declared(&child)
	} else {
		w.enqueue(child)
	}
}

func (w *walker) isNewlyDeclared(child site) bool {
	return w.right.Language == retype.XSD && !child.Leaf.Names().IsFinite() && child.partners[0].Names().IsFinite()
}

// declared reports an element that a wildcard let pass unchecked, and that now has a declaration.
// All that the declaration asks for is new, so it is not gone into.
func (w *walker) declared(s *site) {
	s.typed = s.typed || shape.NeedsType(s.Leaf)
	w.recordRejection(&finding{kind: nowDeclared, site: s}, s)
}

// isTightened reports whether the child is one that an xs:any passed, and that it now checks or wants declared.
func (w *walker) isTightened(child site) bool {
	r := child.partners[0]
	if w.right.Language != retype.XSD || child.tightened != nil || child.Leaf.Names().IsFinite() ||
		r.Element().Skipped {
		return false
	}
	isStricter := child.Leaf.Element().Skipped || shape.NeedsType(r) && !shape.NeedsType(child.Leaf)
	return isStricter && !w.isContained(child, child.partners)
}

// tightened reports such a wildcard, once in each parent: equal wildcards are one term, but each is an edit to accept.
// All that is found at the child or below it is part of that.
func (w *walker) tightened(child site) {
	isOwn := func(f *finding) bool { return f.kind == nowChecked && f.site == child.parent && f.left == child.Leaf }
	if !slices.ContainsFunc(w.findings, isOwn) {
		f := &finding{kind: nowChecked, site: child.parent, at: new(child), left: child.Leaf, late: true, sample: "lax"}
		rights := w.Index(w.rightSide(child.parent).Term).Overlapping(child.Leaf.Names())
		if slices.ContainsFunc(rights, shape.NeedsType) {
			f.sample = "strict"
		}
		f.details = []string{f.sample}
		w.recordRejection(f, f.at)
	}
	child.tightened = child.Leaf
	w.enterOnce(child)
}

// enterOnce enters a child whose partners are its only choice, unless there is nothing new to find.
func (w *walker) enterOnce(child site) {
	isKnown := len(w.subsuming(child, child.partners)) > 0
	if !isKnown && (!w.isNewlyDeclared(child) || !w.fitting(child)(child.partners...)) {
		w.enter(child)
	}
}

// recordRejection adds a finding that any element shows which the partners of a site reject.
func (w *walker) recordRejection(f *finding, s *site) {
	f.content = s.Content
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
	if w.cornering(child, narrow, odd, w.emptied) == nil {
		return nil
	}
	// Siblings of one name may need different contents. To tell them apart costs more, so it waits for a witness.
	return func(item *hedge.Value) *hedge.Value {
		origins := map[*retype.Element]*retype.Term{}
		v := w.cornering(child, narrow, odd, func(e *retype.Term) *retype.Term {
			label := w.Store.Define(&retype.Element{Names: e.Names()}, w.emptied(e).Element().Content)
			origins[label.Element()] = e
			return label
		})
		if v == nil {
			return nil
		}
		return v.Replace(func(part *hedge.Value) *hedge.Value {
			if part.Element == odd.Element() {
				return item
			}
			if part.Kind != hedge.KindElement {
				return part
			}
			return cmp.Or(w.Minimal(w.Store.Rename(origins[part.Element], part.Names)), part)
		})
	}
}

func (w *walker) emptied(e *retype.Term) *retype.Term {
	return w.Store.Element(e.Names(), retype.Empty)
}

// cornering returns content for the parent that the right rejects if the narrow partners refuse odd, or nil.
// It has odd in the place of the child, and empty labels for the other children.
func (w *walker) cornering(
	child site, narrow []*retype.Term, odd *retype.Term, label func(*retype.Term) *retype.Term,
) *hedge.Value {
	left := w.Shape.EditElements(w.Live(child.parent.Content.Type), func(e *retype.Term) *retype.Term {
		if e == child.Leaf {
			return w.Store.Choice(label(e), odd)
		}
		return label(e)
	})
	v := w.Pool.Example(w.question(child.parent, left, func(t *retype.Term) *retype.Term {
		return w.Shape.EditElements(t, func(e *retype.Term) *retype.Term {
			if slices.Contains(narrow, e) {
				return w.emptied(e)
			}
			return w.labels(e)
		})
	}))
	found := false
	cmp.Or(v, hedge.Empty).Each(func(part *hedge.Value) { found = found || part.Element == odd.Element() })
	if !found {
		return nil
	}
	return v
}
