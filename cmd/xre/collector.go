package main

import (
	"fmt"
	"os"
	"runtime"
	"runtime/debug"
	"runtime/metrics"
	"sync"
	"sync/atomic"
	"time"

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
		go stopBefore(room)
	}
	if os.Getenv("GOGC") != "" {
		return
	}
	debug.SetGCPercent(600)
	restoreCollector()
}

var (
	// churns says that the run goes through many documents, and keeps nothing of each.
	churns atomic.Bool
	// streaming says that it goes through a document in pieces.
	streaming atomic.Bool
)

// churningHeap is the live heap up to which a run that churns collects less often than usual.
const churningHeap = 8 << 20

// restoreCollector sets the usual percentage after the next collection. But a run that churns or streams
// with little alive would then collect every few documents or pieces, and spend a third of its time on that.
func restoreCollector() {
	runtime.AddCleanup(new(*int), func(usual int) {
		switch live := liveHeap(); {
		case streaming.Load():
			debug.SetGCPercent(streamingPercent(live))
			restoreCollector()
		case churns.Load() && live < churningHeap:
			restoreCollector()
		default:
			debug.SetGCPercent(usual)
		}
	}, 100)
}

// expectPieces readies the collector for a stream, which keeps 5 to 12 MB alive and drops all else.
var expectPieces = sync.OnceFunc(func() {
	if os.Getenv("GOGC") == "" {
		streaming.Store(true)
		debug.SetGCPercent(streamingPercent(liveHeap()))
		restoreCollector()
	}
})

// streamingPercent lets the heap grow to a fixed size, or as usual if half of that is alive.
func streamingPercent(live uint64) int {
	const goal, least = 26 << 20, 7 << 20 // with less alive, the next collection may find much more
	return max(int(100*goal/max(live, least))-100, 100)
}

func liveHeap() uint64 {
	live := []metrics.Sample{{Name: "/gc/heap/live:bytes"}}
	metrics.Read(live)
	return live[0].Value.Uint64()
}

// stopBefore ends the run as undecided once the heap is all but full. The runtime would otherwise end it a moment
// later, with a trace and the exit code of a bad input. It looks between collections too, since on one core
// the program may allocate a hundred megabytes during one.
func stopBefore(room uint64) {
	const interval, overshoot = 10 * time.Millisecond, 24 << 20 // which is within the margin of the room
	objects := []metrics.Sample{{Name: "/memory/classes/heap/objects:bytes"}}
	for range time.Tick(interval) {
		metrics.Read(objects)
		if liveHeap() >= room/10*8 || objects[0].Value.Uint64() > room+overshoot {
			break
		}
	}
	fmt.Fprintf(os.Stderr, "xre: undecided: the memory cap leaves %d MB, and this needs more\n", room>>20)
	const hint = "raise `ulimit -v` or `ulimit -d`, or look for recursion or rules that never end"
	fmt.Fprintln(os.Stderr, "  hint:", hint)
	atomicfile.Exit(int(diag.Undecided))
}
