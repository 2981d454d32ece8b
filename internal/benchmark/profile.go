package main

import (
	"fmt"
	"os"
	"path/filepath"
)

// profile runs our side of the races on a binary that profiles itself, and merges the profiles into one file.
func (b *bench) profile(chosen []race, file string) error {
	b.xre = ""
	if err := b.findBinary("-tags=profile", "-pgo=off", "-trimpath"); err != nil {
		return err
	}
	merge := []string{"tool", "pprof", "-proto", "-output", file}
	for _, r := range chosen {
		args, err := b.expand(r.ours, nil)
		for i := 0; i < b.runs && err == nil; i++ {
			part := fmt.Sprintf("%s-%d.prof", r.name, i)
			merge = append(merge, filepath.Join(b.dir, part))
			if err = os.Setenv("XRE_PROFILE", part); err == nil {
				_, err = b.run(b.xre, args, nil, ourExits(args)...)
			}
		}
		if err != nil {
			return fmt.Errorf("%s: %w", r.name, err)
		}
	}
	return goCommand(merge...)
}
