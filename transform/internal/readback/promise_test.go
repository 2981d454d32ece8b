package readback_test

import (
	"bytes"
	"cmp"
	"context"
	"flag"
	"fmt"
	"io"
	"math/rand/v2"
	"path"
	"testing"
	"testing/fstest"

	"github.com/xre/xre/diag"
	"github.com/xre/xre/internal/lang/elaborate"
	"github.com/xre/xre/pdmatch"
	"github.com/xre/xre/retype"
	"github.com/xre/xre/spec"
	"github.com/xre/xre/spec/dtd"
	"github.com/xre/xre/transform/internal/check"
	"github.com/xre/xre/transform/internal/eval"
	"github.com/xre/xre/transform/internal/ir"
	"github.com/xre/xre/xmlbridge"
)

var (
	migrations = flag.Int("migrations", 100, "how many random migrations to try")
	firstSeed  = flag.Int("seed", 0, "the seed of the first")
)

// A folder is some files, with the means to load and run them.
type folder struct {
	files  fstest.MapFS
	loader *spec.Loader
	route  route
}

func newFolder(files map[string]string) *folder {
	f := &folder{files: fstest.MapFS{}}
	for name, text := range files {
		f.files[name] = &fstest.MapFile{Data: []byte(text)}
	}
	f.loader = spec.NewLoader(f.reading().Resolver)
	return f
}

// reading returns options that have cached nothing.
func (f *folder) reading() xmlbridge.Options {
	return xmlbridge.Options{Resolver: xmlbridge.NewResolver(xmlbridge.ResolverOptions{FS: f.files})}
}

// compile returns the program in p.xre, or why it does not check.
func (f *folder) compile(ctx context.Context) (*eval.Program, error) {
	l := elaborate.NewLoader(f.loader.Store, f.loader.Import)
	m := l.File("p.xre", f.files["p.xre"].Data)
	if m == nil {
		return nil, l.Diagnostics
	}
	checked, found := check.Program(ctx, m, ir.Greedy, 0)
	if checked == nil {
		return nil, found
	}
	return eval.Compile(checked)
}

func (f *folder) run(ctx context.Context, p *eval.Program, input []byte, o eval.Options) ([]byte, error) {
	o.XML = f.reading()
	var out bytes.Buffer
	documents := []eval.Document{{Name: "in.xml", Data: input}}
	switch f.route {
	case asFile:
		o.Destination = path.Dir(o.Destination)
	case fromParam:
		o.ParamFiles = map[string]eval.Document{"d": documents[0]}
	case slurped:
		documents = append(documents, documents[0])
	default:
	}
	results := p.RunOn(ctx, documents, o)
	if o.Piece > 0 && f.route == direct {
		results = p.Stream(ctx, "in.xml", io.NewSectionReader(bytes.NewReader(input), 0, int64(len(input))), o)
	}
	for result, err := range results {
		if err == nil && f.route == asFile {
			result = result.Files[0].Result
		}
		if err == nil {
			err = result.Write(&out)
		}
		return out.Bytes(), err
	}
	return nil, nil
}

func (f *folder) validate(ctx context.Context, schema *retype.Schema, name string, document []byte) error {
	s := xmlbridge.NewScanner(f.reading())
	s.ResetBytes(name, document)
	return pdmatch.NewValidator(schema).Validate(ctx, s).Err()
}

// validateUnderDoctype finds no fault in a document whose DOCTYPE declares no element.
func (f *folder) validateUnderDoctype(ctx context.Context, document []byte) (hasGrammar bool, _ error) {
	tree, err := xmlbridge.Parse("doc.xml", document, f.reading())
	if err != nil {
		return false, err
	}
	doctype := tree.Prolog.Doctype
	if doctype == nil || len(doctype.DTD.Elements) == 0 {
		return false, nil
	}
	schema, err := dtd.ForDocument(retype.NewStore(), doctype)
	if err != nil {
		return true, err
	}
	return true, f.validate(ctx, schema, "doc.xml", document)
}

// The promise: the bytes that a checked program writes are valid, for one who has only them and the schema.
// They are not read back here, since the net would hide the faults that this test is looking for.
func TestCheckedMigrationsWriteValidBytes(t *testing.T) {
	if testing.Short() {
		*migrations = min(*migrations, 12)
	}
	results := map[string]int{} // by the languages on both sides
	for seed := *firstSeed; seed < *firstSeed+*migrations; seed++ {
		g := &generator{Rand: rand.New(rand.NewPCG(uint64(seed), 1))}
		m := g.migration()
		f := newFolder(map[string]string{
			"p.xre": m.program, "out.dtd": m.to.dtd(),
			m.inFile: languages[m.inFile[len("in."):]](m.from), m.outFile: languages[m.outFile[len("out."):]](m.to),
		})
		f.route = m.route
		program, err := f.compile(t.Context())
		if err != nil {
			if code := diag.From(err)[0].Code; code == "syntax" || code == "unresolved-import" {
				t.Fatalf("seed %d: %v\n%s", seed, err, m.program)
			}
			continue
		}
		for range 6 {
			input, subset := g.document(m.from, m.inFile != "in.dtd")
			f.files["doc.dtd"] = &fstest.MapFile{Data: []byte(subset)}
			if !f.accepts(t, m.inFile, input) {
				continue
			}
			results[m.inFile+" "+m.outFile]++
			options := eval.Options{Indent: g.oneIn(5), ApplyDefaults: g.oneIn(4)}
			options.Destination = when(m.doctype == "" && g.oneIn(3), "away/out.xml")
			if output, err := f.migrate(t, m, program, input, options); err != nil {
				t.Errorf("seed %d: %v\n%s\n%s\nsubset %s\ninput %q\noutput %q",
					seed, err, m.program, f.files[m.outFile].Data, subset, input, output)
				break
			}
		}
	}
	t.Log(results)
	if pairs := len(languages) * len(languages); len(results) < pairs && *migrations >= 100 {
		t.Errorf("only %d of %d pairs of languages gave a result", len(results), pairs)
	}
}

func (f *folder) accepts(t *testing.T, file string, document []byte) bool {
	schema, err := f.loader.File(file)
	if err != nil {
		t.Fatal(err)
	}
	return f.validate(t.Context(), schema, "in.xml", document) == nil
}

// migrate runs a program on a valid document, and returns what is wrong with the result.
func (f *folder) migrate(t *testing.T, m migration, p *eval.Program, input []byte, o eval.Options) ([]byte, error) {
	ctx, unread := t.Context(), o
	unread.ReadBack.Off = true
	output, err := f.run(ctx, p, input, unread)
	if err != nil {
		return nil, err
	}
	schema, err := f.loader.ForValidation(m.outFile)
	if err != nil {
		t.Fatal(err)
	}
	for _, name := range []string{"out.xml", cmp.Or(o.Destination, "out.xml")} {
		if err := f.validate(ctx, schema, name, output); err != nil {
			return output, err
		}
	}
	claims, err := f.validateUnderDoctype(ctx, input)
	keptClaim, givenClaim := m.doctype == "" && claims && err == nil, m.doctype == m.outFile
	if _, err := f.validateUnderDoctype(ctx, output); err != nil && (keptClaim || givenClaim) {
		return output, fmt.Errorf("under its DOCTYPE: %w", err)
	}
	o.Jobs, o.Grain = 3, eval.Grain{Items: 1, IDs: 1, Bytes: 1}
	if read, err := f.run(ctx, p, input, o); err != nil || !bytes.Equal(read, output) {
		return output, fmt.Errorf("read back on several goroutines, it is %q: %w", read, err)
	}
	o.Piece = 1
	if streamed, err := f.run(ctx, p, input, o); err != nil || !bytes.Equal(streamed, output) {
		return output, fmt.Errorf("streamed, it is %q: %w", streamed, err)
	}
	return output, nil
}
