// Package inputs turns the files, folders and globs that a user names into a list of files.
package inputs

import (
	"bytes"
	"cmp"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/bmatcuk/doublestar/v4"

	"github.com/xre/xre/diag"
	"github.com/xre/xre/spec"
	"github.com/xre/xre/xmlbridge"
)

// Stdin is the name of the standard input.
const Stdin = "-"

// A File is a file to read, or something that was named and gave none.
type File struct {
	Path    string
	Problem *diag.Diagnostic
}

// Expand returns the files that a name stands for, sorted. A relative name is
// taken from dir, in which no character is special. A file that exists is never
// taken for a glob, and one that does not is left for its reader to report.
// Of a folder, it takes the files that inFolders wants.
func Expand(dir, name string, inFolders func(path string) bool) []File {
	if name == Stdin && dir == "" {
		return []File{{Path: name}}
	}
	path := Join(dir, name)
	info, err := os.Stat(path)
	switch {
	case err == nil && info.IsDir():
		return orNothing(Walk(path, inFolders), path, "the folder %s holds nothing to check")
	case err == nil || !strings.ContainsAny(name, "*?[{"):
		return []File{{Path: path}}
	}
	return orNothing(glob(dir, name), path, "no file matches %s")
}

// Join returns name as seen from the working directory, if it is relative to dir. A URL is left for the catalogs.
func Join(dir, name string) string {
	if dir == "" || filepath.IsAbs(name) || strings.Contains(name, "://") || strings.HasPrefix(name, "urn:") {
		return name
	}
	return filepath.Join(dir, name)
}

func orNothing(files []File, name, format string) []File {
	if len(files) == 0 {
		return []File{{name, diag.New(diag.Unchecked, "no-files", diag.Location{}, format, name)}}
	}
	return files
}

// CheckGlob returns nil if a glob is well formed.
func CheckGlob(pattern string) *diag.Diagnostic {
	if doublestar.ValidatePattern(filepath.ToSlash(pattern)) {
		return nil
	}
	return diag.New(diag.Unchecked, "bad-glob", diag.Location{}, "%s is neither a file nor a well-formed glob", pattern)
}

func glob(dir, pattern string) (files []File) {
	if problem := CheckGlob(pattern); problem != nil {
		return []File{{pattern, problem}}
	}
	base, rest := doublestar.SplitPattern(filepath.ToSlash(filepath.Clean(pattern)))
	base = Join(dir, filepath.FromSlash(base))
	// Links to folders are not followed, since they may form a cycle. As in a shell, no wildcard matches a leading dot.
	err := doublestar.GlobWalk(os.DirFS(base), rest, func(name string, entry fs.DirEntry) error {
		if path := filepath.Join(base, name); isFile(path, entry) {
			files = append(files, File{Path: path})
		}
		return nil
	}, doublestar.WithNoFollow(), doublestar.WithNoHidden(), doublestar.WithFailOnIOErrors())
	slices.SortFunc(files, func(a, b File) int { return strings.Compare(a.Path, b.Path) })
	if err != nil {
		files = append(files, File{pattern, xmlbridge.Unreadable(Join(dir, pattern), err)})
	}
	return files
}

// Walk returns the wanted files under a folder, sorted. It skips hidden files and folders.
func Walk(root string, wanted func(path string) bool) (files []File) {
	// The separator makes a root that is a link count as its folder.
	// Errors are kept as problems, so there is none to return.
	_ = filepath.WalkDir(root+string(filepath.Separator), func(path string, entry fs.DirEntry, err error) error {
		switch {
		case err != nil:
			files = append(files, File{path, xmlbridge.Unreadable(path, err)})
		case filepath.Clean(path) == filepath.Clean(root):
		case strings.HasPrefix(entry.Name(), ".") || entry.Name() == "node_modules":
			if entry.IsDir() {
				return fs.SkipDir
			}
		case isFile(path, entry) && wanted(path):
			files = append(files, File{Path: path})
		}
		return nil
	})
	return files
}

// isFile reports whether entry is a regular file or a link to one. A broken link counts, so that it is reported.
func isFile(path string, entry fs.DirEntry) bool {
	if entry.Type()&fs.ModeSymlink == 0 {
		return entry.Type().IsRegular()
	}
	info, err := os.Stat(path)
	return err != nil || info.Mode().IsRegular()
}

// IsDocument reports whether a file met in a folder is an XML document: by its
// extension, or else by its XML declaration. Schemas and editors' backups are not.
func IsDocument(path string) bool {
	switch extension := filepath.Ext(strings.TrimSuffix(strings.ToLower(path), ".gz")); extension {
	case ".xml", ".xhtml", ".svg", ".atom", ".rss", ".gpx", ".kml", ".opf",
		".dita", ".ditamap", ".dbk", ".xlf", ".xliff", ".pom", ".svgz":
		return true
	case ".ent", ".mod", ".sch", ".xsl", ".xslt", ".bak", ".orig":
		return false
	default:
		return !IsSchema(path) && !strings.HasSuffix(extension, "~") && startsWithDeclaration(path)
	}
}

func startsWithDeclaration(path string) bool {
	f, err := os.Open(path)
	if err != nil {
		return false
	}
	defer func() { _ = f.Close() }()
	head := make([]byte, 24)
	n, _ := io.ReadFull(f, head)
	// Dropping byte-order marks and zero bytes leaves ASCII, whichever Unicode encoding this is.
	head = slices.DeleteFunc(head[:n], func(c byte) bool { return c == 0 || c >= 0x80 })
	return bytes.HasPrefix(head, []byte("<?xml"))
}

// IsSchema reports whether a file met in a folder is a schema or a program.
// Schematron is left out: in a folder, a .sch file is as often a part of some rules, or a circuit diagram.
func IsSchema(path string) bool {
	syntax := spec.SyntaxByName(path)
	return syntax != spec.NotASchema && syntax != spec.Schematron
}

// DisplayName returns what messages call a file.
func DisplayName(path string) string {
	if path == Stdin {
		return "<stdin>"
	}
	return path
}

// Distinct drops the files that were named before.
func Distinct(files []File) []File { return distinctBy(files, filepath.Clean) }

// DistinctTargets also drops those that are reached again by another path, so that no file is rewritten twice.
func DistinctTargets(files []File) []File { return distinctBy(files, RealPath) }

func distinctBy(files []File, key func(path string) string) []File {
	seen := make(map[string]bool, len(files))
	return slices.DeleteFunc(files, func(f File) bool {
		k := key(f.Path)
		again := seen[k]
		seen[k] = true
		return again
	})
}

// CommonFolder returns the absolute path of the deepest folder that holds all the files.
func CommonFolder(files []File) (folder string) {
	for _, f := range files {
		abs, err := filepath.Abs(f.Path)
		if err != nil || f.Problem != nil {
			continue
		}
		folder = cmp.Or(folder, filepath.Dir(abs))
		for folder != filepath.Dir(folder) && !strings.HasPrefix(abs, folder+string(filepath.Separator)) {
			folder = filepath.Dir(folder)
		}
	}
	return folder
}

// Excluded reports whether a glob, relative to dir, matches path or one of its folders.
func Excluded(dir, pattern, path string) bool {
	if rel, err := filepath.Rel(filepath.Clean(dir), path); err == nil && !filepath.IsAbs(pattern) {
		path = rel
	}
	pattern, path = filepath.ToSlash(filepath.Clean(pattern)), filepath.ToSlash(path)
	matches := doublestar.MatchUnvalidated
	return pattern == path || matches(pattern, path) || matches(pattern+"/**", path)
}
