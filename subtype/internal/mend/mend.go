// Package mend works out what a migration should do about the breaks between two versions of a schema.
//
// A clause of a rewrite can tell elements apart only by their names and those of their ancestors. So the two
// schemas are run side by side over paths of names (graph.go), and each place is held against all the new
// definitions that could stand there. What is then found is refused by all of them, so a remedy never touches
// a document that is valid. It applies where a path selects just the places that want it (path.go).
//
// A plan is one pass over a document, and leaves for later what depends on its own result. Nothing here needs
// to be right for a migration to be sound: the type checker has the last word.
package mend

import (
	"cmp"
	"slices"

	"github.com/xre/xre/internal/base/lists"
	"github.com/xre/xre/internal/base/memo"
	"github.com/xre/xre/internal/remedy"
	"github.com/xre/xre/retype"
	"github.com/xre/xre/subtype/internal/breaks"
	"github.com/xre/xre/subtype/internal/example"
)

type planner struct {
	*example.Finder
	examiner breaks.Examiner
	places   []*place // the top first
	wishes   []wish
	variants memo.Map[*retype.Content, *retype.Content]
	findings memo.Map[outline, []breaks.Finding]
}

// A wish is an action that one place calls for.
type wish struct {
	remedy.Action
	at *place
	// Either the findings that it answers, or the end of a sentence about the element.
	findings []breaks.Finding
	change   string
}

// Plan returns the next pass, which is empty if nothing more can be done.
//
// Names come first. Until they are right, order and counts cannot be judged, nor can it be said what is lost.
func Plan(f *example.Finder, older, newer *retype.Schema) []remedy.Remedy {
	p := &planner{Finder: f, examiner: breaks.Versions{Left: older, Right: newer}.Examiner(f)}
	p.pairUp(older.Start, newer.Start)
	remedies := p.remedies()
	if len(remedies) == 0 {
		for _, at := range p.places {
			p.settle(at)
		}
		remedies = p.remedies()
	}
	if atRoot := lists.Filter(remedies, func(r remedy.Remedy) bool { return r.AtRoot }); len(atRoot) > 0 {
		return atRoot
	}
	if len(remedies) > 0 {
		for _, at := range p.places {
			p.shield(at)
		}
		remedies = append(remedies, p.remedies()...)
	}
	slices.SortStableFunc(remedies, func(a, b remedy.Remedy) int {
		return cmp.Or(int(a.Verb-b.Verb), isWhole(a.Action)-isWhole(b.Action))
	})
	return remedies
}

// isWhole is 1 for an action on the element itself. One that stops at a child comes before it.
func isWhole(a remedy.Action) int {
	if a.Part.Names.IsEmpty() {
		return 1
	}
	return 0
}

// shield keeps the clauses out of what a wildcard skips. A user's own elements in there may have any name.
// A wildcard for other namespaces is left to `without wildcards`, unless it is required: no document would remain.
func (p *planner) shield(at *place) {
	isRequired := p.Wildcards.Children(at.old) == retype.Never
	declared := p.Shape.Alphabet(p.Wildcards.Declared(at.old))
	isSkipped := func(e *retype.Term) bool { return e.Element().Skipped }
	for _, e := range p.Elements(at.old) {
		names := e.Names().Except(declared)
		partners := p.Index(at.new).Overlapping(names)
		matters := names.ContainsSpace(at.name.Space) || isRequired && !names.IsEmpty()
		if matters && len(partners) > 0 && lists.All(partners, isSkipped) {
			keep := remedy.Action{Verb: remedy.Keep, Part: remedy.Part{Names: names}}
			p.wishes = append(p.wishes, wish{Action: keep, at: at, change: "a wildcard skips what is"})
		}
	}
}
