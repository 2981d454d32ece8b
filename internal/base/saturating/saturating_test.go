package saturating

import (
	"math"
	"testing"
)

func TestResultsStopAtUnbounded(t *testing.T) {
	const unbounded = math.MaxInt
	for _, c := range []struct{ a, b, sum, product int }{
		{2, 3, 5, 6},
		{0, unbounded, unbounded, 0},
		{1, unbounded - 2, unbounded - 1, unbounded - 2},
		{2, unbounded / 2, unbounded/2 + 2, unbounded - 1},
		{3, unbounded / 2, unbounded/2 + 3, unbounded},
		{unbounded, unbounded, unbounded, unbounded},
	} {
		if Add(c.a, c.b) != c.sum || Add(c.b, c.a) != c.sum || Mul(c.a, c.b) != c.product || Mul(c.b, c.a) != c.product {
			t.Errorf("%d and %d: sum %d, product %d", c.a, c.b, Add(c.a, c.b), Mul(c.a, c.b))
		}
	}
}
