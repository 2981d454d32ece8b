package check

import (
	"fmt"
	"slices"
	"strings"

	"github.com/xre/xre/diag"
	"github.com/xre/xre/internal/lang/ast"
	"github.com/xre/xre/internal/lang/elaborate"
	"github.com/xre/xre/retype"
	"github.com/xre/xre/transform/internal/builtin"
	"github.com/xre/xre/transform/internal/infer"
	"github.com/xre/xre/transform/internal/ir"
	"github.com/xre/xre/xmlbridge"
)

// forms are the built-ins that no signature can describe, with their number of arguments.
var forms = map[string]int{
	"descend": 1, "collect": 1, "error": 1, "renamespace": 3,
	"sort": 1, "sort_descending": 1, "group": 1, "distinct": 1,
}

func wrongArity(n *ast.Node, want string) *diag.Diagnostic {
	noun := "arguments"
	if want == "1" {
		noun = "argument"
	}
	d := n.At.Errorf("wrong-arity", "`%s` takes %s %s, not %d", n.Text, want, noun, len(n.Args))
	if slices.ContainsFunc(n.Args, func(arg *ast.Node) bool { return arg.Op == ast.Seq }) {
		d.Hint = "arguments are separated by `;`, since `,` builds sequences"
	}
	return d
}

func misplacedKeys(n *ast.Node) *diag.Diagnostic {
	return n.Clauses[0].At.Errorf("syntax", "only `sort`, `sort_descending`, `group` and `distinct` take `by`")
}

func argumentName(call *ast.Node, i int) string {
	if len(call.Args) == 1 {
		return "the argument of `" + call.Text + "`"
	}
	return fmt.Sprintf("argument %d of `%s`", i+1, call.Text)
}

func (c *checker) builtin(n *ast.Node, s scope) value {
	arity, isForm := forms[n.Text]
	isKeyed := strings.HasPrefix(n.Text, "sort") || n.Text == "group" || n.Text == "distinct"
	switch {
	case n.Clauses != nil && !isKeyed:
		return c.fault(misplacedKeys(n))
	case !isForm:
		return c.libraryCall(n, s)
	case len(n.Args) != arity:
		return c.fault(wrongArity(n, fmt.Sprint(arity)))
	}
	arg := c.expr(n.Args[0], s)
	switch n.Text {
	case "descend":
		return c.descend(n, arg, s)
	case "error":
		return constant(&ir.Error{Node: at(n), Message: arg.code}, retype.Never)
	case "collect":
		return derived(&ir.Collect{Node: at(n), Value: arg.code}, func(t ...infer.Type) infer.Type {
			return c.types.Repeated(t[0], 0, retype.Unbounded)
		}, arg)
	case "renamespace":
		return c.renamespace(n, arg)
	}
	return c.keyed(n, arg, s)
}

var reservedNamespaces = []string{xmlbridge.XMLNamespace, xmlbridge.XSINamespace, "http://www.w3.org/2000/xmlns/"}

func (c *checker) renamespace(n *ast.Node, arg value) value {
	for _, space := range n.Args[1:] {
		if space.Op != ast.String {
			return c.fault(space.At.Errorf("not-a-literal",
				"`renamespace` takes its namespaces as strings in quotes, so that its result has an exact type"))
		}
		if slices.Contains(reservedNamespaces, space.Text) {
			return c.fault(space.At.Errorf("reserved-prefix",
				"names cannot move into or out of this reserved namespace"))
		}
	}
	from, to := n.Args[1].Text, n.Args[2].Text
	if both := c.types.MovedTogether(arg.Term, from, to); !both.IsEmpty() {
		c.report(c.duplicateAttribute(n.At, "an element", both))
	}
	code := &ir.Renamespace{Node: at(n), Value: arg.code, From: from, To: to}
	return derived(code, func(t ...infer.Type) infer.Type {
		return infer.Type{Term: c.types.Moved(t[0].Term, from, to), Clash: t[0].Clash}
	}, arg)
}

// keyed checks sort, group and distinct.
func (c *checker) keyed(n *ast.Node, items value, s scope) value {
	name, descending := strings.CutSuffix(n.Text, "_descending")
	code := &ir.Keyed{Node: at(n), Name: name, Items: items.code, Descending: descending}
	keys, keyValues := c.types.ItemOf(items.Term), []value{items}
	if n.Clauses != nil {
		set := c.itemClauses(n, items, s)
		keyValues = set.bodies()
		code.Keys, keys = set.code, c.types.ChildrenOf(c.oneOf(nil, keyValues...).Term)
	}
	code.Numeric = c.types.Proves(keys, c.types.Star(c.anyNumber))
	if code.Numeric {
		c.guardNumbers(c.types.Star(c.anyNumber), keyValues...)
	}
	v := c.fromChildren(code, func(t ...*retype.Term) *retype.Term { return c.types.Keyed(name, t[0], keys) }, items)
	if name != "group" {
		v.origin = items.origin
	}
	return v
}

func (c *checker) libraryCall(n *ast.Node, s scope) value {
	var arities []string
	for _, signature := range builtin.Named(n.Text) {
		if len(signature.Params) == len(n.Args) {
			return c.applySignature(n, signature, s)
		}
		arities = append(arities, fmt.Sprint(len(signature.Params)))
	}
	return c.fault(wrongArity(n, strings.Join(arities, " or ")))
}

func (c *checker) applySignature(n *ast.Node, signature builtin.Signature, s scope) value {
	args := make([]value, len(n.Args))
	for i, param := range signature.Params {
		if param == builtin.Regex {
			args[i] = c.regex(n.Args[i])
			continue
		}
		args[i] = c.expr(n.Args[i], s)
		misfit := atBranch.Errorf("type-mismatch", "%s may not fit its type", argumentName(n, i))
		misfit.Expected = param
		c.proveChildren(args[i], c.signatureType(param), misfit)
	}
	call := &ir.Builtin{Node: at(n), Signature: signature, Args: codes(args)}
	v := c.fromChildren(call, func(t ...*retype.Term) *retype.Term {
		if precise := c.types.Builtin(n.Text, t); precise != nil {
			call.Narrow = call.Narrow || signature.KeepsText() && !c.types.TextIn(t[0]).AcceptsAll()
			return precise
		}
		return c.signatureType(signature.Result)
	}, args...)
	if signature.Origin != builtin.Computed {
		whole := args[0].whole && signature.Origin == builtin.Selected
		v.origin = origin{args[0].rewrite, whole, routesOf(n.Text, args[0])}
	}
	return v
}

func (c *checker) regex(n *ast.Node) value {
	if n.Op != ast.Regex {
		return c.fault(n.At.Errorf("not-a-literal", "this argument must be a regex, written `/…/`"))
	}
	c.module.Type(n) // reports a faulty one
	return constant(&ir.Regex{Node: at(n), Source: n.Text}, retype.Empty)
}

func (c *checker) signatureType(source string) *retype.Term {
	return c.signatures.Of(source, func(source string) *retype.Term {
		m, n := elaborate.NewLoader(c.types.Store, nil).Inline("", source)
		return m.Type(n)
	})
}
