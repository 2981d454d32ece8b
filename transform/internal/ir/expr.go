package ir

import (
	"github.com/xre/xre/diag"
	"github.com/xre/xre/retype"
	"github.com/xre/xre/transform/internal/builtin"
	"github.com/xre/xre/xmlbridge"
)

// An Expr is a pointer to one of the structs in this file.
//
// Operators, conditions, attribute values and built-ins see only the children
// of their operands. A truth value is any text of xsd.boolean, and a number
// any text of xsd.decimal.
type Expr interface{ Place() diag.Place }

// Node is the part that all expressions share.
type Node struct{ At diag.Place }

// Place returns where the expression was written.
func (n Node) Place() diag.Place { return n.At }

// Text is a constant. The empty text is the empty sequence.
type Text struct {
	Node
	Value string
}

// QName is a constant text that needs its prefix declared wherever it is written.
type QName struct {
	Node
	Name   xmlbridge.Name
	Prefix string
}

// Regex is an XSD regex as the argument of a built-in. It is known to compile.
type Regex struct {
	Node
	Source string
}

// Var is the value of a variable.
type Var struct {
	Node
	Slot Slot
}

// ParamRef is the value of a parameter of the program.
type ParamRef struct {
	Node
	Param *Param
}

// Seq is its parts one after the other.
type Seq struct {
	Node
	Parts []Expr
}

// A Name is the name of a new element or attribute.
type Name struct {
	xmlbridge.Name
	Prefix string // as the program wrote it
	// Computed, unless nil, gives the local name, perhaps with white space around it. If Qualified,
	// a pattern bound it, and it keeps its namespace. Otherwise the namespace is Space, wherever it came from.
	Computed  Expr
	Qualified bool
	// Floats says that the namespace is the default one where the element is put, and not Space.
	Floats bool
	// Enclosed says that it is put in an element whose name has a prefix or is computed.
	// That one may stand for the matched element, and then has its declarations.
	Enclosed bool
}

// Element builds an element.
type Element struct {
	Node
	Name    Name
	Content Expr
}

// Attribute builds an attribute from texts.
type Attribute struct {
	Node
	Name  Name
	Value Expr
}

// Call calls a function or a set of rules.
type Call struct {
	Node
	Func *Func
	Args []Expr
}

// Builtin calls a built-in function.
type Builtin struct {
	Node
	builtin.Signature
	Args []Expr
	// Narrow says that the call reads text, and that its type is less than any string.
	Narrow bool
}

// Keyed is sort, group or distinct. Keys gives the key of each item.
//
// The result of group is one group[@key[…], items…] for each key, in the order of first appearance.
// Those names have no namespace, and the attribute holds the text of the first item's key.
type Keyed struct {
	Node
	Name       string
	Items      Expr
	Keys       *Clauses // nil if each item is its own key
	Numeric    bool     // all items of all keys are numbers, and compare by value
	Descending bool
}

// Renamespace moves names and QName values, at every depth, to another namespace.
// An attribute without a namespace stays so. A moved attribute replaces one that had its new name.
type Renamespace struct {
	Node
	Value    Expr
	From, To string
}

// Let binds a variable.
type Let struct {
	Node
	Slot        Slot
	Value, Body Expr
}

// If is Then if all conditions hold, in order. Else is nil if they are proved to.
type If struct {
	Node
	Conditions []Condition
	Then, Else Expr
}

// Match applies clauses, which cover it, to a whole value.
type Match struct {
	Node
	Value   Expr
	Clauses *Clauses
}

// Each applies clauses, which cover them, to each item, and keeps the attributes.
type Each struct {
	Node
	Items   Expr
	Clauses *Clauses
}

// Rewrite applies clauses to elements from the top down.
type Rewrite struct {
	Node
	Value   Expr
	Clauses *Clauses
	First   Slot // the clauses bind no slot below it
}

// Matched is Body, and tells the run of an edit that one of its clauses has applied.
type Matched struct {
	Node
	Clause int
	Body   Expr
}

// Descend rewrites a value with the clauses that it stands in, in the same function.
type Descend struct {
	Node
	Value   Expr
	Rewrite *Rewrite
	// Levels has, for each element between the matched one and Value, the steps of paths that it passes.
	Levels [][]StepIndex
}

// Arith is exact arithmetic. Its result has no sign but a minus, no needless zeros and no exponent.
// The result of mod has the sign of Left.
type Arith struct {
	Node
	Op          string // + - * div mod
	Left, Right Expr
}

// An Order says how two values compare.
type Order uint8

// The orders.
const (
	AsXML     Order = iota // equal or not, ignoring trivia and the order of attributes
	AsNumbers              // by value
	AsTexts                // joined, by code points
)

// Compare is "true" or "false".
type Compare struct {
	Node
	Op          string // == != < <= > >=
	Order       Order
	Left, Right Expr
}

// Choice has the results of all its alternatives. With none, it is `fail`.
type Choice struct {
	Node
	Alternatives []Expr
}

// Collect is all the results of Value in one sequence.
type Collect struct {
	Node
	Value Expr
}

// Validate is Value, if that fits Type. Otherwise the program stops.
type Validate struct {
	Node
	Value Expr
	Type  *retype.Term
}

// Error stops the program, with the text of Message.
type Error struct {
	Node
	Message Expr
}

// Rules rewrites items as a multiset. It is the whole body of its function, whose one argument is the items.
type Rules struct {
	Node
	Concurrent bool
	Item       *retype.Term
	Rules      []*Rule
}
