package main

import (
	"cmp"
	"context"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/xre/xre/cmd/xre/internal/inputs"
	"github.com/xre/xre/cmd/xre/internal/lsp"
	"github.com/xre/xre/diag"
	"github.com/xre/xre/internal/base/lists"
	"github.com/xre/xre/internal/base/memo"
	"github.com/xre/xre/internal/engine"
	"github.com/xre/xre/retype"
	"github.com/xre/xre/spec/config"
	"github.com/xre/xre/transform"
)

// A workspace checks an editor's files with the plans of `xre check`, so it finds the
// same schemas and reads no other file.
type workspace struct {
	flags   sharedFlags
	unsaved lsp.Unsaved

	mu    sync.Mutex
	sites map[string]*site // by xre.yaml, or "" for the files under none
	// read has each file that the sites depend on, as it was then.
	read map[string]stamp
	uses int
}

// A site is a project with what has been loaded for it.
type site struct {
	project
	config           *config.Config
	faults           diag.List
	plain, including *engine.Engine
}

// A stamp tells the versions of a file apart.
type stamp struct {
	unsaved *string
	size    int64
	changed time.Time
}

func (a *app) newWorkspace(unsaved lsp.Unsaved) lsp.Workspace {
	return &workspace{flags: a.sharedFlags, unsaved: unsaved, sites: map[string]*site{}, read: map[string]stamp{}}
}

func (w *workspace) stamp(path string) stamp {
	if text := w.unsaved(path); text != nil {
		return stamp{unsaved: text}
	}
	if info, err := os.Stat(path); err == nil {
		return stamp{size: info.Size(), changed: info.ModTime()}
	}
	return stamp{}
}

func (w *workspace) dependOn(path string) {
	now := w.stamp(path)
	w.mu.Lock()
	defer w.mu.Unlock()
	if _, known := w.read[path]; !known {
		w.read[path] = now
	}
}

// maxUses bounds the types that checking programs leaves behind in a store.
const maxUses = 500

// Refresh is that of [lsp.Workspace].
func (w *workspace) Refresh() (changed bool) {
	w.mu.Lock()
	read, isFull := maps.Clone(w.read), w.uses > maxUses
	w.mu.Unlock()
	for path, then := range read {
		changed = changed || w.stamp(path) != then
	}
	if changed || isFull {
		w.mu.Lock()
		defer w.mu.Unlock()
		w.sites, w.read, w.uses = map[string]*site{}, map[string]stamp{}, 0
	}
	return changed || isFull
}

var declaredEncoding = memo.Regexp(`^<\?xml\s[^>]*?(encoding\s*=\s*["'][^"']*["'])`)

// text returns the editor's text of a file, or nil.
func (w *workspace) text(path string) []byte {
	unsaved := w.unsaved(path)
	if unsaved == nil {
		return nil
	}
	return asUTF8(*unsaved)
}

// asUTF8 makes a text declare the encoding that it has in an editor, and keeps every offset.
func asUTF8(unsaved string) []byte {
	text := append([]byte{}, unsaved...)
	if at := declaredEncoding().FindSubmatchIndex(text); at != nil {
		const utf8 = `encoding="UTF-8"`
		copy(text[at[2]:at[3]], strings.Repeat(" ", at[3]-at[2]))
		if at[3]-at[2] >= len(utf8) {
			copy(text[at[2]:], utf8)
		}
	}
	return text
}

func (w *workspace) open(path string) (fs.File, error) {
	w.dependOn(path)
	if text := w.text(path); text != nil {
		return inputs.InMemory(text, nil)
	}
	return new(inputs.Pipes).Open(path)
}

// configOf returns the nearest xre.yaml above a file, within its repository, or "".
func (w *workspace) configOf(path string) string {
	for dir := filepath.Dir(path); ; dir = filepath.Dir(dir) {
		config := filepath.Join(dir, configName)
		w.dependOn(config)
		if w.stamp(config) != (stamp{}) {
			return config
		}
		if exists(filepath.Join(dir, ".git")) || dir == filepath.Dir(dir) {
			return ""
		}
	}
}

func (w *workspace) siteOf(path string) *site {
	key := w.configOf(path)
	w.mu.Lock()
	s := w.sites[key]
	w.mu.Unlock()
	if s == nil {
		s = w.newSite(key)
		w.mu.Lock()
		defer w.mu.Unlock()
		w.sites[key] = s
	}
	return s
}

func (w *workspace) newSite(path string) *site {
	a := &app{sharedFlags: w.flags}
	a.catalogs, a.allow, a.pipes.Unsaved = slices.Clone(a.catalogs), slices.Clone(a.allow), w.text
	s := &site{project: project{&plan{app: a}, path, filepath.Dir(path)}}
	var err error
	if text := w.text(path); text != nil {
		s.config, err = config.Parse(path, text)
	} else if path != "" {
		s.config, err = readConfig(path)
	}
	if s.config != nil {
		s.configure(s.config)
	}
	loader := a.newLoader(w.open)
	s.faults, s.config = diag.From(err), cmp.Or(s.config, &config.Config{})
	s.plain, s.including = s.engine(loader, false), s.engine(loader, true)
	return s
}

// entries returns those that take in a document, narrowed to it. With none, it names its own schema.
func (s *site) entries(path string) []config.Documents {
	matches := func(pattern config.Value) bool { return inputs.Excluded(s.dir, pattern.Text, path) }
	entries := lists.Filter(s.config.Documents, func(e config.Documents) bool {
		return slices.ContainsFunc(e.Files, matches) && !slices.ContainsFunc(e.Exclude, matches)
	})
	if len(entries) == 0 {
		entries = []config.Documents{{}}
	}
	for i := range entries {
		entries[i].Files, entries[i].Exclude = []config.Value{{Text: path}}, nil
	}
	return entries
}

// Check is that of [lsp.Workspace]. In an editor it is no fault of a document to have no schema.
func (w *workspace) Check(ctx context.Context, path string) (found diag.List) {
	s := w.siteOf(path)
	switch {
	case path == s.path:
		return s.faults
	case filepath.Ext(path) == ".xre":
		_, found = transform.Compile(ctx, path, w.text(path), w.Options(path))
		return found
	}
	p := project{&plan{app: s.app, shard: new(inputs.Shard)}, s.path, s.dir}
	for _, entry := range s.entries(path) {
		if entry.XInclude {
			p.addEntry(s.including, entry)
		} else {
			p.addEntry(s.plain, entry)
		}
	}
	found = slices.Clone(s.faults)
	for _, check := range p.tasks {
		for _, result := range check(ctx) {
			found = append(found, result.Diagnostics...)
		}
	}
	return lists.Filter(found, func(d *diag.Diagnostic) bool { return d.Code != "no-schema" })
}

// Schemas is that of [lsp.Workspace].
func (w *workspace) Schemas(path, prolog string) (schemas []*retype.Schema) {
	s := w.siteOf(path)
	for _, entry := range s.entries(path) {
		for _, ref := range sets(s.plain, engine.Ref{Files: s.paths(entry.Schema), Root: entry.Root}) {
			if schema, err := s.plain.Validating(ref); err == nil {
				schemas = append(schemas, schema)
			}
		}
		if len(entry.Schema) == 0 && !entry.WellFormed {
			schemas = append(schemas, s.plain.Named(path, asUTF8(prolog))...)
		}
	}
	return schemas
}

// Options is that of [lsp.Workspace].
func (w *workspace) Options(path string) transform.Options {
	options := w.siteOf(path).plain.CompileOptions()
	w.mu.Lock()
	defer w.mu.Unlock()
	w.uses++
	return options
}
