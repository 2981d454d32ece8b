package breaks

import (
	"cmp"
	"slices"

	"github.com/xre/xre/internal/base/lists"
	"github.com/xre/xre/retype"
	"github.com/xre/xre/retype/datatype"
	"github.com/xre/xre/subtype/internal/hedge"
	"github.com/xre/xre/subtype/internal/shape"
	"github.com/xre/xre/xmlbridge"
)

// An Element is one of a user's document, as the two schemas see it. The topmost is the document itself.
type Element struct {
	Node     xmlbridge.Node
	Content  *retype.Content // that the left gives it; of several that may fit, the first
	Children []*Element
	// Faulty is set if the right finds fault with its tags, its text or the place of a child, and
	// HasFault if it does so anywhere in it.
	Faulty, HasFault bool
}

// hits returns the nodes of an element that a finding describes. It is the finding's risk, read on a document.
func (w *walker) hits(f *finding, e *Element) []xmlbridge.Node {
	s := cmp.Or(f.at, f.site)
	if !w.isAt(s, e) && (f.kind != typeRemoved && f.kind != typeUnknown || !s.isVariedBy(e)) {
		return nil
	}
	isSubject := func(a xmlbridge.Node) bool { return f.names.Contains(a.Name()) }
	attributes := lists.Filter(slices.Collect(e.Node.Attrs()), isSubject)
	children := e.named(w.countedNames(f))
	switch f.kind {
	case attributeRemoved, nilRemoved:
		return attributes
	case attributeNarrowed:
		return lists.Filter(attributes, func(a xmlbridge.Node) bool {
			return !f.nowText.Accepts(a.Value(), datatype.Prefixes(e.Node.Prefixes()))
		})
	case attributeRequired:
		return e.itselfIf(len(attributes) == 0)
	case elementRemoved, rootRemoved, namespaceChanged:
		return children
	case elementRequired, minimumRaised:
		return e.itselfIf(len(children) < f.now)
	case maximumLowered:
		return children[min(f.now, len(children)):]
	case orderChanged, nowExclusive:
		return e.itselfIf(slices.ContainsFunc(f.pairs, e.hasPair))
	case typeRemoved, typeUnknown:
		return e.itselfIf(e.hasType(f.types))
	case nowDeclared, nowChecked:
		return e.itselfIf(e.HasFault)
	case textRemoved, blankRemoved, textNarrowed:
		return e.itselfIf(e.Faulty && f.refusesText(e))
	}
	return e.itselfIf(e.Faulty)
}

// isAt reports whether an element is at a site. Where a name has several definitions, the fault must say so.
func (w *walker) isAt(s *site, e *Element) bool {
	if s.Leaf == nil || e.Node.Kind() != xmlbridge.Element {
		return s.Leaf == nil && e.Node.Kind() != xmlbridge.Element
	}
	if s.IsTyped() {
		return e.Content == s.Content
	}
	// A site for some names of a wildcard may speak for its others too: see [walker.subsuming].
	isNamed := s.names.Contains(e.Node.Name()) ||
		e.Faulty && !s.names.IsFinite() && s.Leaf.Names().Contains(e.Node.Name())
	return isNamed && (e.Content == s.Content || HasNamesakes(w.left) && e.Faulty)
}

// isVariedBy reports whether an element has one of the contents that xsi:type may choose at a site.
func (s *site) isVariedBy(e *Element) bool {
	return e.Content != nil && s.names.Contains(e.Node.Name()) &&
		slices.Contains(s.Content.Variants.Of(e.Content.TypeName), e.Content)
}

func (e *Element) itselfIf(hit bool) []xmlbridge.Node {
	if !hit {
		return nil
	}
	return []xmlbridge.Node{e.Node}
}

func (e *Element) named(names retype.NameClass) (children []xmlbridge.Node) {
	for _, c := range e.Children {
		if names.Contains(c.Node.Name()) {
			children = append(children, c.Node)
		}
	}
	return children
}

func (e *Element) hasPair(p pair) bool {
	earlier, later := e.named(p.earlier), e.named(p.later)
	return len(earlier) > 0 && len(later) > 0 && earlier[0].ID < later[len(later)-1].ID
}

// hasType reports whether xsi:type names one of some types, or with none any type at all.
func (e *Element) hasType(types []xmlbridge.Name) bool {
	return e.Content != nil && e.Node.AttrNode(shape.TypeAttribute).Exists() &&
		(types == nil || slices.Contains(types, e.Content.TypeName))
}

func (f *finding) refusesText(e *Element) bool {
	text := ""
	for c := range e.Node.Children() {
		if c.Kind() == xmlbridge.Text {
			text += c.Text()
		}
	}
	switch f.kind {
	case textRemoved:
		return !hedge.IsBlank(text)
	case blankRemoved:
		return text != "" && hedge.IsBlank(text)
	}
	return f.nowText == nil || !f.nowText.Accepts([]byte(text), datatype.Prefixes(e.Node.Prefixes()))
}
