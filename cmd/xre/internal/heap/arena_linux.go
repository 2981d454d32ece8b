//go:build cgo && !netgo

package heap

// A plain `go build` links the C library, because the flag parser imports package net. That library reserves 64 MB
// of addresses for each thread's allocations. xre makes none, but under `ulimit -v` the reservations leave no room
// for the heap. So all threads share one arena, which must be said before the Go runtime starts the first of them.
// A build that does not link the library anyway, such as a release, leaves this file out.

/*
#include <malloc.h>

__attribute__((constructor)) static void share_one_arena(void) {
#ifdef M_ARENA_MAX
	mallopt(M_ARENA_MAX, 1);
#endif
}
*/
import "C"
