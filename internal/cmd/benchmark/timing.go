package main

import (
	"fmt"
	"io"
	"os/exec"
	"slices"
	"time"

	"github.com/xre/xre/internal/cmd/internal/script"
)

// race times both sides in turns, so that a busy moment slows them alike, and returns the row of their medians.
func (b *bench) race(r race) string {
	ours, peer := b.expand(r.ours, nil), b.expand(r.peer, nil)
	b.confirm(r)
	var ourTimes, peerTimes, memory []float64
	for range b.runs {
		u := b.run(b.xre, ours, nil, ourExits(ours)...)
		ourTimes, memory = append(ourTimes, u.seconds), append(memory, u.megabytes)
		if installed(r.peer) {
			peerTimes = append(peerTimes, b.run(peer[0], peer[1:], nil, 0).seconds)
		}
	}
	peak, theirs := "", "not installed | "
	if median(memory) > 0 {
		peak = fmt.Sprintf("%.0f MB", median(memory))
	}
	if peerTimes != nil {
		theirs = fmt.Sprintf("%.3f s | %.1f×", median(peerTimes), median(peerTimes)/median(ourTimes))
	}
	return fmt.Sprintf("| `%s` | %s | %.3f s | %s | %s | %s |",
		r.name, r.work, median(ourTimes), peak, r.peerName, theirs)
}

// ourExits returns the exit codes of a command that has done its work. For a comparison, that is either answer.
func ourExits(args []string) []int {
	if args[0] == "subtype" {
		return []int{0, 1}
	}
	return []int{0}
}

func median(values []float64) float64 {
	sorted := slices.Sorted(slices.Values(values))
	return (sorted[(len(sorted)-1)/2] + sorted[len(sorted)/2]) / 2
}

// A usage is what one run of a command took.
type usage struct{ seconds, megabytes float64 }

// run runs a command that must end with one of some exit codes.
func (b *bench) run(program string, args []string, stdout io.Writer, exits ...int) usage {
	cmd := exec.Command(program, args...)
	cmd.Dir, cmd.Stdout = b.dir, stdout
	start := time.Now()
	err := cmd.Run()
	seconds := time.Since(start).Seconds()
	if cmd.ProcessState == nil {
		script.Check(err)
	}
	if code := cmd.ProcessState.ExitCode(); !slices.Contains(exits, code) {
		script.Failf("%s %s: exit %d, want %v", program, args[:min(len(args), 4)], code, exits)
	}
	return usage{seconds, float64(peakMemory(cmd.ProcessState)) / (1 << 20)}
}
