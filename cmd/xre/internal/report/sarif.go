package report

import (
	"fmt"
	"io"
	"net/url"
	"path/filepath"
	"slices"
	"strings"

	"github.com/xre/xre/diag"
)

// The part of SARIF 2.1.0 that is used. Section numbers are those of the OASIS standard.
type (
	sarifLog struct {
		Schema  string     `json:"$schema"`
		Version string     `json:"version"`
		Runs    []sarifRun `json:"runs"`
	}
	sarifRun struct {
		Tool struct {
			Driver sarifDriver `json:"driver"`
		} `json:"tool"`
		Invocations []sarifInvocation `json:"invocations"`
		ColumnKind  string            `json:"columnKind"`
		Results     []sarifResult     `json:"results"`
	}
	sarifDriver struct {
		Name    string      `json:"name"`
		Version string      `json:"version,omitempty"`
		Rules   []sarifRule `json:"rules"`
	}
	sarifRule struct {
		ID               diag.Code `json:"id"`
		ShortDescription sarifText `json:"shortDescription"`
		FullDescription  sarifText `json:"fullDescription"`
		Help             sarifText `json:"help"`
	}
	sarifInvocation struct {
		ExecutionSuccessful bool                `json:"executionSuccessful"`
		ExitCode            int                 `json:"exitCode"`
		Notifications       []sarifNotification `json:"toolExecutionNotifications,omitempty"`
	}
	sarifNotification struct {
		Level   string    `json:"level"`
		Message sarifText `json:"message"`
	}
	sarifResult struct {
		RuleID              diag.Code         `json:"ruleId"`
		RuleIndex           int               `json:"ruleIndex"`
		Level               string            `json:"level"`
		Message             sarifText         `json:"message"`
		Locations           []sarifLocation   `json:"locations"`
		RelatedLocations    []sarifLocation   `json:"relatedLocations,omitempty"`
		PartialFingerprints map[string]string `json:"partialFingerprints,omitempty"`
	}
	sarifLocation struct {
		ID               int `json:"id,omitempty"`
		PhysicalLocation struct {
			ArtifactLocation struct {
				URI string `json:"uri"`
			} `json:"artifactLocation"`
			Region sarifRegion `json:"region,omitzero"`
		} `json:"physicalLocation"`
		Message sarifText `json:"message,omitzero"`
	}
	sarifRegion struct {
		StartLine   int `json:"startLine"`
		StartColumn int `json:"startColumn,omitempty"`
	}
	sarifText struct {
		Text string `json:"text"`
	}
)

const sarifSchema = "https://docs.oasis-open.org/sarif/sarif/v2.1.0/errata01/os/schemas/sarif-schema-2.1.0.json"

// maxSARIFResults is the most that GitHub takes in a run. With more, it refuses the whole file.
const maxSARIFResults = 25_000

type sarifEncoder struct {
	version  string
	repo     *repository
	rules    []sarifRule
	findings []finding
	notices  []sarifNotification
}

func (e *sarifEncoder) result(_ io.Writer, r Result) {
	e.findings = append(e.findings, e.repo.findings(r)...)
	for _, remark := range r.Remarks {
		e.notices = append(e.notices, sarifNotification{"note", sarifMessage(remark)})
	}
}

func (e *sarifEncoder) resultOf(f finding) sarifResult {
	result := sarifResult{
		RuleID: kindOf(f.Diagnostic), RuleIndex: e.rule(f.Diagnostic),
		Level: f.Severity(), Message: sarifMessage(f.text),
		Locations: []sarifLocation{sarifPlace(f.at)},
		// GitHub reads no other. Left to itself it hashes the line, and so takes all breaks on a line for one.
		PartialFingerprints: map[string]string{"primaryLocationLineHash": f.fingerprint},
	}
	if f.breakID != "" {
		result.PartialFingerprints["xreBreak/v1"] = f.breakID
	}
	for i, note := range f.Notes {
		at := note.Position
		at.File = e.repo.name(at.File)
		if at.File != "" {
			related := sarifPlace(at)
			related.ID, related.Message = i+1, sarifMessage(note.Message) // ids keep the items unique (3.27.22)
			result.RelatedLocations = append(result.RelatedLocations, related)
		}
	}
	return result
}

// rule returns the index of the rule for a diagnostic, adding it if it is new.
func (e *sarifEncoder) rule(d *diag.Diagnostic) int {
	code := kindOf(d)
	if i := slices.IndexFunc(e.rules, func(r sarifRule) bool { return r.ID == code }); i >= 0 {
		return i
	}
	topic, text := meaning(d.Code)
	description := topic + ": " + strings.NewReplacer("`", "", "*", "").Replace(text)
	title := strings.ReplaceAll(string(d.Code), "-", " ") + strings.TrimPrefix(string(code), string(d.Code))
	const advice = "\n\nThe message of each alert says what was expected there, and often how to mend it."
	e.rules = append(e.rules, sarifRule{
		ID:               code,
		ShortDescription: sarifText{title},
		FullDescription:  sarifText{description},
		Help:             sarifText{description + advice},
	})
	return len(e.rules) - 1
}

// cut drops the findings that are too many, warnings first, and says so.
func (e *sarifEncoder) cut() {
	excess := len(e.findings) - maxSARIFResults
	if excess <= 0 {
		return
	}
	slices.SortStableFunc(e.findings, func(a, b finding) int { return strings.Compare(a.Severity(), b.Severity()) })
	e.findings = e.findings[:maxSARIFResults]
	text := fmt.Sprintf("Left out %s, since code scanning takes %d. --format json gives them all.",
		Count(excess, "result"), maxSARIFResults)
	e.notices = append(e.notices, sarifNotification{"warning", sarifText{text}})
}

func (e *sarifEncoder) end(w io.Writer, t *tally) error {
	e.cut()
	run := sarifRun{
		Invocations: []sarifInvocation{{t.worst <= diag.Fails, int(t.worst), e.notices}},
		ColumnKind:  "unicodeCodePoints",
		Results:     []sarifResult{}, // null would mean that the tool did not start (3.14.23)
	}
	for _, f := range e.findings {
		run.Results = append(run.Results, e.resultOf(f))
	}
	run.Tool.Driver = sarifDriver{"xre", e.version, append([]sarifRule{}, e.rules...)}
	return WriteJSON(w, sarifLog{sarifSchema, "2.1.0", []sarifRun{run}})
}

// sarifMessage keeps text from being read as a placeholder (3.11.5) or an embedded link (3.11.6).
func sarifMessage(text string) sarifText {
	return sarifText{strings.NewReplacer("{", "{{", "}", "}}", "](", `\](`).Replace(text)}
}

func sarifPlace(at diag.Position) (l sarifLocation) {
	uri := url.URL{Path: filepath.ToSlash(at.File)}
	if filepath.IsAbs(at.File) {
		uri.Scheme, uri.Path = "file", "/"+strings.TrimPrefix(uri.Path, "/")
	}
	l.PhysicalLocation.ArtifactLocation.URI = uri.String()
	l.PhysicalLocation.Region = sarifRegion{max(at.Line, 1), at.Column}
	return l
}
