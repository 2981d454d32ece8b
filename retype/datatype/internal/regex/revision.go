package regex

import (
	"strings"
	"sync"
	"unicode"

	"github.com/xre/xre/internal/xmlname"
)

// ParseRevised is Parse for XML Schema 1.1, appendix G. There \i and \c are the name characters of XML 1.1,
// an unknown block stands for any character, and "-" may follow a range.
func (b *Builder) ParseRevised(pattern string) (*Expr, *SyntaxError) {
	return (&parser{b: b, src: pattern, revised: true}).parse()
}

// UsesNames reports whether a pattern may have \i, \c or a complement of them.
func UsesNames(pattern string) bool {
	lower := strings.ToLower(pattern)
	return strings.Contains(lower, `\i`) || strings.Contains(lower, `\c`)
}

var revisedEscapes = map[rune]func() Set{'i': setWhere(xmlname.IsNameStart), 'c': setWhere(xmlname.IsNameChar)}

func setWhere(test func(rune) bool) func() Set {
	return sync.OnceValue(func() (set Set) {
		for c := rune(0); c <= unicode.MaxRune; c++ {
			switch last := len(set) - 1; {
			case !test(c):
			case last >= 0 && set[last].Hi == c-1:
				set[last].Hi = c
			default:
				set = append(set, Span{c, c})
			}
		}
		return set
	})
}

// skipsUnknownBlock reads the {IsName} after \p or \P, if there is no such block.
func (p *parser) skipsUnknownBlock() bool {
	name, _, closed := strings.Cut(p.src[p.pos:], "}")
	isForeign := func(c rune) bool { return c > unicode.MaxASCII || c != '-' && !unicode.In(c, unicode.L, unicode.N) }
	if !closed || !p.at("{Is") || name == "{Is" || strings.ContainsFunc(name[1:], isForeign) {
		return false
	}
	if _, known := property(name[1:]); known {
		return false
	}
	p.pos += len(name) + len("}")
	return true
}
