package eval

import (
	"cmp"
	"errors"
	"io"
	"path"
	"path/filepath"
	"strings"
	"unicode"

	"github.com/xre/xre/diag"
	"github.com/xre/xre/transform/internal/ir"
	"github.com/xre/xre/transform/internal/readback"
	"github.com/xre/xre/transform/internal/value"
	"github.com/xre/xre/xmlbridge"
)

// A Result is one result of a program: a document that has been read back, a text, or files of those.
type Result struct {
	text  *readback.Text // nil for files
	Files []File
}

// A File is a part of a result, with a clean relative path that has slashes.
type File struct {
	Path string
	*Result
}

// Write writes a result that is not files.
func (r *Result) Write(w io.Writer) error {
	if r.text == nil {
		return errors.New(`the program has output method = "files", so its result is not one document`)
	}
	return r.text.Write(w)
}

// Discard gives up the temporary file in which a result may be waiting.
func (r *Result) Discard() {
	if r != nil && r.text != nil {
		r.text.Discard()
	}
}

// result makes a value of main ready to be written.
func (m *machine) result(w *readback.Writer, v value.Value) (*Result, error) {
	switch m.program.source.Method {
	case ir.TextMethod:
		return &Result{text: readback.Plain(v.Joined())}, nil
	case ir.FilesMethod:
		return m.files(w, v)
	default:
		return m.document(w, v)
	}
}

func (m *machine) document(w *readback.Writer, root value.Value) (*Result, error) {
	text, err := w.Document(m.ctx, root)
	if err == nil {
		return &Result{text: text}, nil
	}
	if m.program.source.Unproved && diag.From(err)[0].Code == "duplicate-attribute" {
		err = cmp.Or(m.repeatedAttribute(root.First(), 0), err)
	}
	return nil, err
}

// repeatedAttribute returns an error, at its place in the input, for the first element that has an attribute twice.
func (m *machine) repeatedAttribute(e value.Value, outer xmlbridge.NodeID) error {
	seen := map[xmlbridge.Name]value.Value{}
	for a := range e.ElementAttributes().Items {
		if first, isSeen := seen[a.Name()]; isSeen {
			at := cmp.Or(first.Position(), a.Position(), e.Position(), sourceOf(e), outer, m.doc.Tree.Root().ID)
			name := value.Qualified(a.Prefix(), a.Name().Local)
			return m.doc.Place(at).Errorf("duplicate-attribute", "<%s> would get `%s` twice", e.Name().Local, name).
				WithHint("take the old one out, as `@%s[_]?` in the pattern does", name)
		}
		seen[a.Name()] = a
	}
	replaced := xmlbridge.NodeID(0)
	for lead, child := range e.Content().Led {
		if child.Kind() != xmlbridge.Element || child.Untouched() {
			continue
		}
		replaced = cmp.Or(replacedBy(lead), replaced)
		if err := m.repeatedAttribute(child, cmp.Or(replaced, e.Position(), outer)); err != nil {
			return err
		}
	}
	return nil
}

// files returns every file of a value, or none.
func (m *machine) files(w *readback.Writer, v value.Value) (*Result, error) {
	all, taken := new(Result), filePaths{}
	for file := range v.Items {
		spelt := file.Attribute(ir.PathName).Content()
		name, fault := taken.add(string(spelt.Joined()))
		if fault != "" {
			at := cmp.Or(sourceOf(spelt), sourceOf(file))
			return nil, m.errorAt(at, m.program.at, "bad-path", "the path "+quoted(spelt.Joined())+" "+fault)
		}
		content, err := m.fileContent(w, name, file.Content().Children())
		if err != nil {
			return nil, err
		}
		all.Files = append(all.Files, File{name, content})
	}
	return all, nil
}

func (m *machine) fileContent(w *readback.Writer, name string, content value.Value) (*Result, error) {
	for item := range content.Items {
		if !item.IsText() {
			w.SendTo(filepath.Join(m.options.Destination, name))
			return m.document(w, item)
		}
	}
	return &Result{text: readback.Plain(content.Joined())}, nil
}

// filePaths has the paths of some files, and says of each whether it is a file, or a folder on the way to one.
type filePaths map[string]bool

// add returns the clean form of a path, or else why no file can have it beside the others.
// What it accepts names the same file on every system, so a backslash is refused.
func (p filePaths) add(spelt string) (clean, fault string) {
	clean = path.Clean(spelt)
	isFile, isTaken := p[clean]
	switch {
	case clean == "." || strings.HasSuffix(spelt, "/"):
		return "", "names no file"
	case strings.Contains(spelt, `\`) || strings.ContainsFunc(spelt, unicode.IsControl):
		return "", "has a backslash or a control character"
	case !filepath.IsLocal(clean):
		return "", "leaves the folder"
	case isFile:
		return "", "is given to two files"
	case isTaken:
		return "", "is the folder of another file"
	}
	for folder := path.Dir(clean); folder != "."; folder = path.Dir(folder) {
		if p[folder] {
			return "", "leads through another file"
		}
		p[folder] = false
	}
	p[clean] = true
	return clean, ""
}
