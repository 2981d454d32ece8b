package scan

import (
	"slices"
	"strconv"
	"strings"

	"github.com/xre/xre/diag"
	"github.com/xre/xre/xmlbridge/internal/chars"
	"github.com/xre/xre/xmlbridge/internal/dtdsyntax"
	"github.com/xre/xre/xmlbridge/internal/lex"
)

// A selector is a shorthand pointer or an element() part: an
// element with an ID, or else the document, and then a path of children.
type selector struct {
	id    string
	steps []int

	depth    int // of the element reached so far; -1 before the ID is found, and after the path is lost
	children int // of that element, seen so far
	found    int // the number of the selected element
}

// parsePointer returns the parts of a pointer (XPointer Framework) whose scheme is supported.
func parsePointer(pointer string) (selectors []*selector, ok bool) {
	if chars.IsNCName(pointer) {
		return []*selector{{id: pointer, depth: -1}}, true
	}
	for rest := pointer; rest != ""; rest = strings.TrimLeft(rest, " ") {
		scheme, after, _ := strings.Cut(rest, "(")
		size := schemeDataLen(after)
		if !chars.IsWholeName(scheme) || size < 0 {
			return nil, false
		}
		if s := parseElementScheme(after[:size]); s != nil && scheme == "element" {
			selectors = append(selectors, s)
		}
		rest = after[size+1:]
	}
	return selectors, true
}

// schemeDataLen returns the index of the parenthesis that closes a part, or -1.
func schemeDataLen(text string) int {
	for i, depth := 0, 0; i < len(text); i++ {
		switch text[i] {
		case '^':
			i++
		case '(':
			depth++
		case ')':
			depth--
			if depth < 0 {
				return i
			}
		}
	}
	return -1
}

func parseElementScheme(data string) *selector {
	fields := strings.Split(data, "/")
	s := &selector{id: fields[0]}
	if s.id != "" {
		s.depth = -1
	}
	for _, field := range fields[1:] {
		step, err := strconv.ParseUint(field, 10, 31)
		if err != nil {
			return nil
		}
		s.steps = append(s.steps, int(step))
	}
	return s
}

// see follows the selector over the start tag that the scanner is at, which is the nth.
func (sel *selector) see(s *Scanner, nth int) {
	switch {
	case sel.found != 0:
		return
	case sel.id != "" && s.hasID(sel.id):
		sel.id = ""
	case s.Depth() <= sel.depth:
		sel.depth = -1
		return
	case s.Depth() == sel.depth+1 && len(sel.steps) > 0:
		sel.children++
		if sel.children != sel.steps[0] {
			return
		}
		sel.steps = sel.steps[1:]
	default:
		return
	}
	sel.depth, sel.children = s.Depth(), 0
	if len(sel.steps) == 0 {
		sel.found = nth
	}
}

// hasID reports whether the current element has an ID, by xml:id or by its DTD.
func (s *Scanner) hasID(id string) bool {
	rules := s.RulesFor([]byte(s.Name.Raw))
	return slices.ContainsFunc(s.Attrs, func(a Attr) bool {
		declared := rules != nil && rules.ByName[a.Name.Raw] != nil && rules.ByName[a.Name.Raw].Type == dtdsyntax.AttrID
		return (declared || a.Name.Raw == "xml:id") && strings.Trim(string(a.Value), " ") == id
	})
}

// findTarget reads a document, and returns the number of the element that a pointer selects, or why there is none.
func findTarget(s *Scanner, in inclusion) (int, *diag.Diagnostic) {
	selectors, ok := parsePointer(in.pointer)
	if !ok {
		lex.Bail(in.errorf("%q is not an xpointer", in.pointer))
	}
	if len(selectors) == 0 {
		d := in.errorf("the xpointer %q has no part that xre can follow", in.pointer).
			WithHint("use an ID, or element(/1/2)")
		d.Outcome = diag.Unchecked
		lex.Bail(d)
	}
	for nth, kind := 0, s.Next(); kind != EOF; kind = s.Next() {
		if kind == Element {
			nth++
			for _, sel := range selectors {
				sel.see(s, nth)
			}
		}
	}
	if s.Err != nil {
		lex.Bail(s.Err)
	}
	for _, sel := range selectors {
		if sel.found != 0 {
			return sel.found, nil
		}
	}
	return 0, in.errorf("the xpointer %q selects no element of %s", in.pointer, s.Doc.Name).
		WithHint("an ID is an xml:id, or an attribute that the file's DTD declares as ID")
}
