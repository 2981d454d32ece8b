package compact

import (
	"strings"

	"github.com/xre/xre/diag"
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
		if value, found := p.annotationAttributes(true)[pattern.DefaultValue]; found {
			a.defaultValue = &value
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
func (p *parser) annotationAttributes(foreign bool) map[xmlbridge.Name]string {
	values := map[xmlbridge.Name]string{}
	for p.after.is("=") {
		t := p.token
		name := p.annotationName(foreign)
		switch _, seen := values[name]; {
		case foreign && name.Space == "":
			p.fail(t.offset, "the annotation attribute %s needs a prefix that stands for a namespace", t)
		case name == xmlbridge.Name{Local: "xmlns"}, strings.TrimSuffix(name.Space, "/") == pattern.XMLNSNamespace:
			p.fail(t.offset, "an annotation cannot declare a namespace")
		case seen:
			p.fail(t.offset, "the annotation has the attribute %s twice", t)
		}
		p.advance()
		values[name] = p.literal()
	}
	return values
}

// annotationElement reads name [ … ], and returns the name and the text directly inside.
func (p *parser) annotationElement(foreign bool) (xmlbridge.Name, string) {
	p.enter()
	defer p.leave()
	at, name := p.here(), p.annotationName(foreign)
	if pattern.IsSchematron(name.Space) && p.file.Schematron.Source == nil {
		p.file.Schematron = at
	}
	p.expect("[")
	p.annotationAttributes(false)
	var text strings.Builder
	for !p.skip("]") {
		if p.token.kind == literal {
			text.WriteString(p.literal())
		} else {
			p.annotationElement(false)
		}
	}
	return name, text.String()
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
