package report

import (
	"encoding/json"
	"encoding/xml"
	"net/url"
	"strings"
	"testing"
	"unicode"

	"github.com/google/go-cmp/cmp"

	"github.com/xre/xre/diag"
)

const awkward = "a, b: 100% <x>]]> & \"q\" ```{0} [l](u)\n::error::\x1b[2J\x00\x7f\u009b\xff\u202e\uffff"

func render(t *testing.T, o Options, results ...Result) string {
	t.Helper()
	var b strings.Builder
	r := New(&b, o)
	for _, result := range results {
		if err := r.Add(result); err != nil {
			t.Fatal(err)
		}
	}
	if _, err := r.Close(); err != nil {
		t.Fatal(err)
	}
	return b.String()
}

func awkwardResult() Result {
	at := diag.Position{File: awkward, Line: 2, Column: 3}
	return Result{Kind: Document, Name: awkward, Diagnostics: diag.List{{
		Outcome: diag.Fails, Code: "odd", Message: awkward, Location: diag.Location{Position: at, Before: awkward, After: awkward},
		Path: awkward, Expected: awkward, Example: awkward, Hint: awkward, Notes: []diag.Note{{Position: at, Message: awkward}},
	}}}
}

func TestTextPointsAtTheCharacter(t *testing.T) {
	source := &diag.Source{Name: "a.xml", Text: []byte("<r>\n\t東京e\u0301<b/>\n")}
	d := source.At(14).Errorf("unknown-element", "no b").WithHint("try a").WithNote(diag.Position{File: "s.xre", Line: 1, Column: 7}, "declared here")
	d.Path, d.Expected = "/r", "a"
	got := render(t, Options{Summary: true}, Result{Kind: Document, Diagnostics: diag.List{d}}, Result{Kind: Document}, Result{Kind: Program})
	want := "a.xml:2:6: error: no b [unknown-element]\n" +
		"  2 |  東京e\u0301<b/>\n" +
		"    |       ^\n" +
		"  path: /r\n  expected: a\n  note: s.xre:1:7: declared here\n  hint: try a\n" +
		"2 documents and 1 program: 1 failed.\n"
	if diff := cmp.Diff(want, got); diff != "" {
		t.Error(diff)
	}
}

func TestQuietLeavesOnlyErrors(t *testing.T) {
	warning := Result{Kind: Schema, Diagnostics: diag.List{diag.Place{}.Warnf("w", "odd")}}
	if got := render(t, Options{Summary: true, Quiet: true}, warning); got != "" {
		t.Errorf("got %q", got)
	}
}

func TestNoFormatPassesControlCharactersOn(t *testing.T) {
	for _, format := range []Format{Text, JSON, SARIF, JUnit, GitHub, GitLab, Markdown} {
		got := render(t, Options{Format: format}, awkwardResult())
		if i := strings.IndexFunc(got, func(r rune) bool { return r != '\n' && unicode.IsControl(r) }); i >= 0 {
			t.Errorf("%s has a control character: %q", format, got[i:])
		}
	}
}

func TestJSONKeepsText(t *testing.T) {
	var got struct{ Results []jsonResult }
	if err := json.Unmarshal([]byte(render(t, Options{Format: JSON}, awkwardResult())), &got); err != nil {
		t.Fatal(err)
	}
	if d := got.Results[0].Diagnostics[0]; d.Message != strings.ToValidUTF8(awkward, "\ufffd") || d.Line != 2 {
		t.Errorf("got %+v", d)
	}
}

func TestSARIFHasURIsAndLiteralMessages(t *testing.T) {
	var got sarifLog
	if err := json.Unmarshal([]byte(render(t, Options{Format: SARIF}, awkwardResult())), &got); err != nil {
		t.Fatal(err)
	}
	result := got.Runs[0].Results[0]
	uri, err := url.Parse(result.Locations[0].PhysicalLocation.ArtifactLocation.URI)
	if err != nil || uri.Scheme != "" || strings.TrimPrefix(uri.Path, "./") != awkward {
		t.Errorf("the URI is %v, %v", uri, err)
	}
	if text := result.Message.Text; !strings.Contains(text, `{{0}} [l\](u)`) {
		t.Errorf("the message is %q", text)
	}
	if empty := render(t, Options{Format: SARIF}); !strings.Contains(empty, `"results": []`) {
		t.Errorf("a clean run is %s", empty)
	}
}

func TestJUnitTellsFailuresFromErrors(t *testing.T) {
	unreadable := Result{Kind: Document, Name: "b", Diagnostics: diag.List{{Outcome: diag.Unchecked, Code: "gone"}}}
	var got junitReport
	if err := xml.Unmarshal([]byte(render(t, Options{Format: JUnit}, awkwardResult(), unreadable, Result{Kind: Program})), &got); err != nil {
		t.Fatal(err)
	}
	if want := (junitCounts{"xre", 3, 1, 1}); got.junitCounts != want || len(got.Suites) != 2 {
		t.Fatalf("got %+v", got)
	}
	if cases := got.Suites[0].Cases; !strings.Contains(cases[0].Failure.Text, "<x>]]> &") || cases[1].Error.Type != "gone" {
		t.Errorf("got %+v", cases)
	}
}

func TestGitHubWritesOneCommandForADiagnostic(t *testing.T) {
	got := render(t, Options{Format: GitHub}, awkwardResult())
	properties, _, _ := strings.Cut(strings.TrimPrefix(got, "::error "), "::")
	if strings.Count(got, "\n") != 1 || !strings.HasPrefix(properties, "file=a%2C b%3A 100%25") || !strings.HasSuffix(properties, ",line=2,col=3,title=odd") {
		t.Errorf("got %q", got)
	}
}

func TestMarkdownShowsTextLiterally(t *testing.T) {
	for _, c := range [][2]string{
		{prose("`@a` on <b> is *now* @you"), "`@a` on \\<b\\> is \\*now\\* @&#8203;you"},
		{prose("one ` tick"), "`` one ` tick ``"},
		{codeBlock("xml", "```\n"), "````xml\n```\n````\n"},
	} {
		if c[0] != c[1] {
			t.Errorf("got %q, want %q", c[0], c[1])
		}
	}
}
