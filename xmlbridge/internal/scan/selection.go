package scan

import (
	"slices"
	"strings"

	"github.com/xre/xre/diag"
	"github.com/xre/xre/internal/xmlname"
	"github.com/xre/xre/xmlbridge/internal/dtdsyntax"
	"github.com/xre/xre/xmlbridge/internal/lex"
)

// A selection is what a pointer takes from a document.
type selection struct {
	elements []int // by their numbers in document order, from 1; none for the whole document
	portion  portion
}

// A portion says how much of each selected element is taken.
type portion uint8

const (
	wholeElement portion = iota
	allContent           // node()
	textContent          // text()
)

// A path is a part of a pointer, and how far it has been followed through a document.
type path struct {
	steps []step
	selection

	due      [][]attempt // for the document and each open element, the steps that its children may take
	selected int         // the depth of the selected element that is open, or 0
	nested   bool        // it selects an element within another
}

// A step leads to the children that pass its filters in turn or, after "//", to such descendants.
type step struct {
	anyDepth bool
	filters  []filter
}

// A filter tests the element that s stands at, which is the nth child of its parent to pass the filters before.
type filter func(s *Scanner, nth int) bool

type nameTest func(xmlname.Name) bool

// An attempt is a step among the children of one element, with the number of them that each filter has seen.
type attempt struct {
	step int
	seen []int
}

func atPosition(position int) filter {
	return func(_ *Scanner, nth int) bool { return nth == position }
}

func named(test nameTest) filter {
	return func(s *Scanner, _ int) bool { return test(s.Name.Name) }
}

// withAttr asks for an attribute, and for its value unless that is nil.
func withAttr(test nameTest, value *string) filter {
	fits := func(a Attr) bool { return test(a.Name.Name) && (value == nil || string(a.Value) == *value) }
	return func(s *Scanner, _ int) bool { return slices.ContainsFunc(s.Attrs, fits) }
}

// stepToID leads to the first element that has an ID.
func stepToID(id string) step {
	found := false
	return step{anyDepth: true, filters: []filter{func(s *Scanner, _ int) bool {
		isFirst := !found && s.hasID(id)
		found = found || isFirst
		return isFirst
	}}}
}

// hasID reports whether the current element has an ID, by xml:id or by its DTD.
func (s *Scanner) hasID(id string) bool {
	rules := s.RulesFor([]byte(s.Name.Raw))
	return slices.ContainsFunc(s.Attrs, func(a Attr) bool {
		declared := rules != nil && rules.ByName[a.Name.Raw] != nil && rules.ByName[a.Name.Raw].Type == dtdsyntax.AttrID
		return (declared || a.Name.Raw == "xml:id") && strings.Trim(string(a.Value), " ") == id
	})
}

// see follows the path over the start tag that the scanner is at, which is the nth.
func (p *path) see(s *Scanner, nth int) {
	depth := s.Depth()
	if depth == 1 {
		p.due = [][]attempt{p.with(nil, 0)}
	}
	if depth <= p.selected {
		p.selected = 0
	}
	var below []attempt
	for _, a := range p.due[depth-1] {
		if p.steps[a.step].anyDepth {
			below = p.with(below, a.step)
		}
		if !p.passes(a, s) {
			continue
		}
		below = p.with(below, a.step+1)
		if a.step+1 == len(p.steps) {
			p.nested = p.nested || p.selected > 0
			p.elements, p.selected = append(p.elements, nth), depth
		}
	}
	p.due = append(p.due[:depth], below)
}

// with adds a step to some attempts, unless it is among them or lies beyond the last.
func (p *path) with(attempts []attempt, step int) []attempt {
	if step == len(p.steps) || slices.ContainsFunc(attempts, func(a attempt) bool { return a.step == step }) {
		return attempts
	}
	return append(attempts, attempt{step, make([]int, len(p.steps[step].filters))})
}

func (p *path) passes(a attempt, s *Scanner) bool {
	for i, passes := range p.steps[a.step].filters {
		a.seen[i]++
		if !passes(s, a.seen[i]) {
			return false
		}
	}
	return true
}

// findSelection reads a document, and returns what a pointer selects in it, or why that is nothing.
func findSelection(s *Scanner, in inclusion) (selection, *diag.Diagnostic) {
	paths, ok, skipped := parsePointer(in.pointer)
	if !ok {
		lex.Bail(in.errorf("%q is not an xpointer", in.pointer))
	}
	for nth, kind := 0, s.Next(); kind != EOF; kind = s.Next() {
		if kind == Element {
			nth++
			for _, p := range paths {
				p.see(s, nth)
			}
		}
	}
	if s.Err != nil {
		lex.Bail(s.Err)
	}
	switch first := slices.IndexFunc(paths, func(p *path) bool { return len(p.elements) > 0 }); {
	case first >= 0 && paths[first].nested:
		lex.Bail(in.uncheckedf("the xpointer %q selects one element within another", in.pointer).
			WithHint("give each of them an include element of its own"))
	case first >= 0:
		return paths[first].selection, nil
	case skipped || len(paths) == 0: // the fallback would stand for what may well be there
		lex.Bail(in.uncheckedf("xre cannot follow the xpointer %q", in.pointer).
			WithHint("use an ID, element(/1/2), or a path such as xmlns(d=URI)xpointer(//d:a[@b='c']/*[1])"))
	}
	return selection{}, in.errorf("the xpointer %q selects no element of %s", in.pointer, s.Doc.Name).
		WithHint("an ID is an xml:id, or an attribute that the file's DTD declares as ID; " +
			"in a path, a name with no prefix is in no namespace")
}

// hides reports whether the token that p has just read lies outside its selection.
func (p *part) hides(kind Kind) bool {
	depth := p.Depth()
	switch {
	case len(p.pointed.elements) == 0:
		return false
	case p.selected == 0:
		return true
	case p.pointed.portion == wholeElement:
		return depth < p.selected && kind != EndElement
	case depth < p.selected:
		p.leftElement()
		return true
	case p.pointed.portion == textContent:
		return kind != Text || depth > p.selected
	}
	return kind == Element && depth == p.selected
}
