package hugepage

import "golang.org/x/sys/unix"

// advise may fail, and then ordinary pages serve.
func advise(memory []byte) { _ = unix.Madvise(memory, unix.MADV_HUGEPAGE) }

// populate maps the pages of memory without changing it. It works back
// from the end, so that it meets whoever fills the memory only once.
func populate(memory []byte) {
	const step = 2 << 20
	for start := (len(memory) - 1) / step * step; start >= 0; start -= step {
		if unix.Madvise(memory[start:min(start+step, len(memory))], unix.MADV_POPULATE_WRITE) != nil {
			return // before Linux 5.14
		}
	}
}
