package eval

import (
	"cmp"
	"math"

	"github.com/xre/xre/diag"
	"github.com/xre/xre/transform/internal/value"
)

// A function that ends in a call is a loop, and no call waits in it, so the limit on waiting calls never
// stops one that is endless. The rounds of each loop are counted instead. All calls together are not:
// a join makes a square number of them and still ends, and who makes which depends on the cores.
//
// A program that chooses is run in slices, which cut its loops apart. There the count is the cost of
// an alternative: the steps on the way to it, which are the same whoever ran them.

const (
	baseCalls = 100_000_000
	baseCost  = 10 * baseCalls // which takes in all loops, and the searches that are collected
	// callsPerByte lets a loop pass over the document a few times, however low the limit is set.
	callsPerByte = 10
	// headStart is not counted against an alternative, so that the others get a turn
	// before an endless one stops the run.
	headStart = 4 * budget
)

// maxCalls returns the rounds that one loop may make on a document of some size.
func (p *Program) maxCalls(maxSteps int64, size int) int64 {
	base, extra := int64(baseCalls), callsPerByte*int64(size)
	if p.chooses {
		base, extra = baseCost, extra+headStart
	}
	return min(cmp.Or(maxSteps, base), math.MaxInt64/2) + extra
}

func (m *machine) endless() value.Value {
	return halt(overLimit(m.program.at, "step-limit", "a chain of calls has not ended after %d steps", m.maxCalls).
		WithHint(raiseTheLimit))
}

func (m *machine) tooDeep() value.Value {
	const message = "more than %d calls are waiting for a result"
	return halt(overLimit(m.program.at, "recursion-limit", message, m.maxWaiting).WithHint(raiseTheLimit))
}

// maxNesting bounds collections within collections, each of which takes some of Go's stack.
const maxNesting = 10_000

const raiseTheLimit = "look for recursion that never ends, or raise the limit with --max-steps"

func overLimit(at diag.Place, code diag.Code, format string, args ...any) *diag.Diagnostic {
	return diag.New(diag.Undecided, code, at.Location(), format, args...)
}
