package report

import (
	"encoding/json"
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/xre/xre/diag"
)

// inService moves into the folder "service" of a repository, which holds s.xsd and xre.yaml.
func inService(t *testing.T) {
	t.Chdir(t.TempDir())
	for _, folder := range []string{".git", "service"} {
		if err := os.Mkdir(folder, 0o777); err != nil {
			t.Fatal(err)
		}
	}
	t.Chdir("service")
	for _, file := range []string{"s.xsd", "xre.yaml"} {
		if err := os.WriteFile(file, nil, 0o666); err != nil {
			t.Fatal(err)
		}
	}
}

func faultAt(file string, line int) *diag.Diagnostic {
	return diag.New(diag.Fails, "element-removed", diag.Location{Position: diag.Position{File: file, Line: line}}, "gone")
}

func decoded[T any](t *testing.T, text string) (value T) {
	t.Helper()
	if err := json.Unmarshal([]byte(text), &value); err != nil {
		t.Fatal(err)
	}
	return value
}

func TestEveryFindingLiesInTheRepository(t *testing.T) {
	inService(t)
	results := []Result{
		Schema.Result("s.xsd", diag.List{faultAt("s.xsd", 3), faultAt("s.xsd", 0)}),
		Document.Result("<stdin>", diag.List{faultAt("<stdin>", 9).WithNote(diag.Position{File: "s.xsd", Line: 5}, "")}),
		{Kind: Comparison, Files: []string{"s.xsd"}, Diagnostics: diag.List{faultAt("main:s.xsd", 7)}},
		Document.Result("missing.xml", diag.List{faultAt("missing.xml", 0)}),
	}
	want := []string{"service/s.xsd:3", "service/s.xsd:1", "service/s.xsd:5", "service/s.xsd:1", "service/xre.yaml:1"}
	var inSARIF, inGitLab []string
	run := decoded[sarifLog](t, render(t, Options{Format: SARIF, Project: "xre.yaml"}, results...)).Runs[0]
	for _, r := range run.Results {
		at := r.Locations[0].PhysicalLocation
		inSARIF = append(inSARIF, fmt.Sprint(at.ArtifactLocation.URI, ":", at.Region.StartLine))
	}
	fingerprints := map[string]bool{}
	for _, issue := range decoded[[]gitlabIssue](t, render(t, Options{Format: GitLab, Project: "xre.yaml"}, results...)) {
		inGitLab = append(inGitLab, fmt.Sprint(issue.Location.Path, ":", issue.Location.Lines.Begin))
		fingerprints[issue.Fingerprint] = true
	}
	if diff := cmp.Diff(want, inSARIF) + cmp.Diff(want, inGitLab); diff != "" || len(fingerprints) != len(want) {
		t.Error(diff, fingerprints)
	}
	if got := run.Results[2].Message.Text; !strings.HasPrefix(got, "<stdin>:9:") {
		t.Errorf("a result that was moved does not say from where: %q", got)
	}
	if got := run.Tool.Driver.Rules[0].Help.Text; !strings.HasPrefix(got, "Breaking changes: ") {
		t.Errorf("the help is %q", got)
	}
}

func TestAFingerprintFollowsItsBreak(t *testing.T) {
	fingerprints := func(line int, ids ...string) map[string]string {
		r, byID := Result{Kind: Comparison, Breaks: map[*diag.Diagnostic]*Break{}}, map[string]string{}
		for _, id := range ids {
			d := faultAt("s.xsd", line)
			r.Diagnostics, r.Breaks[d] = append(r.Diagnostics, d), &Break{ID: id}
		}
		for i, result := range decoded[sarifLog](t, render(t, Options{Format: SARIF}, r)).Runs[0].Results {
			byID[ids[i]] = result.PartialFingerprints["primaryLocationLineHash"]
		}
		return byID
	}
	if both, later := fingerprints(1, "a", "b"), fingerprints(8, "b"); both["a"] == both["b"] || both["b"] != later["b"] {
		t.Errorf("got %v, and later %v", both, later)
	}
}

func TestSARIFDropsWarningsFirst(t *testing.T) {
	e := sarifEncoder{findings: slices.Repeat([]finding{{Diagnostic: &diag.Diagnostic{}}}, maxSARIFResults+1)}
	e.findings = append(e.findings, finding{Diagnostic: faultAt("d", 1)})
	e.cut()
	if len(e.findings) != maxSARIFResults || e.findings[0].Outcome != diag.Fails {
		t.Errorf("%d are left, and the first is %v", len(e.findings), e.findings[0])
	}
	if got := e.notices[0].Message.Text; !strings.HasPrefix(got, "Left out 2 results") {
		t.Errorf("the notice is %q", got)
	}
}

func TestJUnitNamesAreUnique(t *testing.T) {
	got := render(t, Options{Format: JUnit}, Document.Result("a", nil), Document.Result("a (2)", nil), Document.Result("a", nil))
	for _, name := range []string{"a", "a (2)", "a (2) (2)"} {
		if strings.Count(got, `<testcase name="`+name+`"`) != 1 {
			t.Errorf("%s does not stand once in %s", name, got)
		}
	}
}

func TestMarkdownFitsACommentAndSaysWhatItCut(t *testing.T) {
	warnings := Schema.Result("s", slices.Repeat(diag.List{diag.Place{}.Warnf("w", "odd")}, 4000))
	errors := Document.Result("d", slices.Repeat(diag.List{faultAt("d", 1)}, 3000))
	got := render(t, Options{Format: Markdown, Summary: true}, warnings, errors)
	shown := strings.Count(got, "error: gone")
	want := fmt.Sprintf("Left out: %d errors and 4000 warnings of 2 checks.", 3000-shown)
	if len(got) > 65_536 || shown < 1000 || strings.Count(got, "```") != 2 || !strings.Contains(got, want) {
		t.Errorf("%d bytes show %d errors, and end in %q", len(got), shown, got[len(got)-300:])
	}
}

func TestDeniedWarningsFailInEveryFormat(t *testing.T) {
	warning := Schema.Result("s", diag.List{diag.Place{}.Warnf("w", "odd")})
	for format, want := range map[Format]string{
		Text: "warning: odd [w]\nWarnings count as failures", JSON: `"fails": 1`, JUnit: `<failure message="odd"`,
		SARIF: `"exitCode": 1`, GitHub: "deny-warnings", Markdown: "deny-warnings", GitLab: `"minor"`,
	} {
		if got := render(t, Options{Format: format, Quiet: true, DenyWarnings: true}, warning); !strings.Contains(got, want) {
			t.Errorf("%s lacks %q: %s", format, want, got)
		}
	}
}
