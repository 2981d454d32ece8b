//go:build cgo && !netgo && !race

package heap

import (
	"runtime"
	"syscall"
	"testing"

	_ "net" // links the C library, as the command does
)

func TestRoomAllowsForTheThreadsToCome(t *testing.T) {
	const free, processors = 4 << 30, 32
	var old syscall.Rlimit
	if syscall.Getrlimit(syscall.RLIMIT_AS, &old) != nil ||
		syscall.Setrlimit(syscall.RLIMIT_AS, &syscall.Rlimit{Cur: taken(syscall.RLIMIT_AS) + free, Max: old.Max}) != nil {
		t.Skip("cannot set a limit on addresses")
	}
	defer func() { _ = syscall.Setrlimit(syscall.RLIMIT_AS, &old) }()
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(processors))
	room, capped := Room()
	started, _ := runtime.ThreadCreateProfile(nil)
	if arenas := uint64(max(processors-started, 0)) * 64 << 20; !capped || room+arenas > free {
		t.Errorf("of %d MB, the heap may take %d, and threads %d", free>>20, room>>20, arenas>>20)
	}
}
