//go:build unix

package inputs

import (
	"os"
	"syscall"
)

// openDocument is os.Open without the five system calls that offer a file to the
// network poller, which refuses it. They are half of those that a small document needs.
func openDocument(path string) (*os.File, error) {
	fd, err := syscall.Open(path, syscall.O_RDONLY|syscall.O_CLOEXEC, 0)
	if err != nil {
		return os.Open(path) // which retries after a signal, and words the error
	}
	return os.NewFile(uintptr(fd), path), nil
}
