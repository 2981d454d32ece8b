package validate

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/xre/xre/diag"
	"github.com/xre/xre/internal/base/lists"
	"github.com/xre/xre/internal/base/phrase"
	"github.com/xre/xre/internal/xmlname"
	"github.com/xre/xre/pdmatch/internal/dfa"
	"github.com/xre/xre/retype"
	"github.com/xre/xre/xmlbridge"
)

// foreignElement is for a child that its parent never holds.
func (v *Validator) foreignElement(c child, content *retype.Term) *dfa.ElementEdge {
	m, rest := v.Automaton, v.Automaton.Rest(v.state)
	if v.reportMissingSchema(c.name, v.scanner.Location()) {
		return m.Detour(nil, m.Either(v.state, m.Past(v.state, rest.First())))
	}
	elsewhere := v.definitions()[c.name]
	d := v.declared(v.foreignError(c, content, len(elsewhere) > 0))
	hint := cmp.Or(includeHint(c), v.attributeHint(c, content), v.endTagHint(c, content))
	if hint != "" {
		v.report(d.WithHint("%s", hint))
		return v.stray(d, nil)
	}
	meant, ok := nearest(c.name, elementNames(rest.First()), elementNames(content.Leaves()))
	switch ok = ok && (len(elsewhere) == 0 || meant.Local == c.name.Local); {
	case ok && meant.Local == c.name.Local:
		wrongNamespace(d, c, meant.Space)
		d.Hint = v.namespaceHint(c, meant) + v.schemaToBlame(c, meant)
	case ok:
		d.Hint = didYouMean(c.name, meant, v.spellElement)
	case len(elsewhere) > 0:
		d.Hint = cmp.Or(v.alternativeHint(c), v.whereAllowed(c))
	case len(v.frames) == 1:
		d.Hint = otherSchemaHint(c, elementNames(rest.First()))
	}
	v.report(d)
	ahead := m.SkipTo(v.state, meant)
	if !ok || ahead == nil {
		return v.stray(d, elsewhere)
	}
	heads := dfa.Taking(m.Rest(ahead).First(), meant)
	next := m.Either(v.state, m.Past(ahead, heads))
	if meant.Space != c.name.Space {
		heads = nil // its children will be in the wrong namespace too
	}
	return m.Detour(heads, next)
}

// stray returns the edge for a child that may have been added, or have taken the place of another.
// That is only a guess, so the next stray child is not told that the other has been dealt with.
func (v *Validator) stray(d *diag.Diagnostic, heads []*retype.Term) *dfa.ElementEdge {
	m, t := v.Automaton, v.top().trouble
	if v.state == t.afterStray && d.Code != "wrong-namespace" {
		d.Expected = t.expected
	}
	t.afterStray, t.expected = m.Either(v.state, m.Past(v.state, m.Rest(v.state).First())), d.Expected
	return m.Detour(heads, t.afterStray)
}

// attributeHint returns the hint for a child that should have been an attribute of its parent, or "".
func (v *Validator) attributeHint(c child, content *retype.Term) string {
	isMeant := func(name xmlbridge.Name) bool { return name == xmlbridge.Name{Local: c.name.Local} }
	sameLocal := func(name xmlbridge.Name) bool { return name.Local == c.name.Local }
	if slices.ContainsFunc(elementNames(content.Leaves()), sameLocal) ||
		!slices.ContainsFunc(namesOf(v.state.Content().Type.Leaves(), retype.OpAttribute), isMeant) {
		return ""
	}
	return fmt.Sprintf("%q is an attribute of %s, not an element", c.name.Local, v.element())
}

// endTagHint returns the hint for a child that repeats the name of a parent that holds no elements, or "".
func (v *Validator) endTagHint(c child, content *retype.Term) string {
	if content.HasElements() || c.String() != v.element() {
		return ""
	}
	return fmt.Sprintf("if this is the end tag, write </%s>", c.symbol.Raw)
}

// otherSchemaHint returns the hint for a root in a namespace that none of the possible roots has, or "".
func otherSchemaHint(c child, roots []xmlbridge.Name) string {
	if len(roots) == 0 || slices.ContainsFunc(roots, func(n xmlbridge.Name) bool { return n.Space == c.name.Space }) {
		return ""
	}
	return fmt.Sprintf("is this the right schema? It has no root in %s", xmlname.DescribeSpace(c.name.Space))
}

func (v *Validator) foreignError(c child, content *retype.Term, known bool) *diag.Diagnostic {
	code := diag.Code("unknown-element")
	if known {
		code = "misplaced-element"
	}
	switch {
	case len(v.frames) == 1 && known:
		return v.childError(c, code, "%s cannot be the root element", c)
	case len(v.frames) == 1:
		return v.childError(c, code, "unknown root element %s", c)
	case !content.HasChildren():
		return v.childError(c, code, "%s must be empty, but holds %s", v.emptyElement(), c)
	case !content.HasElements():
		return v.childError(c, code, "%s holds only text, so %s is not allowed in it", v.element(), c)
	case known:
		return v.childError(c, code, "%s is not allowed in %s", c, v.element())
	}
	return v.childError(c, code, "unknown element %s in %s", c, v.element())
}

// wrongNamespace rewords d for a child whose local name is right.
func wrongNamespace(d *diag.Diagnostic, c child, space string) {
	d.Code, d.Message = "wrong-namespace", fmt.Sprintf("%s is in %s", c, xmlname.DescribeSpace(c.name.Space))
	d.Expected = fmt.Sprintf("<%s> in %s", c.name.Local, xmlname.DescribeSpace(space))
	if c.name.Space != "" {
		d.Message = fmt.Sprintf("%s is in the wrong namespace, %q", c, c.name.Space)
	} else {
		d.Message += ", but needs one"
	}
}

// namespaceHint says how to move a child into the namespace of the name that was meant.
func (v *Validator) namespaceHint(c child, meant xmlbridge.Name) string {
	prefix, _, isPrefixed := strings.Cut(v.spell(meant, true), ":")
	bound, _ := v.scanner.LookupPrefix(prefix)
	switch {
	case isPrefixed && bound == meant.Space:
		return "write " + v.spellElement(meant)
	case c.symbol.Prefix == "":
		return fmt.Sprintf("write xmlns=%q on it", meant.Space)
	case meant.Space == "":
		return "write it without a prefix"
	}
	return fmt.Sprintf("give it a prefix that stands for %q", meant.Space)
}

// schemaToBlame continues that hint where the document may well be right.
func (v *Validator) schemaToBlame(c child, meant xmlbridge.Name) string {
	switch isRoot := len(v.frames) == 1; {
	case isRoot && c.name.Space != "":
		return ", or else this is the wrong schema or the wrong version of it"
	case !isRoot && v.schema.Language == retype.XSD && meant.Space == "":
		return `, or else the schema lacks elementFormDefault="qualified"`
	}
	return ""
}

// definitions returns the element terms of the schema by name. It lowers all of the schema.
func (v *Validator) definitions() map[xmlbridge.Name][]*retype.Term {
	if v.defined == nil {
		v.defined = map[xmlbridge.Name][]*retype.Term{}
		roots := append(slices.Clip(v.schema.Globals), v.schema.Start)
		v.reachable = v.Automaton.Store().Choice(roots...).Reachable(false)
		for _, e := range v.reachable {
			for _, name := range listedNames(e) {
				if c := e.Element().Content(); c.Type != retype.Never || c.Variants != nil {
					v.defined[name] = append(v.defined[name], e)
				}
			}
		}
	}
	return v.defined
}

// alternativeHint is for a child that its parent could hold under another of its type alternatives.
func (v *Validator) alternativeHint(c child) string {
	edge := v.top().edge
	if edge == nil || !edge.Selects {
		return ""
	}
	takesChild := func(e *retype.Term) bool { return len(dfa.Taking(e.Element().Content().Type.Leaves(), c.name)) > 0 }
	if !slices.ContainsFunc(edge.Heads, takesChild) {
		return ""
	}
	by := "its attributes"
	if len(edge.Guards) > 0 {
		by = "the attribute " + phrase.Or(lists.Map(edge.Guards, v.spellAttribute)...)
	}
	return fmt.Sprintf("%s is for another type of %s: check %s, by which the type is selected", c, v.element(), by)
}

// whereAllowed names the parents that an element can have, if they are few.
func (v *Validator) whereAllowed(c child) string {
	var parents []string
	isNamed := func(e *retype.Term) bool { return e.Names().IsFinite() }
	for _, e := range v.reachable {
		if slices.ContainsFunc(dfa.Taking(e.Element().Content().Type.Leaves(), c.name), isNamed) {
			for _, name := range listedNames(e) {
				parents = appendNew(parents, v.spellElement(name))
			}
		}
		if len(parents) > maxNamedChoices {
			return ""
		}
	}
	if len(parents) == 0 {
		return ""
	}
	return fmt.Sprintf("%s belongs in %s", c, phrase.Or(parents...))
}
