package transform

import "github.com/xre/xre/transform/internal/eval"

// Shared returns options under which even the smallest document is worked on by several goroutines,
// and is too large to be held in memory.
func Shared(o RunOptions) RunOptions {
	o.Jobs, o.grain = 3, eval.Grain{Items: 1, IDs: 1, Bytes: 1}
	o.readBack.MaxHeld = 1
	return o
}

// InPieces returns options under which a stream is cut wherever it can be after some bytes.
func InPieces(o RunOptions, size int) RunOptions {
	o.piece = size
	return o
}

// MatchInPieces is InPieces for a pattern.
func MatchInPieces(o MatchOptions, size int) MatchOptions {
	o.piece = size
	return o
}
