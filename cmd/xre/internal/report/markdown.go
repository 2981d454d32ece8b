package report

import (
	"fmt"
	"io"
	"strings"

	"github.com/xre/xre/diag"
)

// markdownEncoder writes for a pull request or a job summary.
type markdownEncoder struct{ textEncoder }

func (markdownEncoder) result(w io.Writer, r Result) {
	if len(r.Diagnostics) == 0 && r.Verdict == "" {
		return
	}
	fmt.Fprintf(w, "### %s\n\n", codeSpan(r.Name))
	if r.Verdict != "" {
		fmt.Fprintf(w, "%s\n\n", prose(r.Verdict))
	}
	var others diag.List
	for i, d := range r.Diagnostics {
		if r.Breaks[d] == nil {
			others = append(others, d)
			continue
		}
		if r.startsXSI(i) {
			fmt.Fprintf(w, "%s\n\n", prose(xsiHeading))
		}
		markdownBreak(w, d, r.Breaks[d])
	}
	if len(others)+len(r.Proof) > 0 {
		var text strings.Builder
		textEncoder{}.result(&text, Result{Kind: r.Kind, Diagnostics: others, Proof: r.Proof})
		fmt.Fprintln(w, codeBlock("text", text.String()))
	}
}

func markdownBreak(w io.Writer, d *diag.Diagnostic, b *Break) {
	fmt.Fprintf(w, "#### %s\n\n", prose(d.Message))
	if b.AtRisk != "" {
		fmt.Fprintf(w, "- At risk: %s\n", prose(b.AtRisk))
	}
	if b.Old.File != "" {
		fmt.Fprintf(w, "- Old: %s\n", codeSpan(diag.Position(b.Old).String()))
	}
	if b.New.File != "" {
		fmt.Fprintf(w, "- New: %s\n", codeSpan(diag.Position(b.New).String()))
	}
	fmt.Fprintf(w, "- If it is intended, accept %s\n\n", codeSpan(b.ID))
	if d.Example != "" {
		witness := codeBlock("xml", d.Example)
		fmt.Fprintf(w, "<details><summary>A document that shows it</summary>\n\n%s\n</details>\n\n", witness)
	}
}

// ticksAround returns a run of at least n backticks that does not occur in text.
func ticksAround(text string, n int) string {
	for run := range strings.FieldsFuncSeq(text, func(r rune) bool { return r != '`' }) {
		n = max(n, len(run)+1)
	}
	return strings.Repeat("`", n)
}

// codeSpan returns Markdown that shows a line of text literally.
func codeSpan(text string) string {
	text = Printable(text)
	ticks := ticksAround(text, 1)
	if len(ticks) > 1 || text == "" {
		text = " " + text + " "
	}
	return ticks + text + ticks
}

// codeBlock returns a fenced block that shows text literally.
func codeBlock(language, text string) string {
	ticks := ticksAround(text, 3)
	return ticks + language + "\n" + PrintableLines(text) + ticks + "\n"
}

// prose returns Markdown for a message. What the message puts in backticks
// becomes code, and nothing else in it becomes markup, a link or a mention.
func prose(message string) string {
	parts := strings.Split(Printable(message), "`")
	if len(parts)%2 == 0 {
		return codeSpan(message) // an odd backtick is somebody's text
	}
	var b strings.Builder
	for i, part := range parts {
		if i%2 == 1 {
			b.WriteString(codeSpan(part))
			continue
		}
		for _, r := range part {
			switch {
			case r == '@':
				b.WriteString("@&#8203;") // GitHub finds mentions after it has undone backslashes
			case strings.ContainsRune(`\*_[]<>&#|~$`, r):
				b.WriteString(`\` + string(r))
			default:
				b.WriteRune(r)
			}
		}
	}
	return b.String()
}
