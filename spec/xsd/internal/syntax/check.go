package syntax

import (
	"slices"
	"strings"

	"github.com/xre/xre/diag"
	"github.com/xre/xre/internal/base/lists"
	"github.com/xre/xre/internal/base/phrase"
	"github.com/xre/xre/spec/xsd/internal/fault"
	"github.com/xre/xre/xmlbridge"
)

// A checker holds one document against the grammar.
type checker struct {
	*fault.Log
	Version
	ids map[string]diag.Place

	root      *Node
	restricts bool // the nearest xs:complexType around restricts another type than xs:anyType
}

func (c *checker) node(n *Node, r *rule) {
	if r.reference != nil && n.Attr("ref") != nil {
		r = r.reference
	}
	c.attributes(n, r)
	if c.Is11 {
		defer c.enter(n)()
	}
	if n.text.Source != nil {
		c.Errorf(n.text, fault.Syntax, "text is not allowed in xs:%s", n.Kind).
			Hint("prose belongs in xs:annotation/xs:documentation")
	}
	c.children(n, r)
	for _, child := range n.Children {
		if child.Doc != "" && (child.Kind == "annotation" || child.Kind == "documentation") {
			n.Doc = strings.TrimPrefix(n.Doc+"\n\n"+child.Doc, "\n\n")
		}
	}
	n.Children = slices.DeleteFunc(n.Children, func(child *Node) bool { return child.Kind == "annotation" })
}

// subject names n with what decides its rule.
func subject(n *Node, r *rule) string {
	_, isGlobal := table[n.Kind+"/local"]
	switch {
	case r.use == "ref" && n.Attr("ref") != nil:
		return "an xs:" + n.Kind + " with ref"
	case r.use == "named":
		return "the xs:" + n.Kind + " of a named group"
	case r.use == "local" || r.use == "ref":
		return "a local xs:" + n.Kind
	case isGlobal || n.Kind == "group" || n.Kind == "attributeGroup":
		return "a top-level xs:" + n.Kind
	}
	return "xs:" + n.Kind
}

func (c *checker) attributes(n *Node, r *rule) {
	for i := range n.Attrs {
		a := &n.Attrs[i]
		switch known := r.attribute(a.Local); {
		case a.Space == "" && known != nil:
			c.value(n, a, known.kind)
		case a.Space == "" && !c.Is11 && isAttributeOf11(r, a.Local):
			c.only11(a.Place, "attribute "+a.Local+" of xs:"+n.Kind)
		case a.Space == "":
			names := lists.Map(r.attributes, func(allowed attributeRule) string { return allowed.name })
			d := c.Errorf(a.Place, fault.Syntax, "attribute %q is not allowed on %s", a.Local, subject(n, r))
			d.Expect(names)
			d.Suggest(a.Local, names)
		case a.Space == xmlbridge.XSDNamespace:
			c.Errorf(a.Place, fault.Syntax, "attribute %q of xs:%s must not have a prefix", a.Local, n.Kind)
		case a.Name == xmlbridge.Name{Space: xmlbridge.XMLNamespace, Local: "lang"}:
			c.value(n, a, "language")
		}
	}
	for _, allowed := range r.attributes {
		if allowed.required && n.Attr(allowed.name) == nil {
			if r.reference != nil {
				allowed.name += " or ref"
			}
			c.Errorf(n.Place, fault.Syntax, "%s needs the attribute %s", subject(n, r), allowed.name)
		}
	}
}

// A cursor is the rest of a form. If a child has filled a slot, the rest starts with that slot.
type cursor struct {
	form   []slot
	filled bool
}

// spent returns 1 if the slot that matched last takes no more, and otherwise 0.
func (at cursor) spent() int {
	if at.filled && !at.form[0].repeats {
		return 1
	}
	return 0
}

// ahead returns the slots that the next child may fill, and whether the form may end here.
func (at cursor) ahead() (slots []slot, complete bool) {
	from := at.spent()
	for i := from; i < len(at.form); i++ {
		if !at.form[i].optional && (i > 0 || !at.filled) {
			return at.form[from : i+1], false
		}
	}
	return at.form[from:], true
}

// step returns the rule for a child of a kind and the cursor after it. The rule is nil if it does not fit.
func (at cursor) step(kind string) (*rule, cursor) {
	slots, _ := at.ahead()
	for i, s := range slots {
		if j := slices.Index(s.kinds, kind); j >= 0 {
			return s.rules[j], cursor{at.form[at.spent()+i:], true}
		}
	}
	return nil, at
}

func (c *checker) children(n *Node, r *rule) {
	at := cursor{form: r.forms[len(r.forms)-1]}
	if first := slices.IndexFunc(n.Children, func(child *Node) bool { return child.Kind != "annotation" }); first >= 0 {
		if fits, _ := (cursor{form: r.forms[0]}).step(n.Children[first].Kind); fits != nil {
			at.form = r.forms[0]
		}
	}
	sound := true
	var last *Node
	for _, child := range n.Children {
		if childRule, next := at.step(child.Kind); childRule != nil && child.space == xmlbridge.XSDNamespace {
			c.node(child, childRule)
			at, last = next, child
		} else {
			c.misplaced(child, last, n, r, at)
			sound = false
		}
	}
	if slots, complete := at.ahead(); !complete && sound {
		c.Errorf(n.Place, fault.Syntax, "xs:%s needs a child %s", n.Kind, phrase.Or(prefixed(slots[len(slots)-1:])...))
	}
}

// misplaced reports a child that does not fit at a cursor, which the child last led to.
func (c *checker) misplaced(child, last, parent *Node, r *rule, at cursor) {
	slots, _ := at.ahead()
	allowed := prefixed(slices.Concat(r.forms...))
	var d fault.Entry
	switch name := "xs:" + child.Kind; {
	case child.space != xmlbridge.XSDNamespace:
		d = c.Errorf(child.Place, fault.Syntax, "element %q is not in the XSD namespace", child.Kind)
		d.Hint("other vocabularies belong in xs:annotation/xs:appinfo")
		if slices.Contains(allowed, name) {
			d.Hint("give it the prefix that xs:schema has")
		}
	case !c.Is11 && isElementOf11(child):
		c.only11(child.Place, name+" in xs:"+parent.Kind)
		return
	case !c.Is11 && parent.Kind == "all" && (child.Kind == "any" || child.Kind == "group"):
		Needs11(c.Log, child.Place, name+" in xs:all")
		return
	case slices.Contains(allowed, name):
		d = c.Errorf(child.Place, fault.Syntax, "%s %s in xs:%s", name, order(r, child, last), parent.Kind)
	default:
		d = c.Errorf(child.Place, fault.Syntax, "%s is not allowed in %s", name, subject(parent, r))
		d.Suggest(name, allowed)
		if kind := wrapper(slots, child.Kind); kind != "" {
			d.Hint("put it inside xs:%s", kind)
		}
	}
	d.Expect(prefixed(slots))
}

// order says what is wrong with a child that the rule allows, but not after last, which may be nil.
func order(r *rule, child, last *Node) string {
	if last == nil {
		return "cannot come first"
	}
	for _, form := range r.forms {
		if fits, next := (cursor{form: form}).step(child.Kind); fits != nil {
			fits, _ = next.step(last.Kind)
			if fits != nil {
				return "must come before xs:" + last.Kind
			}
		}
	}
	return "cannot follow xs:" + last.Kind
}

// wrapper returns the kind of a child that fits one of the slots and could hold the given kind, or "".
func wrapper(slots []slot, kind string) (found string) {
	for _, s := range slots {
		for i, r := range s.rules {
			if fits, _ := (cursor{form: r.forms[len(r.forms)-1]}).step(kind); fits != nil {
				found = s.kinds[i] // the last is the most usual: xs:sequence, xs:complexType
			}
		}
		if found != "" {
			break
		}
	}
	return found
}

func prefixed(slots []slot) (names []string) {
	for _, s := range slots {
		for _, kind := range s.kinds {
			if name := "xs:" + kind; !slices.Contains(names, name) {
				names = append(names, name)
			}
		}
	}
	return names
}
