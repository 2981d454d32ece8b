package main

import (
	"context"
	"errors"
	"os"
	"slices"

	"github.com/spf13/cobra"

	"github.com/xre/xre/cmd/xre/internal/batch"
	"github.com/xre/xre/cmd/xre/internal/inputs"
	"github.com/xre/xre/cmd/xre/internal/report"
	"github.com/xre/xre/diag"
	"github.com/xre/xre/internal/engine"
	"github.com/xre/xre/spec"
	"github.com/xre/xre/transform"
)

// An editor is a run of `xre edit`.
type editor struct {
	destination
	params         []string
	check          bool
	allowUnmatched bool
	schemaFiles    []string

	app    *app
	engine *engine.Engine
	edit   *transform.Edit
	schema *spec.Set // or nil
	files  []inputs.File
	held   []*edited // by the file, if it has been edited already
}

func (a *app) editCommand() *cobra.Command {
	e := &editor{app: a}
	cmd := &cobra.Command{
		Use:   "edit CLAUSES DOC...",
		Short: "Change documents by a few clauses, and keep every other byte",
		Long: `Edit applies the clauses of a rewrite to each document, with no program and no schema.
CLAUSES is one clause, PATH/PATTERN => RESULT, or several that each start with "case".
Names mean what they do on the root of the document, so no namespace need be declared.
A clause that matches in no document is exit 1, and then nothing is written.`,
		Example: `  xre edit 'project/version[_] => version["1.1"]' --write pom.xml
  xre edit 'dependency[_, artifactId[name], _]/version[_] => version[v]' --param name=junit --param v=4.13 pom.xml
  xre edit 'case */@debug[_] => () case suite/@id[v] => @key[v]' --diff config/
  xre edit 'dependencies[x] => dependencies[x, dependency[artifactId["new"]]]' -o new.xml pom.xml`,
		Args: arguments(2, many),
		RunE: func(cmd *cobra.Command, args []string) error {
			if err := e.settle(args[1:]); err != nil {
				return err
			}
			run := func(r *report.Reporter) error { return e.run(cmd.Context(), r, args[0]) }
			return a.reporting(os.Stderr, false, run)
		},
	}
	flags := cmd.Flags()
	flags.SortFlags = false
	addList(flags, &e.params, "param", "bind a variable to a text, as `NAME=VALUE`")
	e.addFlags(cmd)
	flags.BoolVar(&e.check, "check", false, "write nothing, and exit with 1 if a document would change")
	flags.BoolVar(&e.allowUnmatched, "allow-unmatched", false, "go on if a clause matches in no document")
	addList(flags, &e.schemaFiles, "schema", "validate each result against `FILE` before it is written")
	return cmd
}

func (e *editor) settle(documents []string) error {
	if e.check && (e.write || e.out != "" || e.dir != "") {
		return usagef("--check writes nothing, so it does not go with --write, -o or --out-dir")
	}
	e.files = expand(documents)
	if e.write || e.diff || e.check {
		e.files = inputs.DistinctTargets(e.files)
	}
	e.held = make([]*edited, len(e.files))
	return e.destination.settle(e.files)
}

func (e *editor) run(ctx context.Context, r *report.Reporter, clauses string) error {
	if err := e.load(ctx, r, clauses); err != nil || r.HasFailed() {
		return err
	}
	defer func() {
		for _, d := range e.held {
			d.discard()
		}
	}()
	if !e.allowUnmatched {
		if failures := e.requireMatches(ctx); failures != nil {
			return r.Add(failures...)
		}
	}
	deliver := func(i int) *delivery { return e.deliver(ctx, i) }
	return e.deliverAll(e.app, r, len(e.files), e.check || !e.streams(), deliver)
}

// load compiles the clauses, and reads the schema.
func (e *editor) load(ctx context.Context, r *report.Reporter, clauses string) error {
	params, err := parseParams("--param takes NAME=VALUE", e.params)
	if err != nil {
		return err
	}
	e.app.pipes.Expect(e.schemaFiles...)
	e.engine = e.app.newEngine()
	var found diag.List
	e.edit, found = transform.CompileEdit(ctx, engine.InlineName, clauses, params, e.engine.CompileOptions())
	if err := r.Add(report.Program.Result(engine.InlineName, asTool(found))); err != nil || e.schemaFiles == nil {
		return err
	}
	ref := engine.Ref{Files: e.schemaFiles}
	e.schema = &spec.Set{}
	warnings, err := e.engine.Add(e.schema, ref)
	return r.Add(report.Schema.Result(ref.String(), asTool(append(warnings, diag.From(err)...))))
}

// An edited is a document that has been edited, and not yet written.
type edited struct {
	*delivery
	output  transform.Result
	matched []bool // by the clause
	stats   transform.Stats
}

func (d *edited) failed() bool { return d.result.Diagnostics.Err() != nil }

// discard gives up the files that d has open.
func (d *edited) discard() {
	if d != nil && d.document != nil {
		d.document.Close()
		d.output.Discard()
	}
}

// apply edits a document, unless that has been done.
func (e *editor) apply(ctx context.Context, i int) *edited {
	if e.held[i] != nil {
		return e.held[i]
	}
	d := &edited{delivery: &delivery{destination: &e.destination, path: e.files[i].Path}}
	options := transform.RunOptions{XML: e.engine.Reading, Jobs: e.app.workers(), MaxSteps: int64(e.app.maxSteps)}
	options.Destination, options.Stats = d.resultPath(), &d.stats
	d.result = e.app.withOpened(e.files[i], func(document *engine.Document) diag.List {
		var err error
		d.document = document
		d.output, d.matched, err = document.Edit(ctx, e.edit, options)
		return unwritten(err)
	})
	return d
}

// maxHeld is how many bytes of documents wait for every clause to match. Further ones are edited twice.
const maxHeld = 16 << 20

var errAllMatched = errors.New("every clause has matched")

// requireMatches edits documents until every clause has matched, which is mostly at the first.
// If one never does, it returns what to report.
func (e *editor) requireMatches(ctx context.Context) (failures []report.Result) {
	var matched []bool
	var stats []transform.Stats
	next, size, anyEdited := 0, int64(0), false
	note := func(d *edited) error {
		if d.document != nil {
			size += d.document.Size()
		}
		if size <= maxHeld || next == 0 || isStream(e.files[next]) {
			e.held[next] = d
		} else {
			d.discard()
		}
		next++
		if e.app.stats {
			stats = append(stats, d.stats)
		}
		if d.failed() {
			failures = append(failures, d.result)
		}
		anyEdited, matched = anyEdited || !d.failed(), either(matched, d.matched)
		if matched != nil && !slices.Contains(matched, false) {
			return errAllMatched
		}
		return nil
	}
	workers := e.app.workers()
	if slices.ContainsFunc(e.files, isStream) {
		workers = 1 // a result that was made ahead is dropped, and a stream cannot be read again
	}
	work := func(i int) *edited { return e.apply(ctx, i) }
	if (batch.Batch[*edited]{Size: len(e.files), Workers: workers, Work: work, Emit: note}).Run() != nil {
		return nil
	}
	for _, s := range stats { // since nothing will be delivered
		e.app.countStreaming(&s)
	}
	if anyEdited {
		unmatched := e.edit.Unmatched(ctx, matched, e.documents, e.engine.Reading)
		failures = append(failures, report.Program.Result(engine.InlineName, unmatched))
	}
	return failures
}

func either(a, b []bool) []bool {
	if a == nil {
		return slices.Clone(b)
	}
	for i, is := range b {
		a[i] = a[i] || is
	}
	return a
}

// documents yields the name and text of each document that can be read, and is not too large to search.
func (e *editor) documents(yield func(string, []byte) bool) {
	for i, file := range e.files {
		var text []byte
		if held := e.held[i]; held != nil && held.document != nil {
			text = held.document.Searchable()
		} else if held == nil {
			// If it cannot be opened, that has been reported.
			e.app.withOpened(file, func(document *engine.Document) diag.List {
				defer document.Close()
				text = document.Searchable()
				return nil
			})
		}
		if text != nil && !yield(inputs.DisplayName(file.Path), text) {
			return
		}
	}
}

// deliver takes the result for a document to its destination.
func (e *editor) deliver(ctx context.Context, i int) *delivery {
	d := e.apply(ctx, i)
	e.held[i] = nil
	defer d.discard()
	e.app.countStreaming(&d.stats)
	faults := &d.result.Diagnostics
	if !d.failed() && e.schema != nil {
		*faults = e.engine.ValidateResult(ctx, d.result.Name, d.output, *e.schema)
	}
	switch {
	case d.failed():
	case e.check:
		*faults = unwritten(d.edit(d.output))
		if d.changed {
			*faults = append(*faults, diag.New(diag.Fails, "would-change", wholeFile(d.result.Name),
				"the edit would change this document").WithHint("--diff shows how, and --write does it"))
		}
	default:
		*faults = unwritten(d.deliver(func(yield func(transform.Result, error) bool) { yield(d.output, nil) }))
	}
	return d.delivery
}
