package main

import (
	"cmp"
	"context"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"slices"

	"github.com/xre/xre/cmd/xre/internal/inputs"
	"github.com/xre/xre/cmd/xre/internal/report"
	"github.com/xre/xre/diag"
	"github.com/xre/xre/internal/engine"
	"github.com/xre/xre/spec/config"
	"github.com/xre/xre/spec/xsd"
	"github.com/xre/xre/xmlbridge"
)

const configName = "xre.yaml"

// findConfig returns the xre.yaml in the working directory or the nearest above it, within the repository.
func findConfig() (string, error) {
	for dir := "."; ; dir = filepath.Join(dir, "..") {
		path := filepath.Join(dir, configName)
		if _, err := os.Stat(path); !errors.Is(err, fs.ErrNotExist) {
			return path, nil
		}
		abs, err := filepath.Abs(dir)
		if err != nil || exists(filepath.Join(dir, ".git")) || abs == filepath.Dir(abs) {
			const advice = "name the files to check, or write one with `xre init`"
			return "", usagef("there is no %s here or above; %s", configName, advice)
		}
	}
}

// A project is an xre.yaml on its way into a plan.
type project struct {
	*plan
	path, dir string
}

// addProject plans everything in an xre.yaml.
func (p *plan) addProject(path string) (err error) {
	if path == "" {
		path, err = findConfig()
	}
	if err != nil {
		return err
	}
	p.app.project = path
	c, err := readConfig(path)
	p.addFindings(report.Configuration, path, diag.From(err))
	if c != nil {
		project{p, path, filepath.Dir(path)}.addAll(c)
	}
	return nil
}

func readConfig(path string) (*config.Config, error) {
	text, err := os.ReadFile(path)
	if err != nil {
		return nil, xmlbridge.Unreadable(path, err)
	}
	return config.Parse(path, text)
}

// configure adds to the flags what holds for the whole project.
func (p project) configure(c *config.Config) {
	p.app.catalogs = append(p.app.catalogs, p.existing(c.Catalogs)...)
	p.app.allow = append(append(p.app.allow, p.existing(c.Allow)...), p.dir)
	p.app.denyWarnings = p.app.denyWarnings || c.DenyWarnings
	p.app.xsdVersion = cmp.Or(p.app.xsdVersion, xsd.Version(c.XSDVersion))
}

func (p project) addAll(c *config.Config) {
	p.configure(c)
	loader := p.app.newLoader(p.app.pipes.Open)
	plain, including := p.engine(loader, false), p.engine(loader, true)
	p.addSources(plain, c.Schemas)
	for _, entry := range c.Documents {
		if entry.XInclude {
			p.addEntry(including, entry)
		} else {
			p.addEntry(plain, entry)
		}
	}
	p.addSources(plain, c.Programs)
	for _, entry := range c.Compat {
		p.addCompat(plain, entry)
	}
}

func (p project) addSources(e *engine.Engine, patterns []config.Value) {
	for _, file := range p.files(patterns, inputs.IsSchema) {
		p.addSchemas(e, engine.Ref{Files: []string{file.Path}})
	}
}

func (p project) addEntry(e *engine.Engine, entry config.Documents) {
	for _, pattern := range entry.Exclude {
		if problem := inputs.CheckGlob(pattern.Text); problem != nil && !exists(inputs.Join(p.dir, pattern.Text)) {
			problem.Location = pattern.At
			p.fault(problem)
		}
	}
	files := p.files(entry.Files, inputs.IsDocument)
	found := len(files)
	for _, pattern := range entry.Exclude {
		excluded := func(f inputs.File) bool { return inputs.Excluded(p.dir, pattern.Text, f.Path) }
		files = slices.DeleteFunc(files, excluded)
	}
	ref := engine.Ref{Files: p.paths(entry.Schema), Root: entry.Root}
	ref.Phase, ref.Embedded = entry.Phase, entry.Schematron
	switch {
	case found > 0 && len(files) == 0:
		p.fault(diag.New(diag.Unchecked, "no-files", entry.Exclude[0].At, "every file of this entry is excluded"))
	case entry.WellFormed:
		p.addFiles(files, wellFormed(e))
	case len(entry.Schema) == 0:
		p.addSelfNaming(e, files, ref)
	default:
		p.addDocuments(e, ref, files)
	}
}

func (p project) addCompat(e *engine.Engine, entry config.Compat) {
	q := compatibility{
		typeFlags:   typeFlags{root: entry.Root, noXSI: entry.NoXSI},
		schema:      inputs.Join(p.dir, entry.Schema.Text),
		old:         p.paths(entry.Old),
		unversioned: p.paths(entry.Unversioned),
		mode:        entry.Mode, namespaces: entry.MapNamespace,
		noWildcards: entry.NoWildcards, changes: entry.Changes,
		documents: p.files(entry.Documents, inputs.IsDocument),
	}
	q.oldCatalogs, q.newCatalogs = p.paths(entry.OldCatalogs), p.existing(entry.NewCatalogs)
	if len(entry.Against) == 0 {
		q.oldCatalogs = p.existing(entry.OldCatalogs) // otherwise they may be only in git
	}
	for _, v := range entry.Against {
		q.against = append(q.against, v.Text)
	}
	for _, v := range entry.Accept {
		q.accept = append(q.accept, v.Text)
	}
	p.add(func(ctx context.Context) []report.Result {
		results := q.run(ctx, p.app, e)
		for i, r := range results {
			if r.Diagnostics.Outcome() == diag.Holds {
				results[i].Verdict = "" // the summary says it
			}
		}
		return results
	})
}

func (p project) fault(d *diag.Diagnostic) { p.addFindings(report.Configuration, p.path, diag.List{d}) }

// files expands names and globs, and reports at its line any that gives nothing.
func (p project) files(patterns []config.Value, inFolders func(string) bool) (files []inputs.File) {
	for _, pattern := range patterns {
		for _, file := range inputs.Expand(p.dir, pattern.Text, inFolders) {
			if file.Problem != nil && file.Problem.Location.File == "" {
				file.Problem.Location = pattern.At
				p.fault(file.Problem)
			} else {
				files = append(files, file)
			}
		}
	}
	return inputs.Distinct(files)
}

func (p project) paths(values []config.Value) (paths []string) {
	for _, v := range values {
		paths = append(paths, inputs.Join(p.dir, v.Text))
	}
	return paths
}

func (p project) existing(values []config.Value) (paths []string) {
	for i, path := range p.paths(values) {
		if !exists(path) {
			p.fault(diag.New(diag.Unchecked, xmlbridge.CodeUnreadable, values[i].At, "there is no %s", path))
		} else {
			paths = append(paths, path)
		}
	}
	return paths
}

func exists(path string) bool {
	_, err := os.Stat(path)
	return err == nil
}
