package pdmatch

import (
	"encoding/binary"
	"iter"
	"slices"
	"strings"

	"github.com/xre/xre/internal/base/memo"
	"github.com/xre/xre/pdmatch/internal/bind"
	"github.com/xre/xre/retype"
)

// Every returns each distinct binding of a clause: each way to give the items
// to the variables. The greedy one is first. Later ones keep the longest
// possible start of the one before, and are the greediest that do, so the last
// is the shortest. Each is found when it is asked for.
//
// The sequence has a matcher of its own, so it may be read on another goroutine.
func (r Match[V]) Every(clause int) iter.Seq[[]Binding[V]] {
	all := r.matcher.clauses
	one := &Clauses{Store: all.Store, Input: all.Input, Clauses: all.Clauses[clause : clause+1]}
	return func(yield func([]Binding[V]) bool) {
		e := enumeration[V]{matcher: NewMatcher[V](one)}
		// Two element patterns may match an item, and bind the same inside it.
		mayRepeat, seen := looksInside(one.Clauses[0].Pattern), map[string]bool{}
		e.each(e.matcher.patterns[0], one.input(), r.value, 0, nil, func(pieces []Binding[V]) bool {
			if mayRepeat {
				key := bindingsKey(pieces)
				if seen[key] {
					return true
				}
				seen[key] = true
			}
			return yield(slices.Clone(pieces))
		})
	}
}

func looksInside(p *Pattern) bool {
	return p.Op == PatternElement || p.Op == PatternAttribute || slices.ContainsFunc(p.Parts, looksInside)
}

func bindingsKey[V any](pieces []Binding[V]) string {
	keys := make([]string, len(pieces))
	for i, p := range pieces {
		var key []byte
		for _, n := range []int{p.Variable, int(p.Kind), p.sequence, p.From, p.To} {
			key = binary.AppendVarint(key, int64(n))
		}
		keys[i] = string(key)
	}
	slices.Sort(keys)
	return strings.Join(keys, "")
}

type enumeration[V Value[V]] struct {
	matcher   *Matcher[V]
	sequences memo.Map[[2]int, int] // numbers the content of each item, by its sequence and offset
}

// A matchPlace is an item of the value that is being labelled.
type matchPlace[V any] struct {
	item  V
	piece Binding[V]
	state *bind.State      // before the item, given the labels of those before it
	taken *bind.Transition // from that state, for the label it has
	edge  bind.Edge        // that reads it in the current labelling
	tried []bind.Class     // since the labels before it last changed
}

// each calls yield with the pieces so far followed by each labelling of v.
//
// It is a depth-first search over the labels of the items. The best run of the automaton gives the first labelling.
// The next keeps the labels before some place k, forbids those that k has had, and takes the best run from there.
// So (x as a*, y as a*) labels two items xx, xy, yy. No labelling comes twice, since each differs at its k.
func (e *enumeration[V]) each(pattern *bind.Node, input *retype.Term, v V, sequence int,
	pieces []Binding[V], yield func([]Binding[V]) bool) bool {
	places := placesOf(v, sequence)
	start := e.matcher.table.Start([]bind.Entry{{Pattern: pattern}}, input)
	if len(places) == 0 {
		return yield(appendMarks(slices.Clip(pieces), start.End(0).Marks))
	}
	places[0].state = start
	for k := 0; k >= 0; {
		end, marks, ok := e.complete(places, k)
		if !ok {
			k--
			continue
		}
		if !e.inside(places, marks, pieces, yield) {
			return false
		}
		k = end - 1
	}
	return true
}

func placesOf[V Value[V]](v V, sequence int) (places []matchPlace[V]) {
	attributes := Binding[V]{Kind: BindsAttributes, Of: v.Attributes(), sequence: sequence + 1}
	for _, piece := range []Binding[V]{attributes, {Of: v, sequence: sequence}} {
		for item, next, ok := piece.Of.Next(0); ok; item, next, ok = piece.Of.Next(next) {
			piece.From, piece.To = piece.To, next
			places = append(places, matchPlace[V]{item: item, piece: piece})
		}
		if n := len(places); n > 0 {
			places[n-1].piece.To = End
		}
	}
	return places
}

// complete labels the places from k on in the best way that has not been tried at k.
// It returns the place from which there was nothing to choose, and the marks after the last.
func (e *enumeration[V]) complete(places []matchPlace[V], k int) (end int, marks []int, ok bool) {
	taken := []*bind.Transition{e.step(places[k].state, &places[k]).Restrict(places[k].tried, false)}
	s := taken[0].To
	for ; !s.Settled && k+len(taken) < len(places); s = taken[len(taken)-1].To {
		taken = append(taken, e.step(s, &places[k+len(taken)]))
	}
	if len(s.Result.Entries) == 0 {
		return 0, nil, false
	}
	last := s.End(0)
	for i := k + len(taken); i < len(places); i++ {
		places[i].edge = bind.Edge{Label: last.Rest}
	}
	for i, tr := range taken {
		places[k+i].taken = tr
	}
	for i, thread := k+len(taken)-1, last.Thread; i >= 0; i-- {
		places[i].edge = places[i].taken.Edges[thread]
		thread = places[i].edge.From
	}
	for end = k; end < len(places) && (end == k || !places[end].state.Unambiguous()); end++ {
		p := &places[end]
		p.tried = append(p.tried, p.edge.Class())
		p.taken = e.step(p.state, p).Restrict(p.tried[len(p.tried)-1:], true)
		if end+1 < len(places) {
			places[end+1].state, places[end+1].tried = p.taken.To, places[end+1].tried[:0]
		}
	}
	return end, last.Marks, true
}

// step reads the item of a place. Attribute patterns that are left over stay in the state, and match nothing.
func (e *enumeration[V]) step(s *bind.State, p *matchPlace[V]) *bind.Transition {
	m := e.matcher
	m.steps, m.traces = m.steps[:0], m.traces[:0]
	return m.transition(s, p.item)
}

// inside adds the pieces of a labelling, with each labelling of the items that are looked into.
func (e *enumeration[V]) inside(places []matchPlace[V], marks []int,
	pieces []Binding[V], yield func([]Binding[V]) bool) bool {
	pieces = slices.Clip(pieces)
	for i := range places {
		p := &places[i]
		pieces = appendMarks(pieces, p.edge.Marks)
		for _, v := range p.edge.Label.Variables {
			pieces = appendPiece(pieces, v, p.piece)
		}
		if p.edge.Atom == nil {
			continue
		}
		if v := p.edge.NameVariable(); v != bind.NoVariable {
			name := p.piece
			name.Variable, name.Kind = v, BindsName
			pieces = append(pieces, name)
		}
		return e.each(p.edge.Content(), e.matcher.clauses.Store.Any(), p.item.Content(), e.number(p.piece), pieces,
			func(pieces []Binding[V]) bool { return e.inside(places[i+1:], marks, slices.Clone(pieces), yield) })
	}
	return yield(appendMarks(pieces, marks))
}

func appendMarks[V any](pieces []Binding[V], variables []int) []Binding[V] {
	for _, v := range variables {
		pieces = append(pieces, Binding[V]{Variable: v, Kind: BindsStart})
	}
	return pieces
}

// appendPiece joins a piece to the variable's last one if they touch.
func appendPiece[V any](pieces []Binding[V], variable int, piece Binding[V]) []Binding[V] {
	for i := len(pieces) - 1; i >= 0; i-- {
		if last := &pieces[i]; last.Variable == variable {
			if last.Kind == piece.Kind && last.sequence == piece.sequence && last.To == piece.From {
				last.To = piece.To
				return pieces
			}
			break
		}
	}
	piece.Variable = variable
	return append(pieces, piece)
}

func (e *enumeration[V]) number(item Binding[V]) int {
	return e.sequences.Of([2]int{item.sequence, item.From}, func([2]int) int { return 2 * (len(e.sequences) + 1) })
}
