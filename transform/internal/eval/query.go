package eval

import (
	"bytes"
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
	source    *ir.Query
	program   *Program
	size      int // of its frame
	automaton *automaton
	paths     *paths // nil if it has no path
	rest      code   // gives what is printed, or declined if the path or an equality does not hold
}

// CompileQuery prepares the query of a program.
func CompileQuery(source *ir.Program) (*Query, error) {
	c, clause := newCompiler(source), &source.Query.Clause
	c.function, c.read = &function{size: source.Query.Frame}, map[ir.Slot]bool{}
	p := c.pattern(&clause.Pattern)
	q := &Query{source: source.Query, program: c.program, rest: constant(value.Value{})}
	input := source.Store.AnyElement()
	if clause.Body != nil {
		q.rest = c.operand(clause.Body)
	}
	q.rest = c.equalities(p, clause.Equalities, q.rest, constant(declined))
	if hasPath(clause) {
		q.paths = c.paths(&ir.Clauses{Input: input, List: []*ir.Clause{clause}})
		q.rest = c.along(q.paths, 0, clause.Path, q.rest)
	}
	if clause.OfAttribute {
		input = nil
	}
	q.automaton, q.size = c.automaton(input, p), c.function.size
	return q, c.errors.Err()
}

// A Search says where a query looks, and what it gives.
type Search struct {
	Deep  bool // at every element in document order, and not only at the root
	Texts bool // the text of each variable, and not its XML
}

// A Match is one way in which a query matches an element or attribute.
type Match struct {
	Place   diag.Place
	Values  []string // by the variable
	Printed string
}

// Run yields the matches in a document.
func (q *Query) Run(ctx context.Context, name string, data []byte, s Search, options Options) iter.Seq2[Match, error] {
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
		if err == nil {
			err = m.setParams()
		}
		if err != nil {
			yield(Match{}, err)
			return
		}
		q.search(m, s, root, yield)
	}
}

// search yields the matches under a root, and reports whether more are wanted.
func (q *Query) search(m *machine, s Search, root value.Value, yield func(Match, error) bool) bool {
	r := queryRun{q, s, m, frame{slots: make([]value.Value, q.size)}, m.fragments(), yield}
	return r.visit(root, nil)
}

type queryRun struct {
	*Query
	Search
	m       *machine
	frame   frame
	printer *output.Printer
	yield   func(Match, error) bool
}

// visit yields the matches in the elements of v, which are at a place, and reports whether more are wanted.
func (r *queryRun) visit(v value.Value, here *place) bool {
	for e := range v.Items {
		if e.Kind() != xmlbridge.Element || e.IsStub() {
			continue
		}
		inner := here
		if r.paths != nil {
			inner = r.paths.enter(r.m, r.frame, here, e, r.source.OfAttribute)
		}
		isNew := !r.m.doc.Holds(e.Origin(), r.m.doc.Stubs.First) // or an earlier piece had its start tag
		if isNew && !r.matchIn(e, here, inner) || r.Deep && !r.visit(e.Content(), inner) {
			return false
		}
	}
	return true
}

// matchIn yields the matches of an element, or of its attributes.
func (r *queryRun) matchIn(e value.Value, here, inner *place) bool {
	if !r.source.OfAttribute {
		return r.match(e, e.Position(), here)
	}
	for a := range e.ElementAttributes().Items {
		if !r.match(value.Value{}.WithAttributes(a), a.Position(), inner) {
			return false
		}
	}
	return true
}

func (r *queryRun) match(v value.Value, at xmlbridge.NodeID, here *place) bool {
	if r.paths != nil {
		if _, holds := here.find(len(r.paths.steps) - 1); !holds {
			return true
		}
		r.frame.slots[r.paths.here] = value.Carry(here)
	}
	match := r.m.matcher(r.automaton).Match(v)
	if len(match.Clauses) == 0 {
		return true
	}
	r.frame.at = at
	if r.m.policy != pdmatch.All {
		return r.offer(match.Bindings(0))
	}
	for pieces := range match.Every(0) {
		if !r.offer(pieces) {
			return false
		}
	}
	return true
}

// offer yields one binding, unless the first result of what follows the pattern declines it.
func (r *queryRun) offer(pieces []pdmatch.Binding[value.Value]) bool {
	r.automaton.patterns[0].bind(r.frame, pieces)
	printed, err := declined, error(nil)
	for printed, err = range r.m.results(r.m.run(r.rest, r.frame), 1) {
		break
	}
	if err := cmp.Or(err, r.m.ctx.Err()); err != nil {
		r.yield(Match{}, err)
		return false
	}
	if printed == declined {
		return true
	}
	values := lists.Map(r.source.Variables, func(v ir.Variable) string {
		if r.Texts {
			return textOf(r.frame.slots[v.Slot], v.OfAttributes)
		}
		return r.printer.Fragment(r.frame.slots[v.Slot])
	})
	return r.yield(Match{r.m.doc.Place(r.frame.at), values, textOf(printed, r.source.PrintsAttributes)}, nil)
}

// textOf returns the text of the children of a value, or else the values of its attributes.
func textOf(v value.Value, ofAttributes bool) string {
	if !ofAttributes {
		return string(v.Prose())
	}
	var texts [][]byte
	for a := range v.Attributes().Items {
		texts = append(texts, a.Content().Joined())
	}
	return string(bytes.Join(texts, []byte(" ")))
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
