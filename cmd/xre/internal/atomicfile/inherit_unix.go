//go:build !windows

package atomicfile

import (
	"io/fs"
	"syscall"
)

// inherit gives the draft the owner, extended attributes and mode of the file that it will replace.
func (d *draft) inherit(old fs.FileInfo) error {
	if owner, ok := old.Sys().(*syscall.Stat_t); ok {
		_ = d.Chown(int(owner.Uid), int(owner.Gid)) // only root may give a file away
	}
	if err := d.inheritAttributes(); err != nil {
		return err
	}
	return d.Chmod(old.Mode()) // last, since a file that is read-only takes no attributes
}
