package breaks

import (
	"cmp"
	"iter"
	"slices"

	"github.com/xre/xre/internal/wildcard"
	"github.com/xre/xre/subtype/internal/example"
	"github.com/xre/xre/subtype/internal/hedge"
	"github.com/xre/xre/subtype/internal/shape"
)

// A Document is a value that should show a break, with a sentence about the spot that is marked in it.
type Document struct {
	*hedge.Value
	Note string
}

// maxDocuments bounds the findings of one break that are tried for a witness.
const maxDocuments = 4

var unplaced = hedge.Doubt("no document was found to hold the element")

// documents yields one for each of the first few findings that has any, starting with those that real documents meet.
func (w *walker) documents(g group, words wording) iter.Seq2[Document, error] {
	findings := g.shown
	if findings[0].kind == nowChecked {
		findings = g.all
	}
	findings = slices.Clone(findings)
	slices.SortStableFunc(findings, func(a, b *finding) int { return w.oddness(a) - w.oddness(b) })
	return func(yield func(Document, error) bool) {
		tried := 0
		for _, f := range findings {
			v, err := f.inside()
			if v == nil && err == nil {
				continue
			}
			if v != nil {
				v = cmp.Or(w.document(cmp.Or(f.original, f), v), unplaced)
			}
			if g.shown[0].kind == nowChecked {
				f = g.shown[0]
			}
			tried++
			if !yield(Document{v, words.describe([]*finding{f}).Message}, err) || tried == maxDocuments {
				return
			}
		}
	}
}

func (w *walker) oddness(f *finding) (n int) {
	if f.needsXSI() || f.kind == nowChecked {
		n += 2
	}
	if w.needsWildcard(f) {
		n++
	}
	return n
}

// needsWildcard reports whether only documents that put something in a wildcard can show a finding.
func (w *walker) needsWildcard(f *finding) bool {
	switch {
	case f.kind == nowChecked, f.kind == nowDeclared, w.declaredWay(f.site) == nil:
		return true
	case f.kind == attributeRemoved, f.kind == attributeNarrowed, f.kind == attributeDeclared:
		return wildcard.Passes(f.site.Content, f.names)
	case f.kind == elementRemoved:
		return !w.IsDeclared(f.site.Content.Type, f.left)
	}
	return false
}

// declaredWay returns a way from the top to the content of a site that passes no wildcard, or nil.
func (w *walker) declaredWay(s *site) example.Way {
	if s.Leaf == nil || !s.wild {
		return example.Way{}
	}
	if w.declaredWays == nil {
		w.declaredWays = map[example.Step]example.Way{}
		for way := range w.DeclaredWays(w.left.Start) {
			if key := placeOf(way.Last()); w.declaredWays[key] == nil {
				w.declaredWays[key] = way
			}
		}
	}
	return w.declaredWays[placeOf(s.Step)]
}

// placeOf leaves out the element of a step with xsi:type, since any that can have the type will do.
func placeOf(s example.Step) example.Step {
	if s.IsTyped() {
		s.Leaf = nil
	}
	return s
}

// rerouted returns a site like s where documents have it, if the walk came to it through a wildcard.
func (w *walker) rerouted(s *site) *site {
	at := w.top
	for _, step := range w.declaredWay(s) {
		names := step.Leaf.Names()
		at = &site{Step: step, names: names, partners: w.Index(w.rightSide(at).Term).Overlapping(names), parent: at}
		for _, r := range at.partners {
			if step.IsTyped() {
				at.rights = append(at.rights, shape.Typed(r.Element().Content(), step.Content.TypeName)...)
			} else {
				at.rights = append(at.rights, r.Element().Content())
			}
		}
	}
	if at == w.top || !slices.Equal(at.rights, s.rights) {
		return s
	}
	return at
}

// document returns the smallest document with some content at the site of a finding, marked there; or nil.
// The rest of it fits the right schema too, where it can.
func (w *walker) document(f *finding, inside *hedge.Value) *hedge.Value {
	inside, marked := f.mark(inside)
	content := f.content
	for s := w.rerouted(cmp.Or(f.at, f.site)); s.parent != nil && inside != nil; s = s.parent {
		item := hedge.Element(s.names, s.Leaf.Element(), hedge.Inside(content, inside))
		item.Marked, marked = !marked, true
		inside, content = w.placed(s, item), s.parent.Content
	}
	return inside
}

// placed returns content for the parent of a site that has an item in its place, or nil.
func (w *walker) placed(s *site, item *hedge.Value) *hedge.Value {
	if s.around != nil {
		return s.around(item)
	}
	parent := w.side(s.parent, s.parent.Content, w.Live(s.parent.Content.Type))
	smallest := w.Around(parent.Term, example.Item{Leaf: s.Leaf, Value: item})
	if smallest == item && w.takesAlone(s) {
		return item
	}
	spot := example.Spot{Leaf: s.Leaf, Partners: s.partners}
	return cmp.Or(w.AroundBoth(parent, w.rightSide(s.parent), spot, item), smallest)
}

// takesAlone reports whether the right parent of a site needs nothing beside it. That spares an intersection.
func (w *walker) takesAlone(s *site) bool {
	item := example.Item{Leaf: s.partners[0], Value: hedge.Empty}
	return w.Around(w.rightSide(s.parent).Term, item) == hedge.Empty
}

// mark marks the child that a finding is about, if it is one that should not be there.
func (f *finding) mark(v *hedge.Value) (_ *hedge.Value, marked bool) {
	if f.kind != elementRemoved && f.kind != orderChanged {
		return v, false
	}
	return v.Replace(func(part *hedge.Value) *hedge.Value {
		if marked || part.Kind != hedge.KindElement || !part.Names.Overlaps(f.names) {
			return part
		}
		child := *part
		child.Marked, marked = true, true
		return &child
	}), marked
}
