package main

import (
	"os"
	"runtime"
	"runtime/debug"

	"github.com/xre/xre/cmd/xre/internal/heap"
)

// tuneCollector puts off the first collection until the heap holds 24 MB in place
// of 4. Most runs end before that, and what a schema allocates stays alive anyway.
// Under a memory cap, it has the collector work harder rather than run out.
func tuneCollector() {
	if room, capped := heap.Room(); capped && os.Getenv("GOMEMLIMIT") == "" {
		debug.SetMemoryLimit(int64(room))
	}
	if os.Getenv("GOGC") != "" {
		return
	}
	usual := debug.SetGCPercent(600)
	runtime.AddCleanup(new(*int), func(percent int) { debug.SetGCPercent(percent) }, usual)
}
