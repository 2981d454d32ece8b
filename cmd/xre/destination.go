package main

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"iter"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/xre/xre/cmd/xre/internal/atomicfile"
	"github.com/xre/xre/cmd/xre/internal/batch"
	"github.com/xre/xre/cmd/xre/internal/inputs"
	"github.com/xre/xre/cmd/xre/internal/report"
	"github.com/xre/xre/internal/base/memory"
	"github.com/xre/xre/internal/engine"
	"github.com/xre/xre/transform"
)

// A destination says where the results of a transformation go.
type destination struct {
	out         output
	dir         string
	write, diff bool
	all         bool
	limit       int // 0 for none

	plain   bool    // results are texts, to which nothing is added
	folder  *folder // takes the results if they are files, and is nil otherwise
	several bool    // there is more than one document
	base    string  // the folder that holds them all
	top     string  // the folder in which a diff is to be applied
}

// addFlags adds the flags that every command with a destination has.
func (d *destination) addFlags(cmd *cobra.Command) {
	d.out.add(cmd)
	cmd.Flags().BoolVarP(&d.write, "write", "w", false, "replace each document with its result")
	cmd.Flags().BoolVar(&d.diff, "diff", false, "print the changes as a unified diff")
	cmd.Flags().StringVar(&d.dir, "out-dir", "", "give each result a file in `DIR`")
}

// settle checks the flags against each other and against the documents.
func (d *destination) settle(files []inputs.File) error {
	d.all, d.several, d.base = d.all || d.limit > 0, len(files) > 1, inputs.CommonFolder(files)
	inPlace, toFile, toFolder := d.write || d.diff, d.out.isFile(), d.dir != ""
	switch {
	case toFile && toFolder, inPlace && (toFile || toFolder):
		return usagef("choose one of -o, --out-dir, and --write or --diff")
	case inPlace && d.all:
		return usagef("--write and --diff need one result for a document, so they do not go with --all")
	case toFile && d.several:
		return usagef("-o takes one document, and %d were named; use --out-dir", len(files))
	case d.write && slices.ContainsFunc(files, isStream):
		return usagef("--write cannot replace a pipe or standard input")
	}
	if !d.all {
		d.limit = 1
	}
	if d.diff {
		d.top = patchFolder(files)
	}
	return nil
}

// settleMethod checks the flags against what a program gives.
func (d *destination) settleMethod(method transform.Method) error {
	switch {
	case method == transform.AsText && (d.write || d.diff):
		return usagef("the program gives a text, which cannot replace a document; use -o in place of --write or --diff")
	case method == transform.AsFiles && d.dir == "":
		return usagef("the program gives files; name their folder with --out-dir")
	case method == transform.AsFiles && d.all:
		return usagef("the program gives files, so it does not go with --all or --limit")
	case method == transform.AsFiles:
		d.folder = &folder{path: d.dir, sources: map[string]string{}}
	}
	d.plain = method == transform.AsText
	return nil
}

// patchFolder returns the working directory or, if a file lies outside that, the root of the repository.
// No name in a patch may lead upward, or through a link.
func patchFolder(files []inputs.File) string {
	here := inputs.RealPath(".")
	for _, f := range files {
		if _, inside := inputs.Within(here, f.Path); !inside {
			return cmp.Or(inputs.RepositoryRoot(), here)
		}
	}
	return here
}

func isStream(f inputs.File) bool {
	return f.Path == inputs.Stdin || inputs.IsPipe(f.Path) || atomicfile.IsDescriptor(f.Path)
}

// streams reports whether results go to standard output as they come, so that documents must take turns.
func (d *destination) streams() bool { return !d.out.isFile() && d.dir == "" && !d.write && !d.diff }

// deliverAll makes the deliveries for some documents, side by side if they need not take turns, and reports them.
func (d *destination) deliverAll(a *app, r *report.Reporter, n int, parallel bool, work func(int) *delivery) error {
	workers, progress := 1, (*batch.Progress)(nil)
	if parallel {
		workers, progress = a.workers(), a.startProgress(n)
	}
	churns.Store(n > 1)
	changed := 0
	emit := func(done *delivery) error {
		if done.changed {
			changed++
		}
		return progress.Step(done.changes.Len()+len(done.result.Diagnostics) > 0, func() error {
			_, err := done.changes.WriteTo(os.Stdout)
			return cmp.Or(err, r.Add(done.result))
		})
	}
	err := batch.Batch[*delivery]{Size: n, Workers: workers, Ahead: workers, Work: work, Emit: emit}.Run()
	progress.Stop()
	if d.write && a.format == report.Text && !a.quiet {
		fmt.Fprintf(os.Stderr, "Changed %d of %s.\n", changed, report.Count(n, "document"))
	}
	return err
}

type results = iter.Seq2[transform.Result, error]

// A delivery takes the results of one document to their destination.
type delivery struct {
	*destination
	path     string
	document *engine.Document // nil if it could not be opened

	result  report.Result
	changed bool
	changes bytes.Buffer // for --diff
}

// resultPath returns the path that the first result will have, or "" if it is taken to lie beside its document.
func (d *delivery) resultPath() string {
	switch {
	case d.folder != nil:
		return d.dir
	case d.dir != "":
		return d.nameInFolder(1)
	case d.out.hasFolder():
		return string(d.out)
	}
	return ""
}

func (d *delivery) deliver(all results) error {
	switch {
	case d.folder != nil:
		name := inputs.DisplayName(d.path)
		return d.each(all, func(_ int, r transform.Result) error { return d.folder.add(name, r.Files()) })
	case d.write || d.diff:
		return d.each(all, func(_ int, r transform.Result) error { return d.edit(r) })
	case d.dir != "":
		return d.each(all, func(n int, r transform.Result) error { return writeInFolder(d.nameInFolder(n), r.Write) })
	case d.out.isFile():
		return d.out.write(func(w io.Writer) error { return d.join(w, all) })
	}
	return d.join(os.Stdout, all) // with no buffer, so that each result shows as soon as it is found
}

// each hands over the results, numbered from 1, up to the limit.
func (d *delivery) each(all results, take func(n int, r transform.Result) error) error {
	n := 0
	for r, err := range all {
		n++
		if err == nil {
			err = take(n, r)
		}
		if err != nil || n == d.limit {
			return err
		}
	}
	return nil
}

// join writes the results one after another. Where there may be several, each ends in a line break.
func (d *delivery) join(w io.Writer, all results) error {
	return d.each(all, func(_ int, r transform.Result) error {
		tail := &tailWriter{Writer: w}
		err := r.Write(tail)
		if err == nil && (d.all || d.several) && !d.plain && tail.last != '\n' {
			_, err = io.WriteString(w, "\n")
		}
		return err
	})
}

// A tailWriter remembers the last byte written, other than the zeros of UTF-16.
type tailWriter struct {
	io.Writer
	last byte
}

func (t *tailWriter) Write(p []byte) (int, error) {
	if text := bytes.TrimRight(p, "\x00"); len(text) > 0 {
		t.last = text[len(text)-1]
	}
	return t.Writer.Write(p)
}

// edit compares a result with its document. A file that would not change is not touched.
func (d *delivery) edit(r transform.Result) error {
	before, err := d.document.Unpacked()
	if err != nil || isSame(before, r) {
		return err
	}
	var patch bytes.Buffer
	if d.diff {
		err = d.writeDiff(&patch, r)
	}
	d.document.Close() // not every system can replace a file that is open
	if err == nil && d.write {
		err = atomicfile.Write(d.path, gzipIf(d.document.Gzipped, r.Write))
	}
	if err == nil {
		d.changed, d.changes = true, patch
	}
	return err
}

// writeDiff holds both the document and its result.
func (d *delivery) writeDiff(patch *bytes.Buffer, r transform.Result) error {
	text, err := d.document.Unpacked()
	if err != nil {
		return err
	}
	before, err := memory.ReadWhole(d.document.Name, text)
	var after bytes.Buffer
	if err == nil {
		err = r.Write(&after)
	}
	if err == nil {
		report.WriteDiff(patch, d.nameInPatch(), before, after.Bytes())
	}
	return err
}

func (d *delivery) nameInPatch() string {
	if name, inside := inputs.Within(d.top, d.path); inside && d.path != inputs.Stdin {
		return name
	}
	return filepath.ToSlash(filepath.Clean(inputs.DisplayName(d.path)))
}

func isSame(text io.Reader, r transform.Result) bool {
	if r.Write(&sameWriter{rest: text}) != nil {
		return false
	}
	_, err := io.ReadFull(text, make([]byte, 1))
	return err == io.EOF
}

// A sameWriter fails at the first write that differs from a text.
type sameWriter struct {
	rest     io.Reader
	expected []byte
}

func (s *sameWriter) Write(p []byte) (int, error) {
	for part := range slices.Chunk(p, 64<<10) {
		s.expected = slices.Grow(s.expected[:0], len(part))[:len(part)]
		if _, err := io.ReadFull(s.rest, s.expected); err != nil || !bytes.Equal(s.expected, part) {
			return 0, errors.New("the text differs")
		}
	}
	return len(p), nil
}

// nameInFolder keeps the layout of the documents' folders, so that no two results get one name.
func (d *delivery) nameInFolder(n int) string {
	name := "result.xml"
	if abs, err := filepath.Abs(d.path); err == nil && d.path != inputs.Stdin {
		name = strings.TrimPrefix(abs, d.base)
	}
	if d.all {
		extension := filepath.Ext(name)
		if extension == ".gz" {
			extension = filepath.Ext(strings.TrimSuffix(name, extension)) + extension
		}
		name = fmt.Sprintf("%s-%d%s", strings.TrimSuffix(name, extension), n, extension)
	}
	return filepath.Join(d.dir, name)
}
