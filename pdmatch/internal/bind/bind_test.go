package bind_test

import (
	"testing"

	"github.com/xre/xre/internal/base/lists"
	"github.com/xre/xre/pdmatch/internal/bind"
	"github.com/xre/xre/retype"
	"github.com/xre/xre/spec"
	"github.com/xre/xre/xmlbridge"
)

// types reads .xre types into one store.
type types struct {
	*testing.T
	*spec.Loader
}

func newTypes(t *testing.T) types { return types{t, spec.NewLoader(nil)} }

func (ts types) of(text string) *retype.Term {
	ts.Helper()
	schema, err := ts.Inline("type", text)
	if err != nil {
		ts.Fatal(err)
	}
	return schema.Start
}

func local(name string) xmlbridge.Name { return xmlbridge.Name{Local: name} }

// start returns the automaton for one pattern without variables, on values of the input type.
func (ts types) start(pattern, input *retype.Term) *bind.State {
	table := bind.NewTable(ts.Store)
	return table.Start([]bind.Entry{{Pattern: table.Type(bind.Scope{}, pattern)}}, input)
}

// withVariant returns the element a[], which xsi:type="T" makes a[b[]].
func (ts types) withVariant() *retype.Term {
	variant := []*retype.Content{{Type: ts.of("b[]")}}
	variants := retype.NewVariants(
		func() []xmlbridge.Name { return []xmlbridge.Name{local("T")} },
		func(name xmlbridge.Name) []*retype.Content {
			if name != local("T") {
				return nil
			}
			return variant
		})
	return ts.Store.Define(&retype.Element{Names: retype.Named(local("a"))}, func() *retype.Content {
		return &retype.Content{Type: retype.Empty, Variants: variants}
	})
}

// A state that is wrongly settled accepts a value unread. One that is wrongly unsettled reads what the checker proved.
func TestAStateIsSettledOnlyIfItsPatternCoversTheInput(t *testing.T) {
	ts := newTypes(t)
	check := func(why string, pattern, input *retype.Term, want bool) {
		if got := ts.start(pattern, input).Settled; got != want {
			t.Errorf("%s: %s on %s: settled is %v", why, pattern, input, got)
		}
	}
	for _, c := range []struct {
		why, pattern, input string
		settled             bool
	}{
		{"a goal that comes back is assumed", "(a[] | b[])*", "a[]*", true},
		{"every head of the input counts", "a[]*", "(a[] | b[])*", false},
		{"the input may end early", "a[]+", "a[]*", false},
		{"running out of goals proves nothing", "a[]{0,999}", "a[]{0,1000}", false},
		{"wider content", "a[Decimal]", "a[Int]", true},
		{"narrower content", "a[Int]", "a[Decimal]", false},
		{"more names", "<a|b>[]", "a[]", true},
		{"fewer names", "a[]", "<a|b>[]", false},
		{"an element is no text", "String", "a[]", false},
		{"an optional attribute of the pattern", "@x[Int]?, a[]", "a[]", true},
		{"a required attribute of the pattern", "@x[Int], a[]", "a[]", false},
		{"an optional attribute of the input", "a[]", "@x[Int]?, a[]", false},
		{"an attribute that is tied to children", "a[] | b[]", "(@x[Int]?, a[]) | b[]", false},
		{"the same attribute", "@x[Int], (a[] | b[])", "@x[Int], a[]", true},
		{"the same attribute before other children", "@x[Int], b[]", "@x[Int], a[]", false},
		{"one more required attribute", "@x[Int], @y[Int], a[]", "@x[Int], a[]", false},
		{"a wildcard takes several", "@<x|y>[Int]*, a[]", "@x[Int], @y[Int]?, a[]", true},
		{"a single attribute does not", "@<x|y>[Int]?, a[]", "@x[Int]?, @y[Int]?, a[]", false},
		{"a name outside the wildcard", "@<x|y>[Int]*, a[]", "@z[Int], a[]", false},
		{"a value outside the wildcard", "@<x|y>[Int]*, a[]", "@x[String], a[]", false},
	} {
		check(c.why, ts.of(c.pattern), ts.of(c.input), c.settled)
	}
	check("any element", ts.Store.Star(ts.Store.AnyElement()), ts.of("a[b[]]*"), true)
	check("variants of the pattern", ts.withVariant(), ts.of("a[]"), true)
	check("variants of the input", ts.of("a[]"), ts.withVariant(), false)
	check("variants under Any", ts.of("a[Any]"), ts.withVariant(), true)
}

func TestTheNameOfAnItemNarrowsTheInput(t *testing.T) {
	ts := newTypes(t)
	probe := ts.start(ts.of("a[], b[]"), ts.of("(a[], b[]) | (c[], d[])")).Named(xmlbridge.Element, local("a"))
	if next := probe.Next(probe.Content.Result).To; !probe.Content.Settled || !next.Unambiguous() {
		t.Error("after <a>, the input leaves only <b>, so nothing more should be read")
	}
}

func TestEachNameAndKindHasOneProbe(t *testing.T) {
	ts := newTypes(t)
	s := ts.start(ts.of("a[]"), ts.Store.Any())
	probes := map[*bind.Probe]bool{}
	for range 2 {
		for _, space := range []string{"", "urn:1", "urn:2", "urn:3"} {
			for _, kind := range []xmlbridge.Kind{xmlbridge.Element, xmlbridge.Attribute} {
				probes[s.Named(kind, xmlbridge.Name{Space: space, Local: "a"})] = true
			}
		}
	}
	if len(probes) != 8 {
		t.Errorf("got %d probes, want 8", len(probes))
	}
	if !s.MayBeginWith(local("a")) || s.MayBeginWith(local("b")) {
		t.Error("a[] begins with <a>, and with nothing else")
	}
}

func TestXSITypeSelectsTheContent(t *testing.T) {
	ts := newTypes(t)
	probe := ts.start(ts.withVariant(), ts.Store.Any()).Named(xmlbridge.Element, local("a"))
	if !probe.Typed || probe.Content.MayBeginWith(local("b")) {
		t.Error("without xsi:type, <a> is empty, and the probe must ask for that attribute")
	}
	if !probe.WithType(local("T")).Content.MayBeginWith(local("b")) {
		t.Error("the type T holds <b>")
	}
	unknown := probe.WithType(local("U"))
	if left := unknown.Next(unknown.Content.Result).To.Entries(); len(left) > 0 {
		t.Errorf("an unknown type leaves the entries %v", left)
	}
	beside := ts.start(ts.Store.Choice(ts.withVariant(), ts.of("a[c[]]")), ts.Store.Any())
	if !beside.Named(xmlbridge.Element, local("a")).WithType(local("T")).Content.MayBeginWith(local("c")) {
		t.Error("a definition without variants keeps its content")
	}
	if ts.start(ts.of("a[]"), ts.Store.Any()).Named(xmlbridge.Element, local("a")).Typed {
		t.Error("an element without variants need not be asked for its type")
	}
}

func TestATextIsTriedOnceAgainstEachTypeThatMayRefuseIt(t *testing.T) {
	ts := newTypes(t)
	probe := ts.start(ts.of("(Int, a[]) | (Int, b[]) | (String, c[]) | Date"), ts.Store.Any()).Text()
	if _, tests := probe.Next([]byte("1"), nil); tests != 2 || probe.NeedsContext {
		t.Errorf("got %d tests, and NeedsContext is %v", tests, probe.NeedsContext)
	}
	if !ts.start(ts.of("xsd.QName | Int"), ts.Store.Any()).Text().NeedsContext {
		t.Error("a QName needs the prefixes in scope")
	}
}

func TestTheEndOfTheAttributesIsAStepOnlyIfThereAreAny(t *testing.T) {
	ts := newTypes(t)
	if ts.start(ts.of("a[]"), ts.of("a[]*")).Close() != nil {
		t.Error("neither side has attributes")
	}
	closed := ts.start(ts.of("@x[Int], a[]"), ts.of("a[]*")).Close()
	if closed == nil || len(closed.To.Entries()) > 0 {
		t.Error("a pattern that lacks its attribute must die there")
	}
}

func TestPartsWithOneLabelAreOneLeaf(t *testing.T) {
	ts := newTypes(t)
	table, some := bind.NewTable(ts.Store), ts.of("a[]*")
	x, y := table.Type(bind.Scope{Variables: []int{0}}, some), table.Type(bind.Scope{Variables: []int{1}}, some)
	unambiguous := func(patterns ...*bind.Node) bool {
		entries := lists.Map(patterns, func(n *bind.Node) bind.Entry { return bind.Entry{Pattern: n} })
		return table.Start(entries, some).Unambiguous()
	}
	if !unambiguous(table.Seq(bind.Scope{}, x, x)) {
		t.Error("however x, x divide the items, x takes them all")
	}
	if unambiguous(table.Seq(bind.Scope{}, x, y)) || unambiguous(x, y) {
		t.Error("x and y may both take an item")
	}
}

func TestRepetitionsOfNothing(t *testing.T) {
	ts := newTypes(t)
	table := bind.NewTable(ts.Store)
	a := table.Atom(bind.Scope{}, false, retype.Named(local("a")), 0, table.Type(bind.Scope{}, retype.Empty))
	if table.Repeat(bind.Scope{}, a, 2, 1) != nil || table.Repeat(bind.Scope{}, nil, 1, 2) != nil {
		t.Error("no value has an impossible count, or a round of an impossible part")
	}
	if table.Repeat(bind.Scope{}, nil, 0, 2) != table.Type(bind.Scope{}, retype.Empty) {
		t.Error("no round of an impossible part is the empty sequence")
	}
}
