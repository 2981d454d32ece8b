package main

import (
	"os"
	"sync"

	"github.com/spf13/cobra"

	"github.com/xre/xre/cmd/xre/internal/report"
	"github.com/xre/xre/internal/engine"
	"github.com/xre/xre/retype"
	"github.com/xre/xre/spec"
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

func (f *typeFlags) ref(arg string) engine.Ref {
	return engine.Ref{Files: []string{arg}, Inline: f.inline, Root: f.root}
}

// A typeJob is the work of a command on the types that its arguments name.
type typeJob func(e *engine.Engine, types []*retype.Schema, r *report.Reporter) error

// withTypes loads the types that args name and, if all are sound, runs job. Reports go to out.
func (a *app) withTypes(out *os.File, f *typeFlags, args []string, job typeJob) error {
	if err := f.checkCatalogs(); err != nil {
		return err
	}
	a.pipes.Expect(args...)
	e := a.newEngine()
	return a.reporting(out, false, func(r *report.Reporter) error {
		types, sound := make([]*retype.Schema, len(args)), true
		failures := make([]error, len(args))
		var loading sync.WaitGroup
		catalogs := [][]string{f.oldCatalogs, f.newCatalogs}
		for i, arg := range args {
			loading.Go(func() { types[i], failures[i] = a.loadVersion(e, f.ref(arg), catalogs[i], args...) })
		}
		loading.Wait()
		for i, arg := range args {
			if found := engine.Findings(types[i], spec.AsTool(failures[i])); len(found) > 0 && (i == 0 || arg != args[0]) {
				if err := r.Add(report.Result{Kind: report.Schema, Name: f.ref(arg).String(), Diagnostics: found}); err != nil {
					return err
				}
			}
			if sound = sound && failures[i] == nil; sound && f.noXSI {
				types[i] = engine.WithoutXSI(types[i])
			}
		}
		if !sound {
			return nil
		}
		return job(e, types, r)
	})
}
