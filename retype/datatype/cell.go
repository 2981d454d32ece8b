package datatype

import (
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/xre/xre/internal/base/lists"
	"github.com/xre/xre/internal/xmlname"
	"github.com/xre/xre/retype/datatype/internal/primitive"
	"github.com/xre/xre/retype/datatype/internal/regex"
)

// maxCells bounds the combinations of conditions that are searched.
const maxCells = 4096

// A family is conditions whose truth values depend on one another.
// Every text lies in one of its cells, though a cell may hold no text.
type family struct {
	conditions []*condition
	cells      []cell
	probes     []Example
	overflowed bool // there were too many cells to list
}

// A cell is one way for a family's conditions to turn out.
type cell struct {
	truth  []bool
	within *regex.Expr // holds all its texts
}

// The families besides one for each kind of value.
const (
	listFamily = listKind + iota
	otherFamily
)

func familyOf(c *condition) primitive.Kind {
	switch {
	case c.op == opTokens, c.op == opList && c.base == nil:
		return listFamily
	case c.op != opAtomic, c.revised:
		return otherFamily
	case c.kind.Floating():
		return primitive.Double
	case c.kind.Qualified():
		return primitive.QName
	case c.kind.Calendar(), c.kind == primitive.Duration:
		return c.kind
	}
	return otherFamily
}

func (tr *translator) families() []*family {
	byKind := lists.GroupBy(tr.conditions, familyOf)
	return lists.Map(slices.Sorted(maps.Keys(byKind)), func(k primitive.Kind) *family {
		f := &family{conditions: byKind[k]}
		complete := false
		switch {
		case k == listFamily:
			f.divideLists(tr.b.All)
			return f
		case k == primitive.QName:
			f.probes, complete = nameProbes(f.constants()), true
		case k.Ordered():
			var texts []string
			texts, complete = k.Probes(lists.Map(f.constants(), func(c constant) string { return c.text }))
			f.probes = lists.Map(texts, plain)
		}
		if complete {
			f.divideByProbes(tr.b, tr.b.Collapse(tr.lexical(k)))
		} else {
			f.divideByLogic(tr.b.All, nil)
		}
		return f
	})
}

func plain(text string) Example { return Example{Text: text} }

func (f *family) constants() []constant {
	steps := lists.FlatMap(f.conditions, func(c *condition) []ownFacet { return c.step })
	return lists.Map(steps, func(own ownFacet) constant { return own.value })
}

func (f *family) add(truth []bool, within *regex.Expr) {
	if !slices.ContainsFunc(f.cells, func(c cell) bool { return c.within == within && slices.Equal(c.truth, truth) }) {
		f.cells = append(f.cells, cell{truth, within})
	}
}

// divideByProbes makes the cells of conditions on values, given probes that between them behave as every value does.
func (f *family) divideByProbes(b *regex.Builder, lexical *regex.Expr) {
	for _, probe := range f.probes {
		f.add(lists.Map(f.conditions, func(c *condition) bool { return c.holds(probe) }), lexical)
	}
	f.add(make([]bool, len(f.conditions)), b.Not(lexical))
}

// divideByLogic makes a cell of each way to go on from truth in which no two conditions contradict each other.
func (f *family) divideByLogic(everything *regex.Expr, truth []bool) {
	switch {
	case len(f.cells) > maxCells:
		f.overflowed = true
		return
	case len(truth) == len(f.conditions):
		f.cells = append(f.cells, cell{truth, everything})
		return
	}
	c := f.conditions[len(truth)].Type
	mayHold, mayFail := true, true
	for i, held := range truth {
		if d := f.conditions[i].Type; held {
			mayHold, mayFail = mayHold && !excludes(c, d) && !excludes(d, c), mayFail && !narrows(d, c)
		} else {
			mayHold = mayHold && !narrows(c, d)
		}
	}
	if mayHold {
		f.divideByLogic(everything, append(slices.Clip(truth), true))
	}
	if mayFail {
		f.divideByLogic(everything, append(slices.Clip(truth), false))
	}
}

// divideLists makes the cells of lists whose items are not regular. The tokens
// are split by the item types, and over those regions as letters the lists are regular.
func (f *family) divideLists(everything *regex.Expr) {
	const firstLetter = 0x10000
	items := lists.FlatMap(f.conditions, func(c *condition) []*Type { return c.parts })
	items = distinct(slices.Insert(items, 0, String()))
	regions, complete := split(must(Pattern(`\S+`)), items)

	tr := newTranslator(0)
	letter := func(t *Type) approx {
		at := slices.IndexFunc(items, func(item *Type) bool { return item.Key() == t.Key() })
		var spans []regex.Span
		for i, r := range regions {
			if r.In[at] {
				spans = append(spans, regex.Span{Lo: firstLetter + rune(i), Hi: firstLetter + rune(i)})
			}
		}
		return exactly(tr.b.Char(regex.NewSet(spans...)))
	}
	languages := lists.Map(f.conditions, func(c *condition) *regex.Expr {
		if c.op == opTokens {
			return tr.tokens(c.tokens, letter).under
		}
		return tr.tokens(anyNumberOf(c.parts[0]), letter).under
	})
	guide := tr.tokens(anyNumberOf(String()), letter).under
	x := tr.b.NewExplorer(append(languages, guide)...)
	x.Budget = maxWords
	searched := x.Explore(guide, languages, func(matching []int, text func() string) bool {
		f.add(truthOf(matching, len(languages)), everything)
		exampleOf := func(word string) Example { return regions[[]rune(word)[0]-firstLetter].Example }
		f.probes = append(f.probes, join(lists.Map(strings.Fields(text()), exampleOf), " "))
		return true
	})
	f.overflowed = !complete || !searched
}

func truthOf(matching []int, n int) []bool {
	truth := make([]bool, n)
	for _, i := range matching {
		truth[i] = true
	}
	return truth
}

// join puts examples together, with the bindings of them all.
func join(parts []Example, separator string) Example {
	joined := plain(strings.Join(lists.Map(parts, func(e Example) string { return e.Text }), separator))
	for _, p := range parts {
		if p.Prefixes != nil && joined.Prefixes == nil {
			joined.Prefixes = map[string]string{}
		}
		maps.Copy(joined.Prefixes, p.Prefixes)
	}
	return joined
}

const exampleNamespace = "urn:example"

// nameProbes returns each name, another one, and a text with a prefix that is not declared.
func nameProbes(names []constant) []Example {
	bound := map[string]string{"p": exampleNamespace}
	probes := lists.Map(names, func(c constant) Example { return c.example(bound) })
	other := "a"
	for i := 1; slices.ContainsFunc(names, func(c constant) bool { return c.name.Local == other }); i++ {
		other = "a" + strconv.Itoa(i)
	}
	prefixed := Example{"p:" + other, map[string]string{"p": exampleNamespace}}
	return append(probes, plain(other), prefixed, plain("undeclared:"+other))
}

// example writes c. It adds any prefix that it takes to bound, and prefers the schema's own.
func (c constant) example(bound map[string]string) Example {
	switch {
	case c.kind == listKind:
		return join(lists.Map(c.items, func(item constant) Example { return item.example(bound) }), " ")
	case !c.kind.Qualified():
		return plain(c.text)
	case c.name.Space == "":
		return Example{c.name.Local, map[string]string{"": ""}}
	case c.name.Space == xmlname.XMLNamespace:
		return plain("xml:" + c.name.Local)
	}
	prefix, _, prefixed := strings.Cut(c.text, ":")
	for i := 1; !prefixed || prefix == "xml" || bound[prefix] != "" && bound[prefix] != c.name.Space; i++ {
		prefix, prefixed = "ns"+strconv.Itoa(i), true
	}
	bound[prefix] = c.name.Space
	return Example{prefix + ":" + c.name.Local, map[string]string{prefix: c.name.Space}}
}
