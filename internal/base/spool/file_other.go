//go:build !windows

package spool

import (
	"errors"
	"os"
)

const folderVariable = "TMPDIR"

// createNameless returns a temporary file that lasts only while it is open.
func createNameless() (*os.File, error) {
	f, err := os.CreateTemp("", "xre-")
	if err != nil {
		return nil, err
	}
	if err := os.Remove(f.Name()); err != nil {
		return nil, errors.Join(err, f.Close())
	}
	return f, nil
}
