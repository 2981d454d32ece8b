package main

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"runtime"
	"slices"
	"sync"
	"time"

	"golang.org/x/term"

	"github.com/xre/xre/cmd/xre/internal/batch"
	"github.com/xre/xre/cmd/xre/internal/inputs"
	"github.com/xre/xre/cmd/xre/internal/report"
	"github.com/xre/xre/diag"
	"github.com/xre/xre/internal/engine"
	"github.com/xre/xre/spec"
	"github.com/xre/xre/transform"
	"github.com/xre/xre/xmlbridge"
)

// An app is one run of the command.
type app struct {
	sharedFlags
	outcome diag.Outcome
	started time.Time
	pipes   inputs.Pipes
	project string // the xre.yaml that is being run, or ""

	mu        sync.Mutex
	counters  []counter       // for --stats
	streaming transform.Stats // likewise
}

type counter struct {
	name  string
	value int
}

func newApp() *app { return &app{started: time.Now()} }

// prepare acts on the shared flags.
func (a *app) prepare() error {
	if a.jobs > 0 && a.jobs < runtime.GOMAXPROCS(0) {
		runtime.GOMAXPROCS(a.jobs)
	}
	// Catalogs are read when first needed, so a misspelt name would otherwise go unnoticed.
	return cmp.Or(mustExist("--catalog", a.catalogs), mustExist("--allow", a.allow))
}

func mustExist(flag string, paths []string) error {
	for _, path := range paths {
		if _, err := os.Stat(path); err != nil {
			return fmt.Errorf("%s %s: %w", flag, path, errors.Unwrap(err))
		}
	}
	return nil
}

// files says how references are resolved, with open to read the files.
func (a *app) files(open func(path string) (fs.File, error)) xmlbridge.ResolverOptions {
	return xmlbridge.ResolverOptions{Open: open, Catalogs: a.catalogs, SystemCatalogs: true, Allow: a.allow}
}

// newLoader returns a loader that reads schemas with open.
func (a *app) newLoader(open func(path string) (fs.File, error)) *spec.Loader {
	loader := spec.NewLoader(xmlbridge.NewResolver(a.files(open)))
	loader.MaxGoals, loader.XSDVersion = a.maxGoals, a.xsdVersion
	return loader
}

func (a *app) newEngine() *engine.Engine { return a.engineOn(a.newLoader(a.pipes.Open)) }

func (a *app) engineOn(loader *spec.Loader) *engine.Engine {
	reading := xmlbridge.Options{Resolver: loader.Resolver, MaxDepth: a.maxDepth, MaxExpansion: int64(a.maxExpansion)}
	return &engine.Engine{
		Loader: loader, Reading: reading, MaxErrors: a.maxErrors, MaxGoals: a.maxGoals, MaxSteps: a.maxSteps,
	}
}

func isTerminal(f *os.File) bool { return term.IsTerminal(int(f.Fd())) }

func (a *app) palette(f *os.File) report.Palette {
	if a.color == "auto" {
		wanted := os.Getenv("NO_COLOR") == "" && os.Getenv("TERM") != "dumb"
		return report.Palette(wanted && isTerminal(f) && enableColor(f))
	}
	return a.color == "always"
}

// reporting runs body with a reporter that writes to f.
func (a *app) reporting(f *os.File, summary bool, body func(*report.Reporter) error) error {
	options := report.Options{Format: a.format, Color: a.palette(f), Quiet: a.quiet, Summary: summary}
	options.Version, options.DenyWarnings, options.Project = version(), a.denyWarnings, a.project
	r := report.New(f, options)
	err := body(r)
	outcome, closing := r.Close()
	a.outcome = max(a.outcome, outcome)
	return cmp.Or(err, closing)
}

// report reports results that are all known at once.
func (a *app) report(f *os.File, results ...report.Result) error {
	return a.reporting(f, false, func(r *report.Reporter) error { return r.Add(results...) })
}

// reportBeside reports on a file that has been written. What is for people goes to standard error.
func (a *app) reportBeside(r report.Result) error {
	if a.format == report.Text {
		return a.report(os.Stderr, r)
	}
	return a.report(os.Stdout, r)
}

// startProgress starts a bar for some files. It returns nil unless a person is watching.
func (a *app) startProgress(total int) *batch.Progress { return a.startStages("files", total) }

func (a *app) startStages(first string, total int) *batch.Progress {
	if a.quiet || total < 2 || !isTerminal(os.Stderr) {
		return nil
	}
	return batch.StartProgress(os.Stderr, first, total)
}

// count adds to a counter that --stats prints.
func (a *app) count(name string, n int) {
	a.mu.Lock()
	defer a.mu.Unlock()
	if i := slices.IndexFunc(a.counters, func(c counter) bool { return c.name == name }); i >= 0 {
		a.counters[i].value += n
	} else {
		a.counters = append(a.counters, counter{name, n})
	}
}

// countStreaming notes for --stats whether a document was streamed.
func (a *app) countStreaming(s *transform.Stats) {
	a.mu.Lock()
	defer a.mu.Unlock()
	all := &a.streaming
	all.Pieces += s.Pieces
	all.LargestPiece = max(all.LargestPiece, s.LargestPiece)
	// The least reason is kept, which is the same in whatever order documents end.
	if s.NotStreamed != "" && (all.NotStreamed == "" || s.NotStreamed < all.NotStreamed) {
		all.NotStreamed = s.NotStreamed
	}
}

func (a *app) printStats() {
	if !a.stats {
		return
	}
	for _, c := range a.counters {
		fmt.Fprintf(os.Stderr, "%s: %d\n", c.name, c.value)
	}
	if s := a.streaming; s.NotStreamed != "" {
		fmt.Fprintf(os.Stderr, "streamed: no (%s)\n", report.Printable(s.NotStreamed))
	} else if s.Pieces > 0 {
		fmt.Fprintf(os.Stderr, "streamed: yes\npieces: %d\nbytes in the largest piece: %d\n", s.Pieces, s.LargestPiece)
	}
	fmt.Fprintf(os.Stderr, "time: %v\n", time.Since(a.started).Round(10*time.Microsecond))
}
