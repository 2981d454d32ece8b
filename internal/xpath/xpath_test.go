package xpath

import (
	"context"
	"errors"
	"slices"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/txtar"

	"github.com/xre/xre/diag"
	"github.com/xre/xre/internal/base/lists"
	"github.com/xre/xre/internal/xmlname"
	"github.com/xre/xre/internal/xpath/xdm"
	"github.com/xre/xre/internal/xpath/xpsyntax"
	"github.com/xre/xre/retype/datatype"
	"github.com/xre/xre/xmlbridge"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func source(text string) *xpsyntax.Source {
	file := &diag.Source{Name: "expr", Text: []byte(text)}
	prefixes := map[string]string{"xs": xmlname.XSDNamespace, "p": "urn:p"}
	return &xpsyntax.Source{Text: text, Prefixes: prefixes, Locate: file.At}
}

func parseTree(text string) *xmlbridge.Tree {
	return must(xmlbridge.Parse("doc", []byte(text), xmlbridge.Options{}))
}

func evaluate(run *Run, scope *Scope, s *xpsyntax.Source, item xdm.Item, params ...xdm.Seq) (xdm.Seq, error) {
	parsed, err := s.Parse()
	if err != nil {
		return nil, err
	}
	compiled, err := scope.Compile(parsed)
	if err != nil {
		return nil, err
	}
	run.Enter(scope, item, params...)
	return run.Eval(compiled)
}

// outcome returns the items of a value, or the code of an error.
func outcome(value xdm.Seq, err error) string {
	if err != nil {
		code, _, _ := strings.Cut(diag.From(err)[0].Message, ":")
		return code
	}
	return strings.Join(lists.Map(value, xdm.Item.String), "|")
}

func corpus() (*xdm.Node, []txtar.File) {
	files := must(txtar.ParseFile("testdata/expressions.txtar")).Files
	return xdm.NewTree(parseTree(string(files[0].Data)).Document(), nil), files[1:]
}

func TestExpressions(t *testing.T) {
	document, sections := corpus()
	for _, section := range sections {
		for line := range strings.Lines(string(section.Data)) {
			text, want, _ := strings.Cut(strings.TrimSpace(line), " => ")
			s, library := source(text), &Library{XSLT: section.Name == "xslt"}
			s.Compatible, s.Extended = section.Name == "compatible", library.XSLT
			run := NewRun(t.Context(), Options{MaxSteps: 100_000})
			if got := outcome(evaluate(run, library.Scope(), s, document)); got != want {
				t.Errorf("%s\n got %s\nwant %s", text, got, want)
			}
		}
	}
}

// Whatever the text, the result is a value or a diagnostic that lies within it.
func FuzzExpressions(f *testing.F) {
	document, sections := corpus()
	for _, section := range sections {
		for line := range strings.Lines(string(section.Data)) {
			if text, _, _ := strings.Cut(line, " => "); section.Name != "limits" {
				f.Add(text, section.Name == "compatible")
			}
		}
	}
	f.Fuzz(func(t *testing.T, text string, compatible bool) {
		s := source(text)
		s.Compatible, s.Extended = compatible, !compatible
		_, err := evaluate(NewRun(t.Context(), Options{MaxSteps: 10_000}), (&Library{XSLT: true}).Scope(), s, document)
		if d, ok := errors.AsType[*diag.Diagnostic](err); err != nil && (!ok || d.Location.File != "expr") {
			t.Errorf("the error has no place: %v", err)
		}
	})
}

// Patterns are matched upward, and steps use indexes. Both must agree with the definition, on a wide tree too.
func TestPatternsAgreeWithTheirDefinition(t *testing.T) {
	part := `<a n="1"><b/>t<a><b n="2"/><c><b/></c></a></a><b><a/></b><!--c-->`
	document := xdm.NewTree(parseTree("<r>"+strings.Repeat(part, 17)+"</r>").Document(), nil)
	steps := []string{"a", "b", "*", "@n", "node()", "a[b]", "b[1]", "*[last()]", "(a|c)", "b[@n = 2]"}
	patterns := []string{"/", "/r", "a | @n", "//b", "/*/a//c"}
	for _, first := range steps {
		for _, second := range steps {
			patterns = append(patterns, first+"/"+second, first+"//"+second)
		}
	}
	for _, text := range patterns {
		library, run := &Library{}, NewRun(t.Context(), Options{})
		plain := "descendant-or-self::node()/(" + strings.ReplaceAll(text, "//", "/descendant-or-self::node()/") + ")"
		want := must(evaluate(run, library.Scope(), source(plain), document))
		if got := must(evaluate(run, library.Scope(), source(".//("+text+")"), document)); !slices.Equal(got, want) {
			t.Errorf(".//(%s) has %d nodes, want %d", text, len(got), len(want))
		}
		pattern := must(library.Pattern(must(source(text).Parse())))
		for i := range document.Size() {
			n := document.At(i)
			if got := pattern.MayMatch(n) && must(run.Matches(pattern, n)); got != xdm.Has(want, n) {
				t.Errorf("%s on node %d: got %v", text, i, got)
			}
		}
	}
}

func TestWhatIsInvariantIsComputedOnce(t *testing.T) {
	const lines = 500
	document := xdm.NewTree(parseTree("<r>"+strings.Repeat("<a>1</a>", lines)+"</r>").Document(), nil)
	run := NewRun(t.Context(), Options{})
	got := outcome(evaluate(run, new(Library).Scope(), source("count(//a[. < sum(//a/number())])"), document))
	if got != "500" || run.polls > 4*lines {
		t.Errorf("got %s after visiting %d nodes", got, run.polls)
	}
}

func TestARunEndsWithItsContext(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	_, err := evaluate(NewRun(ctx, Options{}), new(Library).Scope(), source("for $i in 1 to 9000 return $i"), nil)
	if !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

// This is how an assertion of XML Schema 1.1 sees its element.
func TestATypedElementOnItsOwn(t *testing.T) {
	types := map[string]*datatype.Type{
		"lo": must(datatype.Restrict(datatype.Builtin("int"), []datatype.Facet{{Name: "minInclusive", Value: "0"}})),
		"hi": datatype.Members(datatype.Builtin("date"), datatype.Builtin("decimal")),
		"e":  datatype.List(datatype.Builtin("byte")),
	}
	typing := func(n *xdm.Node) (xdm.Seq, bool) { return xdm.TypedValue(types[n.Name().Local], n.String(), nil), true }
	element := xdm.NewTree(parseTree(`<r><e lo="9" hi=" 10 ">1 2</e></r>`).Root().FirstChild(), typing)
	for text, want := range map[string]string{
		"@lo lt @hi, data(@lo) instance of xs:int, sum(.), count(..)": "true|true|3|0",
		"$value, $value instance of xs:NMTOKEN+":                      "a|b|true",
		"/":                                                           "XPDY0050",
	} {
		scope := new(Library).Scope()
		scope.Parameter(xmlname.Name{Local: "value"})
		value := xdm.TypedValue(datatype.Builtin("NMTOKENS"), " a b", nil)
		if got := outcome(evaluate(NewRun(t.Context(), Options{}), scope, source(text), element, value)); got != want {
			t.Errorf("%s: got %s, want %s", text, got, want)
		}
	}
}
