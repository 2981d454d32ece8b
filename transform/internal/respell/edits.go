package respell

import (
	"unicode"
	"unicode/utf8"

	"github.com/xre/xre/internal/base/lists"
	"github.com/xre/xre/internal/base/myers"
)

// An edit replaces the bytes of the old text between two offsets.
type edit struct {
	from, to int
	with     []byte
}

// edits returns the changes between two texts, in order. They are whole words, but for what both texts
// begin and end with. Comparing letters would find more in common, and scatter a new word among the old.
func edits(before, after []byte) []edit {
	start, end := commonEnds(before, after)
	before, after = before[start:len(before)-end], after[start:len(after)-end]
	switch {
	case len(before)+len(after) == 0:
		return nil
	case len(before) == 0 || len(after) == 0: // which spares cutting a long text into words
		return []edit{{start, start + len(before), after}}
	}
	a, inA := words(before)
	b, inB := words(after)
	return lists.Map(myers.Changes(a, b), func(c myers.Change) edit {
		return edit{start + inA[c.From.A], start + inA[c.To.A], after[inB[c.From.B]:inB[c.To.B]]}
	})
}

// commonEnds returns the sizes of the whole characters with which both texts begin, and then end.
func commonEnds(a, b []byte) (start, end int) {
	shorter := min(len(a), len(b))
	for start < shorter && a[start] == b[start] {
		start++
	}
	for start < shorter && !utf8.RuneStart(a[start]) {
		start--
	}
	for end < shorter-start && a[len(a)-1-end] == b[len(b)-1-end] {
		end++
	}
	for end > 0 && !utf8.RuneStart(a[len(a)-end]) {
		end--
	}
	return start, end
}

// words cuts a text into words and other characters. It also returns the offset of each, and of the end.
func words(text []byte) (all [][]byte, offsets []int) {
	afterLetter := false
	for at, r := range string(text) {
		// The scripts from CJK on put no spaces between words.
		isLetter := r < 0x2E80 && (unicode.IsLetter(r) || unicode.IsDigit(r))
		if !isLetter || !afterLetter {
			offsets = append(offsets, at)
		}
		afterLetter = isLetter
	}
	offsets = append(offsets, len(text))
	for i, end := range offsets[1:] {
		all = append(all, text[offsets[i]:end])
	}
	return all, offsets
}
