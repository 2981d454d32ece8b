package report

import (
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
	}
	sarifInvocation struct {
		ExecutionSuccessful bool `json:"executionSuccessful"`
		ExitCode            int  `json:"exitCode"`
	}
	sarifResult struct {
		RuleID              diag.Code         `json:"ruleId"`
		RuleIndex           int               `json:"ruleIndex"`
		Level               string            `json:"level"`
		Message             sarifText         `json:"message"`
		Locations           []sarifLocation   `json:"locations,omitempty"`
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

type sarifEncoder struct {
	version string
	rules   []sarifRule
	results []sarifResult
}

func (e *sarifEncoder) result(_ io.Writer, r Result) {
	for _, d := range r.Diagnostics {
		message := sarifMessage(r.fullMessage(d))
		result := sarifResult{RuleID: d.Code, RuleIndex: e.rule(d.Code), Level: d.Severity(), Message: message}
		if at := r.position(d); at.File != "" {
			result.Locations = []sarifLocation{sarifPlace(at)}
		}
		for i, note := range d.Notes {
			if note.Position.File != "" {
				related := sarifPlace(note.Position)
				related.ID, related.Message = i+1, sarifMessage(note.Message) // ids keep the items unique (3.27.22)
				result.RelatedLocations = append(result.RelatedLocations, related)
			}
		}
		if b := r.Breaks[d]; b != nil {
			result.PartialFingerprints = map[string]string{"xreBreak/v1": b.ID}
		}
		e.results = append(e.results, result)
	}
}

// rule returns the index of the rule for a code, adding it if it is new.
func (e *sarifEncoder) rule(code diag.Code) int {
	if i := slices.IndexFunc(e.rules, func(r sarifRule) bool { return r.ID == code }); i >= 0 {
		return i
	}
	e.rules = append(e.rules, sarifRule{code, sarifText{strings.ReplaceAll(string(code), "-", " ")}})
	return len(e.rules) - 1
}

func (e *sarifEncoder) end(w io.Writer, t *tally) error {
	run := sarifRun{
		Invocations: []sarifInvocation{{t.worst <= diag.Fails, int(t.worst)}},
		ColumnKind:  "unicodeCodePoints",
		Results:     append([]sarifResult{}, e.results...), // null would mean that the tool did not start (3.14.23)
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
	l.PhysicalLocation.Region = sarifRegion{at.Line, at.Column}
	return l
}
