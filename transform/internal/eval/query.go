package eval

import (
	"context"
	"io"
	"iter"

	"github.com/xre/xre/diag"
	"github.com/xre/xre/pdmatch"
	"github.com/xre/xre/retype"
	"github.com/xre/xre/transform/internal/ir"
	"github.com/xre/xre/transform/internal/value"
	"github.com/xre/xre/xmlbridge"
)

// A Query is a compiled pattern that stands alone. It is safe for concurrent use.
type Query struct {
	program   *Program
	size      int // of its frame
	automaton *automaton
	test      code // gives true if the equalities hold
}

// CompileQuery prepares the query of a program.
func CompileQuery(source *ir.Program) (*Query, error) {
	c := newCompiler(source)
	c.function, c.read = &function{size: source.Query.Frame}, map[ir.Slot]bool{}
	clause, a := source.Query.Clauses.List[0], c.automaton(source.Query.Clauses.Input)
	a.patterns = []*pattern{c.pattern(&clause.Pattern)}
	test := c.equalities(a.patterns[0], clause.Equalities, constant(value.True), constant(value.False))
	return &Query{c.program, c.function.size, a, test}, c.errors.Err()
}

// A Match is one way in which a query matches an element.
type Match struct {
	Place diag.Place
	// Values has the XML of each variable.
	Values []string
}

// Run yields the matches of the root of a document or, if deep, of every element in document order.
func (q *Query) Run(ctx context.Context, name string, data []byte, deep bool, options Options) iter.Seq2[Match, error] {
	return func(yield func(Match, error) bool) {
		store := q.program.source.Store
		m := q.program.session(ctx, options, len(data)).machine()
		defer m.end()
		root, err := m.load(ctx, &retype.Schema{Store: store, Start: store.AnyElement()}, name, data)
		if err != nil {
			yield(Match{}, err)
			return
		}
		printer, f := m.fragments(), frame{slots: make([]value.Value, q.size)}
		for e := range elementsOf(root, deep) {
			for err := range q.matches(m, f, e) {
				found := Match{Place: m.doc.Place(e.Position())}
				for _, v := range q.program.source.Query.Variables {
					found.Values = append(found.Values, printer.Fragment(f.slots[v.Slot]))
				}
				if !yield(found, err) || err != nil {
					return
				}
			}
		}
	}
}

func elementsOf(root value.Value, deep bool) iter.Seq[value.Value] {
	var walk func(e value.Value, yield func(value.Value) bool) bool
	walk = func(e value.Value, yield func(value.Value) bool) bool {
		if !yield(e) || !deep {
			return false
		}
		for child := range e.Content().Items {
			if child.Kind() == xmlbridge.Element && !walk(child, yield) {
				return false
			}
		}
		return true
	}
	return func(yield func(value.Value) bool) { walk(root, yield) }
}

// matches sets the variables in f for each match of an element, and yields nil or an error.
func (q *Query) matches(m *machine, f frame, e value.Value) iter.Seq[error] {
	return func(yield func(error) bool) {
		match := m.matcher(q.automaton).Match(e)
		if len(match.Clauses) == 0 {
			return
		}
		all := match.Every(0)
		if m.policy != pdmatch.All {
			all = func(yield func([]pdmatch.Binding[value.Value]) bool) { yield(match.Bindings(0)) }
		}
		for pieces := range all {
			q.automaton.patterns[0].bind(f, pieces)
			holds := m.first(m.run(q.test, f))
			if s, stopped := holds.Pending().(*stop); stopped {
				yield(s.err)
				return
			}
			if err := m.ctx.Err(); (holds == value.True || err != nil) && !yield(err) {
				return
			}
		}
	}
}

// WriteGraph writes the automaton that chooses among the clauses of a function, in Graphviz's DOT language.
func WriteGraph(w io.Writer, source *ir.Program, f *ir.Func) error {
	c := newCompiler(source)
	c.compileFunction(f)
	if c.outermost[f] == nil {
		return diag.New(diag.Unchecked, codeNoClauses, f.At.Location(), "`%s` has no clauses to draw", f.Name)
	}
	return c.outermost[f].clauses(source.Store, policies[source.Policy]).WriteGraph(w)
}
