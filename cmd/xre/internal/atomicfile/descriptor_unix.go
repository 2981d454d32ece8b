//go:build !windows

package atomicfile

import (
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"strconv"

	"golang.org/x/sys/unix"
)

// descriptorName matches the names of open descriptors, once the links in their folders are followed.
// It captures the process, if the name has one, and the number.
const descriptorName = `^(?:/dev|/proc/(\d+)(?:/task/\d+)?)/fd/(\d+)$`

func parseDescriptor(path string) []string {
	if filepath.Base(filepath.Dir(path)) != "fd" {
		return nil
	}
	return regexp.MustCompile(descriptorName).FindStringSubmatch(path)
}

func isDescriptor(path string) bool { return parseDescriptor(path) != nil }

// openDescriptor returns a duplicate of a descriptor, which shares its position. On Linux, opening
// the name would start anew at the beginning of a file, and would fail for a socket.
func openDescriptor(path string) (*os.File, error) {
	parts := parseDescriptor(path)
	self, _ := os.Readlink("/proc/self")
	if process := parts[1]; process != "" && process != self {
		return os.OpenFile(path, os.O_WRONLY|os.O_APPEND, 0)
	}
	number, err := strconv.Atoi(parts[2])
	if err != nil {
		return nil, &fs.PathError{Op: "open", Path: path, Err: unix.EBADF}
	}
	// One that closes on exec was not handed to this process, but opened by it for some other use.
	flags, err := unix.FcntlInt(uintptr(number), unix.F_GETFD, 0)
	if err != nil || flags&unix.FD_CLOEXEC != 0 {
		return nil, &fs.PathError{Op: "open", Path: path, Err: unix.EBADF}
	}
	duplicate, err := unix.FcntlInt(uintptr(number), unix.F_DUPFD_CLOEXEC, 0)
	if err != nil {
		return nil, &fs.PathError{Op: "open", Path: path, Err: err}
	}
	return os.NewFile(uintptr(duplicate), path), nil
}
