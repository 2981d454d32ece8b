package report

import (
	"fmt"
	"slices"
	"strings"

	"github.com/xre/xre/diag"
	"github.com/xre/xre/internal/base/lists"
)

// A Break is what there is to say of a breaking change, beyond its diagnostic.
type Break struct {
	ID           string       `json:"id"`
	Direction    string       `json:"direction"`
	AtRisk       string       `json:"atRisk"`
	XSIOnly      bool         `json:"xsiOnly"`
	WildcardOnly bool         `json:"wildcardOnly"`
	Undecided    bool         `json:"undecided,omitempty"` // it is neither shown nor ruled out
	Old          JSONPosition `json:"old,omitzero"`
	New          JSONPosition `json:"new,omitzero"`

	// These are whole, where the sentences may say "and 3 others".
	Elements []string `json:"elements,omitempty"`
	Subjects []string `json:"subjects,omitempty"`
	Values   []string `json:"values,omitempty"`
	Renamed  string   `json:"renamed,omitempty"` // what the other version most likely calls the subject

	Documents *int           `json:"documents,omitempty"` // how many of the user's it hits, if that was looked at
	Places    []JSONPosition `json:"places,omitempty"`    // the first in each of the first few

	OldPlace, NewPlace diag.Place `json:"-"`
}

// A Release is what release notes say besides the breaks.
type Release struct {
	Additions []Addition `json:"additions"`
	Partial   bool       `json:"additionsUndecided,omitempty"` // there may be more
	Bump      string     `json:"bump"`
}

// An Addition is something that the new schema allows and the old did not.
type Addition struct {
	Code    diag.Code `json:"code"`
	Message string    `json:"message"`
	Example string    `json:"example"`
	*Break
}

// An Impact counts the user's documents that were held against the breaks.
type Impact struct {
	Read int `json:"read"`
	Hit  int `json:"hit"`
}

const maxPlaces = 5

// Count adds a document to the impact, given where each break applies in it.
func (r Result) Count(places map[string][]diag.Position) {
	hit := false
	for _, b := range r.Breaks {
		at, looked := places[b.ID]
		if looked && b.Documents == nil {
			b.Documents = new(0)
		}
		if len(at) == 0 {
			continue
		}
		hit = true
		*b.Documents++
		if len(b.Places) < maxPlaces {
			b.Places = append(b.Places, JSONPosition(at[0]))
		}
	}
	r.Impact.Read++
	if hit {
		r.Impact.Hit++
	}
}

// hits says which of the user's documents b hits, or is empty.
func (b *Break) hits() string {
	switch {
	case b.Documents == nil:
		return ""
	case *b.Documents == 0:
		return "none of your documents"
	}
	places := lists.Map(b.Places, func(p JSONPosition) string { return diag.Position(p).String() })
	if more := *b.Documents - len(places); more > 0 {
		places = append(places, fmt.Sprint(more, " more"))
	}
	return Count(*b.Documents, "document") + ": " + List(places, "and")
}

// rename says what the subject of b is likely to be called in the other version, or is empty.
func (b *Break) rename() string {
	if b.Renamed == "" {
		return ""
	}
	was, now := b.Subjects[0], b.Renamed
	if b.Direction == "forward" {
		was, now = now, was
	}
	return fmt.Sprintf("`%s` to `%s`", was, now)
}

// heading introduces the changes of b's rank, if few documents can show them. Those come last.
func (b *Break) heading() string {
	switch {
	case b.XSIOnly:
		return "Only documents that use xsi:type show what follows; --no-xsi leaves them out."
	case b.WildcardOnly:
		return "Only documents that put something in a wildcard show what follows; --no-wildcards leaves them out."
	}
	return ""
}

// headings returns a function that gives each heading the first time that it is due.
func headings() func(*Break) string {
	var given []string
	return func(b *Break) string {
		if b == nil || slices.Contains(given, b.heading()) {
			return ""
		}
		given = append(given, b.heading())
		return b.heading()
	}
}

// headline is the one line that stands for a change in a list.
func (b *Break) headline(message string) string {
	var asides []string
	if b.Renamed != "" {
		asides = append(asides, "likely rename: "+b.rename())
	}
	if b.Documents != nil {
		asides = append(asides, "hits "+Count(*b.Documents, "document"))
	}
	if b.XSIOnly {
		asides = append(asides, "only with xsi:type")
	} else if b.WildcardOnly {
		asides = append(asides, "only through a wildcard")
	}
	if len(asides) == 0 {
		return message
	}
	return message + " (" + strings.Join(asides, "; ") + ")"
}

// shortReport is the most breaks that a reader can take in without an overview.
const shortReport = 4

// overview returns a line for each break, if there are many.
func (r Result) overview() (lines []string) {
	for _, d := range r.Diagnostics {
		if b := r.Breaks[d]; b != nil && !b.Undecided {
			lines = append(lines, b.headline(d.Message))
		}
	}
	if len(lines) <= shortReport {
		return nil
	}
	return lines
}

// additions returns a line for each addition that is not already reported as a break.
func (r Result) additions() []string {
	return lists.Map(r.newlyAllowed(), func(a Addition) string { return a.headline(a.Message) })
}

func (r Result) newlyAllowed() []Addition {
	if r.Release == nil {
		return nil
	}
	reported := map[string]bool{}
	for _, b := range r.Breaks {
		reported[b.ID] = true
	}
	return lists.Filter(r.Release.Additions, func(a Addition) bool { return !reported[a.ID] })
}

// conclusions returns the sentences that follow the verdict.
func (r Result) conclusions() (sentences []string) {
	if r.Draft != nil {
		return r.Draft.conclusions(r.Name)
	}
	if r.Impact != nil {
		read := Count(r.Impact.Read, "document")
		sentences = append(sentences, fmt.Sprintf("Hit by a break: %d of %s.", r.Impact.Hit, read))
	}
	if r.Release == nil {
		return sentences
	}
	if r.Release.Partial {
		sentences = append(sentences, "There may be more additions; --mode forward shows what is undecided.")
	}
	return append(sentences, r.Release.step())
}

func (r *Release) step() string { return "Version step: " + r.Bump + "." }
