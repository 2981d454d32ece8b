package check

import (
	"maps"
	"slices"

	"github.com/xre/xre/diag"
	"github.com/xre/xre/internal/lang/ast"
	"github.com/xre/xre/internal/lang/elaborate"
	"github.com/xre/xre/retype"
	"github.com/xre/xre/retype/datatype"
	"github.com/xre/xre/transform/internal/infer"
	"github.com/xre/xre/transform/internal/ir"
)

// maxWork bounds how many expressions are checked. Only nested rewrites and
// untyped local functions check one twice, but each level of them doubles that.
const maxWork = 2_000_000

func (c *checker) expr(n *ast.Node, s scope) value {
	if c.work++; c.work == maxWork {
		c.errors++
		c.diagnostics = append(c.diagnostics, diag.New(diag.Undecided, "program-too-large", n.At.Location(),
			"gave up after checking %d expressions", maxWork).WithHint("declare the types of local functions, and move inner rewrites into functions"))
	}
	if c.work >= maxWork {
		return constant(&ir.Choice{}, retype.Never)
	}
	switch n.Op {
	case ast.Empty:
		return constant(&ir.Seq{Node: at(n)}, retype.Empty)
	case ast.String, ast.Number, ast.Bool:
		return c.text(n, n.Text)
	case ast.QName:
		return constant(&ir.QName{Node: at(n), Name: c.module.Name(n.Class, false), Prefix: n.Class.Prefix}, c.module.Type(n))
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
		return c.truthValue(n, s)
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
		v := derived(&ir.Choice{Node: at(n), Alternatives: codes(alternatives)}, c.types.Either, alternatives...)
		v.branches, v.origin = alternatives, commonOrigin(alternatives...)
		return v
	case ast.Validate:
		return c.validate(n, s)
	case ast.Regex:
		return c.fault(n.At.Errorf("not-a-value", "a regex is not a value").WithHint("use it as a pattern, or in `matches(text; /…/)`"))
	}
	return c.fault(n.At.Errorf("not-a-value", "this is a type or a pattern, where a value is needed"))
}

func (c *checker) exprs(nodes []*ast.Node, s scope) []value {
	values := make([]value, len(nodes))
	for i, n := range nodes {
		values[i] = c.expr(n, s)
	}
	return values
}

func (c *checker) text(n *ast.Node, text string) value {
	return constant(&ir.Text{Node: at(n), Value: text}, c.types.Text(datatype.Literal(text)))
}

func (c *checker) variable(n *ast.Node, s scope) value {
	if v := c.lookUp(n.Text, s); v != nil {
		return c.use(v, n)
	}
	d := n.At.Errorf("unknown-variable", "there is no variable `%s`", n.Text)
	known := slices.Collect(maps.Keys(c.params))
	for b := range s.all() {
		known = append(known, b.name)
	}
	if f, _ := c.callee(n, s); f != nil {
		return c.fault(d.WithHint("call the function, as in `%s(…)`", n.Text))
	}
	return c.fault(elaborate.Suggest(d.WithHint("a text is written `%q`, and an element `%s[]`", n.Text, n.Text), n.Text, slices.Values(known)))
}

func (c *checker) use(v *variable, n *ast.Node) value {
	used := value{Type: v.Type, code: &ir.Var{Node: at(n), Slot: v.slot}, refine: v.under, origin: v.origin, variable: v}
	if v.param != nil {
		used.code = &ir.ParamRef{Node: at(n), Param: v.param}
	}
	return used
}

func (c *checker) sequence(n *ast.Node, s scope) value {
	parts := c.exprs(n.Args, s)
	v := derived(&ir.Seq{Node: at(n), Parts: codes(parts)}, c.types.Concat, parts...)
	v.origin = commonOrigin(parts...)
	return v
}

func (c *checker) validate(n *ast.Node, s scope) value {
	v, t := c.expr(n.Args[0], s), c.module.Type(n.Args[1])
	code := &ir.Validate{Node: at(n), Value: v.code, Type: t}
	c.requireDistinctAttributes(v)
	checked := constant(code, t)
	checked.origin = v.origin
	return checked
}

// element checks a constructor. Its type is simply that of the element: texts
// that join and texts that vanish are what content means inside one.
func (c *checker) element(n *ast.Node, s scope) value {
	name, names := c.name(n.Class, true, s)
	content := c.expr(n.Args[0], s)
	c.requireDistinctAttributes(content)
	return derived(&ir.Element{Node: at(n), Name: name, Content: content.code}, func(t ...infer.Type) infer.Type {
		return c.types.Wrap(t[0].Names, t[1])
	}, names, content)
}

func (c *checker) attribute(n *ast.Node, s scope) value {
	name, names := c.name(n.Class, false, s)
	content := c.expr(n.Args[0], s)
	c.prove(content, c.texts, true, func(at diag.Place) *diag.Diagnostic {
		return at.Errorf("not-text", "an attribute's value may hold an element").WithHint("take its text with `text(…)`")
	})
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
		name, _ := names.Single()
		return ir.Name{Name: name, Prefix: class.Prefix}, value{Type: infer.Type{Names: names}}
	}
	if class.Op != ast.ComputedName {
		return ir.Name{}, c.fault(class.At.Errorf("not-a-value", "a new element or attribute has one name, not a class of them").
			WithHint("a name that is computed is written `<$name>`"))
	}
	v := c.expr(class.Value, s)
	name := ir.Name{Computed: v.code, Qualified: !v.Names.IsEmpty()}
	want := datatype.Builtin("NCName")
	if ofElement {
		name.Space = c.module.Namespace("")
	} else if !name.Qualified {
		want = datatype.Except(want, datatype.Enumeration("xmlns"))
	}
	c.prove(v, c.types.Text(want), true, func(at diag.Place) *diag.Diagnostic {
		return at.Errorf("not-a-name", "this may not be an XML name").WithHint("check it with `validate … as xsd.NCName`%s", exceptXMLNS(ofElement))
	})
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

func exceptXMLNS(ofElement bool) string {
	if ofElement {
		return ""
	}
	return `, and for an attribute as (xsd.NCName except xsd.token(enumeration = "xmlns"))`
}
