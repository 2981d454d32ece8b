package printer

import (
	"cmp"
	"slices"

	"github.com/xre/xre/internal/base/memo"
	"github.com/xre/xre/retype"
	"github.com/xre/xre/retype/datatype"
)

// A builder turns terms into expressions.
type builder struct {
	*graph
	*scope
	prefixes *prefixes

	built   map[*retype.Term]*expr
	met     map[*retype.Term]bool // the parts of the sequences so far
	pending []*decl               // mentioned, and still without a body

	open     map[*retype.Term]*decl // the elements under way, with a declaration if they recur
	contents memo.Map[*retype.Content, []alternative]
	variants memo.Map[*retype.Variants, []alternative]

	brief bool       // for a message
	depth int        // in a message, how many more levels of elements show their content
	left  *omissions // nil unless converting
}

func newBuilder(s *scope, schemas []*retype.Schema) *builder {
	return &builder{
		graph: newGraph(), scope: s, prefixes: newPrefixes(schemas),
		built: map[*retype.Term]*expr{}, met: map[*retype.Term]bool{}, open: map[*retype.Term]*decl{},
	}
}

// finish builds the body of every declaration that has been mentioned.
func (b *builder) finish() {
	for ; len(b.pending) > 0; b.pending = b.pending[1:] {
		if d := b.pending[0]; slices.Contains(b.byTerm[d.term], d) {
			d.body = b.spell(d.term)
		} else {
			d.body = b.term(d.term)
		}
	}
}

// ref returns a reference by any of some names for the same term.
func (b *builder) ref(decls ...*decl) *expr {
	d := decls[0]
	b.mention(d)
	return b.intern(expr{op: opRef, decls: decls, traits: traitsOf(d.term)})
}

func (b *builder) mention(d *decl) {
	d = d.primary()
	if !d.mentioned {
		d.mentioned, b.pending = true, append(b.pending, d)
	}
}

func traitsOf(t *retype.Term) traits {
	compound := func(a *retype.Term) bool { return a.Op() != retype.OpText && a.Op() != retype.OpElement }
	set := nullable.when(t.Nullable()) | hasAttributes.when(t.HasAttributes()) | hasChildren.when(t.HasChildren()) |
		oneItem.when(!slices.ContainsFunc(t.Alternatives(), compound))
	if t.Op() == retype.OpText {
		set |= isText | anyText.when(t.Text().AcceptsAll())
	}
	return set
}

// term returns t by name, if it has one.
func (b *builder) term(t *retype.Term) *expr {
	if b.built[t] == nil {
		if decls := b.byTerm[t]; decls != nil {
			b.built[t] = b.ref(decls...)
		} else {
			b.built[t] = b.spell(t)
		}
	}
	return b.built[t]
}

// spell returns t without using its own name.
func (b *builder) spell(t *retype.Term) *expr {
	switch t.Op() {
	case retype.OpEmpty:
		return b.empty
	case retype.OpText:
		return b.syntax(t.Text())
	case retype.OpAttribute:
		return b.attribute(t)
	case retype.OpElement:
		return b.element(t)
	case retype.OpSeq:
		if isAny(t) {
			return b.atom("Any", nullable|hasAttributes|hasChildren)
		}
		return b.seq(b.cover(t, b.spine(t, nil))...)
	case retype.OpChoice:
		return b.choice(b.cover(t, asWritten(t.Parts()))...)
	case retype.OpInterleave:
		return b.interleave(b.cover(t, asWritten(t.Parts()))...)
	case retype.OpRepeat:
		least, most := t.Bounds()
		return b.repeat(b.term(t.Parts()[0]), least, most)
	}
	return b.never
}

// asWritten returns the parts of a choice or interleave, which terms keep
// sorted, in the order in which their first elements are declared.
func asWritten(parts []*retype.Term) []*retype.Term {
	place := func(t *retype.Term) (file string, offset int) {
		for len(t.Parts()) > 0 {
			t = t.Parts()[0]
		}
		if t.Op() != retype.OpElement || t.Element().Place.Source == nil {
			return "", 0
		}
		return t.Element().Place.Source.Name, t.Element().Place.Offset
	}
	return slices.SortedStableFunc(slices.Values(parts), func(a, b *retype.Term) int {
		aFile, aOffset := place(a)
		bFile, bOffset := place(b)
		return cmp.Or(cmp.Compare(aFile, bFile), aOffset-bOffset)
	})
}

// spine appends the items of a sequence. It takes apart what has no name of its
// own, if that is the rest of the sequence or only attributes.
func (b *builder) spine(t *retype.Term, items []*retype.Term) []*retype.Term {
	whole := t
	loose := func(t *retype.Term) bool {
		return t.Op() == retype.OpSeq && b.byTerm[t] == nil && !b.leadsGroup(t, whole) && !isAny(t)
	}
	for {
		if first := t.Parts()[0]; loose(first) && !first.HasChildren() && len(items) < maxMembers {
			items = b.spine(first, items)
		} else {
			items, b.met[first] = append(items, first), true
		}
		// A rest that is shared stays whole, or each sequence that ends in it would repeat it.
		t = t.Parts()[1]
		if !loose(t) || b.met[t] && !t.HasAttributes() {
			return append(items, t)
		}
		b.met[t] = true
	}
}

// isAny recognises the type of every value by its shape, whatever store it is from.
func isAny(t *retype.Term) bool {
	attribute, children := starred(t.Parts()[0]), starred(t.Parts()[1]).Alternatives()
	isAnyText := func(c *retype.Term) bool { return c.Op() == retype.OpText && c.Text().AcceptsAll() }
	anyName := attribute.Op() == retype.OpAttribute && attribute.Names().Equal(retype.AnyName())
	if !anyName || !attribute.Text().AcceptsAll() {
		return false
	}
	return len(children) == 2 &&
		slices.ContainsFunc(children, isAnyText) &&
		slices.ContainsFunc(children, func(c *retype.Term) bool {
			return c.Op() == retype.OpElement && c.Names().Equal(retype.AnyName()) && c.Element().Content().Type == t
		})
}

// starred returns what t repeats with a star, or Never.
func starred(t *retype.Term) *retype.Term {
	if least, most := t.Bounds(); t.Op() == retype.OpRepeat && least == 0 && most == retype.Unbounded {
		return t.Parts()[0]
	}
	return retype.Never
}

func (b *builder) attribute(t *retype.Term) *expr {
	if b.left.drops(t) || b.brief && isHint(t) {
		return b.never
	}
	value := b.syntax(t.Text())
	if d := b.textDecl(t.Text()); d != nil {
		value = b.ref(d)
	}
	return b.intern(expr{op: opAttribute, names: t.Names(), parts: []*expr{value}, traits: hasAttributes})
}

// syntax returns a text type, with names for its parts but not for the whole.
func (b *builder) syntax(t *datatype.Type) *expr {
	e := expr{op: opText, traits: hasChildren | oneItem | isText}
	text, atom := t.Syntax(func(part *datatype.Type) (string, bool) {
		d := b.textDecl(part)
		if d == nil {
			return "", false
		}
		b.mention(d)
		e.decls = append(e.decls, d)
		return d.name, true
	}, b.prefixes.of)
	e.text = text
	if b.brief && len(text) > briefText {
		e.text = t.String()
	}
	e.traits |= enclosed.when(atom) | nullable.when(t.AcceptsEmpty()) | anyText.when(t.AcceptsAll())
	return b.intern(e)
}
