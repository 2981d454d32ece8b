package main

import (
	"cmp"
	"context"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"slices"

	"github.com/spf13/cobra"

	"github.com/xre/xre/cmd/xre/internal/gitfs"
	"github.com/xre/xre/cmd/xre/internal/inputs"
	"github.com/xre/xre/diag"
	"github.com/xre/xre/internal/engine"
	"github.com/xre/xre/retype"
)

// addSides adds the flags of a command that compares two types, which it calls older and newer.
func (f *typeFlags) addSides(cmd *cobra.Command, older, newer string) {
	f.addWithXSI(cmd)
	cmd.Flags().StringArrayVar(&f.oldCatalogs, "old-catalog", nil, "use the catalog `FILE` for "+older+" alone (repeatable)")
	cmd.Flags().StringArrayVar(&f.newCatalogs, "new-catalog", nil, "use the catalog `FILE` for "+newer+" alone (repeatable)")
}

func (f *typeFlags) checkCatalogs() error {
	return cmp.Or(mustExist("--old-catalog", f.oldCatalogs), mustExist("--new-catalog", f.newCatalogs))
}

// loadVersion loads one side of a comparison with some rivals, given its own catalogs.
func (a *app) loadVersion(e *engine.Engine, ref engine.Ref, catalogs []string, rivals ...string) (*retype.Schema, error) {
	v := engine.Version{Ref: ref, Files: a.files(a.pipes.Open), Catalogs: catalogs, Rivals: rivals}
	if e.StandsApart(v) {
		return e.Version(v)
	}
	return e.Type(ref)
}

func (q *compatibility) atRevision(ctx context.Context, a *app, e *engine.Engine, name string) earlier {
	path, _ := e.Split(q.schema)
	revision, err := gitfs.Resolve(ctx, filepath.Dir(path), name)
	old := earlier{side: side{name: name + ":" + q.schema}, err: err}
	old.relabel = func(p diag.Position) diag.Position {
		if p.File != "" && revision.Holds(p.File) {
			p.File = name + ":" + p.File
		}
		return p
	}
	if err != nil {
		return old
	}
	catalogs := slices.Concat(q.oldCatalogs, a.catalogs)
	open := func(path string) (fs.File, error) {
		data, err := revision.ReadFile(ctx, path)
		if errors.Is(err, fs.ErrNotExist) && slices.Contains(catalogs, path) {
			// The catalog is newer than the revision. What it leads to is still read from there.
			data, err = os.ReadFile(path)
		}
		return inputs.InMemory(data, err)
	}
	old.schema, old.err = e.Version(engine.Version{Ref: q.ref(q.schema), Files: a.files(open), Catalogs: q.oldCatalogs})
	if old.err == nil {
		for _, missing := range old.schema.Missing {
			missing.Location.Position = old.relabel(missing.Location.Position)
		}
	}
	return old
}
