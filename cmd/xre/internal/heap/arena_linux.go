//go:build cgo && !netgo

package heap

import (
	"os"
	"syscall"
)

// A plain `go build` links the C library, which reserves 64 MB of addresses for each
// thread's allocations. xre makes none, but under `ulimit -v` the reservations leave no
// room for the heap. The library reads its settings once, so xre starts again with them.
func init() {
	const setting, unlimited = "MALLOC_ARENA_MAX", ^uint64(0)
	var addresses syscall.Rlimit
	if syscall.Getrlimit(syscall.RLIMIT_AS, &addresses) != nil || addresses.Cur == unlimited {
		return
	}
	if _, set := syscall.Getenv(setting); !set {
		_ = syscall.Exec("/proc/self/exe", os.Args, append(syscall.Environ(), setting+"=1")) // if it fails, go on as we are
	}
}
