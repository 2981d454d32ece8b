package constraint

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/xre/xre/spec/xsd/internal/component"
	"github.com/xre/xre/xmlbridge"
)

// An automaton is the reference: counters are unrolled, and each edge keeps the leaf it came from.
type automaton struct {
	empty [][]int
	edges [][]edge
}

type edge struct {
	leaf *component.Particle
	to   int
}

func (a *automaton) state() int {
	a.empty, a.edges = append(a.empty, nil), append(a.edges, nil)
	return len(a.edges) - 1
}

func (a *automaton) link(from, to int) { a.empty[from] = append(a.empty[from], to) }

func (a *automaton) particle(p *component.Particle, from int) int {
	end := a.state()
	for range p.Min {
		from = a.round(p, from)
	}
	if p.Max == component.Unbounded {
		loop := a.state()
		a.link(from, loop)
		a.link(a.round(p, loop), loop)
		from = loop
	}
	for i := p.Min; i < p.Max && p.Max != component.Unbounded; i++ {
		a.link(from, end)
		from = a.round(p, from)
	}
	a.link(from, end)
	return end
}

func (a *automaton) round(p *component.Particle, from int) int {
	end := a.state()
	switch {
	case p.Group == nil:
		a.edges[from] = append(a.edges[from], edge{p, end})
	case p.Group.Compositor == component.Choice:
		for _, member := range p.Group.Particles {
			a.link(a.particle(member, from), end)
		}
	default:
		for _, member := range p.Group.Particles {
			from = a.particle(member, from)
		}
		a.link(from, end)
	}
	return end
}

// ambiguous searches the sets of states that inputs lead to for two leaves with one name.
func (a *automaton) ambiguous(states []int, seen map[string]bool) bool {
	for i := 0; i < len(states); i++ {
		for _, to := range a.empty[states[i]] {
			if !slices.Contains(states, to) {
				states = append(states, to)
			}
		}
	}
	slices.Sort(states)
	key := fmt.Sprint(states)
	if seen[key] {
		return false
	}
	seen[key] = true
	leaves, next := map[xmlbridge.Name]*component.Particle{}, map[*component.Particle][]int{}
	for _, s := range states {
		for _, e := range a.edges[s] {
			if other := leaves[e.leaf.Element.Name]; other != nil && other != e.leaf {
				return true
			}
			leaves[e.leaf.Element.Name], next[e.leaf] = e.leaf, append(next[e.leaf], e.to)
		}
	}
	for _, targets := range next {
		if a.ambiguous(targets, seen) {
			return true
		}
	}
	return false
}

func leaf(name string, least, most int) *component.Particle {
	e := &component.Element{Origin: component.Origin{Name: xmlbridge.Name{Local: name}}}
	return &component.Particle{Occurs: component.Occurs{Min: least, Max: most}, Element: e}
}

func group(c component.Compositor, least, most int, members ...*component.Particle) *component.Particle {
	return &component.Particle{Occurs: component.Occurs{Min: least, Max: most}, Group: component.NewGroup(c, members)}
}

func randomModel(r *rand.Rand, depth int) *component.Particle {
	bounds := [][2]int{{1, 1}, {1, 1}, {1, 1}, {2, 2}, {2, 2}, {0, 1}, {1, 2}, {2, 3}, {3, 3}, {2, component.Unbounded}}
	b := bounds[r.IntN(len(bounds))]
	if depth == 0 || r.IntN(3) == 0 {
		return leaf(string(rune('a'+r.IntN(3))), b[0], b[1])
	}
	members := make([]*component.Particle, 1+r.IntN(2))
	for i := range members {
		members[i] = randomModel(r, depth-1)
	}
	return group([]component.Compositor{component.Sequence, component.Choice}[r.IntN(2)], b[0], b[1], members...)
}

func show(p *component.Particle) string {
	if p.Group == nil {
		return fmt.Sprint(p.Element.Name, p.Occurs)
	}
	s := string(p.Group.Compositor) + "("
	for _, member := range p.Group.Particles {
		s += show(member) + " "
	}
	return fmt.Sprint(s, ")", p.Occurs)
}

func TestAttributionAgreesWithUnrolling(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	verdicts := map[bool]int{}
	for range 10000 {
		model := group(component.Sequence, 1, 1, randomModel(r, 3), leaf("a", 1, 1))
		var a automaton
		a.particle(model, a.state())
		want := a.ambiguous([]int{0}, map[string]bool{})
		if got := findAmbiguity(model, false) != nil; got != want {
			t.Fatalf("%s: ambiguous is %v, want %v", show(model), got, want)
		}
		verdicts[want]++
	}
	if min(verdicts[true], verdicts[false]) < 1000 {
		t.Errorf("the models are too alike: %v", verdicts)
	}
}

// In (a{n,n+1} | b){k}, b the last b is ambiguous once k-1 long runs of a can be read as k short ones.
func TestAttributionWithLargeFixedCounts(t *testing.T) {
	const n = 1_000_000
	for rounds, want := range map[int]bool{n: false, n + 1: true} {
		choice := group(component.Choice, rounds, rounds, leaf("a", n, n+1), leaf("b", 1, 1))
		if got := findAmbiguity(group(component.Sequence, 1, 1, choice, leaf("b", 1, 1)), false) != nil; got != want {
			t.Errorf("with %d rounds, ambiguous is %v", rounds, got)
		}
	}
}
