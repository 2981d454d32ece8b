package main

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"sync"

	"github.com/xre/xre/cmd/xre/internal/gitfs"
	"github.com/xre/xre/cmd/xre/internal/inputs"
	"github.com/xre/xre/diag"
	"github.com/xre/xre/internal/engine"
	"github.com/xre/xre/retype"
)

// atRevision loads the schema, and all that it imports, from a git revision. If the schema is new, it has none.
func (q *compatibility) atRevision(ctx context.Context, a *app, e *engine.Engine, name string) earlier {
	path, _ := e.Split(q.schema)
	old := earlier{side: side{name: name + ":" + q.schema}, revisionName: name}
	old.revision, old.err = gitfs.Resolve(ctx, filepath.Dir(path), name)
	if old.err != nil {
		return old
	}
	schema := q.schema
	if _, err := old.revision.ReadFile(ctx, path); errors.Is(err, fs.ErrNotExist) && exists(path) {
		var former string
		former, old.err = old.revision.FormerPath(ctx, path)
		if former == "" {
			old.remarks = []string{fmt.Sprintf("%s is new since %s, so it has nothing to break", path, name)}
			return old
		}
		former = fromHere(former)
		schema = former + q.schema[len(path):]
		old.name = name + ":" + schema
		old.remarks = []string{fmt.Sprintf("%s is taken to have been %s in %s", path, former, name)}
	}
	files := &revisionFiles{Revision: old.revision, ctx: ctx, catalogs: slices.Concat(q.oldCatalogs, a.catalogs)}
	version := engine.Version{Ref: q.ref(schema), Files: a.files(files.open), Catalogs: q.oldCatalogs}
	old.schema, old.err = e.Version(version)
	if old.err != nil {
		return old
	}
	for _, missing := range old.schema.Missing {
		missing.Location.Position = old.relabel(missing.Location.Position)
	}
	if doubt := files.doubt(q.unversioned); doubt != nil {
		old.schema.Unread = &retype.Unread{Cause: doubt, Effect: retype.OtherValues}
	} else if len(files.ignored) > 0 {
		const remark = "git ignores %s, so both versions have read the same copy"
		old.remarks = append(old.remarks, fmt.Sprintf(remark, slices.Min(files.ignored)))
	}
	return old
}

// fromHere returns a path as seen from the working directory.
func fromHere(path string) string {
	if rel, err := filepath.Rel(inputs.RealPath("."), inputs.RealPath(path)); err == nil {
		return rel
	}
	return path
}

// revisionFiles opens the files of an earlier version, and keeps track of which it had to take from the disk.
type revisionFiles struct {
	*gitfs.Revision
	ctx      context.Context
	catalogs []string

	mu            sync.Mutex
	read, ignored []string
}

func (f *revisionFiles) open(path string) (fs.File, error) {
	data, err := f.ReadFile(f.ctx, path)
	f.mu.Lock()
	defer f.mu.Unlock()
	f.read = append(f.read, path)
	switch {
	case !errors.Is(err, fs.ErrNotExist):
	case slices.Contains(f.catalogs, path):
		// The catalog is newer than the revision. What it leads to is still read from there.
		data, err = os.ReadFile(path)
	case exists(path) && f.Ignores(f.ctx, inputs.RealPath(path)):
		data, err = os.ReadFile(path)
		f.ignored = append(f.ignored, path)
	}
	return inputs.InMemory(data, err)
}

// doubt returns why the ignored files that were read may not be those that the revision went with, or nil.
//
// A build downloads or generates such a file as the tracked files tell it to. So it is the same for both
// versions if nothing but the schema has changed, or if the user says so of a folder that holds it.
func (f *revisionFiles) doubt(unversioned []string) *diag.Diagnostic {
	doubted := slices.DeleteFunc(slices.Clone(f.ignored), func(path string) bool {
		return slices.ContainsFunc(unversioned, func(folder string) bool {
			_, inside := inputs.Within(inputs.RealPath(folder), path)
			return inside
		})
	})
	if len(doubted) == 0 || f.ChangedOnly(f.ctx, slices.Concat(f.read, f.catalogs)) {
		return nil
	}
	path := slices.Min(doubted)
	return diag.New(diag.Undecided, "unread-part", wholeFile(path),
		"git ignores this file, so the old version has read the present copy").
		WithHint("if it is the same for both versions, add --unversioned %s", filepath.Dir(path))
}
