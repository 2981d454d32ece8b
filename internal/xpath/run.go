package xpath

import (
	"cmp"
	"context"
	"time"

	"github.com/xre/xre/diag"
	"github.com/xre/xre/internal/xpath/xdm"
	"github.com/xre/xre/internal/xpath/xpsyntax"
)

// Options are the dynamic context that stays the same throughout a run.
type Options struct {
	Document *xdm.Node // the context item of global variables, or nil
	Files    *Files    // what doc() may read; with nil, nothing
	// MaxSteps bounds the rounds of loops, the calls of the user's functions, and the size of what is built.
	// With 0, that is 10 million, and 1,000 for each node of the document.
	MaxSteps int
}

const (
	baseSteps    = 10_000_000
	stepsPerNode = 1000
	bytesPerStep = 16
	maxItems     = 1 << 24 // in a sequence that is joined from others
	maxBytes     = 1 << 28 // in a string that is
	maxDepth     = 100_000 // of closures that call each other, which bounds the stack
	pollEvery    = 1 << 12
)

// A Run evaluates expressions on one goroutine, and keeps what does not change between them.
type Run struct {
	activation
	Options
	ctx context.Context

	at           *xpsyntax.Expr // what is to blame if an operation fails now
	steps, polls int
	now          xdm.Item
	cache        map[cacheKey]xdm.Seq
	globals      map[*Global]*global
	keys         map[keyInTree]keyIndex
	documents    map[string]*xdm.Node
}

// An activation is the state that a call sets aside.
type activation struct {
	focus
	frame []binding
	depth int
}

type focus struct {
	item           xdm.Item // or nil
	position, size int
	current        xdm.Item
}

// A binding is the value of a local variable, or how to compute it.
type binding struct {
	value   xdm.Seq
	compute func(*Run) xdm.Seq
	focus   focus
}

type global struct {
	value       xdm.Seq
	busy, known bool
}

// NewRun starts a run, which gives up once ctx is done.
func NewRun(ctx context.Context, o Options) *Run {
	if o.MaxSteps == 0 {
		o.MaxSteps = baseSteps
		if o.Document != nil {
			o.MaxSteps += stepsPerNode * o.Document.Size()
		}
	}
	return &Run{Options: o, ctx: ctx, cache: map[cacheKey]xdm.Seq{}, globals: map[*Global]*global{}}
}

// Enter sets the context item, which may be nil, and the parameters for the expressions of a scope.
func (r *Run) Enter(s *Scope, item xdm.Item, params ...xdm.Seq) {
	r.focus = focus{item, 1, 1, item}
	r.frame = make([]binding, s.slots)
	for i, b := range s.initial {
		r.frame[i] = binding{compute: b.compute, focus: r.focus}
	}
	for i := range s.params {
		r.frame[i].value = params[i]
	}
}

// Eval returns the value of an expression of the scope that was entered last.
func (r *Run) Eval(e *Expr) (value xdm.Seq, err error) {
	defer r.catch(r.activation, &err)
	r.at = e.syntax
	return e.eval(r), nil
}

// Test is Eval for the effective boolean value.
func (r *Run) Test(e *Expr) (holds bool, err error) {
	defer r.catch(r.activation, &err)
	r.at = e.syntax
	return e.test(r), nil
}

// catch makes an error of a panic, and puts the run back as it was. It must be deferred.
func (r *Run) catch(before activation, err *error) {
	switch reason := recover().(type) {
	case nil:
	case *xdm.Error:
		d := diag.New(diag.Unchecked, "xpath-error", r.at.Place().Location(), "%v", reason)
		if reason.Code == xdm.Limit {
			d.Outcome, d.Code = diag.Undecided, "xpath-limit"
		}
		*err = d
	case *diag.Diagnostic:
		*err = reason
	default:
		panic(reason)
	}
	r.activation = before
}

// fail returns an error in e to panic with.
func (r *Run) fail(e *xpsyntax.Expr, code, format string, args ...any) *xdm.Error {
	r.at = e
	return xdm.Errorf(code, format, args...)
}

// spend counts steps that e takes.
func (r *Run) spend(e *xpsyntax.Expr, steps int) {
	r.steps += steps
	if r.steps > r.MaxSteps {
		panic(r.fail(e, xdm.Limit, "this takes more than %d steps; --max-steps allows more", r.MaxSteps))
	}
	r.poll()
}

// build counts a string of some bytes that e is about to make.
func (r *Run) build(e *xpsyntax.Expr, bytes int) {
	if bytes > maxBytes {
		panic(r.fail(e, xdm.Limit, "a string may have %d MB", maxBytes>>20))
	}
	r.spend(e, bytes/bytesPerStep)
}

// join is [xdm.Join] within the bound on sequences.
func (r *Run) join(e *xpsyntax.Expr, a, b xdm.Seq) xdm.Seq {
	if len(a) > 0 && len(a)+len(b) > maxItems {
		panic(r.fail(e, xdm.Limit, "a sequence may have %d items", maxItems))
	}
	return xdm.Join(a, b)
}

func (r *Run) poll() {
	r.polls++
	if r.polls%pollEvery == 0 && r.ctx.Err() != nil {
		panic(diag.New(diag.Undecided, "xpath-limit", diag.Location{}, "%v", r.ctx.Err()).WithCause(r.ctx.Err()))
	}
}

// call evaluates the body of a function, a global variable or a key, for a caller.
func (r *Run) call(caller *xpsyntax.Expr, s *Scope, body *Expr, item xdm.Item, params ...xdm.Seq) xdm.Seq {
	before := r.activation
	r.spend(caller, 1+s.slots)
	r.depth += body.height
	if r.depth > maxDepth {
		panic(r.fail(caller, xdm.Limit, "the calls nest too deeply; is there a recursion that never ends?"))
	}
	r.Enter(s, item, params...)
	value := body.eval(r)
	r.activation = before
	return value
}

func (r *Run) local(slot int) xdm.Seq {
	b := &r.frame[slot]
	if b.compute != nil {
		before := r.focus
		r.focus = b.focus
		b.value = b.compute(r)
		r.focus, b.compute = before, nil
	}
	return b.value
}

func (r *Run) global(g *Global, use *xpsyntax.Expr) xdm.Seq {
	state := r.globals[g]
	switch {
	case state == nil:
		state = &global{}
		r.globals[g] = state
	case state.known:
		return state.value
	case state.busy:
		panic(r.fail(use, "XTDE0640", "$%s is defined in terms of itself", use.Name))
	}
	state.busy = true
	defer func() { state.busy = false }()
	var document xdm.Item
	if r.Document != nil {
		document = r.Document
	}
	state.value = r.call(use, g.scope, g.value, document)
	state.known = true
	return state.value
}

func (r *Run) contextItem(e *xpsyntax.Expr) xdm.Item {
	if r.item == nil {
		panic(r.fail(e, "XPDY0002", "there is no context item"))
	}
	return r.item
}

func (r *Run) contextNode(e *xpsyntax.Expr) *xdm.Node {
	n, isNode := r.item.(*xdm.Node)
	if !isNode {
		panic(r.fail(e, "XPTY0020", "the context item is %s, not a node", xdm.Describe(xdm.Seq{r.contextItem(e)})))
	}
	return n
}

// currentTime is the same throughout a run.
func (r *Run) currentTime() xdm.Item {
	r.now = cmp.Or[xdm.Item](r.now, xdm.Now(time.Now()))
	return r.now
}
