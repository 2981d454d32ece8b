package main

import (
	"context"
	"os"
	"slices"
	"strings"
	"sync"

	"github.com/spf13/cobra"

	"github.com/xre/xre/cmd/xre/internal/batch"
	"github.com/xre/xre/cmd/xre/internal/gitfs"
	"github.com/xre/xre/cmd/xre/internal/inputs"
	"github.com/xre/xre/cmd/xre/internal/report"
	"github.com/xre/xre/diag"
	"github.com/xre/xre/internal/engine"
	"github.com/xre/xre/spec"
	"github.com/xre/xre/subtype"
)

// A compatibility compares a schema with its earlier versions.
type compatibility struct {
	typeFlags
	schema      string
	old         []string // files
	against     []string // git revisions
	mode        string
	namespaces  map[string]string
	accept      []string
	witnessDir  string
	unversioned []string // folders whose ignored files are the same for all versions
	noWildcards bool
	changes     bool
	documents   []inputs.File
	draft       string

	progress *batch.Progress
	saved    map[string]int // how many witnesses have asked for each file name
}

func (a *app) compatCommand() *cobra.Command {
	q := compatibility{saved: map[string]int{}}
	var mappings, documents []string
	cmd := &cobra.Command{
		Use:   "compat [OLD] NEW",
		Short: "List the breaking changes between two versions of a schema",
		Long: `Compat lists every independent breaking change, each with a document that shows it
and an identifier that stays the same from run to run.

  --mode backward   old documents must stay valid
  --mode forward    new documents must be valid for readers that have the old schema
  --mode full       both`,
		Example: `  xre compat orders-v1.xsd orders-v2.xsd --witness-dir witnesses
  xre compat --against origin/main --against v1.0 orders.xsd --format markdown
  xre compat v1.xsd v2.xsd --changes --documents 'data/**/*.xml' --format html
  xre compat v1.xsd v2.xsd --draft migrate.xre
  xre compat old.xsd new.xsd --map-namespace urn:orders:1=urn:orders:2`,
		Args: arguments(1, 2),
		RunE: func(cmd *cobra.Command, args []string) error {
			if err := q.settle(args, mappings); err != nil {
				return err
			}
			for _, pattern := range documents {
				q.documents = inputs.Distinct(append(q.documents, inputs.Expand("", pattern, inputs.IsDocument)...))
			}
			a.pipes.Expect(args...)
			if q.draft != "" {
				return a.reportBeside(q.runDraft(cmd.Context(), a, a.newEngine()))
			}
			q.progress = a.startStages("schemas", 2)
			results := q.run(cmd.Context(), a, a.newEngine())
			q.progress.Stop()
			return a.report(os.Stdout, results...)
		},
	}
	flags := cmd.Flags()
	flags.SortFlags = false
	addList(flags, &q.against, "against", "read OLD, and its imports, from the git revision `REV`")
	addList(flags, &q.unversioned, "unversioned", "take the files in `DIR` that git ignores to be the same at REV")
	addChoice(cmd, flags, &q.mode, "mode", "the `MODE`", "backward", "forward", "full")
	addList(flags, &q.accept, "accept", "let the break with this `ID` pass, since it is intended")
	addList(flags, &mappings, "map-namespace", "take a namespace to be renamed, as `OLD=NEW`")
	flags.StringVar(&q.witnessDir, "witness-dir", "", "save each witness in `DIR`, in a file named after its break")
	flags.BoolVar(&q.changes, "changes", false, "also list the additions, and say which version step is due")
	addList(flags, &documents, "documents", "say which of the documents that match `GLOB` each break hits")
	flags.StringVar(&q.draft, "draft", "", "write a migration from OLD to NEW to `FILE`, in place of the list")
	flags.BoolVar(&q.noWildcards, "no-wildcards", false, "keep only documents that put nothing in a wildcard")
	q.addSides(cmd, "OLD", "NEW")
	return cmd
}

func (q *compatibility) settle(args, mappings []string) error {
	q.old, q.schema, q.namespaces = args[:len(args)-1], args[len(args)-1], map[string]string{}
	switch {
	case len(q.old) == 0 && len(q.against) == 0:
		return usagef("name the old version too: as a file, or with --against REV")
	case len(q.against) > 0 && (len(q.old) > 0 || q.inline):
		return usagef("--against reads the old version from git, so it takes one schema file")
	}
	if q.draft != "" {
		if err := q.checkDraft(); err != nil {
			return err
		}
	}
	for _, mapping := range mappings {
		from, to, ok := strings.Cut(mapping, "=")
		if !ok {
			return usagef("--map-namespace takes OLD=NEW, not %q", mapping)
		}
		q.namespaces[from] = to
	}
	if len(q.against) > 0 {
		return mustExist("--new-catalog", q.newCatalogs) // an old one may be only in git
	}
	return q.checkCatalogs()
}

// An earlier is an earlier version of the schema.
type earlier struct {
	side
	err          error
	revision     *gitfs.Revision // nil for a file
	revisionName string
	remarks      []string // on how it was found
}

// run returns a result for each earlier version, after any for the schema itself.
func (q *compatibility) run(ctx context.Context, a *app, e *engine.Engine) (results []report.Result) {
	var versions []earlier
	var loading sync.WaitGroup
	loading.Go(func() { versions = q.earlierVersions(ctx, a, e) })
	present := side{name: q.schema}
	if q.inline {
		present.name = "the new type"
	}
	var err error
	present.schema, err = a.loadSide(e, q.ref(q.schema), q.newCatalogs, q.old...)
	loading.Wait()
	if found := engine.Findings(present.schema, spec.AsTool(err)); len(found) > 0 {
		results = append(results, report.Schema.Result(q.ref(q.schema).String(), engine.NotCompared(found)))
	}
	checker := q.checker(ctx, e)
	for _, old := range versions {
		result := report.Comparison.Result(old.name+" → "+present.name, old.faults())
		switch {
		case old.err != nil:
		case err != nil:
			continue
		case old.schema == nil:
			result.Remarks = old.remarks
		default:
			found := q.question().Breaks(checker, old.schema, present.schema)
			result = q.describe(old, present, found)
			result.Remarks = old.remarks
			q.addImpact(ctx, a, e, found, &result)
		}
		result.Files = q.files(e, q.schema)
		results = append(results, result)
	}
	a.count("goals", checker.Goals())
	return q.warnOfUnusedAccepts(results)
}

func (q *compatibility) question() engine.Compatibility {
	return engine.Compatibility{
		Backward: q.mode != "forward", Forward: q.mode != "backward", Changes: q.changes,
		NoXSI: q.noXSI, NoWildcards: q.noWildcards, Namespaces: q.namespaces, Accept: q.accept,
	}
}

// checker returns a checker that keeps whoever is watching informed.
func (q *compatibility) checker(ctx context.Context, e *engine.Engine) *subtype.Checker {
	c := e.Checker(ctx)
	c.OnProgress = q.progress.Stage
	c.OnBreak = func(b subtype.Break) {
		if q.question().Fails(b) {
			q.progress.Say("found: " + report.Printable(b.Message))
		}
	}
	return c
}

func (q *compatibility) earlierVersions(ctx context.Context, a *app, e *engine.Engine) (versions []earlier) {
	for _, path := range q.old {
		old := earlier{side: side{name: path}}
		old.schema, old.err = a.loadSide(e, q.ref(path), q.oldCatalogs, q.schema)
		if q.inline {
			old.name = "the old type"
		}
		versions = append(versions, old)
	}
	for _, name := range q.against {
		versions = append(versions, q.atRevision(ctx, a, e, name))
	}
	return versions
}

// relabel makes a position in an earlier version tell it from the present one.
func (v earlier) relabel(p diag.Position) diag.Position {
	if v.revision != nil && p.File != "" && v.revision.Holds(p.File) {
		p.File = v.revisionName + ":" + p.File
	}
	return p
}

func (v earlier) faults() (found diag.List) {
	for _, d := range diag.From(spec.AsTool(v.err)) {
		labelled := *d
		labelled.Location.Position = v.relabel(d.Location.Position)
		found = append(found, &labelled)
	}
	return found
}

func (q *compatibility) warnOfUnusedAccepts(results []report.Result) []report.Result {
	if slices.ContainsFunc(results, func(r report.Result) bool { return r.Diagnostics.Outcome() > diag.Fails }) {
		return results // not every break is known
	}
	for _, id := range q.accept {
		if !slices.ContainsFunc(results, func(r report.Result) bool { return slices.Contains(r.Accepted, id) }) {
			last := &results[len(results)-1]
			const message = "`%s` is accepted, but there is no such break"
			unused := diag.New(diag.Holds, "unused-accept", diag.Location{}, message, id)
			last.Diagnostics = append(last.Diagnostics, unused)
		}
	}
	return results
}
