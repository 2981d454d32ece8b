package typetest

import "testing"

// Rounds returns how many cases a random test tries: n, or a fifth of that under -short.
func Rounds(n int) uint64 {
	if testing.Short() {
		n /= 5
	}
	return uint64(n)
}

// Long skips a test under -short. It is for those that fewer rounds would not make quick.
func Long(t *testing.T) {
	if testing.Short() {
		t.Skip("it takes long")
	}
}
