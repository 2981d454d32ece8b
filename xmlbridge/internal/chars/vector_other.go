//go:build !amd64 || purego

package chars

func validBlocks([]byte) int { return 0 }

func (w *Window) classify(blocks int) { w.classifyPortable(blocks) }
