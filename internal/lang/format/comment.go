package format

import (
	"slices"
	"strings"

	"github.com/xre/xre/internal/base/lists"
	"github.com/xre/xre/internal/lang/ast"
)

// due takes the comments that come before an offset.
func (p *printer) due(offset int) []ast.Comment {
	n := 0
	for n < len(p.comments) && p.comments[n].Offset < offset {
		n++
	}
	taken := p.comments[:n]
	p.comments = p.comments[n:]
	return taken
}

func isEmptyLine(c ast.Comment) bool { return c.Text == "" }

func lines(comments []ast.Comment) doc {
	return concat(lists.Map(comments, func(c ast.Comment) doc {
		switch {
		case isEmptyLine(c):
			return emptyLine
		case c.Trailing && !strings.HasPrefix(c.Text, "##"):
			return doc{kind: kindRemark, text: c.Text, width: tooWide}
		}
		return doc{kind: kindComment, text: c.Text, width: tooWide}
	})...)
}

// paragraph returns the comments and empty lines before something that starts a line.
func (p *printer) paragraph(offset int) doc { return lines(p.due(offset)) }

// lineStart is paragraph, but with no empty line at the top of a block.
func (p *printer) lineStart(offset int, isFirst bool) doc {
	comments := p.due(offset)
	for isFirst && len(comments) > 0 && isEmptyLine(comments[0]) {
		comments = comments[1:]
	}
	return lines(comments)
}

// before returns the comments before a part of a type or an expression.
func (p *printer) before(offset int) doc {
	return lines(slices.DeleteFunc(slices.Clone(p.due(offset)), isEmptyLine))
}
