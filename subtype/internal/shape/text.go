package shape

import (
	"sync"

	"github.com/xre/xre/retype"
	"github.com/xre/xre/retype/datatype"
)

// Blank returns the type of a run of white space.
func Blank() *datatype.Type { return blank() }

// NoText returns the type of the empty text.
func NoText() *datatype.Type { return datatype.Literal("") }

var blank = sync.OnceValue(func() *datatype.Type {
	t, _ := datatype.Pattern(`\s+`) // the pattern is valid
	return t
})

// TextForms returns the ways for t to read a run of text, or a single one.
func TextForms(store *retype.Store, t *retype.Term, joined bool) (forms []retype.TextForm, ok bool) {
	if joined || !t.HasText() {
		return store.TextForms(t)
	}
	for _, m := range store.LinearForm(t) {
		if m.Head.Op() == retype.OpText {
			forms = append(forms, retype.TextForm{Text: m.Head.Text(), Rest: m.Rest})
		}
	}
	return forms, true
}

// Disjoint reports whether two text types are known to have no string in common.
func Disjoint(a, b *datatype.Type) bool {
	for _, r := range datatype.Split(a, []*datatype.Type{b}) {
		if r.In[0] {
			return false
		}
	}
	return true
}

// Common returns the strings of both types, as one of the two if it can.
func Common(a, b *datatype.Type) *datatype.Type {
	switch {
	case datatype.Subset(a, b):
		return a
	case datatype.Subset(b, a):
		return b
	}
	return datatype.Intersect(a, b)
}
