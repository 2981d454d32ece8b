package validate

import (
	"strconv"
	"strings"

	"github.com/xre/xre/pdmatch/internal/dfa"
	"github.com/xre/xre/xmlbridge"
)

// A nameTable holds what is known of each name, by the scanner's ID for it.
type nameTable struct {
	entries []nameEntry
	hidden  []hiddenCount
}

type nameEntry struct {
	symbol *xmlbridge.Symbol // whose letter this is; scanners reuse IDs
	letter dfa.Letter
	siblings
}

// siblings counts the children with one name, in the innermost open element that has any. Paths show the count.
type siblings struct{ depth, count int }

// A hiddenCount comes back when the element whose children hid it closes.
type hiddenCount struct {
	symbol *xmlbridge.Symbol
	siblings
}

// known returns the entry for a symbol if its letter is set, and otherwise nil.
func (t *nameTable) known(symbol *xmlbridge.Symbol) *nameEntry {
	if id := int(symbol.ID); uint(id) < uint(len(t.entries)) && t.entries[id].symbol == symbol {
		return &t.entries[id]
	}
	return nil
}

func (t *nameTable) learn(symbol *xmlbridge.Symbol, letter dfa.Letter) *nameEntry {
	if more := int(symbol.ID) + 1 - len(t.entries); more > 0 {
		t.entries = append(t.entries, make([]nameEntry, more)...)
	}
	e := &t.entries[symbol.ID]
	e.symbol, e.letter = symbol, letter
	return e
}

func (t *nameTable) forgetLetters() {
	for i := range t.entries {
		t.entries[i].symbol = nil
	}
}

// count notes an element at a depth, and returns its ordinal among its siblings of that name.
func (t *nameTable) count(e *nameEntry, depth int) int {
	if e.depth != depth {
		t.hidden = append(t.hidden, hiddenCount{e.symbol, e.siblings})
		e.siblings = siblings{depth: depth}
	}
	e.count++
	return e.count
}

// close forgets the counts that were begun since hidden had a length.
func (t *nameTable) close(length int) {
	for _, h := range t.hidden[length:] {
		t.entries[h.symbol.ID].siblings = h.siblings
	}
	t.hidden = t.hidden[:length]
}

// closeAll forgets the counts of a document, which may have stopped anywhere.
func (t *nameTable) closeAll() {
	for _, h := range t.hidden {
		t.entries[h.symbol.ID].siblings = siblings{}
	}
	t.hidden = t.hidden[:0]
}

// nameOf returns the name by which the schema knows a symbol.
func (v *Validator) nameOf(symbol *xmlbridge.Symbol) xmlbridge.Name {
	if v.schema.Literal {
		return xmlbridge.Name{Local: symbol.Raw}
	}
	return symbol.Name
}

// maxPathSteps bounds a path. The middle of a longer one is left out.
const maxPathSteps = 40

// path returns the path of the innermost open element, as XPath that leaves out [1].
func (v *Validator) path() string {
	var path strings.Builder
	open := v.frames[1:]
	for i := 0; i < len(open); i++ {
		if i == maxPathSteps/2 && len(open) > maxPathSteps {
			path.WriteString("/…")
			i = len(open) - maxPathSteps/2
		}
		path.WriteString(pathStep(open[i].symbol, open[i].ordinal))
	}
	return path.String()
}

func pathStep(symbol *xmlbridge.Symbol, ordinal int) string {
	if ordinal > 1 && symbol.ID != 0 {
		return "/" + symbol.Raw + "[" + strconv.Itoa(ordinal) + "]"
	}
	return "/" + symbol.Raw
}
