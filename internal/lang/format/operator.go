package format

import (
	"strings"

	"github.com/xre/xre/internal/base/phrase"
	"github.com/xre/xre/internal/lang/ast"
)

// A mode says how the parser will read what is printed, since `and` binds otherwise in a pattern.
type mode uint8

const (
	inPattern mode = iota
	inExpression
)

// A level is a precedence, from the loosest to the tightest.
type level uint8

const (
	levelUnion level = iota
	levelSet
	levelInterleave
	levelSeq
	levelChoice
	levelOr
	levelAnd
	levelNot
	levelCompare
	levelSum
	levelProduct
	levelSigned // and `as`
	levelRepeat
	levelAtom
)

var levels = map[ast.Op]level{
	ast.Union: levelUnion, ast.Except: levelSet, ast.Interleave: levelInterleave, ast.Seq: levelSeq,
	ast.Choice: levelChoice, ast.Or: levelOr, ast.And: levelAnd, ast.Not: levelNot, ast.Compare: levelCompare,
	ast.Arith: levelProduct, ast.Bind: levelSigned, ast.Repeat: levelRepeat, ast.Narrow: levelRepeat,
	// These reach as far right as they can.
	ast.Let: levelSeq, ast.LetFunc: levelSeq, ast.If: levelSeq, ast.Validate: levelChoice,
}

func levelOf(n *ast.Node, m mode) level {
	l, isOperator := levels[n.Op]
	switch {
	case !isOperator:
		return levelAtom
	case n.Op == ast.And && m == inPattern:
		return levelSet
	case isNegation(n):
		return levelSigned
	case n.Op == ast.Arith && (n.Text == "+" || n.Text == "-"):
		return levelSum
	}
	return l
}

// isNegation reports whether n was written -x, which the parser reads as 0 - x.
func isNegation(n *ast.Node) bool {
	if n.Op != ast.Arith || n.At.Source == nil || n.Args[1].Op == ast.Number {
		return false
	}
	zero := n.Args[0]
	return zero.Op == ast.Number && zero.Text == "0" && n.At.Source.Text[zero.At.Offset] == '-'
}

// whole prints n where anything may stand.
func (p *printer) whole(n *ast.Node, m mode) doc {
	defer func(outer mode) { p.mode = outer }(p.mode)
	p.mode = m
	return p.operand(n, levelUnion)
}

// operand prints n, in parentheses if it binds looser than it must.
func (p *printer) operand(n *ast.Node, least level) doc {
	if n.Op == ast.Seq && least <= levelSeq {
		return concat(concat(), p.node(n)) // a comment in front of it is about its first item
	}
	comments := p.before(n.At.Offset)
	if levelOf(n, p.mode) < least {
		return concat(comments, bracketed("(", p.node(n), ")"))
	}
	return concat(comments, p.node(n))
}

// body prints what follows `=` or an arrow. What must break inside its own brackets starts on the same line.
func (p *printer) body(n *ast.Node, m mode) doc {
	d := p.whole(n, m)
	hasBrackets := n.Op == ast.Element || n.Op == ast.Attribute || n.Clauses != nil
	if hasBrackets && d.parts[0].width == 0 && (d.width > maxAligned || n.Clauses != nil) {
		return concat(text(" "), d)
	}
	return group(indent(space, d))
}

func (p *printer) node(n *ast.Node) doc {
	switch own := levelOf(n, p.mode); {
	case isNegation(n):
		return concat(text("-"), p.operand(n.Args[1], levelAtom))
	case n.Op == ast.Seq:
		return p.sequence(n.Args)
	case n.Op == ast.Union:
		return p.chain(n.Args, "| ", levelChoice)
	case n.Op == ast.Interleave:
		return p.chain(n.Args, "& ", levelChoice)
	case n.Op == ast.Choice:
		return p.chain(n.Args, "? ", levelOr)
	case n.Op == ast.Not:
		return concat(text("not "), p.operand(n.Args[0], own))
	case n.Op == ast.Bind:
		return concat(text(n.Text+" as "), p.operand(n.Args[0], own))
	case n.Op == ast.Repeat:
		return concat(p.operand(n.Args[0], own), text(phrase.Counter(n.Min, n.Max)))
	case n.Op == ast.Narrow:
		return concat(p.operand(n.Args[0], own), p.facets(n.Facets))
	case infixes[n.Op] != "", n.Op == ast.Compare, n.Op == ast.Arith:
		return group(p.infix(n, own))
	}
	return p.form(n)
}

var infixes = map[ast.Op]string{ast.And: "and", ast.Except: "except", ast.Or: "or"}

// infix prints operators that group to the left. Those of one level break together.
func (p *printer) infix(n *ast.Node, own level) doc {
	// Among the operators of types, parentheses are kept so that no reader has to know the precedence.
	least := max(own+1, levelChoice)
	var left doc
	if levelOf(n.Args[0], p.mode) == own {
		left = concat(p.before(n.At.Offset), p.infix(n.Args[0], own))
	} else {
		left = p.operand(n.Args[0], least)
	}
	operator := infixes[n.Op]
	if operator == "" {
		operator = n.Text
	}
	return concat(left, space, p.before(n.Args[1].At.Offset), text(operator+" "), p.operand(n.Args[1], least))
}

func (p *printer) sequence(items []*ast.Node) doc {
	parts := []doc{p.operand(items[0], levelChoice)}
	for i, item := range items[1:] {
		least := levelChoice
		if i == len(items)-2 && item.Op != ast.Seq {
			least = levelSeq // nothing follows that a `let` or `if` could take
		}
		parts = append(parts, text(","), space, p.operand(item, least))
	}
	return group(parts...)
}

// shortItem is the most that an alternative may take of a line that it shares.
const shortItem = 32

// chain puts each operand on a line, except that short alternatives fill theirs.
func (p *printer) chain(items []*ast.Node, operator string, least level) doc {
	previous := p.operand(items[0], least)
	parts := []doc{previous}
	for _, item := range items[1:] {
		comments := concat()
		if !p.documents(item) {
			comments = p.before(item.At.Offset)
		}
		d := p.operand(item, least)
		if operator == "| " && max(previous.width, d.width, comments.width) <= shortItem {
			parts = append(parts, group(space, text(operator), d))
		} else {
			parts = append(parts, space, comments, text(operator), indent(d))
		}
		previous = d
	}
	return group(parts...)
}

// documents reports whether a `##` line comes before n, which no operator may part from it.
func (p *printer) documents(n *ast.Node) bool {
	for _, c := range p.comments {
		if c.Offset >= n.At.Offset {
			break
		}
		if strings.HasPrefix(c.Text, "##") {
			return true
		}
	}
	return false
}
