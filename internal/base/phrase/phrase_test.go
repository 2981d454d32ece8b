package phrase_test

import (
	"testing"

	"github.com/xre/xre/internal/base/phrase"
)

func TestALiteralShowsWhatCannotBeSeen(t *testing.T) {
	for text, want := range map[string]string{
		"größe `a`":      "\"größe `a`\"",
		"\"\\\n\r\t":     `"\"\\\n\r\t"`,
		"a\u00a0b\u200b": `"a\u{a0}b\u{200b}"`,
	} {
		if got := phrase.Literal(text); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}
