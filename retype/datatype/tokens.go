package datatype

import (
	"slices"
	"strconv"

	"github.com/xre/xre/internal/base/lists"
)

// Tokens is a regular expression whose letters are white-space-separated
// tokens, as inside RELAX NG's list.
type Tokens struct {
	op       op // opAtomic, opConcat, opUnion or opRepeat
	token    *Type
	parts    []*Tokens
	min, max int
}

// Token matches one token of type t.
func Token(t *Type) *Tokens {
	if t.isNever() || t.isEmptyText() {
		return TokenChoice()
	}
	return &Tokens{token: t}
}

// TokenSeq matches ps one after another.
func TokenSeq(ps ...*Tokens) *Tokens {
	if len(ps) == 1 {
		return ps[0]
	}
	return &Tokens{op: opConcat, parts: slices.Clone(ps)}
}

// TokenChoice matches any of ps.
func TokenChoice(ps ...*Tokens) *Tokens {
	if len(ps) == 1 {
		return ps[0]
	}
	singles := lists.Map(ps, func(p *Tokens) *Type { return p.token })
	if len(ps) > 0 && !slices.Contains(singles, nil) {
		return Token(Union(singles...))
	}
	return &Tokens{op: opUnion, parts: slices.Clone(ps)}
}

// TokenRepeat matches p from lo to hi times. A negative hi is no bound.
func TokenRepeat(p *Tokens, lo, hi int) *Tokens {
	switch {
	case hi >= 0 && lo > hi:
		return TokenChoice()
	case p.op == opRepeat && p.min <= 1 && p.max < 0 && hi != 0:
		return TokenRepeat(p.parts[0], p.min*lo, -1)
	}
	return &Tokens{op: opRepeat, parts: []*Tokens{p}, min: lo, max: max(hi, -1)}
}

// ListOf returns the type of the texts whose tokens match p.
func ListOf(p *Tokens) *Type {
	if p.op == opRepeat && p.parts[0].token != nil {
		var counts []Facet
		if p.min > 0 {
			counts = append(counts, Facet{Name: minLength.String(), Value: strconv.Itoa(p.min)})
		}
		if p.max >= 0 {
			counts = append(counts, Facet{Name: maxLength.String(), Value: strconv.Itoa(p.max)})
		}
		return must(restrict(List(p.parts[0].token), counts))
	}
	t := compound(opTokens, distinct(p.types())...)
	t.tokens, t.space = p, Collapse
	return t
}

func (p *Tokens) types() []*Type {
	if p.token != nil {
		return []*Type{p.token}
	}
	return lists.FlatMap(p.parts, (*Tokens).types)
}

func (p *Tokens) appendKey(key []byte) []byte {
	if p.token != nil {
		return appendField(key, p.token.Key())
	}
	key = appendCounter(append(key, '[', '0'+byte(p.op)), p.min, p.max)
	for _, q := range p.parts {
		key = q.appendKey(key)
	}
	return append(key, ']')
}

func (p *Tokens) mapTypes(f func(*Type) *Type) *Tokens {
	mapped := *p
	if p.token != nil {
		mapped.token = f(p.token)
	}
	mapped.parts = lists.Map(p.parts, func(q *Tokens) *Tokens { return q.mapTypes(f) })
	return &mapped
}

func (p *Tokens) accepts(text []byte, ctx Context) bool {
	tokens := splitTokens(text)
	ends := p.reach([]int{0}, func(ends []int, t *Type, start int) []int {
		if start < len(tokens) && t.Accepts(tokens[start], ctx) {
			ends = append(ends, start+1)
		}
		return ends
	})
	return slices.Contains(ends, len(tokens))
}

// A stepper appends the positions at which a letter of type t can end if it begins at start.
type stepper func(ends []int, t *Type, start int) []int

// reach returns the sorted positions at which p can end if it begins at one of starts.
func (p *Tokens) reach(starts []int, step stepper) []int {
	var ends []int
	switch p.op {
	case opAtomic:
		for _, start := range starts {
			ends = step(ends, p.token, start)
		}
	case opConcat:
		for _, q := range p.parts {
			starts = q.reach(starts, step)
		}
		return starts
	case opUnion:
		ends = lists.FlatMap(p.parts, func(q *Tokens) []int { return q.reach(starts, step) })
	default:
		ends = p.reachRepeated(starts, step)
	}
	slices.Sort(ends)
	return slices.Compact(ends)
}

func (p *Tokens) reachRepeated(starts []int, step stepper) (ends []int) {
	for range p.min {
		next := p.parts[0].reach(starts, step)
		if slices.Equal(next, starts) {
			break
		}
		starts = next
	}
	// A position reached again, after more rounds, can lead nowhere new.
	seen := map[int]bool{}
	for round := p.min; len(starts) > 0; round++ {
		for _, s := range starts {
			seen[s] = true
		}
		ends = append(ends, starts...)
		if round == p.max {
			break
		}
		starts = slices.DeleteFunc(slices.Clone(p.parts[0].reach(starts, step)), func(s int) bool { return seen[s] })
	}
	return ends
}
