package parse

import (
	"strings"

	"github.com/xre/xre/internal/lang/ast"
)

// keepComments notes the comments and empty lines between two tokens.
func (p *parser) keepComments(from, to int) {
	for at := from; at < to; {
		end := to
		if i := strings.IndexAny(p.text[at:to], "\r\n"); i >= 0 {
			end = at + i
		}
		text, isFirst := strings.TrimSpace(p.text[at:end]), at == from && from > 0
		if text != "" || !isFirst && end < to {
			p.comments = append(p.comments, ast.Comment{Offset: at, Text: text, Trailing: isFirst})
		}
		at = end + 1
		if p.has(end, "\r\n") {
			at++
		}
	}
}
