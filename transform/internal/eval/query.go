package eval

import (
	"cmp"
	"context"
	"io"
	"iter"

	"github.com/xre/xre/diag"
	"github.com/xre/xre/internal/base/lists"
	"github.com/xre/xre/pdmatch"
	"github.com/xre/xre/retype"
	"github.com/xre/xre/transform/internal/ir"
	"github.com/xre/xre/transform/internal/output"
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
	p := c.pattern(&source.Query.Pattern)
	test := c.equalities(p, source.Query.Pattern.Equalities, constant(value.True), constant(value.False))
	return &Query{c.program, c.function.size, c.automaton(source.Store.AnyElement(), p), test}, c.errors.Err()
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
		in, err := unpack(name, data, options.XML)
		if err != nil {
			yield(Match{}, err)
			return
		}
		m := q.program.session(ctx, options, len(in.data)).machine()
		defer m.end()
		root, err := m.load(ctx, &retype.Schema{Store: store, Start: store.AnyElement()}, in)
		if err != nil {
			yield(Match{}, err)
			return
		}
		r := queryRun{q, m, frame{slots: make([]value.Value, q.size)}, m.fragments(), deep, yield}
		r.visit(root)
	}
}

type queryRun struct {
	*Query
	m       *machine
	frame   frame
	printer *output.Printer
	deep    bool
	yield   func(Match, error) bool
}

// visit yields the matches in the elements of v, and reports whether more are wanted.
func (r *queryRun) visit(v value.Value) bool {
	for e := range v.Items {
		if e.Kind() == xmlbridge.Element && (!r.match(e) || r.deep && !r.visit(e.Content())) {
			return false
		}
	}
	return true
}

func (r *queryRun) match(e value.Value) bool {
	match := r.m.matcher(r.automaton).Match(e)
	if len(match.Clauses) == 0 {
		return true
	}
	if r.m.policy != pdmatch.All {
		return r.offer(e, match.Bindings(0))
	}
	for pieces := range match.Every(0) {
		if !r.offer(e, pieces) {
			return false
		}
	}
	return true
}

// offer yields one binding of an element, if the first result of its equalities is true.
func (r *queryRun) offer(e value.Value, pieces []pdmatch.Binding[value.Value]) bool {
	r.automaton.patterns[0].bind(r.frame, pieces)
	var holds value.Value
	var err error
	for holds, err = range r.m.results(r.m.run(r.test, r.frame), 1) {
		break
	}
	err = cmp.Or(err, r.m.ctx.Err())
	if err == nil && holds != value.True {
		return true
	}
	spelt := func(v ir.Variable) string { return r.printer.Fragment(r.frame.slots[v.Slot]) }
	found := Match{r.m.doc.Place(e.Position()), lists.Map(r.program.source.Query.Variables, spelt)}
	return r.yield(found, err) && err == nil
}

// WriteGraph writes the automaton that chooses among the clauses of a function, in Graphviz's DOT language.
func WriteGraph(w io.Writer, source *ir.Program, f *ir.Func) error {
	c := newCompiler(source)
	c.compileFunction(f)
	if c.outermost[f] == nil {
		return cannotRun(f.At, "no-clauses", "`%s` has no clauses to draw", f.Name)
	}
	return c.outermost[f].clauses(source.Store, policies[source.Policy]).WriteGraph(w)
}
