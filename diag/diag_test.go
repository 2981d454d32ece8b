package diag

import (
	"errors"
	"fmt"
	"strings"
	"testing"
)

func TestPlaceCountsCharactersAndEveryKindOfLineEnd(t *testing.T) {
	text := "a\r\nb\rc\né<x/>\nrest"
	got := (&Source{Name: "f", Text: []byte(text)}).At(strings.Index(text, "<")).Location()
	if want := (Location{Position{"f", 4, 2}, "é", "<x/>"}); got != want {
		t.Errorf("got %#v, want %#v", got, want)
	}
}

func TestLongLinesAreClippedBetweenCharacters(t *testing.T) {
	text := strings.Repeat("東", 200)
	got := (&Source{Name: "f", Text: []byte(text)}).At(300).Location()
	if side := strings.Repeat("東", 33); got.Before != "…"+side || got.After != side+"…" || got.Column != 101 {
		t.Errorf("got %#v", got)
	}
}

func TestOutcomes(t *testing.T) {
	warning, fault := Place{}.Warnf("w", "odd"), Place{}.Errorf("e", "bad")
	if err := (List{warning}).Err(); err != nil {
		t.Errorf("a warning became the error %v", err)
	}
	for _, c := range []struct {
		err  error
		want Outcome
	}{
		{nil, Holds},
		{fmt.Errorf("wrapped: %w", fault), Fails},
		{List{warning, fault}, Fails},
		{errors.New("other"), Unchecked},
	} {
		if got := From(c.err).Outcome(); got != c.want {
			t.Errorf("From(%v) has outcome %d, want %d", c.err, got, c.want)
		}
	}
}
