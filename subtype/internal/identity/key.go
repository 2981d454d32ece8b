package identity

import (
	"slices"

	"github.com/xre/xre/retype"
	"github.com/xre/xre/retype/datatype"
	"github.com/xre/xre/subtype/internal/example"
	"github.com/xre/xre/subtype/internal/shape"
)

// A change is an element, or an attribute of one, whose values the two sides may tell apart differently.
type change struct {
	element, attribute retype.NameClass
	skipped            bool // only one side skips the element, so only the other's keys see what is in it
}

// keys finds the keys on the right that select something on the left, and have no like key there.
func (a *aligner) keys(elements, contents []*pair) (suspects []Suspect) {
	if !slices.ContainsFunc(elements, func(p *pair) bool { return len(p.right.Leaf.Element().Keys) > 0 }) {
		return nil
	}
	changes := valueChanges(elements, contents)
	for _, p := range elements {
		for _, k := range p.right.Leaf.Element().Keys {
			if a.isImplied(p.left.Leaf, k, elements, changes) {
				continue
			}
			if ways := a.selected(p.left.Leaf, k.Selector, changes); !a.vacuous(p.left.Leaf, k, ways, changes) {
				s := Suspect{Way: p.way(), Right: p.right, Key: k, pair: p}
				for _, way := range append(ways, nil)[:max(len(ways), 1)] {
					s.Ways = append(s.Ways, slices.Concat(s.Way, way))
				}
				suspects = append(suspects, s)
			}
		}
	}
	return suspects
}

func valueChanges(elements, contents []*pair) (changes []change) {
	// Contents are shared, so a change in one holds for every element that has it.
	owners := map[*retype.Content]retype.NameClass{}
	for _, p := range elements {
		names := p.left.Leaf.Names().Intersect(p.right.Leaf.Names())
		for _, c := range p.left.Leaf.Element().Contents() {
			owners[c] = owners[c].Union(names)
		}
		if p.left.Leaf.Element().Skipped != p.right.Leaf.Element().Skipped {
			changes = append(changes, change{element: names, skipped: true})
		}
		if p.right.Leaf.Element().Nillable && !p.left.Leaf.Element().Nillable {
			changes = append(changes, change{element: names})
		}
	}
	for _, p := range contents {
		names := owners[p.left.Content]
		if p.left.Content.Simple != p.right.Content.Simple {
			changes = append(changes, change{element: names})
		}
		for _, s := range slots(p, func(*retype.Term) bool { return true }) {
			if !sameValues(s.left.Text(), s.right.Text()) {
				changes = append(changes, change{element: names, attribute: s.left.Names().Intersect(s.right.Names())})
			}
		}
		for _, d := range changedDefaults(p) {
			changes = append(changes, change{element: names, attribute: d.attribute})
		}
	}
	return changes
}

// sameValues reports whether two texts that both types accept are equal under one exactly when they are under the other.
func sameValues(a, b *datatype.Type) bool {
	return a.Key() == b.Key() || a.Primitive() != "" && a.Primitive() == b.Primitive() && a.WhiteSpace() == b.WhiteSpace()
}

// touches reports whether a change may be in a field of k.
func (c change) touches(k *retype.Key) bool {
	if c.skipped {
		passes := func(p retype.Path) bool { return p.Deep || slices.ContainsFunc(p.Steps, c.element.Overlaps) }
		return slices.ContainsFunc(slices.Concat(k.Selector, slices.Concat(k.Fields...)), passes)
	}
	ends := func(p retype.Path) bool { return len(p.Steps) == 0 || p.Steps[len(p.Steps)-1].Overlaps(c.element) }
	return slices.ContainsFunc(slices.Concat(k.Fields...), func(f retype.Path) bool {
		if f.Attribute.IsEmpty() != c.attribute.IsEmpty() || !f.Attribute.IsEmpty() && !f.Attribute.Overlaps(c.attribute) {
			return false
		}
		return ends(f) && (len(f.Steps) > 0 || f.Deep || slices.ContainsFunc(k.Selector, ends))
	})
}

func touched(k *retype.Key, changes []change) bool {
	return slices.ContainsFunc(changes, func(c change) bool { return c.touches(k) })
}

// isImplied reports whether a key of a left element asks at least as much as the right key r.
func (a *aligner) isImplied(scope *retype.Term, r *retype.Key, elements []*pair, changes []change) bool {
	return slices.ContainsFunc(scope.Element().Keys, func(l *retype.Key) bool { return a.implies(scope, l, r, elements, changes) })
}

// implies reports whether the left key l, on the same element as the right key r, asks at least as much.
func (a *aligner) implies(scope *retype.Term, l, r *retype.Key, elements []*pair, changes []change) bool {
	if l.Kind != r.Kind && (l.Kind != retype.PrimaryKey || r.Kind != retype.Unique) {
		return false
	}
	if !a.reaches(scope, l, r) || touched(r, changes) {
		return false
	}
	if r.Kind != retype.KeyRef {
		return true
	}
	// The targets must be the same nodes, in the same scopes.
	from, to := l.Refers, r.Refers
	return !touched(to, changes) && !slices.ContainsFunc(elements, func(p *pair) bool {
		onLeft := slices.Contains(p.left.Leaf.Element().Keys, from)
		if onLeft != slices.Contains(p.right.Leaf.Element().Keys, to) {
			return true
		}
		return onLeft && !(a.reaches(p.left.Leaf, from, to) && a.reaches(p.left.Leaf, to, from))
	})
}

// reaches reports whether, below a left element, wide selects all that narrow does, and has the same fields.
func (a *aligner) reaches(scope *retype.Term, wide, narrow *retype.Key) bool {
	if len(wide.Fields) != len(narrow.Fields) {
		return false
	}
	selector, selected := a.unmerged([]*retype.Term{scope}, narrow.Selector)
	if !covers(wide.Selector, selector) {
		return false
	}
	return slices.EqualFunc(wide.Fields, narrow.Fields, func(x, y []retype.Path) bool {
		if selected != nil {
			x, _ = a.unmerged(selected, x)
			y, _ = a.unmerged(selected, y)
		}
		return covers(x, y) && covers(y, x)
	})
}

// unmerged is for paths whose names have several namespaces, as they do when those are mapped to one. It returns
// them with the names that can occur below some left elements, and the elements at their ends. It leaves other paths alone.
func (a *aligner) unmerged(from []*retype.Term, paths []retype.Path) (narrowed []retype.Path, ends []*retype.Term) {
	isMerged := func(names retype.NameClass) bool {
		_, single := names.Single()
		return names.IsFinite() && !names.IsEmpty() && !single
	}
	if !slices.ContainsFunc(paths, func(p retype.Path) bool { return slices.ContainsFunc(p.Steps, isMerged) }) {
		return paths, nil
	}
	for _, p := range paths {
		level := from
		if p.Deep {
			level = a.Store.Choice(from...).Reachable(true)
		}
		p.Steps = slices.Clone(p.Steps)
		for i, step := range p.Steps {
			level, p.Steps[i] = a.children(level, step)
		}
		if len(level) > 0 {
			narrowed, ends = append(narrowed, p), append(ends, level...)
		}
	}
	return narrowed, ends
}

// children returns the children of some elements that have one of the names, and which of the names they have.
func (a *aligner) children(parents []*retype.Term, names retype.NameClass) (found []*retype.Term, used retype.NameClass) {
	for _, parent := range parents {
		for _, c := range parent.Element().Contents() {
			for _, e := range a.Elements(c.Type) {
				if e.Names().Overlaps(names) {
					found, used = append(found, e), used.Union(e.Names().Intersect(names))
				}
			}
		}
	}
	return retype.Set(found), used
}

// covers reports whether wide selects all that narrow does.
func covers(wide, narrow []retype.Path) bool {
	includes := func(w, n retype.NameClass) bool { return n.Except(w).IsEmpty() }
	return !slices.ContainsFunc(narrow, func(n retype.Path) bool {
		return !slices.ContainsFunc(wide, func(w retype.Path) bool {
			extra := len(n.Steps) - len(w.Steps)
			return (w.Deep && extra >= 0 || extra == 0 && !n.Deep) && w.Attribute.Equal(n.Attribute) &&
				slices.EqualFunc(w.Steps, n.Steps[extra:], includes)
		})
	})
}

// selected returns a way from a left element to each element that the paths may select.
func (a *aligner) selected(from *retype.Term, paths []retype.Path, changes []change) (ways [][]example.Step) {
	bothSkip := func(e *retype.Term) bool {
		return e.Element().Skipped && !slices.ContainsFunc(changes, func(c change) bool {
			return c.skipped && c.element.Overlaps(e.Names())
		})
	}
	for _, p := range paths {
		type state struct {
			leaf  *retype.Term
			steps int
		}
		type visit struct {
			state
			way []example.Step
		}
		queue, seen := []visit{{state: state{from, 0}}}, map[state]bool{}
		for ; len(queue) > 0; queue = queue[1:] {
			at := queue[0]
			if at.steps == len(p.Steps) {
				ways = append(ways, at.way)
			}
			for _, c := range at.leaf.Element().Contents() {
				for _, e := range a.Elements(c.Type) {
					if bothSkip(e) {
						continue
					}
					enter := func(next state) {
						if !seen[next] {
							way := append(slices.Clone(at.way), example.Step{Leaf: e, Content: e.Element().Content()})
							if len(at.way) > 0 {
								way[len(at.way)-1].Content = c
							}
							seen[next], queue = true, append(queue, visit{next, way})
						}
					}
					if at.steps < len(p.Steps) && p.Steps[at.steps].Overlaps(e.Names()) {
						enter(state{e, at.steps + 1})
					}
					if at.steps == 0 && p.Deep {
						enter(state{e, 0})
					}
				}
			}
		}
	}
	return ways
}

// vacuous reports whether a key holds because the left has too little for it to select.
func (a *aligner) vacuous(scope *retype.Term, k *retype.Key, ways [][]example.Step, changes []change) bool {
	if len(ways) == 0 {
		return true
	}
	// Each field must be one attribute, so that it cannot be ambiguous or complex.
	if k.Kind == retype.PrimaryKey || touched(k, changes) || slices.ContainsFunc(k.Fields, func(f []retype.Path) bool {
		_, single := f[0].Attribute.Single()
		return len(f) > 1 || !single || f[0].Deep || len(f[0].Steps) > 0
	}) {
		return false
	}
	lacksField := func(way []example.Step) bool {
		leaf := scope
		if len(way) > 0 {
			leaf = way[len(way)-1].Leaf
		}
		return slices.ContainsFunc(k.Fields, func(f []retype.Path) bool {
			return !slices.ContainsFunc(leaf.Element().Contents(), func(c *retype.Content) bool {
				return a.Shape.AttributeNames(c.Type).Overlaps(f[0].Attribute)
			})
		})
	}
	if !slices.ContainsFunc(ways, func(way []example.Step) bool { return !lacksField(way) }) {
		return true
	}
	return k.Kind == retype.Unique && len(k.Selector) == 1 && !k.Selector[0].Deep && a.atMostOne(scope, k.Selector[0].Steps)
}

func (a *aligner) atMostOne(from *retype.Term, steps []retype.NameClass) bool {
	return len(steps) == 0 || !slices.ContainsFunc(from.Element().Contents(), func(c *retype.Content) bool {
		_, most := shape.Count(c.Type, steps[0])
		return most > 1 || slices.ContainsFunc(a.Elements(c.Type), func(e *retype.Term) bool {
			return e.Names().Overlaps(steps[0]) && !a.atMostOne(e, steps[1:])
		})
	})
}
