// Package diag holds source positions and the one diagnostic type that every
// other package reports with.
package diag

import (
	"errors"
	"fmt"
	"strings"

	"github.com/xre/xre/internal/base/lists"
)

// An Outcome is what a check came to. Its value is the command's exit code,
// and the outcome of several checks is the highest of them.
type Outcome int

// The outcomes.
const (
	Holds     Outcome = iota // checked, and it holds; a diagnostic with this outcome is a warning
	Fails                    // checked, and it does not hold
	Unchecked                // could not be checked
	Undecided                // no answer was found, or a limit was reached
)

// A Code names a kind of diagnostic, such as "unknown-element". Codes are stable.
type Code string

// A Diagnostic is one error or warning. Only Code and Message are always set.
type Diagnostic struct {
	Outcome  Outcome
	Code     Code
	Message  string
	Location Location
	Path     string // of the element in its document, such as /book/chapter[2]
	Expected string // what would have been accepted
	Example  string // a value that goes wrong, as XML
	Notes    []Note
	Hint     string // how to mend it
	Rule     *Rule  // the Schematron assertion that it comes from

	cause error
}

// A Rule is an assert or a report of Schematron, by its attributes. Only Test is always set.
type Rule struct{ ID, Flag, Role, Test string }

// A Note points at a second place, such as the schema line that asks for something.
type Note struct {
	Position Position
	Message  string
}

// New returns a diagnostic with a formatted message.
func New(outcome Outcome, code Code, at Location, format string, args ...any) *Diagnostic {
	return &Diagnostic{Outcome: outcome, Code: code, Location: at, Message: fmt.Sprintf(format, args...)}
}

// WithHint sets d's hint and returns d.
func (d *Diagnostic) WithHint(format string, args ...any) *Diagnostic {
	d.Hint = fmt.Sprintf(format, args...)
	return d
}

// WithNote adds a note to d, unless the position is unknown, and returns d.
func (d *Diagnostic) WithNote(at Position, format string, args ...any) *Diagnostic {
	if at.File != "" {
		d.Notes = append(d.Notes, Note{at, fmt.Sprintf(format, args...)})
	}
	return d
}

// WithCause makes d wrap the error that led to it, for [errors.Is] and [errors.As], and returns d.
func (d *Diagnostic) WithCause(err error) *Diagnostic {
	d.cause = err
	return d
}

// Unwrap returns the error that led to d, such as a reader's, or nil.
func (d *Diagnostic) Unwrap() error { return d.cause }

// Severity returns "warning" or "error".
func (d *Diagnostic) Severity() string {
	if d.Outcome == Holds {
		return "warning"
	}
	return "error"
}

// Error returns the first line of the report: "file:line:column: error: message".
func (d *Diagnostic) Error() string {
	if d.Location.File == "" {
		return d.Severity() + ": " + d.Message
	}
	return d.Location.String() + ": " + d.Severity() + ": " + d.Message
}

// A List is several diagnostics, in the order they are reported.
type List []*Diagnostic

// Error returns the first line of each diagnostic.
func (l List) Error() string {
	return strings.Join(lists.Map(l, (*Diagnostic).Error), "\n")
}

// Unwrap returns the errors that led to the diagnostics in l.
func (l List) Unwrap() (causes []error) {
	for _, d := range l {
		if d.cause != nil {
			causes = append(causes, d.cause)
		}
	}
	return causes
}

// Outcome returns the highest outcome in l.
func (l List) Outcome() Outcome {
	worst := Holds
	for _, d := range l {
		worst = max(worst, d.Outcome)
	}
	return worst
}

// Err returns l if it holds more than warnings, and otherwise nil.
func (l List) Err() error {
	if l.Outcome() == Holds {
		return nil
	}
	return l
}

// From returns the diagnostics in err. Any other error means that something could not be checked.
func From(err error) List {
	if err == nil {
		return nil
	}
	if d, ok := err.(*Diagnostic); ok { //nolint:errorlint // it comes before any list that it wraps
		return List{d}
	}
	if l, ok := errors.AsType[List](err); ok {
		return l
	}
	if d, ok := errors.AsType[*Diagnostic](err); ok {
		return List{d}
	}
	return List{{Outcome: Unchecked, Code: "unchecked", Message: err.Error(), cause: err}}
}
