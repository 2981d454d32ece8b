// Package eval runs checked programs.
//
// A program is compiled to closures once, and may then run on many goroutines:
// all that changes during evaluation belongs to a machine, which belongs to one.
//
//   - input.go, documents.go, defaults.go, param.go: what a run is given; result.go: what it gives.
//   - compile.go, operator.go, clauses.go, pattern.go, validate.go: expressions as closures.
//   - traverse.go: `each` and `rewrite`, item by item.
//   - path*.go: the automaton of paths, and the `rewrite` that has them.
//   - machine.go, limits.go: frames, calls, and what stops those that never end.
//   - pending.go, pulltab.go, search.go: choice, by pull-tabbing and a fair search.
//   - rules*.go: multiset rules, on the engines of package multiset.
//   - stream*.go: a run on a large document, a piece at a time.
//   - query.go, edit.go: a pattern that stands alone, and what an edit has beyond a program.
//
// Other cores work ahead in two ways, since the work has two shapes. The items of a sequence are known
// beforehand, and all are needed (ahead.go). The alternatives of a search are a tree that unfolds
// as it is run, and most may never be asked for (speculate.go).
package eval

import (
	"cmp"
	"context"
	"iter"
	"sync"
	"sync/atomic"

	"github.com/xre/xre/diag"
	"github.com/xre/xre/pdmatch"
	"github.com/xre/xre/transform/internal/ir"
	"github.com/xre/xre/transform/internal/piecewise"
	"github.com/xre/xre/transform/internal/readback"
	"github.com/xre/xre/transform/internal/value"
	"github.com/xre/xre/xmlbridge"
)

// A Program is a compiled program. It is safe for concurrent use.
type Program struct {
	source *ir.Program
	at     diag.Place // of main
	main   *function
	input  typeTest // for several documents
	params []param

	clauseSets int
	chooses    bool // it may have more than one result somewhere

	target   *readback.Target
	inPieces func() (streamer, error)

	tables     sync.Pool
	validators sync.Map // of a *sync.Pool for each schema
}

// Compile prepares the main function of a program, and all that it calls.
func Compile(source *ir.Program) (*Program, error) {
	c := newCompiler(source)
	c.entry(source.Main)
	p, reads, choice := c.program, c.mainReads, c.firstChoice
	p.target = readback.NewTarget(source, c.prefixed)
	p.inPieces = sync.OnceValues(func() (streamer, error) { return p.streamer(reads, choice) })
	return p, c.errors.Err()
}

func (c *compiler) entry(main *ir.Func) {
	source := c.program.source
	for _, p := range source.Params {
		c.param(p)
	}
	c.program.input, c.main = c.typeTest(source.Input.Start), main
	c.program.at, c.program.main = main.At, c.compileFunction(main)
}

func newCompiler(source *ir.Program) *compiler {
	return &compiler{
		program: &Program{source: source}, functions: map[*ir.Func]*function{},
		params: map[*ir.Param]int{}, rewrites: map[*ir.Rewrite]*rewrite{}, outermost: map[*ir.Func]*automaton{},
		pathRewrites: map[*ir.Rewrite]*pathRewrite{}, mainReads: piecewise.Reads{},
	}
}

// Options say how a program is run.
type Options struct {
	XML    xmlbridge.Options
	Policy pdmatch.Policy // of a query; a program has the one that it was checked for
	Params map[string]string
	// ParamFiles are the parameters whose values are the roots of documents.
	ParamFiles map[string]Document
	// ApplyDefaults fills in what the input's schema defaults.
	ApplyDefaults bool
	Indent        bool
	// Destination is the path that results will have, or the folder of those that are files, or "".
	Destination string
	// Jobs is how many goroutines may work on one document.
	Jobs int
	// Grain, unless it is zero, replaces the usual one.
	Grain Grain
	// Piece, unless it is zero, replaces the usual size of the pieces of a stream.
	Piece int
	// MaxSteps, unless it is zero, replaces the limits on firing rules and on calls that wait.
	MaxSteps int64
	// All makes concurrent rules give every multiset at which they can end, and not just one.
	All bool
	// Trace, unless it is nil, is given a line for each firing of a rule, one at a time.
	Trace func(line string)
	// Work, unless it is nil, is added to, and is complete when the run ends.
	Work *Work
	// Matched has a flag for each clause of an edit, which is set when that applies.
	Matched []atomic.Bool
	// ReadBack is set by tests.
	ReadBack readback.Tuning
}

// Work counts what a run has done.
type Work struct {
	Steps        int64 // calls, and items that clauses were applied to
	ItemsMatched int64 // read by clause automata
	States       int64 // of clause automata, built
	Firings      int64 // of rules
	Candidates   int64 // items that were tried as the head of a rule

	Pieces       int64  // that documents were streamed in
	LargestPiece int64  // in bytes
	NotStreamed  string // why the last document that was to be streamed was not
}

// add does nothing if w is nil.
func (w *Work) add(more Work) {
	if w == nil {
		return
	}
	w.Steps += more.Steps
	w.ItemsMatched += more.ItemsMatched
	w.States += more.States
	w.Firings += more.Firings
	w.Candidates += more.Candidates
	w.Pieces += more.Pieces
	w.LargestPiece = max(w.LargestPiece, more.LargestPiece)
}

// Run validates a document and yields the results of main, each when it is asked
// for. After an error it yields nothing more; to have no result is one. It keeps data.
func (p *Program) Run(ctx context.Context, name string, data []byte, options Options) iter.Seq2[*Result, error] {
	return p.RunOn(ctx, []Document{{name, data}}, options)
}

// RunOn is Run for the roots of one or more documents.
func (p *Program) RunOn(ctx context.Context, documents []Document, options Options) iter.Seq2[*Result, error] {
	return func(yield func(*Result, error) bool) {
		in, err := unpack(documents[0].Name, documents[0].Data, options.XML)
		if err != nil {
			yield(nil, err)
			return
		}
		s := p.session(ctx, options, len(in.data)+sizeOf(documents[1:], options.ParamFiles))
		s.options.Policy = policies[p.source.Policy]
		m := s.machine()
		defer m.end()
		argument, err := m.argument(in, documents[1:])
		if err == nil {
			err = m.setParams()
		}
		if err != nil {
			yield(nil, err)
			return
		}
		writer := p.target.For(s.doc, in.data, readback.Options{
			XML: in.reading, Indent: options.Indent, Destination: options.Destination,
			Jobs: options.Jobs, Grain: s.grain.Items, Tuning: options.ReadBack,
		})
		defer writer.Close()
		found := false
		main := m.invoke(p.main, frame{slots: []value.Value{argument}, at: argument.Position()})
		for v, err := range m.results(main, options.Jobs) {
			var result *Result
			if err == nil {
				result, err = m.result(writer, v)
			}
			found = true
			if !yield(result, err) || err != nil {
				return
			}
		}
		if !found {
			yield(nil, m.errorAt(argument.Position(), p.at, "no-result", "the program has no result"))
		}
	}
}

func (p *Program) session(ctx context.Context, options Options, size int) *session {
	s := &session{ctx: ctx, program: p, options: options, grain: cmp.Or(options.Grain, defaultGrain)}
	s.maxWaiting = int(cmp.Or(options.MaxSteps, 4_000_000+int64(size/4)))
	s.maxCalls, s.work = p.maxCalls(options.MaxSteps, size), cmp.Or(options.Work, new(Work))
	s.maxHeight = min(cmp.Or(options.XML.MaxDepth, xmlbridge.DefaultMaxDepth), value.MaxHeight)
	return s
}

// pull is [iter.Pull] for a sequence that is stopped when the run ends, if it has not come to its own end by then.
func pull[T any](s *session, seq iter.Seq[T]) func() (T, bool) {
	next, stop := iter.Pull(seq)
	s.unfinished.Store(&stop, nil)
	return func() (T, bool) {
		v, ok := next()
		if !ok {
			s.unfinished.Delete(&stop)
		}
		return v, ok
	}
}

// end ends the run of which m is the first machine, and the last that is left.
func (m *machine) end() {
	m.release()
	for stop := range m.unfinished.Range {
		(*stop.(*func()))()
	}
}
