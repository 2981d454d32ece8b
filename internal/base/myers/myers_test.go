package myers_test

import (
	"bytes"
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/xre/xre/internal/base/myers"
)

// edited applies the changes from a to b, checks the result, and returns the number of lines they touch.
func edited(t *testing.T, a, b [][]byte) (lines int) {
	t.Helper()
	var result [][]byte
	done := 0
	for _, c := range myers.Changes(a, b) {
		result = append(append(result, a[done:c.From.A]...), b[c.From.B:c.To.B]...)
		done = c.To.A
		lines += c.To.A - c.From.A + c.To.B - c.From.B
	}
	if !slices.EqualFunc(append(result, a[done:]...), b, bytes.Equal) {
		t.Fatalf("the changes do not turn %q into %q", a, b)
	}
	return lines
}

func distance(a, b [][]byte) int {
	common := make([]int, len(b)+1)
	for _, x := range a {
		previous := slices.Clone(common)
		for j, y := range b {
			if common[j+1] = max(common[j], previous[j+1]); bytes.Equal(x, y) {
				common[j+1] = previous[j] + 1
			}
		}
	}
	return len(a) + len(b) - 2*common[len(b)]
}

func TestChangesAreRightAndSmallOnesMinimal(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	text := func(most int) (lines [][]byte) {
		for range random.IntN(most) {
			lines = append(lines, []byte{byte('a' + random.IntN(4))})
		}
		return lines
	}
	for range 2000 {
		a, b := text(30), text(30)
		if got, want := edited(t, a, b), distance(a, b); got != want {
			t.Fatalf("%q to %q takes %d edits, want %d", a, b, got, want)
		}
	}
	for range 3 {
		edited(t, text(3000), text(3000))
	}
}

func TestLargeMigrationsStayTight(t *testing.T) {
	var a, b [][]byte
	for i := range 20000 {
		person := [][]byte{[]byte("<person>"), fmt.Append(nil, "<name>", i), []byte("</person>")}
		a = append(append(a, person...), []byte("<tel/>"))
		b = append(append(b, person...), []byte("<phone/>"))
	}
	if got := edited(t, a, b); got != 40000 {
		t.Errorf("renaming 20000 lines touches %d", got)
	}
	inserted := slices.Insert(slices.Clone(a), 100, slices.Repeat([][]byte{[]byte("new")}, 1000)...)
	if got := edited(t, a, inserted); got != 1000 {
		t.Errorf("inserting 1000 lines touches %d", got)
	}
}
