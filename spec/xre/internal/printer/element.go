package printer

import (
	"slices"
	"strconv"
	"strings"
	"sync"

	"github.com/xre/xre/internal/base/lists"
	"github.com/xre/xre/internal/base/memo"
	"github.com/xre/xre/retype"
	"github.com/xre/xre/retype/datatype"
	"github.com/xre/xre/xmlbridge"
)

// An alternative is one content that an element may have.
type alternative struct {
	content *expr
	exact   bool
}

// element returns an element, or a reference to it if it contains itself.
func (b *builder) element(t *retype.Term) *expr {
	if b.brief {
		return b.briefElement(t)
	}
	if d, recurs := b.open[t]; recurs {
		if d == nil {
			d = &decl{term: t, mentioned: true}
			b.open[t] = d
		}
		return b.ref(d)
	}
	if b.byTerm[t] == nil {
		b.open[t] = nil
		defer delete(b.open, t)
	}
	e := b.elementBody(t)
	if d := b.open[t]; d != nil {
		d.body, d.name = e, b.fresh(stem(e), "Element")
		return b.ref(d)
	}
	return e
}

func (b *builder) elementBody(t *retype.Term) *expr {
	definition, content := t.Element(), t.Element().Content()
	var elements []*expr
	doc := ""
	if b.left != nil {
		b.left.note(definition)
		doc = strings.TrimSpace(definition.Doc + "\n" + defaultNote(content.Default))
	}
	for _, a := range b.alternatives(content) {
		if b.left.isRoot(t) {
			a.content = b.withHints(a.content, content)
		}
		e := b.intern(expr{op: opElement, names: t.Names(), exact: a.exact, doc: doc,
			parts: []*expr{a.content}, traits: hasChildren | oneItem})
		if b.left != nil && e.notes == nil {
			e.notes = attributeNotes(content)
		}
		elements, doc = append(elements, e), ""
	}
	return b.choice(elements...)
}

// alternatives returns a content and its variants, as one that may skip white space and one that may not.
func (b *builder) alternatives(c *retype.Content) []alternative {
	return b.contents.Of(c, func(c *retype.Content) []alternative {
		variants := b.variants.Of(c.Variants, b.allVariants)
		return b.merge(append([]alternative{b.alternative(c)}, variants...))
	})
}

func (b *builder) allVariants(v *retype.Variants) []alternative {
	var all []alternative
	for _, name := range v.Types() {
		if b.left == nil || b.left.keepsVariant(name) {
			all = append(all, lists.Map(v.Of(name), b.alternative)...)
		}
	}
	return b.merge(all)
}

func (b *builder) merge(all []alternative) (merged []alternative) {
	for _, exact := range []bool{false, true} {
		same := lists.Filter(all, func(a alternative) bool { return a.exact == exact })
		contents := lists.Map(same, func(a alternative) *expr { return a.content })
		if content := b.choice(contents...); content != b.never {
			merged = append(merged, alternative{content, exact})
		}
	}
	return merged
}

func (b *builder) alternative(c *retype.Content) alternative {
	e := b.term(c.Type)
	if d := b.byName[c.TypeName]; d != nil {
		e = b.byOwnName(e, d)
	}
	// Inside an element, texts join.
	if items := slices.Clone(e.items()); len(items) > 0 {
		last := len(items) - 1
		if part, _, _ := items[last].counted(); part.is(anyText) && (last == 0 || !items[last-1].is(hasChildren)) {
			items[last] = part
			e = b.seq(items...)
		}
	}
	return alternative{e, c.Exact && (c.Type.HasElements() || memo.Recursive(gainsSpace)(c.Type))}
}

// byOwnName spells a content with the name of its own type, where another name or none was found.
func (b *builder) byOwnName(content *expr, own *decl) *expr {
	items, want := content.items(), b.term(own.term).items()
	if own.term == retype.Empty {
		want = nil
	}
	start := len(items) - len(want)
	if own.term == retype.Never || start < 0 || !slices.Equal(items[start:], want) {
		return content
	}
	return b.seq(b.seq(items[:start]...), b.ref(own))
}

var blank = sync.OnceValue(func() *datatype.Type { return datatype.Enumeration("") })

// gainsSpace reports whether t, which has no elements, might accept more if it could skip white space.
func gainsSpace(t *retype.Term, gains func(part *retype.Term) bool) bool {
	switch least, _ := t.Bounds(); t.Op() {
	case retype.OpText:
		return t.Nullable() && !t.Text().AcceptsAll() && !datatype.Subset(blank(), t.Text())
	case retype.OpChoice:
		return slices.ContainsFunc(t.Parts(), gains)
	case retype.OpRepeat:
		return least == 0 && !t.Parts()[0].Nullable() || gains(t.Parts()[0])
	}
	return lists.All(t.Parts(), gains)
}

func attributeNotes(c *retype.Content) map[xmlbridge.Name]string {
	notes := map[xmlbridge.Name]string{}
	for _, a := range c.Attributes {
		if note := strings.TrimSpace(a.Doc + "\n" + defaultNote(a.Default)); note != "" {
			notes[a.Name] = note
		}
	}
	return notes
}

const defaultLabel = "Default:"

func defaultNote(d *retype.Default) string {
	if d == nil {
		return ""
	}
	return defaultLabel + " " + strconv.Quote(d.Text)
}
