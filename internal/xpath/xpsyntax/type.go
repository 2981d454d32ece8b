package xpsyntax

import (
	"slices"

	"github.com/xre/xre/internal/xmlname"
	"github.com/xre/xre/internal/xpath/xdm"
)

func (p *parser) sequenceType() *xdm.SequenceType {
	t := &xdm.SequenceType{}
	switch {
	case p.keyword("empty-sequence", "("):
		p.expect("(")
		p.expect(")")
		return t
	case p.keyword("item", "("):
		p.expect("(")
		p.expect(")")
	case p.atKindTest():
		t.Node = p.kindTest()
	default:
		t.Atomic = p.atomicType()
	}
	t.One = true
	switch {
	case p.eat("?"):
	case p.eat("*"):
		t.Many = true
	default:
		t.NonEmpty, t.Many = true, p.eat("+")
	}
	return t
}

func (p *parser) singleType() *xdm.SequenceType {
	start, t := p.pos, p.atomicType()
	if !isConcrete(t) {
		panic(p.errorAt(start, "XPST0080", "nothing can be cast to %s", t))
	}
	if p.eat("?") {
		return xdm.Optional(t)
	}
	return xdm.Exactly(t)
}

func isConcrete(t xdm.Type) bool { return t > xdm.XSAnyAtomic && t != xdm.XSNotation }

func (p *parser) atomicType() xdm.Type {
	start, name := p.pos, p.qualifiedName(p.Prefixes[""])
	t := xdm.TypeNamed(name.Local)
	if name.Space != xmlname.XSDNamespace || t == xdm.NotAtomic {
		panic(p.errorAt(start, "XPST0051", "`%s` is not a built-in atomic type", name))
	}
	return t
}

func kindNamed(word string) (xdm.Kind, bool) {
	for kind := xdm.AnyKind; kind < xdm.NamespaceNode; kind++ {
		if kind.String() == word {
			return kind, true
		}
	}
	return xdm.AnyKind, word == "schema-element" || word == "schema-attribute"
}

func (p *parser) atKindTest() bool {
	_, isKind := kindNamed(p.word)
	return isKind && p.follows(len(p.word), "(")
}

func (p *parser) kindTest() *xdm.NodeTest {
	kind, _ := kindNamed(p.word)
	if kind == xdm.AnyKind && p.word != "node" {
		panic(p.errorAt(p.pos, "XPST0008", "%s() needs an imported schema, and there is none", p.word))
	}
	p.advance(len(p.word))
	p.expect("(")
	test := &xdm.NodeTest{Kind: kind}
	switch {
	case p.at(")"):
	case kind == xdm.DocumentNode && p.atKindTest() && (p.word == "element" || p.word == "schema-element"):
		test.Element = p.kindTest()
	case kind == xdm.InstructionNode:
		test = xdm.Named(kind, xmlname.Name{Local: p.target()})
	case kind == xdm.ElementNode || kind == xdm.AttributeNode:
		if !p.eat("*") {
			test = p.nameTest(kind)
		}
		test.Never = p.eat(",") && !p.annotation(kind)
	}
	p.expect(")")
	return test
}

func (p *parser) target() string {
	start, target := p.pos, p.word
	if !p.atString() {
		p.advance(len(target))
	} else {
		target = xdm.Collapse(p.stringLiteral())
	}
	if target == "" || nameAt(target) != target {
		panic(p.errorAt(start, "XPTY0004", "the target of a processing instruction is a name without a colon"))
	}
	return target
}

// annotation reads the type in element(a, T) or attribute(a, T), and reports whether an untyped node has it.
func (p *parser) annotation(kind xdm.Kind) bool {
	start, name := p.pos, p.qualifiedName(p.Prefixes[""])
	others := []string{"anyType", "untyped", "anySimpleType", "NMTOKENS", "IDREFS", "ENTITIES"}
	isBuiltIn := xdm.TypeNamed(name.Local) != xdm.NotAtomic || slices.Contains(others, name.Local)
	if name.Space != xmlname.XSDNamespace || !isBuiltIn {
		panic(p.errorAt(start, "XPST0008", "`%s` is not a built-in type", name))
	}
	if kind == xdm.ElementNode {
		p.eat("?")
		return name.Local == "anyType" || name.Local == "untyped"
	}
	return slices.Contains([]string{"anyType", "anySimpleType", "anyAtomicType", "untypedAtomic"}, name.Local)
}
