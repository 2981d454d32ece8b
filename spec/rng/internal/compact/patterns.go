package compact

import (
	"github.com/xre/xre/diag"
	"github.com/xre/xre/spec/rng/internal/pattern"
	"github.com/xre/xre/xmlbridge"
)

var (
	connectives = map[string]pattern.Op{",": pattern.Group, "&": pattern.Interleave, "|": pattern.Choice}
	repetitions = map[string]pattern.Op{"?": pattern.Optional, "*": pattern.ZeroOrMore, "+": pattern.OneOrMore}
)

// atOperator returns the kind of pattern that the next token builds, if it is in the table.
func (p *parser) atOperator(table map[string]pattern.Op) (pattern.Op, bool) {
	op, found := table[p.token.text]
	return op, found && p.token.kind == operator
}

// pattern reads an innerPattern whose first annotations are already read.
// The syntax has no precedence: mixing operators takes parentheses.
func (p *parser) pattern(lead annotations) *pattern.Pattern {
	p.enter()
	defer p.leave()
	at := p.here()
	first := p.particle(lead, true)
	op, joined := p.atOperator(connectives)
	if !joined {
		return first
	}
	children, connective := []*pattern.Pattern{first}, p.token.text
	for p.skip(connective) {
		children = append(children, p.particle(p.annotations(), false))
	}
	if _, mixed := p.atOperator(connectives); mixed {
		p.needParentheses(connective)
	}
	p.sibling = diag.Place{}
	return pattern.Combine(op, at, children)
}

func (p *parser) needParentheses(other string) {
	p.fail(p.token.offset, "%s and %q cannot be mixed without parentheses", p.token, other)
}

// particle reads a primary with its repetition, or, if it stands alone, a datatype with an exception.
func (p *parser) particle(lead annotations, alone bool) *pattern.Pattern {
	bare := !p.token.is("(")
	result := p.annotatedPrimary(lead)
	if bare && result.Op == pattern.Data && p.token.is("-") {
		return p.dataExcept(result, alone)
	}
	p.followAnnotations()
	if op, repeated := p.atOperator(repetitions); repeated {
		p.advance()
		result, p.sibling = pattern.Wrap(op, result.Place, result), diag.Place{}
		p.followAnnotations()
	}
	return result
}

func (p *parser) dataExcept(data *pattern.Pattern, alone bool) *pattern.Pattern {
	const message = `a datatype with "-" needs parentheses around it to be combined or repeated`
	if minus := p.advance(); !alone {
		p.fail(minus.offset, message)
	}
	data.Children = []*pattern.Pattern{p.annotatedPrimary(p.annotations())}
	p.sibling = diag.Place{}
	p.followAnnotations()
	_, joined := p.atOperator(connectives)
	if _, repeated := p.atOperator(repetitions); joined || repeated {
		p.fail(p.token.offset, message)
	}
	return data
}

func (p *parser) annotatedPrimary(lead annotations) *pattern.Pattern {
	var result *pattern.Pattern
	if p.skip("(") {
		result = p.pattern(p.annotations())
		p.expect(")")
		if lead.present && p.sibling.Source != nil {
			p.sibling = diag.Place{} // the annotations go on a group around both
			return result
		}
	} else {
		result, p.sibling = p.primary(), diag.Place{}
	}
	if result.Op == pattern.Value && lead.element.Source != nil {
		p.sibling = lead.element // a value holds only text
	}
	if result.Op == pattern.Attribute && lead.defaultValue != nil {
		result.Extras = &pattern.Extras{Default: lead.defaultValue}
	}
	if lead.doc != "" {
		result.Doc = lead.doc
	}
	return result
}

func (p *parser) primary() *pattern.Pattern {
	at := p.here()
	switch {
	case p.token.kind == identifier:
		return &pattern.Pattern{Op: pattern.Ref, Place: at, Name: p.advance().text}
	case p.token.kind == literal:
		return p.datatype(at, "", "token")
	case p.token.kind == prefixedName:
		library, declared := p.libraries[p.token.prefix]
		if !declared {
			panic(at.Errorf(pattern.CodePrefix, "the datatypes prefix %q is not declared", p.token.prefix))
		}
		return p.datatype(at, library, p.advance().text)
	case p.token.is("string"), p.token.is("token"):
		return p.datatype(at, "", p.advance().text)
	case p.skip("element"):
		return p.named(pattern.Element, at, p.namespaces[""].uri)
	case p.skip("attribute"):
		return p.named(pattern.Attribute, at, "")
	case p.skip("list"):
		return pattern.Wrap(pattern.List, at, p.braced())
	case p.skip("mixed"):
		return pattern.Mixed(at, p.braced())
	case p.skip("empty"):
		return &pattern.Pattern{Op: pattern.Empty, Place: at}
	case p.skip("text"):
		return &pattern.Pattern{Op: pattern.Text, Place: at}
	case p.skip("notAllowed"):
		return &pattern.Pattern{Op: pattern.NotAllowed, Place: at}
	case p.skip("parent"):
		return &pattern.Pattern{Op: pattern.ParentRef, Place: at, Name: p.identifier()}
	case p.skip("external"):
		return &pattern.Pattern{Op: pattern.ExternalRef, Place: at, Extras: &pattern.Extras{Link: p.link()}}
	case p.skip("grammar"):
		return &pattern.Pattern{Op: pattern.Grammar, Place: at, Extras: &pattern.Extras{Components: p.block(true)}}
	}
	panic(p.unexpected("a pattern"))
}

func (p *parser) braced() *pattern.Pattern {
	p.expect("{")
	content := p.pattern(p.annotations())
	p.expect("}")
	return content
}

// named reads the rest of an element or attribute, whose unprefixed names are in the given namespace.
func (p *parser) named(op pattern.Op, at diag.Place, namespace string) *pattern.Pattern {
	names := p.nameClass(namespace)
	result := pattern.Wrap(op, at, p.braced())
	result.Names = names
	return result
}

// datatype reads what follows the name of a datatype: a value, parameters, or nothing.
func (p *parser) datatype(at diag.Place, library, name string) *pattern.Pattern {
	d := &pattern.Datatype{Library: library, Name: name}
	if p.token.kind == literal {
		d.Literal, d.Prefixes = p.literal(), p.resolve
		return &pattern.Pattern{Op: pattern.Value, Place: at, Datatype: d}
	}
	if p.skip("{") {
		for !p.skip("}") {
			p.annotations()
			param := pattern.Param{Place: p.here()}
			param.Name = p.identifierOrKeyword()
			p.expect("=")
			param.Value = p.literal()
			d.Params = append(d.Params, param)
		}
	}
	return &pattern.Pattern{Op: pattern.Data, Place: at, Datatype: d}
}

func (p *parser) resolve(prefix string) (string, bool) {
	b, declared := p.namespaces[prefix]
	return b.uri, declared
}

// nameClass reads an innerNameClass. As with patterns, "-" and "|" do not mix.
func (p *parser) nameClass(namespace string) *pattern.NameClass {
	p.enter()
	defer p.leave()
	var choices []*pattern.NameClass
	for more := true; more; more = p.skip("|") {
		p.annotations()
		bare := !p.token.is("(")
		class := p.simpleNameClass(namespace)
		excepts := bare && class.IsWildcard() && p.token.is("-")
		if excepts {
			if len(choices) > 0 {
				p.needParentheses("|")
			}
			p.advance()
			p.annotations()
			class.Except = p.simpleNameClass(namespace)
		}
		p.followAnnotations()
		if excepts && p.token.is("|") {
			p.needParentheses("-")
		}
		choices = append(choices, class)
	}
	return pattern.ChoiceOf(choices)
}

func (p *parser) simpleNameClass(namespace string) *pattern.NameClass {
	t, class := p.token, &pattern.NameClass{Place: p.here()}
	switch {
	case p.skip("("):
		class = p.nameClass(namespace)
		p.expect(")")
		return class
	case t.isName():
		class.Name = xmlbridge.Name{Space: namespace, Local: t.text}
	case t.kind == prefixedName:
		class.Name = xmlbridge.Name{Space: p.lookUp(t.prefix, t.offset).uri, Local: t.text}
	case t.kind == nsName:
		class.Kind, class.Name.Space = pattern.NsName, p.lookUp(t.prefix, t.offset).uri
	case t.is("*"):
		class.Kind = pattern.AnyName
	default:
		panic(p.unexpected("a name"))
	}
	p.file.UsePrefix(t.prefix, class.Name.Space)
	p.advance()
	return class
}
