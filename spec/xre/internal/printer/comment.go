package printer

import (
	"slices"
	"strings"
	"unicode"
)

// commentWidth leaves room for a margin.
const commentWidth = 92

// commentLines writes text as a comment, or as documentation.
func (w *writer) commentLines(text string, documentation bool) {
	mark := "#"
	if documentation {
		mark = "##"
	}
	for i, lines := range paragraphs(text) {
		// The author's lines may be a table or a list, so they are kept if they fit.
		if slices.ContainsFunc(lines, func(line string) bool { return width(line) > commentWidth }) {
			lines = refill(lines, commentWidth)
		}
		if i > 0 {
			lines = slices.Insert(lines, 0, "")
		}
		for _, line := range lines {
			w.write(strings.TrimRight(mark+" "+line, " ") + "\n")
		}
	}
}

// paragraphs splits text into runs of lines, without their indentation. No line holds a control character.
func paragraphs(text string) (all [][]string) {
	plain := func(r rune) rune {
		if unicode.IsControl(r) || unicode.IsSpace(r) {
			return ' '
		}
		return r
	}
	var lines []string
	for line := range strings.Lines(text + "\n\n") {
		line = strings.TrimSpace(strings.Map(plain, line))
		if line != "" {
			lines = append(lines, line)
		} else if lines != nil {
			all, lines = append(all, lines), nil
		}
	}
	return all
}

// refill breaks a paragraph anew. A line that starts a list item still starts a line.
func refill(paragraph []string, limit int) (lines []string) {
	for _, line := range paragraph {
		for i, word := range strings.Fields(line) {
			last := len(lines) - 1
			if last >= 0 && width(lines[last])+1+width(word) <= limit && (i > 0 || !startsItem(word)) {
				lines[last] += " " + word
			} else {
				lines = append(lines, word)
			}
		}
	}
	return lines
}

func startsItem(word string) bool {
	numbered := len(word) == 2 && (word[1] == ')' || word[1] == '.' && "1" <= word && word < ":")
	return numbered || word == "-" || word == "*" || word == defaultLabel
}
