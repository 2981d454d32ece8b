package datatype

import (
	"fmt"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/xre/xre/internal/base/lists"
	"github.com/xre/xre/internal/base/phrase"
	"github.com/xre/xre/retype/datatype/internal/primitive"
)

const (
	maxShownValues = 6
	maxShownRunes  = 80
)

var shortNames = map[string]string{
	"string": "String", "integer": "Int", "decimal": "Decimal", "boolean": "Bool", "date": "Date",
}

// String returns t for a message: its name if it has one, or else its .xre
// syntax with long choices cut short.
func (t *Type) String() string {
	p := printer{limit: maxShownValues, name: func(t *Type) (string, bool) { return t.name, t.name != "" }}
	text, _ := p.part(t)
	return text
}

// Syntax returns t in the .xre language, and whether that text can stand
// anywhere without parentheses. If name is not nil, it may give a reference to
// write in place of a part of t. If prefix is not nil, it gives the prefix for
// the namespace of a QName value.
func (t *Type) Syntax(name func(*Type) (string, bool), prefix func(uri string) string) (text string, atom bool) {
	return printer{name: name, prefix: prefix, limit: unlimited}.print(t)
}

type printer struct {
	name   func(*Type) (string, bool)
	prefix func(string) string
	limit  int // of the alternatives shown
}

var operators = map[op]string{opUnion: " | ", opConcat: ", ", opIntersect: " and ", opExcept: " except "}

func (p printer) print(t *Type) (text string, atom bool) {
	switch {
	case t.isBuiltin() && t.revised && t.builtin.base == "":
		return "xsd." + t.builtin.name + "11", true
	case t.isBuiltin() && shortNames[t.builtin.name] != "":
		return shortNames[t.builtin.name], true
	case t.isBuiltin():
		return "xsd." + t.builtin.name, true
	case t.base != nil && len(t.step) == 0: // an explicitTimezone, which is all in its base
		return p.part(t.base)
	case t.base != nil:
		return p.restriction(t), true
	case t.isNever():
		return "Never", true
	}
	switch t.op {
	case opLiteral:
		return phrase.Literal(t.text), true
	case opPattern:
		return regexSyntax(t.text), true
	case opList:
		item, _ := p.token(t.parts[0])
		return "list(" + item + ")", true
	case opTokens:
		tokens, _ := p.tokens(t.tokens)
		return "tokens(" + tokens + ")", true
	case opRepeat:
		return grouped(p.part(t.parts[0])) + phrase.Counter(t.min, t.max), false
	}
	if len(t.parts) == 1 {
		return p.part(t.parts[0])
	}
	return p.join(operators[t.op], len(t.parts), func(i int) string { return grouped(p.part(t.parts[i])) }), false
}

func (p printer) part(t *Type) (string, bool) {
	if p.name != nil {
		if name, ok := p.name(t); ok {
			return name, true
		}
	}
	return p.print(t)
}

func grouped(text string, atom bool) string {
	if atom {
		return text
	}
	return "(" + text + ")"
}

func (p printer) join(separator string, n int, item func(int) string) string {
	var texts []string
	for i := range min(n, p.limit) {
		texts = append(texts, item(i))
	}
	if n > p.limit {
		texts = append(texts, "…")
	}
	return strings.Join(texts, separator)
}

func (p printer) restriction(t *Type) string {
	if t.base.isBuiltin() && t.kind == primitive.QName && t.op == opAtomic && len(t.step) == 1 && t.values != nil {
		return "qname(" + p.constant(t.step[0].value) + ")"
	}
	nameOf := func(f ownFacet) facetName { return f.name }
	values := lists.GroupBy(t.step, nameOf)
	facets := lists.Map(lists.Distinct(lists.Map(t.step, nameOf)), func(name facetName) string {
		nth := func(i int) string { return p.facetValue(t, name, values[name][i].value) }
		return name.String() + " = " + p.join(" | ", len(values[name]), nth)
	})
	base, atom := p.part(t.base)
	return grouped(base, atom && base[0] != '"' && base[0] != '/') + "(" + strings.Join(facets, ", ") + ")"
}

func (p printer) facetValue(t *Type, name facetName, c constant) string {
	switch {
	case name == pattern:
		return regexSyntax(c.text)
	case (name <= fractionDigits || name.isBound() && !t.kind.Calendar()) && isPlainNumber(c.text):
		return c.text
	}
	return phrase.Literal(p.constant(c))
}

func isPlainNumber(s string) bool {
	_, ok := primitive.ParseNumber([]byte(s))
	digits := strings.TrimPrefix(s, "-")
	return ok && digits[0] != '+' && digits[0] != '.' && !strings.HasSuffix(s, ".")
}

func (p printer) constant(c constant) string {
	switch {
	case c.kind == listKind:
		return strings.Join(lists.Map(c.items, p.constant), " ")
	case !c.kind.Qualified():
		return c.text
	case c.name.Space == "":
		return c.name.Local
	case p.prefix == nil:
		return c.name.String()
	}
	return p.prefix(c.name.Space) + ":" + c.name.Local
}

// token prints the type of one token. In a list, sequence and repetition are
// about tokens, and an intersection is what makes them join texts again.
func (p printer) token(t *Type) (text string, atom bool) {
	if t.readsAsTokens() {
		return grouped(p.part(t)) + ` and /\S+/`, false
	}
	return p.part(t)
}

func (t *Type) readsAsTokens() bool {
	return t.op == opConcat || t.op == opRepeat || t.isEmptyText() ||
		t.op == opUnion && t.base == nil && slices.ContainsFunc(t.parts, (*Type).readsAsTokens)
}

func (p printer) tokens(q *Tokens) (text string, atom bool) {
	switch {
	case q.token != nil:
		return p.token(q.token)
	case q.op == opRepeat:
		return grouped(p.tokens(q.parts[0])) + phrase.Counter(q.min, q.max), false
	case len(q.parts) == 0 && q.op == opUnion:
		return "Never", true
	case len(q.parts) == 0:
		return "()", true
	}
	return p.join(operators[q.op], len(q.parts), func(i int) string {
		text, atom := p.tokens(q.parts[i])
		return grouped(text, atom || q.parts[i].op == opRepeat)
	}), false
}

var regexEscapes = strings.NewReplacer("/", `\/`, "\n", `\n`, "\r", `\r`, "\t", `\t`)

func regexSyntax(source string) string { return "/" + regexEscapes.Replace(source) + "/" }

// shorten cuts a quoted text for a message, and keeps its closing mark.
func shorten(quoted string) string {
	if utf8.RuneCountInString(quoted) <= maxShownRunes {
		return quoted
	}
	return fmt.Sprintf("%.*s…%s", maxShownRunes-2, quoted, quoted[len(quoted)-1:])
}
