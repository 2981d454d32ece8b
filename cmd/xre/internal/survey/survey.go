// Package survey works out an xre.yaml from the files in the working directory.
package survey

import (
	"cmp"
	"context"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"

	"gopkg.in/yaml.v3"

	"github.com/xre/xre/cmd/xre/internal/gitfs"
	"github.com/xre/xre/cmd/xre/internal/inputs"
	"github.com/xre/xre/diag"
	"github.com/xre/xre/internal/engine"
	"github.com/xre/xre/retype"
	"github.com/xre/xre/spec"
	"github.com/xre/xre/xmlbridge"
)

const catalogNamespace = "urn:oasis:names:tc:entity:xmlns:xml:catalog"

// A Project is what was found, in the shape of an xre.yaml.
type Project struct {
	Catalogs  []string    `yaml:"catalogs,omitempty"`
	Schemas   []string    `yaml:"schemas,omitempty"`
	Documents []documents `yaml:"documents,omitempty"`
	Programs  []string    `yaml:"programs,omitempty"`
	Compat    []compat    `yaml:"compat,omitempty"`

	// DocumentCount is the number of files behind Documents.
	DocumentCount int `yaml:"-"`
	// LeftOut are the schemas that do not load alone: faulty ones, and modules that nothing includes.
	LeftOut []string `yaml:"-"`
}

type documents struct {
	how   `yaml:",inline"`
	Files []string `yaml:"files"`
}

// how says how a document is checked. The zero value leaves that to the document.
type how struct {
	Schema     string `yaml:"schema,omitempty"`
	WellFormed bool   `yaml:"well-formed,omitempty"`
}

type compat struct {
	Schema  string `yaml:"schema"`
	Against string `yaml:"against"`
}

// Write writes the text of the file.
func (p *Project) Write(w io.Writer) error {
	_, err := io.WriteString(w, "# `xre check` runs everything here. Paths are relative to this file.\n")
	e := yaml.NewEncoder(w)
	e.SetIndent(2)
	return cmp.Or(err, e.Encode(p))
}

// NewEngine returns an engine that has more catalogs, and reads schemas with open.
type NewEngine func(catalogs []string, open func(path string) (fs.File, error)) *engine.Engine

var disk inputs.Pipes

type surveyor struct {
	Project
	ctx       context.Context
	newEngine NewEngine
	engine    *engine.Engine
	sound     []*retype.Schema // those that can validate a document
}

// Take looks at every file that is neither hidden nor ignored by git.
func Take(ctx context.Context, newEngine NewEngine) *Project {
	s := &surveyor{ctx: ctx, newEngine: newEngine}
	var sources, files []string
	roots := map[string]xmlbridge.Name{}
	ignored := gitfs.Ignored(ctx)
	for _, f := range inputs.Walk(".", func(path string) bool { return !ignored(path) }) {
		switch path := filepath.ToSlash(f.Path); {
		case f.Problem != nil:
		case inputs.IsSchema(path):
			sources = append(sources, path)
		case inputs.IsDocument(path):
			files, roots[path] = append(files, path), rootOf(path)
			if roots[path].Space == catalogNamespace {
				s.Catalogs = append(s.Catalogs, path)
			}
		}
	}
	s.engine = newEngine(s.Catalogs, disk.Open)
	s.addSources(sources)
	s.addDocuments(files, roots)
	s.addCompat()
	return &s.Project
}

func rootOf(path string) (name xmlbridge.Name) {
	_ = read(path, func(r io.Reader) diag.List { // a file that cannot be read has no root
		scanner := xmlbridge.NewScanner(xmlbridge.Options{})
		scanner.Reset(path, r)
		if scanner.PeekRoot() {
			name = scanner.Name().Name
		}
		return nil
	})
	return name
}

// addSources lists the programs, and the schemas that are not mere parts of another.
func (s *surveyor) addSources(sources []string) {
	parts := map[string]bool{}
	for _, path := range sources {
		if parts[path] {
			continue // so one file of a cycle of includes remains
		}
		e := s.newEngine(s.Catalogs, func(opened string) (fs.File, error) {
			part, syntax := filepath.ToSlash(filepath.Clean(opened)), spec.SyntaxByName(path)
			if part != path && syntax != spec.XRE && spec.SyntaxByName(part) == syntax {
				parts[part] = true
			}
			return disk.Open(opened)
		})
		if e.IsProgram(path) {
			s.Programs = append(s.Programs, path)
		} else if _, err := e.Loader.ForValidation(path); err == nil {
			s.Schemas = append(s.Schemas, path)
		} else {
			s.LeftOut = append(s.LeftOut, path)
		}
	}
	isPart := func(path string) bool { return parts[path] }
	s.Schemas, s.LeftOut = slices.DeleteFunc(s.Schemas, isPart), slices.DeleteFunc(s.LeftOut, isPart)
	for _, path := range s.Schemas {
		if schema, err := s.engine.Validating(engine.Ref{Files: []string{path}}); err == nil {
			s.sound = append(s.sound, schema)
		}
	}
}

func (s *surveyor) addDocuments(files []string, roots map[string]xmlbridge.Name) {
	s.DocumentCount = len(files)
	hows := map[string]how{}
	for _, path := range files {
		hows[path] = s.howToCheck(path, roots[path])
	}
	patternOf := patterns(files, hows)
	for _, path := range files {
		i := slices.IndexFunc(s.Documents, func(d documents) bool { return d.how == hows[path] })
		if i < 0 {
			i, s.Documents = len(s.Documents), append(s.Documents, documents{how: hows[path]})
		}
		if entry, pattern := &s.Documents[i], patternOf(path); !slices.Contains(entry.Files, pattern) {
			entry.Files = append(entry.Files, pattern)
		}
	}
}

// howToCheck prefers the schema that a document names, and then the one that
// finds fewest errors in it, of those that know its root.
func (s *surveyor) howToCheck(path string, root xmlbridge.Name) how {
	named := read(path, func(r io.Reader) diag.List {
		return s.engine.CheckNamed(s.ctx, path, r, engine.Ref{}).Findings
	})
	// A DOCTYPE that does not declare its root, as <!DOCTYPE html>, names no schema.
	namesNone := func(d *diag.Diagnostic) bool { return d.Code == "no-schema" || d.Code == "undeclared-root" }
	if root.Local != "" && named.Outcome() <= diag.Fails && !slices.ContainsFunc(named, namesNone) {
		return how{}
	}
	best, fewest := how{WellFormed: true}, 0
	for _, schema := range s.sound {
		if !knowsRoot(schema, root) {
			continue
		}
		errors := len(read(path, func(r io.Reader) diag.List { return s.engine.Validate(s.ctx, path, r, schema) }))
		if best.WellFormed || errors <= fewest { // of equals, the last is likely the newest
			best, fewest = how{Schema: filepath.ToSlash(schema.File)}, errors
		}
	}
	return best
}

func knowsRoot(schema *retype.Schema, root xmlbridge.Name) bool {
	if schema.Literal {
		root.Space = ""
	}
	return slices.ContainsFunc(schema.Start.First(), func(t *retype.Term) bool {
		return t.Op() == retype.OpElement && t.Names().IsFinite() && t.Names().Contains(root)
	})
}

// read opens a file for a check.
func read(path string, check func(io.Reader) diag.List) diag.List {
	f, err := os.Open(path)
	if err != nil {
		return diag.From(err)
	}
	defer func() { _ = f.Close() }()
	return check(f)
}

// addCompat guards each schema that is already on the main branch.
func (s *surveyor) addCompat() {
	for _, branch := range []string{"origin/main", "origin/master", "main", "master"} {
		revision, err := gitfs.Resolve(s.ctx, ".", branch)
		if err != nil {
			continue
		}
		for _, schema := range s.sound {
			if _, err := revision.ReadFile(s.ctx, schema.File); err == nil {
				s.Compat = append(s.Compat, compat{filepath.ToSlash(schema.File), branch})
			}
		}
		return
	}
}
