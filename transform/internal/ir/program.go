// Package ir is a program after type checking: names are resolved, equations
// are solved, and patterns are spelt out. Whoever runs it may trust its types, unless it is unproved.
package ir

import (
	"github.com/xre/xre/diag"
	"github.com/xre/xre/pdmatch"
	"github.com/xre/xre/retype"
)

// A Program is the functions of one file and of the programs that it imports.
type Program struct {
	Policy Policy // of the patterns that name none

	Store  *retype.Store
	Funcs  []*Func // local ones too
	Params []*Param
	// Query is set for a pattern that stands alone.
	Query *Query

	// Unproved says that no type can be trusted. Guards then has the tests that stand in for the proof.
	Unproved bool
	Guards   map[Expr][]Guard

	// The rest is set only if there is a main function.
	Main          *Func
	Input, Output *retype.Schema // with the types of Main as start types, and the preferred prefixes
	// Method says how results are written. If that is as files, Output is the type of the documents among them.
	Method Method
	// Roots is the type of each of several documents that are given to Main together.
	Roots *retype.Schema
	// InputDTD and OutputDTD are the DTDs that declare the roots of those types, or nil.
	InputDTD, OutputDTD *retype.Schema
	// Assumptions are those of the imports. If there are any, Unassumed returns what Input would be without them.
	Assumptions []Assumption
	Unassumed   func() *retype.Schema
	// Edits says that Main is an edit, which keeps a DOCTYPE even if the result is no longer valid under it.
	Edits bool
	// Doctype and SchemaLocation replace the input's unless they are nil.
	Doctype, SchemaLocation *string
}

// A Guard stops the program unless the value of an expression is of a type.
type Guard struct {
	Type         *retype.Term
	ChildrenOnly bool
	Code         diag.Code
	Message      string
}

// An Assumption is one word after the `without` of an import.
type Assumption struct {
	At     diag.Place
	Breach string // says that a document does not keep to it
	// Alone returns what the type of the input would be with no other assumption.
	Alone func() *retype.Schema
}

// A Query is one pattern, to be tried on any element.
type Query struct {
	Frame     int
	Clause    // its body, unless that is nil, is printed for each match
	Variables []Variable
	// PrintsAttributes says that the body can give only attributes.
	PrintsAttributes bool
}

// A Variable is the user's name for a slot.
type Variable struct {
	Name         string
	Slot         Slot
	OfAttributes bool // it can hold nothing else
}

// A Slot is the number of a variable in its function's frame, and in patterns.
// Only one binder in a function has a given slot.
type Slot = int

// A Func is a function. Its frame begins with a copy of the first Inherits slots
// of its caller's frame, which is how a local function sees the variables
// around it. Its arguments come next.
type Func struct {
	At       diag.Place
	Name     string
	Inherits int
	Arity    int
	Frame    int // the number of slots
	Body     Expr
}

// A Param is a value that the caller of a program may set.
type Param struct {
	At      diag.Place
	Name    string
	Type    *retype.Term
	Default *Func // takes no argument; nil if the value is required
	// Schema is Type, for a value that is read from a file. It is set only if there is a main function.
	Schema *retype.Schema
}

// Clauses are tried in order against one value.
type Clauses struct {
	At    diag.Place
	Input *retype.Term // every value that they are tried against fits it
	List  []*Clause
}

// A Clause applies if its pattern matches and then all its conditions hold.
type Clause struct {
	Pattern
	Conditions []Condition
	Body       Expr

	// Path, in a rewrite, is what the ancestors must be. Its equalities are tested before those of the pattern.
	Path        []Step
	OfAttribute bool // the pattern is tried on attributes, and the last step on their element
}

// A Pattern is what the matcher runs, and the tests that must follow.
type Pattern struct {
	Shape      *pdmatch.Pattern
	Policy     Policy
	Slots      []Slot // all that Shape binds; those that capture nothing are ()
	Equalities []Equality
}

// A Policy says which spans a pattern takes.
type Policy uint8

// The policies.
const (
	Inherited Policy = iota // that of the run
	Greedy
	Shortest
	All
)

// An Equality holds if every capture of Slot has the same children as Value.
// There is one capture for each round of a repetition, and none in an
// alternative that was not taken.
type Equality struct {
	Slot  Slot
	Value Expr
	// Pairwise says that Value is a *Var bound in the same rounds of the same
	// repetition, and that their captures are compared one with one.
	Pairwise bool
}

// A Condition holds if Value matches Pattern, which then binds its variables.
// Without a Pattern, it holds if Value is true.
type Condition struct {
	Value   Expr
	Input   *retype.Term // the type of Value, if there is a Pattern
	Pattern *Pattern
}

// A Rule rewrites some items of a multiset. All its heads bind slots of their
// own, so a variable that two heads share is an Equality of the later one.
type Rule struct {
	At     diag.Place
	Name   string
	Heads  []Head // as written, from left to right
	Guards []Expr // the operands of the guard's `and`
	Body   Expr
}

// A Head matches one item. Its equalities mention only its own slots and those of the heads before it.
type Head struct {
	Pattern
	Removed bool
}
