package bind

import (
	"slices"

	"github.com/xre/xre/internal/base/memo"
	"github.com/xre/xre/retype"
)

// A Table builds patterns and the states of their automata, each when it is
// first needed. It is for one goroutine.
type Table struct {
	store   *retype.Store
	labels  memo.Map[string, *Label]
	nodes   memo.Map[nodeKey, *Node]
	states  memo.Map[stateKey, *State]
	results memo.Map[string, *Result]
	covered memo.Map[containment, bool]
	lastID  int32

	size    int // of what has been built since the last flush
	flushed bool

	// States and Transitions count what has been built.
	States, Transitions int
}

// NewTable returns a table for types of a store.
func NewTable(store *retype.Store) *Table {
	t := &Table{store: store}
	t.flush()
	return t
}

// maxSize bounds a table. Only counters and documents of endless names come near it.
const maxSize = 1 << 15

// Flushed reports whether t has dropped its states since it was last asked.
// The caller should then start anew, and so let go of the old ones.
func (t *Table) Flushed() bool {
	flushed := t.flushed
	t.flushed = false
	return flushed
}

// flush forgets the states. Those in use still work, and are freed with their last user.
func (t *Table) flush() {
	t.flushed = t.size > 0
	t.store, t.size = t.store.Fork(), 0
	t.nodes, t.states, t.results, t.covered = nil, nil, nil, nil
}

// Any returns the type of every value.
func (t *Table) Any() *retype.Term { return t.store.Any() }

func (t *Table) number() int32 {
	t.lastID++
	return t.lastID
}

// An Entry is one of the patterns that an automaton matches at once.
type Entry struct {
	Index   int
	Pattern *Node
	// Final says that if this entry matches, the later ones are of no interest.
	Final bool
}

// A Result is the indexes of the entries that match, in order. Equal results are the same pointer.
type Result struct{ Entries []int }

// A State is what is left of each entry. States with the same entries are one state.
type State struct {
	// Result is the outcome if the value ends here, or if the state is settled.
	Result *Result
	// Settled says that the rest of the value need not be read: no entry is
	// left, or the input's type proves that each of them takes all of the rest.
	Settled bool

	table   *Table
	entries []Entry
	input   *retype.Term // a type that the rest of the value is known to have
	open    bool
	ends    []End // one for each of Result.Entries

	closed *Transition
	named  map[string][]*Probe // by local name
	common [4]*Probe           // the first of those, which are found without hashing
	texts  *TextProbe
}

// An End is where the walk back from a state begins.
type End struct {
	Thread int
	Marks  []int  // the variables that begin a match after the last item
	Rest   *Label // takes what was not read; nil unless the state is settled
}

type stateKey struct {
	entries string
	input   *retype.Term
}

// Start returns the state of the matching automaton for some entries, on values that are known to be of the input type.
//
// An entry is certain if it takes every value of that type. No entry after a certain and final one can be chosen,
// so those are dropped. If all that are left are certain, the state is settled: with the input a*, the
// clauses (x as a*) and (a, Any) become the first alone, and nothing is read.
func (t *Table) Start(entries []Entry, input *retype.Term) *State {
	entries = slices.DeleteFunc(slices.Clone(entries), func(e Entry) bool { return e.Pattern == nil })
	settled := true
	for i, e := range entries {
		certain := (settled || e.Final) && t.takesAll(e.Pattern, input)
		settled = settled && certain
		if certain && e.Final {
			entries = entries[:i+1]
			break
		}
	}
	var ids []int
	for _, e := range entries {
		ids = append(ids, e.Index, int(e.Pattern.id))
		if e.Final {
			ids = append(ids, -1)
		}
	}
	key := stateKey{keyOf(ids), input}
	if len(entries) == 0 {
		key.input = nil
	}
	return t.states.Of(key, func(stateKey) *State { return t.newState(entries, input, settled) })
}

// takesAll reports whether the best thread of n is sure to match whatever comes, under one label.
func (t *Table) takesAll(n *Node, input *retype.Term) bool {
	best := n.alternatives()[0]
	return best.op == opLeaf && t.covers(best.term, input)
}

func (t *Table) newState(entries []Entry, input *retype.Term, settled bool) *State {
	t.States++
	t.size++
	s := &State{table: t, entries: entries, input: input, Settled: settled, open: input.HasAttributes()}
	var matching []int
	first := 0
	for _, e := range entries {
		n := e.Pattern
		if settled {
			end := End{Thread: first, Rest: n.alternatives()[0].label}
			matching, s.ends = append(matching, e.Index), append(s.ends, end)
		} else if n.empty >= 0 {
			matching, s.ends = append(matching, e.Index), append(s.ends, End{Thread: first + n.empty, Marks: n.marks})
		}
		s.open = s.open || n.open
		first += n.threads
	}
	s.Result = t.result(matching)
	return s
}

func (t *Table) result(entries []int) *Result {
	return t.results.Of(keyOf(entries), func(string) *Result { return &Result{entries} })
}

// End returns the best thread of an entry that is in s.Result.
func (s *State) End(entry int) End {
	i, _ := slices.BinarySearch(s.Result.Entries, entry)
	return s.ends[i]
}

// Unambiguous reports whether s is settled, and there is no other way to label the rest.
func (s *State) Unambiguous() bool {
	return s.Settled && len(s.entries) == 1 && s.entries[0].Pattern.op == opLeaf
}

// A Transition is a step from one state to the next.
type Transition struct {
	To *State
	// Edges has an edge for each thread of To.
	Edges []Edge
	// Looks says that some edge binds inside the item.
	Looks bool
	// Steady says that taking the transition twice is as taking it once over both items.
	Steady bool

	from       *State
	item       item
	restricted memo.Map[string, *Transition]
}

// step returns the transition of the matching automaton that applies f to each entry of s.
//
// It is steady if it leads back to s, and each thread comes from one that continues itself under the same label.
// Walking back over two such steps then gives the same labels, and ends on the same thread, as over one.
func (s *State) step(input *retype.Term, f func(*Node) derivative) *Transition {
	t := s.table
	t.Transitions++
	if t.size > maxSize {
		t.flush()
	}
	t.size++
	tr := &Transition{from: s}
	entries, first := slices.Clone(s.entries), 0
	for i, e := range entries {
		d := f(e.Pattern).after(first)
		entries[i].Pattern = d.node
		if d.node != nil {
			tr.Edges = append(tr.Edges, d.edges...)
		}
		first += e.Pattern.threads
	}
	tr.To = t.Start(entries, input)
	tr.Looks = slices.ContainsFunc(tr.Edges, func(e Edge) bool { return e.Atom != nil })
	tr.Steady = tr.To == s && !tr.Looks && !slices.ContainsFunc(tr.Edges, func(e Edge) bool {
		earlier := tr.Edges[e.From]
		return earlier.From != e.From || earlier.Label != e.Label || len(e.Marks) > 0
	})
	return tr
}

func (s *State) read(x item) *Transition {
	tr := s.step(s.table.inputAfter(s.input, &x), func(n *Node) derivative { return s.table.derive(n, &x) })
	tr.item = x
	return tr
}

// Close returns the transition for the end of the attributes, or nil if that changes nothing.
func (s *State) Close() *Transition {
	if s.closed == nil && s.open {
		s.closed = s.step(s.table.store.Children(s.input), s.table.close)
	}
	return s.closed
}

// Restrict returns tr with only the edges of some classes, or with only those of the others.
func (tr *Transition) Restrict(classes []Class, keep bool) *Transition {
	key := make([]int, 1, 8)
	if keep {
		key[0] = 1
	}
	for _, c := range classes {
		key = append(key, int(c))
	}
	return tr.restricted.Of(keyOf(key), func(string) *Transition {
		x, classes := tr.item, slices.Clone(classes)
		x.allowed = func(c Class) bool { return slices.Contains(classes, c) == keep }
		return tr.from.read(x)
	})
}
