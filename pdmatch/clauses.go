package pdmatch

import (
	"cmp"
	"slices"

	"github.com/xre/xre/internal/base/lists"
	"github.com/xre/xre/pdmatch/internal/bind"
	"github.com/xre/xre/retype"
)

// A Clause is a pattern among others that a value is matched against.
type Clause struct {
	Pattern *Pattern
	Policy  Policy
	// Guarded says that the caller may turn a match down, so later clauses matter even if this one matches.
	Guarded bool
}

// Clauses are patterns that are matched together, by one deterministic
// matching automaton that reads the value once, from left to right.
type Clauses struct {
	Store   *retype.Store
	Clauses []Clause
	// Input is a type that every value is known to have, or nil. What it proves is not read again.
	Input *retype.Term
}

// start returns the first state of the automaton, and the pattern of each clause.
func (c *Clauses) start(t *bind.Table) (*bind.State, []*bind.Node) {
	entries, patterns := make([]bind.Entry, len(c.Clauses)), make([]*bind.Node, len(c.Clauses))
	for i, clause := range c.Clauses {
		patterns[i] = lowerPattern(t, bind.Scope{Shortest: clause.Policy == Shortest}, clause.Pattern)
		entries[i] = bind.Entry{Index: i, Pattern: patterns[i], Final: !clause.Guarded}
	}
	return t.Start(entries, c.input()), patterns
}

func (c *Clauses) input() *retype.Term { return cmp.Or(c.Input, c.Store.Any()) }

// lowerPattern pushes each variable down to the parts that read items.
func lowerPattern(t *bind.Table, s bind.Scope, p *Pattern) *bind.Node {
	switch p.Op {
	case PatternType:
		return t.Type(s, p.Type)
	case PatternBind, PatternCapture:
		s.Variables = append(slices.Clip(s.Variables), p.Variable)
		if p.Op == PatternCapture {
			return t.Marked(p.Variable, lowerPattern(t, s, p.Parts[0]))
		}
		return lowerPattern(t, s, p.Parts[0])
	case PatternName:
		return lowerNamed(t, s, p.Parts[0], p.Variable)
	case PatternElement, PatternAttribute:
		return lowerNamed(t, s, p, bind.NoVariable)
	default:
	}
	parts := lists.Map(p.Parts, func(part *Pattern) *bind.Node { return lowerPattern(t, s, part) })
	switch p.Op {
	case PatternSeq:
		return t.Seq(s, parts...)
	case PatternChoice:
		return t.Choice(parts...)
	case PatternInterleave:
		return t.Interleave(s, parts...)
	case PatternRepeat:
		return t.Repeat(s, parts[0], p.Min, p.Max)
	case PatternAnd:
		return t.And(parts[0], p.Type)
	default:
		return t.Except(parts[0], p.Type)
	}
}

func lowerNamed(t *bind.Table, s bind.Scope, p *Pattern, name int) *bind.Node {
	if p.Op == PatternType {
		anything := &Pattern{Op: PatternElement, Names: retype.AnyName(), Parts: []*Pattern{{Type: t.Any()}}}
		if p.Type.HasAttributes() {
			anything.Op = PatternAttribute
		}
		return t.And(lowerNamed(t, s, anything, name), p.Type)
	}
	content := lowerPattern(t, bind.Scope{Shortest: s.Shortest}, p.Parts[0])
	return t.Atom(s, p.Op == PatternAttribute, p.Names, name, content)
}
