package heap

import (
	"os"
	"runtime"
	"syscall"
)

// size covers the loading of a large schema. Only the pages that get used are resident.
const size = 12 << 20

// The runtime offers no way to advise on its heap. But advice on a block stays
// with the addresses, and once the block is collected they are the next to be used.
func init() {
	if len(os.Args) > 1 && (os.Args[1] == "edit" || os.Args[1] == "version") {
		return // they seldom load a schema, and touch too few pages to pay for the collection
	}
	if syscall.Madvise(make([]byte, size), syscall.MADV_HUGEPAGE) == nil {
		runtime.GC()
	}
}
