package compact

import (
	"strings"

	"github.com/xre/xre/diag"
	"github.com/xre/xre/spec/internal/markup"
	"github.com/xre/xre/spec/rng/internal/pattern"
	"github.com/xre/xre/xmlbridge"
)

// annotations is what matters of the annotations in front of a construct.
type annotations struct {
	present      bool
	doc          string
	defaultValue *string
	element      diag.Place // of the first one that is an element, as documentation is
}

// annotations reads documentation lines and then a bracketed list, each if present.
func (p *parser) annotations() annotations {
	var a annotations
	var lines []string
	if p.token.kind == documentation {
		a.present, a.element = true, p.here()
	}
	for p.token.kind == documentation {
		lines = append(lines, p.advance().text)
	}
	if p.skip("[") {
		a.present = true
		for _, attr := range p.annotationAttributes(true) {
			if attr.Name == pattern.DefaultValue {
				a.defaultValue = &attr.Value
			}
		}
		for !p.skip("]") {
			a.element = p.here()
			if name, text := p.annotationElement(true); name == pattern.Documentation {
				lines = append(lines, text)
			}
		}
	}
	a.doc = strings.Join(lines, "\n")
	return a
}

func (p *parser) followAnnotations() {
	for p.token.is(">>") {
		p.sibling = p.here()
		p.advance()
		p.annotationElement(true)
	}
}

// annotationAttributes reads name = "value" pairs. Foreign ones are those that
// would stand on an element of RELAX NG itself.
func (p *parser) annotationAttributes(foreign bool) (attrs []markup.Attr) {
	seen := map[xmlbridge.Name]bool{}
	for p.after.is("=") {
		t, at := p.token, p.here()
		name := p.annotationName(foreign)
		switch {
		case foreign && name.Space == "":
			p.fail(t.offset, "the annotation attribute %s needs a prefix that stands for a namespace", t)
		case name == xmlbridge.Name{Local: "xmlns"}, strings.TrimSuffix(name.Space, "/") == pattern.XMLNSNamespace:
			p.fail(t.offset, "an annotation cannot declare a namespace")
		case seen[name]:
			p.fail(t.offset, "the annotation has the attribute %s twice", t)
		}
		p.advance()
		seen[name] = true
		attrs = append(attrs, markup.Attr{Name: name, Prefix: t.prefix, Value: p.literal(), Place: at})
	}
	return attrs
}

// annotationElement reads name [ … ], and returns the name and the text directly inside.
func (p *parser) annotationElement(foreign bool) (xmlbridge.Name, string) {
	e := p.element(foreign)
	p.keepRules(e)
	var text strings.Builder
	for _, child := range e.Children {
		text.WriteString(child.Text)
	}
	return e.Name, text.String()
}

func (p *parser) element(foreign bool) *markup.Element {
	p.enter()
	defer p.leave()
	e := &markup.Element{Place: p.here(), Prefix: p.token.prefix}
	e.Name = p.annotationName(foreign)
	p.expect("[")
	e.Attrs = p.annotationAttributes(false)
	for !p.skip("]") {
		if at := p.here(); p.token.kind == literal {
			e.Children = append(e.Children, &markup.Element{Text: p.literal(), Place: at})
		} else {
			e.Children = append(e.Children, p.element(false))
		}
	}
	return e
}

// keepRules notes the Schematron in an annotation, with the prefixes of the file.
func (p *parser) keepRules(e *markup.Element) {
	if !markup.BelongsToRules(e.Name) {
		for _, child := range e.Children {
			p.keepRules(child)
		}
		return
	}
	if p.scope == nil {
		p.scope = &markup.Scope{Prefixes: map[string]string{}, Base: e.Place.Source.Name}
		for prefix, b := range p.namespaces {
			p.scope.Prefixes[prefix] = b.uri
		}
	}
	e.SetScope(p.scope)
	p.file.Schematron = append(p.file.Schematron, e)
}

func (p *parser) annotationName(foreign bool) xmlbridge.Name {
	t := p.token
	if !t.isName() && t.kind != prefixedName {
		panic(p.unexpected(`the name of an annotation, or "]"`))
	}
	var b binding
	if t.kind == prefixedName {
		b = p.lookUp(t.prefix, t.offset)
	}
	switch {
	case b.inherited:
		p.fail(t.offset, `an annotation cannot use the prefix %q, which is bound to "inherit"`, t.prefix)
	case foreign && b.uri == pattern.Namespace:
		p.fail(t.offset, "an annotation cannot be in the namespace of RELAX NG")
	}
	p.advance()
	return xmlbridge.Name{Space: b.uri, Local: t.text}
}
