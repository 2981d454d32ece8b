package compact

import "github.com/xre/xre/spec/rng/internal/pattern"

var assignments = map[string]pattern.Op{"=": pattern.Empty, "|=": pattern.Choice, "&=": pattern.Interleave}

func (p *parser) atAssignment() bool {
	_, found := assignments[p.after.text]
	return found && p.after.kind == operator
}

// atAnnotationElement reports whether an annotation that is a member of a grammar comes next.
func (p *parser) atAnnotationElement() bool {
	return (p.token.kind == identifier || p.token.kind == prefixedName) && p.after.is("[")
}

// atPattern reports whether what comes next looks like the start of a pattern.
func (p *parser) atPattern() bool {
	isWord := p.token.isName() && !p.atComponent() && !p.token.is("namespace") && !p.token.is("default") &&
		!p.token.is("datatypes")
	return isWord || p.token.kind == literal || p.token.is("(")
}

// atComponent tells a file that is a grammar from one that is a pattern.
func (p *parser) atComponent() bool {
	return p.token.kind == endOfFile || p.token.is("start") || p.token.is("div") || p.token.is("include") ||
		p.token.isName() && p.atAssignment() || p.atAnnotationElement()
}

// components reads the members of a grammar. The annotations of the first are already read.
func (p *parser) components(lead annotations, mayInclude bool) (list []*pattern.Component) {
	for ; ; lead = p.annotations() {
		at := p.here()
		switch {
		case !lead.present && (p.token.kind == endOfFile || p.token.is("}")):
			return list
		case !lead.present && p.atAnnotationElement():
			p.annotationElement(true)
		case p.token.is("start"), p.token.kind == identifier, p.token.kind == keyword && p.atAssignment():
			list = append(list, p.definition(lead))
		case p.skip("div"):
			list = append(list, p.block(mayInclude)...)
		case mayInclude && p.skip("include"):
			c := &pattern.Component{Place: at, Include: p.link()}
			if p.token.is("{") {
				c.Overrides = p.block(false)
			}
			list = append(list, c)
		default:
			panic(p.unexpected("a definition"))
		}
	}
}

// block reads components in braces.
func (p *parser) block(mayInclude bool) []*pattern.Component {
	p.enter()
	defer p.leave()
	p.expect("{")
	list := p.components(p.annotations(), mayInclude)
	p.expect("}")
	return list
}

func (p *parser) definition(lead annotations) *pattern.Component {
	c := &pattern.Component{Place: p.here(), Name: pattern.Start, Doc: lead.doc}
	assigned := p.atAssignment()
	if !p.skip("start") {
		c.Name = p.identifier()
	}
	if !assigned {
		panic(p.unexpected(`"=", "|=" or "&="`).
			WithHint(`if %q belongs to the pattern before it, put ",", "|" or "&" between them`, c.Name))
	}
	c.Combine = assignments[p.advance().text]
	c.Body = p.pattern(p.annotations())
	return c
}

// link reads what follows "include" or "external".
func (p *parser) link() *pattern.Link {
	link := &pattern.Link{Place: p.here(), Base: p.source.Name, Namespace: p.namespaces[""].uri}
	link.Href = p.literal()
	if err := pattern.CheckHref(link.Href); err != nil {
		p.fail(link.Place.Offset, "the reference %q %v", link.Href, err)
	}
	if p.skip("inherit") {
		p.expect("=")
		offset := p.token.offset
		link.Namespace = p.lookUp(p.identifierOrKeyword(), offset).uri
	}
	return link
}
