// Package spec loads what users write, in any schema language, as a [retype.Schema].
//
// Each language has a front end in a folder of its own. This package picks the
// front end, narrows a schema to the type that a user names, and finds the
// schemas that a document names.
package spec

import (
	"context"
	"slices"
	"strings"

	"github.com/xre/xre/diag"
	"github.com/xre/xre/internal/base/cache"
	"github.com/xre/xre/internal/base/lists"
	"github.com/xre/xre/internal/download"
	"github.com/xre/xre/retype"
	"github.com/xre/xre/spec/dtd"
	"github.com/xre/xre/spec/rng"
	"github.com/xre/xre/spec/schematron"
	"github.com/xre/xre/spec/xre"
	"github.com/xre/xre/spec/xsd"
	"github.com/xre/xre/xmlbridge"
)

// A Loader loads schemas into one store, each of them once. It is safe for concurrent use.
//
// Its errors are diagnostics: see [diag.From]. A schema that is read and found
// faulty has the outcome [diag.Fails], and one that cannot be read [diag.Unchecked].
type Loader struct {
	Store    *retype.Store
	Resolver *xmlbridge.Resolver
	// Context and MaxGoals bound the work on each `and` and `except` in an .xre file. They may be zero.
	Context  context.Context
	MaxGoals int
	// XSDVersion is the one that XSDs are read in. Set it before use. If it is zero, each schema tells.
	XSDVersion xsd.Version

	files    cache.Cache[filesKey, *retype.Schema]
	named    cache.Cache[namedKey, *retype.Schema]
	doctypes cache.Cache[doctypeKey, *retype.Schema]
	resolved cache.Cache[namedKey, string]
	bounds   cache.Cache[string, string]
	rules    cache.Cache[rulesKey, *schematron.Rules]
}

type filesKey struct {
	paths   string
	literal bool
}

// NewLoader returns a loader with an empty store, which reads files through r.
func NewLoader(r *xmlbridge.Resolver) *Loader {
	return &Loader{Store: retype.NewStore(), Resolver: r}
}

func (l *Loader) options() xre.Options {
	return xre.Options{Store: l.Store, Import: l.Import, Context: l.Context, MaxGoals: l.MaxGoals}
}

// File loads a schema for comparisons and programs, in which a DTD's
// names have the namespaces that its xmlns defaults give them.
func (l *Loader) File(path string) (*retype.Schema, error) {
	return l.load([]string{path}, false)
}

// ForValidation loads a schema to validate documents with, or several XSDs
// that form one set. A DTD then takes prefixes literally, as XML 1.0 asks.
func (l *Loader) ForValidation(paths ...string) (*retype.Schema, error) {
	return l.load(paths, true)
}

// Inline loads a type written in the .xre language, as the start type of a schema.
func (l *Loader) Inline(name, text string) (*retype.Schema, error) {
	return xre.Inline(name, text, l.options())
}

// Import reads the file that an import declaration in the file from names. It is an [xre.Importer].
func (l *Loader) Import(from, name string) (imported xre.Import, err error) {
	imported.Name, err = l.Resolver.Resolve(xmlbridge.Reference{URI: name, Base: from})
	if err != nil {
		return imported, err
	}
	if syntax, _ := l.SyntaxOf(imported.Name); syntax == XRE {
		imported.Text, err = l.Resolver.ReadFile(imported.Name)
	} else {
		imported.Schema, err = l.File(imported.Name)
	}
	return imported, AsTool(err)
}

func (l *Loader) load(paths []string, literal bool) (*retype.Schema, error) {
	if len(paths) == 0 {
		return nil, diag.New(diag.Unchecked, "no-schema", diag.Location{}, "no schema was given")
	}
	paths = slices.Clone(paths)
	for i, name := range paths {
		var err error
		paths[i], err = l.locate(name)
		if err != nil {
			return nil, err
		}
	}
	syntax, err := l.commonSyntax(paths)
	if err != nil {
		return nil, err
	}
	return l.files.Get(filesKey{strings.Join(paths, "\x00"), literal && syntax == DTD}, func() (*retype.Schema, error) {
		s, err := l.lower(syntax, paths, literal)
		return s, download.Explain(l.Resolver, err, "")
	})
}

// locate returns the file for a schema that a user names. A URL is looked up in the catalogs.
func (l *Loader) locate(name string) (string, error) {
	if !strings.Contains(name, "://") && !strings.HasPrefix(name, "urn:") {
		return name, nil
	}
	return l.Resolver.Resolve(xmlbridge.Reference{URI: name})
}

func (l *Loader) commonSyntax(paths []string) (syntax Syntax, err error) {
	for _, path := range paths {
		syntax, err = l.SyntaxOf(path)
		if err != nil {
			return "", err
		}
		if syntax == NotASchema {
			return "", diag.New(diag.Unchecked, "not-a-schema", wholeFile(path),
				"this is not a schema in a language that xre knows").
				WithHint("a schema is an .xre, .xsd, .wsdl, .rng, .rnc, .dtd or .sch file")
		}
		if syntax == Schematron {
			return "", notAType(path)
		}
		if syntax != XSD && len(paths) > 1 {
			return "", diag.New(diag.Unchecked, "not-a-schema-set", wholeFile(path),
				"only XSDs can form a set, and this is not one")
		}
	}
	return syntax, nil
}

func (l *Loader) lower(syntax Syntax, paths []string, literal bool) (*retype.Schema, error) {
	switch path := paths[0]; syntax {
	case XSD:
		return l.XSDVersion.Load(l.Store, l.Resolver, paths...)
	case RNG:
		return rng.Load(l.Store, path, l.Resolver)
	case RNC:
		return rng.LoadCompact(l.Store, path, l.Resolver)
	case DTD:
		if literal {
			return dtd.Load(l.Store, path, l.Resolver, dtd.Literal)
		}
		return dtd.Load(l.Store, path, l.Resolver, dtd.Namespaced)
	default:
		text, err := l.Resolver.ReadFile(path)
		if err != nil {
			return nil, err
		}
		s, _, err := xre.Load(path, text, l.options())
		return s, err
	}
}

func wholeFile(path string) diag.Location { return diag.Location{Position: diag.Position{File: path}} }

// Narrow returns s with another start type: its named type or element called
// name, and of that only the documents whose root is called root. Either may
// be empty. A name in angle brackets is always that of an element.
func Narrow(s *retype.Schema, name, root string) (*retype.Schema, error) {
	if name == "" && root == "" && s.Start != nil {
		return s, nil
	}
	narrowed := *s
	if s.Language == retype.XSD && (root != "" || s.Type(name) == nil || isText(s.Type(name).Term())) {
		narrowed.Unread = nil // a missing file adds no root to one that is named, and nothing to a simple type
	}
	if name != "" {
		narrowed.Start = named(s, name)
		if narrowed.Start == nil {
			return nil, missing(s, "unknown-type", "there is no type or element called `%s`", name, typeNames(s))
		}
	}
	if narrowed.Start == nil {
		d := missing(s, "no-start-type", "this file has no start type%s", "", typeNames(s))
		return nil, d.WithHint("add `start TYPE` to it, or name one of its types as %s#Name", s.File)
	}
	if root != "" {
		roots := narrowed.Start
		narrowed.Start = narrowed.Root(root)
		if narrowed.Start == retype.Never {
			return nil, missing(s, "unknown-root",
				"no document can have the root `%s`", root, elementNames(roots.First()))
		}
	}
	return &narrowed, nil
}

func isText(t *retype.Term) bool { return !t.HasElements() && !t.HasAttributes() }

func named(s *retype.Schema, name string) *retype.Term {
	if definition := s.Type(name); definition != nil {
		return definition.Term()
	}
	if t := s.Element(strings.Trim(name, "<>")); t != retype.Never {
		return t
	}
	return nil
}

func missing(s *retype.Schema, code diag.Code, format, name string, known []string) *diag.Diagnostic {
	const shown = 12
	d := diag.New(diag.Unchecked, code, wholeFile(s.File), format, name)
	known = slices.Compact(slices.Sorted(slices.Values(known)))
	if len(known) > shown {
		known = append(known[:shown], "…")
	}
	d.Expected = strings.Join(known, ", ")
	return d
}

func typeNames(s *retype.Schema) []string {
	names := lists.Map(s.Types, func(d *retype.Definition) string { return d.Name.Local })
	return append(elementNames(s.Globals), names...)
}

func elementNames(terms []*retype.Term) (locals []string) {
	for _, t := range terms {
		if t.Op() == retype.OpElement {
			_, _, names := t.Names().Form()
			for _, name := range names {
				locals = append(locals, name.Local)
			}
		}
	}
	return locals
}
