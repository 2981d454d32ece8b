package xpath

import (
	"slices"

	"github.com/xre/xre/internal/xpath/syntax"
	"github.com/xre/xre/internal/xpath/xdm"
)

// A form is an expression whose operands have been compiled.
type form struct {
	*syntax.Expr
	scope *Scope
	args  []code
	slot  int // of the variable that it binds
}

// compile works from the leaves up. An invariant operand is cached unless that is left to the whole,
// which it is if the whole is invariant too and evaluates the operand only once.
func (s *Scope) compile(e *syntax.Expr) code {
	if e.Op == syntax.Variable {
		return s.variable(e)
	}
	f := &form{Expr: withImplicitArgument(e), scope: s}
	whole, outerSlots := code{freeSlot: noSlot}, s.slots
	f.compileOperands()
	for i, arg := range f.args {
		whole.uses |= f.inherited(i, arg.uses)
		whole.height = max(whole.height, arg.height)
		if arg.freeSlot < outerSlots { // those bound within e have later slots
			whole.freeSlot = min(whole.freeSlot, arg.freeSlot)
		}
	}
	whole.uses |= f.ownDependencies()
	for i, arg := range f.args {
		if !whole.isInvariant() || f.repeats(i) {
			f.args[i] = arg.cached()
		}
	}
	c := f.build()
	c.uses, c.freeSlot, c.height = whole.uses, whole.freeSlot, whole.height+2
	return c
}

func (f *form) binds() bool {
	return f.Op == syntax.For || f.Op == syntax.Some || f.Op == syntax.Every || f.Op == syntax.Let
}

func (f *form) compileOperands() {
	s := f.scope
	defer func(n int) { s.visible = s.visible[:n] }(len(s.visible))
	f.args = make([]code, len(f.Args))
	for i, arg := range f.Args {
		if i == 1 && f.binds() {
			f.slot = s.declare(f.Name.Name)
		}
		f.args[i] = s.compile(arg)
	}
}

// refocuses reports whether operand i has a focus of its own.
func (f *form) refocuses(i int) bool {
	switch f.Op {
	case syntax.Path, syntax.Descend, syntax.Filter, syntax.ForEach:
		return i == 1
	}
	return f.Op == syntax.Step
}

func (f *form) repeats(i int) bool { return f.refocuses(i) || i == 1 && f.binds() }

// inherited returns those dependencies of operand i that are the whole's too.
func (f *form) inherited(i int, d dependencies) dependencies {
	if f.refocuses(i) {
		return d & (onCurrent | onRun)
	}
	return d
}

func (f *form) ownDependencies() dependencies {
	switch f.Op {
	case syntax.ContextItem, syntax.Step:
		return onItem
	case syntax.Root:
		return onRoot
	case syntax.Construct:
		return onRun // a key or generate-id() may tell its nodes apart from another run's
	case syntax.Call:
		if b, isStandard := f.builtin(); isStandard {
			return b.uses
		}
		return onRun
	}
	return 0
}

func (f *form) build() code {
	switch f.Op {
	case syntax.Literal:
		return literal(f.Value)
	case syntax.ContextItem:
		return optional(func(r *Run) xdm.Item { return r.contextItem(f.Expr) }).cheap()
	case syntax.Root:
		return f.root()
	case syntax.Sequence:
		return f.sequence()
	case syntax.Range:
		return f.integers()
	case syntax.For, syntax.ForEach:
		return f.loop()
	case syntax.Some, syntax.Every:
		return f.quantifier()
	case syntax.Let:
		return f.let()
	case syntax.If:
		return f.conditional()
	case syntax.Or, syntax.And:
		return f.logical()
	case syntax.General:
		return f.generalComparison()
	case syntax.Value:
		return f.valueComparison()
	case syntax.NodeOrder:
		return f.nodeComparison()
	case syntax.Arithmetic, syntax.Sign:
		return f.arithmetic()
	case syntax.Union, syntax.Intersect, syntax.Except:
		return f.setOperation()
	case syntax.InstanceOf, syntax.Treat, syntax.Convert:
		return f.typeTest()
	case syntax.Cast, syntax.Castable:
		return f.cast()
	case syntax.Path, syntax.Descend:
		return f.path()
	case syntax.Step:
		return f.step()
	case syntax.Filter:
		return f.filter()
	case syntax.Construct:
		return f.construct()
	}
	return f.call()
}

func literal(item xdm.Item) code {
	value := xdm.Seq{item}
	c := sequence(func(*Run) xdm.Seq { return value })
	if s, isText := item.(xdm.Text); isText {
		c.text, c.yields = func(*Run) string { return s.Value }, noNumbers
	}
	return c.cheap()
}

func (s *Scope) variable(e *syntax.Expr) code {
	for _, v := range slices.Backward(s.visible) {
		if v.name == e.Name.Name {
			// Its value may be computed here, on top of the stack, and so may that of each earlier variable.
			return code{eval: func(r *Run) xdm.Seq { return r.local(v.slot) }, freeSlot: v.slot, height: 2 * v.slot}
		}
	}
	g := s.Globals[e.Name.Name]
	if g == nil {
		panic(e.Errorf("XPST0008", "there is no variable $%s", e.Name))
	}
	return code{eval: func(r *Run) xdm.Seq { return r.global(g, e) }, freeSlot: noSlot}.using(onRun).cheap()
}
