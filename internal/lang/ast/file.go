package ast

import (
	"slices"

	"github.com/xre/xre/diag"
)

// A File is the declarations of one .xre file, each kind in the order written.
type File struct {
	Source     *diag.Source
	Namespaces []*Setting // the default namespace has an empty Name
	Imports    []*Import
	Outputs    []*Setting
	Types      []*Type
	Starts     []*Node
	Params     []*Param
	Funcs      []*Func
	RuleSets   []*RuleSet
	Comments   []Comment // in order
}

// A Comment is a line that starts with #, or an empty line.
type Comment struct {
	Offset   int
	Text     string // with its #
	Trailing bool   // it follows something on its line
}

// IsProgram reports whether f declares anything that runs.
func (f *File) IsProgram() bool {
	return len(f.Funcs)+len(f.RuleSets)+len(f.Params)+len(f.Outputs) > 0
}

// Walk calls [Node.Walk] on each type and expression in f.
func (f *File) Walk(visit func(*Node) bool) {
	all := slices.Clone(f.Starts)
	for _, t := range f.Types {
		all = append(all, t.Body)
	}
	for _, p := range f.Params {
		all = append(all, p.Type, p.Default)
	}
	for _, function := range f.Funcs {
		all = append(all, function.Result, &Node{Op: LetFunc, Func: function})
	}
	for _, set := range f.RuleSets {
		all = append(all, set.Item)
		for _, r := range set.Rules {
			all = slices.Concat(all, r.Kept, r.Removed, []*Node{r.Guard, r.Body})
		}
	}
	for _, n := range all {
		n.Walk(visit)
	}
}

// A Setting is a declaration that gives a name to a string.
type Setting struct {
	At          diag.Place
	Name, Value string
}

// An Import is `import "Value" as Name without …`.
type Import struct {
	Setting
	Without   Assumption
	WithoutAt diag.Place
}

// An Assumption is a set of things that the documents of an imported schema are taken to do without.
type Assumption uint8

// The single assumptions.
const (
	NoXSIType Assumption = 1 << iota
	NoWildcards
)

// Assumptions lists the single assumptions.
var Assumptions = []Assumption{NoXSIType, NoWildcards}

// String returns a as it is written after `without`.
func (a Assumption) String() string {
	return [...]string{"", "xsi_type", "wildcards", "xsi_type, wildcards"}[a]
}

// A Type is `type Name = Body`.
type Type struct {
	At   diag.Place
	Name string
	Doc  string
	Body *Node
}

// A Param is `param Name as Type = Default`.
type Param struct {
	At      diag.Place
	Name    string
	Type    *Node
	Default *Node // or nil
}

// A Func is a function with either a Body or Clauses.
type Func struct {
	At      diag.Place
	Name    string
	Params  []*Node
	Result  *Node // nil if it is left to be inferred
	Body    *Node
	Clauses []*Clause
}

// A RuleSet is `rules Name(Item) { Rules }`.
type RuleSet struct {
	At         diag.Place
	Name       string
	Concurrent bool
	Item       *Node
	Rules      []*Rule
}

// A Rule is `rule Name: Kept \ Removed when Guard <=> Body`.
// A simplification keeps no head, and a propagation removes none.
type Rule struct {
	At            diag.Place
	Name          string
	Kept, Removed []*Node
	Guard         *Node // or nil
	Body          *Node
	End           int // the offset of what follows
}
