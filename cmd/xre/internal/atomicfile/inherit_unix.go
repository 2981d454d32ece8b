//go:build !windows

package atomicfile

import (
	"errors"
	"io/fs"
	"path/filepath"
	"syscall"

	"github.com/google/renameio/v2"
)

// A draft is a temporary file beside the one it will replace.
type draft = renameio.PendingFile

func newDraft(path string, old fs.FileInfo) (*draft, error) {
	beside := renameio.WithTempDir(filepath.Dir(path))
	if old == nil {
		return renameio.NewPendingFile(path, beside, renameio.WithPermissions(0o666))
	}
	d, err := renameio.NewPendingFile(path, beside)
	if err != nil {
		return nil, err
	}
	if owner, ok := old.Sys().(*syscall.Stat_t); ok {
		_ = d.Chown(int(owner.Uid), int(owner.Gid)) // only root may give a file away
	}
	if err := d.Chmod(old.Mode()); err != nil {
		return nil, errors.Join(err, d.Cleanup())
	}
	return d, nil
}
