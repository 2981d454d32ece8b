// Benchmark times xre beside the other tools that are installed, and prints a Markdown table.
// From the root of the repository:
//
//	go run ./internal/benchmark [-runs N] [-scale FACTOR] [-xre BINARY] [-dir FOLDER] [RACE...]
//
// It generates its inputs, and confirms that xre does the work before it times it.
// A race runs without its peer if that is not installed, and is left out if its schema is not.
package main

import (
	"cmp"
	"flag"
	"fmt"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
)

func main() {
	log.SetFlags(0)
	var b bench
	flag.IntVar(&b.runs, "runs", 5, "time each command `N` times")
	flag.Float64Var(&b.scale, "scale", 1, "multiply the size of the large inputs by `FACTOR`")
	flag.StringVar(&b.xre, "xre", "", "time this `binary` (default: build ./cmd/xre)")
	flag.StringVar(&b.dir, "dir", "", "keep the inputs in this `folder` (default: a temporary one)")
	flag.Parse()
	if err := b.main(flag.Args()); err != nil {
		log.Fatal(err)
	}
}

// A bench is where and how the races are run.
type bench struct {
	runs     int
	scale    float64
	xre, dir string
}

func (b *bench) main(names []string) (err error) {
	chosen, err := choose(names)
	if err != nil {
		return err
	}
	if b.runs < 1 || b.scale <= 0 {
		return fmt.Errorf("-runs and -scale must be positive")
	}
	if b.dir == "" {
		if b.dir, err = os.MkdirTemp("", "xre-benchmark-"); err != nil {
			return err
		}
		defer func() { err = cmp.Or(err, os.RemoveAll(b.dir)) }()
	}
	if err := cmp.Or(b.writeWorkloads(), b.findBinary()); err != nil {
		return err
	}
	fmt.Println("| Race | Work | xre | Memory | Peer | Peer's time | Ratio |\n|---|---|--:|--:|---|--:|--:|")
	for _, r := range chosen {
		if file := missingFile(r.ours); file != "" {
			log.Printf("%s is left out: it needs %s", r.name, file)
			continue
		}
		row, err := b.race(r)
		if err != nil {
			return fmt.Errorf("%s: %w", r.name, err)
		}
		fmt.Println(row)
	}
	return nil
}

func choose(names []string) ([]race, error) {
	var known []string
	for _, r := range races {
		known = append(known, r.name)
	}
	for _, name := range names {
		if !slices.Contains(known, name) {
			return nil, fmt.Errorf("unknown race %q; the races are %s", name, strings.Join(known, ", "))
		}
	}
	return slices.DeleteFunc(slices.Clone(races), func(r race) bool { return len(names) > 0 && !slices.Contains(names, r.name) }), nil
}

func (b *bench) findBinary() (err error) {
	build := b.xre == ""
	if b.xre, err = filepath.Abs(cmp.Or(b.xre, filepath.Join(b.dir, "xre.exe"))); err != nil || !build {
		return err
	}
	cmd := exec.Command("go", "build", "-o", b.xre, "github.com/xre/xre/cmd/xre")
	cmd.Stderr = os.Stderr
	return cmd.Run()
}
