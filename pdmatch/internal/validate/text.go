package validate

import (
	"slices"

	"github.com/xre/xre/pdmatch/internal/dfa"
	"github.com/xre/xre/retype"
	"github.com/xre/xre/retype/datatype"
)

// A run is all the text between two tags. The scanner hands it out in chunks.
type run struct {
	open  bool
	blank bool
	text  []byte // only if it is needed
	// streams test the rest of a typed run, once text has reached maxHeld.
	streams map[*datatype.Type]datatype.Stream
	edges   [2]*dfa.ValueEdge // that those types belong to: for a run that is not blank, and for one that is
}

// maxHeld is how much of a typed text is held in memory. It is enough to explain what is wrong with any ordinary value.
const maxHeld = 1 << 20

// text reads one chunk.
func (v *Validator) text() {
	s, state := v.scanner, v.state
	if v.schema.Literal {
		v.checkTextMarkup()
	}
	chunk, blank := s.Text(), s.IsSpace()
	if v.watched && v.rules.Holding() && state.Text != dfa.NoText {
		v.rules.Text(chunk)
	}
	switch {
	case len(chunk) == 0, state.Text == dfa.MixedText && !v.watched && !v.NoteGaps, state.Text == dfa.NoText && blank:
	case state.Text == dfa.NoText:
		v.unexpectedText(chunk)
	case !v.run.open && s.BeforeEndTag():
		v.readRun(chunk, blank)
	default:
		v.run.blank = blank && (v.run.blank || !v.run.open)
		v.run.open = true
		if state.Text == dfa.TypedText || v.watched && v.keys.WantsValue() {
			v.hold(chunk)
		}
	}
}

func (v *Validator) hold(chunk []byte) {
	r := &v.run
	if r.streams == nil {
		r.text = append(r.text, chunk...)
		if len(r.text) <= maxHeld || !v.beginStreams() {
			return
		}
		chunk = r.text
	}
	for _, stream := range r.streams {
		stream.Add(chunk)
	}
}

// beginStreams reports whether the run can be tested as it goes by. IDs, keys and gaps need it whole.
func (v *Validator) beginStreams() bool {
	r, m := &v.run, v.Automaton
	if v.NoteGaps || v.keys.WantsValue() || m.Text(v.state, false).Roles != 0 {
		return false
	}
	r.edges = [2]*dfa.ValueEdge{m.Text(v.state, false), m.Text(v.state, true)}
	r.streams = map[*datatype.Type]datatype.Stream{}
	for _, t := range slices.Concat(r.edges[0].Types, r.edges[1].Types) {
		r.streams[t] = t.NewStream(v.scope)
	}
	return true
}

func (v *Validator) endRun() {
	if v.run.streams != nil {
		v.endStreams()
	} else {
		v.readRun(v.run.text, v.run.blank)
	}
	v.run.open, v.run.text = false, v.run.text[:0]
}

func (v *Validator) endStreams() {
	r, edge := &v.run, v.run.edges[0]
	if r.blank {
		edge = r.edges[1]
	}
	next := v.Automaton.Decide(edge, func(t *datatype.Type) bool { return r.streams[t].Accepts() })
	if next == nil {
		v.invalidText(r.text)
		next = edge.Passed
	}
	v.state, v.hasText, r.streams = next, true, nil
}

// readRun follows a whole run. Its text may be left out unless the state is typed.
func (v *Validator) readRun(text []byte, blank bool) {
	state := v.state
	if state.Text == dfa.UndecidedText {
		v.state = v.Automaton.Close(v.undecided(state))
		return
	}
	edge := v.Automaton.Text(state, blank)
	if edge == nil {
		v.unexpectedRun(blank)
		return
	}
	v.state = v.Automaton.Follow(edge, text, v.scope)
	if v.state == nil {
		v.state = state
		v.invalidText(text)
		v.state = edge.Passed
	}
	if edge.Roles != 0 || v.watched || state.Annotated || blank && v.NoteGaps {
		v.watchText(state, edge, text, blank)
	}
}

// checkTextMarkup enforces what the validity constraint Element Valid says of how text is written.
func (v *Validator) checkTextMarkup() {
	s := v.scanner
	switch markup := v.state.Content().Markup; {
	case markup == retype.NoMarkup && len(s.Text()) == 0:
		v.checkMarkup("a reference or a CDATA section")
	case markup == retype.LiteralSpace && (s.IsCDATA() || s.HasCharRef()) && (s.IsSpace() || len(s.Text()) == 0):
		v.markupError("%s holds only elements, so white space in it cannot be a CDATA section or a character reference",
			v.element())
	}
}

// checkMarkup refuses anything at all in an element that a DTD declares EMPTY.
func (v *Validator) checkMarkup(what string) {
	if v.state.Content().Markup == retype.NoMarkup {
		v.markupError("%s must be empty, without even %s", v.element(), what)
	}
}

func (v *Validator) markupError(format string, args ...any) {
	if t := v.troubled(); !t.text {
		t.text = true
		v.report(v.declared(v.errorAt(v.textLocation(nil), "markup-not-allowed", format, args...)))
	}
}
