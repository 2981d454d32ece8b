package transform_test

import (
	"bytes"
	"flag"
	"fmt"
	"io"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/xre/xre/diag"
	"github.com/xre/xre/transform"
)

var streams = flag.Uint64("streams", 25, "how many random programs of each kind to stream")

func fileOf(text string) *io.SectionReader {
	return io.NewSectionReader(strings.NewReader(text), 0, int64(len(text)))
}

// written returns the bytes of a result, or the first error.
func written(r transform.Result, err error) string {
	var out bytes.Buffer
	if err == nil {
		err = r.Write(&out)
	}
	if err != nil {
		return firstError(err)
	}
	return out.String()
}

func streamed(t *testing.T, p *transform.Program, input string, o transform.RunOptions) string {
	for result, err := range p.Stream(t.Context(), "in.xml", fileOf(input), o) {
		return written(result, err)
	}
	return ""
}

// A comparison runs one program on a document, as a tree and as a stream with pieces of some size.
type comparison func(input string, o transform.RunOptions, piece int) (tree, stream string)

// compareAtRandom checks that streams give the bytes and errors of trees, and that many of them really are streams.
func compareAtRandom(t *testing.T, untyped bool, write func(*forest) string, compile func(*testing.T, string) comparison) {
	runs, cut := 0, 0
	for seed := range quickly(*streams) {
		f := &forest{Rand: rand.New(rand.NewPCG(seed, 17)), untyped: untyped}
		source := write(f)
		compare := compile(t, source)
		for i := 0; i < 4 && compare != nil; i++ {
			input, piece := f.document(), []int{1, 1, 30, 200}[f.IntN(4)]
			o := transform.RunOptions{Indent: f.IntN(8) == 0, Jobs: 1 + 2*f.IntN(2), Stats: new(transform.Stats)}
			if tree, stream := compare(input, o, piece); tree != stream {
				same := commonPrefix(tree, stream)
				from := max(same-100, 0)
				t.Errorf("seed %d, pieces of %d, indent %t:\n%s\ntree   %.200q\nstream %.200q\ninput  %q",
					seed, piece, o.Indent, strings.TrimPrefix(source, forestTypes), tree[from:], stream[from:], input)
			}
			runs++
			if o.Stats.NotStreamed == "" && o.Stats.Pieces > 1 {
				cut++
			}
		}
	}
	t.Logf("%d of %d runs were in several pieces", cut, runs)
	if cut < runs/3 || runs == 0 {
		t.Error("too few runs were streams")
	}
}

func commonPrefix(a, b string) (size int) {
	for size < min(len(a), len(b)) && a[size] == b[size] {
		size++
	}
	return size
}

// programComparison returns nil for a program that is not well typed, as editComparison does for a faulty edit.
func programComparison(t *testing.T, source string) comparison {
	p, faults := transform.Compile(t.Context(), "p.xre", []byte(source), transform.Options{})
	if p == nil {
		if faults[0].Code == "syntax" {
			t.Fatalf("%v\n%s", faults, source)
		}
		return nil
	}
	return func(input string, o transform.RunOptions, piece int) (string, string) {
		return resultsOf(t, p, input, o, 1)[0], streamed(t, p, input, transform.InPieces(o, piece))
	}
}

func editComparison(t *testing.T, source string) comparison {
	e, _ := transform.CompileEdit(t.Context(), "edit", source, nil, transform.Options{})
	if e == nil {
		return nil
	}
	outcome := func(r transform.Result, matched []bool, err error) string {
		if err != nil {
			matched = nil // how far the work had come is not defined
		}
		return fmt.Sprint(written(r, err), matched)
	}
	return func(input string, o transform.RunOptions, piece int) (string, string) {
		return outcome(e.Run(t.Context(), "in.xml", []byte(input), o)),
			outcome(e.Stream(t.Context(), "in.xml", fileOf(input), transform.InPieces(o, piece)))
	}
}

func patternComparison(t *testing.T, source string) comparison {
	p, faults := transform.CompilePattern(t.Context(), "pattern", source, transform.Options{})
	if p == nil {
		t.Fatal(faults)
	}
	return func(input string, run transform.RunOptions, piece int) (tree, stream string) {
		o := transform.MatchOptions{Deep: true, Jobs: run.Jobs, Stats: run.Stats}
		for m, err := range p.Match(t.Context(), "in.xml", []byte(input), o) {
			tree += fmt.Sprintln(m.Place.Position(), m.Bindings, err)
		}
		for m, err := range p.Stream(t.Context(), "in.xml", fileOf(input), transform.MatchInPieces(o, piece)) {
			stream += fmt.Sprintln(m.Place.Position(), m.Bindings, err)
		}
		return tree, stream
	}
}

func TestStreamedProgramsWriteTheBytesOfTrees(t *testing.T) {
	compareAtRandom(t, false, (*forest).program, programComparison)
}

func TestStreamedEditsWriteTheBytesOfTrees(t *testing.T) {
	compareAtRandom(t, true, func(f *forest) string { return `namespace p = "urn:p" ` + f.clauses() }, editComparison)
}

func TestStreamedPatternsFindTheMatchesOfTrees(t *testing.T) {
	compareAtRandom(t, true, (*forest).query, patternComparison)
}

const numbers = "type R = r[@k[String]?, (g[n[Int]*] | n[Int])*]\n"

// manyNumbers has the value i on line i+1, in a group.
func manyNumbers(count int) string {
	var text strings.Builder
	for i := range count {
		fmt.Fprintf(&text, "\n  <n>%d</n>", i+1)
	}
	return "<r><g>" + text.String() + "\n</g>" + strings.Repeat("<n>0</n>", 200) + "</r>"
}

func TestStatsSayWhichLineKeepsAProgramFromStreaming(t *testing.T) {
	for _, c := range []struct{ main, want string }{
		{"(d as R) -> R = rewrite d { case n[v] => n[1] }", ""},
		{"(d as R) -> R = d", ""},
		{"(d as R) -> o[n[]*] = o[each children(d) { case _ => n[] }]", ""},
		{"(r[xs as (g[n[Int]*] | n[Int])*]) -> o[Any] = o[xs]", ""},
		{"(R) -> o[Any] { case r[@*, xs] =>\no[children(xs)] }", "p.xre:3:12: this is needed whole"},
		{"(d as R) -> R = let one = 1 in rewrite d { case g/n[v] => n[one] }", ""},
		{"(R) -> o[n[]*] { case r[@*, xs] => o[each xs { case _ => n[] }] }", ""},
		{"(d as R) -> R = rewrite d {\ncase r[xs] => r[xs] }", "p.xre:3:15: this clause may need all of <r>"},
		{"(d as R) -> R = rewrite d {\ncase r[g[_], _]/n[_] => () }", "p.xre:3:25: a step of this path may need all"},
		{"(d as R) -> R = rewrite d {\ncase n[_] => n[count(d)] }", "p.xre:3:22: the document is read a second time"},
		{"(d as R) -> R = rewrite d {\ncase n[_] => n[1 ? 2] }", "the program makes choices"},
		{"(R) -> o[Any] { case r[@*, xs] =>\no[reverse(xs)] }", "p.xre:3:11: this is needed whole"},
		{"(R) -> o[Any] { case r[@*, x as g[_]?, xs] =>\no[xs] }", "does not bind all its children as one"},
		{"(d as R) -> o[Any] = o[each d { case _ => n[] }]", "this is needed whole"},
		{"(d as R) -> o[] = o[]", "no `each` or `rewrite` goes through"},
		{`(d as R) -> <*>[Any] = rewrite d { case n[v] when v == 0 => "text" }`, "element become text"},
	} {
		main, want := c.main, c.want
		p, input := mustCompile(t, numbers+"fun main"+main), manyNumbers(50)
		o := transform.InPieces(transform.RunOptions{Stats: new(transform.Stats)}, 40)
		if got := streamed(t, p, input, o); got != resultsOf(t, p, input, transform.RunOptions{}, 1)[0] {
			t.Errorf("%s gives %q", main, got)
		}
		why := o.Stats.NotStreamed
		if !strings.Contains(why, want) || want == "" && (why != "" || o.Stats.Pieces < 2) {
			t.Errorf("%s: %+v, want %q", main, *o.Stats, want)
		}
	}
}

func TestPiecesStaySmallAndTheResultWaitsOnDisk(t *testing.T) {
	t.Setenv("TMPDIR", t.TempDir())
	long := strings.Repeat("x", 999)
	p := mustCompile(t, numbers+`fun main(d as R) -> <*>[Any] = rewrite d { case g/n[v] => n["`+long+`"] }`)
	input := manyNumbers(5000)
	want := resultsOf(t, p, input, transform.RunOptions{}, 1)[0]
	for _, jobs := range []int{1, 4} {
		o := transform.InPieces(transform.RunOptions{Jobs: jobs, Stats: new(transform.Stats)}, 1000)
		if got := streamed(t, p, input, o); got != want || o.Stats.LargestPiece > 2000 || o.Stats.Pieces < 60 {
			t.Errorf("%d jobs give %d bytes of %d, with %+v", jobs, len(got), len(want), *o.Stats)
		}
	}
}

func TestErrorsInAStreamAreThoseOfTheWholeInput(t *testing.T) {
	p := mustCompile(t, numbers+`fun main(d as R) -> R = rewrite d { case n[v] when v == 70 => error("stop") }`)
	valid := manyNumbers(100)
	for input, want := range map[string]string{
		valid:                                    "in.xml:71:3: stop",
		strings.Replace(valid, ">90<", ">x<", 1): "in.xml:91:", // the fault of the input comes first
		strings.Replace(valid, "</r>", "</oops>", 1): "in.xml:102:",
	} {
		for _, jobs := range []int{1, 3} {
			o := transform.InPieces(transform.RunOptions{Jobs: jobs}, 50)
			for _, err := range p.Stream(t.Context(), "in.xml", fileOf(input), o) {
				tree := resultsOf(t, p, input, o, 1)[0]
				isWanted := strings.Contains(strings.Replace(tree, "error: ", "", 1), want)
				if err == nil || firstError(err) != tree || !isWanted {
					t.Errorf("got %v, want %s, as in %s", diag.From(err), want, tree)
				}
			}
		}
	}
}

func TestAnExcerptShowsOnlyTheDocumentsOwnText(t *testing.T) {
	p := mustCompile(t, numbers+`fun main(d as R) -> R = rewrite d { case n[v] when v == 70 => error("stop") }`)
	input := strings.ReplaceAll(manyNumbers(100), "\n", "")
	for _, err := range p.Stream(t.Context(), "in.xml", fileOf(input), transform.InPieces(transform.RunOptions{}, 30)) {
		at := diag.From(err)[0].Location
		before, after := input[:at.Column-1], input[at.Column-1:]
		isOwn := strings.HasSuffix(before, at.Before) && strings.HasPrefix(after, at.After)
		if !isOwn || !strings.HasPrefix(at.After, "<n>70<") {
			t.Errorf("at %v, the excerpt is %q and %q", at, at.Before, at.After)
		}
	}
}

func TestEveryPieceSeesTheParameters(t *testing.T) {
	p := mustCompile(t, numbers+`param step as Int
		param extra as e[String]
		fun main(d as R) -> <*>[Any] = rewrite d { case g/n[v] => n[v + step], extra }`)
	o := transform.RunOptions{
		Params:     map[string]string{"step": "1000"},
		ParamFiles: map[string]transform.Document{"extra": {Name: "e.xml", Data: []byte("<e>more</e>")}},
		Jobs:       3, Stats: new(transform.Stats),
	}
	input := manyNumbers(50)
	got := streamed(t, p, input, transform.InPieces(o, 40))
	if o.Stats.Pieces < 10 || got != resultsOf(t, p, input, o, 1)[0] || !strings.Contains(got, "<n>1050</n>") {
		t.Errorf("got %q, with %+v", got, *o.Stats)
	}
}

// The writer copies an element unseen if its types agree for the names at hand. A later piece may have other names.
func TestALateNameIsLookedAt(t *testing.T) {
	p := mustCompile(t, `fun main(d as r[g[n[Int] | e[]]*, z[]]) -> r[g[n[Int] | e[String]]*] =
		rewrite d { case z[] => () }`)
	input := "<r>" + strings.Repeat("\n<g><n>1</n></g>", 50) + strings.Repeat("\n<g><e> </e></g>", 50) + "<z/></r>"
	o := transform.Shared(transform.RunOptions{Stats: new(transform.Stats)})
	got := streamed(t, p, input, transform.InPieces(o, 100))
	if o.Stats.Pieces < 10 || got != resultsOf(t, p, input, o, 1)[0] || strings.Count(got, "<e></e>") != 50 {
		t.Errorf("got %q, with %+v", got, *o.Stats)
	}
}

func TestWhichEncodingsStream(t *testing.T) {
	p := mustCompile(t, `fun main(d as r[n[String]*]) -> r[m[String]*] = rewrite d { case n[t] => m[t, "é"] }`)
	for encoding, streams := range map[string]bool{"ISO-8859-1": true, "windows-1251": true, "Shift_JIS": false} {
		plain := "<?xml version='1.0' encoding='" + encoding + "'?><r>" + strings.Repeat("<n>\xD0</n>", 20) + "</r>"
		for _, input := range []string{plain, gzipped(plain)} {
			o := transform.InPieces(transform.RunOptions{Stats: new(transform.Stats)}, 30)
			got := streamed(t, p, input, o)
			if got != resultsOf(t, p, input, o, 1)[0] || (o.Stats.NotStreamed == "") != streams {
				t.Errorf("%s gives %q, with %+v", encoding, got, *o.Stats)
			}
		}
	}
}

func TestAPieceOfTinyElementsHasFewerBytes(t *testing.T) {
	p := mustCompile(t, `fun main(d as r[n[]*]) -> r[m[]*] = rewrite d { case n[] => m[] }`)
	o := transform.InPieces(transform.RunOptions{Stats: new(transform.Stats)}, 1000)
	got := streamed(t, p, "<r>"+strings.Repeat("<n/>", 2000)+"</r>", o)
	if got != "<r>"+strings.Repeat("<m/>", 2000)+"</r>" || o.Stats.Pieces < 30 {
		t.Errorf("got %.100q, with %+v", got, *o.Stats)
	}
}
