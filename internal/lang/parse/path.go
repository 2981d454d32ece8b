package parse

import (
	"slices"
	"strings"

	"github.com/xre/xre/internal/lang/ast"
)

// To the scanner a slash begins a regex. But no regex can directly follow a name or a pattern,
// so a slash there ends a step, and the parser reads it from the text.

// path parses the steps that come here, if any, and the pattern after them.
func (p *parser) path() (steps []ast.Step, target *ast.Node) {
	p.refuseLeadingSlash()
	for {
		step := ast.Step{Bare: p.atBareStep()}
		switch start := p.tok; {
		case step.Bare:
			step.Pattern = p.bareStep()
		case steps != nil && p.atBareName():
			p.refuseBareName()
		default:
			step.Pattern = p.pattern()
			if !p.has(p.last.end, "/") {
				return steps, step.Pattern
			}
			p.requireOneElement(step.Pattern, start.is("(") && p.last.is(")"))
		}
		step.Deep = p.slashes()
		steps = append(steps, step)
	}
}

func (p *parser) refuseLeadingSlash() {
	start := p.tok.start
	if p.has(start, "/") && (p.tok.kind == illegal || !followsPattern(p.peek())) {
		p.abandon(p.here().Errorf("syntax", "a pattern cannot begin with this `/`").
			WithHint("a path has no `/` in front, and may start at any depth; a regex is closed on its line"))
	}
}

// followers are the keywords and symbols that may come after a pattern.
var followers = strings.Fields("=> when , ; | & and except * + ? { (")

func followsPattern(t token) bool { return t.kind == endOfFile || slices.ContainsFunc(followers, t.is) }

// atBareStep reports whether a name, `*`, `h:*` or `<class>` starts here, and a slash follows it.
func (p *parser) atBareStep() bool {
	start := p.tok.start
	end := p.qnameEnd(start)
	switch {
	case p.tok.is("*"):
		end = p.tok.end
	case p.tok.is("<"):
		end = p.span(start, func(r rune) bool { return r != '>' })
		return p.has(end, ">/")
	case p.has(end, ":*"):
		end += len(":*")
	}
	return end > start && p.has(end, "/")
}

func (p *parser) bareStep() *ast.Node {
	at := p.here()
	n := &ast.Node{Op: ast.Element, At: at, Args: []*ast.Node{{Op: ast.Wildcard, At: at, Text: "_"}}}
	if p.tok.is("<") {
		n.Class = p.angled()
	} else {
		n.Class = p.simpleClass()
	}
	return n
}

// atBareName reports whether a name or `*` stands alone here, as it would at the end of an XPath.
// Read as a pattern, such a name would be a variable, and would match every element.
func (p *parser) atBareName() bool {
	if p.tok.is("*") {
		return true
	}
	end := p.qnameEnd(p.tok.start)
	after := p.scan(end)
	isLast := after.kind == endOfFile || after.is("=>") || after.is("when")
	return p.tok.kind == word && !p.tok.is("_") && !strings.Contains(p.text[p.tok.start:end], ".") && isLast
}

func (p *parser) refuseBareName() {
	name := p.text[p.tok.start:p.qnameEnd(p.tok.start)]
	if name == "" {
		name = "<*>"
	}
	p.abandon(p.here().Errorf("syntax", "expected a pattern for an element, found only a name").
		WithHint("write `%s[_]`, or `%[1]s[x]` to call its content x", name))
}

func (p *parser) requireOneElement(step *ast.Node, enclosed bool) {
	loose := []ast.Op{ast.Seq, ast.Interleave, ast.Union, ast.And, ast.Except, ast.Repeat}
	switch {
	case step.IsAttribute():
		p.abandon(step.At.Errorf("syntax", "an attribute can only be the last part of a path").
			WithHint("test it in its element, as in `a[@k[\"x\"], _]/b[_]`"))
	case slices.Contains(loose, step.Op) && !enclosed:
		p.abandon(step.At.Errorf("syntax", "a step of a path is one element").
			WithHint("put alternatives in parentheses, as in `(a[_] | b[_])/c[_]`"))
	}
}

// slashes reads the `/` or `//` after a step, and reports whether there were two.
func (p *parser) slashes() (deep bool) {
	end := p.last.end + len("/")
	deep = p.has(end, "/")
	if deep {
		end++
	}
	p.resume(end)
	return deep
}

// atPolicy reports whether the policy of a clause stands here. In `all/item[_]` the word is a step,
// and in `all/[a-z]/ => …` it is a policy before a regex.
func (p *parser) atPolicy() bool {
	if !p.tok.is("greedy") && !p.tok.is("shortest") && !p.tok.is("all") {
		return false
	}
	after := p.peek()
	if p.atBareStep() {
		return after.kind == regex && followsPattern(p.scan(after.end))
	}
	return startsOperand(after) || after.is("*") && p.has(after.end, "/")
}
