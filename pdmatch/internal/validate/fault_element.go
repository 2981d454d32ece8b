package validate

import (
	"fmt"
	"slices"
	"strings"

	"github.com/xre/xre/diag"
	"github.com/xre/xre/internal/base/lists"
	"github.com/xre/xre/pdmatch/internal/dfa"
	"github.com/xre/xre/retype"
	"github.com/xre/xre/xmlbridge"
)

// A trouble is what is remembered of the errors in an element, so that none causes another.
type trouble struct {
	children bool // a child was not allowed
	text     bool // its text has been reported
	reported map[xmlbridge.Name]bool
	repairs  map[repair]*dfa.ElementEdge

	// The last child that came early, the children that it passed over, and its report.
	early     child
	passed    []*retype.Term
	earlyDiag *diag.Diagnostic

	// The state after the last child that had no place at all, and what was expected in its stead.
	afterStray *dfa.State
	expected   string
}

// A child is an element whose start tag has just been read.
type child struct {
	name    xmlbridge.Name
	symbol  *xmlbridge.Symbol
	ordinal int
}

func (c child) String() string { return "<" + c.symbol.Raw + ">" }

func (v *Validator) troubled() *trouble {
	v.turnBackIfScout()
	f := v.top()
	if f.trouble == nil {
		f.trouble = &trouble{reported: map[xmlbridge.Name]bool{}, repairs: map[repair]*dfa.ElementEdge{}}
	}
	return f.trouble
}

// A repair is a fault that needs no second report, and so can be mended as it was before.
type repair struct {
	state *dfa.State
	name  xmlbridge.Name
}

// maxRepairs bounds those that one element remembers.
const maxRepairs = 256

// detour returns the edge for a child that has none of its own.
func (v *Validator) detour(c child) *dfa.ElementEdge {
	t := v.troubled()
	v.state, t.children = v.Automaton.Concrete(v.state, v.top().register), true
	key, errors := repair{v.state, c.name}, len(v.found)
	edge := t.repairs[key]
	if edge == nil {
		edge = v.unexpectedElement(c)
		if len(v.found) == errors {
			if len(t.repairs) == maxRepairs {
				clear(t.repairs)
			}
			t.repairs[key] = edge
		}
	}
	if len(edge.Heads) == 0 {
		v.leaveUnchecked(len(v.frames) + 1)
	}
	return edge
}

// unexpectedElement reports a child that has no edge, and returns the edge of the likeliest repair.
func (v *Validator) unexpectedElement(c child) *dfa.ElementEdge {
	m := v.Automaton
	if ahead := m.SkipTo(v.state, c.name); ahead != nil {
		return v.earlyElement(c, ahead)
	}
	start := m.Rewind(v.state)
	if back := m.SkipTo(start, c.name); back != nil {
		return v.lateElement(c, m.Rest(start), back)
	}
	return v.foreignElement(c, m.Rest(start))
}

// earlyElement is for a child that may come, but only after something else.
func (v *Validator) earlyElement(c child, ahead *dfa.State) *dfa.ElementEdge {
	m, t := v.Automaton, v.top().trouble
	before, heads := m.Rest(v.state), dfa.Taking(m.Rest(ahead).First(), c.name)
	next := m.Past(ahead, heads)
	skipped := needs(before, (*retype.Term).Nullable).beyond(m.Rest(ahead))
	if len(skipped) == 0 {
		skipped = needed{before.First()}
	}
	t.early, t.passed, t.earlyDiag = c, before.Leaves(), nil
	skipped = v.unseen(skipped)
	if len(skipped) > 0 {
		d := v.childError(c, "missing-element", "%s is missing %s before %s", v.element(), v.listNeeded(skipped), c)
		t.earlyDiag = d
		v.report(v.askedFor(d, skipped))
	}
	return m.Detour(heads, next)
}

// lateElement is for a child whose place in the content has gone by.
func (v *Validator) lateElement(c child, content *retype.Term, back *dfa.State) *dfa.ElementEdge {
	m, t := v.Automaton, v.top().trouble
	heads := dfa.Taking(m.Rest(back).First(), c.name)
	most := mostOccurrences(content, c.name)
	switch {
	case c.ordinal <= most && len(dfa.Taking(t.passed, c.name)) > 0:
		// It was not missing after all: the two are in the wrong order.
		if d := t.earlyDiag; d != nil {
			d.Code, d.Message, t.earlyDiag = "misplaced-element", fmt.Sprintf("%s must come after %s", t.early, c), nil
		}
		return m.Detour(heads, v.state)
	case t.reported[c.name], c.name == t.early.name:
	case c.ordinal > most:
		v.report(v.declaredAs(v.childError(c, "repeated-element", "%s allows %s", v.element(), atMost(most, c)), heads))
	default:
		v.report(v.declared(v.childError(c, "misplaced-element", "%s %s", c, v.misplacement(c, content))))
	}
	t.reported[c.name] = true
	return m.Detour(heads, m.Either(v.state, m.Past(back, heads)))
}

func atMost(n int, c child) string {
	if n == 1 {
		return fmt.Sprint("only one ", c)
	}
	return fmt.Sprintf("at most %d %s elements", n, c)
}

// misplacement says which earlier sibling keeps c out.
func (v *Validator) misplacement(c child, content *retype.Term) string {
	for _, sibling := range v.childrenSoFar() {
		switch other := v.nameOf(sibling); {
		case other == c.name || mostOccurrences(content, other) == 0 || canFollow(content, other, c.name):
		case canFollow(content, c.name, other):
			return fmt.Sprintf("must come before <%s>", sibling.Raw)
		default:
			return fmt.Sprintf("cannot be used together with <%s>", sibling.Raw)
		}
	}
	return "is not allowed at this place in " + v.element()
}

func (v *Validator) childError(c child, code diag.Code, format string, args ...any) *diag.Diagnostic {
	d := v.errorAt(v.scanner.Location(), code, format, args...)
	d.Path += pathStep(c.symbol, c.ordinal)
	d.Expected = v.expectedChildren()
	return d
}

// withoutEchoes drops the errors that only a missing end tag caused: its element swallows the siblings after it.
func (v *Validator) withoutEchoes(found diag.List) diag.List {
	fault := diag.From(v.scanner.Err())
	if v.stopped || len(fault) == 0 || fault[0].Code != "mismatched-tag" || len(v.frames) < 3 {
		return found
	}
	return slices.DeleteFunc(found, func(d *diag.Diagnostic) bool {
		step, inside := strings.CutPrefix(d.Path, v.path()+"/")
		return inside && !strings.Contains(step, "/") && d.Code == "misplaced-element"
	})
}

// incomplete reports an element that ends too soon.
func (v *Validator) incomplete() {
	t, rest := v.troubled(), v.rest()
	if !rest.HasElements() {
		if !t.text {
			v.invalidText(nil)
		}
		return
	}
	if missing := v.unseen(needs(rest, (*retype.Term).Nullable)); len(missing) > 0 {
		d := v.errorAt(v.scanner.Location(), "missing-element", "%s is missing %s", v.element(), v.listNeeded(missing))
		if len(missing) == 1 && len(missing[0]) > maxNamedChoices {
			d.Message = v.element() + " needs more content before it ends"
		}
		d.Expected = v.expectedChildren()
		v.report(v.askedFor(d, missing))
	}
}

// unseen leaves out what has been there, in a wrong place that is already reported.
func (v *Validator) unseen(missing needed) needed {
	t := v.top().trouble
	return slices.DeleteFunc(missing, func(choices []*retype.Term) bool {
		return len(t.reported) > 0 && slices.ContainsFunc(v.childrenSoFar(), func(s *xmlbridge.Symbol) bool {
			return len(dfa.Taking(choices, v.nameOf(s))) > 0
		})
	})
}

// childrenSoFar returns the distinct names of the children of the current element, in order.
func (v *Validator) childrenSoFar() []*xmlbridge.Symbol {
	return lists.Map(v.names.hidden[v.top().counts:], func(h hiddenCount) *xmlbridge.Symbol { return h.symbol })
}

// impossibleElement is for an element whose definitions accept nothing.
func (v *Validator) impossibleElement(edge *dfa.ElementEdge) *dfa.State {
	v.troubled()
	symbol, at := v.top().symbol, v.scanner.Location()
	content, types := edge.Heads[0].Element().Content(), edge.Heads[0].Element().Content().Variants
	switch {
	case isUnread(edge.Heads[0]):
		v.reportUnread(content.Unread.Cause, symbol.Name, at)
	case !slices.Contains(elementNames(edge.Heads), v.nameOf(symbol)):
		if !v.reportMissingSchema(symbol.Name, at) {
			d := v.errorAt(at, "unknown-element",
				"unknown element %s: the wildcard that allows it needs a declaration", v.element())
			if meant, ok := nearest(symbol.Name, elementNames(v.schema.Globals)); ok {
				d.Hint = didYouMean(symbol.Name, meant, v.spellElement)
			}
			v.report(d.WithNote(edge.Heads[0].Element().Place.Position(), "the wildcard is here"))
		}
	case len(types.Types()) > 0 && len(types.Of(content.TypeName)) == 0:
		d := v.errorAt(at, "abstract-type", "%s needs an xsi:type attribute, since its type is abstract", v.element())
		d.Expected = v.listTypes(content)
		v.report(v.declared(d))
	case v.schema.Language == retype.DTD:
		v.report(v.errorAt(at, "unknown-element",
			"unknown element %s: the DTD mentions it, but does not declare it", v.element()))
	default:
		v.report(v.declared(v.errorAt(at, "impossible-element",
			"the schema allows no %s, whatever it holds", v.element())))
	}
	return v.giveUpOnElement()
}

// undecided is for an element whose type is beyond what the automaton can do.
func (v *Validator) undecided(state *dfa.State) *dfa.State {
	reason, cause := "has too many ways to read text", "a large counter over both typed texts and elements"
	if state.TooLarge {
		reason = "is too large or too ambiguous"
		cause = "a model of over a million parts, or large counters that compete for the same elements,"
	}
	d := v.errorAt(v.scanner.Location(), "content-undecided", "cannot check %s: its type %s", v.element(), reason)
	d.Outcome = diag.Undecided
	v.report(v.declared(d).WithHint("%s causes this", cause))
	return v.giveUpOnElement()
}

// giveUpOnElement returns the state in which the rest of the current element goes unchecked.
func (v *Validator) giveUpOnElement() *dfa.State {
	v.troubled()
	v.leaveUnchecked(len(v.frames))
	return v.Automaton.Anything()
}

// leaveUnchecked notes that an element has no type, so that any attribute in it might be an ID.
func (v *Validator) leaveUnchecked(frames int) {
	if v.uncheckedFrom == 0 {
		v.uncheckedFrom = frames
		v.watch()
	}
}
