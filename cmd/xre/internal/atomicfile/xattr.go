//go:build linux || darwin

package atomicfile

import (
	"errors"
	"io/fs"
	"strings"

	"golang.org/x/sys/unix"
)

// inheritAttributes copies the extended attributes, which on Linux hold the access control list too.
// One that this user may not read or set, such as a security label, is left out.
func (d *draft) inheritAttributes() error {
	names, _ := sized(func(into []byte) (int, error) { return unix.Listxattr(d.path, into) }) // not every disk has any
	for name := range strings.FieldsFuncSeq(string(names), func(r rune) bool { return r == 0 }) {
		value, err := sized(func(into []byte) (int, error) { return unix.Getxattr(d.path, name, into) })
		if err == nil {
			err = unix.Fsetxattr(int(d.Fd()), name, value, 0)
		}
		if err != nil && !errors.Is(err, fs.ErrPermission) && !errors.Is(err, errors.ErrUnsupported) {
			return err
		}
	}
	return nil
}

// sized makes a system call that tells the size of its result when it is given no room.
func sized(call func(into []byte) (int, error)) ([]byte, error) {
	size, err := call(nil)
	if err != nil || size == 0 {
		return nil, err
	}
	result := make([]byte, size)
	size, err = call(result)
	if err != nil {
		return nil, err
	}
	return result[:size], nil
}
