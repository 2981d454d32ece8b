package assertion

import (
	"slices"

	"github.com/xre/xre/internal/base/lists"
	"github.com/xre/xre/internal/xmlname"
	"github.com/xre/xre/internal/xpath/xdm"
	"github.com/xre/xre/internal/xpath/xpsyntax"
	"github.com/xre/xre/retype/datatype"
)

// A Table selects the type of an element by its attributes (§3.12). Alternative i applies if test i
// is the first that holds, and the one after the last if none does.
type Table struct {
	Tests []*Test
	// Inherits says that a test may see an attribute of an ancestor.
	Inherits bool
}

// Same reports whether two tables, which may be nil, have the same tests.
func (t *Table) Same(other *Table) bool {
	if t == nil || other == nil {
		return t == other
	}
	return t.Inherits == other.Inherits && slices.EqualFunc(t.Tests, other.Tests, (*Test).Same)
}

// Most tables only compare attributes with strings. Those are regular: each attribute is absent, has one of the
// strings, or has another value, and a decision tree over these possibilities leads to the alternatives.

// A Case is some start tags, for which a table selects one alternative.
type Case struct {
	Guards      []Guard
	Alternative int
}

// A Guard says what an attribute is.
type Guard struct {
	Name xmlname.Name
	Text *datatype.Type // nil if it is absent
}

// maxCases bounds the tree, which may double with each attribute.
const maxCases = 1024

// Cases returns disjoint cases that cover all start tags, or nil if the table is not regular.
func (t *Table) Cases() []Case {
	tree := decisionTree{Table: t, regular: !t.Inherits}
	tree.split(nil)
	if !tree.regular {
		return nil
	}
	return tree.cases
}

type decisionTree struct {
	*Table
	cases   []Case
	regular bool

	known  []Guard
	needed xmlname.Name // an attribute that a test has asked for, and that is not known
}

func (d *decisionTree) split(known []Guard) {
	d.known, d.needed = known, xmlname.Name{}
	selected := slices.IndexFunc(d.Tests, func(t *Test) bool { return d.holds(t.parsed) || d.needed.Local != "" })
	d.regular = d.regular && len(d.cases) < maxCases
	switch name := d.needed; {
	case !d.regular:
	case name.Local != "":
		for _, text := range d.possibilities(name) {
			d.split(append(slices.Clip(known), Guard{name, text}))
		}
	case selected < 0:
		d.cases = append(d.cases, Case{known, len(d.Tests)})
	default:
		d.cases = append(d.cases, Case{known, selected})
	}
}

func (d *decisionTree) possibilities(name xmlname.Name) []*datatype.Type {
	readers := lists.Filter(d.Tests, func(t *Test) bool { return t.ReadsAttribute(name) })
	literals := lists.Map(lists.Distinct(lists.FlatMap(readers, (*Test).Literals)), datatype.Literal)
	return append(slices.Clip(literals), datatype.Except(datatype.String(), datatype.Union(literals...)), nil)
}

// holds evaluates a test on what is known. The result means nothing once an attribute is needed.
// None of these forms can raise an error, so that their logic is the usual one.
func (d *decisionTree) holds(e *xpsyntax.Expr) bool {
	switch call := callOf(e); {
	case e.Op == xpsyntax.And:
		return lists.All(e.Args, d.holds)
	case e.Op == xpsyntax.Or:
		return slices.ContainsFunc(e.Args, d.holds)
	case call == "true" || call == "false":
		return call == "true"
	case call == "not":
		return !d.holds(e.Args[0])
	case call == "exists" || call == "empty":
		return (d.attribute(e.Args[0]) != nil) == (call == "exists")
	case e.Op == xpsyntax.General || e.Op == xpsyntax.Value:
		return d.compares(e)
	}
	return d.attribute(e) != nil
}

func callOf(e *xpsyntax.Expr) string {
	if e.Op != xpsyntax.Call {
		return ""
	}
	return e.Name.Local
}

// compares evaluates @a = 'x', @a != 'x' and @a = ('x', 'y'), from either side.
func (d *decisionTree) compares(e *xpsyntax.Expr) bool {
	attribute, other := e.Args[0], e.Args[1]
	if other.Op == xpsyntax.Step {
		attribute, other = other, attribute
	}
	literals := []*xpsyntax.Expr{other}
	if other.Op == xpsyntax.Sequence && e.Op == xpsyntax.General {
		literals = other.Args
	}
	isString := func(l *xpsyntax.Expr) bool { return l.Op == xpsyntax.Literal && l.Value.Type() == xdm.XSString }
	d.regular = d.regular && e.Operator <= xdm.NotEqual && lists.All(literals, isString)
	text := d.attribute(attribute)
	return d.regular && text != nil && slices.ContainsFunc(literals, func(l *xpsyntax.Expr) bool {
		return text.Accepts([]byte(l.Value.String()), nil) == (e.Operator == xdm.Equal)
	})
}

// attribute returns what is known of the attribute that e selects, which is nil if it is absent.
func (d *decisionTree) attribute(e *xpsyntax.Expr) *datatype.Type {
	isPlain := e.Op == xpsyntax.Step && e.Axis == xdm.Attribute && len(e.Args) == 0 && e.Test.IsExact()
	if !isPlain || e.Test.Name.Space == xmlname.XSINamespace {
		d.regular = false
		return nil
	}
	if i := slices.IndexFunc(d.known, func(g Guard) bool { return g.Name == e.Test.Name }); i >= 0 {
		return d.known[i].Text
	}
	if d.needed.Local == "" {
		d.needed = e.Test.Name
	}
	return nil
}
