package report

import (
	"bytes"
	"encoding/json"
	"fmt"
	"io"
	"unicode/utf8"

	"github.com/xre/xre/diag"
)

// WriteJSON writes a value, indented and with its XML left readable.
func WriteJSON[T any](w io.Writer, value T) error {
	var text bytes.Buffer
	e := json.NewEncoder(&text)
	e.SetEscapeHTML(false)
	e.SetIndent("", "  ")
	if err := e.Encode(value); err != nil {
		return err
	}
	// The encoder leaves some control characters as they are. They can only be inside strings.
	for rest := text.Bytes(); ; {
		i := bytes.IndexFunc(rest, func(r rune) bool { return r != '\n' && isControl(r) })
		if i < 0 {
			_, err := w.Write(rest)
			return err
		}
		r, size := utf8.DecodeRune(rest[i:])
		fmt.Fprintf(w, `%s\u%04x`, rest[:i], r)
		rest = rest[i+size:]
	}
}

// A JSONPosition is a place in a file, as JSON shows it.
type JSONPosition struct {
	File   string `json:"file,omitempty"`
	Line   int    `json:"line,omitempty"`
	Column int    `json:"column,omitempty"`
}

type jsonDiagnostic struct {
	Severity string    `json:"severity"`
	Code     diag.Code `json:"code"`
	Message  string    `json:"message"`
	JSONPosition
	Path     string     `json:"path,omitempty"`
	Expected string     `json:"expected,omitempty"`
	Example  string     `json:"example,omitempty"`
	Notes    []jsonNote `json:"notes,omitempty"`
	Hint     string     `json:"hint,omitempty"`
	Break    *Break     `json:"break,omitempty"`
	Rule     *jsonRule  `json:"rule,omitempty"`
}

type jsonRule struct {
	ID   string `json:"id"`
	Flag string `json:"flag"`
	Role string `json:"role,omitempty"`
	Test string `json:"test"`
}

type jsonNote struct {
	Message string `json:"message"`
	JSONPosition
}

func (r Result) jsonDiagnostics() []jsonDiagnostic {
	all := make([]jsonDiagnostic, len(r.Diagnostics))
	for i, d := range r.Diagnostics {
		var notes []jsonNote
		for _, note := range d.Notes {
			notes = append(notes, jsonNote{note.Message, JSONPosition(note.Position)})
		}
		at, b := JSONPosition(r.position(d)), r.Breaks[d]
		all[i] = jsonDiagnostic{
			d.Severity(), d.Code, d.Message, at, d.Path, d.Expected, d.Example, notes, d.Hint, b, (*jsonRule)(d.Rule),
		}
	}
	return all
}

type jsonResult struct {
	Kind        Kind             `json:"kind"`
	Name        string           `json:"name"`
	Outcome     string           `json:"outcome"`
	Diagnostics []jsonDiagnostic `json:"diagnostics"`
	Accepted    []string         `json:"accepted,omitempty"`
	Proof       string           `json:"proof,omitempty"`
	Remarks     []string         `json:"remarks,omitempty"`
	Impact      *Impact          `json:"documents,omitempty"`
	Draft       *Draft           `json:"draft,omitempty"`
	*Release
}

type jsonSummary struct {
	Total     int `json:"total"`
	Holds     int `json:"holds"`
	Fails     int `json:"fails"`
	Unchecked int `json:"unchecked"`
	Undecided int `json:"undecided"`
	Warnings  int `json:"warnings"`
}

type jsonEncoder struct{ results []jsonResult }

func (e *jsonEncoder) result(_ io.Writer, r Result) {
	outcome := outcomeName(r.outcome())
	result := jsonResult{
		r.Kind, r.Name, outcome, r.jsonDiagnostics(), r.Accepted, r.Proof, r.Remarks, r.Impact, r.Draft, r.Release,
	}
	e.results = append(e.results, result)
}

func (e *jsonEncoder) end(w io.Writer, t *tally) error {
	n := t.outcomes
	return WriteJSON(w, struct {
		Outcome string       `json:"outcome"`
		Summary jsonSummary  `json:"summary"`
		Results []jsonResult `json:"results"`
	}{
		outcomeName(t.worst),
		jsonSummary{t.total, n[diag.Holds], n[diag.Fails], n[diag.Unchecked], n[diag.Undecided], t.warnings},
		append([]jsonResult{}, e.results...),
	})
}
