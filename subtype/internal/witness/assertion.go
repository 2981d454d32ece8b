package witness

import (
	"cmp"
	"math/rand/v2"
	"slices"

	"github.com/xre/xre/internal/assertion"
	"github.com/xre/xre/internal/base/lists"
	"github.com/xre/xre/internal/base/memo"
	"github.com/xre/xre/pdmatch"
	"github.com/xre/xre/retype"
	"github.com/xre/xre/subtype/internal/document"
	"github.com/xre/xre/subtype/internal/example"
	"github.com/xre/xre/subtype/internal/hedge"
	"github.com/xre/xre/subtype/internal/identity"
)

// The search for values knows nothing of assertions. So an element that fails one is varied at random, and a change
// is kept if the validator finds no more faults than before. The seed is fixed, so results repeat.

const (
	maxChanges  = 400 // that are tried on one element
	maxAttempts = 6   // to meet the left's assertions without losing what a witness shows
	maxWalks    = 400 // from the smallest element, in search of one that fails an assertion of the right
	longestWalk = 8
	maxGrowth   = 20      // in nodes, beyond twice the size of an element
	maxJudged   = 100_000 // nodes that are validated for one document
	minJudged   = 1000
)

// A climber makes the elements of a value pass the assertions of the left schema.
type climber struct {
	*Verifier
	generator  example.Generator
	budget     int // what is left of maxJudged
	failures   int // documents in a row that were searched for in vain
	validators memo.Map[*retype.Element, *pdmatch.Validator]
}

// climbing returns the climber, with its budget for one document. That halves with each failure
// in a row, since a schema whose assertions cannot be met would have it all spent on every trial.
func (c *Verifier) climbing() *climber {
	if c.climber == nil {
		generator := example.Generator{Finder: c.Finder, Rand: rand.New(rand.NewPCG(1, 1))}
		c.climber = &climber{Verifier: c, generator: generator}
	}
	c.climber.budget = max(maxJudged>>c.climber.failures, minJudged)
	c.climber.failures++
	return c.climber
}

// hasRules reports whether an element in v has rules of XSD 1.1 to meet.
func hasRules(v *hedge.Value) (found bool) {
	v.Each(func(e *hedge.Value) {
		found = found || e.Kind == hedge.KindElement && (rulesOf(e).Active() || hasRules(e.First))
	})
	return found
}

func rulesOf(e *hedge.Value) *assertion.Rules { return cmp.Or(e.Content, e.Element.Content()).Rules }

// satisfied works from the leaves up. It may not succeed.
func (c *climber) satisfied(v *hedge.Value) *hedge.Value {
	return v.Replace(func(e *hedge.Value) *hedge.Value {
		if e.Kind != hedge.KindElement || !hasRules(e) {
			return e
		}
		mended := *e
		mended.First = c.satisfied(e.First)
		if r := rulesOf(e); !r.Active() || r.Table != nil && r.Table.Inherits {
			return &mended // the last is up to an ancestor
		}
		return c.climb(&mended)
	})
}

func (c *climber) climb(e *hedge.Value) *hedge.Value {
	best, faults, tests := e, c.faults(e), testsIn(e)
	for tries := 0; tries < maxChanges && faults > 0 && c.mayGoOn(); tries++ {
		changed := c.generator.Vary(best, tests)
		if changed.Nodes > 2*e.Nodes+maxGrowth {
			continue
		}
		if n := c.faults(changed); n <= faults {
			best, faults = changed, n
		}
	}
	if faults > 0 {
		return best
	}
	return c.shrunk(best, e.Cost, tests, func(smaller *hedge.Value) bool { return c.faults(smaller) == 0 })
}

// shrunk takes out what the search has added to an element in vain, down to some cost.
func (c *climber) shrunk(
	e *hedge.Value, cost float64, tests []*assertion.Test, keeps func(*hedge.Value) bool,
) *hedge.Value {
	for tries := 0; tries < maxChanges && e.Cost >= cost+hedge.TextCost && c.mayGoOn(); tries++ {
		if changed := c.generator.Vary(e, tests); changed.Cost < e.Cost && keeps(changed) {
			e = changed
		}
	}
	return e
}

func (c *climber) mayGoOn() bool { return c.budget > 0 && c.ctx.Err() == nil }

// testsIn returns the tests of an element and of those in it.
func testsIn(e *hedge.Value) []*assertion.Test {
	r := rulesOf(e)
	tests := slices.Clip(r.Tests())
	if r != nil && r.Table != nil {
		tests = append(tests, r.Table.Tests...)
	}
	e.First.Each(func(child *hedge.Value) {
		if child.Kind == hedge.KindElement {
			tests = append(tests, testsIn(child)...)
		}
	})
	return lists.Distinct(tests)
}

// faults validates an element on its own. IDs and keys do not count, since they are mended later, in the whole.
func (c *climber) faults(e *hedge.Value) (n int) {
	v := c.validators.Of(e.Element, func(*retype.Element) *pdmatch.Validator {
		alone := *c.schemas[0]
		alone.Start = c.Store.Define(&retype.Element{Names: e.Element.Names}, e.Element.Content)
		return validator(c.Store, &alone)
	})
	c.budget -= int(e.Nodes)
	text := document.Build(e).Bytes(document.Layout{Schemas: c.schemas})
	for _, d := range v.ValidateBytes(c.ctx, witnessFile, text) {
		switch d.Code {
		case "duplicate-id", "unknown-id", "duplicate-key", "unknown-key", "missing-key-field":
		case "failed-assertion":
			n++
		default:
			n += otherFault
		}
	}
	return n
}

// otherFault outweighs any number of assertions, which are not tried in an element that is invalid anyway.
const otherFault = 1000

// falsifyTest is Falsify for an assertion or a type table.
func (c *climber) falsifyTest(o identity.Obligation, note string) (found *Document) {
	varied := len(o.Way) - 1
	if o.Selects && o.Right.Content.Rules.Table.Inherits {
		varied = 1 // the root, since any ancestor may count
	}
	way, smallest := o.Way[1:varied+1], c.Along(o.Way[varied:])
	if smallest == nil || smallest.Nodes > document.MaxNodes {
		return nil
	}
	smallest = c.satisfied(smallest)
	tests := append(testsIn(smallest), o.Test)
	if o.Selects {
		tests = append(tests, o.Right.Content.Rules.Table.Tests...)
	}
	shows := func(e *hedge.Value) bool {
		v := c.AlongTo(way, e.First)
		if v == nil {
			return false
		}
		c.budget -= int(v.Nodes)
		x, err := c.confirmOnce(c.satisfied(v), note, Breaking(o))
		if err == nil && x.Rejection != nil {
			found = x
		}
		return found == x
	}
	for walk := 0; walk < maxWalks && c.mayGoOn(); walk++ {
		e := smallest
		for range (walk*longestWalk + maxWalks - 1) / maxWalks {
			if changed := c.generator.Vary(e, tests); o.Selects || c.faults(changed) < otherFault {
				e = changed
			}
		}
		if shows(e) {
			c.shrunk(e, smallest.Cost, tests, shows)
			c.failures = 0
			break
		}
	}
	return found
}
