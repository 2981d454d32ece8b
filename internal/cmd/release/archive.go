package main

import (
	"archive/tar"
	"archive/zip"
	"bytes"
	"compress/gzip"
	"errors"
	"io/fs"
	"time"

	"github.com/xre/xre/internal/cmd/internal/script"
)

type file struct {
	name string
	mode fs.FileMode
	data []byte
}

// Every entry has the same date, so that archives can be reproduced.
var epoch = time.Date(2000, 1, 1, 0, 0, 0, 0, time.UTC)

// collect returns the named files, and all files in the named folders.
func collect(fsys fs.FS, names ...string) (files []file) {
	for _, name := range names {
		script.Check(fs.WalkDir(fsys, name, func(path string, entry fs.DirEntry, err error) error {
			if err == nil && !entry.IsDir() {
				files = append(files, file{path, 0o644, script.Must(fs.ReadFile(fsys, path))})
			}
			return err
		}))
	}
	return files
}

func tarred(folder string, files []file) []byte {
	var b bytes.Buffer
	compressor := gzip.NewWriter(&b)
	w := tar.NewWriter(compressor)
	for _, f := range files {
		name, size := folder+"/"+f.name, int64(len(f.data))
		script.Check(w.WriteHeader(&tar.Header{Name: name, Mode: int64(f.mode), Size: size, ModTime: epoch}))
		script.Must(w.Write(f.data))
	}
	script.Check(errors.Join(w.Close(), compressor.Close()))
	return b.Bytes()
}

func zipped(folder string, files []file) []byte {
	var b bytes.Buffer
	w := zip.NewWriter(&b)
	for _, f := range files {
		header := &zip.FileHeader{Name: folder + "/" + f.name, Method: zip.Deflate, Modified: epoch}
		header.SetMode(f.mode)
		entry := script.Must(w.CreateHeader(header))
		script.Must(entry.Write(f.data))
	}
	script.Check(w.Close())
	return b.Bytes()
}
