// Package builtin holds the functions that every program can call.
package builtin

import "slices"

// A Signature is the type of a built-in, with each type written in .xre.
// A name may have several signatures, which differ in their number of parameters.
// Built-ins see only the children of their arguments.
type Signature struct {
	Name   string
	Params []string
	// Result is the widest result. Shape says how the first argument narrows it.
	Result string
	Shape  Shape
}

// Regex stands for a parameter that must be a /regex/ literal.
const Regex = "/regex/"

// A Shape says what a built-in's result is made of.
type Shape uint8

// The shapes.
const (
	Computed    Shape = iota // nothing is known but Result
	Permutation              // all items of the first argument, in another order
	Selection                // some items of the first argument, in order; perhaps none
	OneItem                  // one item of the first argument; none only if it has none
	AtMostOne                // one item of the first argument, or none
	Descendants              // the elements in the first argument, at any depth, itself included
	Children                 // the children of the elements of the first argument
)

// A text parameter takes any value and reads its text, as text() does.
const (
	anything = "Any"
	number   = "Decimal"
	natural  = "xsd.nonNegativeInteger"
	boolean  = `"true" | "false"`
	word     = "String(minLength = 1)"
	element  = "<*>[Any]"
)

var signatures = []Signature{
	// Sequences.
	{"count", of(anything), natural, Computed},
	{"empty", of(anything), boolean, Computed},
	{"exists", of(anything), boolean, Computed},
	{"first", of(anything), anything, OneItem},
	{"last", of(anything), anything, OneItem},
	{"item", of(anything, "Int"), anything, AtMostOne},
	{"take", of(anything, "Int"), anything, Selection},
	{"drop", of(anything, "Int"), anything, Selection},
	{"reverse", of(anything), anything, Permutation},
	{"member", of(anything, anything), boolean, Computed},
	{"index_of", of(anything, anything), "xsd.positiveInteger*", Computed},
	{"range", of("Int", "Int"), "Int*", Computed},

	// Trees and names.
	{"children", of(anything), anything, Children},
	{"descendants", of(anything), element + "*", Descendants},
	{"attribute", of(element, "String"), "String", Computed},
	{"local_name", of(element), "xsd.NCName", Computed},
	{"namespace_uri", of(element), "String", Computed},

	// Text.
	{"text", of(anything), "String", Computed},
	{"chars", of(anything), "Char*", Computed},
	{"length", of(anything), natural, Computed},
	{"upper", of(anything), "String", Computed},
	{"lower", of(anything), "String", Computed},
	{"trim", of(anything), "String", Computed},
	{"normalize_space", of(anything), "String", Computed},
	{"contains", of(anything, anything), boolean, Computed},
	{"starts_with", of(anything, anything), boolean, Computed},
	{"ends_with", of(anything, anything), boolean, Computed},
	{"before", of(anything, anything), "String", Computed},
	{"after", of(anything, anything), "String", Computed},
	{"substring", of(anything, "Int"), "String", Computed},
	{"substring", of(anything, "Int", "Int"), "String", Computed},
	{"pad_left", of(anything, "Int", "Char"), "String", Computed},
	{"pad_right", of(anything, "Int", "Char"), "String", Computed},
	{"translate", of(anything, anything, anything), "String", Computed},
	{"replace", of(anything, anything, anything), "String", Computed},
	{"split", of(anything, anything), word + "*", Computed},
	{"words", of(anything), `/\S+/*`, Computed},
	{"join", of(anything, anything), "String", Computed},
	{"encode_uri", of(anything), "String", Computed},

	// Regular expressions.
	{"matches", of(anything, Regex), boolean, Computed},
	{"find_all", of(anything, Regex), word + "*", Computed},
	{"replace_all", of(anything, Regex, anything), "String", Computed},
	{"tokenize", of(anything, Regex), word + "*", Computed},

	// Numbers.
	{"sum", of(number + "*"), number, Computed},
	{"min", of(number + "*"), number + "?", OneItem},
	{"max", of(number + "*"), number + "?", OneItem},
	{"avg", of(number + "*"), number + "?", Computed},
	{"abs", of(number), "Decimal(minInclusive = 0)", Computed},
	{"floor", of(number), "Int", Computed},
	{"ceiling", of(number), "Int", Computed},
	{"round", of(number), "Int", Computed},
	{"round", of(number, natural), number, Computed},
	{"fixed", of(number, natural), number, Computed},
	{"format_number", of(number, "String"), "String", Computed},

	// Dates.
	{"format_date", of("Date | xsd.dateTime", "String"), "String", Computed},
}

func of(params ...string) []string { return params }

// Signatures returns the signatures of all built-ins.
func Signatures() []Signature { return slices.Clone(signatures) }
