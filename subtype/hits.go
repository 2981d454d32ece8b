package subtype

import (
	"cmp"
	"context"
	"maps"
	"math"
	"slices"
	"sort"
	"sync"

	"github.com/xre/xre/diag"
	"github.com/xre/xre/internal/base/lists"
	"github.com/xre/xre/pdmatch"
	"github.com/xre/xre/retype"
	"github.com/xre/xre/subtype/internal/breaks"
	"github.com/xre/xre/xmlbridge"
)

// Places are positions in documents, by the identifier of the break that applies there.
type Places map[string][]diag.Position

// Hits returns where in a document each of the breaks applies. The document should be one that
// the accepting schema is for. A break in a DTD's entities, notations or prefixes has no entry.
func (r Report) Hits(ctx context.Context, name string, data []byte, options xmlbridge.Options) (Places, error) {
	tree, err := xmlbridge.Parse(name, data, options)
	if err != nil || r.locator == nil {
		return nil, err
	}
	return r.locator.hits(tree, func(v *pdmatch.Validator) diag.List {
		s := xmlbridge.NewScanner(options)
		s.ResetBytes(name, data)
		return v.Validate(ctx, s)
	}), ctx.Err()
}

// A locator holds documents against the breaks of one report. It is safe for concurrent use.
type locator struct {
	mu          sync.Mutex
	left, right *pdmatch.Validator
	breaks      []breaks.Break
	ambiguous   bool // the right may have several definitions for a name in one place
}

// A validation runs a validator over one document.
type validation func(*pdmatch.Validator) diag.List

func (l *locator) hits(tree *xmlbridge.Tree, validate validation) Places {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.right.MaxErrors, l.left.MaxErrors = math.MaxInt, math.MaxInt
	faults := lists.Filter(validate(l.right), func(d *diag.Diagnostic) bool { return d.Outcome == diag.Fails })
	if len(faults) == 0 {
		return l.places(nil, nil)
	}
	elements, wasValid := l.elements(tree, validate)
	blame(elements, faults)
	found := l.places(elements, faults)
	// Some break applies to such a document. But in a[@k?], x | a[], y the fault in <a k=""/><y/> shows only at the y,
	// and where an attribute chooses the definition of a child, the break is the parent's but the fault the child's.
	for l.ambiguous && wasValid && found.isEmpty() && (blameChildren(elements) || blameParents(elements)) {
		found = l.places(elements, faults)
	}
	return found
}

func (p Places) isEmpty() bool { return len(slices.Concat(slices.Collect(maps.Values(p))...)) == 0 }

func (l *locator) places(elements []*breaks.Element, faults diag.List) Places {
	found := Places{}
	for _, b := range l.breaks {
		var places []diag.Position
		switch {
		case b.IsFault != nil:
			for _, d := range lists.Filter(faults, b.IsFault) {
				places = append(places, d.Location.Position)
			}
		case b.Hits != nil:
			for _, e := range elements {
				places = append(places, lists.Map(b.Hits(e), position)...)
			}
		default:
			continue
		}
		found[b.ID] = lists.Distinct(places)
	}
	return found
}

func position(n xmlbridge.Node) diag.Position { return n.Place().Position() }

// elements returns the document and its elements, in order, with the contents that the left gives them.
func (l *locator) elements(tree *xmlbridge.Tree, validate validation) (all []*breaks.Element, isValid bool) {
	var add func(xmlbridge.Node) *breaks.Element
	add = func(n xmlbridge.Node) *breaks.Element {
		e := &breaks.Element{Node: n}
		all = append(all, e)
		e.Children = lists.Map(slices.Collect(n.Elements()), add)
		return e
	}
	add(tree.Document())
	seen := 0
	l.left.OnElement = func(c *retype.Content) {
		seen++
		all[min(seen, len(all)-1)].Content = c
	}
	return all, validate(l.left).Outcome() == diag.Holds // one that is not may still be hit
}

// blame notes each fault in the elements that it may be about: the innermost at its
// place, and at a start tag the parent too.
func blame(elements []*breaks.Element, faults diag.List) {
	for _, d := range faults {
		offset := offsetOf(elements[0].Node.Tree.Source, d.Location.Position)
		chain := []*breaks.Element{elements[0]}
		for {
			children := chain[len(chain)-1].Children
			at := sort.Search(len(children), func(i int) bool { return children[i].Node.Span().End > offset })
			if at == len(children) || children[at].Node.Span().Start > offset {
				break
			}
			chain = append(chain, children[at])
		}
		for _, e := range chain {
			e.HasFault = true
		}
		innermost := chain[len(chain)-1]
		innermost.Faulty = true
		if len(chain) > 1 && innermost.Node.Span().Start == offset {
			chain[len(chain)-2].Faulty = true
		}
	}
}

// blameChildren takes the blame one level down, and reports whether there was any.
func blameChildren(elements []*breaks.Element) (spread bool) {
	for _, e := range slices.Backward(elements) {
		for _, child := range e.Children {
			if e.Faulty && !child.Faulty {
				child.Faulty, spread = true, true
			}
		}
	}
	return spread
}

// blameParents takes it one level up.
func blameParents(elements []*breaks.Element) (spread bool) {
	for _, e := range elements {
		if !e.Faulty && slices.ContainsFunc(e.Children, func(child *breaks.Element) bool { return child.Faulty }) {
			e.Faulty, spread = true, true
		}
	}
	return spread
}

func offsetOf(source *diag.Source, p diag.Position) int {
	return sort.Search(len(source.Text), func(offset int) bool {
		at := source.At(offset).Position()
		return cmp.Or(at.Line-p.Line, at.Column-p.Column) >= 0
	})
}
