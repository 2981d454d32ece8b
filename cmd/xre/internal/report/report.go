// Package report writes the results of checks in the formats that people and CI systems read.
package report

import (
	"bufio"
	"cmp"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/xre/xre/diag"
	"github.com/xre/xre/spec/schematron"
)

// A Kind says what was checked. It reads as a noun in summaries.
type Kind string

// The kinds of result.
const (
	Document      Kind = "document"
	Schema        Kind = "schema"
	Program       Kind = "program"
	Comparison    Kind = "comparison"
	Configuration Kind = "configuration"
)

// A Result is what one check found.
type Result struct {
	Kind        Kind
	Name        string // the file, or the two sides of a comparison
	Diagnostics diag.List
	Remarks     []string             // what a reader should know, though nothing is amiss
	Files       []string             // that it is about, for the formats that must place every diagnostic in one
	Rules       []*schematron.Report // for SVRL

	// These are for comparisons.
	Breaks   map[*diag.Diagnostic]*Break // more about the diagnostics that are breaking changes
	Accepted []string                    // the identifiers of the breaks that were found and are intended
	Verdict  string                      // a closing sentence
	Proof    string
	Release  *Release
	Impact   *Impact
	Draft    *Draft

	denied bool // it has warnings, and they make it fail
}

func (r Result) outcome() diag.Outcome {
	if r.denied {
		return max(r.Diagnostics.Outcome(), diag.Fails)
	}
	return r.Diagnostics.Outcome()
}

// Result returns the result of checking something of this kind.
func (k Kind) Result(name string, found diag.List) Result {
	return Result{Kind: k, Name: name, Diagnostics: found}
}

// A Format is a value of --format.
type Format string

// The formats.
const (
	Text     Format = "text"
	JSON     Format = "json"
	SARIF    Format = "sarif"
	JUnit    Format = "junit"
	GitHub   Format = "github"
	GitLab   Format = "gitlab"
	Markdown Format = "markdown"
	HTML     Format = "html"
)

// Options say how to report.
type Options struct {
	Format  Format
	Color   Palette
	Quiet   bool   // leave out warnings
	Summary bool   // end the line-oriented formats with a line of totals
	Version string // of the tool, for SARIF
	Project string // the xre.yaml of the run, or ""

	DenyWarnings bool // a result with a warning fails
}

// An encoder writes one format. Those that need the totals first keep the results until the end.
type encoder interface {
	result(w io.Writer, r Result)
	end(w io.Writer, t *tally) error
}

// A Reporter writes results in the order they are added.
type Reporter struct {
	out     *bufio.Writer
	encoder encoder
	options Options
	tally   tally
}

// New returns a reporter that writes to w.
func New(w io.Writer, o Options) *Reporter {
	return &Reporter{bufio.NewWriter(w), newEncoder(o), o, tally{kinds: map[Kind]int{}}}
}

func newEncoder(o Options) encoder {
	plain := textEncoder{summary: o.Summary && !o.Quiet}
	switch o.Format {
	case JSON:
		return &jsonEncoder{}
	case SARIF:
		return &sarifEncoder{version: o.Version, repo: newRepository(o.Project)}
	case JUnit:
		return &junitEncoder{named: map[[2]string]int{}}
	case GitHub:
		return githubEncoder{plain, newRepository(o.Project)}
	case GitLab:
		return &gitlabEncoder{repo: newRepository(o.Project)}
	case Markdown:
		return &markdownEncoder{closing: plain}
	case SVRL:
		return &svrlEncoder{}
	case HTML:
		return &htmlEncoder{version: o.Version}
	default:
		return textEncoder{o.Color, plain.summary}
	}
}

// Add reports results. An error means that nobody is reading any more.
func (r *Reporter) Add(results ...Result) error {
	for _, result := range results {
		result.denied = r.options.DenyWarnings && slices.ContainsFunc(result.Diagnostics, isWarning)
		if r.options.Quiet {
			result.Verdict, result.Remarks = "", nil
		}
		if r.options.Quiet && !result.denied {
			result.Diagnostics = errorsOf(result.Diagnostics)
		}
		r.tally.add(result)
		r.encoder.result(r.out, result)
	}
	return r.out.Flush()
}

// HasFailed reports whether any result so far does not hold.
func (r *Reporter) HasFailed() bool { return r.tally.worst != diag.Holds }

// Close ends the report, and returns the highest outcome in it.
func (r *Reporter) Close() (diag.Outcome, error) {
	return r.tally.worst, cmp.Or(r.encoder.end(r.out, &r.tally), r.out.Flush())
}

func isWarning(d *diag.Diagnostic) bool { return d.Outcome == diag.Holds }

func errorsOf(all diag.List) diag.List { return slices.DeleteFunc(slices.Clone(all), isWarning) }

// position returns where to show d: its own place, or else the file that was checked.
func (r Result) position(d *diag.Diagnostic) diag.Position {
	if d.Location.File == "" && r.Kind != Comparison {
		return diag.Position{File: r.Name}
	}
	return d.Location.Position
}

// outcomeName returns the word for an outcome in JSON.
func outcomeName(o diag.Outcome) string {
	return [...]string{"holds", "fails", "unchecked", "undecided"}[o]
}

// A tally counts results.
type tally struct {
	total, warnings int
	kinds           map[Kind]int
	outcomes        [diag.Undecided + 1]int
	worst           diag.Outcome
	denied          bool // some result has failed for a warning
}

func (t *tally) add(r Result) {
	outcome := r.outcome()
	t.denied = t.denied || r.denied
	t.total++
	t.kinds[r.Kind]++
	t.outcomes[outcome]++
	t.worst = max(t.worst, outcome)
	t.warnings += len(r.Diagnostics) - len(errorsOf(r.Diagnostics))
}

// String returns a sentence such as "3 documents and 1 program: 1 failed, 2 warnings."
func (t *tally) String() string {
	var subjects, findings []string
	for _, kind := range []Kind{Configuration, Schema, Document, Program, Comparison} {
		if n := t.kinds[kind]; n > 0 {
			subjects = append(subjects, Count(n, string(kind)))
		}
	}
	if t.total == 0 {
		return "Nothing to check."
	}
	verbs := [...]string{diag.Fails: "failed", diag.Unchecked: "could not be checked", diag.Undecided: "undecided"}
	for outcome, words := range verbs {
		if n := t.outcomes[outcome]; n > 0 && words != "" {
			findings = append(findings, fmt.Sprint(n, " ", words))
		}
	}
	if t.worst == diag.Holds {
		findings = append(findings, "no errors")
	}
	if t.warnings > 0 {
		findings = append(findings, Count(t.warnings, "warning"))
	}
	return List(subjects, "and") + ": " + strings.Join(findings, ", ") + "."
}

// Count returns "1 noun" or "n nouns".
func Count(n int, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return fmt.Sprint(n, " ", noun)
}

// List returns "a, b and c", with the given conjunction.
func List(words []string, conjunction string) string {
	if last := len(words) - 1; last > 0 {
		return strings.Join(words[:last], ", ") + " " + conjunction + " " + words[last]
	}
	return strings.Join(words, "")
}
