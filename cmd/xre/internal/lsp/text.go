package lsp

import (
	"net/url"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"unicode/utf16"

	"github.com/xre/xre/diag"
	"github.com/xre/xre/internal/assist"
)

// A text is one version of an open file. It never changes.
type text struct {
	uri, path string
	version   int
	content   string
	lines     func() []int // the offset of each
	outline   func() *assist.Document
}

func newText(uri string, version int, content string) *text {
	return &text{
		uri: uri, path: pathOf(uri), version: version, content: content,
		lines:   sync.OnceValue(func() []int { return lineStarts(content) }),
		outline: sync.OnceValue(func() *assist.Document { return assist.Read(content) }),
	}
}

func lineStarts(content string) []int {
	starts := []int{0}
	for i := range len(content) {
		if content[i] == '\n' || content[i] == '\r' && !strings.HasPrefix(content[i:], "\r\n") {
			starts = append(starts, i+1)
		}
	}
	return starts
}

// along returns the offset at which the characters of a line, each with its size, add up to a count.
// It stops at the end of the line, and of the text.
func (t *text) along(line, count int, size func(rune) int) int {
	if line >= len(t.lines()) {
		return len(t.content)
	}
	start := t.lines()[max(line, 0)]
	for i, r := range t.content[start:] {
		count -= size(r)
		if count < 0 || r == '\n' || r == '\r' {
			return start + i
		}
	}
	return len(t.content)
}

func (t *text) offset(p position) int { return t.along(p.Line, p.Character, utf16.RuneLen) }

// offsetOf is for the positions of diagnostics, which count whole characters from 1.
func (t *text) offsetOf(p diag.Position) int {
	return t.along(p.Line-1, p.Column-1, func(rune) int { return 1 })
}

func (t *text) position(offset int) position {
	line, exact := slices.BinarySearch(t.lines(), offset)
	if !exact {
		line--
	}
	return position{line, units(t.content[t.lines()[line]:offset])}
}

func units(s string) (n int) {
	for _, r := range s {
		n += utf16.RuneLen(r)
	}
	return n
}

func (t *text) span(start, end int) span { return span{t.position(start), t.position(end)} }

func (t *text) isXRE() bool { return filepath.Ext(t.path) == ".xre" }

// pathOf returns the path of a file. A buffer that is none yet gets one in the working folder.
func pathOf(uri string) string {
	u, err := url.Parse(uri)
	if err != nil || u.Scheme != "file" {
		return url.PathEscape(uri)
	}
	path := filepath.FromSlash(u.Path)
	if len(path) > 1 && filepath.VolumeName(path[1:]) != "" {
		return path[1:] // /c:/folder
	}
	return filepath.Clean(path)
}

func uriOf(path string) string {
	if absolute, err := filepath.Abs(path); err == nil {
		path = absolute
	}
	return (&url.URL{Scheme: "file", Path: "/" + strings.TrimPrefix(filepath.ToSlash(path), "/")}).String()
}

// locate returns the place of a position in any file. Only in an open one can it count in UTF-16.
func (s *server) locate(p diag.Position) location {
	if t := s.textAt(p.File); t != nil {
		offset := t.offsetOf(p)
		return location{t.uri, t.span(offset, offset)}
	}
	at := position{max(p.Line-1, 0), max(p.Column-1, 0)}
	return location{uriOf(p.File), span{at, at}}
}
