package lsp

import (
	"path/filepath"
	"regexp"
	"strconv"
	"strings"

	"github.com/xre/xre/diag"
	"github.com/xre/xre/internal/assist"
	"github.com/xre/xre/internal/base/memo"
	"github.com/xre/xre/internal/base/spelling"
)

// diagnose publishes what is wrong with a file, unless it has changed meanwhile.
func (s *server) diagnose(f *file) {
	found := []diagnostic{}
	defer func() {
		s.mu.Lock()
		defer s.mu.Unlock()
		if f.ctx.Err() == nil {
			f.diagnostics = found
			s.publish(publication{f.uri, f.version, found})
		}
	}()
	defer survive(func(why string) { found = []diagnostic{{Severity: 1, Source: "xre", Message: why}} })
	for _, d := range s.workspace.Check(f.ctx, f.path) {
		isOwn := d.Location.File == "" || s.textAt(d.Location.File) == f.text
		if isOwn || d.Outcome != diag.Holds {
			found = append(found, s.diagnostic(f.text, d, isOwn))
		}
	}
}

func (s *server) publish(p publication) {
	p.Diagnostics = append([]diagnostic{}, p.Diagnostics...)
	s.write(message{Method: "textDocument/publishDiagnostics", Params: encode(p)})
}

var token = memo.Regexp(`^(?:</?[^\s<>/]*|"[^"\n]*"|[\pL\pN_.:-]+|[^\r\n]?)`)

// diagnostic puts one that is in another file, such as the schema, at the top of this one.
func (s *server) diagnostic(t *text, d *diag.Diagnostic, isOwn bool) diagnostic {
	out := diagnostic{Severity: 1, Code: string(d.Code), Source: "xre", Message: d.Message}
	if d.Outcome == diag.Holds {
		out.Severity = 2
	}
	for _, detail := range [][2]string{{"expected", d.Expected}, {"example", d.Example}, {"hint", d.Hint}} {
		if detail[1] != "" {
			out.Message += "\n" + detail[0] + ": " + detail[1]
		}
	}
	if !isOwn {
		out.Message = filepath.Base(d.Location.String()) + ": " + out.Message
		out.Related = []related{{s.locate(d.Location.Position), d.Message}}
		return out
	}
	for _, note := range d.Notes {
		if note.Position.File != "" {
			out.Related = append(out.Related, related{s.locate(note.Position), note.Message})
		}
	}
	start := t.offsetOf(d.Location.Position)
	out.Range = t.span(start, start+len(token().FindString(t.near(start))))
	out.fix = t.quickFix(start, d.Hint)
	return out
}

// near returns the text from an offset on, as far as what a diagnostic there may be about.
func (t *text) near(offset int) string { return t.content[offset:min(offset+1000, len(t.content))] }

var (
	suggestion = memo.Regexp("did you mean (?:<([^>]+)>|(\"(?:[^\"\\\\]|\\\\.)+\")|`([^`]+)`)\\?")
	// A misspelling may be a name, a name without its prefix, a quoted value or a text.
	spellings = []func() *regexp.Regexp{
		memo.Regexp(`([\pL\pN_.:-]+)`), memo.Regexp(`([\pL\pN_.-]+)`),
		memo.Regexp(`"([^"<]*)"`), memo.Regexp(`'([^'<]*)'`),
		memo.Regexp(`(?:^|>)\s*([^<>]*[^<>\s])`),
	}
)

// quickFix turns "did you mean" into an edit of the likest words between an offset and the next tag.
func (t *text) quickFix(offset int, hint string) *codeAction {
	match := suggestion().FindStringSubmatch(hint)
	if match == nil {
		return nil
	}
	quoted, _ := strconv.Unquote(match[2]) // the other two are empty if it is not
	meant, near := match[1]+quoted+match[3], t.near(offset)
	if next := strings.IndexByte(near[min(1, len(near)):], '<'); next >= 0 {
		near = near[:next+1]
	}
	start, end, best := 0, 0, 0.5
	for _, words := range spellings {
		for _, at := range words().FindAllStringSubmatchIndex(near, -1) {
			word := near[at[2]:at[3]]
			likeness := spelling.Likeness(word, meant)
			if at[2] <= len("<") && likeness > 0.5 {
				likeness++ // the diagnostic points right at it
			}
			if word != meant && likeness > best {
				start, end, best = offset+at[2], offset+at[3], likeness
			}
		}
	}
	if end == 0 {
		return nil
	}
	fix := &codeAction{Title: "Change to " + meant, Kind: "quickfix", IsPreferred: true}
	fix.Edit.Changes = map[string][]textEdit{t.uri: t.replace(start, end, meant)}
	return fix
}

// replace returns the edits for some words. The name of an element stands in its end tag too.
func (t *text) replace(start, end int, words string) (edits []textEdit) {
	starts := []int{start}
	if strings.HasPrefix(strings.TrimSpace(t.content), "<") {
		words = assist.Escape(words)
		if names := t.outline().TagNames(start); names != nil {
			starts = names
		}
	}
	for _, at := range starts {
		edits = append(edits, textEdit{t.span(at, at+end-start), words})
	}
	return edits
}
