package transform_test

import (
	"strings"
	"testing"

	"github.com/xre/xre/internal/typetest"
	"github.com/xre/xre/transform"
)

func TestMaxStepsEndsALoopOfCalls(t *testing.T) {
	typetest.Long(t)
	const (
		endless   = "fun f(x as r[Any]) -> r[Any] = f(x)\n"
		countdown = "fun down(n as Int) -> Int = if n = 0 then 0 else down(n - 1)\n"
		main      = "fun main(doc as r[Any]) -> r[Any] = "
		stopped   = "[step-limit]"
	)
	for _, c := range []struct{ name, source, input, want string }{
		{"a tail call", endless + main + "f(doc)", "<r/>", stopped},
		{"mutual tail calls", "fun f(x as r[Any]) -> r[Any] = g(x)\nfun g(x as r[Any]) -> r[Any] = f(x)\n" + main + "f(doc)", "<r/>", stopped},
		{"a call after items", "fun f(n as Int) -> a[]* = a[], f(n)\n" + main + "r[f(0)]", "<r/>", stopped},
		{"a loop that deep calls interrupt", "fun deep(n as Int) -> Int = if n = 0 then 0 else 1 + deep(n - 1)\n" +
			"fun f(n as Int) -> r[] = f(deep(n))\n" + main + "f(600)", "<r/>", stopped},
		{"every alternative", endless + main + "f(doc) ? f(doc)", "<r/>", stopped},
		{"one alternative", endless + main + "f(doc) ? doc", "<r/>", "<r/>"},
		{"loops that are each short enough", countdown + main + "r[down(900) + down(900)]", "<r/>", "<r>0</r>"},
		{"a loop that is too long", countdown + main + "r[down(1100)]", "<r/>", stopped},
		{"the same on a larger document", countdown + main + "r[down(1100)]", "<r>" + strings.Repeat("x", 20) + "</r>", "<r>0</r>"},
	} {
		got := resultsOf(t, mustCompile(t, c.source), c.input, transform.RunOptions{MaxSteps: 1000}, 1)
		if !strings.HasSuffix(strings.TrimSpace(got[0]), c.want) {
			t.Errorf("%s: got %q, want %s", c.name, got, c.want)
		}
	}
}
