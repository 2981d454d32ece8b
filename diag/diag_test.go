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

func TestColumnsOfALongLineAreCountedOnce(t *testing.T) {
	const unit, units = "é東x", 1000
	s := &Source{Text: []byte("first\n" + strings.Repeat(unit, units))}
	for _, i := range []int{units, 0, 43, 500, 42, 999} {
		got := s.At(len("first\n") + i*len(unit)).Position()
		if want := (Position{Line: 2, Column: 3*i + 1}); got != want {
			t.Errorf("after %d units: got %v, want %v", i, got, want)
		}
	}
	if want := len(s.Text)/countSpacing + 1; len(s.counts) != want {
		t.Errorf("%d counts are kept, want %d", len(s.counts), want)
	}
}

func TestADiagnosticWrapsItsCause(t *testing.T) {
	inner := List{New(Fails, "no-root", Location{}, "inner")}
	cause := fmt.Errorf("reading: %w", inner)
	d := New(Unchecked, "unreadable", Location{}, "outer").WithCause(cause)
	if !errors.Is(List{inner[0], d}, cause) || !errors.Is(From(errors.ErrUnsupported), errors.ErrUnsupported) {
		t.Error("a list hides the cause")
	}
	if got := From(d); len(got) != 1 || got[0] != d {
		t.Errorf("From gives %v, want the outer diagnostic", got)
	}
}
