//go:build !linux

package main

func heapRoom() (room uint64, capped bool) { return 0, false }
