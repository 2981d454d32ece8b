package main

import (
	"context"
	"io"
	"slices"

	"github.com/xre/xre/cmd/xre/internal/batch"
	"github.com/xre/xre/cmd/xre/internal/inputs"
	"github.com/xre/xre/cmd/xre/internal/report"
	"github.com/xre/xre/diag"
	"github.com/xre/xre/internal/engine"
	"github.com/xre/xre/spec"
	"github.com/xre/xre/xmlbridge"
)

// A plan is the checks of one run, in the order they are reported.
type plan struct {
	app     *app
	shard   *inputs.Shard
	tasks   []task
	engines []*engine.Engine
}

type task func(context.Context) []report.Result

func (p *plan) engine(loader *spec.Loader, xinclude bool) *engine.Engine {
	e := p.app.engineOn(loader)
	e.Reading.XInclude, e.SVRL = xinclude, p.app.format == report.SVRL
	p.engines = append(p.engines, e)
	return e
}

// add plans a check, if it falls to this shard.
func (p *plan) add(t task) {
	if p.shard.Take() {
		p.tasks = append(p.tasks, t)
	}
}

// addFindings reports what came to light while planning. Every shard reports it.
func (p *plan) addFindings(kind report.Kind, name string, found diag.List) {
	if len(found) > 0 {
		results := []report.Result{kind.Result(name, found)}
		p.tasks = append(p.tasks, func(context.Context) []report.Result { return results })
	}
}

// A documentCheck checks one document.
type documentCheck func(ctx context.Context, name string, r io.Reader) engine.Verdict

func wellFormed(e *engine.Engine) documentCheck {
	return func(ctx context.Context, name string, r io.Reader) engine.Verdict {
		return engine.Verdict{Findings: e.WellFormed(ctx, name, r)}
	}
}

func (p *plan) addFiles(files []inputs.File, check documentCheck) {
	for _, file := range files {
		if file.Problem != nil {
			p.addFindings(report.Document, file.Path, diag.List{file.Problem})
		} else {
			p.add(func(ctx context.Context) []report.Result {
				return []report.Result{p.app.checkDocument(ctx, file.Path, check)}
			})
		}
	}
}

func (a *app) checkDocument(ctx context.Context, path string, check documentCheck) report.Result {
	name := inputs.DisplayName(path)
	r, err := a.pipes.Stream(path)
	if err != nil {
		return report.Document.Result(name, diag.List{xmlbridge.Unreadable(path, err)})
	}
	defer func() { _ = r.Close() }()
	verdict := check(ctx, name, r)
	return report.Result{Kind: report.Document, Name: name, Diagnostics: verdict.Findings, Rules: verdict.Reports}
}

// addSelfNaming plans each document against the schemas it names. A schema among the files is checked as one.
func (p *plan) addSelfNaming(e *engine.Engine, files []inputs.File, ref engine.Ref) {
	check := func(ctx context.Context, name string, r io.Reader) engine.Verdict {
		verdict := e.CheckNamed(ctx, name, r, ref)
		found := verdict.Findings
		if last := files[len(files)-1].Path; len(found) == 1 && found[0].Code == "no-schema" && schemaCameLast(files) {
			found[0].Hint = "the schema comes first: xre check " + last + " " + name
		}
		return verdict
	}
	for i, file := range files {
		if file.Problem == nil && spec.SyntaxByName(file.Path) != spec.NotASchema {
			p.addSchemas(e, engine.Ref{Files: []string{file.Path}, RuleOptions: ref.RuleOptions})
		} else {
			p.addFiles(files[i:i+1], check)
		}
	}
}

// schemaCameLast reports whether the last file is the only schema.
func schemaCameLast(files []inputs.File) bool {
	isSchema := func(f inputs.File) bool { return spec.SyntaxByName(f.Path) != spec.NotASchema }
	return slices.IndexFunc(files, isSchema) == len(files)-1
}

// addDocuments loads the schemas at once, and plans the documents if all are sound.
func (p *plan) addDocuments(e *engine.Engine, ref engine.Ref, files []inputs.File) {
	var all spec.Set
	sound := true
	for _, set := range sets(e, ref) {
		warnings, err := e.Add(&all, set)
		p.addFindings(report.Schema, set.String(), append(warnings, diag.From(spec.AsTool(err))...))
		sound = sound && err == nil
	}
	if !sound {
		return
	}
	if err := engine.Unused(all, ref); err != nil {
		p.addFindings(report.Schema, ref.String(), diag.From(err))
		return
	}
	p.addFiles(files, func(ctx context.Context, name string, r io.Reader) engine.Verdict {
		verdict := e.Check(ctx, name, r, all)
		verdict.Findings = explainSchemaAsDocument(name, verdict.Findings)
		return verdict
	})
}

// explainSchemaAsDocument helps with `xre check *.xsd`, which validates the others against the first.
func explainSchemaAsDocument(name string, found diag.List) diag.List {
	if found.Outcome() == diag.Fails && inputs.IsSchema(name) && found[0].Hint == "" {
		hinted := *found[0]
		hinted.Hint = "this schema was taken as a document; " +
			"to check several schemas in themselves, quote a glob, as in xre check '*.xsd'"
		found[0] = &hinted
	}
	return found
}

// addSchemas plans a check of schemas or programs themselves.
func (p *plan) addSchemas(e *engine.Engine, ref engine.Ref) {
	for _, set := range sets(e, ref) {
		p.add(func(ctx context.Context) []report.Result {
			kind := report.Schema
			isProgram, found := e.CheckSource(ctx, set)
			if isProgram {
				kind = report.Program
			}
			return []report.Result{kind.Result(set.String(), found)}
		})
	}
}

// sets parts the schemas in ref: the XSDs form one set, and any other stands alone.
func sets(e *engine.Engine, ref engine.Ref) (all []engine.Ref) {
	xsds := -1
	for _, file := range ref.Files {
		isXSD := false
		if len(ref.Files) > 1 && !ref.Inline {
			syntax, _ := e.Loader.SyntaxOf(file) // loading reports what cannot be read
			isXSD = syntax == spec.XSD
		}
		if isXSD && xsds >= 0 {
			all[xsds].Files = append(all[xsds].Files, file)
			continue
		}
		if isXSD {
			xsds = len(all)
		}
		alone := ref
		alone.Files = []string{file}
		all = append(all, alone)
	}
	return all
}

func (p *plan) run(ctx context.Context, r *report.Reporter) error {
	defer p.countWork()
	progress := p.app.startProgress(len(p.tasks))
	defer progress.Stop()
	shown := repeats{map[*diag.Diagnostic]bool{}, map[string]bool{}}
	return batch.Batch[[]report.Result]{
		Size: len(p.tasks), Workers: p.app.workers(), Ahead: 1024,
		Work: func(i int) []report.Result { return p.tasks[i](ctx) },
		Emit: func(results []report.Result) error {
			results = shown.without(results)
			prints := slices.ContainsFunc(results, func(r report.Result) bool { return len(r.Diagnostics) > 0 })
			return progress.Step(prints, func() error { return r.Add(results...) })
		},
	}.Run()
}

// repeats holds what has been reported, since many documents and entries may use one schema.
type repeats struct {
	warnings map[*diag.Diagnostic]bool
	schemas  map[string]bool
}

// without drops the warnings that were shown before, and the schemas that then have nothing to add.
func (shown repeats) without(results []report.Result) (fresh []report.Result) {
	for _, r := range results {
		r.Diagnostics = slices.DeleteFunc(slices.Clone(r.Diagnostics), func(d *diag.Diagnostic) bool {
			again := shown.warnings[d]
			if d.Outcome == diag.Holds {
				shown.warnings[d] = true
			}
			return again
		})
		if r.Kind == report.Schema {
			if shown.schemas[r.Name] && len(r.Diagnostics) == 0 {
				continue
			}
			shown.schemas[r.Name] = true
		}
		fresh = append(fresh, r)
	}
	return fresh
}

func (p *plan) countWork() {
	p.app.count("checks", len(p.tasks))
	for _, e := range p.engines {
		s := e.Stats()
		p.app.count("elements", s.Elements)
		p.app.count("states", s.States)
		p.app.count("transitions", s.Transitions)
		p.app.count("cache flushes", s.Flushes)
	}
}
