package atomicfile

import (
	"errors"
	"os"
)

// Windows has no names for open descriptors.

func isDescriptor(string) bool { return false }

func openDescriptor(string) (*os.File, error) { return nil, errors.ErrUnsupported }
