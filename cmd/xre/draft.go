package main

import (
	"bytes"
	"context"
	"io"
	"maps"
	"path/filepath"
	"slices"
	"strings"

	"github.com/xre/xre/cmd/xre/internal/batch"
	"github.com/xre/xre/cmd/xre/internal/inputs"
	"github.com/xre/xre/cmd/xre/internal/report"
	"github.com/xre/xre/diag"
	"github.com/xre/xre/internal/base/lists"
	"github.com/xre/xre/internal/engine"
	"github.com/xre/xre/retype"
	"github.com/xre/xre/spec"
	"github.com/xre/xre/spec/xre"
	"github.com/xre/xre/transform"
)

// A drafting writes the migration for `compat --draft`.
type drafting struct {
	*compatibility
	app    *app
	engine *engine.Engine
	// copies are the versions that a program could not import as they are, as .xre, by their paths beside the draft.
	copies map[string][]byte
}

func (q *compatibility) checkDraft() error {
	isSchema := func(arg string) bool { return inputs.RealPath(arg) == inputs.RealPath(q.draft) }
	switch {
	case q.inline || q.mode != "backward" || len(q.against) > 1:
		return usagef("--draft takes one old and one new file, so it goes with no -e, --mode or second --against")
	case q.changes || q.witnessDir != "":
		return usagef("--draft lists no breaks, so it goes with neither --changes nor --witness-dir")
	case filepath.Ext(q.draft) != ".xre":
		return usagef("--draft takes the name of an .xre file, not %q", q.draft)
	case isSchema(q.schema) || slices.ContainsFunc(q.old, isSchema):
		return usagef("--draft would write over the schema %s", q.draft)
	}
	return nil
}

func (q *compatibility) runDraft(ctx context.Context, a *app, e *engine.Engine) report.Result {
	d := drafting{q, a, e, map[string][]byte{}}
	result := report.Program.Result(q.draft, nil)
	draft, faults := d.write(ctx)
	if draft == nil {
		result.Diagnostics = diag.From(spec.AsTool(faults))
		return result
	}
	result.Draft = &report.Draft{Repaired: draft.Repaired, Choices: draft.Choices, Without: draft.Without}
	result.Remarks = lists.Map(slices.Sorted(maps.Keys(d.copies)), func(path string) string {
		return "the draft imports " + path + ", which has that version in one file"
	})
	if d.mayFailAssertions() {
		const remark = "the draft repairs no assertion: a result that fails one is not written"
		result.Remarks = append(result.Remarks, remark)
	}
	d.try(ctx, draft.Program, &result)
	return result
}

func (d drafting) mayFailAssertions() bool {
	s, err := d.engine.Type(engine.Ref{Files: []string{d.schema}})
	asserts := func(e *retype.Term) bool { return e.Element().Content().Rules.Asserts() }
	return err == nil && slices.ContainsFunc(s.Start.Reachable(false), asserts)
}

func (d drafting) write(ctx context.Context) (*transform.Draft, diag.List) {
	older, newer, err := d.versions(ctx)
	if err != nil {
		return nil, diag.From(err)
	}
	options := d.engine.CompileOptions()
	options.Import = func(from, name string) (xre.Import, error) {
		if path := filepath.Join(filepath.Dir(from), name); d.copies[path] != nil {
			return xre.Import{Name: path, Text: d.copies[path]}, nil
		}
		return d.engine.Loader.Import(from, name)
	}
	draft, faults := transform.NewDraft(ctx, d.draft, older, newer, d.namespaces, options)
	if draft == nil {
		return nil, faults
	}
	for path, text := range d.copies {
		faults = append(faults, unwritten(writeInFolder(path, writing(text)))...)
	}
	if faults == nil {
		faults = unwritten(writeInFolder(d.draft, writing([]byte(draft.Text))))
	}
	if faults != nil {
		return nil, faults
	}
	return draft, nil
}

func writing(text []byte) func(io.Writer) error {
	return func(w io.Writer) error {
		_, err := w.Write(text)
		return err
	}
}

// versions returns the two sides. The new one is not narrowed to --root, which it may have renamed.
func (d drafting) versions(ctx context.Context) (older, newer transform.Version, err error) {
	old := d.earlierVersions(ctx, d.app, d.engine)[0]
	if old.err == nil && old.schema == nil {
		old.err = diag.New(diag.Unchecked, "no-schema", wholeFile(d.schema), "there is no old version to migrate from")
	}
	present, err := d.app.loadSide(d.engine, engine.Ref{Files: []string{d.schema}}, d.newCatalogs, d.old...)
	if old.err != nil {
		return older, newer, old.faults()
	}
	if err != nil {
		return older, newer, err
	}
	// A program has one list of catalogs for all its imports.
	standApart := len(d.oldCatalogs)+len(d.newCatalogs) > 0 || len(d.app.catalogs) > 1
	if standApart || old.revision != nil {
		older, err = d.copied(old.schema, ".old.xre")
	} else {
		older = d.imported(d.old[0], old.schema)
		if d.root != "" {
			older.Root = old.schema
		}
	}
	newer = d.imported(d.schema, present)
	if standApart && err == nil {
		newer, err = d.copied(present, ".new.xre")
	}
	return older, newer, err
}

func (d drafting) copied(s *retype.Schema, suffix string) (transform.Version, error) {
	var text bytes.Buffer
	path := filepath.Clean(strings.TrimSuffix(d.draft, ".xre") + suffix)
	err := xre.Convert(&text, s, s.Start)
	d.copies[path] = text.Bytes()
	return transform.Version{Import: filepath.Base(path)}, err
}

func (d drafting) imported(arg string, s *retype.Schema) transform.Version {
	path, name := d.engine.Split(arg)
	v := transform.Version{Import: importPath(d.draft, path)}
	if name != "" && s.Type(name) == nil {
		v.Root = s // the name is that of an element
	} else {
		v.Type = name
	}
	return v
}

// importPath returns the way from a program to a file. It is relative unless that would lead through the root.
func importPath(program, path string) string {
	if strings.Contains(path, "://") {
		return path
	}
	from, to := filepath.Dir(inputs.RealPath(program)), inputs.RealPath(filepath.Dir(path))
	to = filepath.Join(to, filepath.Base(path))
	relative, err := filepath.Rel(from, to)
	if err != nil || strings.Count(relative, "..") >= strings.Count(from, string(filepath.Separator)) {
		relative = to
	}
	return filepath.ToSlash(relative)
}

// try counts the user's documents that the draft migrates as it stands, and notes why each other does not.
func (d drafting) try(ctx context.Context, program *transform.Program, r *report.Result) {
	migrate := func(i int) error {
		file := d.documents[i]
		if file.Problem != nil {
			return file.Problem
		}
		data, err := inputs.ReadAll(file.Path)
		if err != nil {
			return err
		}
		for result, err := range program.Run(ctx, file.Path, data, transform.RunOptions{XML: d.engine.Reading}) {
			if err != nil {
				return err
			}
			return result.Write(io.Discard)
		}
		return nil
	}
	count := func(err error) error {
		switch found := diag.From(err); {
		case found.Outcome() > diag.Fails:
			r.Diagnostics = append(r.Diagnostics, found...)
		case err != nil:
			r.Draft.Stopped = append(r.Draft.Stopped, found[0].Location.String()+": "+found[0].Message)
		default:
			r.Draft.Migrated++
		}
		return nil
	}
	workers := d.app.workers()
	_ = batch.Batch[error]{Size: len(d.documents), Workers: workers, Ahead: workers, Work: migrate, Emit: count}.Run()
}
