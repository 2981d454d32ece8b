package check

import (
	"maps"
	"slices"

	"github.com/xre/xre/diag"
	"github.com/xre/xre/internal/base/lists"
	"github.com/xre/xre/internal/lang/ast"
	"github.com/xre/xre/internal/lang/elaborate"
	"github.com/xre/xre/retype"
	"github.com/xre/xre/retype/datatype"
	"github.com/xre/xre/transform/internal/infer"
	"github.com/xre/xre/transform/internal/ir"
)

// maxWork bounds how many expressions are checked. Only nested rewrites and
// generic functions check one twice, but each level of them doubles that.
const maxWork = 2_000_000

func (c *checker) expr(n *ast.Node, s scope) value {
	c.work++
	if c.work == maxWork {
		d := diag.New(diag.Undecided, "program-too-large", n.At.Location(),
			"gave up after checking %d expressions", maxWork)
		d.Hint = "declare the types of generic functions, and move inner rewrites into functions"
		c.diagnostics, c.errors = append(c.diagnostics, d), c.errors+1 // even in a draft
	}
	if c.work >= maxWork {
		return noValue
	}
	switch n.Op {
	case ast.Empty:
		return constant(&ir.Seq{Node: at(n)}, retype.Empty)
	case ast.String, ast.Number, ast.Bool:
		return constant(text(n, n.Text), c.types.Text(datatype.Literal(n.Text)))
	case ast.QName:
		name := &ir.QName{Node: at(n), Name: c.module.Name(n.Class, false), Prefix: n.Class.Prefix}
		return constant(name, c.module.Type(n))
	case ast.Var:
		return c.variable(n, s)
	case ast.Value:
		return c.expr(n.Args[0], s)
	case ast.Seq:
		return c.sequence(n, s)
	case ast.Element:
		return c.element(n, s)
	case ast.Attribute:
		return c.attribute(n, s)
	case ast.Call:
		return c.call(n, s)
	case ast.Arith:
		return c.arithmetic(n, s)
	case ast.Compare, ast.And, ast.Or, ast.Not:
		return constant(truthOf(n, c.test(n, s).conditions...), c.truth)
	}
	return c.control(n, s)
}

// control checks the expressions that start with a keyword, and choice.
func (c *checker) control(n *ast.Node, s scope) value {
	switch n.Op {
	case ast.Match:
		return c.match(n.At, c.exprs(n.Args, s), n.Clauses, s)
	case ast.Each:
		return c.each(n, s)
	case ast.Rewrite:
		return c.rewriteExpr(n, s)
	case ast.Let:
		return c.let(n, s)
	case ast.LetFunc:
		return c.letFunction(n, s)
	case ast.If:
		t := c.test(n.Args[0], s)
		return c.conditional(n, t, c.expr(n.Args[1], t.then), c.expr(n.Args[2], t.otherwise))
	case ast.Choice, ast.Fail:
		alternatives := c.exprs(n.Args, s)
		return c.oneOf(&ir.Choice{Node: at(n), Alternatives: codes(alternatives)}, alternatives...)
	case ast.Validate:
		return c.validate(n, s)
	case ast.Regex:
		return c.fault(n.At.Errorf("not-a-value", "a regex is not a value").
			WithHint("use it as a pattern, or in `matches(text; /…/)`"))
	}
	return c.fault(n.At.Errorf("not-a-value", "this is a type or a pattern, where a value is needed"))
}

func (c *checker) exprs(nodes []*ast.Node, s scope) []value {
	return lists.Map(nodes, func(n *ast.Node) value { return c.expr(n, s) })
}

func text(n *ast.Node, value string) ir.Expr { return &ir.Text{Node: at(n), Value: value} }

func (c *checker) variable(n *ast.Node, s scope) value {
	if v := c.lookUp(n.Text, s); v != nil {
		return c.use(v, n)
	}
	d := n.At.Errorf("unknown-variable", "there is no variable `%s`", n.Text)
	if f, _ := c.callee(n, s); f != nil {
		return c.fault(d.WithHint("call the function, as in `%s(…)`", n.Text))
	}
	known := slices.AppendSeq(lists.Map(s.names, func(b binding) string { return b.name }), maps.Keys(c.params))
	d = d.WithHint("a text is written `%q`, and an element `%s[]`", n.Text, n.Text)
	return c.fault(elaborate.Suggest(d, n.Text, slices.Values(known)))
}

func (c *checker) use(v *variable, n *ast.Node) value {
	c.mention(v, n)
	var code ir.Expr = &ir.Var{Node: at(n), Slot: v.slot}
	if v.param != nil {
		code = &ir.ParamRef{Node: at(n), Param: v.param}
	}
	return value{Type: v.Type, code: code, refine: v.under, origin: v.origin, variable: v}
}

func (c *checker) sequence(n *ast.Node, s scope) value {
	parts := c.exprs(n.Args, s)
	v := derived(&ir.Seq{Node: at(n), Parts: codes(parts)}, c.types.Concat, parts...)
	v.origin = commonOrigin(parts...)
	return v
}

func (c *checker) validate(n *ast.Node, s scope) value {
	v, t := c.expr(n.Args[0], s), c.module.Type(n.Args[1])
	c.requireDistinctAttributes(v)
	code := &ir.Validate{Node: at(n), Value: v.code, Type: t}
	isElement := func(t *retype.Term) bool { return t.Op() == retype.OpElement }
	if t.Op() != retype.OpChoice || !lists.All(t.Parts(), isElement) {
		return value{Type: infer.Of(t), code: code, origin: v.origin}
	}
	ofItsName := func(own ...infer.Type) infer.Type { return infer.Of(c.types.WithNamesOf(t, own[0].Term)) }
	checked := derived(code, ofItsName, v)
	checked.origin = v.origin
	return checked
}

// element checks a constructor. Its type is simply that of the element: texts
// that join and texts that vanish are what content means inside one.
func (c *checker) element(n *ast.Node, s scope) value {
	name, names := c.name(n.Class, true, s)
	name.Enclosed = s.enclosed
	s.enclosed = s.enclosed || n.Class.Prefix != "" || n.Class.Op == ast.ComputedName
	content := c.expr(n.Args[0], s)
	c.requireDistinctAttributes(content)
	return derived(&ir.Element{Node: at(n), Name: name, Content: content.code}, func(t ...infer.Type) infer.Type {
		return c.types.Wrap(t[0].Names, t[1])
	}, names, content)
}

func (c *checker) attribute(n *ast.Node, s scope) value {
	name, names := c.name(n.Class, false, s)
	content := c.expr(n.Args[0], s)
	c.requireText(content, "an attribute's value may hold an element")
	return derived(&ir.Attribute{Node: at(n), Name: name, Value: content.code}, func(t ...infer.Type) infer.Type {
		text := datatype.String()
		if !t[1].Term.HasElements() {
			text = c.types.Joined(t[1].Term)
		}
		return infer.Of(c.types.Attribute(t[0].Names, text))
	}, names, content)
}

// name checks the name in a constructor. The value has the names that it may be.
func (c *checker) name(class *ast.Class, ofElement bool, s scope) (ir.Name, value) {
	if class.Op == ast.OneName {
		names := c.module.Class(class, ofElement)
		name := ir.Name{Name: c.module.Name(class, ofElement), Prefix: class.Prefix}
		name.Floats = ofElement && class.Prefix == "" && c.module.NamesFloat()
		return name, value{Type: infer.Type{Names: names}}
	}
	if class.Op != ast.ComputedName {
		d := class.At.Errorf("not-a-value", "a new element or attribute has one name, not a class of them")
		return ir.Name{}, c.fault(d.WithHint("a name that is computed is written `<$name>`"))
	}
	v := c.expr(class.Value, s)
	name := ir.Name{Computed: v.code, Qualified: !v.Names.IsEmpty()}
	want, hint := datatype.Builtin("NCName"), "check it with `validate … as xsd.NCName`"
	if ofElement {
		name.Space, name.Floats = c.module.Namespace(""), !name.Qualified && c.module.NamesFloat()
	} else {
		hint += `, and for an attribute as (xsd.NCName except xsd.token(enumeration = "xmlns"))`
	}
	if !ofElement && !name.Qualified {
		want = datatype.Except(want, datatype.Enumeration("xmlns"))
	}
	notAName := atBranch.Errorf("not-a-name", "this may not be an XML name").WithHint("%s", hint)
	c.proveChildren(v, c.types.Text(want), notAName)
	return name, derived(nil, func(t ...infer.Type) infer.Type {
		switch {
		case !name.Qualified:
			return infer.Type{Names: c.types.NamesIn(name.Space, t[0].Term)}
		case t[0].Names.IsEmpty():
			return v.Type
		}
		return t[0]
	}, v)
}
