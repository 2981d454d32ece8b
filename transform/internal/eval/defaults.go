package eval

import (
	"slices"

	"github.com/xre/xre/internal/base/lists"
	"github.com/xre/xre/pdmatch"
	"github.com/xre/xre/retype"
	"github.com/xre/xre/retype/datatype"
	"github.com/xre/xre/transform/internal/output"
	"github.com/xre/xre/transform/internal/value"
	"github.com/xre/xre/xmlbridge"
)

// The proof of a program assumes that its input is of the input type. The validator has shown
// that of the document as a parser reports it, so no default may be hidden or added unless it still holds.

// A defaulted is an element whose content has defaults to apply.
type defaulted struct {
	ordinal int
	content *retype.Content
}

// noteDefaults is called at each start tag. Programs see a document as it is written, so an
// attribute that the DOCTYPE supplies stays hidden if the type implies it, and is shown otherwise.
func (l *loader) noteDefaults(c *retype.Content) {
	for _, a := range l.scanner.Attrs() {
		if a.Defaulted && l.shows(l.scanner.Name(), c, a) {
			l.doc.ShowDefault(l.scanner.Name().Name, a.Name.Name)
		}
	}
	hasDefault := func(d retype.AttributeDecl) bool { return d.Default != nil }
	if l.applyDefaults && (c.Default != nil || slices.ContainsFunc(c.Attributes, hasDefault)) {
		l.defaulted = append(l.defaulted, defaulted{l.elements, c})
	}
	l.elements++
}

// shows reports false if a content means the same without an attribute: it has that default, and does not need it.
func (l *loader) shows(element *xmlbridge.Symbol, c *retype.Content, a xmlbridge.Attr) bool {
	isSame := func(d retype.AttributeDecl) bool {
		return d.Default != nil && d.Name == a.Name.Name && d.Default.Text == string(a.Value)
	}
	return !l.implied.Of(suppliedDefault{c, element, a.Name}, func(suppliedDefault) bool {
		return slices.ContainsFunc(c.Attributes, isSame) && output.IsFree(l.schema.Store, c, a.Name.Name, a.Value)
	})
}

// A suppliedDefault is an attribute that the DOCTYPE gives to an element with some content.
type suppliedDefault struct {
	content            *retype.Content
	element, attribute *xmlbridge.Symbol
}

// withDefaults returns the root with the defaults of its type filled in.
//
// In RELAX NG a default may belong to one branch of a choice, as in `size? | like`, and then an element
// of the other branch cannot take it. If that happens anywhere, each default is tried on its own. It stays if the
// element still fits every definition that it fitted, which keeps the whole document of its type.
func (l *loader) withDefaults(root value.Value) value.Value {
	defaults := l.defaultsByElement()
	all := fillDefaults(root, defaults, func(_, _ value.Value) bool { return true })
	if len(newMembership(l.schema.Store, l.schema.Start).Match(all).Clauses) > 0 {
		return all
	}
	definitions := newMembership(l.schema.Store, l.schema.Start.Reachable(true)...)
	return fillDefaults(root, defaults, func(before, after value.Value) bool {
		fitted := definitions.Match(before).Clauses
		fits := definitions.Match(after).Clauses
		return lists.All(fitted, func(i int) bool { return slices.Contains(fits, i) })
	})
}

// newMembership returns a matcher that tells all of some types that a value fits.
func newMembership(store *retype.Store, types ...*retype.Term) *pdmatch.Matcher[value.Value] {
	clause := func(t *retype.Term) pdmatch.Clause { return pdmatch.Clause{Pattern: shapeOf(t), Guarded: true} }
	return pdmatch.NewMatcher[value.Value](&pdmatch.Clauses{Store: store, Clauses: lists.Map(types, clause)})
}

func (l *loader) defaultsByElement() map[xmlbridge.NodeID]*retype.Content {
	defaults, ordinal := map[xmlbridge.NodeID]*retype.Content{}, 0
	var find func(e xmlbridge.Node)
	find = func(e xmlbridge.Node) {
		if len(l.defaulted) > 0 && l.defaulted[0].ordinal == ordinal {
			defaults[e.ID], l.defaulted = l.defaulted[0].content, l.defaulted[1:]
		}
		ordinal++
		for child := range e.Elements() {
			find(child)
		}
	}
	find(l.doc.Tree.Root())
	return defaults
}

// fillDefaults adds to each element the defaults that it lacks, if allows agrees to the change.
func fillDefaults(
	root value.Value, defaults map[xmlbridge.NodeID]*retype.Content, allows func(before, after value.Value) bool,
) value.Value {
	r := &value.Rewriter{Filter: &value.Filter{Allows: func(xmlbridge.Name) bool { return true }}}
	r.Change = func(e value.Value) (value.Value, bool) {
		lacking := lackingDefaults(e, defaults[e.Origin()])
		if len(lacking) == 0 {
			return e, false
		}
		e = r.Inside(e)
		for _, addition := range lacking {
			if with := e.WithContent(value.Concat(e.Content(), addition)); allows(e, with) {
				e = with
			}
		}
		return e, true
	}
	return r.Rewrite(root)
}

// lackingDefaults returns the attributes and the text that a content, which may be nil, supplies to an element.
func lackingDefaults(e value.Value, c *retype.Content) (lacking []value.Value) {
	if c == nil {
		return nil
	}
	var seen []xmlbridge.Name // two branches may each have a default for one name
	for _, a := range c.Attributes {
		if a.Default != nil && e.Attribute(a.Name).IsEmpty() && !slices.Contains(seen, a.Name) {
			seen = append(seen, a.Name)
			lacking = append(lacking, value.Attribute(&value.Label{Name: a.Name}, defaultText(a.Default)))
		}
	}
	isNil := e.Attribute(xmlbridge.Name{Space: xmlbridge.XSINamespace, Local: "nil"}).Content().IsTrue()
	if c.Default != nil && e.Content().IsEmpty() && !isNil {
		lacking = append(lacking, defaultText(c.Default))
	}
	return lacking
}

func defaultText(d *retype.Default) value.Value {
	return value.TextIn([]byte(d.Text), datatype.Prefixes(d.Prefixes))
}
