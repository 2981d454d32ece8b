// Package pattern is the tree that both syntaxes of RELAX NG are parsed into.
//
// The parsers do the local steps of simplification (sections 4.1 to 4.4 and
// 4.8 to 4.12), so names are expanded and annotations are gone, apart from
// documentation. Package simplify does the rest, in place.
package pattern

import (
	"github.com/xre/xre/diag"
	"github.com/xre/xre/spec/internal/markup"
)

// An Op is a kind of pattern.
type Op uint8

// The kinds of pattern, and the fields that each one uses.
const (
	Empty Op = iota
	NotAllowed
	Text
	Data       // Datatype; Children holds the except pattern, if any
	Value      // Datatype
	List       // one child
	Attribute  // Names, one child; Default, from DTD Compatibility
	Element    // Names, one child
	Group      // two or more children
	Interleave // two or more children
	Choice     // two or more children
	Optional   // one child
	ZeroOrMore // one child
	OneOrMore  // one child
	Define     // Name, one child; linking puts it in the place of every reference to it

	// These are gone once a schema is linked.
	Ref         // Name
	ParentRef   // Name
	ExternalRef // Link
	Grammar     // Components
)

var opNames = [...]string{
	Empty: "empty", NotAllowed: "notAllowed", Text: "text", Data: "data", Value: "value", List: "list",
	Attribute: "attribute", Element: "element", Group: "group", Interleave: "interleave", Choice: "choice",
	Optional: "optional", ZeroOrMore: "zeroOrMore", OneOrMore: "oneOrMore",
	Define: "define", Ref: "ref", ParentRef: "parentRef", ExternalRef: "externalRef", Grammar: "grammar",
}

// String returns the name of the element that writes op in the XML syntax.
func (op Op) String() string { return opNames[op] }

// A Pattern is a node of the tree. Linking turns the tree into a graph.
type Pattern struct {
	Op       Op
	ID       int32 // dense, from 1, given by linking; later passes keep their tables by it
	Place    diag.Place
	Children []*Pattern
	Name     string
	Doc      string
	Names    *NameClass
	Datatype *Datatype
	*Extras
}

// Extras are the fields that few patterns have. They are nil for the rest.
type Extras struct {
	Default    *string
	Link       *Link
	Components []*Component
}

// Child returns the only child of p.
func (p *Pattern) Child() *Pattern { return p.Children[0] }

// Resolved returns the pattern that p stands for, through any definitions.
func (p *Pattern) Resolved() *Pattern {
	for p.Op == Define {
		p = p.Child()
	}
	return p
}

// Wrap returns a pattern with one child.
func Wrap(op Op, at diag.Place, child *Pattern) *Pattern {
	return &Pattern{Op: op, Place: at, Children: []*Pattern{child}}
}

// Combine returns the group, interleave or choice of one or more patterns (section 4.12).
func Combine(op Op, at diag.Place, children []*Pattern) *Pattern {
	if len(children) == 1 {
		return children[0]
	}
	return &Pattern{Op: op, Place: at, Children: children}
}

// Mixed returns content interleaved with text (section 4.13).
func Mixed(at diag.Place, content *Pattern) *Pattern {
	return Combine(Interleave, at, []*Pattern{{Op: Text, Place: at}, content})
}

// A Link is a reference to another file.
type Link struct {
	Href      string
	Base      string // what Href is relative to
	Namespace string // what the other file inherits
	Place     diag.Place
}

// A Component is a definition or an include. Each div is replaced by its content (section 4.11).
type Component struct {
	Place diag.Place

	Name    string // Start for the start pattern
	Combine Op     // Choice, Interleave, or Empty for none
	Body    *Pattern
	Doc     string

	Include   *Link
	Overrides []*Component
}

// Start is the name under which a grammar's start pattern is defined. No definition can have it.
const Start = ""

// A File is one parsed file.
type File struct {
	Root       *Pattern
	Prefixes   map[string]string // those used in names, with "" for the default namespace
	Schematron []*markup.Element // in the annotations of the compact syntax
	Warnings   diag.List
}

// UsePrefix records the first namespace that a prefix stands for in a name.
func (f *File) UsePrefix(prefix, namespace string) {
	if _, known := f.Prefixes[prefix]; known || namespace == "" {
		return
	}
	if f.Prefixes == nil {
		f.Prefixes = map[string]string{}
	}
	f.Prefixes[prefix] = namespace
}

// MaxDepth bounds the nesting within one file.
const MaxDepth = 1000
