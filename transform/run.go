package transform

import (
	"context"
	"io"
	"iter"

	"github.com/xre/xre/diag"
	"github.com/xre/xre/internal/base/lists"
	"github.com/xre/xre/transform/internal/eval"
	"github.com/xre/xre/transform/internal/ir"
	"github.com/xre/xre/transform/internal/readback"
	"github.com/xre/xre/xmlbridge"
)

// RunOptions say how a program is run. The zero value will do.
type RunOptions struct {
	// XML says how documents are read.
	XML xmlbridge.Options
	// Params are the values of parameters, by name.
	Params map[string]string
	// ParamFiles are the parameters whose values are the roots of documents. Each is validated against its type.
	ParamFiles map[string]Document
	// ApplyDefaults fills in what the input's schema defaults, before the program sees it.
	ApplyDefaults bool
	// Indent puts each element on a line of its own, wherever white space is trivia.
	Indent bool
	// Destination is the path that a result will have, from which a reader resolves the files
	// that its DOCTYPE names. If it is empty, results are taken to lie beside the input.
	// For a program that gives files, it is their folder.
	Destination string
	// Jobs is how many goroutines may work on one document. It never changes the results.
	Jobs int
	// MaxSteps, unless it is zero, replaces the limits on firing rules and on calls that wait for a result.
	MaxSteps int64
	// All makes concurrent rules give every multiset at which they can end, and not just one.
	All bool
	// Trace, unless it is nil, is given a line for each firing of a rule, one at a time.
	Trace func(line string)
	// Stats, unless it is nil, is added to when the run ends.
	Stats *Stats

	grain    eval.Grain      // set by tests, to share out the work on small documents
	piece    int             // set by tests, to stream small documents in many pieces
	readBack readback.Tuning // set by tests
}

// Stats counts the work of runs.
type Stats struct {
	Steps        int64 // calls, and items that clauses were applied to
	ItemsMatched int64 // read by clause automata
	States       int64 // of clause automata, built
	Firings      int64 // of rules
	Candidates   int64 // items that were tried as the head of a rule

	Pieces       int64  // that documents were streamed in
	LargestPiece int64  // in bytes
	NotStreamed  string // why the last document that was to be streamed was not, with the line that is the cause
}

// A Document is the bytes of a file. Its name appears in messages, and is the path from which references are resolved.
type Document struct {
	Name string
	Data []byte
}

// A Method is what the results of a program are, as its `output method` says.
type Method string

// The methods.
const (
	AsXML   = Method(ir.XMLMethod)   // one document
	AsText  = Method(ir.TextMethod)  // a text, in UTF-8
	AsFiles = Method(ir.FilesMethod) // any number of those, each with a path
)

// Method returns what the results of p are.
func (p *Program) Method() Method { return Method(p.checked.Method) }

// A Result is what a program gave. Each document in it has been read back, and is valid.
type Result struct{ result *eval.Result }

// Write writes the document, in the encoding of the input if that can spell it, and otherwise in UTF-8.
// It writes a text too, but fails for files.
func (r Result) Write(w io.Writer) error { return r.result.Write(w) }

// A File is a document or text with a path. That is clean and relative, has slashes, and does not lead upward.
type File struct {
	Path string
	Result
}

// Files returns the files of a program whose method is [AsFiles]. No two have one path.
func (r Result) Files() []File {
	return lists.Map(r.result.Files, func(f eval.File) File { return File{f.Path, Result{f.Result}} })
}

// Run validates a document and runs main on it. The name appears in messages,
// and is the path against which references are resolved. Results hold on to
// data, which must not change.
//
// Each result is computed when it is asked for, in the order that the language
// defines. An error ends the sequence, and to have no result at all is one.
// [diag.From] gives its diagnostics.
func (p *Program) Run(ctx context.Context, name string, data []byte, o RunOptions) iter.Seq2[Result, error] {
	return p.Slurp(ctx, []Document{{name, data}}, o)
}

// Slurp is [Program.Run] for the sequence of the roots of one or more documents. Each is validated on its own.
// Only the first keeps its comments and spelling where it is copied.
func (p *Program) Slurp(ctx context.Context, documents []Document, o RunOptions) iter.Seq2[Result, error] {
	return func(yield func(Result, error) bool) {
		runnable, err := p.runnable()
		if err == nil && len(documents) == 0 {
			err = diag.New(diag.Unchecked, "bad-documents", p.checked.Main.At.Location(), "there is no document")
		}
		if err != nil {
			yield(Result{}, err)
			return
		}
		for result, err := range runnable.RunOn(ctx, lists.Map(documents, Document.forEval), o.forEval()) {
			if !yield(Result{result}, err) {
				return
			}
		}
	}
}

func (d Document) forEval() eval.Document { return eval.Document(d) }

func (o RunOptions) forEval() eval.Options {
	files := map[string]eval.Document{}
	for name, d := range o.ParamFiles {
		files[name] = d.forEval()
	}
	return eval.Options{
		XML: o.XML, Params: o.Params, ApplyDefaults: o.ApplyDefaults, Indent: o.Indent,
		Jobs: o.Jobs, Grain: o.grain, MaxSteps: o.MaxSteps, All: o.All, Trace: o.Trace, Work: (*eval.Work)(o.Stats),
		Destination: o.Destination, ReadBack: o.readBack, ParamFiles: files, Piece: o.piece,
	}
}

// Runnable returns why p cannot be run, such as that it has no main function, or nil.
func (p *Program) Runnable() error {
	_, err := p.runnable()
	return err
}

func compileMain(name string, checked *ir.Program) (*eval.Program, error) {
	if checked.Main == nil {
		return nil, noFunction(name, "no-main", "main").
			WithHint("add one that takes the document, such as `fun main(doc as In) -> Out = …`")
	}
	return eval.Compile(checked)
}

func noFunction(file string, code diag.Code, name string) *diag.Diagnostic {
	at := diag.Location{Position: diag.Position{File: file}}
	return diag.New(diag.Unchecked, code, at, "the program has no function `%s`", name)
}

// WriteGraph writes the automaton that chooses among the clauses of a function, in Graphviz's DOT language.
func (p *Program) WriteGraph(w io.Writer, function string) error {
	for _, f := range p.checked.Funcs {
		if f.Name == function && f.At.Position().File == p.name {
			return eval.WriteGraph(w, p.checked, f)
		}
	}
	return noFunction(p.name, "unknown-function", function)
}
