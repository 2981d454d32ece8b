// Package rng reads RELAX NG schemas, in the XML and the compact syntax.
//
// A schema is checked whole when it is loaded: its syntax, its simplification
// and the restrictions of section 7 of the specification. The content of each
// element becomes a term only when it is first needed.
package rng

import (
	"cmp"
	"path/filepath"

	"github.com/xre/xre/diag"
	"github.com/xre/xre/internal/flaw"
	"github.com/xre/xre/retype"
	"github.com/xre/xre/spec/internal/markup"
	"github.com/xre/xre/spec/rng/internal/compact"
	"github.com/xre/xre/spec/rng/internal/lower"
	"github.com/xre/xre/spec/rng/internal/pattern"
	"github.com/xre/xre/spec/rng/internal/restrict"
	"github.com/xre/xre/spec/rng/internal/simplify"
	"github.com/xre/xre/spec/rng/internal/xmlsyntax"
	"github.com/xre/xre/xmlbridge"
)

// Load reads a schema in the XML syntax, and the files that it refers to.
// The error holds diagnostics: see [diag.From].
func Load(store *retype.Store, path string, resolver *xmlbridge.Resolver) (*retype.Schema, error) {
	return (&loader{resolver: resolver}).load(store, path)
}

// LoadCompact is like [Load] for the compact syntax.
func LoadCompact(store *retype.Store, path string, resolver *xmlbridge.Resolver) (*retype.Schema, error) {
	return (&loader{resolver: resolver, compact: true}).load(store, path)
}

// A file is read anew for each reference, since its meaning depends on where
// it is used. Files that each refer to the next twice would never finish.
const (
	maxReread = 32 << 20
	leastCost = 4 << 10 // so that small files count too
)

type loader struct {
	resolver *xmlbridge.Resolver
	compact  bool

	sizes  map[string]int // of the files read so far
	reread int
	flaws  diag.List
	all    pattern.File // their prefixes and warnings
	rules  markup.Embedded
}

func (l *loader) load(store *retype.Store, path string) (*retype.Schema, error) {
	l.sizes = map[string]int{}
	root, err := l.parse(path, "")
	if err != nil {
		return nil, err
	}
	simple, err := simplify.Simplify(root, filepath.Clean(path), l.follow)
	if err != nil {
		return nil, err
	}
	idWarning, err := restrict.Check(simple)
	if err != nil {
		return nil, err
	}
	lowerer := lower.New(store, simple.Size, idWarning == nil)
	schema := &retype.Schema{Store: store, File: path, Language: retype.RelaxNG}
	schema.Prefixes, schema.Warnings = l.all.Prefixes, append(flaw.Warning(l.flaws), l.all.Warnings...)
	if root.Op == pattern.Grammar {
		schema.Doc = root.Doc
	}
	schema.Start = lowerer.Term(simple.Start)
	schema.Types = make([]*retype.Definition, 0, len(simple.Defines))
	for _, d := range simple.Defines {
		schema.Types = append(schema.Types, &retype.Definition{
			Name: xmlbridge.Name{Local: d.Name}, Place: d.Place, Doc: cmp.Or(d.Doc, d.Child().Doc),
			Term: func() *retype.Term { return lowerer.Term(d) },
		})
	}
	schema.Warnings = append(schema.Warnings, l.rules.Warning()...)
	if idWarning != nil {
		schema.Warnings = append(schema.Warnings, idWarning)
	}
	return schema, nil
}

// follow is the loader's [simplify.Reader].
func (l *loader) follow(link *pattern.Link) (*pattern.Pattern, string, error) {
	path, err := l.resolver.Resolve(xmlbridge.Reference{URI: link.Href, Base: link.Base, From: link.Place.Location()})
	if err != nil {
		return nil, "", err
	}
	l.reread += l.sizes[path]
	if l.reread > maxReread {
		return nil, "", diag.New(diag.Undecided, "schema-too-large", link.Place.Location(),
			"repeated references to the same files add more than %d MB to the schema", maxReread>>20)
	}
	root, err := l.parse(path, link.Namespace)
	return root, filepath.Clean(path), err
}

func (l *loader) parse(path, inherited string) (*pattern.Pattern, error) {
	file, err := l.parseFile(path, inherited)
	if err != nil {
		return nil, err
	}
	flaws := file.Root.MendRegexes()
	if l.sizes[path] == 0 {
		l.flaws = append(l.flaws, flaws...)
		l.rules.Add(file.Schematron...)
		l.all.Warnings = append(l.all.Warnings, file.Warnings...)
	}
	l.sizes[path] = max(len(file.Root.Place.Source.Text), leastCost)
	for prefix, namespace := range file.Prefixes {
		l.all.UsePrefix(prefix, namespace)
	}
	return file.Root, nil
}

func (l *loader) parseFile(path, inherited string) (*pattern.File, error) {
	if l.compact {
		source, err := l.resolver.ReadText(path)
		if err != nil {
			return nil, err
		}
		return compact.Parse(source, inherited)
	}
	tree, err := l.resolver.ReadTree(path)
	if err != nil {
		return nil, err
	}
	l.rules.AddXML(tree.Root())
	return xmlsyntax.Parse(tree, inherited)
}
