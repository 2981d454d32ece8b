package validate

import (
	"github.com/xre/xre/pdmatch/internal/dfa"
)

// A Gap says how the type reads the run of text before a tag.
type Gap uint8

// The readings of a gap.
const (
	TriviaGap Gap = iota // there is no text, or white space that is skipped
	TextGap              // a text item
	AnyGap               // white space where anything is allowed
)

// A gap is the run of text since the last tag. White space is
// text if the type can read it so and go on with the next tag.
type gap struct {
	reading Gap
	asText  *dfa.State // the state if white space is text, while the next tag is not known
}

func (v *Validator) noteGap(before *dfa.State, text []byte, blank bool) {
	switch m := v.Automaton; {
	case !blank:
		v.gap.reading = TextGap
	case before.Threads[0].Rest == m.Store().AnyChildren():
		v.gap.reading = AnyGap
	default:
		if edge := m.Text(before, false); edge != nil {
			v.gap.asText = edge.Follow(text, v.scope)
		}
	}
}

func (g *gap) decide(goesOn bool) {
	if g.asText = nil; goesOn {
		g.reading = TextGap
	}
}

func (v *Validator) tellTag(end bool) {
	if v.OnTag != nil {
		v.OnTag(end, v.gap.reading, v.state.Content())
		v.gap = gap{}
	}
}
