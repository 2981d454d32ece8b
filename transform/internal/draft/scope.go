package draft

import (
	"cmp"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/xre/xre/internal/lang/parse"
)

// A scope hands out names for variables. A pattern takes one that is bound already for a test.
type scope map[string]bool

func (s scope) fresh(wish string) string {
	isOther := func(r rune) bool { return r > unicode.MaxASCII || !unicode.IsLetter(r) }
	stem := cmp.Or(strings.ToLower(strings.Join(strings.FieldsFunc(wish, isOther), "_")), "items")
	name := stem
	for n := 2; s[name] || parse.IsReserved(name) || slices.Contains(spoken, name); n++ {
		name = stem + strconv.Itoa(n)
	}
	s[name] = true
	return name
}

// spoken are the words that have a meaning in a draft, or that the parser could take for the start of something.
var spoken = strings.Fields(`old new doc all greedy shortest exactly list tokens qname by rule without
	descend empty error namespace default import type start param fun rules concurrent output`)
