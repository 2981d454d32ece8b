package output

import (
	"slices"

	"github.com/xre/xre/transform/internal/value"
	"github.com/xre/xre/xmlbridge"
)

// declareSharedPrefixes declares on the root's tag each prefix of the program that would otherwise be declared in
// several places. A prefix that the input declares somewhere is left to its habits, and under a DTD to that.
func (w *writer) declareSharedPrefixes(root value.Value) {
	for _, name := range w.options.Prefixed {
		prefix, space := name.Prefix, name.Name.Space
		isDeclared := func(s *xmlbridge.Symbol) bool {
			declared, declares := s.Declares()
			return declares && declared == prefix
		}
		bindsSpace := func(d declaration) bool { return d.space == space && d.prefix != "" }
		isTaken := w.tag.declared(prefix) >= 0 || slices.ContainsFunc(w.tag.declarations, bindsSpace)
		if isTaken || slices.ContainsFunc(w.doc.Tree.Symbols()[1:], isDeclared) {
			continue
		}
		need := prefixNeed{prefix: prefix, space: space, ofElements: w.bound("") != space}
		if need.isShared(root) {
			w.tryBind(prefix, space)
		}
	}
}

// A prefixNeed counts the outermost tags that have a new name with a prefix.
type prefixNeed struct {
	prefix, space string
	ofElements    bool // and not only of attributes
	tags          int
}

// isShared goes through an element until it has counted two tags, and reports whether it has.
func (n *prefixNeed) isShared(e value.Value) bool {
	if n.isOn(e) {
		n.tags++
		return n.tags > 1
	}
	for leaf := range e.ContentLeaves {
		for item := range leaf.Items {
			if !item.IsText() && !item.Untouched() && n.isShared(item) {
				return true
			}
		}
	}
	return false
}

func (n *prefixNeed) isOn(e value.Value) bool {
	for a := range e.ElementAttributes().Items {
		if a.Prefix() == n.prefix && a.Name().Space == n.space {
			return true
		}
	}
	return n.ofElements && e.Prefix() == n.prefix && e.Name().Space == n.space
}
