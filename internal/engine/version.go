package engine

import (
	"cmp"
	"path/filepath"
	"slices"
	"strings"

	"github.com/xre/xre/diag"
	"github.com/xre/xre/internal/base/lists"
	"github.com/xre/xre/retype"
	"github.com/xre/xre/spec"
	"github.com/xre/xre/xmlbridge"
)

// A Version is one side of a comparison, and where its files come from.
//
// Releases often import their own parts by a fixed URL, and ship a catalog that maps it. If one
// catalog served both sides, one release's part would be compared with itself. So each side prefers
// the catalogs of its own folder tree, and one that is still led into the other's tree proves nothing.
type Version struct {
	Ref
	// Files has the catalogs that the sides share.
	Files xmlbridge.ResolverOptions
	// Catalogs are for this side alone. They come first, and what they lead to is its own.
	Catalogs []string
	// Rivals are the schema files that it is compared with.
	Rivals []string
}

// Version loads one side of a comparison into e's store.
func (e *Engine) Version(v Version) (*retype.Schema, error) {
	trees := e.treesOf(v)
	vouching := v.Files
	vouching.Catalogs, vouching.SystemCatalogs = v.Catalogs, false
	own := xmlbridge.NewResolver(vouching)

	var borrowed *diag.Diagnostic
	files := v.Files
	files.Catalogs = slices.Concat(v.Catalogs, trees.byPreference(files.Catalogs))
	files.OnCatalog = func(ref xmlbridge.Reference, path string) {
		if borrowed != nil || !trees.isRivals(path) {
			return
		}
		if vouched, _ := own.Resolve(ref); vouched != path {
			borrowed = borrowedPart(ref, path)
		}
	}
	loader := spec.NewLoader(xmlbridge.NewResolver(files))
	loader.Store, loader.Context, loader.MaxGoals = e.Loader.Store, e.Loader.Context, e.Loader.MaxGoals
	loader.XSDVersion = e.Loader.XSDVersion
	s, err := (&Engine{Loader: loader}).Type(v.Ref)
	if err != nil || borrowed == nil {
		return s, err
	}
	s.Unread = &retype.Unread{Cause: borrowed, Effect: retype.OtherValues}
	return s, nil
}

// StandsApart reports whether v may read other files than e does, so that it needs [Engine.Version].
func (e *Engine) StandsApart(v Version) bool {
	return len(v.Catalogs) > 0 || len(e.treesOf(v).rivals) > 0
}

func borrowedPart(ref xmlbridge.Reference, path string) *diag.Diagnostic {
	return diag.New(diag.Undecided, "unread-part", ref.From,
		"a catalog maps %q to %s, which belongs to the other version", ref.URI, path).
		WithHint("give each version a catalog with --old-catalog and --new-catalog; " +
			"if they do share this file, name its catalog in both")
}

// trees tells whose a file is by where it lies. A folder is the list of names on its absolute path.
type trees struct {
	own    []string
	rivals [][]string // those that differ from own
	exists func(folder []string) bool
}

func (e *Engine) treesOf(v Version) trees {
	if v.Inline {
		return trees{}
	}
	t := trees{own: e.folderOf(v.Ref.Files[0])}
	for _, rival := range v.Rivals {
		if folder := e.folderOf(rival); !slices.Equal(folder, t.own) {
			t.rivals = append(t.rivals, folder)
		}
	}
	t.exists = func(names []string) bool {
		path := strings.Join(names, string(filepath.Separator))
		if rel, err := filepath.Rel(absolute("."), path); err == nil {
			path = rel // as an FS has it
		}
		return e.exists(path)
	}
	return t
}

func (e *Engine) folderOf(schema string) []string {
	path, _ := e.Split(schema)
	if strings.Contains(path, "://") {
		mapped, _ := e.Loader.Resolver.Resolve(xmlbridge.Reference{URI: path})
		path = cmp.Or(mapped, path)
	}
	names := namesOf(path)
	return names[:len(names)-1]
}

// namesOf splits the absolute path of a file.
func namesOf(path string) []string {
	return strings.Split(filepath.Join(absolute(filepath.Dir(path)), filepath.Base(path)), string(filepath.Separator))
}

// absolute returns the absolute path of a folder, with links followed if it is on the disk.
func absolute(folder string) string {
	if abs, err := filepath.Abs(folder); err == nil {
		folder = abs
	}
	if target, err := filepath.EvalSymlinks(folder); err == nil {
		return target
	}
	return folder
}

// isRivals reports whether a file belongs to a rival.
func (t trees) isRivals(path string) bool {
	file := namesOf(path)
	return slices.ContainsFunc(t.rivals, func(rival []string) bool { return t.belongs(file, rival, t.own) })
}

// isOwn reports whether a file belongs to this side.
func (t trees) isOwn(path string) bool {
	file := namesOf(path)
	return slices.ContainsFunc(t.rivals, func(rival []string) bool { return t.belongs(file, t.own, rival) })
}

// belongs reports whether a file is part of the version in one folder, and not of that in another.
//
// It is if its path follows the first further: v2/parts/link.xsd goes with v2/xsd against v1/xsd,
// and vendor/link.xsd with neither. Where the other folder lies inside the first, as old/ does
// in the root of a project, a file outside it is shared, unless it has a copy of its own.
func (t trees) belongs(file, folder, other []string) bool {
	near, far := commonPrefix(file, folder), commonPrefix(file, other)
	if near != far {
		return near > far
	}
	return near == len(folder) && len(other) > near && t.exists(slices.Concat(other, file[near:]))
}

func commonPrefix(a, b []string) (n int) {
	for n < min(len(a), len(b)) && a[n] == b[n] {
		n++
	}
	return n
}

// byPreference puts this side's catalogs first, and its rivals' last.
func (t trees) byPreference(catalogs []string) []string {
	rivals := lists.Filter(catalogs, t.isRivals)
	others := slices.DeleteFunc(slices.Clone(catalogs), t.isRivals)
	own := lists.Filter(others, t.isOwn)
	return slices.Concat(own, slices.DeleteFunc(others, t.isOwn), rivals)
}
