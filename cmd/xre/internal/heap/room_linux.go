package heap

import (
	"fmt"
	"os"
	"syscall"
)

// Room returns how large the heap may grow under `ulimit -v` and `ulimit -d`, if either is set.
// It must be called while the heap is small.
func Room() (room uint64, capped bool) {
	// The margin is for the stacks of threads, and for the heap's growing by 64 MB at a time.
	const unlimited, least, margin = ^uint64(0), 64 << 20, 48 << 20
	room = unlimited
	for _, resource := range []int{syscall.RLIMIT_AS, syscall.RLIMIT_DATA} {
		var limit syscall.Rlimit
		if syscall.Getrlimit(resource, &limit) == nil && limit.Cur != unlimited {
			overhead := taken(resource) + margin
			room = min(room, max(limit.Cur, overhead+least)-overhead)
		}
	}
	return room, room != unlimited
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
