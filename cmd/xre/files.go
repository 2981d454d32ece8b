package main

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/xre/xre/cmd/xre/internal/atomicfile"
	"github.com/xre/xre/cmd/xre/internal/inputs"
	"github.com/xre/xre/diag"
	"github.com/xre/xre/transform"
)

// A folder takes the results of a program whose method is "files". Those of all the documents are written, or none.
type folder struct {
	atomicfile.Set
	path    string
	sources map[string]string // the document that has given each file
}

// add drafts the files that a document has given.
func (f *folder) add(document string, files []transform.File) error {
	for _, file := range files {
		if fault := f.faultOf(file.Path); fault != "" {
			return diag.New(diag.Fails, "bad-path", wholeFile(document), "the path %q %s", file.Path, fault)
		}
		f.sources[file.Path] = document
		path := filepath.Join(f.path, file.Path)
		if err := f.Add(path, gzipIf(isGzipName(path), file.Write)); err != nil {
			return err
		}
	}
	return nil
}

// faultOf says what only the other documents, or the disk, can tell is wrong with a path. It is "" if nothing is.
func (f *folder) faultOf(path string) string {
	if other, isTaken := f.sources[path]; isTaken {
		return "is given to a file from " + other + " too"
	}
	for part := filepath.FromSlash(path); part != "."; part = filepath.Dir(part) {
		if other, isTaken := f.sources[filepath.ToSlash(part)]; isTaken {
			return "leads through a file from " + other
		}
		if f.isLinkOut(filepath.Join(f.path, part)) {
			return "leaves the folder, by a symbolic link"
		}
	}
	return ""
}

func (f *folder) isLinkOut(path string) bool {
	if _, err := os.Readlink(path); err != nil {
		return false
	}
	_, err := os.Stat(path)
	_, inside := inputs.Within(inputs.RealPath(f.path), path)
	return !inside || errors.Is(err, fs.ErrNotExist)
}
