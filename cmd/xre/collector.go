package main

import (
	"fmt"
	"os"
	"runtime"
	"runtime/debug"
	"runtime/metrics"
	"sync/atomic"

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
	restoreCollector(debug.SetGCPercent(600))
}

// churns says that the run goes through many documents, and keeps nothing of each.
var churns atomic.Bool

// restoreCollector sets the usual percentage after the next collection. But a run that churns
// with little alive would then collect every few documents, and spend a third of its time on that.
func restoreCollector(usual int) {
	runtime.AddCleanup(new(*int), func(usual int) {
		if churns.Load() && liveHeap() < 8<<20 {
			restoreCollector(usual)
		} else {
			debug.SetGCPercent(usual)
		}
	}, usual)
}

func liveHeap() uint64 {
	live := []metrics.Sample{{Name: "/gc/heap/live:bytes"}}
	metrics.Read(live)
	return live[0].Value.Uint64()
}

// stopBefore ends the run as undecided once a collection leaves the heap all but full.
// The runtime would otherwise end it a moment later, with a trace and the exit code of a bad input.
func stopBefore(room uint64) {
	runtime.AddCleanup(new(*int), func(room uint64) {
		if liveHeap() < room/10*8 {
			stopBefore(room)
			return
		}
		fmt.Fprintf(os.Stderr, "xre: undecided: the memory cap leaves %d MB, and this needs more\n", room>>20)
		const hint = "raise `ulimit -v` or `ulimit -d`, or look for recursion or rules that never end"
		fmt.Fprintln(os.Stderr, "  hint:", hint)
		atomicfile.Exit(int(diag.Undecided))
	}, room)
}
