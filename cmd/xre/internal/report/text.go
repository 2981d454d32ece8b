package report

import (
	"cmp"
	"fmt"
	"io"
	"strconv"
	"strings"

	"github.com/xre/xre/diag"
)

// textEncoder writes for people.
type textEncoder struct {
	palette Palette
	summary bool
}

func (e textEncoder) result(w io.Writer, r Result) {
	for _, remark := range r.Remarks {
		fmt.Fprintln(w, e.palette.paint(cyan, "note:"), Printable(remark))
	}
	e.list(w, counted(r.overview(), "breaking change"))
	headingOf := headings()
	for _, d := range r.Diagnostics {
		if heading := headingOf(r.Breaks[d]); heading != "" {
			fmt.Fprintf(w, "%s\n\n", e.palette.Bold(heading))
		}
		e.palette.diagnostic(w, d, r.details(d))
		if r.Breaks[d] != nil {
			fmt.Fprintln(w)
		}
	}
	fmt.Fprint(w, PrintableLines(r.Proof))
	for _, l := range r.listings() {
		e.list(w, l)
	}
	if r.Verdict != "" {
		fmt.Fprintln(w, e.palette.Outcome(r.Diagnostics.Outcome(), Printable(r.Verdict)))
	}
	for _, sentence := range r.conclusions() {
		fmt.Fprintln(w, Printable(sentence))
	}
}

func (e textEncoder) list(w io.Writer, l listing) {
	if len(l.lines) == 0 {
		return
	}
	fmt.Fprintln(w, e.palette.Bold(l.heading+":"))
	for _, line := range l.lines {
		fmt.Fprintln(w, "  -", Printable(line))
	}
	fmt.Fprintln(w)
}

func (e textEncoder) end(w io.Writer, t *tally) error {
	if t.denied {
		fmt.Fprintln(w, e.palette.Outcome(diag.Fails, "Warnings count as failures, since deny-warnings is set."))
	}
	if e.summary {
		fmt.Fprintln(w, e.palette.Outcome(t.worst, t.String()))
	}
	return nil
}

// diagnostic writes d as a compiler would: a headline, the source line with a caret, then the details.
func (p Palette) diagnostic(w io.Writer, d *diag.Diagnostic, details []detail) {
	severity := p.paint(red, "error:")
	if d.Outcome == diag.Holds {
		severity = p.paint(yellow, "warning:")
	}
	if d.Location.File != "" {
		fmt.Fprint(w, p.Bold(Printable(d.Location.String())+":"), " ")
	}
	fmt.Fprintln(w, severity, p.Bold(Printable(d.Message)), p.faded("["+string(d.Code)+"]"))
	p.excerpt(w, d.Location)
	for _, detail := range details {
		p.Detail(w, detail.label, detail.text)
	}
}

func (p Palette) excerpt(w io.Writer, at diag.Location) {
	if at.Line == 0 || strings.TrimSpace(at.Before+at.After) == "" {
		return
	}
	// A tab is one space on both lines, so the caret does not depend on the terminal's tab stops.
	show := func(s string) string { return Printable(strings.ReplaceAll(s, "\t", " ")) }
	before, number := show(at.Before), strconv.Itoa(at.Line)
	fmt.Fprintf(w, "  %s %s\n", p.faded(number+" |"), strings.TrimRight(before+show(at.After), " "))
	margin := p.faded(strings.Repeat(" ", len(number)) + " |")
	fmt.Fprintf(w, "  %s %*s%s\n", margin, displayWidth(before), "", p.paint(green, "^"))
}

// Detail writes a labelled text under a headline. A text of several lines starts on a line of its own.
func (p Palette) Detail(w io.Writer, label, text string) {
	lines := strings.Split(strings.TrimRight(text, "\n"), "\n")
	if len(lines) == 1 {
		fmt.Fprintf(w, "  %s %s\n", p.paint(cyan, label+":"), Printable(lines[0]))
		return
	}
	fmt.Fprintf(w, "  %s\n", p.paint(cyan, label+":"))
	for _, line := range lines {
		fmt.Fprintf(w, "    %s\n", Printable(line))
	}
}

type detail struct{ label, text string }

// details returns what d says beyond its message, in the order that every format shows it.
func (r Result) details(d *diag.Diagnostic) []detail {
	var all []detail
	add := func(label, text string) {
		if text != "" {
			all = append(all, detail{label, text})
		}
	}
	add("path", d.Path)
	add("expected", d.Expected)
	b := cmp.Or(r.Breaks[d], &Break{})
	add("likely rename", b.rename())
	add("at risk", b.AtRisk)
	add("hits", b.hits())
	if r.Kind == Comparison {
		add("witness", d.Example)
	} else {
		add("example", d.Example)
	}
	for _, note := range d.Notes {
		if note.Position.File == "" {
			add("note", note.Message)
		} else {
			add("note", note.Position.String()+": "+note.Message)
		}
	}
	add("hint", d.Hint)
	add("id", b.ID)
	return all
}

// fullMessage returns d's message with its details, for formats that hold the position apart.
func (r Result) fullMessage(d *diag.Diagnostic) string {
	var b strings.Builder
	b.WriteString(Printable(d.Message) + "\n")
	for _, detail := range r.details(d) {
		Palette(false).Detail(&b, detail.label, detail.text)
	}
	return strings.TrimSuffix(b.String(), "\n")
}
