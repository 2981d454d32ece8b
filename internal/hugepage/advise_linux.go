package hugepage

import "syscall"

// advise may fail, and then ordinary pages serve.
func advise(memory []byte) { _ = syscall.Madvise(memory, syscall.MADV_HUGEPAGE) }
