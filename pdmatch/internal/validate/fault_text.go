package validate

import (
	"bytes"
	"fmt"
	"unicode/utf8"

	"github.com/xre/xre/diag"
	"github.com/xre/xre/internal/base/lists"
	"github.com/xre/xre/internal/base/phrase"
	"github.com/xre/xre/retype"
	"github.com/xre/xre/retype/datatype"
)

const whiteSpace = " \t\r\n"

// unexpectedText reports the current chunk, in a state that takes only white space.
func (v *Validator) unexpectedText(chunk []byte) {
	t := v.troubled()
	if t.text || t.children && v.state.Content().Type.HasText() {
		return
	}
	t.text = true
	shown := phrase.Value(bytes.Trim(chunk, whiteSpace))
	d := v.errorAt(v.textLocation(chunk), "text-not-allowed",
		"the text %s is not allowed at this place in %s", shown, v.element())
	if !v.state.Content().Type.HasText() {
		d.Message = fmt.Sprintf("%s cannot hold text, but has %s", v.element(), shown)
	}
	d.Expected = v.expectedChildren()
	v.report(v.declared(d))
	// It may have taken the place of an element.
	m := v.Automaton
	v.state = m.Concrete(v.state, v.top().register)
	v.state = m.Either(v.state, m.Past(v.state, m.Rest(v.state).First()))
}

// textLocation returns where the current chunk starts, after the line ends and indentation in front of it.
func (v *Validator) textLocation(chunk []byte) diag.Location {
	at, found := v.scanner.Pieces().SolidLocation()
	if found {
		return at
	}
	at = v.scanner.Location()
	lead := chunk[:len(chunk)-len(bytes.TrimLeft(chunk, whiteSpace))]
	lineStart := bytes.LastIndexByte(lead, '\n') + 1
	if lineStart == 0 || v.scanner.HasCharRef() {
		return at
	}
	at.Line += bytes.Count(lead, []byte("\n"))
	at.Column = utf8.RuneCount(lead[lineStart:]) + 1
	return diag.Locate(at.Position, chunk, len(lead))
}

// unexpectedRun reports text in content that is exact, and so cannot even skip white space.
func (v *Validator) unexpectedRun(blank bool) {
	t := v.troubled()
	if t.text || t.children {
		return
	}
	t.text = true
	what := "text"
	if blank {
		what = "white space"
	}
	d := v.errorAt(v.startTagLocation(), "text-not-allowed", "%s must be empty, but holds %s", v.emptyElement(), what)
	if v.state.Content().Type.HasChildren() {
		d.Message, d.Expected = v.element()+" holds "+what+" where none is allowed", v.expectedChildren()
	}
	v.report(v.declared(d))
}

// invalidText reports a run, or the lack of one, that no text type accepts.
func (v *Validator) invalidText(text []byte) {
	t := v.troubled()
	t.text = true
	if t.children {
		return // the value is in pieces
	}
	d := v.errorAt(v.startTagLocation(), "invalid-value", "invalid value %s for %s", phrase.Value(text), v.element())
	if len(text) == 0 {
		d.Message = v.element() + " has no value"
	}
	if types := v.textTypes(); v.run.streams == nil {
		v.explain(d, types, text)
	} else {
		d.Expected = datatype.Union(types...).String() // only the beginning is at hand
	}
	v.report(v.declared(d))
}

// textTypes returns the types of the text that may come next, as the schema wrote them where it can.
func (v *Validator) textTypes() []*datatype.Type {
	store, rest := v.Automaton.Store(), v.Automaton.Rest(v.state)
	isText := func(head *retype.Term) bool { return head.Op() == retype.OpText }
	if store.Choice(store.Derive(rest, isText)...).HasText() {
		rest = store.JoinTexts(rest)
	}
	return lists.Map(lists.Filter(rest.First(), isText), (*retype.Term).Text)
}
