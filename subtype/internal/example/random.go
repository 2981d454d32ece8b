package example

import (
	"math/rand/v2"
	"slices"

	"github.com/xre/xre/internal/base/lists"
	"github.com/xre/xre/retype"
	"github.com/xre/xre/retype/datatype"
	"github.com/xre/xre/subtype/internal/hedge"
	"github.com/xre/xre/subtype/internal/shape"
	"github.com/xre/xre/xmlbridge"
)

// A Plan is the elements that a random value should have, as a tree of the ways down to them.
// The zero Plan asks for none.
type Plan struct {
	step    Step
	parent  *Plan
	below   []*Plan
	wanted  int // more of this very element
	pending int // more of it, or of elements below it
}

// Want asks for the element at the end of a way.
func (p *Plan) Want(way Way) {
	for _, step := range way {
		p.pending++
		at := slices.IndexFunc(p.below, func(b *Plan) bool { return b.step == step })
		if at < 0 {
			at, p.below = len(p.below), append(p.below, &Plan{step: step, parent: p})
		}
		p = p.below[at]
	}
	p.wanted++
	p.pending++
}

func (p *Plan) met() {
	if p.wanted > 0 {
		p.wanted--
		for ; p != nil; p = p.parent {
			p.pending--
		}
	}
}

// A Generator makes random values.
type Generator struct {
	*Finder
	Rand *rand.Rand
	// Budget is how many more optional parts may be taken beyond the plan.
	Budget int
}

// A scene is where in a value the generator is.
type scene struct {
	plan  *Plan
	depth int // below the last planned element
}

const (
	maxFreeDepth = 3
	// maxRandomRounds bounds the rounds of a repetition that are made one by one.
	maxRandomRounds = 500
)

// Value returns a random value of t that follows the plan as far as it can, or nil if t has none.
func (g *Generator) Value(t *retype.Term, plan *Plan) *hedge.Value {
	if g.Minimal(g.Live(t)) == nil {
		return nil
	}
	return g.value(g.Live(t), scene{plan: plan})
}

// value returns a value of t, which has one.
func (g *Generator) value(t *retype.Term, at scene) *hedge.Value {
	switch t.Op() {
	case retype.OpText:
		return hedge.Text(g.text(t.Text()), t.Text())
	case retype.OpAttribute:
		return hedge.Attribute(g.names(t.Names()), g.text(t.Text()), t.Text())
	case retype.OpElement:
		return g.element(t, at)
	case retype.OpChoice:
		return g.choice(t, at)
	case retype.OpRepeat:
		return g.repeat(t, at)
	}
	values := make([]*hedge.Value, len(t.Parts()))
	for i, p := range t.Parts() {
		values[i] = g.value(p, at)
	}
	if t.Op() == retype.OpInterleave {
		g.Rand.Shuffle(len(values), func(i, j int) { values[i], values[j] = values[j], values[i] })
	}
	return hedge.Join(values...)
}

func (g *Generator) text(t *datatype.Type) datatype.Example {
	if example, ok := t.Sample(g.Rand); ok {
		return example
	}
	example, _ := t.Sample(nil)
	return example
}

// names narrows a class to one of its listed names, or else keeps it clear of the reserved namespaces.
func (g *Generator) names(class retype.NameClass) retype.NameClass {
	if _, _, names := class.Form(); class.IsFinite() && len(names) > 1 {
		return retype.Named(names[g.Rand.IntN(len(names))])
	}
	free := class.Except(retype.InSpace(xmlbridge.XSINamespace, xmlbridge.XMLNamespace))
	if !class.IsFinite() && !free.IsEmpty() {
		return free
	}
	return class
}

// next returns the plan for an element of t that is still wanted, or nil.
func (g *Generator) next(t *retype.Term, at scene) *Plan {
	if at.plan == nil || at.plan.pending == 0 || !t.HasElements() {
		return nil
	}
	for _, b := range at.plan.below {
		if b.pending > 0 && slices.Contains(g.Elements(t), b.step.Leaf) {
			return b
		}
	}
	return nil
}

func (g *Generator) element(t *retype.Term, at scene) *hedge.Value {
	inner := scene{depth: at.depth + 1}
	content := t.Element().Content()
	if plan := g.next(t, at); plan != nil {
		plan.met()
		inner, content = scene{plan: plan}, plan.step.Content
	} else if inner.depth > maxFreeDepth {
		return g.Minimal(t)
	} else if g.Minimal(content.Type) == nil {
		variants := lists.Filter(content.Variants.All(), func(c *retype.Content) bool { return g.hasValue(c.Type) })
		content = variants[g.Rand.IntN(len(variants))]
	}
	return hedge.Element(g.names(t.Names()), t.Element(), hedge.Inside(content, g.value(g.Live(content.Type), inner)))
}

func (g *Generator) choice(t *retype.Term, at scene) *hedge.Value {
	parts := lists.Filter(t.Parts(), g.hasValue)
	if plan := g.next(t, at); plan != nil {
		leads := func(p *retype.Term) bool { return slices.Contains(g.Elements(p), plan.step.Leaf) }
		if leading := lists.Filter(parts, leads); len(leading) > 0 {
			return g.value(leading[g.Rand.IntN(len(leading))], at)
		}
	}
	if agreed := slices.DeleteFunc(slices.Clone(parts), g.contested); len(agreed) > 0 {
		parts = agreed
	}
	pick := parts[g.Rand.IntN(len(parts))]
	if g.Budget <= 0 && t.HasElements() {
		for _, p := range parts {
			if g.Minimal(p).Cost < g.Minimal(pick).Cost {
				pick = p
			}
		}
	}
	return g.value(pick, at)
}

func (g *Generator) repeat(t *retype.Term, at scene) *hedge.Value {
	part, least, most := shape.Rounds(t)
	if g.Minimal(part) == nil {
		return hedge.Empty
	}
	var rounds []*hedge.Value
	for stuck := 0; len(rounds) < min(most, maxRandomRounds); {
		planned := stuck < 2 && g.next(part, at) != nil
		if !planned && len(rounds) >= least && !g.takes(part, at) {
			break
		}
		before := 0
		if planned {
			before = at.plan.pending
		}
		rounds = append(rounds, g.value(part, at))
		if planned && at.plan.pending == before {
			stuck++
		}
	}
	return hedge.Join(append(rounds, hedge.Repeat(g.Minimal(part), max(least-len(rounds), 0)))...)
}

func (f *Finder) hasValue(t *retype.Term) bool { return f.Minimal(t) != nil }

func (g *Generator) contested(t *retype.Term) bool { return g.Minimal(t).Contested }

// takes decides whether to take an optional part.
func (g *Generator) takes(part *retype.Term, at scene) bool {
	if !part.HasChildren() && g.Shape.AttributeNames(part).Except(shape.XSINames).IsEmpty() {
		return false // made-up location hints would send other validators looking for files
	}
	percent := 50
	switch {
	case !part.HasChildren():
		percent = 20 // elements with a hundred optional attributes should not use up the budget
	case at.depth <= 1:
		percent = 70 // or many documents would be a bare root
	}
	if g.Budget <= 0 || g.Rand.IntN(100) >= percent || g.contested(part) {
		return false
	}
	g.Budget--
	return true
}
