package eval

import (
	"cmp"
	"maps"
	"slices"

	"github.com/xre/xre/diag"
	"github.com/xre/xre/internal/base/lists"
	"github.com/xre/xre/transform/internal/ir"
	"github.com/xre/xre/transform/internal/piecewise"
	"github.com/xre/xre/transform/internal/value"
)

// A compiler turns expressions into closures.
type compiler struct {
	program      *Program
	functions    map[*ir.Func]*function
	params       map[*ir.Param]int
	rewrites     map[*ir.Rewrite]*rewrite
	pathRewrites map[*ir.Rewrite]*pathRewrite
	outermost    map[*ir.Func]*automaton // the first clauses in each function
	prefixed     []value.Label           // a name for each prefix that new elements and attributes have
	errors       diag.List

	// What decides whether the program can run in pieces, and whether it is being compiled for that.
	main        *ir.Func
	mainSlots   int // how many slots of the function under way are those of main
	mainReads   piecewise.Reads
	firstChoice diag.Place
	inPieces    bool

	source   *ir.Func
	function *function        // the one under way
	read     map[ir.Slot]bool // the slots that the code so far reads; see reading
}

func (c *compiler) compileFunction(f *ir.Func) *function {
	if fn := c.functions[f]; fn != nil {
		return fn
	}
	fn := &function{size: max(f.Frame, f.Inherits+f.Arity)}
	c.functions[f] = fn
	source, outer, read, mainSlots := c.source, c.function, c.read, c.mainSlots
	c.mainSlots = min(mainSlots, f.Inherits)
	if f == c.main {
		c.mainSlots = f.Frame
	}
	c.source, c.function, c.read = f, fn, map[ir.Slot]bool{}
	fn.body = c.compile(f.Body, true)
	c.source, c.function, c.read, c.mainSlots = source, outer, read, mainSlots
	return fn
}

// newSlot adds a slot to the frame of the function under way.
func (c *compiler) newSlot() ir.Slot {
	c.function.size++
	return c.function.size - 1
}

func (c *compiler) operand(e ir.Expr) code        { return c.compile(e, false) }
func (c *compiler) operands(es ...ir.Expr) []code { return lists.Map(es, c.operand) }

// compile returns the code for e. In tail position its value is that of the function, but for what stands in front.
func (c *compiler) compile(e ir.Expr, tail bool) code {
	guards := c.program.source.Guards[e]
	compiled := c.unguarded(e, tail && guards == nil)
	if c.program.chooses {
		c.firstChoice = cmp.Or(c.firstChoice, e.Place())
	}
	for _, g := range guards {
		compiled = c.guarded(compiled, g, e.Place())
	}
	return compiled
}

func (c *compiler) unguarded(e ir.Expr, tail bool) code {
	switch e := e.(type) {
	case *ir.Text:
		return constant(value.Literal(e.Value))
	case *ir.QName:
		return constant(value.QName(e.Name, e.Prefix))
	case *ir.Var:
		slot := e.Slot
		c.read[slot] = true
		if slot < c.mainSlots {
			c.mainReads[slot] = append(c.mainReads[slot], e)
		}
		return func(_ *machine, f frame) value.Value { return f.slots[slot] }
	case *ir.ParamRef:
		i := c.param(e.Param)
		return func(m *machine, _ frame) value.Value { return m.params[i] }
	case *ir.Seq:
		return c.seq(e, tail)
	case *ir.Element:
		return c.element(e)
	case *ir.Attribute:
		return c.attribute(e)
	case *ir.Call:
		return c.call(e, tail)
	case *ir.Builtin:
		return c.builtin(e)
	case *ir.Renamespace:
		return c.renamespace(e)
	case *ir.Keyed:
		return c.keyed(e)
	case *ir.Let:
		return c.let(e, tail)
	case *ir.If:
		return c.ifThen(e, tail)
	case *ir.Match:
		return inspect(c.operand(e.Value), c.clauses(e.Clauses, tail, unreachable(e.At)).apply)
	case *ir.Each:
		return c.each(e)
	case *ir.Rewrite:
		return inspect(c.operand(e.Value), c.rewriting(e))
	case *ir.Descend:
		c.readBelow(e.Rewrite.First)
		return inspect(c.operand(e.Value), c.descending(e))
	case *ir.Matched:
		return c.matched(e, tail)
	case *ir.Arith:
		return c.arith(e)
	case *ir.Compare:
		return c.compare(e)
	case *ir.Choice:
		return c.choice(e)
	case *ir.Collect:
		return c.collect(e)
	case *ir.Validate:
		return c.validate(e)
	case *ir.Rules:
		return c.rules(e)
	case *ir.Error:
		return c.raise(e)
	}
	return c.refuse(e.Place(), "%T cannot be run", e)
}

func (c *compiler) refuse(at diag.Place, format string, args ...any) code {
	c.errors = append(c.errors, cannotRun(at, "cannot-run", format, args...))
	return constant(fail)
}

// reading returns the slots that are read by what a function compiles.
func (c *compiler) reading(compile func()) []ir.Slot {
	outer := c.read
	c.read = map[ir.Slot]bool{}
	compile()
	slots := slices.Sorted(maps.Keys(c.read))
	maps.Copy(c.read, outer)
	return slots
}

func (c *compiler) readBelow(end ir.Slot) {
	for slot := range end {
		c.read[slot] = true
	}
}

func constant(v value.Value) code { return func(*machine, frame) value.Value { return v } }

// unreachable stands where the types prove that evaluation does not come.
func unreachable(at diag.Place) code {
	return func(m *machine, f frame) value.Value {
		if m.program.source.Unproved {
			return halt(m.errorAt(f.at, at, "uncovered", "no pattern of the program matches this"))
		}
		d := m.errorAt(f.at, at, "cannot-run", "no clause matches, although the types say that one must")
		d.Outcome = diag.Unchecked
		return halt(d.WithHint("this is a fault in xre; please report it"))
	}
}

// inspect returns code that must look inside its operand.
func inspect(operand code, then sequel) code {
	return func(m *machine, f frame) value.Value {
		v := operand(m, f)
		if v.IsPending() {
			return resume(v, f, then)
		}
		return then(m, f, v)
	}
}

// An operator takes plain values. It binds nothing, so it gets only the position of the frame.
type operator func(m *machine, f frame, operands []value.Value) value.Value

// strict returns code that applies an operator to the values of its operands.
func strict(operands []code, apply operator) code {
	return func(m *machine, f frame) value.Value {
		top := m.top
		values := m.push(len(operands))
		var result value.Value
		if known := m.evaluate(operands, f, values, value.Value.IsPending); known {
			result = apply(m, f, values)
		} else {
			at := frame{at: f.at}
			then := func(m *machine, values []value.Value) value.Value { return apply(m, at, values) }
			result = afterAll(m, slices.Clone(values), then)
		}
		m.top = top
		return result
	}
}

// evaluate fills in the values of operands from left to right.
// If one must be waited for, it puts off the rest and reports false.
func (m *machine) evaluate(operands []code, f frame, values []value.Value, waits func(value.Value) bool) bool {
	for i, operand := range operands {
		values[i] = operand(m, f)
		if values[i].IsPending() && waits(values[i]) {
			copy(values[i+1:], m.shareAll(values[i], operands[i+1:], f))
			return false
		}
	}
	return true
}

// seq compiles a sequence. In tail position it leaves all parts but the last in m.prefix, so that a call in the
// last is still a tail call: tail recursion modulo concatenation.
func (c *compiler) seq(e *ir.Seq, tail bool) code {
	n := len(e.Parts)
	if n == 0 {
		return constant(value.Value{})
	}
	if !tail {
		concat := func(_ *machine, _ frame, parts []value.Value) value.Value { return value.Concat(parts...) }
		return strict(c.operands(e.Parts...), concat)
	}
	front, last := c.operands(e.Parts[:n-1]...), c.compile(e.Parts[n-1], true)
	parts := append(slices.Clip(front), last)
	return func(m *machine, f frame) value.Value {
		for i, part := range front {
			v := part(m, f)
			if !v.IsPending() {
				m.prefix = append(m.prefix, v)
				continue
			}
			values := append([]value.Value{v}, m.shareAll(v, parts[i+1:], f)...)
			return afterAll(m, values, func(_ *machine, all []value.Value) value.Value { return value.Concat(all...) })
		}
		return last(m, f)
	}
}

func (c *compiler) call(e *ir.Call, tail bool) code {
	fn, args := c.compileFunction(e.Func), c.operands(e.Args...)
	inherits := e.Func.Inherits
	c.readBelow(inherits)
	return func(m *machine, f frame) value.Value {
		top := m.top
		callee := f.with(m.push(inherits + len(args)))
		copy(callee.slots, f.slots[:inherits])
		var result value.Value
		switch known := m.evaluate(args, f, callee.slots[inherits:], undecided); {
		case !known:
			result = m.invokePending(fn, callee.clone())
		case tail:
			m.call = tailCall{fn, callee}
		default:
			result = m.invoke(fn, callee)
		}
		m.top = top
		return result
	}
}

// maxShared bounds a chain of calls that are each made once for all values of an argument.
// A loop whose counter depends on a choice would otherwise build a graph that every result must walk.
const maxShared = 16

// invokePending calls a function with arguments of which some are pending.
func (m *machine) invokePending(fn *function, f frame) value.Value {
	wait := bindAll
	f.shared++
	if f.shared > maxShared {
		wait, f.shared = afterAll, 0
	}
	return wait(m, f.slots, func(m *machine, slots []value.Value) value.Value { return m.invoke(fn, f.with(slots)) })
}

func (c *compiler) let(e *ir.Let, tail bool) code {
	bound, body, slot := c.operand(e.Value), c.compile(e.Body, tail), e.Slot
	return func(m *machine, f frame) value.Value {
		v := bound(m, f)
		if !undecided(v) {
			f.slots[slot] = v
			return body(m, f)
		}
		saved := f.clone()
		return bindAll(m, []value.Value{v}, func(m *machine, values []value.Value) value.Value {
			saved.slots[slot] = values[0]
			return m.run(body, saved)
		})
	}
}

func (c *compiler) ifThen(e *ir.If, tail bool) code {
	otherwise := unreachable(e.At)
	if e.Else != nil {
		otherwise = c.compile(e.Else, tail)
	}
	return c.conditions(e.Conditions, c.compile(e.Then, tail), otherwise)
}

func (c *compiler) choice(e *ir.Choice) code {
	if len(e.Alternatives) == 0 {
		return constant(fail)
	}
	c.program.chooses = true
	alternatives := lists.Map(e.Alternatives, func(a ir.Expr) code { return c.compile(a, true) })
	return func(_ *machine, f frame) value.Value {
		return choose(lists.Map(alternatives, func(a code) value.Value { return delay(a, f) })...)
	}
}

// collect decides the variables that its expression reads, since their choices were made outside it.
// So `let x = 1 ? 2 in collect(x)` has the results 1 and 2, and not the one result (1, 2).
func (c *compiler) collect(e *ir.Collect) code {
	c.program.chooses = true
	var body code
	slots := c.reading(func() { body = c.compile(e.Value, true) })
	return func(m *machine, f frame) value.Value {
		saved, variables := f.clone(), lists.Map(slots, func(slot ir.Slot) value.Value { return f.slots[slot] })
		return afterAll(m, variables, func(_ *machine, values []value.Value) value.Value {
			decided := saved.clone()
			for i, slot := range slots {
				decided.slots[slot] = values[i]
			}
			return collect(delay(body, decided), e.At)
		})
	}
}
