// Package engine joins the loader, the validator and the containment procedure
// into whole jobs. The command and the root package are both thin layers over it.
package engine

import (
	"strings"
	"sync"

	"github.com/xre/xre/diag"
	"github.com/xre/xre/internal/base/cache"
	"github.com/xre/xre/retype"
	"github.com/xre/xre/spec"
	"github.com/xre/xre/xmlbridge"
)

// An Engine holds what jobs share. It is safe for concurrent use once its fields are set.
type Engine struct {
	Loader *spec.Loader
	// Reading says how documents are read. Its Resolver is nil if they may pull in nothing.
	Reading   xmlbridge.Options
	MaxErrors int // for one document
	MaxGoals  int // for one comparison
	MaxSteps  int // of XPath, for one document
	// SVRL has a Verdict keep the reports of Schematron.
	SVRL bool
	// Shortest is the policy that programs are checked and run with. Otherwise it is greedy.
	Shortest bool
	// Unproved lets programs run whose proof fails.
	Unproved bool

	envelopes cache.Cache[envelopeKey, *retype.Schema]

	mu    sync.Mutex
	idle  []*worker
	busy  int // workers
	stats Stats
}

// A Ref names a type as users do.
type Ref struct {
	// Files are one schema, or several XSDs. One alone may end in #Name.
	Files []string
	// Inline means that Files holds the text of a type instead.
	Inline bool
	Root   string
	spec.RuleOptions
}

// InlineName stands for the file of a type that is written on the command line.
const InlineName = "<inline>"

// Split parts FILE#Name. A file that has a # in its own name is left whole.
func (e *Engine) Split(arg string) (path, name string) {
	i := strings.LastIndexByte(arg, '#')
	if i < 0 || strings.ContainsAny(arg[i:], `/\`) && !strings.Contains(arg[i:], "{") || e.exists(arg) {
		return arg, ""
	}
	return arg[:i], arg[i+1:]
}

// Type loads a type to compare, sample or print.
func (e *Engine) Type(ref Ref) (*retype.Schema, error) {
	return e.load(ref, func(paths ...string) (*retype.Schema, error) {
		if len(paths) == 1 {
			return e.Loader.File(paths[0])
		}
		return e.Loader.ForValidation(paths...) // only XSDs form sets, and they have one reading
	})
}

// Validating loads a type to validate documents with.
func (e *Engine) Validating(ref Ref) (*retype.Schema, error) {
	return e.load(ref, e.Loader.ForValidation)
}

func (e *Engine) load(ref Ref, files func(...string) (*retype.Schema, error)) (s *retype.Schema, err error) {
	path, name := "", ""
	switch {
	case ref.Inline:
		s, err = e.Loader.Inline(InlineName, ref.Files[0])
	case len(ref.Files) == 1:
		path, name = e.Split(ref.Files[0])
		s, err = files(path)
	default:
		s, err = files(ref.Files...)
	}
	if err != nil {
		return nil, err
	}
	if s.Start == nil && name == "" && e.IsProgram(path) {
		return nil, diag.New(diag.Unchecked, "no-start-type", wholeFile(path), "this is a program, with no start type").
			WithHint("run it with `xre transform`, or type-check it with `xre check` and no documents")
	}
	return spec.Narrow(s, name, ref.Root)
}

// Findings returns what loading a schema gave: its faults, or else its warnings.
func Findings(s *retype.Schema, err error) diag.List {
	if err != nil {
		return diag.From(err)
	}
	return s.Warnings
}

// String returns what reports call the type.
func (r Ref) String() string {
	if r.Inline {
		return InlineName
	}
	return strings.Join(r.Files, " + ")
}

func (e *Engine) exists(path string) bool {
	f, err := e.Loader.Resolver.Open(path)
	if err == nil {
		_ = f.Close()
	}
	return err == nil
}

func wholeFile(path string) diag.Location { return diag.Location{Position: diag.Position{File: path}} }
