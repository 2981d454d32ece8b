// Package ast is the syntax tree of the .xre language.
//
// Types, patterns and expressions share one kind of node, because a side of an
// equation may mix all three. Which forms are allowed where is for those who
// read the tree to say.
package ast

import (
	"slices"

	"github.com/xre/xre/diag"
)

// An Op is the form of a Node.
type Op uint8

// Forms of types, patterns and expressions alike. The order of the groups matters.
const (
	Empty     Op = iota // ()
	String              // "Text"
	Number              // Text
	Bool                // Text is "true" or "false"
	Regex               // /Text/
	Var                 // Text; in a type, an import's start type
	Element             // Class[Args[0]]
	Attribute           // @Class[Args[0]]
	Seq                 // Args[0], Args[1], …
	QName               // qname(Class)
	And                 // Args[0] and Args[1]

	// Forms of types and patterns.

	Named      // Import.Text, or Text alone
	Global     // Import.<Class>
	OtherAttrs // @*
	Narrow     // Args[0](Facets)
	List       // list(Args[0])
	Tokens     // tokens(Args[0])
	Repeat     // Args[0]{Min,Max}
	Interleave // Args[0] & Args[1] & …
	Union      // Args[0] | Args[1] | …
	Except     // Args[0] except Args[1]

	// Forms of patterns.

	Wildcard // _
	Bind     // Text as Args[0]
	Value    // $(Args[0])

	// Forms of expressions.

	Call     // Import.Text(Args), perhaps followed by `by { Clauses }`
	Match    // match Args[0] { Clauses }
	Each     // each Args[0] { Clauses }
	Rewrite  // rewrite Args[0] { Clauses }
	Let      // let Args[0] in Args[1], where Args[0] is an Equation
	LetFunc  // let Func in Args[0]
	If       // if Args[0] then Args[1] else Args[2], where Args[0] may be an Equation
	Equation // Args[0] = Args[1]
	Arith    // Args[0] Text Args[1], for + - * div mod
	Compare  // Args[0] Text Args[1], for == != < <= > >=
	Or       // Args[0] or Args[1]
	Not      // not Args[0]
	Choice   // Args[0] ? Args[1] ? …
	Fail     // fail
	Validate // validate Args[0] as Args[1]
)

// Unbounded is the Max of a repetition without an upper bound.
const Unbounded = -1

// A Node is a type, a pattern or an expression. Its Op says which fields are set.
type Node struct {
	Op       Op
	At       diag.Place
	Text     string
	Import   string
	Args     []*Node
	Class    *Class
	Exact    bool   // of an element: a[exactly T]
	Doc      string // of an element
	Min, Max int
	Facets   []Facet
	Clauses  []*Clause
	Func     *Func
	End      int // of an element or attribute: the offset of its ]
}

// Walk calls visit on n and, where that returns true, on the nodes below it.
func (n *Node) Walk(visit func(*Node) bool) {
	if n == nil || !visit(n) {
		return
	}
	below, clauses := slices.Clone(n.Args), n.Clauses
	if n.Class != nil {
		below = append(below, n.Class.Value)
	}
	if n.Func != nil {
		below, clauses = append(append(below, n.Func.Params...), n.Func.Body), n.Func.Clauses
	}
	for _, c := range clauses {
		for _, step := range c.Path {
			below = append(below, step.Pattern)
		}
		below = append(append(below, c.Patterns...), c.Guard, c.Body)
	}
	for _, inner := range below {
		inner.Walk(visit)
	}
}

// Has reports whether n, or a node below it, passes a test.
func (n *Node) Has(test func(*Node) bool) (found bool) {
	n.Walk(func(inner *Node) bool {
		found = found || test(inner)
		return !found
	})
	return found
}

// A Facet narrows a text type: Name = Values[0] | Values[1] | ….
type Facet struct {
	At     diag.Place
	Name   string
	Values []*Node // each a String, Number, Bool, Regex or QName
}

// A ClassOp is the form of a Class.
type ClassOp uint8

// The forms of name classes.
const (
	OneName      ClassOp = iota // Prefix:Local
	AnyName                     // *
	AnyLocal                    // Prefix:*
	EitherName                  // Args[0] | Args[1] | …
	ExceptName                  // Args[0] except Args[1]
	BoundName                   // Local as Args[0]
	ComputedName                // $Value
)

// A Class is the name of an element or attribute, or a class of names.
type Class struct {
	Op            ClassOp
	At            diag.Place
	Prefix, Local string
	Args          []*Class
	Value         *Node
}

// A Clause is `case Policy Path Patterns when Guard => Body`.
type Clause struct {
	At       diag.Place
	Policy   string  // "greedy", "shortest", "all" or ""
	Path     []Step  // from the outermost ancestor to the parent
	Patterns []*Node // one for each argument
	Guard    *Node   // or nil
	Body     *Node
	End      int // the offset of what follows
}
