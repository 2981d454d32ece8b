package search

import (
	"slices"
	"strings"

	"github.com/xre/xre/retype"
	"github.com/xre/xre/retype/datatype"
	"github.com/xre/xre/subtype/internal/hedge"
	"github.com/xre/xre/subtype/internal/shape"
)

// maxJoinedPairs bounds the concatenations that one run of text sets against each other.
const maxJoinedPairs = 400

// byText is the derivative rule for values that begin with a text, or inside an element with a whole run of text.
// Its strings are split into the regions that the right cannot tell apart. For Int, L ⊆ 1, R₁ | Decimal, R₂
// they are the spellings of 1, which leave L ⊆ R₁ | R₂, and the other integers, which leave L ⊆ R₂.
func (e *engine) byText(g *goal) {
	if g.afterText || !g.term.HasText() && !g.blankMatters() {
		return
	}
	forms, complete := shape.TextForms(e.store, g.term, g.joined)
	if g.blankMatters() {
		// Where the right skips white space too, it is then at least where it was, and there is nothing to ask.
		forms = append(slices.Clip(forms), retype.TextForm{Text: shape.Blank(), Rest: g.term})
	}
	types, rests, rightComplete := e.rightTextForms(g)
	if !complete || !rightComplete || g.joined && len(forms)*len(types) > maxJoinedPairs {
		e.doubt(g, "a counter or an interleave joins adjacent texts in too many ways")
		return
	}
	skipping := slices.DeleteFunc(slices.Clone(g.right), disjunct.isExact)
	for _, f := range forms {
		rest := g.with(f.Rest)
		rest.afterText = g.joined
		for _, region := range e.split(f.Text, types, true) {
			next := shape.Chosen(rests, region.in)
			if region.blank {
				next = append(next, skipping...)
			}
			item := region.unlessDoubtful(hedge.Text(region.example, f.Text))
			e.follow(g, just(item), hedge.TextCost, rest, next)
		}
	}
}

// rightTextForms returns each text that the right can begin with, and the disjunct that follows it.
func (e *engine) rightTextForms(g *goal) (types []*datatype.Type, rests []disjunct, complete bool) {
	for _, d := range g.right {
		forms, complete := shape.TextForms(e.store, d.term, g.joined)
		if !complete {
			return nil, nil, false
		}
		for _, f := range forms {
			d.term = f.Rest
			types, rests = append(types, f.Text), append(rests, d)
		}
	}
	return types, rests, true
}

// A region is strings that some text types cannot tell apart.
type region struct {
	in      []bool // which of the types accept them
	blank   bool
	example datatype.Example
	unknown string // why the region may be empty
}

// unlessDoubtful returns v, which is built from the region's example, if there is one.
func (r region) unlessDoubtful(v *hedge.Value) *hedge.Value {
	if r.unknown != "" {
		return hedge.Doubt(r.unknown)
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
	return e.regions.Of(key.String(), func(string) []region { return e.splitAfresh(base, others, item) })
}

func (e *engine) splitAfresh(base *datatype.Type, others []*datatype.Type, item bool) (regions []region) {
	// Ask only about the distinct types that may refuse something. The others have the position -1.
	var asked []*datatype.Type
	position := make([]int, len(others))
	for i, t := range others {
		position[i] = slices.IndexFunc(asked, func(a *datatype.Type) bool { return a.Key() == t.Key() })
		if position[i] < 0 && !datatype.Subset(base, t) {
			position[i] = len(asked)
			asked = append(asked, t)
		}
	}
	if len(asked) == 0 {
		// One string then speaks for all, unless it is white space, which gives the right more ways to go on.
		if example, ok := base.Sample(nil); ok && (!item || !hedge.IsBlank(example.Text)) {
			return []region{{in: slices.Repeat([]bool{true}, len(others)), example: example}}
		}
	}
	e.spent += splitCost * len(asked)
	blank, empty := len(asked), len(asked)+1
	if item {
		asked = append(asked, shape.Blank(), shape.NoText())
	}
	for _, r := range datatype.Split(base, asked) {
		if item && r.In[empty] {
			continue
		}
		in := make([]bool, len(others))
		for i, at := range position {
			in[i] = at < 0 || r.In[at]
		}
		regions = append(regions, region{in, item && r.In[blank], r.Example, r.Unknown})
	}
	return regions
}
