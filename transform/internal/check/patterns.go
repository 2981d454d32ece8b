package check

import (
	"cmp"
	"maps"
	"slices"

	"github.com/xre/xre/diag"
	"github.com/xre/xre/internal/base/lists"
	"github.com/xre/xre/internal/lang/ast"
	"github.com/xre/xre/internal/lang/elaborate"
	"github.com/xre/xre/pdmatch"
	"github.com/xre/xre/retype"
	"github.com/xre/xre/retype/datatype"
	"github.com/xre/xre/transform/internal/infer"
	"github.com/xre/xre/transform/internal/ir"
)

// A pattern is a checked one.
type pattern struct {
	ir.Pattern
	shape     infer.Shape
	variables []*variable // in the order written
	bare      bool        // it is one variable, which takes the whole value
	compared  []string    // the variables in it that are bound outside it
}

// covers reports whether p matches every value of its shape.
func (p *pattern) covers() bool { return len(p.Equalities) == 0 && !p.shape.Inexact }

type patternOptions struct {
	policy ir.Policy
	origin origin
	// left, unless it is nil, returns the values of a shape that earlier clauses leave to this pattern.
	left func(shape *retype.Term) *retype.Term
	// declares says that the pattern is a parameter. It is then also a type, and means just what it says.
	declares bool
	// childrenOnly ignores the attributes of the value.
	childrenOnly bool
}

// pattern checks a pattern against the type of the values that it will meet. The syntax becomes a draft; the
// attributes that it does not name are given to one of its parts; its literals get the types of the texts that
// they face; and then the types of its variables are inferred.
func (c *checker) pattern(n *ast.Node, input *retype.Term, s scope, o patternOptions) *pattern {
	b := &builder{
		checker: c, patternOptions: o, input: input, scope: s, root: n,
		binders: map[string]*binder{}, visible: map[string]bool{}, roles: map[*pdmatch.Pattern]role{},
	}
	draft := b.build(n)
	switch {
	case o.childrenOnly && input.HasAttributes():
		draft = sequence(draft, infer.Leaf(c.types.AnyAttributes()))
	case o.declares || input.HasAttributes():
		draft = b.placeAttributes(draft)
	default:
		b.closeOthers(draft)
	}
	b.readLiterals(draft)

	p := new(pattern)
	p.Pattern = ir.Pattern{Shape: c.types.Simplify(draft), Policy: cmp.Or(o.policy, c.policy), Slots: b.slots}
	bindsByRunPolicy := o.policy == ir.Inherited && len(b.order) > 0
	c.policyMatters = c.policyMatters || bindsByRunPolicy && c.types.MayBeAmbiguous(p.Shape)
	p.shape, p.bare = c.types.ShapeOf(p.Shape), n.Op == ast.Var && len(b.order) == 1
	if o.left != nil && len(b.order) > 0 {
		input = o.left(p.shape.Term)
	}
	bindings := c.types.Bind(p.Shape, input, p.Policy)
	for _, binder := range b.order {
		binder.Type = bindings.Of(binder.slot)
		p.variables = append(p.variables, &binder.variable)
	}
	c.declaredIn(n, p.variables)
	p.compared = b.outerVariables()
	p.Equalities = b.finishEqualities(s.with(p.variables...))
	return p
}

// narrow gives the variables of p their types for a narrower input, and reports whether it may match.
func (c *checker) narrow(p *pattern, input infer.Type, n narrowed) bool {
	if p.bare {
		n[p.variables[0]] = input
		return input.Term != retype.Never
	}
	bindings := c.types.Bind(p.Shape, input.Term, p.Policy)
	for _, v := range p.variables {
		n[v] = bindings.Of(v.slot)
	}
	return bindings != nil
}

// A builder turns the syntax of one pattern into what the matcher runs.
type builder struct {
	*checker
	patternOptions
	input *retype.Term
	scope scope
	root  *ast.Node
	place

	binders    map[string]*binder
	order      []*binder
	visible    map[string]bool // the variables bound earlier
	slots      []ir.Slot
	roles      map[*pdmatch.Pattern]role
	literals   []literal
	equalities []equality
}

// A place is where in a pattern the builder is.
type place struct {
	inElement, inAttribute bool
	round                  *round
	within                 route // the elements around it
}

// A round is the part of a repetition, or one alternative, within those around it.
type round struct {
	repeats bool
	outer   *round
}

// A binder is a variable of the pattern. Alternatives may each bind it.
type binder struct {
	variable
	shapes []*pdmatch.Pattern
	rounds []*round
}

func sequence(parts ...*pdmatch.Pattern) *pdmatch.Pattern {
	return &pdmatch.Pattern{Op: pdmatch.PatternSeq, Parts: parts}
}

func (b *builder) build(n *ast.Node) *pdmatch.Pattern {
	isWhole := n == b.root || b.root.Op == ast.Bind && n == b.root.Args[0]
	switch {
	case b.declares && (n.Op == ast.Element || isWhole) && b.isType(n):
		return infer.Leaf(b.module.Type(n)) // with all that messages and validation use
	case isLiteral(n):
		return b.literal(n)
	case isComputed(n):
		return b.equalTo(pdmatch.PatternBind, n, nil)
	}
	switch n.Op {
	case ast.Wildcard:
		return b.wildcard()
	case ast.OtherAttrs:
		return b.inRole(otherAttributes, infer.Leaf(retype.Empty))
	case ast.Var:
		if b.isBound(n.Text) {
			return b.equalTo(pdmatch.PatternBind, n, nil)
		} else if b.module.Imports[n.Text].Schema == nil {
			return b.bind(pdmatch.PatternBind, n.Text, b.wildcard())
		}
	case ast.Bind:
		return b.bindOrCompare(pdmatch.PatternBind, n.At, n.Text, b.build(n.Args[0]))
	case ast.Element, ast.Attribute:
		return b.markup(n)
	case ast.Seq:
		return sequence(lists.Map(n.Args, b.build)...)
	case ast.Interleave:
		return &pdmatch.Pattern{Op: pdmatch.PatternInterleave, Parts: lists.Map(n.Args, b.build)}
	case ast.Union:
		return b.alternatives(n)
	case ast.Repeat:
		return b.repetition(n)
	case ast.And, ast.Except:
		return b.setOperation(n)
	}
	return infer.Leaf(b.namedType(n))
}

// isType reports whether n has no variable and no `_`.
func (b *builder) isType(n *ast.Node) bool {
	return !n.Has(func(n *ast.Node) bool {
		return n.Op == ast.Var && b.module.Imports[n.Text].Schema == nil || n.Op >= ast.Wildcard ||
			n.Class != nil && (n.Class.Op == ast.BoundName || n.Class.Op == ast.ComputedName)
	})
}

func (b *builder) namedType(n *ast.Node) *retype.Term {
	t := b.module.Type(n)
	switch {
	case b.inAttribute && t == b.types.Any():
		return b.types.Text(datatype.String())
	case !b.declares && t.HasElements() && b.mayHaveXSI(b.input):
		return b.tolerant(t)
	}
	return t
}

func (b *builder) wildcard() *pdmatch.Pattern {
	if b.inAttribute {
		return infer.Leaf(b.types.Text(datatype.String()))
	}
	return b.inRole(anyChildren, infer.Leaf(b.types.AnyChildren()))
}

func (b *builder) isBound(name string) bool {
	return b.visible[name] || !b.declares && b.lookUp(name, b.scope) != nil
}

// bindOrCompare binds a variable to what a part matches, or to its name, unless it is bound already.
func (b *builder) bindOrCompare(op pdmatch.PatternOp, at diag.Place, name string, p *pdmatch.Pattern) *pdmatch.Pattern {
	if b.isBound(name) {
		return b.equalTo(op, &ast.Node{Op: ast.Var, At: at, Text: name}, p)
	}
	return b.bind(op, name, p)
}

func (b *builder) bind(op pdmatch.PatternOp, name string, part *pdmatch.Pattern) *pdmatch.Pattern {
	v := b.binders[name]
	if v == nil {
		v = &binder{variable: variable{name: name, slot: b.newSlot(), origin: origin{rewrite: b.origin.rewrite}}}
		b.binders[name], b.order = v, append(b.order, v)
	}
	shape := part
	if op == pdmatch.PatternName {
		shape = infer.Leaf(b.types.Text(datatype.String()))
	}
	v.whole = v.whole || b.origin.whole && !b.inElement
	v.routes = joinRoutes(v.routes, below(b.origin.routes, b.within...))
	v.shapes, v.rounds, b.visible[name] = append(v.shapes, shape), append(v.rounds, b.round), true
	return infer.Binder(op, v.slot, part)
}

func (b *builder) newSlot() ir.Slot {
	b.slots = append(b.slots, b.scope.frame.add())
	return b.slots[len(b.slots)-1]
}

func (b *builder) markup(n *ast.Node) *pdmatch.Pattern {
	if b.inAttribute {
		b.report(n.At.Errorf("not-text", "an attribute's value is text, and cannot hold an element or attribute"))
	}
	p := &pdmatch.Pattern{Op: pdmatch.PatternElement, Names: retype.AnyName()}
	isElement, named := n.Op == ast.Element, p
	switch class := n.Class; class.Op {
	case ast.BoundName:
		p.Names = b.module.Class(class.Args[0], isElement)
		named = b.bindOrCompare(pdmatch.PatternName, class.At, class.Local, p)
	case ast.ComputedName:
		named = b.equalTo(pdmatch.PatternName, class.Value, p)
	default:
		p.Names = b.module.Class(class, isElement)
	}
	outer := b.place
	b.inElement, b.inAttribute = true, !isElement
	b.within = append(slices.Clip(b.within), p.Names)
	content := b.build(n.Args[0])
	b.place = outer
	if isElement {
		content = b.placeAttributes(content)
	} else {
		p.Op = pdmatch.PatternAttribute
	}
	if !isElement && splitsText(content) {
		b.report(n.Args[0].At.Errorf("splits-text", "a pattern never splits a text, and an attribute's value is one").
			WithHint("bind it whole, and match `chars(…)` of it"))
	}
	p.Parts = []*pdmatch.Pattern{content}
	return named
}

// splitsText reports whether a variable of p would take only a part of one text.
func splitsText(p *pdmatch.Pattern) bool {
	if p.Op == pdmatch.PatternSeq || p.Op == pdmatch.PatternInterleave || p.Max > 1 {
		return binds(p)
	}
	return slices.ContainsFunc(p.Parts, splitsText)
}

func binds(p *pdmatch.Pattern) bool {
	isVariable := p.Op == pdmatch.PatternBind && p.Variable >= 0 // and not a literal
	return isVariable || p.Op == pdmatch.PatternName || slices.ContainsFunc(p.Parts, binds)
}

func (b *builder) alternatives(n *ast.Node) *pdmatch.Pattern {
	p := &pdmatch.Pattern{Op: pdmatch.PatternChoice}
	outer, earlier, all := b.round, b.visible, map[string]bool{}
	for _, arg := range n.Args {
		b.round, b.visible = &round{outer: outer}, maps.Clone(earlier)
		p.Parts = append(p.Parts, b.build(arg))
		maps.Copy(all, b.visible)
	}
	b.round, b.visible = outer, all
	return p
}

func (b *builder) repetition(n *ast.Node) *pdmatch.Pattern {
	p := &pdmatch.Pattern{Op: pdmatch.PatternRepeat}
	p.Min, p.Max = elaborate.Bounds(n)
	b.round = &round{repeats: p.Max > 1, outer: b.round}
	p.Parts = lists.Map(n.Args, b.build)
	b.round = b.round.outer
	return p
}

// setOperation builds `and` and `except`, which have variables on one side at most.
// The other side is the second part, until simplifying makes it a type.
func (b *builder) setOperation(n *ast.Node) *pdmatch.Pattern {
	left, right := b.build(n.Args[0]), b.build(n.Args[1])
	p := &pdmatch.Pattern{Op: pdmatch.PatternExcept}
	if n.Op == ast.And {
		p.Op = pdmatch.PatternAnd
	}
	if binds(right) {
		if binds(left) || n.Op == ast.Except {
			b.report(n.Args[1].At.Errorf("not-a-type",
				"variables cannot stand after `except`, or on both sides of `and`"))
		}
		left, right = right, left
	}
	p.Parts = []*pdmatch.Pattern{left, right}
	return p
}
