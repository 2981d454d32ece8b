package xre_test

import (
	"context"
	"fmt"
	"strconv"
	"testing"

	"github.com/xre/xre/diag"
	"github.com/xre/xre/spec/xre"
)

func TestAChainOfImportsIsALimitAndNoCycle(t *testing.T) {
	for length, want := range map[int]diag.Outcome{100: diag.Holds, 101: diag.Undecided} {
		text := func(n int) []byte {
			if n == length {
				return []byte("start r[]")
			}
			return fmt.Appendf(nil, "import %q as next\nstart next", strconv.Itoa(n+1))
		}
		importer := func(_, name string) (xre.Import, error) {
			n, err := strconv.Atoi(name)
			return xre.Import{Name: name, Text: text(n)}, err
		}
		_, _, err := xre.Load("1", text(1), xre.Options{Import: importer})
		if got := diag.From(err).Outcome(); got != want {
			t.Errorf("%d files: got outcome %d, want %d: %v", length, got, want, err)
		}
	}
}

func TestSetOperationsKeepToTheirBounds(t *testing.T) {
	const difference = "((a[] | b[])*, a[], (a[] | b[]){3}) except ((a[] | b[])*, b[], (a[] | b[]){2})"
	done, cancel := context.WithCancel(t.Context())
	cancel()
	for name, c := range map[string]struct {
		options xre.Options
		want    diag.Outcome
	}{
		"by default":          {xre.Options{}, diag.Holds},
		"with few goals":      {xre.Options{MaxGoals: 3}, diag.Undecided},
		"with a done context": {xre.Options{Context: done}, diag.Undecided},
	} {
		_, err := xre.Inline("type", difference, c.options)
		if got := diag.From(err).Outcome(); got != c.want {
			t.Errorf("%s: got outcome %d, want %d: %v", name, got, c.want, err)
		}
	}
}
