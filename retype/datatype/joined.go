package datatype

import (
	"slices"
	"unicode/utf8"

	"github.com/xre/xre/internal/base/lists"
	"github.com/xre/xre/retype/datatype/internal/regex"
)

// A filter decides most texts of a type in one pass, and all of them if the type is regular.
type filter struct{ under, over *regex.Matcher }

func (t *Type) newFilter() filter {
	a := newTranslator(unlimited).approximate(t)
	f := filter{under: regex.NewMatcher(a.under)}
	if !a.exact() {
		f.over = regex.NewMatcher(a.over)
	}
	return f
}

// acceptsJoined is Accepts for a concatenation or repetition. Only with a part
// that is not regular, such as a range of dates, does it try the places to cut.
func (t *Type) acceptsJoined(text []byte, ctx Context) bool {
	f := t.filter.Get(t.newFilter)
	if t.roles&RoleEntity == 0 || ctx == nil {
		if f.under.Match(text) {
			return true
		}
		if f.over == nil || !f.over.Match(text) {
			return false
		}
	}
	parts := lists.Map(t.parts, func(p *Type) *Tokens { return &Tokens{token: p} })
	shape := &Tokens{op: t.op, parts: parts, min: t.min, max: t.max}
	ends := shape.reach([]int{0}, func(ends []int, part *Type, start int) []int {
		for end := start; end <= len(text); end++ {
			if (end == len(text) || utf8.RuneStart(text[end])) && part.Accepts(text[start:end], ctx) {
				ends = append(ends, end)
			}
		}
		return ends
	})
	return slices.Contains(ends, len(text))
}
