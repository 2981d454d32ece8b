package readback_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"

	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
)

// A generator makes migrations between random vocabularies, and documents to run them on.
type generator struct {
	*rand.Rand
	serial int
}

func pick[T any](g *generator, choices ...T) T { return choices[g.IntN(len(choices))] }

func (g *generator) oneIn(n int) bool { return g.IntN(n) == 0 }

// vocabulary returns a random one. That of a DTD has no QNames, and no type for the text of an element.
func (g *generator) vocabulary(ofDTD bool) vocabulary {
	v := vocabulary{space: pick(g, "", "urn:a", "urn:a"), open: g.oneIn(4), keyed: g.oneIn(3)}
	v.prefix = when(v.space != "", pick(g, "", "p"))
	item := element{name: "item", text: pick(g, "", anyText, tokens, qname)}
	v.elements = []element{{name: "r"}, item, {name: "note", text: anyText}}
	pool := []attribute{
		{name: "k", kind: anyText, fallback: "plain"}, {name: "must", kind: anyText, required: true},
		{name: "n", kind: id}, {name: "words", kind: tokens}, {name: "ref", kind: qname},
		{name: "pic", kind: entity}, {name: "f:to", kind: anyText},
	}
	if ofDTD && v.elements[1].text != "" {
		v.elements[1].text = anyText
	}
	for i := range v.elements {
		for _, a := range pool {
			if g.oneIn(3) && (!ofDTD || a.kind != qname) {
				v.elements[i].attributes = append(v.elements[i].attributes, a)
			}
		}
	}
	return v
}

// A migration is a program, with the schemas that it imports.
type migration struct {
	from, to         vocabulary
	inFile, outFile  string
	program, doctype string
	route            route
}

// A route is the way of a document into main and out of it. It is a format for the types and the body.
type route string

const (
	direct route = `fun main(d as %s) -> %s = %s`
	asFile route = `output method = "files"
		fun main(d as %s) -> file[@path[String], %s] = file[@path["out.xml"], %s]`
	fromParam route = `param d as %s fun main(first as %[1]s) -> %s = %s`
	slurped   route = `fun main(both as (%s, %[1]s)) -> %s { case %[1]s, d => %[3]s }`
)

func (g *generator) migration() migration {
	var m migration
	m.inFile, m.outFile = "in."+pick(g, "dtd", "xsd", "rnc", "xre"), "out."+pick(g, "dtd", "dtd", "xsd", "rnc", "xre")
	m.from = g.vocabulary(m.inFile == "in.dtd")
	m.from.open = m.from.open && m.outFile != "out.dtd"
	m.to = m.from
	m.to.space = pick(g, m.from.space, m.from.space, m.from.space, "", "urn:b")
	m.to.prefix, m.to.elements = when(m.to.space != "", pick(g, "", "p", "q")), nil
	// Only an XSD allows the xsi: attributes that an XSD allows, so for other types they have to be dropped.
	rebuilds := m.inFile == "in.xsd" && m.outFile != "out.xsd"
	clauses := "case unused[] => ()\n"
	for i, e := range m.from.elements {
		clause := ""
		switch {
		case !rebuilds && len(e.attributes) > 0 && e.attributes[0].fallback != "" && !g.oneIn(3):
			// Only the elements on which the attribute is written match. The others are copied.
			clause = fmt.Sprintf("case %s[@%s[_], x] => %[1]s[descend(x)]\n", e.name, e.attributes[0].name)
			e.attributes = e.attributes[1:]
		case !rebuilds && len(e.attributes) > 0 && g.oneIn(2):
			e, clause = g.changeAttribute(e, i == 0)
		case rebuilds || g.oneIn(2):
			e, clause = g.change(e, i == 0)
		}
		m.to.elements, clauses = append(m.to.elements, e), clauses+clause
	}
	body := "rewrite d {\n" + clauses + "}"
	if m.to.space != m.from.space {
		body = fmt.Sprintf("renamespace(%s; %q; %q)", body, m.from.space, m.to.space)
	}
	m.doctype = when(g.oneIn(4), pick(g, "out.dtd", "elsewhere.dtd", `[<!ATTLIST item added CDATA 'é'>]`))
	if m.outFile == "out.dtd" && g.oneIn(3) {
		m.doctype = m.outFile
	}
	input, output := rootType("old", m.inFile, m.from), rootType("new", m.outFile, m.to)
	m.route = pick(g, direct, direct, direct, asFile, fromParam, slurped)
	m.program = fmt.Sprintf(`import %q as old
import %q as new
default namespace = %q
namespace v = %[3]q
namespace f = "urn:f"
%s%s
%s`,
		m.inFile, m.outFile, m.from.space,
		when(m.doctype != "", fmt.Sprintf("output doctype = %q\n", m.doctype)),
		when(g.oneIn(8), `output schemaLocation = "new.xsd"`),
		fmt.Sprintf(string(m.route), input, output, body))
	return m
}

func rootType(alias, file string, v vocabulary) string {
	return alias + when(strings.HasSuffix(file, ".dtd"), ".<"+v.elements[0].name+">")
}

// changeAttribute is change for one attribute, by a clause with a path.
func (g *generator) changeAttribute(e element, isRoot bool) (element, string) {
	i := g.IntN(len(e.attributes))
	a, result := e.attributes[i], "()"
	clause := fmt.Sprintf("case %s%s/@%s[v] => ", when(!isRoot, pick(g, "", "r/", "r//")), e.name, a.name)
	e.attributes = slices.Delete(slices.Clone(e.attributes), i, i+1)
	if !g.oneIn(3) {
		a.name, a.fallback = pick(g, "renamed", "f:renamed"), ""
		e.attributes, result = append(e.attributes, a), "@"+a.name+"[v]"
	}
	return e, clause + result + "\n"
}

// change returns another element, and the clause that makes it.
func (g *generator) change(old element, isRoot bool) (element, string) {
	e := element{name: old.name + pick(g, "", "", "", "2", "ц"), text: old.text}
	var pattern, result string
	for i, a := range old.attributes {
		if g.oneIn(4) {
			continue
		}
		pattern += fmt.Sprintf("a%d as @%s[_]%s, ", i, a.name, when(!a.required, "?"))
		result += fmt.Sprintf("a%d, ", i)
		a.fallback = when(a.fallback != "", pick(g, a.fallback, "other", ""))
		e.attributes = append(e.attributes, a)
	}
	content := when(isRoot, "descend(x)") + when(!isRoot, "x")
	switch {
	case old.text != "" && g.oneIn(3):
		e.text, e.attributes = "", append(e.attributes, attribute{name: "value", kind: old.text, required: true})
		content = "@value[x]"
	case !isRoot && g.oneIn(4):
		e.text, content = qname, "qname("+qualify(when(g.oneIn(2), "v"), "x")+")"
	case g.oneIn(4):
		e.attributes = append(e.attributes, attribute{name: "f:new", kind: anyText})
		result += `@f:new["東\n"], `
	}
	return e, fmt.Sprintf("case %s[%s@*, x] => %s[%s%s]\n", old.name, pattern, e.name, result, content)
}

// A speller writes one document of a vocabulary, with the choices that XML leaves open.
type speller struct {
	*generator
	vocabulary
	spelt    string          // the prefix of its names
	supplied map[string]bool // the attributes that the DOCTYPE has a default for, as "element attribute"
	entities bool
	strict   bool // it keeps to the spelling of the vocabulary's DTD
}

// document returns a document, which is nearly always valid, and the external subset that it may name as doc.dtd.
func (g *generator) document(v vocabulary, open bool) (document []byte, subset string) {
	s := &speller{generator: g, vocabulary: v, supplied: map[string]bool{}, entities: !g.oneIn(4)}
	s.strict = s.entities && g.oneIn(2)
	s.open = v.open && open && !s.strict
	s.spelt = when(v.space != "", pick(g, "", "p", "z"))
	if s.strict {
		s.spelt = v.prefix
	}
	doctype := ""
	if s.entities {
		doctype, subset = s.doctype()
	}
	encoding := pick(g, "UTF-8", "UTF-8", "ISO-8859-1", "UTF-16")
	text := fmt.Sprintf("<?xml version='1.0' encoding='%s'%s?>\n%s%s\n",
		encoding, when(g.oneIn(3), " standalone='yes'"), doctype, s.element(v.elements[0], true))
	text = strings.ReplaceAll(text, "\n", pick(g, "\n", "\r\n"))
	switch encoding {
	case "ISO-8859-1":
		text, _ = charmap.ISO8859_1.NewEncoder().String(text)
	case "UTF-16":
		text, _ = unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(text)
	}
	return []byte(text), subset
}

func (s *speller) doctype() (doctype, subset string) {
	root := qualify(s.spelt, "r")
	internal := `<!ENTITY t "é &amp; co"><!ENTITY m "a<!--&#x416;-->b">` +
		`<!NOTATION gif SYSTEM "gif"><!ENTITY logo SYSTEM "l.gif" NDATA gif>`
	for _, e := range s.elements {
		for _, a := range e.attributes {
			name := qualify(s.spelt, e.name)
			switch {
			case a.kind == anyText && s.oneIn(2):
				s.supplied[e.name+" "+a.name] = true
				fallback := pick(s.generator, "plain", "plain", "own")
				subset += fmt.Sprintf("<!ATTLIST %s %s CDATA %q>", name, a.name, fallback)
			case a.kind == tokens && s.oneIn(2):
				subset += fmt.Sprintf("<!ATTLIST %s %s NMTOKENS #IMPLIED>", name, a.name)
			}
		}
	}
	if s.strict {
		subset += s.dtd()
	} else if s.oneIn(3) {
		binder := qualify(s.spelt, pick(s.generator, "item", "item2"))
		subset += fmt.Sprintf("<!ATTLIST %s %s CDATA %q>", binder, xmlns(s.spelt), s.space)
	}
	if s.oneIn(2) {
		return fmt.Sprintf("<!DOCTYPE %s [%s%s]>\n", root, internal, subset), ""
	}
	return fmt.Sprintf("<!DOCTYPE %s SYSTEM 'doc.dtd' [%s]>\n", root, internal), subset
}

func (s *speller) element(e element, isRoot bool) string {
	name := qualify(s.spelt, e.name)
	tag := "<" + name
	if isRoot || !s.strict && s.oneIn(4) {
		tag += ` xmlns:f="urn:f"` + when(s.space != "", fmt.Sprintf(" %s=%q", xmlns(s.spelt), s.space))
	}
	tag += when(!s.strict && s.oneIn(4), ` xmlns:unused="urn:u"`)
	for _, a := range e.attributes {
		if a.required && !s.supplied[e.name+" "+a.name] || s.oneIn(2) {
			tag += fmt.Sprintf(" %s='%s'", a.name, s.text(a.kind))
		}
	}
	content := s.text(e.text)
	if e.text == anyText {
		content += pick(s.generator, "", "<![CDATA[<]]>", "<!-- é -->", when(s.entities, "&m;"))
	}
	if isRoot {
		content = s.children()
	}
	return tag + ">" + content + "</" + name + ">"
}

func (s *speller) children() (content string) {
	for range s.IntN(5) {
		content += pick(s.generator, "", "\n  ", "\n  <!-- c -->")
		if s.open && s.oneIn(3) {
			content += `<f:any f:a="1" a="2">f:text<deep xmlns="urn:b"/></f:any>`
		}
		content += s.element(pick(s.generator, s.elements[1:]...), false)
	}
	return content
}

func (s *speller) text(k kind) string {
	switch k {
	case anyText:
		return pick(s.generator, "a", " a  b ", "&#26481;&#10;", when(s.entities, "&t;"))
	case tokens:
		return pick(s.generator, "a b", " a  b ", "a\nb", when(!s.strict, "a&#9;")+"b")
	case id:
		s.serial++
		return fmt.Sprint("i", s.serial)
	case entity:
		return "logo"
	case qname:
		return pick(s.generator, "", " ") + qualify(s.spelt, "x")
	}
	return ""
}
