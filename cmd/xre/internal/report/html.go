package report

import (
	"cmp"
	_ "embed"
	"fmt"
	"html/template"
	"io"
	"maps"
	"slices"
	"strings"

	"github.com/xre/xre/diag"
	"github.com/xre/xre/internal/base/lists"
)

//go:embed page.html
var pageTemplate string

// htmlEncoder writes one page that needs no other file. Only the template makes markup, so users' text stays text.
type htmlEncoder struct {
	version string
	parts   []pagePart
	changes int
}

// A pagePart is one result.
type pagePart struct {
	Name, Outcome, Bump string
	Summary             []string
	Figures             []figure
	Groups              []changeGroup
	Rest                string // the other diagnostics, as text
}

type figure struct {
	Class string
	Count int
}

// A changeGroup is the changes in one element, or in several at once.
type changeGroup struct {
	Title   string
	Changes []pageChange
}

type pageChange struct {
	*Break
	Anchor, Class, Message, Example string
	Facts                           []fact
	Excerpts                        []excerpt
	Search                          string // what the filter looks at
}

type fact struct{ Label, Text string }

func (e *htmlEncoder) result(_ io.Writer, r Result) {
	part := pagePart{Name: r.Name, Outcome: outcomeName(r.outcome())}
	part.Summary = slices.Concat(lists.Filter([]string{r.Verdict}, isSet), r.conclusions(), r.Remarks)
	var changes []pageChange
	var others diag.List
	for _, d := range r.Diagnostics {
		switch b := r.Breaks[d]; {
		case b == nil:
			others = append(others, d)
		case b.Undecided:
			changes = append(changes, e.change(b, "undecided", d.Message, d.Example))
		default:
			changes = append(changes, e.change(b, "breaking", d.Message, d.Example))
		}
	}
	for _, a := range r.newlyAllowed() {
		changes = append(changes, e.change(a.Break, "added", a.Message, a.Example))
	}
	if r.Release != nil {
		part.Bump = r.Release.Bump
		part.Summary = lists.Filter(part.Summary, func(sentence string) bool { return sentence != r.Release.step() })
	}
	var rest strings.Builder
	textEncoder{}.result(&rest, Result{Kind: r.Kind, Diagnostics: others, Proof: r.Proof, Draft: r.Draft, Name: r.Name})
	part.Figures, part.Groups, part.Rest = figures(changes), byElement(changes), rest.String()
	if len(part.Summary)+len(changes)+len(part.Rest) > 0 {
		e.parts = append(e.parts, part)
	}
}

func isSet(text string) bool { return text != "" }

func (e *htmlEncoder) change(b *Break, class, message, example string) pageChange {
	e.changes++
	c := pageChange{Break: b, Anchor: fmt.Sprint("change-", e.changes), Class: class, Excerpts: b.excerpts()}
	c.Message, c.Example = b.headline(message), PrintableLines(example)
	add := func(label, text string) {
		if text != "" {
			c.Facts = append(c.Facts, fact{label, text})
		}
	}
	if class != "added" {
		add("At risk", b.AtRisk)
	}
	add("Hits", b.hits())
	add("In", whole(b.Elements))
	add("Concerns", whole(b.Subjects))
	add("Values", whole(b.Values))
	words := slices.Concat([]string{c.Message, b.ID}, b.Elements, b.Subjects, b.Values)
	c.Search = strings.ToLower(strings.Join(words, " "))
	return c
}

// whole spells out a list that is too long for a sentence to have done so.
func whole(names []string) string {
	if len(names) <= 6 {
		return ""
	}
	return strings.Join(names, ", ")
}

func figures(changes []pageChange) (all []figure) {
	byClass := lists.GroupBy(changes, func(c pageChange) string { return c.Class })
	for _, f := range []figure{{Class: "breaking"}, {Class: "undecided"}, {Class: "added"}} {
		f.Count = len(byClass[f.Class])
		if f.Count > 0 {
			all = append(all, f)
		}
	}
	return all
}

// byElement groups changes by the element that they are in. Those that reach many elements come first.
func byElement(changes []pageChange) (groups []changeGroup) {
	const several, document = "Several elements at once", "The document as a whole"
	byTitle := lists.GroupBy(changes, func(c pageChange) string {
		switch len(c.Elements) {
		case 0:
			return document
		case 1:
			return "`" + c.Elements[0] + "`"
		}
		return several
	})
	isElement := func(title string) int { return min(strings.Count(title, "`"), 1) }
	titles := slices.SortedFunc(maps.Keys(byTitle), func(a, b string) int {
		return cmp.Or(isElement(a)-isElement(b), cmp.Compare(strings.ToLower(a), strings.ToLower(b)), cmp.Compare(a, b))
	})
	return lists.Map(titles, func(title string) changeGroup { return changeGroup{title, byTitle[title]} })
}

// A span is a part of a sentence: code if it stood between backquotes.
type span struct {
	Text string
	Code bool
}

func spans(sentence string) (all []span) {
	parts := strings.Split(Printable(sentence), "`")
	if len(parts)%2 == 0 {
		return []span{{Text: Printable(sentence)}} // an odd backquote is somebody's text
	}
	for i, part := range parts {
		all = append(all, span{part, i%2 == 1})
	}
	return all
}

func (e *htmlEncoder) end(w io.Writer, t *tally) error {
	page, err := template.New("page").Funcs(template.FuncMap{"spans": spans}).Parse(pageTemplate)
	if err != nil {
		return err
	}
	title := "Checks"
	if t.kinds[Comparison] > 0 && t.kinds[Document] == 0 {
		title = "Schema changes"
	}
	isAside := func(p pagePart) int { return 1 - min(len(p.Summary), 1) }
	slices.SortStableFunc(e.parts, func(a, b pagePart) int { return isAside(a) - isAside(b) })
	return page.Execute(w, struct {
		Title, Totals, Version string
		Parts                  []pagePart
		Changes                int
	}{title, t.String(), e.version, e.parts, e.changes})
}
