package xre

import (
	"bytes"
	"context"
	"errors"
	"io"
	"iter"
	"slices"

	"github.com/beevik/etree"

	"github.com/xre/xre/diag"
	"github.com/xre/xre/transform"
	"github.com/xre/xre/xmlbridge"
)

// A Program is a well-typed transformation. Package [transform] has more ways to run one,
// such as asking for every result of a program that makes choices.
type Program struct {
	program  *transform.Program
	reading  xmlbridge.Options
	warnings diag.List
}

// LoadProgram reads an .xre program that has a function main, and type-checks it.
func LoadProgram(ctx context.Context, path string, options *Options) (*Program, error) {
	options = orZero(options)
	e := options.engine(ctx, options.files())
	program, found := e.Runnable(ctx, path)
	if program == nil {
		return nil, failure(ctx, found)
	}
	return &Program{program, e.Reading, found}, nil
}

// Warnings returns what the type checker found that is not an error, such as a clause that never matches.
func (p *Program) Warnings() diag.List { return slices.Clone(p.warnings) }

// TransformOptions say how a program is run. A nil *TransformOptions is the zero value.
type TransformOptions struct {
	// Params are the values of the program's parameters.
	Params map[string]string
	// ParamFiles are the parameters whose values are the roots of documents. Each is validated against its type.
	ParamFiles map[string]transform.Document
	// Indent indents the result. Otherwise what the program copies is written byte for byte.
	Indent bool
	// ApplyDefaults fills in the schema's defaults before the program sees the document.
	ApplyDefaults bool
}

// Transform validates the document in r, runs main on it, and writes the first result to w.
// If the document is invalid or the program stops, nothing is written.
// A large document is held only a piece at a time if the program allows it, and then needs temporary files.
// The name, and what becomes of r when the context is done, are as for [Schema.Validate].
func (p *Program) Transform(
	ctx context.Context, w io.Writer, name string, r io.Reader, options *TransformOptions,
) error {
	document, err := readDocument(ctx, name, r)
	if err != nil {
		return err
	}
	defer document.Close()
	return withFirst(ctx, document.Transform(ctx, p.program, p.running(options)), writeTo(w))
}

// Slurp is [Program.Transform] for the sequence of the roots of one or more documents.
func (p *Program) Slurp(
	ctx context.Context, w io.Writer, documents []transform.Document, options *TransformOptions,
) error {
	return withFirst(ctx, p.program.Slurp(ctx, documents, p.running(options)), writeTo(w))
}

// Files is [Program.Slurp] for a program with `output method = "files"`. It returns all the files, or none.
func (p *Program) Files(
	ctx context.Context, documents []transform.Document, options *TransformOptions,
) ([]transform.File, error) {
	if p.program.Method() != transform.AsFiles {
		return nil, errors.New(`the program does not have output method = "files"`)
	}
	var files []transform.File
	err := withFirst(ctx, p.program.Slurp(ctx, documents, p.running(options)), func(result transform.Result) error {
		files = result.Files()
		return nil
	})
	return files, err
}

func (p *Program) running(options *TransformOptions) transform.RunOptions {
	o := orZero(options)
	return transform.RunOptions{
		XML: p.reading, Params: o.Params, ParamFiles: o.ParamFiles, Indent: o.Indent, ApplyDefaults: o.ApplyDefaults,
	}
}

// withFirst uses the first result of a run, while that lasts.
func withFirst(ctx context.Context, all iter.Seq2[transform.Result, error], use func(transform.Result) error) error {
	for result, err := range all {
		if err != nil {
			return failure(ctx, diag.From(err))
		}
		return use(result)
	}
	return nil // never reached, since a run that has no result yields an error
}

func writeTo(w io.Writer) func(transform.Result) error {
	return func(result transform.Result) error { return result.Write(w) }
}

// TransformTree is [Program.Transform] for the root element of a document in memory, which it does not change.
func (p *Program) TransformTree(
	ctx context.Context, doc *etree.Document, options *TransformOptions,
) (*etree.Document, error) {
	source, err := fromEtree(doc)
	if err != nil {
		return nil, err
	}
	var result bytes.Buffer
	if err := p.Transform(ctx, &result, source.Name, bytes.NewReader(source.Text), options); err != nil {
		return nil, err
	}
	reading := p.reading
	reading.XInclude = false // that has been done
	tree, err := xmlbridge.Parse(source.Name, result.Bytes(), reading)
	if err != nil {
		return nil, diag.From(err)
	}
	return xmlbridge.ToEtree(tree.Document()), nil
}
