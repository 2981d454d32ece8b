package report

import (
	"io"

	"github.com/xre/xre/diag"
)

// A gitlabIssue is an entry of GitLab's Code Quality report. Of several with one fingerprint, GitLab shows one.
type gitlabIssue struct {
	Description string    `json:"description"`
	CheckName   diag.Code `json:"check_name"`
	Fingerprint string    `json:"fingerprint"`
	Severity    string    `json:"severity"`
	Location    struct {
		Path  string `json:"path"`
		Lines struct {
			Begin int `json:"begin"`
		} `json:"lines"`
	} `json:"location"`
}

type gitlabEncoder struct {
	repo   *repository
	issues []gitlabIssue
}

func (e *gitlabEncoder) result(_ io.Writer, r Result) {
	for _, f := range e.repo.findings(r) {
		issue := gitlabIssue{Description: f.text, Fingerprint: f.fingerprint, Severity: "major"}
		issue.CheckName = kindOf(f.Diagnostic)
		if f.Outcome == diag.Holds {
			issue.Severity = "minor"
		}
		issue.Location.Path, issue.Location.Lines.Begin = f.at.File, f.at.Line
		e.issues = append(e.issues, issue)
	}
}

func (e *gitlabEncoder) end(w io.Writer, _ *tally) error {
	return WriteJSON(w, append([]gitlabIssue{}, e.issues...))
}
