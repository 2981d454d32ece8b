//go:build cgo && !netgo

package heap

import (
	"runtime"
	"syscall"
)

// A plain `go build` links the C library, because the flag parser imports package net. That library gives each
// thread a stack of 8 MB and an arena of 64 MB. xre leaves both all but unused, but `ulimit -v` counts them.
// So the threads are counted against the room, and there are no more processors than a quarter of it can pay for.
func init() {
	perThread = 72 << 20
	if room, capped := roomUnder(syscall.RLIMIT_AS); capped && room/4/perThread < uint64(runtime.GOMAXPROCS(0)) {
		runtime.GOMAXPROCS(max(int(room/4/perThread), 1))
	}
}
