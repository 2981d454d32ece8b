//go:build !windows

package main

import "os"

// enableColor reports whether a terminal understands ANSI escapes.
func enableColor(*os.File) bool { return true }
