package main

import (
	"fmt"
	"os"
	"runtime"
	"runtime/debug"
	"runtime/metrics"

	"github.com/xre/xre/cmd/xre/internal/atomicfile"
	"github.com/xre/xre/cmd/xre/internal/heap"
	"github.com/xre/xre/diag"
	"github.com/xre/xre/internal/base/memory"
)

// tuneCollector puts off the first collection until the heap holds 24 MB in place
// of 4. Most runs end before that, and what a schema allocates stays alive anyway.
// Under a memory cap, it has the collector work harder rather than run out.
func tuneCollector() {
	if room, capped := heap.Room(); capped {
		if os.Getenv("GOMEMLIMIT") == "" {
			debug.SetMemoryLimit(int64(room / 10 * 9))
		}
		memory.Room = int64(room)
		stopBefore(room)
	}
	if os.Getenv("GOGC") != "" {
		return
	}
	usual := debug.SetGCPercent(600)
	runtime.AddCleanup(new(*int), func(percent int) { debug.SetGCPercent(percent) }, usual)
}

// stopBefore ends the run as undecided once a collection leaves the heap all but full.
// The runtime would otherwise end it a moment later, with a trace and the exit code of a bad input.
func stopBefore(room uint64) {
	runtime.AddCleanup(new(*int), func(room uint64) {
		live := []metrics.Sample{{Name: "/gc/heap/live:bytes"}}
		metrics.Read(live)
		if live[0].Value.Uint64() < room/10*8 {
			stopBefore(room)
			return
		}
		fmt.Fprintf(os.Stderr, "xre: undecided: the memory cap leaves %d MB, and this needs more\n", room>>20)
		const hint = "raise `ulimit -v` or `ulimit -d`, or look for recursion or rules that never end"
		fmt.Fprintln(os.Stderr, "  hint:", hint)
		atomicfile.Exit(int(diag.Undecided))
	}, room)
}
