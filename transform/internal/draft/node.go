package draft

import (
	"github.com/xre/xre/internal/base/lists"
	"github.com/xre/xre/internal/lang/ast"
)

func node(op ast.Op, args ...*ast.Node) *ast.Node { return &ast.Node{Op: op, Args: args} }
func variable(name string) *ast.Node              { return &ast.Node{Op: ast.Var, Text: name} }
func literal(text string) *ast.Node               { return &ast.Node{Op: ast.String, Text: text} }
func anything() *ast.Node                         { return &ast.Node{Op: ast.Wildcard, Text: "_"} }
func typeNamed(name string) *ast.Node             { return &ast.Node{Op: ast.Named, Text: name} }

func call(function string, args ...*ast.Node) *ast.Node {
	return &ast.Node{Op: ast.Call, Text: function, Args: args}
}

func bind(name string, pattern *ast.Node) *ast.Node {
	return &ast.Node{Op: ast.Bind, Text: name, Args: []*ast.Node{pattern}}
}

func repeat(n *ast.Node, least, most int) *ast.Node {
	return &ast.Node{Op: ast.Repeat, Args: []*ast.Node{n}, Min: least, Max: most}
}

// chain joins operands by an associative operator.
func chain(op ast.Op, operands ...*ast.Node) *ast.Node {
	operands = lists.FlatMap(operands, func(n *ast.Node) []*ast.Node {
		if n.Op == op {
			return n.Args
		}
		return []*ast.Node{n}
	})
	switch len(operands) {
	case 0:
		return node(ast.Empty)
	case 1:
		return operands[0]
	}
	return node(op, operands...)
}

func element(class *ast.Class, content ...*ast.Node) *ast.Node {
	return &ast.Node{Op: ast.Element, Class: class, Args: []*ast.Node{chain(ast.Seq, content...)}}
}
