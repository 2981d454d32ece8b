package report

import (
	"bytes"
	"slices"
	"strings"

	"github.com/xre/xre/diag"
	"github.com/xre/xre/internal/base/lists"
	"github.com/xre/xre/internal/base/myers"
)

// An excerpt is some lines of a declaration in one version of a schema.
type excerpt struct {
	Version, At string
	Lines       []sourceLine
}

// A sourceLine with no number stands for lines that are left out.
type sourceLine struct {
	Number  int
	Text    string
	Changed bool
}

const (
	maxBlock   = 400 // lines of a declaration that are compared
	maxExcerpt = 12  // and that are shown
	maxLine    = 240 // bytes
)

// excerpts returns the two declarations of a change, each cut down to where it differs from the other.
func (b *Break) excerpts() []excerpt {
	older, newer := block(b.OldPlace), block(b.NewPlace)
	words := func(l sourceLine) []byte { return []byte(strings.TrimSpace(l.Text)) }
	// Lines are worth comparing only if both blocks declare the same thing.
	isSame := len(older) > 0 && len(newer) > 0 && declared(older[0]) == declared(newer[0])
	if isSame {
		for _, c := range myers.Changes(lists.Map(older, words), lists.Map(newer, words)) {
			markChanged(older[c.From.A:c.To.A])
			markChanged(newer[c.From.B:c.To.B])
		}
	}
	return []excerpt{
		{"Old", diag.Position(b.Old).String(), b.abridge(older)},
		{"New", diag.Position(b.New).String(), b.abridge(newer)},
	}
}

// declared returns the first two words of a line, such as `<xs:element name="order"` or `attribute id`.
func declared(line sourceLine) string {
	words := strings.Fields(line.Text)
	return strings.TrimRight(strings.Join(words[:min(2, len(words))], " "), "/>")
}

func markChanged(lines []sourceLine) {
	for i := range lines {
		lines[i].Changed = true
	}
}

// block returns the line at a place, those that are indented under it, and the one that closes them.
// That is a whole declaration in any schema language, as people lay them out.
func block(at diag.Place) (lines []sourceLine) {
	if at.Source == nil {
		return nil
	}
	text := at.Source.Text
	start := bytes.LastIndexAny(text[:at.Offset], "\r\n") + 1
	if at.Offset-start > maxLine {
		start = at.Offset
	}
	number, margin := at.Position().Line, 0
	for line := range bytes.Lines(text[start:]) {
		line = bytes.TrimRight(line, " \t\r\n")
		words := bytes.TrimLeft(line, " \t")
		depth := len(line) - len(words)
		isLevel := len(lines) > 0 && len(words) > 0 && depth <= margin
		closes := bytes.HasPrefix(words, []byte("</")) || bytes.IndexAny(words, "})]>") == 0
		if len(lines) == 0 {
			margin = depth
		}
		if len(lines) == maxBlock || isLevel && (depth < margin || !closes) {
			break
		}
		lines = append(lines, sourceLine{Number: number, Text: shown(line[min(depth, margin):])})
		if isLevel {
			break
		}
		number++
	}
	return lines
}

func shown(line []byte) string {
	text := strings.ReplaceAll(string(line[:min(len(line), maxLine)]), "\t", "  ")
	if len(line) > maxLine {
		text = strings.ToValidUTF8(text, "") + "…"
	}
	return Printable(text)
}

// abridge keeps the first line of a long block, and then the lines that say most about b, with their neighbours.
func (b *Break) abridge(lines []sourceLine) (kept []sourceLine) {
	worth := make([]int, len(lines))
	for i, line := range lines {
		own := b.worth(line)
		for near := max(i-1, 0); near < min(i+2, len(lines)); near++ {
			worth[near] = max(worth[near], own-1)
		}
		worth[i] = max(worth[i], own)
	}
	order := make([]int, len(lines))
	for i := range order {
		order[i] = i
	}
	slices.SortStableFunc(order[min(1, len(order)):], func(i, j int) int { return worth[j] - worth[i] })
	chosen := order[:min(len(order), maxExcerpt)]
	for i, line := range lines {
		if slices.Contains(chosen, i) {
			kept = append(kept, line)
		} else if kept[len(kept)-1].Number != 0 {
			kept = append(kept, sourceLine{Text: "⋯"})
		}
	}
	return kept
}

func (b *Break) worth(line sourceLine) (points int) {
	isNamed := func(name string) bool {
		return name != "" && strings.Contains(line.Text, name[strings.LastIndexAny(name, "@:")+1:])
	}
	if slices.ContainsFunc(slices.Concat(b.Subjects, b.Values, []string{b.Renamed}), isNamed) {
		points += 4
	}
	if line.Changed {
		points += 2
	}
	return points
}
