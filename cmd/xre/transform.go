package main

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"os"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/xre/xre/cmd/xre/internal/inputs"
	"github.com/xre/xre/cmd/xre/internal/report"
	"github.com/xre/xre/diag"
	"github.com/xre/xre/internal/engine"
	"github.com/xre/xre/spec"
	"github.com/xre/xre/transform"
)

type transformFlags struct {
	destination
	policy     string
	params     []string
	paramFiles []string
	slurp      bool
	trace      bool
	xinclude   bool
	unproved   bool
	options    transform.RunOptions
}

func (a *app) transformCommand() *cobra.Command {
	var f transformFlags
	cmd := &cobra.Command{
		Use:   "transform PROGRAM DOC...",
		Short: "Type-check a program and run it on documents",
		Long: `Transform type-checks an .xre program, validates each document against the type that
main takes, and runs main. What the program copies is written byte for byte.
Each result is read back and validated before any of it is written.
A file is replaced in one step, and on any error it is left as it was.`,
		Example: `  xre transform feed-to-page.xre feed.xml -o page.xhtml
  xre transform migrate.xre --diff data/
  xre transform migrate.xre --write 'data/**/*.xml'
  xre transform --slurp summary.xre reports/ --param-file teams=teams.xml
  xre transform matrix.xre build.xml --all --limit 10 --param os=linux`,
		Args: arguments(2, many),
		RunE: func(cmd *cobra.Command, args []string) error {
			files := expand(args[1:])
			if f.write || f.diff {
				files = inputs.DistinctTargets(files)
			}
			if err := f.settle(a, files); err != nil {
				return err
			}
			run := func(r *report.Reporter) error { return f.run(cmd.Context(), a, r, args[0], files) }
			return a.reporting(os.Stderr, false, run)
		},
	}
	flags := cmd.Flags()
	flags.SortFlags = false
	addList(flags, &f.params, "param", "set a parameter as `NAME=VALUE`")
	addList(flags, &f.paramFiles, "param-file", "set a parameter to the root of a document, as `NAME=FILE`")
	flags.BoolVar(&f.slurp, "slurp", false, "run main once, on the roots of all the documents")
	f.addFlags(cmd)
	flags.BoolVar(&f.options.Indent, "indent", false, "indent the result")
	flags.BoolVar(&f.all, "all", false, "give every result of a program that makes choices")
	flags.Var((*positive)(&f.limit), "limit", "give at most `N` results for a document; implies --all")
	addChoice(cmd, flags, &f.policy, "policy", "the `POLICY` for ambiguous patterns", "greedy", "shortest")
	flags.BoolVar(&f.options.ApplyDefaults, "apply-defaults", false,
		"fill in the schema's defaults before the program sees the document")
	flags.BoolVar(&f.unproved, "unproved", false,
		"run a program whose proof fails, on input that may be invalid; results are still validated")
	addXInclude(flags, &f.xinclude)
	flags.BoolVar(&f.trace, "trace", false, "print each firing of a rule to standard error")
	return cmd
}

// settle turns the flags into options.
func (f *transformFlags) settle(a *app, files []inputs.File) error {
	if f.slurp && (f.write || f.diff) {
		return usagef("--slurp makes one result of all the documents, so it does not go with --write or --diff")
	}
	if f.xinclude && (f.write || f.diff) {
		return usagef("--xinclude makes one document of several, so it does not go with --write or --diff; " +
			"to change the files where they are, name each of them")
	}
	o := &f.options
	o.Jobs, o.MaxSteps = a.workers(), int64(a.maxSteps)
	o.All = f.all || f.limit > 0
	if f.trace {
		o.Trace = func(line string) { fmt.Fprintln(os.Stderr, line) }
	}
	var err error
	o.Params, err = parseParams("--param takes NAME=VALUE", f.params)
	if f.slurp {
		files = files[:min(len(files), 1)] // the result is named after the first
	}
	return cmp.Or(err, f.destination.settle(files))
}

func parseParams(form string, flags []string) (map[string]string, error) {
	params := map[string]string{}
	for _, param := range flags {
		name, value, ok := strings.Cut(param, "=")
		if !ok || name == "" {
			return nil, usagef("%s, not %q", form, param)
		}
		params[name] = value
	}
	return params, nil
}

func (f *transformFlags) run(ctx context.Context, a *app, r *report.Reporter, path string, files []inputs.File) error {
	a.pipes.Expect(path)
	e := a.newEngine()
	e.Shortest, e.Unproved, e.Reading.XInclude = f.policy == "shortest", f.unproved, f.xinclude
	program, found := e.Runnable(ctx, path)
	if err := r.Add(report.Program.Result(path, asTool(found))); err != nil || r.HasFailed() {
		return err
	}
	f.options.XML = e.Reading
	if err := f.settleMethod(program.Method()); err != nil {
		return err
	}
	if err := f.readParamFiles(r); err != nil || r.HasFailed() {
		return err
	}
	if f.folder == nil {
		return f.runAll(ctx, a, r, program, files)
	}
	defer f.folder.Discard()
	if err := f.runAll(ctx, a, r, program, files); err != nil || r.HasFailed() {
		return err
	}
	return f.folder.Commit()
}

func (f *transformFlags) readParamFiles(r *report.Reporter) error {
	paths, err := parseParams("--param-file takes NAME=FILE", f.paramFiles)
	f.options.ParamFiles = map[string]transform.Document{}
	for _, name := range slices.Sorted(maps.Keys(paths)) {
		documents, failure := readDocuments([]inputs.File{{Path: paths[name]}})
		if documents == nil {
			return r.Add(failure)
		}
		f.options.ParamFiles[name] = documents[0]
	}
	return err
}

func (f *transformFlags) runAll(
	ctx context.Context, a *app, r *report.Reporter, program *transform.Program, files []inputs.File,
) error {
	var others []transform.Document
	if f.slurp && len(files) > 1 {
		var failure report.Result
		others, failure = readDocuments(files[1:])
		if others == nil {
			return r.Add(failure)
		}
		files = files[:1]
	}
	runOn := func(i int) *delivery { return f.runOn(ctx, a, program, files[i], others) }
	return f.deliverAll(a, r, len(files), !f.streams() && f.folder == nil, runOn)
}

// runOn runs the program on a document, and on any others that are slurped with it.
func (f *transformFlags) runOn(
	ctx context.Context, a *app, program *transform.Program, file inputs.File, others []transform.Document,
) *delivery {
	options, d := f.options, &delivery{destination: &f.destination, path: file.Path}
	options.Stats = &transform.Stats{}
	options.Destination = d.resultPath()
	d.result = a.withOpened(file, func(document *engine.Document) diag.List {
		defer document.Close()
		d.document = document
		if others == nil {
			return unwritten(d.deliver(document.Transform(ctx, program, options)))
		}
		data, err := document.Whole()
		if err != nil {
			return diag.From(err)
		}
		options.Stats.NotStreamed = "several documents are slurped"
		documents := append([]transform.Document{{Name: document.Name, Data: data}}, others...)
		return unwritten(d.deliver(program.Slurp(ctx, documents, options)))
	})
	a.countStreaming(options.Stats)
	a.count("steps", int(options.Stats.Steps))
	a.count("items matched", int(options.Stats.ItemsMatched))
	a.count("clause states", int(options.Stats.States))
	if options.Stats.Candidates > 0 {
		a.count("rules fired", int(options.Stats.Firings))
		a.count("candidates tried", int(options.Stats.Candidates))
	}
	return d
}

// asTool returns the diagnostics of a program or pattern that is about to be used.
func asTool(found diag.List) diag.List {
	if found.Err() == nil {
		return found
	}
	return diag.From(spec.AsTool(found))
}
