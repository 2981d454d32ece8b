package xpath

import (
	"slices"

	"github.com/xre/xre/internal/xpath/xdm"
	"github.com/xre/xre/internal/xpath/xpsyntax"
)

// A form is an expression whose operands have been compiled.
type form struct {
	*xpsyntax.Expr
	scope *Scope
	args  []code
	slot  int // of the variable that it binds
}

// compile works from the leaves up. An invariant operand is cached unless that is left to the whole,
// which it is if the whole is invariant too and evaluates the operand only once.
func (s *Scope) compile(e *xpsyntax.Expr) code {
	if e.Op == xpsyntax.Variable {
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
	return f.Op == xpsyntax.For || f.Op == xpsyntax.Some || f.Op == xpsyntax.Every || f.Op == xpsyntax.Let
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
	case xpsyntax.Path, xpsyntax.Descend, xpsyntax.Filter, xpsyntax.Map, xpsyntax.ForEach:
		return i == 1
	}
	return f.Op == xpsyntax.Step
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
	case xpsyntax.ContextItem, xpsyntax.Step:
		return onItem
	case xpsyntax.Root:
		return onRoot
	case xpsyntax.Construct:
		return onRun // a key or generate-id() may tell its nodes apart from another run's
	case xpsyntax.Call:
		if b, isStandard := f.builtin(); isStandard {
			return b.uses
		}
		return onRun
	}
	return 0
}

func (f *form) build() code {
	switch f.Op {
	case xpsyntax.Literal:
		return literal(f.Value)
	case xpsyntax.ContextItem:
		return optional(func(r *Run) xdm.Item { return r.contextItem(f.Expr) }).cheap()
	case xpsyntax.Root:
		return f.root()
	case xpsyntax.Sequence:
		return f.sequence()
	case xpsyntax.Range:
		return f.integers()
	case xpsyntax.For, xpsyntax.Map, xpsyntax.ForEach:
		return f.loop()
	case xpsyntax.Some, xpsyntax.Every:
		return f.quantifier()
	case xpsyntax.Let:
		return f.let()
	case xpsyntax.If:
		return f.conditional()
	case xpsyntax.Or, xpsyntax.And:
		return f.logical()
	case xpsyntax.General:
		return f.generalComparison()
	case xpsyntax.Value:
		return f.valueComparison()
	case xpsyntax.NodeOrder:
		return f.nodeComparison()
	case xpsyntax.Arithmetic, xpsyntax.Sign:
		return f.arithmetic()
	case xpsyntax.Union, xpsyntax.Intersect, xpsyntax.Except:
		return f.setOperation()
	case xpsyntax.InstanceOf, xpsyntax.Treat, xpsyntax.Convert:
		return f.typeTest()
	case xpsyntax.Cast, xpsyntax.Castable:
		return f.cast()
	case xpsyntax.Path, xpsyntax.Descend:
		return f.path()
	case xpsyntax.Step:
		return f.step()
	case xpsyntax.Filter:
		return f.filter()
	case xpsyntax.Construct:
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

func (s *Scope) variable(e *xpsyntax.Expr) code {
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
