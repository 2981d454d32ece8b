package validate

import (
	"github.com/xre/xre/diag"
	"github.com/xre/xre/pdmatch/internal/dfa"
	"github.com/xre/xre/retype"
)

// A run is all the text between two tags. The scanner hands it out in chunks.
type run struct {
	open  bool
	blank bool
	text  []byte // only if it is needed
}

// text reads one chunk.
func (v *Validator) text() {
	s, state := v.scanner, v.state
	if v.schema.Literal {
		v.checkTextMarkup()
	}
	chunk, blank := s.Text(), s.IsSpace()
	switch {
	case len(chunk) == 0, state.Text == dfa.MixedText && !v.watched, state.Text == dfa.NoText && blank:
	case state.Text == dfa.NoText:
		v.unexpectedText(chunk)
	case !v.run.open && s.BeforeEndTag():
		v.readRun(chunk, blank)
	default:
		v.run.blank = blank && (v.run.blank || !v.run.open)
		v.run.open = true
		if state.Text == dfa.TypedText || v.watched && v.keys.WantsValue() {
			v.run.text = append(v.run.text, chunk...)
		}
	}
}

func (v *Validator) endRun() {
	v.readRun(v.run.text, v.run.blank)
	v.run.open, v.run.text = false, v.run.text[:0]
}

// readRun follows a whole run. Its text may be left out unless the state is typed.
func (v *Validator) readRun(text []byte, blank bool) {
	state := v.state
	if state.Text == dfa.UndecidedText {
		v.undecidedText()
		return
	}
	edge := v.Automaton.Text(state, blank)
	if edge == nil {
		v.unexpectedRun(blank)
		return
	}
	if v.state = edge.Follow(text, v.scope); v.state == nil {
		v.state = state
		v.invalidText(text)
		v.state = edge.Passed
	}
	if edge.Roles != 0 || v.watched {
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
		v.markupError("%s holds only elements, so white space in it cannot be a CDATA section or a character reference", v.element())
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
		v.report(v.declared(v.errorAt(v.scanner.Location(), "markup-not-allowed", format, args...)))
	}
}

func (v *Validator) undecidedText() {
	d := v.errorAt(v.startTagLocation(), "text-undecided", "cannot check the text of %s: its type has too many ways to read it", v.element())
	d.Outcome = diag.Undecided
	v.report(v.declared(d).WithHint("a large counter over both typed texts and elements causes this"))
	v.troubled()
	v.state = v.Automaton.Close(v.Automaton.Anything())
}
