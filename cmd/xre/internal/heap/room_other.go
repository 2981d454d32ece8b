//go:build !linux

package heap

// Room reports that no cap on memory is known.
func Room() (room uint64, capped bool) { return 0, false }
