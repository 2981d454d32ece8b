package report

import (
	"bytes"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/xre/xre/internal/base/myers"
)

const contextLines = 3

// WriteDiff writes the changes to a file in the unified format that patch and git apply read.
// Equal texts give no output. It makes many small writes, and leaves errors to the buffer that w should be.
func WriteDiff(w io.Writer, name string, before, after []byte) {
	if bytes.Equal(before, after) {
		return
	}
	a, b := slices.Collect(bytes.Lines(before)), slices.Collect(bytes.Lines(after))
	fmt.Fprintf(w, "--- %s\n+++ %s\n", diffHeader("a/", name), diffHeader("b/", name))
	for rest := myers.Changes(a, b); len(rest) > 0; {
		n := 1
		for n < len(rest) && rest[n].From.A-rest[n-1].To.A <= 2*contextLines {
			n++
		}
		writeHunk(w, a, b, rest[:n])
		rest = rest[n:]
	}
}

// diffHeader writes a name as git does, so that no character in it ends the name early.
func diffHeader(prefix, name string) string {
	name = prefix + strings.TrimPrefix(name, "/")
	if !strings.ContainsFunc(name, func(r rune) bool { return r == '"' || r == '\\' || !strconv.IsPrint(r) }) {
		if strings.Contains(name, " ") {
			return name + "\t"
		}
		return name
	}
	quoted := []byte{'"'}
	for _, c := range []byte(name) {
		if c < ' ' || c > '~' || c == '"' || c == '\\' {
			quoted = fmt.Appendf(quoted, `\%03o`, c)
		} else {
			quoted = append(quoted, c)
		}
	}
	return string(quoted) + `"`
}

func writeHunk(w io.Writer, a, b [][]byte, hunk []myers.Change) {
	from, to := hunk[0].From, hunk[len(hunk)-1].To
	lead, trail := min(contextLines, from.A), min(contextLines, len(a)-to.A)
	fmt.Fprintf(w, "@@ -%s +%s @@\n", hunkRange(from.A-lead, to.A+trail), hunkRange(from.B-lead, to.B+trail))
	done := from.A - lead
	for _, c := range hunk {
		writeLines(w, " ", a[done:c.From.A])
		writeLines(w, "-", a[c.From.A:c.To.A])
		writeLines(w, "+", b[c.From.B:c.To.B])
		done = c.To.A
	}
	writeLines(w, " ", a[done:done+trail])
}

func hunkRange(from, to int) string {
	switch to - from {
	case 0:
		return fmt.Sprintf("%d,0", from)
	case 1:
		return strconv.Itoa(to)
	}
	return fmt.Sprintf("%d,%d", from+1, to-from)
}

func writeLines(w io.Writer, mark string, lines [][]byte) {
	for _, line := range lines {
		fmt.Fprintf(w, "%s%s", mark, line)
		if line[len(line)-1] != '\n' {
			fmt.Fprint(w, "\n\\ No newline at end of file\n")
		}
	}
}
