package main

import (
	"fmt"
	"os"
	"path/filepath"
)

// profile runs our side of the races on a binary that profiles itself, and merges the profiles into one file.
func (b *bench) profile(chosen []race, file string) error {
	b.xre = ""
	if err := b.findBinary("-tags=profile,netgo", "-pgo=off", "-trimpath"); err != nil {
		return err
	}
	file, err := filepath.Abs(file)
	if err != nil {
		return err
	}
	// Naming the binary keeps its full path out of the profile.
	merge := []string{"-C", b.dir, "tool", "pprof", "-symbolize=none", "-proto", "-output", file, filepath.Base(b.xre)}
	for _, r := range chosen {
		args, err := b.expand(r.ours, nil)
		for i := 0; i < b.runs && err == nil; i++ {
			part := fmt.Sprintf("%s-%d.prof", r.name, i)
			merge = append(merge, part)
			err = os.Setenv("XRE_PROFILE", part)
			if err == nil {
				_, err = b.run(b.xre, args, nil, ourExits(args)...)
			}
		}
		if err != nil {
			return fmt.Errorf("%s: %w", r.name, err)
		}
	}
	return goCommand(merge...)
}
