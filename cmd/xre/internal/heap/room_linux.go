package heap

import "syscall"

// Room returns how large the heap may grow under `ulimit -v` and `ulimit -d`, if either is set.
func Room() (room uint64, capped bool) {
	const unlimited, least = ^uint64(0), 64 << 20
	room = unlimited
	// What each limit counts besides the heap, with a margin. Most of it is addresses that the runtime reserves.
	for resource, overhead := range map[int]uint64{syscall.RLIMIT_AS: 784 << 20, syscall.RLIMIT_DATA: 128 << 20} {
		var limit syscall.Rlimit
		if syscall.Getrlimit(resource, &limit) == nil && limit.Cur != unlimited {
			room = min(room, max(limit.Cur, overhead+least)-overhead)
		}
	}
	return room, room != unlimited
}
