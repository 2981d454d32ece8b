//go:build !unix

package inputs

import "os"

func openDocument(path string) (*os.File, error) { return os.Open(path) }
