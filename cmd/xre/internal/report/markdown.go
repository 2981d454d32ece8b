package report

import (
	"fmt"
	"io"
	"strings"
)

// markdownEncoder writes for a pull request or a job summary.
type markdownEncoder struct{ summary bool }

func (markdownEncoder) result(w io.Writer, r Result) {
	if len(r.Diagnostics) > 0 {
		var b strings.Builder
		textEncoder{}.result(&b, r)
		fmt.Fprintf(w, "### %s\n\n%s\n", CodeSpan(r.Name), CodeBlock("text", b.String()))
	}
}

func (e markdownEncoder) end(w io.Writer, t *tally) error {
	return textEncoder{summary: e.summary}.end(w, t)
}

// ticksAround returns a run of at least n backticks that does not occur in text.
func ticksAround(text string, n int) string {
	run := 0
	for _, c := range []byte(text) {
		if run++; c != '`' {
			run = 0
		}
		n = max(n, run+1)
	}
	return strings.Repeat("`", n)
}

// CodeSpan returns Markdown that shows a line of text literally.
func CodeSpan(text string) string {
	text = Printable(text)
	ticks := ticksAround(text, 1)
	if len(ticks) > 1 || text == "" {
		text = " " + text + " "
	}
	return ticks + text + ticks
}

// CodeBlock returns a fenced block that shows text literally.
func CodeBlock(language, text string) string {
	ticks := ticksAround(text, 3)
	return ticks + language + "\n" + PrintableLines(text) + ticks + "\n"
}

// Prose returns Markdown for a message. What the message puts in backticks
// becomes code, and nothing else in it becomes markup, a link or a mention.
func Prose(message string) string {
	parts := strings.Split(Printable(message), "`")
	if len(parts)%2 == 0 {
		return CodeSpan(message) // an odd backtick is somebody's text
	}
	var b strings.Builder
	for i, part := range parts {
		if i%2 == 1 {
			b.WriteString(CodeSpan(part))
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
