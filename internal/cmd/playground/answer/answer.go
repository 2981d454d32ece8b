// Package answer answers the questions of the playground, whose only files are the fields of its page.
package answer

import (
	"context"
	"encoding/json"
	"strings"
	"testing/fstest"

	"github.com/xre/xre/diag"
	"github.com/xre/xre/internal/engine"
	"github.com/xre/xre/retype"
	"github.com/xre/xre/spec"
	"github.com/xre/xre/transform"
	"github.com/xre/xre/xmlbridge"
)

type question struct {
	Kind  string            // "check", "compare", "draft" or "migrate"
	Texts map[string]string // by field
}

type answer struct {
	Holds    bool      `json:"holds"`
	Verdict  string    `json:"verdict"`
	Findings []finding `json:"findings"`
	Output   string    `json:"output"` // a program or a document
}

type finding struct {
	Severity string          `json:"severity"`
	Message  string          `json:"message"`
	Details  []string        `json:"details"`
	Example  string          `json:"example"`
	Places   []diag.Position `json:"places"`
}

// JSON answers a question.
func JSON(text string) string {
	var q question
	a := answer{Verdict: "This is no question."}
	if json.Unmarshal([]byte(text), &q) == nil {
		a = q.answer(context.Background())
	}
	encoded, _ := json.Marshal(a) // it has only texts and numbers
	return string(encoded)
}

func (q question) answer(ctx context.Context) answer {
	files := fstest.MapFS{}
	for field, text := range q.Texts {
		files[field] = &fstest.MapFile{Data: []byte(text)}
	}
	e := &engine.Engine{Loader: spec.NewLoader(xmlbridge.NewResolver(xmlbridge.ResolverOptions{FS: files}))}
	switch q.Kind {
	case "check":
		return q.check(ctx, e)
	case "compare":
		return compare(ctx, e)
	case "draft":
		return draft(ctx, e)
	}
	return q.migrate(ctx, e)
}

// judged returns the answer for some diagnostics, with a verdict for when they hold and one for when they do not.
func judged(found diag.List, holds, fails string) answer {
	verdicts := [...]string{holds, fails, "This could not be checked.", "This is undecided."}
	a := answer{Holds: found.Outcome() == diag.Holds, Verdict: verdicts[found.Outcome()]}
	for _, d := range found {
		f := finding{Severity: d.Severity(), Message: d.Message, Example: d.Example}
		f.Places = []diag.Position{d.Location.Position}
		if d.Expected != "" {
			f.Details = append(f.Details, "expected: "+d.Expected)
		}
		if d.Hint != "" {
			f.Details = append(f.Details, d.Hint)
		}
		a.Findings = append(a.Findings, f)
	}
	return a
}

func unusable(err error) answer { return judged(diag.From(spec.AsTool(err)), "", "") }

func (q question) check(ctx context.Context, e *engine.Engine) answer {
	var schemas spec.Set
	warnings, err := e.Add(&schemas, engine.Ref{Files: []string{"schema"}})
	if err != nil {
		return unusable(err)
	}
	found := e.Check(ctx, "document", strings.NewReader(q.Texts["document"]), schemas).Findings
	return judged(append(warnings, found...), "The document is valid.", "The document is not valid.")
}

func compare(ctx context.Context, e *engine.Engine) answer {
	var versions []*retype.Schema
	for _, field := range []string{"old", "new"} {
		s, err := e.Type(engine.Ref{Files: []string{field}})
		if err != nil {
			return unusable(err)
		}
		versions = append(versions, s)
	}
	outcome := engine.Compatibility{Backward: true}.Breaks(e.Checker(ctx), versions[0], versions[1])
	var found diag.List
	for _, b := range outcome.Breaks {
		d := diag.New(diag.Fails, b.Kind, b.New, "%s", b.Message).WithHint("at risk: %s", b.Affects)
		d.Example, found = b.Witness.String(), append(found, d)
	}
	const proved = "Proved: every document that is valid under the old schema is valid under the new one."
	const broken = "The new schema breaks documents. Each change has one that shows it."
	a := judged(append(found, outcome.Undecided...), proved, broken)
	for i, b := range outcome.Breaks {
		a.Findings[i].Places = append(a.Findings[i].Places, b.Old.Position)
	}
	return a
}

func draft(ctx context.Context, e *engine.Engine) answer {
	older, newer := transform.Version{Import: "old"}, transform.Version{Import: "new"}
	d, faults := transform.NewDraft(ctx, "program", older, newer, nil, e.CompileOptions())
	if d == nil {
		return unusable(faults)
	}
	return answer{Holds: true, Verdict: "Drafted.", Output: d.Text}
}

func (q question) migrate(ctx context.Context, e *engine.Engine) answer {
	program, found := transform.Compile(ctx, "program", []byte(q.Texts["program"]), e.CompileOptions())
	if program == nil {
		return judged(found, "", "The program is not proved.")
	}
	var out strings.Builder
	for result, err := range program.Run(ctx, "input", []byte(q.Texts["input"]), transform.RunOptions{}) {
		if err == nil {
			err = result.Write(&out)
		}
		found = append(found, diag.From(err)...)
		break
	}
	a := judged(found, "The program is proved, and has migrated the document.",
		"The program is proved, but stops at this document.")
	if a.Holds {
		a.Output = out.String()
	}
	return a
}
