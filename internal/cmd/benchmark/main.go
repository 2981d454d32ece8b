// Benchmark times xre beside the other tools that are installed, and prints a Markdown table.
// From the root of the repository:
//
//	go run ./internal/cmd/benchmark [-runs N] [-scale FACTOR] [-xre BINARY] [-dir FOLDER] [RACE...]
//
// It generates its inputs, and confirms that xre does the work before it times it.
// A race runs without its peer if that is not installed, and is left out if its schema is not.
//
// With -profile FILE it times nothing, and writes the profile that guides the compiler:
//
//	go run ./internal/cmd/benchmark -profile cmd/xre/default.pgo
package main

import (
	"flag"
	"fmt"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"

	"github.com/xre/xre/internal/base/lists"
	"github.com/xre/xre/internal/cmd/internal/script"
)

func main() {
	var b bench
	flag.IntVar(&b.runs, "runs", 5, "time each command `N` times")
	flag.Float64Var(&b.scale, "scale", 1, "multiply the size of the large inputs by `FACTOR`")
	flag.StringVar(&b.xre, "xre", "", "time this `binary` (default: build ./cmd/xre)")
	flag.StringVar(&b.dir, "dir", "", "keep the inputs in this `folder` (default: a temporary one)")
	flag.StringVar(&b.profileFile, "profile", "",
		"write a CPU profile of the races to this `file`, in place of the table")
	flag.Parse()
	script.Run(b.main)
}

// A bench is where and how the races are run.
type bench struct {
	runs        int
	scale       float64
	xre, dir    string
	profileFile string
}

func (b *bench) main() {
	chosen := choose(flag.Args())
	if b.runs < 1 || b.scale <= 0 {
		script.Failf("-runs and -scale must be positive")
	}
	if b.dir == "" {
		b.dir = script.Must(os.MkdirTemp("", "xre-benchmark-"))
		defer func() { script.Check(os.RemoveAll(b.dir)) }()
	}
	b.writeWorkloads()
	if b.profileFile != "" {
		b.profile(chosen)
		return
	}
	b.findBinary()
	fmt.Println("| Race | Work | xre | Memory | Peer | Peer's time | Ratio |\n|---|---|--:|--:|---|--:|--:|")
	for _, r := range chosen {
		fmt.Println(b.race(r))
	}
}

// choose returns the named races, or all, without those whose schemas are not installed.
func choose(names []string) (chosen []race) {
	known := lists.Map(races, func(r race) string { return r.name })
	for _, name := range names {
		if !slices.Contains(known, name) {
			script.Failf("unknown race %q; the races are %s", name, strings.Join(known, ", "))
		}
	}
	for _, r := range races {
		switch file := missingFile(r.ours); {
		case len(names) > 0 && !slices.Contains(names, r.name):
		case file != "":
			log.Printf("%s is left out: it needs %s", r.name, file)
		default:
			chosen = append(chosen, r)
		}
	}
	return chosen
}

// findBinary builds xre with some flags, unless a binary was named.
func (b *bench) findBinary(flags ...string) {
	const command = "github.com/xre/xre/cmd/xre"
	if b.xre == "" {
		b.xre = filepath.Join(b.dir, "xre.exe")
		script.Output(exec.Command("go", slices.Concat([]string{"build", "-o", b.xre}, flags, []string{command})...))
	}
	b.xre = script.Must(filepath.Abs(b.xre))
}
