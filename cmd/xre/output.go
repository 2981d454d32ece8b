package main

import (
	"bufio"
	"cmp"
	"compress/gzip"
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"github.com/xre/xre/cmd/xre/internal/atomicfile"
	"github.com/xre/xre/cmd/xre/internal/inputs"
	"github.com/xre/xre/diag"
)

// An output is the value of -o: a file, or else standard output.
type output string

func (o *output) add(cmd *cobra.Command) {
	cmd.Flags().StringVarP((*string)(o), "output", "o", "", "write to `FILE` in place of standard output")
}

func (o output) isFile() bool { return o != "" && o != inputs.Stdin }

// hasFolder reports whether what is written will be read from a known place, as what goes to /dev/stdout will not.
func (o output) hasFolder() bool { return o.isFile() && !atomicfile.IsDescriptor(string(o)) }

func (o output) write(fill func(io.Writer) error) error {
	if o.isFile() {
		return writeFile(string(o), fill)
	}
	w := bufio.NewWriterSize(os.Stdout, 64<<10)
	err := fill(w)
	return cmp.Or(err, w.Flush())
}

// writeInFolder writes a file, and first its folder if that is missing.
func writeInFolder(path string, fill func(io.Writer) error) error {
	if err := os.MkdirAll(filepath.Dir(path), 0o777); err != nil {
		return err
	}
	return writeFile(path, fill)
}

// writeFile writes a file, and gzips it if its name says so.
func writeFile(path string, fill func(io.Writer) error) error {
	return atomicfile.Write(path, gzipIf(isGzipName(path), fill))
}

func isGzipName(path string) bool {
	extension := strings.ToLower(filepath.Ext(path))
	return extension == ".gz" || extension == ".svgz"
}

func gzipIf(wanted bool, fill func(io.Writer) error) func(io.Writer) error {
	if !wanted {
		return fill
	}
	return func(w io.Writer) error {
		packer := gzip.NewWriter(w)
		if err := fill(packer); err != nil {
			return err
		}
		return packer.Close()
	}
}

// unwritten returns the diagnostics for an error from writing, or from making what was to be written.
func unwritten(err error) diag.List {
	if failure, ok := errors.AsType[*fs.PathError](err); ok {
		at := wholeFile(failure.Path)
		return diag.List{diag.New(diag.Unchecked, "unwritable-file", at, "cannot write the file: %v", failure.Err)}
	}
	return diag.From(err)
}

func wholeFile(path string) diag.Location { return diag.Location{Position: diag.Position{File: path}} }
