package validate

import (
	"slices"

	"github.com/xre/xre/diag"
	"github.com/xre/xre/pdmatch/internal/dfa"
)

// A type may read white space as a text or skip it, and a program must be given a reading
// that fits the type. Text is preferred, but whether it fits can depend on anything that
// follows. So while the choice matters, each reading is run beside the automaton's
// own state, which is their union, until the others die or reach the same state.

// A Gap says how the type reads the white space before a tag.
type Gap uint8

// The readings of a gap.
const (
	PlainGap Gap = iota // it is skipped, or there is none, or it is part of a longer text
	TextGap             // it is a text item
	AnyGap              // anything is allowed there
)

// gaps is what is known of the gaps of a document.
type gaps struct {
	byTag  []Gap             // one that is in doubt is plain until it is decided
	taken  int               // the tags before those
	first  int               // the count of elements when the document began
	doubts map[int][]reading // by the depth of an open element, best first
}

func (g *gaps) set(tag int, gap Gap) {
	tag -= g.taken
	if more := tag + 1 - len(g.byTag); more > 0 {
		g.byTag = append(g.byTag, make([]Gap, more)...)
	}
	g.byTag[tag] = gap
}

// A reading is a choice for each doubtful gap so far, and the state that it leads to.
type reading struct {
	state    *dfa.State
	register dfa.Register
	texts    *gapSet
}

// A gapSet is a persistent set of gaps: the earlier ones, and either one more or those in a child.
type gapSet struct {
	earlier, inChild *gapSet
	tag              int
}

// Gaps returns the gap before each tag of the last document, up to the last that is not plain.
func (v *Validator) Gaps() []Gap { return v.gaps.byTag }

// TakeGaps returns and forgets the gaps up to that of the current start tag, if all so far is valid and beyond doubt.
func (v *Validator) TakeGaps() ([]Gap, bool) {
	g := &v.gaps
	if len(g.doubts) > 0 || v.found.Outcome() != diag.Holds {
		return nil, false
	}
	tags := 2*(v.Elements-g.first) - (len(v.frames) - 1)
	taken := slices.Concat(g.byTag, make([]Gap, tags-g.taken-len(g.byTag)))
	g.byTag, g.taken = nil, tags
	return taken, true
}

// noteGap is called once the automaton has read a run of text from the state before.
func (v *Validator) noteGap(before *dfa.State, text []byte, blank bool) {
	g, depth := &v.gaps, len(v.frames)
	asText := func(s *dfa.State) *dfa.State {
		if edge := v.Automaton.Text(s, false); edge != nil {
			return v.Automaton.Follow(edge, text, v.scope)
		}
		return nil
	}
	tag := 2*(v.Elements-g.first) - (depth - 1) // two for each element so far, less the end tags to come
	readings := g.doubts[depth]
	switch {
	case readings != nil:
	case !blank:
		return
	case len(before.Threads) == 1 && before.Threads[0].Rest == v.Automaton.Store().AnyChildren():
		g.set(tag, AnyGap)
		return
	case asText(before) == v.state:
		g.set(tag, TextGap)
		return
	case asText(before) == nil:
		return
	default:
		readings = []reading{{state: before, register: v.top().register}}
	}
	var next []reading
	for _, r := range readings {
		if !blank {
			next = addReading(next, reading{asText(r.state), r.register, r.texts})
			continue
		}
		next = addReading(next, reading{asText(r.state), r.register, &gapSet{earlier: r.texts, tag: tag}})
		next = addReading(next, reading{v.Automaton.SkipSpace(r.state), r.register, r.texts})
	}
	g.narrow(depth, next)
	v.watch()
}

// addReading adds r unless it is dead, or a better reading has the same future.
func addReading(readings []reading, r reading) []reading {
	same := func(old reading) bool {
		return old.state == r.state && (old.register == r.register || !r.state.Counted())
	}
	if r.state == nil || slices.ContainsFunc(readings, same) {
		return readings
	}
	return append(readings, r)
}

// handUpReadings combines the readings of the element that ends with those of its parent.
func (v *Validator) handUpReadings() {
	g, m, f, depth := &v.gaps, v.Automaton, v.top(), len(v.frames)
	inner, outer := g.doubts[depth], g.doubts[depth-1]
	if inner == nil && outer == nil || len(v.found) > 0 {
		return
	}
	if inner == nil {
		inner = []reading{{state: v.state}}
	}
	if outer == nil {
		outer = []reading{{state: f.edge.From, register: v.frames[depth-2].register}}
	}
	var next []reading
	for _, parent := range outer {
		edge := m.Admitted(parent.state, v.nameOf(f.symbol), parent.register)
		for _, child := range inner {
			if r := parent; edge != nil && edge.Matches(child.state) {
				r.state = m.Leave(edge, child.state, &r.register)
				if child.texts != nil {
					r.texts = &gapSet{earlier: r.texts, inChild: child.texts}
				}
				next = addReading(next, r)
			}
		}
	}
	delete(g.doubts, depth)
	g.narrow(depth-1, next)
}

// narrow sets the readings at a depth. The last one left is the answer.
func (g *gaps) narrow(depth int, readings []reading) {
	if len(readings) > 1 {
		if g.doubts == nil {
			g.doubts = map[int][]reading{}
		}
		g.doubts[depth] = readings
		return
	}
	delete(g.doubts, depth)
	if len(readings) == 1 {
		g.markTexts(readings[0].texts)
	}
}

// finish takes the best reading of the whole document.
func (g *gaps) finish() {
	readings := g.doubts[1]
	if i := slices.IndexFunc(readings, func(r reading) bool { return r.state.Accepts }); i >= 0 {
		g.narrow(1, readings[i:i+1])
	}
}

func (g *gaps) markTexts(set *gapSet) {
	for ; set != nil; set = set.earlier {
		if set.inChild != nil {
			g.markTexts(set.inChild)
		} else {
			g.set(set.tag, TextGap)
		}
	}
}
