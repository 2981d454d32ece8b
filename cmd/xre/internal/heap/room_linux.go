package heap

import (
	"fmt"
	"os"
	"runtime"
	"syscall"
)

// perThread is the addresses that each thread takes outside the heap, if the C library starts it.
var perThread uint64

// Room returns how large the heap may grow under `ulimit -v` and `ulimit -d`, if either is set.
// It must be called while the heap is small.
func Room() (room uint64, capped bool) {
	// The margin is for the runtime's own tables, and for the heap's growing by 64 MB at a time.
	const least, margin = 64 << 20, 48 << 20
	// There is a thread for each processor, and a few that wait in system calls or watch the others.
	started, _ := runtime.ThreadCreateProfile(nil)
	toCome := uint64(max(runtime.GOMAXPROCS(0)+5-started, 0)) * perThread
	addresses, capsAddresses := roomUnder(syscall.RLIMIT_AS)
	data, capsData := roomUnder(syscall.RLIMIT_DATA)
	room = min(addresses-min(addresses, toCome), data)
	return max(room, least+margin) - margin, capsAddresses || capsData
}

// roomUnder returns what is left of a resource, and whether there is a limit on it.
func roomUnder(resource int) (room uint64, capped bool) {
	const unlimited = ^uint64(0)
	var limit syscall.Rlimit
	if syscall.Getrlimit(resource, &limit) != nil || limit.Cur == unlimited {
		return unlimited, false
	}
	return limit.Cur - min(limit.Cur, taken(resource)), true
}

// taken returns how much of a resource is in use. For addresses, most of that
// is what the runtime reserves, which differs between versions of Go.
func taken(resource int) uint64 {
	pageSize := uint64(os.Getpagesize())
	var addresses, data, other uint64
	status, _ := os.ReadFile("/proc/self/statm")
	if _, err := fmt.Sscan(string(status), &addresses, &other, &other, &other, &other, &data); err != nil {
		addresses, data = 1280<<20/pageSize, 80<<20/pageSize
	}
	if resource == syscall.RLIMIT_AS {
		return addresses * pageSize
	}
	return data * pageSize
}
