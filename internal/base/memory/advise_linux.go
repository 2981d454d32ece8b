package memory

import "golang.org/x/sys/unix"

// advise may fail, and then ordinary pages serve.
func advise(memory []byte) { _ = unix.Madvise(memory, unix.MADV_HUGEPAGE) }
