package output

import (
	"slices"

	"github.com/xre/xre/transform/internal/value"
	"github.com/xre/xre/xmlbridge"
)

// declareSharedPrefixes declares on the root's tag each prefix of the program that would otherwise be declared in
// several places. A prefix that the input declares somewhere is left to its habits, and under a DTD to that.
func (w *writer) declareSharedPrefixes(root value.Value) {
	symbols := w.doc.Tree.Symbols()[1:]
	for _, name := range w.options.Prefixed {
		prefix, space := name.Prefix, name.Name.Space
		isDeclared := func(s *xmlbridge.Symbol) bool {
			declared, declares := s.Declares()
			return declares && declared == prefix
		}
		bindsSpace := func(d declaration) bool { return d.space == space && d.prefix != "" }
		isTaken := w.tag.declared(prefix) >= 0 || slices.ContainsFunc(w.tag.declarations, bindsSpace)
		if isTaken || w.seam.anywhere(fact{prefixDeclared, prefix}, slices.ContainsFunc(symbols, isDeclared)) {
			continue
		}
		need := prefixNeed{prefix: prefix, space: space, ofElements: w.bound("") != space, seam: w.seam}
		if need.isSharedIn(root) {
			w.tryBind(prefix, space)
		}
	}
}

// A prefixNeed counts the outermost tags that have a new name with a prefix.
type prefixNeed struct {
	prefix, space string
	ofElements    bool // and not only of attributes
	tags          int

	seam   *seam
	isMute bool // the tags here are counted in another piece
}

// isSharedIn reports whether a result has two such tags. In pieces, each goes on from the count of the last.
func (n *prefixNeed) isSharedIn(root value.Value) bool {
	s := n.seam
	if s == nil {
		return n.isShared(root)
	}
	n.tags, n.isMute = s.before.tags[n.prefix], s.first != nil
	isShared := n.isShared(root)
	s.after.tags[n.prefix] = n.tags
	return s.anywhere(fact{prefixShared, n.prefix}, isShared)
}

// passOver notes the stubs in an element that is not gone into.
func (n *prefixNeed) passOver(e value.Value) {
	if s := n.seam; s != nil {
		n.isMute = n.isMute && !slices.Contains(s.first, e) || slices.Contains(s.last, e)
	}
}

// isShared goes through an element until it has counted two tags, and reports whether it has.
func (n *prefixNeed) isShared(e value.Value) bool {
	if n.isOn(e) {
		if !n.isMute {
			n.tags++
		}
		n.passOver(e)
		return n.tags > 1
	}
	for leaf := range e.ContentLeaves {
		for item := range leaf.Items {
			if item.IsText() || item.Untouched() || item.IsStub() {
				n.passOver(item)
			} else if n.isShared(item) {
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
