package fault

import (
	"fmt"
	"slices"

	"github.com/xre/xre/diag"
	"github.com/xre/xre/internal/base/phrase"
	"github.com/xre/xre/internal/base/spelling"
)

// An Entry is a diagnostic that is already in a log, and that more can be said about.
type Entry struct{ d *diag.Diagnostic }

// Note points at a second place, unless that is nowhere.
func (e Entry) Note(at diag.Place, format string, args ...any) Entry {
	return Entry{e.d.WithNote(at.Position(), format, args...)}
}

// Hint says how to mend the fault.
func (e Entry) Hint(format string, args ...any) { e.d.Hint = fmt.Sprintf(format, args...) }

// Expect lists what would have been accepted.
func (e Entry) Expect(words []string) Entry {
	e.d.Expected = phrase.Or(words...)
	return e
}

// Suggest gives a hint if word looks like a misspelling of a candidate.
func (e Entry) Suggest(word string, candidates []string) {
	if near, ok := spelling.Closest(word, slices.Values(candidates)); ok {
		e.Hint("did you mean %q?", near)
	}
}
