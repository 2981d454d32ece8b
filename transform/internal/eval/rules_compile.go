package eval

import (
	"bytes"
	"maps"
	"slices"

	"github.com/xre/xre/diag"
	"github.com/xre/xre/internal/base/lists"
	"github.com/xre/xre/pdmatch"
	"github.com/xre/xre/retype"
	"github.com/xre/xre/transform/internal/builtin"
	"github.com/xre/xre/transform/internal/ir"
	"github.com/xre/xre/transform/internal/multiset"
	"github.com/xre/xre/transform/internal/value"
)

// A ruleSet is a compiled set of rules.
type ruleSet struct {
	at         diag.Place
	name       string
	concurrent bool
	function   *function // in whose frame the rules run
	rules      []*rule
	plan       *multiset.Program
}

type rule struct {
	at    diag.Place
	name  string
	shape multiset.Rule
	heads []head
	tests []ruleTest // as in shape
	body  code

	allHeads []int // the indexes of heads
}

type head struct {
	*automaton
	slots []ir.Slot // all that matching sets
	// numbers gives a second slot to each variable that a guard reckons with. That
	// holds it parsed, once for the item and not for each of its partners.
	numbers []numberSlot
}

type numberSlot struct{ text, parsed ir.Slot }

type ruleTest struct {
	holds code
	// An equality that an index can serve also has its sides, and a key that equal values share.
	sides     [2]code
	appendKey func([]byte, value.Value) []byte
}

func (c *compiler) rules(e *ir.Rules) code {
	set := &ruleSet{at: e.At, name: c.source.Name, concurrent: e.Concurrent, function: c.function}
	c.program.chooses = c.program.chooses || e.Concurrent
	var shapes []multiset.Rule
	for _, source := range e.Rules {
		r := &rule{at: source.At, name: source.Name}
		for i := range source.Heads {
			c.addHead(r, &source.Heads[i], e.Item)
		}
		for h := range source.Heads {
			for _, equality := range source.Heads[h].Equalities {
				c.addEquality(r, h, equality)
			}
		}
		c.addGuards(r, source.Guards)
		r.body = c.compile(source.Body, true)
		set.rules, shapes = append(set.rules, r), append(shapes, r.shape)
	}
	set.plan = multiset.Compile(shapes)
	return inspect(c.operand(&ir.Var{Slot: c.source.Inherits}), set.apply)
}

func (c *compiler) addHead(r *rule, source *ir.Head, item *retype.Term) {
	p := c.pattern(&source.Pattern)
	slots := slices.AppendSeq(slices.Clone(p.slots), maps.Values(p.captures))
	r.allHeads = append(r.allHeads, len(r.heads))
	r.heads = append(r.heads, head{automaton: c.automaton(item, p), slots: slots})
	r.shape.Removes = append(r.shape.Removes, source.Removed)
}

// dependent compiles a part of a rule, and finds the heads whose variables it reads.
func (c *compiler) dependent(r *rule, compile func() code) (compiled code, heads []int) {
	read := c.reading(func() { compiled = compile() })
	isRead := func(s ir.Slot) bool { return slices.Contains(read, s) }
	return compiled, lists.Filter(r.allHeads, func(h int) bool { return slices.ContainsFunc(r.heads[h].slots, isRead) })
}

func (c *compiler) addEquality(r *rule, h int, e ir.Equality) {
	p := r.heads[h].patterns[0]
	holds, heads := c.dependent(r, func() code { return c.equality(p, e) })
	r.addTest(holds, append(heads, h))
	if _, repeated := p.captures[e.Slot]; !repeated {
		c.addSides(r, &ir.Var{Slot: e.Slot}, e.Value, ir.AsXML)
	}
}

func (r *rule) addTest(holds code, heads []int) {
	r.tests = append(r.tests, ruleTest{holds: holds})
	r.shape.Tests = append(r.shape.Tests, multiset.Test{Heads: slices.Compact(slices.Sorted(slices.Values(heads)))})
}

// addGuards lets each guard be tested early, but not before one that tells the
// shape of a variable: the checker may have relied on that for the types of the later ones.
func (c *compiler) addGuards(r *rule, guards []ir.Expr) {
	var narrowed []int
	for _, guard := range guards {
		if e, ok := guard.(*ir.Compare); ok && e.Order == ir.AsNumbers && narrowed == nil {
			parsed := *e
			parsed.Left, parsed.Right = c.withParsedNumbers(r, e.Left), c.withParsedNumbers(r, e.Right)
			guard = &parsed
		}
		holds, heads := c.dependent(r, func() code { return c.operand(guard) })
		r.addTest(holds, append(heads, narrowed...))
		if e, ok := guard.(*ir.Compare); ok && e.Op == "==" && narrowed == nil {
			c.addSides(r, e.Left, e.Right, e.Order)
		}
		if tellsShape(guard) {
			narrowed = append(narrowed, heads...)
		}
	}
}

func tellsShape(guard ir.Expr) bool {
	switch e := guard.(type) {
	case *ir.If:
		return true
	case *ir.Builtin:
		return e.Name == "exists" || e.Name == "empty"
	}
	return false
}

// withParsedNumbers makes an expression whose value is a number read the parsed slots of heads.
func (c *compiler) withParsedNumbers(r *rule, e ir.Expr) ir.Expr {
	switch e := e.(type) {
	case *ir.Arith:
		left, right := c.withParsedNumbers(r, e.Left), c.withParsedNumbers(r, e.Right)
		return &ir.Arith{Node: e.Node, Op: e.Op, Left: left, Right: right}
	case *ir.Var:
		at := slices.IndexFunc(r.heads, func(h head) bool { return slices.Contains(h.slots, e.Slot) })
		if at < 0 {
			break
		}
		h := &r.heads[at]
		i := slices.IndexFunc(h.numbers, func(n numberSlot) bool { return n.text == e.Slot })
		if i < 0 {
			i, h.numbers = len(h.numbers), append(h.numbers, numberSlot{e.Slot, c.newSlot()})
			h.slots = append(h.slots, h.numbers[i].parsed)
		}
		return &ir.Var{Node: e.Node, Slot: h.numbers[i].parsed}
	}
	return e
}

// addSides offers the last test to the indexes, as an equality.
func (c *compiler) addSides(r *rule, left, right ir.Expr, order ir.Order) {
	if !isTotal(left) || !isTotal(right) {
		return
	}
	last := len(r.tests) - 1
	t, heads := &r.tests[last], new([2][]int)
	for i, side := range []ir.Expr{left, right} {
		t.sides[i], heads[i] = c.dependent(r, func() code { return c.operand(side) })
	}
	r.shape.Tests[last].Sides = heads
	switch {
	case order == ir.AsNumbers:
		t.appendKey = appendNumberKey
	case order == ir.AsTexts:
		t.appendKey = appendTextKey
	case r.isName(left) || r.isName(right):
		t.appendKey = appendLocalNameKey
	default:
		t.appendKey = value.AppendKey
	}
}

// isTotal reports whether e always has one plain value, so that it may be evaluated for any item.
func isTotal(e ir.Expr) bool {
	switch e := e.(type) {
	case *ir.Var, *ir.Text, *ir.Regex, *ir.ParamRef:
		return true
	case *ir.Seq:
		return lists.All(e.Parts, isTotal)
	case *ir.Builtin:
		return lists.All(e.Args, isTotal)
	case *ir.Arith:
		return e.Op != "div" && e.Op != "mod" && isTotal(e.Left) && isTotal(e.Right)
	}
	return false
}

// isName reports whether e is a variable that a head binds to the name of an element or attribute.
func (r *rule) isName(e ir.Expr) bool {
	v, isVar := e.(*ir.Var)
	var binds func(p *pdmatch.Pattern) bool
	binds = func(p *pdmatch.Pattern) bool {
		return p.Op == pdmatch.PatternName && p.Variable == v.Slot || slices.ContainsFunc(p.Parts, binds)
	}
	return isVar && slices.ContainsFunc(r.heads, func(h head) bool { return binds(h.patterns[0].shape) })
}

func appendTextKey(dst []byte, v value.Value) []byte { return append(append(dst, v.Joined()...), 0) }

func appendNumberKey(dst []byte, v value.Value) []byte {
	return appendTextKey(dst, builtin.NumberOf(v).Value())
}

// appendLocalNameKey leaves out the prefix, since a name is equal both to its spelling and to itself under another.
func appendLocalNameKey(dst []byte, v value.Value) []byte {
	text := v.Joined()
	return append(append(dst, text[bytes.LastIndexByte(text, ':')+1:]...), 0)
}
