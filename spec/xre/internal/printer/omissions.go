package printer

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/xre/xre/retype"
	"github.com/xre/xre/xmlbridge"
)

// omissions decides and records what a conversion leaves out. Nil leaves nothing out.
type omissions struct {
	schema *retype.Schema
	roots  map[*retype.Term]bool
	types  map[xmlbridge.Name]*decl
	hints  map[*expr]*expr // from a root's location hints to their name

	keys, tests                        map[string]bool
	defaults, variants, hinted, tables bool
}

func newOmissions(s *retype.Schema, start *retype.Term, types map[xmlbridge.Name]*decl) *omissions {
	o := &omissions{schema: s, types: types, keys: map[string]bool{}, hints: map[*expr]*expr{}}
	o.roots, o.tests = map[*retype.Term]bool{}, map[string]bool{}
	for _, root := range cmp.Or(start, retype.Never).First() {
		o.roots[root] = true
	}
	return o
}

func (o *omissions) isXSD() bool { return o != nil && o.schema.Language == retype.XSD }

func (o *omissions) isRoot(element *retype.Term) bool { return o.isXSD() && o.roots[element] }

var hintNames = retype.Named(
	xmlbridge.Name{Space: xmlbridge.XSINamespace, Local: "schemaLocation"},
	xmlbridge.Name{Space: xmlbridge.XSINamespace, Local: "noNamespaceSchemaLocation"},
)

func isHint(t *retype.Term) bool {
	return t.Op() == retype.OpAttribute && t.Names().Except(hintNames).IsEmpty()
}

// drops reports whether an attribute is a location hint, which only roots keep.
func (o *omissions) drops(attribute *retype.Term) bool {
	if o.isXSD() && isHint(attribute) {
		o.hinted = true
		return true
	}
	return false
}

// withHints gives a root back the location hints of its content, under one name.
func (b *builder) withHints(e *expr, c *retype.Content) *expr {
	var hints []*expr
	for _, leaf := range c.Type.Leaves() {
		if !isHint(leaf) {
			continue
		}
		value := b.syntax(leaf.Text())
		hint := b.intern(expr{op: opAttribute, names: leaf.Names(), parts: []*expr{value}, traits: hasAttributes})
		if _, single := leaf.Names().Single(); single {
			hints = append(hints, b.optional(hint))
		} else {
			hints = append(hints, b.repeat(hint, 0, retype.Unbounded))
		}
	}
	all := b.seq(hints...)
	if all == b.empty {
		return e
	}
	if b.left.hints[all] == nil {
		d := &decl{name: b.fresh("LocationHints", ""), body: all, mentioned: true}
		b.left.hints[all] = b.intern(expr{op: opRef, decls: []*decl{d}, traits: all.traits})
	}
	return b.seq(b.left.hints[all], e)
}

// keepsVariant reports whether xsi:type may go on naming a type: whether it is a complex type of the schema.
func (o *omissions) keepsVariant(name xmlbridge.Name) bool {
	d := o.types[name]
	keeps := !o.isXSD() || d != nil && !d.isTextType()
	o.variants = o.variants || !keeps
	return keeps
}

func (o *omissions) note(e *retype.Element) {
	for _, key := range e.Keys {
		kind := [...]string{retype.Unique: "unique", retype.PrimaryKey: "key", retype.KeyRef: "keyref"}[key.Kind]
		o.keys[kind+" "+key.Name.Local] = true
	}
	c := e.Content()
	if c.Rules != nil {
		o.noteRules(e)
	}
	o.defaults = o.defaults || c.Default != nil ||
		slices.ContainsFunc(c.Attributes, func(a retype.AttributeDecl) bool { return a.Default != nil })
}

func (o *omissions) noteRules(e *retype.Element) {
	for _, c := range e.Contents() {
		o.tables = o.tables || c.Rules != nil && c.Rules.Table != nil
		for _, test := range c.Rules.Tests() {
			o.tests[test.String()] = true
		}
	}
}

// list says what was left out, one thing to a line.
func (o *omissions) list(unusedNames int) (lines []string) {
	add := func(holds bool, format string, args ...any) {
		if holds {
			lines = append(lines, fmt.Sprintf(format, args...))
		}
	}
	add(len(o.keys) > 0, "identity constraints: %s", strings.Join(slices.Sorted(maps.Keys(o.keys)), ", "))
	for _, test := range slices.Sorted(maps.Keys(o.tests)) {
		add(true, "the assertion `%s`", test)
	}
	add(o.tables, "the tests of type alternatives that do more than compare their own attributes with strings")
	add(o.defaults, "default values, which are only noted in comments")
	add(o.variants, "xsi:type where it names a simple or built-in type")
	add(o.hinted, "xsi:schemaLocation and xsi:noNamespaceSchemaLocation on elements that cannot be the root")
	add(o.schema.Language == retype.DTD, "entities, notations and the choice of prefixes")
	add(o.schema.Language == retype.XRE, "plain comments, and any functions")
	add(unusedNames > 0,
		"definitions that are empty or the same as another, where nothing needs their name (%d)", unusedNames)
	for _, warning := range o.schema.Warnings {
		add(warning.Code == "schematron-unchecked", "Schematron rules")
		add(warning.Code == "rng-ids-unchecked",
			"IDs and references to them, which the schema does not define consistently")
		add(warning.Code == xmlbridge.CodeUnresolved, "a file that is missing: %s", warning.Message)
	}
	return lines
}
