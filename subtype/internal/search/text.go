package search

import (
	"slices"
	"strings"

	"github.com/xre/xre/retype"
	"github.com/xre/xre/retype/datatype"
	"github.com/xre/xre/subtype/internal/shape"
	"github.com/xre/xre/subtype/internal/value"
)

// maxJoinedPairs bounds the concatenations that one run of text sets against each other.
const maxJoinedPairs = 400

// byText treats the values of the left that begin with a text.
func (e *engine) byText(g *goal) {
	if g.afterText || !g.term.HasText() && !g.blankMatters() {
		return
	}
	forms, ok := shape.TextForms(e.store, g.term, g.joined)
	if g.blankMatters() {
		// Otherwise the right skips it too, and is at least where it was.
		forms = append(slices.Clip(forms), retype.TextForm{Text: shape.Blank(), Rest: g.term})
	}
	var types []*datatype.Type
	var rests []entry
	for _, r := range g.right {
		theirs, complete := shape.TextForms(e.store, r.term, g.joined)
		ok = ok && complete
		for _, f := range theirs {
			types, rests = append(types, f.Text), append(rests, entry{term: f.Rest, skips: r.skips, rival: r.rival})
		}
	}
	if !ok || g.joined && len(forms)*len(types) > maxJoinedPairs {
		e.refute(g, allRivals(g.rivals), value.Doubt("a counter or an interleave joins adjacent texts in too many ways"))
		return
	}
	for _, f := range forms {
		rest := g.with(f.Rest)
		rest.afterText = g.joined
		for _, region := range e.split(f.Text, types, true) {
			var next []entry
			for i, r := range rests {
				if region.in[i] {
					next = append(next, r)
				}
			}
			for _, r := range g.right {
				if r.skips && region.blank {
					next = append(next, r)
				}
			}
			e.follow(g, just(region.or(value.Text(region.example, f.Text))), value.TextCost, rest, next)
		}
	}
}

// A region is strings that some text types cannot tell apart.
type region struct {
	in      []bool
	blank   bool
	example datatype.Example
	unknown string // why the region may be empty
}

// or returns v, which is built from the region's example, if there is one.
func (r region) or(v *value.Value) *value.Value {
	if r.unknown != "" {
		return value.Doubt(r.unknown)
	}
	return v
}

// splitCost is about how many goals it costs to compare two text types.
const splitCost = 20

// split returns the regions of base. For an item, it leaves out the empty string and tells white space apart.
func (e *engine) split(base *datatype.Type, others []*datatype.Type, item bool) []region {
	var key strings.Builder
	key.WriteByte(byte(bit(item)))
	key.WriteString(base.Key())
	for _, t := range others {
		key.WriteByte(0)
		key.WriteString(t.Key())
	}
	regions, ok := e.regions[key.String()]
	if !ok {
		regions = e.splitAfresh(base, others, item)
		e.regions[key.String()] = regions
	}
	return regions
}

func (e *engine) splitAfresh(base *datatype.Type, others []*datatype.Type, item bool) (regions []region) {
	// Ask only about the distinct types that may refuse something.
	var asked []*datatype.Type
	position := make([]int, len(others))
	for i, t := range others {
		position[i] = slices.IndexFunc(asked, func(a *datatype.Type) bool { return a.Key() == t.Key() })
		if position[i] < 0 && !datatype.Subset(base, t) {
			position[i], asked = len(asked), append(asked, t)
		}
	}
	add := func(r datatype.Region, blank bool) {
		in := make([]bool, len(others))
		for i, at := range position {
			in[i] = at < 0 || r.In[at]
		}
		regions = append(regions, region{in, blank, r.Example, r.Unknown})
	}
	if len(asked) == 0 {
		// White space could only give the right more ways to go on.
		if example, ok := base.Sample(nil); ok && (!item || !value.IsBlank(example.Text)) {
			add(datatype.Region{Example: example}, false)
			return regions
		}
	}
	n := len(asked)
	e.spent += splitCost * n
	if item {
		asked = append(asked, shape.Blank(), shape.NoText())
	}
	for _, r := range datatype.Split(base, asked) {
		if !item || !r.In[n+1] {
			add(r, item && r.In[n])
		}
	}
	return regions
}
