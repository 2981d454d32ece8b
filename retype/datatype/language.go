package datatype

import (
	"github.com/xre/xre/internal/base/lists"
	"github.com/xre/xre/retype/datatype/internal/primitive"
	"github.com/xre/xre/retype/datatype/internal/regex"
)

// An approx is a set of texts, held between two regular expressions.
type approx struct{ under, over *regex.Expr }

func exactly(e *regex.Expr) approx { return approx{e, e} }

func (a approx) exact() bool { return a.under == a.over }

// apply maps both sides by a function that preserves containment.
func (a approx) apply(f func(*regex.Expr) *regex.Expr) approx { return approx{f(a.under), f(a.over)} }

// combine is apply for a function of several sets.
func combine(f func(...*regex.Expr) *regex.Expr, as ...approx) approx {
	under, over := make([]*regex.Expr, len(as)), make([]*regex.Expr, len(as))
	for i, a := range as {
		under[i], over[i] = a.under, a.over
	}
	return approx{f(under...), f(over...)}
}

// A translator turns types into regular expressions over raw texts.
//
// Most types are regular. What is not, such as a bound on a date, is a
// condition. Inside a list or concatenation a condition is approximated;
// elsewhere it is about the whole text, and is simply assumed true or false.
type translator struct {
	b          *regex.Builder
	exactUpTo  int // a longer length is a condition
	known      []string
	nested     int
	conditions []*condition
	byKey      map[string]*condition
	met        int // how many times a condition was met
	regular    map[*node]approx
}

// A condition is a type that is not regular, with a truth value assumed for the text at hand.
type condition struct {
	*Type
	approx
	assumed bool
	listed  bool
}

func newTranslator(exactUpTo int) *translator {
	b := regex.NewBuilder()
	return &translator{b: b, exactUpTo: exactUpTo, byKey: map[string]*condition{}, regular: map[*node]approx{}}
}

// approximate translates t without assuming anything.
func (tr *translator) approximate(t *Type) approx {
	tr.nested++
	defer func() { tr.nested-- }()
	return tr.translate(t)
}

func (tr *translator) translate(t *Type) approx {
	if a, ok := tr.regular[t.node]; ok {
		return a
	}
	met := tr.met
	a := tr.translateAnew(t)
	if met == tr.met {
		tr.regular[t.node] = a
	}
	return a
}

func (tr *translator) translateAnew(t *Type) approx {
	b := tr.b
	switch t.op {
	case opAtomic:
		return tr.atomic(t)
	case opList:
		return tr.list(t)
	case opUnion:
		return tr.union(t)
	case opLiteral:
		return exactly(b.Literal(t.text))
	case opPattern:
		return exactly(b.Adopt(t.matcher.Expr()))
	case opIntersect:
		return combine(b.And, lists.Map(t.parts, tr.translate)...)
	case opExcept:
		return combine(b.And, tr.translate(t.parts[0]), tr.not(tr.translate(t.parts[1])))
	case opTokens:
		return tr.condition(t, func() approx { return tr.tokens(t.tokens, tr.approximate) })
	}
	return tr.condition(t, func() approx {
		joined := combine(b.Cat, lists.Map(t.parts, tr.approximate)...)
		if t.op == opRepeat {
			return tr.repeat(joined, t.min, t.max)
		}
		return joined
	})
}

func (tr *translator) not(a approx) approx { return approx{tr.b.Not(a.over), tr.b.Not(a.under)} }

func (tr *translator) repeat(a approx, lo, hi int) approx {
	if hi < 0 {
		hi = regex.Unbounded
	}
	return a.apply(func(e *regex.Expr) *regex.Expr { return tr.b.Repeat(e, lo, hi) })
}

// condition translates a type that may be irregular, given the way to approximate it.
func (tr *translator) condition(t *Type, approximate func() approx) approx {
	c := tr.byKey[t.Key()]
	if c == nil {
		tr.nested++
		c = &condition{Type: t, approx: approximate()}
		tr.nested--
		tr.byKey[t.Key()] = c
	}
	if c.exact() {
		return c.approx
	}
	tr.met++
	switch {
	case tr.nested > 0:
		return c.approx
	case !c.listed:
		c.listed, tr.conditions = true, append(tr.conditions, c)
	}
	if c.assumed {
		return exactly(tr.b.All)
	}
	return exactly(tr.b.None)
}

// normalised matches the raw texts that e matches once w is applied.
func (tr *translator) normalised(w WhiteSpace, e *regex.Expr) *regex.Expr {
	switch w {
	case Replace:
		return tr.b.Replace(e)
	case Collapse:
		return tr.b.Collapse(e)
	}
	return e
}

func (tr *translator) lexical(k primitive.Kind) *regex.Expr { return tr.b.Adopt(k.Lexical().Expr()) }

func (tr *translator) patterns(t *Type) *regex.Expr {
	return combine(tr.b.And, lists.Map(t.patterns, tr.translate)...).under
}

func (tr *translator) union(t *Type) approx {
	isLiteral := lists.GroupBy(t.parts, func(p *Type) bool { return p.op == opLiteral })
	literals := lists.Map(isLiteral[true], func(p *Type) string { return p.text })
	members := lists.Map(isLiteral[false], tr.translate)
	all := combine(tr.b.Or, append(members, exactly(tr.b.Literals(literals)))...)
	if t.base == nil {
		return all
	}
	return combine(tr.b.And, all, tr.byMember(t, func(m *Type) approx {
		a := exactly(tr.normalised(m.space, tr.patterns(t)))
		if t.values != nil {
			a = combine(tr.b.And, a, tr.values(m, t.values.list))
		}
		return a
	}))
}

// byMember is right for the texts of t: it holds those that f holds for the member that gives them their value.
func (tr *translator) byMember(t *Type, f func(member *Type) approx) approx {
	t = t.valued()
	if t.op != opUnion {
		return f(t)
	}
	var cases []approx
	earlier := exactly(tr.b.None)
	for _, p := range t.parts {
		member := tr.translate(p)
		cases = append(cases, combine(tr.b.And, member, tr.not(earlier), tr.byMember(p, f)))
		earlier = combine(tr.b.Or, earlier, member)
	}
	return combine(tr.b.Or, cases...)
}

func (tr *translator) list(t *Type) approx {
	item := t.parts[0]
	items := tr.condition(List(item), func() approx { return tr.tokens(anyNumberOf(item), tr.approximate) })
	parts := []approx{items, tr.lengths(t), exactly(tr.b.Collapse(tr.patterns(t)))}
	if t.values != nil {
		parts = append(parts, tr.values(t, t.values.list))
	}
	return combine(tr.b.And, parts...)
}

func anyNumberOf(item *Type) *Tokens { return TokenRepeat(Token(item), 0, -1) }

// tokens translates a token pattern, given the translation of its letters.
func (tr *translator) tokens(p *Tokens, letter func(*Type) approx) approx {
	b := tr.b
	word, space := b.MustParse(`\S+`), b.MustParse(`\s+`)
	// A token is followed by white space, unless it is the last; walk gives both forms.
	var walk func(p *Tokens) (spaced, last approx)
	walk = func(p *Tokens) (spaced, last approx) {
		switch p.op {
		case opAtomic:
			last = combine(b.And, exactly(word), letter(p.token))
			return combine(b.Cat, last, exactly(space)), last
		case opRepeat:
			spaced, last = walk(p.parts[0])
			if p.max == 0 {
				return exactly(b.Empty), exactly(b.None)
			}
			return tr.repeat(spaced, p.min, p.max), combine(b.Cat, tr.repeat(spaced, max(p.min-1, 0), p.max-1), last)
		case opUnion:
			spaced, last = exactly(b.None), exactly(b.None)
			for _, q := range p.parts {
				s, l := walk(q)
				spaced, last = combine(b.Or, spaced, s), combine(b.Or, last, l)
			}
			return spaced, last
		}
		spaced, last = exactly(b.Empty), exactly(b.None)
		for _, q := range p.parts {
			s, l := walk(q)
			if !s.over.Nullable() {
				last = exactly(b.None)
			}
			spaced, last = combine(b.Cat, spaced, s), combine(b.Or, last, combine(b.Cat, spaced, l))
		}
		return spaced, last
	}
	spaced, last := walk(p)
	return combine(b.Cat, exactly(b.Optional(space)), combine(b.Or, spaced, last))
}
