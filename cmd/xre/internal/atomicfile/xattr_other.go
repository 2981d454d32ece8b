//go:build !linux && !darwin && !windows

package atomicfile

// inheritAttributes does nothing where extended attributes work in another way than on Linux and macOS.
func (*draft) inheritAttributes() error { return nil }
