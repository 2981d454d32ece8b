//go:build cgo && !netgo && !race

package heap

import (
	"runtime"
	"sync"
	"syscall"
	"testing"

	_ "net" // links the C library, as the command does
)

func TestAThreadReservesNoArenaOfItsOwn(t *testing.T) {
	const threads, arena = 8, 64 << 20
	before := taken(syscall.RLIMIT_AS)
	var started sync.WaitGroup
	started.Add(threads)
	for range threads {
		go func() {
			runtime.LockOSThread()
			started.Done()
			<-t.Context().Done()
		}()
	}
	started.Wait()
	if added := taken(syscall.RLIMIT_AS) - before; added > threads*arena/2 {
		t.Errorf("%d threads took %d MB of addresses", threads, added>>20)
	}
}
