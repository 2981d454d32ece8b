package output

import (
	"fmt"
	"slices"

	"github.com/xre/xre/retype"
	"github.com/xre/xre/retype/datatype"
	"github.com/xre/xre/xmlbridge"
)

// An outline is what the output type says about the elements at some path:
// which trivia they may hold, and where they hold qualified names. It follows
// names alone, so it stands for every content that such an element may have.
type outline struct {
	all      *outlines
	contents []*retype.Content

	open       bool // it may be Any, where white space is trivia only among elements alone
	spacing    bool // white space between elements is skipped
	mixed      bool // it would be read as text instead
	words      bool // wherever a text may stand, any may
	blank      bool // white space that is the whole content is skipped
	blankIfNil bool // likewise, in an element with xsi:nil
	markup     retype.Markup
	typed      bool           // xsi:type may select other contents
	qnames     []*retype.Term // the texts and attributes that may hold qualified names

	children map[xmlbridge.Name]*outline
	bySymbol []*outline
	variants map[xmlbridge.Name]*outline

	source  *outline // of the input, from which an element was last copied to here
	carried bool     // its trivia always fit
}

// outlines holds one outline for each set of contents.
type outlines struct {
	store   *retype.Store
	known   map[string]*outline
	input   *outline // of the document in the input type; nil until it is needed
	carried map[outlinePair]bool
}

func newOutlines(store *retype.Store) *outlines {
	return &outlines{store: store, known: map[string]*outline{}, carried: map[outlinePair]bool{}}
}

func (all *outlines) of(contents []*retype.Content) *outline {
	var distinct []*retype.Content
	var key []byte
	for _, c := range contents {
		if !slices.Contains(distinct, c) {
			distinct, key = append(distinct, c), fmt.Appendf(key, "%p", c)
		}
	}
	if all.known[string(key)] == nil {
		o := &outline{all: all, contents: distinct, open: len(distinct) == 0}
		o.summarise()
		all.known[string(key)] = o
	}
	return all.known[string(key)]
}

// summarise drops white space that any content forbids, since that would be
// invalid, but keeps it unless all would read it as text, since that is not.
func (o *outline) summarise() {
	o.spacing, o.words = o.open, true
	exactWithElements, exact, exactIfNil := false, false, false
	for _, c := range o.contents {
		t := c.Type
		isAny := t == o.all.store.Any() || o.all.store.Children(t) == o.all.store.AnyChildren()
		o.open = o.open || isAny
		o.spacing = o.spacing || t.HasElements() && (isAny || !isMixed(t))
		o.blank = o.blank || !c.Exact && !o.readsBlank(t)
		o.mixed = o.mixed || t.HasElements()
		o.words = o.words && !c.Exact && (isAny || takesAnyText(t))
		exactWithElements = exactWithElements || c.Exact && t.HasElements()
		exactIfNil = exactIfNil || c.Exact
		exact = exact || c.Exact && (len(o.contents) == 1 || !needsNil(o.all.store, t))
		o.markup, o.typed = max(o.markup, c.Markup), o.typed || c.Variants != nil
		for _, leaf := range t.Leaves() {
			if leaf.Op() != retype.OpElement && leaf.Text().Roles()&datatype.RoleQName != 0 {
				o.qnames = append(o.qnames, leaf)
			}
		}
	}
	o.mixed = o.mixed && !o.spacing && !exactWithElements
	o.spacing = o.spacing && !exactWithElements
	o.blank, o.blankIfNil = o.blank && !exact, o.blank && !exactIfNil
}

var oneSpace = []byte(" ")

func (o *outline) readsBlank(t *retype.Term) bool {
	return slices.ContainsFunc(t.Leaves(), isSpaceText) && o.all.store.Children(t).Nullable()
}

func isSpaceText(leaf *retype.Term) bool {
	return leaf.Op() == retype.OpText && leaf.Text().Accepts(oneSpace, nil)
}

// isMixed reports whether t lets white space stand as a text anywhere among some elements.
func isMixed(t *retype.Term) bool {
	if !t.HasText() || !t.HasElements() {
		return false
	}
	if _, most := t.Bounds(); t.Op() == retype.OpInterleave || t.Op() == retype.OpRepeat && most > 1 {
		return slices.ContainsFunc(t.Leaves(), isSpaceText)
	}
	return slices.ContainsFunc(t.Parts(), isMixed)
}

var xsiNil = xmlbridge.Name{Space: xmlbridge.XSINamespace, Local: "nil"}

// needsNil reports whether t is the content of a nil element.
func needsNil(s *retype.Store, t *retype.Term) bool {
	factors, _ := s.Factor(t)
	return slices.ContainsFunc(factors, func(f *retype.Term) bool {
		return f.Op() == retype.OpAttribute && f.Names().IsFinite() && f.Names().Contains(xsiNil)
	})
}

// isFree reports whether an attribute can be added or left out, whatever else the element holds.
func (o *outline) isFree(name xmlbridge.Name, text []byte) bool {
	return !slices.ContainsFunc(o.contents, func(c *retype.Content) bool { return !IsFree(o.all.store, c, name, text) })
}

// IsFree reports whether a content takes an attribute, or its absence, whatever else it holds: a factor of
// it is `@a[T]?` or `@<class>[T]*`. A text that refers to the document, as an ID or a QName does, is never free.
func IsFree(s *retype.Store, c *retype.Content, name xmlbridge.Name, text []byte) bool {
	fits := func(a *retype.Term) bool {
		named := a.Op() == retype.OpAttribute && a.Names().Contains(name)
		return named && a.Text().Roles() == 0 && a.Text().Accepts(text, nil)
	}
	factors, _ := s.Factor(c.Type)
	for _, factor := range factors {
		if !factor.Nullable() || !slices.ContainsFunc(factor.Leaves(), fits) {
			continue
		}
		leaves := factor.Leaves()
		_, isSingle := leaves[0].Names().Single()
		if len(leaves) == 1 && isSingle {
			return true
		}
		_, most := factor.Bounds()
		if factor.Op() == retype.OpRepeat && most == retype.Unbounded {
			return slices.ContainsFunc(factor.Parts()[0].Alternatives(), fits)
		}
	}
	return false
}

// child returns the outline of the children with a name.
func (o *outline) child(name xmlbridge.Name) *outline {
	child := o.children[name]
	if child == nil {
		var contents []*retype.Content
		for _, c := range o.contents {
			for _, leaf := range c.Type.Leaves() {
				if leaf.Op() == retype.OpElement && leaf.Names().Contains(name) {
					contents = append(contents, leaf.Element().Content())
				}
			}
		}
		if o.children == nil {
			o.children = map[xmlbridge.Name]*outline{}
		}
		child = o.all.of(contents)
		o.children[name] = child
	}
	return child
}

// maxTabled bounds the table of an outline, in a document of very many names.
const maxTabled = 1 << 10

// childAt is child for an element of the input, by a table look-up.
func (o *outline) childAt(n xmlbridge.Node) *outline {
	symbol := n.Symbol()
	id := int(symbol.ID)
	if id < len(o.bySymbol) && o.bySymbol[id] != nil {
		return o.bySymbol[id]
	}
	child := o.child(symbol.Name)
	if id < maxTabled {
		o.bySymbol = append(o.bySymbol, make([]*outline, max(id+1-len(o.bySymbol), 0))...)
		o.bySymbol[id] = child
	}
	return child
}

// variant returns the outline of the elements whose xsi:type is given, or zero.
func (o *outline) variant(xsiType xmlbridge.Name) *outline {
	if xsiType.Local == "" {
		return o
	}
	if o.variants[xsiType] == nil {
		var contents []*retype.Content
		for _, c := range o.contents {
			if contents = append(contents, c.Variants.Of(xsiType)...); c.Variants == nil {
				contents = append(contents, c)
			}
		}
		if o.variants == nil {
			o.variants = map[xmlbridge.Name]*outline{}
		}
		o.variants[xsiType] = o.all.of(contents)
	}
	return o.variants[xsiType]
}
