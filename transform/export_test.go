package transform

import "github.com/xre/xre/transform/internal/eval"

// Shared returns options under which even the smallest document is worked on by several goroutines,
// and is too large to be held in memory.
func Shared(o RunOptions) RunOptions {
	o.Jobs, o.grain = 3, eval.Grain{Items: 1, IDs: 1, Bytes: 1}
	o.readBack.MaxHeld = 1
	return o
}
