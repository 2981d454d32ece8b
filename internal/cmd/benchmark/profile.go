package main

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"

	"github.com/xre/xre/internal/cmd/internal/script"
)

// profile runs our side of the races on a binary that profiles itself, and merges the profiles into one file.
func (b *bench) profile(chosen []race) {
	b.xre = ""
	b.findBinary("-tags=profile,netgo", "-pgo=off", "-trimpath")
	file := script.Must(filepath.Abs(b.profileFile))
	// Naming the binary keeps its full path out of the profile.
	merge := []string{"-C", b.dir, "tool", "pprof", "-symbolize=none", "-proto", "-output", file, filepath.Base(b.xre)}
	for _, r := range chosen {
		args := b.expand(r.ours, nil)
		for i := range b.runs {
			part := fmt.Sprintf("%s-%d.prof", r.name, i)
			merge = append(merge, part)
			script.Check(os.Setenv("XRE_PROFILE", part))
			b.run(b.xre, args, nil, ourExits(args)...)
		}
	}
	script.Output(exec.Command("go", merge...))
}
