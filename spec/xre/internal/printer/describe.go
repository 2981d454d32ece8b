package printer

import (
	"strings"

	"github.com/xre/xre/internal/base/lists"
	"github.com/xre/xre/retype"
)

// How much of a type a message shows.
const (
	briefWidth = 80
	briefText  = 50
	briefDepth = 3
)

// Describe returns t on one short line. It shows as many levels of elements as fit.
func Describe(t *retype.Term, names *retype.Schema) string {
	schemas := lists.Filter([]*retype.Schema{names}, func(s *retype.Schema) bool { return s != nil })
	scope, best := newScope(schemas, false), ""
	for depth := range briefDepth + 1 {
		b := newBuilder(scope, schemas)
		b.brief, b.depth = true, depth
		s := speller{prefixes: b.prefixes, owner: &decl{}}
		text, fits := s.line(b.term(t), opChoice, briefWidth)
		switch {
		case fits:
			best = text
		case depth == 0:
			return cut(text)
		default:
			return best
		}
	}
	return best
}

// cut ends a line that is too long after one of its operators.
func cut(text string) string {
	text = string([]rune(text)[:min(width(text), briefWidth-1)])
	end := 0
	for _, separator := range separators {
		if i := strings.LastIndex(text, separator); i >= 0 {
			end = max(end, i+len(separator))
		}
	}
	if end > 0 {
		text = text[:end]
	}
	return text + "…"
}

// briefElement returns an element without its variants, and without its content below the depth shown.
func (b *builder) briefElement(t *retype.Term) *expr {
	e := expr{op: opElement, names: t.Names(), traits: hasChildren | oneItem}
	if b.depth > 0 {
		outer := b.built
		b.depth, b.built = b.depth-1, map[*retype.Term]*expr{}
		a := b.alternative(t.Element().Content())
		b.depth, b.built = b.depth+1, outer
		e.parts, e.exact = []*expr{a.content}, a.exact
	} else {
		// Each has its own mark, lest different elements be counted as repeats of one.
		e.parts = []*expr{b.intern(expr{op: opAtom, text: "…", least: int(t.ID())})}
	}
	return b.intern(e)
}
