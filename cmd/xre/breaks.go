package main

import (
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"unicode"

	"github.com/xre/xre/cmd/xre/internal/report"
	"github.com/xre/xre/diag"
	"github.com/xre/xre/internal/base/phrase"
	"github.com/xre/xre/internal/engine"
	"github.com/xre/xre/subtype"
)

// describe turns the breaks between two versions into a result, and saves their witnesses.
func (q *compatibility) describe(old earlier, present side, found engine.Outcome) report.Result {
	result := report.Comparison.Result(old.name+" → "+present.name, nil)
	result.Breaks, result.Accepted = map[*diag.Diagnostic]*report.Break{}, found.Accepted
	var unsaved diag.List
	for _, b := range found.Breaks {
		d := breakDiagnostic(b, old.relabel(b.Old.Position))
		result.Diagnostics, result.Breaks[d] = append(result.Diagnostics, d), old.describeBreak(b)
		if q.witnessDir != "" && unsaved == nil {
			unsaved = unwritten(writeInFolder(q.witnessFile(b.ID), b.Witness.Write))
		}
	}
	result.Verdict = q.verdict(old.name, present.name, result, len(found.Undecided) > 0)
	if len(result.Breaks)+len(found.Undecided) == 0 {
		result.Verdict += q.proviso()
	}
	if found.Release != nil {
		result.Release = old.describeRelease(found.Release)
	}
	for d, b := range found.Possible {
		result.Breaks[d] = old.describeBreak(b)
	}
	result.Diagnostics = slices.Concat(result.Diagnostics, found.Undecided, found.Warnings, unsaved)
	if q.mode != "forward" {
		result.Diagnostics = append(result.Diagnostics, engine.Uncompared(old.schema, present.schema)...)
	}
	if q.mode == "forward" || q.mode == "full" {
		result.Diagnostics = append(result.Diagnostics, engine.Uncompared(present.schema, old.schema)...)
	}
	return result
}

// witnessFile returns a path for a break's witness that is new in this run, and fit for any file system.
func (q *compatibility) witnessFile(id string) string {
	const longest = 120 // bytes
	isSeparator := func(r rune) bool { return !unicode.IsLetter(r) && !unicode.IsDigit(r) }
	name := strings.Join(strings.FieldsFunc(id, isSeparator), "-")
	name = strings.ToValidUTF8(name[:min(len(name), longest)], "")
	key := strings.ToLower(name)
	q.saved[key]++
	if q.saved[key] > 1 {
		name += fmt.Sprint(".", q.saved[key])
	}
	return filepath.Join(q.witnessDir, name+".xml")
}

func breakDiagnostic(b subtype.Break, old diag.Position) *diag.Diagnostic {
	d := diag.New(diag.Fails, b.Kind, b.New, "%s", b.Message).WithNote(old, "in the old version")
	d.Example = b.Witness.String()
	if b.Witness.Abridged() {
		d.Hint = "counts stand for repetitions here; --witness-dir writes the document out"
	}
	return d
}

func (v earlier) describeBreak(b subtype.Break) *report.Break {
	direction, details := "backward", b.Details()
	if b.Direction == subtype.Forward {
		direction = "forward"
	}
	return &report.Break{
		ID: b.ID, Direction: direction, AtRisk: b.Affects, Undecided: b.Witness == nil,
		XSIOnly: b.XSI && b.Witness != nil, WildcardOnly: b.Wildcard && b.Witness != nil,
		Old: report.JSONPosition(v.relabel(b.Old.Position)), New: report.JSONPosition(b.New.Position),
		Elements: details.Elements, Subjects: details.Subjects, Values: details.Values, Renamed: details.RenamedTo,
		OldPlace: details.Old, NewPlace: details.New,
	}
}

func (v earlier) describeRelease(r *engine.Release) *report.Release {
	described := &report.Release{Additions: []report.Addition{}, Partial: r.Partial, Bump: string(r.Step)}
	for _, b := range r.Additions {
		addition := report.Addition{Code: b.Kind, Message: b.Message, Example: b.Witness.String()}
		addition.Break = v.describeBreak(b)
		described.Additions = append(described.Additions, addition)
	}
	return described
}

// verdict says in words which documents are at risk.
func (q *compatibility) verdict(old, present string, r report.Result, undecided bool) string {
	broken := map[string]bool{}
	for _, b := range r.Breaks {
		broken[b.Direction] = true
	}
	count := report.Count(len(r.Breaks), "breaking change")
	if len(r.Accepted) > 0 {
		count += fmt.Sprintf(", besides %d accepted", len(r.Accepted))
	}
	switch {
	case undecided:
		return fmt.Sprintf("Undecided: %s so far from %s to %s, and there may be more.", count, old, present)
	case len(broken) == 2:
		return fmt.Sprintf("%s: each of %s and %s rejects documents that the other accepts.", count, old, present)
	case broken["backward"]:
		return fmt.Sprintf("%s: existing documents, valid under %s, may be rejected by %s.", count, old, present)
	case broken["forward"]:
		const risk = "new documents, valid under %s, may be rejected by readers that still use %s."
		return count + ": " + fmt.Sprintf(risk, present, old)
	case len(r.Accepted) > 0:
		return fmt.Sprintf("No breaking changes from %s to %s, besides %d accepted.", old, present, len(r.Accepted))
	case q.mode == "full":
		return fmt.Sprintf("No breaking changes: %s and %s accept the same documents.", old, present)
	case q.mode == "forward":
		old, present = present, old
	}
	return fmt.Sprintf("No breaking changes: every document valid under %s is valid under %s.", old, present)
}

// proviso says which documents a yes is about, unless that is all of them.
func (q *compatibility) proviso() string {
	var kept []string
	if q.root != "" {
		kept = append(kept, "the root "+q.root)
	}
	if q.noXSI {
		kept = append(kept, "no xsi: attribute")
	}
	if q.noWildcards {
		kept = append(kept, "nothing in a wildcard")
	}
	if kept == nil {
		return ""
	}
	return " That is for documents with " + phrase.And(kept...) + "."
}
