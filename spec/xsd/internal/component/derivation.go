package component

import "slices"

// A Derivation is a set of the words that block and final list.
type Derivation uint8

// The ways to derive a type or to replace an element.
const (
	Extension Derivation = 1 << iota
	Restriction
	Substitution
	List
	Union
)

// Derivations maps the words of block and final to their values.
var Derivations = map[string]Derivation{
	"extension": Extension, "restriction": Restriction, "substitution": Substitution, "list": List, "union": Union,
}

// String returns the word for a single derivation.
func (d Derivation) String() string {
	for word, value := range Derivations {
		if value == d {
			return word
		}
	}
	return "derivation"
}

// DerivesFrom reports whether t is base, or is derived from it without a blocked step
// (Type Derivation OK, §3.4.6 and §3.14.6).
func (t *Type) DerivesFrom(base *Type, blocked Derivation) bool {
	methods, _, ok := t.pathTo(base)
	return ok && methods&blocked == 0
}

// pathTo returns the methods that derive t from base, and what the types above t on the way block.
// A member of a union counts as a restriction of it.
func (t *Type) pathTo(base *Type) (methods, blocks Derivation, ok bool) {
	for step := t; step != base; step = step.Base {
		if base.Members[step] {
			return methods | Restriction, blocks, true
		}
		if step.Base == nil {
			return 0, 0, false
		}
		methods, blocks = methods|step.Method, blocks|step.Base.Block
	}
	return methods, blocks, true
}

// Substitutes returns the other elements that may stand where e is asked for
// (Substitution Group OK (Transitive), §3.3.6). Substitution groups must be free of cycles.
func (e *Element) Substitutes() []*Element {
	if len(e.Members) == 0 || e.Block&Substitution != 0 {
		return nil
	}
	e.once.Do(func() {
		seen := map[*Element]bool{} // of those with several heads
		for queue := slices.Clone(e.Members); len(queue) > 0; queue = queue[1:] {
			m := queue[0]
			if seen[m] {
				continue
			}
			if len(m.Heads) > 1 {
				seen[m] = true
			}
			queue = append(queue, m.Members...)
			if methods, blocks, ok := m.Type.pathTo(e.Type); ok && !m.Abstract && methods&(blocks|e.Block) == 0 {
				e.substitutes = append(e.substitutes, m)
			}
		}
	})
	return e.substitutes
}

// WithSubstitutes returns e and then its substitutes.
func (e *Element) WithSubstitutes() []*Element { return append([]*Element{e}, e.Substitutes()...) }
