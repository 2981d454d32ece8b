package main

import (
	"cmp"
	"os"
	"slices"
	"sync"

	"github.com/spf13/cobra"

	"github.com/xre/xre/cmd/xre/internal/report"
	"github.com/xre/xre/internal/engine"
	"github.com/xre/xre/retype"
	"github.com/xre/xre/spec"
	"github.com/xre/xre/subtype"
)

// typeFlags say how arguments name types.
type typeFlags struct {
	inline bool
	root   string
	noXSI  bool

	oldCatalogs, newCatalogs []string // for one of two types
}

func (f *typeFlags) add(cmd *cobra.Command) {
	cmd.Flags().BoolVarP(&f.inline, "expr", "e", false, "take types written inline, in place of files")
	cmd.Flags().StringVar(&f.root, "root", "", "keep only documents whose root is called `NAME`")
}

func (f *typeFlags) addWithXSI(cmd *cobra.Command) {
	f.add(cmd)
	cmd.Flags().BoolVar(&f.noXSI, "no-xsi", false, "keep only documents that have no xsi: attribute")
}

// addSides adds the flags of a command that compares two types, which it calls older and newer.
func (f *typeFlags) addSides(cmd *cobra.Command, older, newer string) {
	f.addWithXSI(cmd)
	addList(cmd.Flags(), &f.oldCatalogs, "old-catalog", "use the catalog `FILE` for "+older+" alone")
	addList(cmd.Flags(), &f.newCatalogs, "new-catalog", "use the catalog `FILE` for "+newer+" alone")
}

func (f *typeFlags) checkCatalogs() error {
	return cmp.Or(mustExist("--old-catalog", f.oldCatalogs), mustExist("--new-catalog", f.newCatalogs))
}

func (f *typeFlags) ref(arg string) engine.Ref {
	return engine.Ref{Files: []string{arg}, Inline: f.inline, Root: f.root}
}

// files returns the files of the types that some arguments name.
func (f *typeFlags) files(e *engine.Engine, args ...string) (paths []string) {
	if f.inline {
		return nil
	}
	for _, arg := range args {
		path, _ := e.Split(arg)
		paths = append(paths, path)
	}
	return paths
}

// loadSide loads one side of a comparison with some rivals, given its own catalogs.
func (a *app) loadSide(e *engine.Engine, ref engine.Ref, catalogs []string, rivals ...string) (*retype.Schema, error) {
	v := engine.Version{Ref: ref, Files: a.files(a.pipes.Open), Catalogs: catalogs, Rivals: rivals}
	if e.StandsApart(v) {
		return e.Version(v)
	}
	return e.Type(ref)
}

// A typeSet is the types that the arguments of a command name. They are sound.
type typeSet struct {
	*engine.Engine
	types    []*retype.Schema
	reporter *report.Reporter
}

// withTypes loads the types that args name and, if all are sound, runs job. Reports go to out.
func (a *app) withTypes(out *os.File, f *typeFlags, args []string, job func(typeSet) error) error {
	if err := f.checkCatalogs(); err != nil {
		return err
	}
	a.pipes.Expect(args...)
	e, types, failures := a.newEngine(), make([]*retype.Schema, len(args)), make([]error, len(args))
	var loading sync.WaitGroup
	catalogs := [][]string{f.oldCatalogs, f.newCatalogs}
	for i, arg := range args {
		loading.Go(func() { types[i], failures[i] = a.loadSide(e, f.ref(arg), catalogs[i], args...) })
	}
	loading.Wait()
	var results []report.Result
	for i, arg := range args {
		found := engine.Findings(types[i], spec.AsTool(failures[i]))
		if len(found) > 0 && slices.Index(args, arg) == i {
			results = append(results, report.Schema.Result(f.ref(arg).String(), found))
		}
		if failures[i] == nil && f.noXSI {
			types[i] = engine.WithoutXSI(types[i])
		}
	}
	return a.reporting(out, false, func(r *report.Reporter) error {
		if err := r.Add(results...); err != nil || r.HasFailed() {
			return err
		}
		return job(typeSet{e, types, r})
	})
}

// A question is what a command asks of a checker about its types.
type question func(c *subtype.Checker, types []*retype.Schema, args []string) report.Result

// asking returns the body of a command that reports to out the answer to a question.
func (a *app) asking(out *os.File, f *typeFlags, ask question) func(*cobra.Command, []string) error {
	return func(cmd *cobra.Command, args []string) error {
		return a.withTypes(out, f, args, func(set typeSet) error {
			checker := set.Checker(cmd.Context())
			result := ask(checker, set.types, args)
			result.Files = f.files(set.Engine, args...)
			a.count("goals", checker.Goals())
			return set.reporter.Add(result)
		})
	}
}
