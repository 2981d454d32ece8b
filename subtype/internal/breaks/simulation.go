package breaks

import (
	"fmt"
	"slices"

	"github.com/xre/xre/retype"
	"github.com/xre/xre/subtype/internal/search"
	"github.com/xre/xre/subtype/internal/shape"
	"github.com/xre/xre/xmlbridge"
)

// A simulation is a cheap and sufficient test that a right content takes all values of
// a left one, besides those that findings describe. The exact test must follow every
// set of partners that can accept a child, and in HTML they are too many.
//
// It is the greatest relation in which the left content fits the right one when each child is accepted
// just by the partners that it is related to. Related contents are contained, by induction on a value's height.
type simulation struct {
	*walker
	rejecting map[*retype.Content][]*site   // the sites with findings
	needed    map[[2]*retype.Content]*claim // nil if the names alone tell them apart
	claims    map[[2]search.Side]*claim
	unchecked []*claim
}

// A claim says that two contents, or just their children, are related. It is assumed until its check fails.
type claim struct {
	left, right search.Side
	refuted     bool
	dependants  []*claim
}

func newSimulation(w *walker) *simulation {
	s := &simulation{walker: w, rejecting: map[*retype.Content][]*site{}}
	s.needed, s.claims = map[[2]*retype.Content]*claim{}, map[[2]search.Side]*claim{}
	for _, x := range w.exams {
		if len(x.found) > 0 {
			s.rejecting[x.site.Content] = append(s.rejecting[x.site.Content], x.site)
		}
	}
	return s
}

// abstract returns left with a token for each child, and an edit
// that has the right accept a token in the place of the partners that take that child.
func (s *simulation) abstract(left, right *retype.Term, known []judged) (*retype.Term, shape.Mapping) {
	for {
		tokens, edit := s.assuming(nil, left, right, known)
		if len(s.unchecked) == 0 {
			return tokens, edit
		}
		for len(s.unchecked) > 0 {
			c := s.unchecked[0]
			s.unchecked = s.unchecked[1:]
			s.check(c)
		}
	}
}

func (s *simulation) check(c *claim) {
	if c.refuted {
		return
	}
	tokens, edit := s.assuming(c, c.left.Term, c.right.Term, nil)
	left, right := c.left, c.right
	left.Term, right.Term = tokens, edit(right.Term)
	if !s.holds(left, right) {
		c.refuted = true
		s.unchecked = append(s.unchecked, c.dependants...)
	}
}

func (s *simulation) holds(left, right search.Side) bool {
	return s.Pool.Holds(s.Pool.Modestly(search.Inside(left, right)))
}

// claimFor returns what two contents need in order to be related, or nil if they cannot be.
// Many elements have the same children, so their attributes are left out of the claim wherever they stand apart.
func (s *simulation) claimFor(l, r *retype.Content) *claim {
	if l.Variants != nil || r.Variants != nil {
		return nil // left to the exact test
	}
	left := search.Side{Term: s.Live(l.Type), Skips: s.Pool.Skips(l)}
	right := search.Side{Term: r.Type, Skips: s.Pool.Skips(r)}
	byNames := func(t search.Side) search.Side { return search.Side{Term: s.labels(t.Term), Skips: t.Skips} }
	for _, at := range s.rejecting[l] {
		left = s.Algebra.Inside(left, byNames(s.rightSide(at)), false) // the findings there describe the rest
	}
	if !s.holds(left, byNames(right)) {
		return nil
	}
	_, leftRest := s.Store.Factor(left.Term)
	_, rightRest := s.Store.Factor(right.Term)
	if !leftRest.HasAttributes() && !rightRest.HasAttributes() {
		left.Term, right.Term = leftRest, rightRest
	}
	key := [2]search.Side{left, right}
	if s.claims[key] == nil {
		s.claims[key] = &claim{left: left, right: right}
		s.unchecked = append(s.unchecked, s.claims[key])
	}
	return s.claims[key]
}

// assuming is abstract under the claims as they stand. It makes c depend on those that it uses.
func (s *simulation) assuming(c *claim, left, right *retype.Term, known []judged) (*retype.Term, shape.Mapping) {
	index := s.Index(right)
	accepted := map[*retype.Term][]*retype.Term{}
	tokens := s.Shape.EditElements(left, func(e *retype.Term) *retype.Term {
		mark := s.Store.Element(retype.Named(xmlbridge.Name{Local: fmt.Sprint("#", e.ID())}), retype.Empty)
		var own []*retype.Term
		for _, names := range index.Regions(shape.Letters(e)) {
			child := site{names: names, partners: index.Overlapping(names)}
			child.Leaf, child.Content = e, e.Element().Content()
			token := s.Store.Element(names, mark)
			own = append(own, token)
			for _, r := range s.takersOf(c, child, right, known) {
				accepted[r] = append(accepted[r], token)
			}
		}
		return s.Store.Choice(own...)
	})
	return tokens, s.Store.Substitution(func(r *retype.Term) *retype.Term {
		if r.Op() != retype.OpElement {
			return r
		}
		return s.Store.Choice(accepted[r]...)
	})
}

func (s *simulation) takersOf(c *claim, child site, right *retype.Term, known []judged) (takers []*retype.Term) {
	if c == nil && len(child.partners) == 1 {
		return child.partners // the walk has paired them
	}
	for _, j := range known {
		if j.Content == child.Content && j.names.Equal(child.names) && len(j.takers) > 0 {
			return j.takers
		}
	}
	for _, r := range child.partners {
		if len(s.subsuming(child, []*retype.Term{r})) > 0 || s.assumes(c, child.Content, r.Element().Content()) {
			takers = append(takers, r)
		}
	}
	if len(takers) > 0 {
		return takers
	}
	for _, together := range choicesOf(right).inseparable(child.partners) {
		q := search.Between(s.Store.Rename(child.Leaf, child.names), s.Store.Choice(together...))
		if len(s.subsuming(child, together)) > 0 || s.Pool.Holds(s.Pool.Modestly(q)) {
			takers = append(takers, together...)
		}
	}
	return takers
}

// assumes reports whether two contents are related as the claims stand.
func (s *simulation) assumes(dependant *claim, left, right *retype.Content) bool {
	key := [2]*retype.Content{left, right}
	c, known := s.needed[key]
	if !known {
		c = s.claimFor(left, right)
		s.needed[key] = c
	}
	if c == nil || c.refuted {
		return false
	}
	if dependant != nil && !slices.Contains(c.dependants, dependant) {
		c.dependants = append(c.dependants, dependant)
	}
	return true
}
