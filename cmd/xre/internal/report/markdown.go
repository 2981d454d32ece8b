package report

import (
	"cmp"
	"fmt"
	"io"
	"slices"
	"sort"
	"strings"

	"github.com/xre/xre/diag"
)

// maxMarkdown is the size of a report in bytes. A comment on GitHub may have 65,536 characters, and a
// job summary 1 MiB. The rest is room for the closing lines, and for a heading that a workflow adds.
const maxMarkdown = 64_000

// maxWitness is the size up to which a witness is shown, so that no one break crowds out the others.
const maxWitness = 8_000

// markdownEncoder writes for a pull request or a job summary.
type markdownEncoder struct {
	closing textEncoder
	results []Result
}

func (e *markdownEncoder) result(_ io.Writer, r Result) {
	if len(r.Diagnostics)+len(r.Remarks) > 0 || r.Verdict != "" || r.conclusions() != nil {
		e.results = append(e.results, r)
	}
}

func (e *markdownEncoder) end(w io.Writer, t *tally) error {
	text, rest := fitMarkdown(e.results)
	if len(rest) > 0 {
		text, rest = fitMarkdown(byImportance(e.results))
	}
	fmt.Fprint(w, text)
	if len(rest) > 0 {
		fmt.Fprintf(w, "**Cut to fit a comment.** %s `--format text` gives the whole report.\n\n", leftOut(rest))
	}
	return e.closing.end(w, t)
}

// byImportance puts the results that hold after the others.
func byImportance(results []Result) []Result {
	rank := func(r Result) diag.Outcome { return min(r.outcome(), diag.Fails) }
	return slices.SortedStableFunc(slices.Values(results), func(a, b Result) int { return int(rank(b) - rank(a)) })
}

// fitMarkdown returns as much of some results as fits, and the rest of them. It cuts only between diagnostics.
func fitMarkdown(results []Result) (text string, rest []Result) {
	var b strings.Builder
	for i, r := range results {
		room := maxMarkdown - b.Len()
		if whole := r.markdown(); len(whole) <= room {
			b.WriteString(whole)
			continue
		}
		first := func(n int) string {
			part := r
			part.Diagnostics, part.Proof, part.Release = r.Diagnostics[:n], "", nil
			return part.markdown()
		}
		tooMany := sort.Search(len(r.Diagnostics)+1, func(n int) bool { return len(first(n)) > room })
		if tooMany > 0 {
			b.WriteString(first(tooMany - 1))
			r.Diagnostics = r.Diagnostics[tooMany-1:]
		}
		return b.String(), append([]Result{r}, results[i+1:]...)
	}
	return b.String(), nil
}

// leftOut returns a sentence that counts what some results hold.
func leftOut(rest []Result) string {
	counts := map[string]int{}
	for _, r := range rest {
		for _, d := range r.Diagnostics {
			counts[d.Severity()]++
		}
		counts["addition"] += len(r.additions())
		counts["note"] += len(r.Remarks)
		counts["proof"] += min(len(r.Proof), 1)
	}
	var parts []string
	for _, noun := range []string{"error", "warning", "addition", "note", "proof"} {
		if counts[noun] > 0 {
			parts = append(parts, Count(counts[noun], noun))
		}
	}
	return fmt.Sprintf("Left out: %s of %s.", cmp.Or(List(parts, "and"), "the verdicts"), Count(len(rest), "check"))
}

func (r Result) markdown() string {
	w := new(strings.Builder)
	fmt.Fprintf(w, "### %s\n\n", codeSpan(r.Name))
	for _, remark := range r.Remarks {
		fmt.Fprintf(w, "Note: %s.\n\n", prose(remark))
	}
	if r.Verdict != "" {
		fmt.Fprintf(w, "%s\n\n", prose(r.Verdict))
	}
	for _, sentence := range r.conclusions() {
		fmt.Fprintf(w, "%s\n\n", prose(sentence))
	}
	markdownList(w, r.overview())
	var others diag.List
	headingOf := headings()
	for _, d := range r.Diagnostics {
		if r.Breaks[d] == nil {
			others = append(others, d)
			continue
		}
		if heading := headingOf(r.Breaks[d]); heading != "" {
			fmt.Fprintf(w, "%s\n\n", prose(heading))
		}
		markdownBreak(w, d, r.Breaks[d])
	}
	for _, l := range r.listings() {
		if len(l.lines) > 0 {
			fmt.Fprintf(w, "#### %s\n\n", l.heading)
			markdownList(w, l.lines)
		}
	}
	if len(others)+len(r.Proof) > 0 {
		var text strings.Builder
		textEncoder{}.result(&text, Result{Kind: r.Kind, Diagnostics: others, Proof: r.Proof})
		fmt.Fprintln(w, codeBlock("text", text.String()))
	}
	return w.String()
}

func markdownList(w io.Writer, lines []string) {
	for _, line := range lines {
		fmt.Fprintf(w, "- %s\n", prose(line))
	}
	if len(lines) > 0 {
		fmt.Fprintln(w)
	}
}

func markdownBreak(w io.Writer, d *diag.Diagnostic, b *Break) {
	fmt.Fprintf(w, "#### %s\n\n", prose(d.Message))
	if b.Renamed != "" {
		fmt.Fprintf(w, "- Likely rename: %s\n", prose(b.rename()))
	}
	if b.Documents != nil {
		fmt.Fprintf(w, "- Hits %s\n", prose(b.hits()))
	}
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
	if len(d.Example) > maxWitness {
		fmt.Fprint(w, "The document that shows it is too long for a comment; `--witness-dir` saves it.\n\n")
	} else if d.Example != "" {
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
