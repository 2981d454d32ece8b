// Package builtin holds the functions that every program can call.
package builtin

import (
	"regexp"
	"slices"

	"github.com/xre/xre/internal/base/lists"
	"github.com/xre/xre/transform/internal/value"
)

// A Signature is the type of a built-in, with each type written in .xre.
// A name may have several signatures, which differ in their number of parameters.
// Built-ins see only the children of their arguments.
type Signature struct {
	Name   string
	Params []string
	Result string // the widest; package infer may know a narrower one
	Origin Origin

	Apply func(Call) value.Value
}

// Regex stands for a parameter that must be a /regex/ literal.
const Regex = "/regex/"

// An Origin says where the elements in a built-in's result come from. `descend` takes only parts of its element.
type Origin uint8

// The origins.
const (
	Computed Origin = iota // they are new, or there are none
	Selected               // each is an item of the first argument, or lies inside one
	Inside                 // each lies inside an item of the first argument
)

// The types that many signatures have. A text parameter takes any value and reads its text, as text() does.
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
	{"count", of(anything), natural, Computed, count},
	{"empty", of(anything), boolean, Computed, isEmpty},
	{"exists", of(anything), boolean, Computed, exists},
	{"first", of(anything), anything, Selected, first},
	{"last", of(anything), anything, Selected, last},
	{"item", of(anything, "Int"), anything, Selected, nth},
	{"take", of(anything, "Int"), anything, Selected, take},
	{"drop", of(anything, "Int"), anything, Selected, drop},
	{"reverse", of(anything), anything, Selected, reverse},
	{"member", of(anything, anything), boolean, Computed, member},
	{"index_of", of(anything, anything), "xsd.positiveInteger*", Computed, indexOf},
	{"range", of("Int", "Int"), "Int*", Computed, numbers},

	// Trees and names.
	{"children", of(anything), anything, Inside, children},
	{"descendants", of(anything), element + "*", Selected, descendants},
	{"attribute", of(element, "String"), "String", Computed, attribute},
	{"local_name", of(element), "xsd.NCName", Computed, localName},
	{"namespace_uri", of(element), "String", Computed, namespaceURI},

	// Text.
	{"text", of(anything), "String", Computed, textOf},
	{"chars", of(anything), "Char*", Computed, chars},
	{"length", of(anything), natural, Computed, length},
	{"upper", of(anything), "String", Computed, editing(upper)},
	{"lower", of(anything), "String", Computed, editing(lower)},
	{"trim", of(anything), "String", Computed, editing(trim)},
	{"normalize_space", of(anything), "String", Computed, editing(normalizeSpace)},
	{"contains", of(anything, anything), boolean, Computed, contains},
	{"starts_with", of(anything, anything), boolean, Computed, startsWith},
	{"ends_with", of(anything, anything), boolean, Computed, endsWith},
	{"before", of(anything, anything), "String", Computed, editing(before)},
	{"after", of(anything, anything), "String", Computed, editing(after)},
	{"substring", of(anything, "Int"), "String", Computed, editing(substring)},
	{"substring", of(anything, "Int", "Int"), "String", Computed, editing(substring)},
	{"pad_left", of(anything, "Int", "Char"), "String", Computed, editing(padLeft)},
	{"pad_right", of(anything, "Int", "Char"), "String", Computed, editing(padRight)},
	{"translate", of(anything, anything, anything), "String", Computed, editing(translate)},
	{"replace", of(anything, anything, anything), "String", Computed, editing(replace)},
	{"split", of(anything, anything), word + "*", Computed, split},
	{"words", of(anything), `/\S+/*`, Computed, words},
	{"join", of(anything, anything), "String", Computed, join},
	{"encode_uri", of(anything), "String", Computed, encodeURI},

	// Regular expressions.
	{"matches", of(anything, Regex), boolean, Computed, matches},
	{"find_all", of(anything, Regex), word + "*", Computed, findAll},
	{"replace_all", of(anything, Regex, anything), "String", Computed, editing(replaceAll)},
	{"tokenize", of(anything, Regex), word + "*", Computed, tokenize},

	// Numbers.
	{"sum", of(number + "*"), number, Computed, sum},
	{"min", of(number + "*"), number + "?", Selected, least},
	{"max", of(number + "*"), number + "?", Selected, greatest},
	{"avg", of(number + "*"), number + "?", Computed, average},
	{"abs", of(number), "Decimal(minInclusive = 0)", Computed, absolute},
	{"floor", of(number), "Int", Computed, floor},
	{"ceiling", of(number), "Int", Computed, ceiling},
	{"round", of(number), "Int", Computed, editing(round)},
	{"round", of(number, natural), number, Computed, editing(round)},
	{"fixed", of(number, natural), number, Computed, editing(fixed)},
	{"format_number", of(number, "String"), "String", Computed, editing(formatNumber)},

	// Dates.
	{"format_date", of("Date | xsd.dateTime", "String"), "String", Computed, editing(formatDate)},
}

// KeepsText reports whether the result has the type of the text in the first argument. See [Call.Narrow].
func (s Signature) KeepsText() bool {
	return s.Name == "text" || s.Name == "trim" || s.Name == "normalize_space"
}

func of(params ...string) []string { return params }

// Signatures returns the signatures of all built-ins.
func Signatures() []Signature { return slices.Clone(signatures) }

// A Call is the arguments of a built-in, which fit its signature.
type Call struct {
	Args  []value.Value
	Regex *regexp.Regexp // if a parameter is one; it has no place among Args
	// Narrow says that the type of the result was worked out from the items of the arguments.
	// So the white space that separates words, which is no item, is not read.
	Narrow bool
}

// Named returns the signatures of a built-in, or nil if there is none of that name.
func Named(name string) []Signature {
	return lists.Filter(signatures, func(s Signature) bool { return s.Name == name })
}
