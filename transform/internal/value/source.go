package value

import (
	"slices"
	"sort"

	"github.com/xre/xre/diag"
	"github.com/xre/xre/xmlbridge"
)

// A Document is a tree as programs see it: without trivia. A gap is the texts,
// comments and processing instructions between two tags. It is one text item
// if it holds more than white space, or if it has been marked.
type Document struct {
	Tree *xmlbridge.Tree
	// Origin, unless it is nil, leads from a place in the tree to that in the file which it came from.
	Origin func(diag.Place) diag.Place

	// Stubs are set if the tree is a piece of a document.
	Stubs Stubs

	// Typed says that some element has an xsi:type. Root sets it.
	Typed bool

	texts     nodeSet // the tag after each marked gap
	separated nodeSet // the element after each gap that separates words
	supplied  map[[2]xmlbridge.Name]bool
}

// MarkText makes a text item of the white space before the start tag or end tag of an element.
func (d *Document) MarkText(element xmlbridge.NodeID, end bool) {
	if end {
		element++ // no node has this ID, since an element's record is longer than that
	}
	d.texts.add(element)
}

// A nodeSet has a bit for each ID.
type nodeSet []uint64

func (s *nodeSet) add(id xmlbridge.NodeID) {
	if n := int(id/64) + 1; n > len(*s) {
		*s = append(*s, make([]uint64, n)...)
	}
	(*s)[id/64] |= 1 << (id % 64)
}

func (s nodeSet) has(id xmlbridge.NodeID) bool {
	return int(id/64) < len(s) && s[id/64]&(1<<(id%64)) != 0
}

// ShowDefault lets programs see an attribute of an element where the DOCTYPE supplies it.
func (d *Document) ShowDefault(element, attribute xmlbridge.Name) {
	if d.supplied == nil {
		d.supplied = map[[2]xmlbridge.Name]bool{}
	}
	d.supplied[[2]xmlbridge.Name{element, attribute}] = true
}

// ShowsDefault reports whether programs see an attribute that the DOCTYPE supplies.
func (d *Document) ShowsDefault(element, attribute xmlbridge.Node) bool {
	return d.supplied[[2]xmlbridge.Name{element.Name(), attribute.Name()}]
}

// XSIType returns the type that an element names in xsi:type, or the zero Name.
func (d *Document) XSIType(element xmlbridge.Node) (name xmlbridge.Name) {
	if a := element.AttrNode(XSITypeName); a.Exists() {
		name, _, _ = Resolve(TrimSpace(a.Value()), scope{&source{Document: d}, element.ID})
	}
	return name
}

// Root returns the root element. The document must not change afterwards.
func (d *Document) Root() Value {
	d.Typed = slices.ContainsFunc(d.Tree.Symbols()[1:], func(s *xmlbridge.Symbol) bool { return s.Name == XSITypeName })
	return d.Element(d.Tree.Root().ID)
}

// Element returns an element as it is in the input.
func (d *Document) Element(id xmlbridge.NodeID) Value {
	return (&source{Document: d}).item(id, d.Node(id).Parent().ID, 0)
}

// Node returns the node with an ID.
func (d *Document) Node(id xmlbridge.NodeID) xmlbridge.Node {
	return xmlbridge.Node{Tree: d.Tree, ID: id}
}

// Gap returns where the gap that begins at a child of parent ends, and whether it is a text item.
// There need not be a gap, or a child.
func (d *Document) Gap(parent, from xmlbridge.NodeID) (end xmlbridge.NodeID, isText bool) {
	limit, tag, blank := d.Node(parent).After(), parent+1, false
	for end = from; end < limit; {
		n := d.Node(end)
		if kind := n.Kind(); kind == xmlbridge.Element {
			tag = end
			break
		} else if kind == xmlbridge.Text {
			blank, isText = true, isText || !n.IsSpace()
		}
		end = n.After()
	}
	if isText || !blank || !d.texts.has(tag) {
		return end, isText
	}
	return end, len(d.gapText(from, end)) > 0
}

// ChildrenFrom returns the ID after the attributes of an element.
func (d *Document) ChildrenFrom(element xmlbridge.Node) xmlbridge.NodeID {
	if first := element.FirstChild(); first.Exists() {
		return first.ID
	}
	return element.After()
}

// A source is a document with changes laid over it. A rewrite makes a new
// source, so the elements above a change are not rebuilt.
type source struct {
	*Document
	edits  []edit // in document order; none lies within another
	hoists bool   // some edit gives attributes to its parent
	moves  []Move
	index  []int32 // the first edit from each multiple of indexStep on; nil if there are few
}

// An edit replaces an element.
type edit struct {
	node xmlbridge.NodeID
	with Value
}

func (*source) isReferent() {}

func (v Value) source() *source      { return v.ref.(*source) }
func (v Value) node() xmlbridge.Node { return v.source().Node(v.lo) }

// item returns an element or attribute of the input.
func (s *source) item(id, parent xmlbridge.NodeID, height uint16) Value {
	return Value{s, span{lo: id}, head{form: formNode, parent: parent, height: height}}
}

// run returns the children of an element between two IDs.
func (s *source) run(from, to, parent xmlbridge.NodeID, height uint16) Value {
	return Value{s, span{from, to}, head{form: formRun, parent: parent, height: height}}
}

// place returns the trivia from an ID up to an element.
func (s *source) place(lead, element, parent xmlbridge.NodeID) Value {
	return Value{s, span{lead, element}, head{form: formPlace, parent: parent}}
}

const indexStep = 64

// edited returns s with other edits. Where they are dense it indexes them, since the writer looks for some at each tag.
func (s *source) edited(edits []edit) *source {
	e := &source{Document: s.Document, edits: edits, moves: s.moves}
	e.hoists = slices.ContainsFunc(edits, func(e edit) bool { return e.with.Attributes().size() > 0 })
	if slots := int(s.Tree.Document().After()/indexStep) + 1; len(edits) > 64 && len(edits) > slots/64 {
		e.index = make([]int32, slots)
		for slot, i := 0, 0; slot < slots; slot++ {
			for i < len(edits) && int(edits[i].node) < slot*indexStep {
				i++
			}
			e.index[slot] = int32(i)
		}
	}
	return e
}

// firstEdit returns the index of the first edit from an ID on.
func (s *source) firstEdit(from xmlbridge.NodeID) int {
	if s.index == nil {
		return sort.Search(len(s.edits), func(i int) bool { return s.edits[i].node >= from })
	}
	i := int(s.index[from/indexStep])
	for i < len(s.edits) && s.edits[i].node < from {
		i++
	}
	return i
}

// editsIn returns the edits between two IDs.
func (s *source) editsIn(from, to xmlbridge.NodeID) []edit {
	if len(s.edits) == 0 {
		return nil
	}
	return s.edits[s.firstEdit(from):s.firstEdit(to)]
}

// hasEditIn reports whether something within an element is replaced.
func (s *source) hasEditIn(element xmlbridge.Node) bool {
	i := s.firstEdit(element.ID + 1)
	return i < len(s.edits) && s.edits[i].node < element.After()
}

func (s *source) name(n xmlbridge.Node) xmlbridge.Name {
	name := n.Symbol().Name
	for _, m := range s.moves {
		name = m.name(name, n.Kind())
	}
	return name
}

func (s *source) attributes(element xmlbridge.NodeID) Value {
	e := s.Node(element)
	for first := range e.Attrs() {
		return Value{s, span{first.ID, s.ChildrenFrom(e)}, head{form: formAttrRun, parent: element}}
	}
	return Value{}
}

// content returns what an element or attribute holds.
func (s *source) content(v Value) Value {
	n := v.node()
	if n.Kind() == xmlbridge.Attribute {
		if len(n.Value()) == 0 {
			return Value{}
		}
		v.form = formAttrValue
		return v
	}
	replacesChild := func(e edit) bool { return s.Node(e.node).Parent() == n }
	if !slices.ContainsFunc(s.editsIn(n.ID+1, n.After()), replacesChild) {
		v.span, v.form, v.parent, v.flag = span{s.ChildrenFrom(n), n.After()}, formRun, n.ID, true
		return v
	}
	b := Builder{attrs: s.attributes(n.ID)}
	s.children(v, func(piece Value) bool {
		b.Add(piece)
		return true
	})
	return joinTexts(b.Value())
}

// children yields the runs, places and replacements that the content of an element is made of. If b is
// replaced by x in <r><a/> <b/> <c/></r>, those are the run <a/>, the place of b with its lead, x, and the run " <c/>".
func (s *source) children(v Value, yield func(Value) bool) {
	n := v.node()
	run := s.run(s.ChildrenFrom(n), 0, n.ID, v.height)
	end := n.After()
	for i := s.firstEdit(n.ID + 1); i < len(s.edits) && s.edits[i].node < end; i++ {
		e := &s.edits[i]
		if s.Node(e.node).Parent().ID != n.ID {
			continue
		}
		run.hi = s.leadOf(e.node, n.ID, run.lo)
		place := s.place(run.hi, e.node, n.ID)
		place.flag = e.with.IsEmpty()
		inserted, rest := s.splitAtHeir(e.with, e.node)
		if run.size() > 0 && !yield(run) || inserted.form != formEmpty && !yield(inserted) {
			return
		}
		if !yield(place) || !yield(rest) {
			return
		}
		run.lo = s.Node(e.node).After()
	}
	run.hi = end
	yield(run)
}

// leadOf returns where the trivia in front of an element begin, given an earlier sibling or gap.
func (d *Document) leadOf(element, parent, from xmlbridge.NodeID) xmlbridge.NodeID {
	for {
		end, isText := d.Gap(parent, from)
		switch {
		case end == element && isText:
			return element
		case end == element:
			return from
		}
		from = d.Node(end).After()
	}
}

func (v Value) nextChild(offset int) (item Value, next int, ok bool) {
	if offset >= v.size() {
		return Value{}, 0, false
	}
	s, from := v.source(), v.lo+xmlbridge.NodeID(offset)
	end, isText := s.Gap(v.parent, from)
	switch {
	case isText:
		return Value{v.ref, span{from, end}, head{form: formGap, parent: v.parent}}, int(end - v.lo), true
	case end >= v.hi:
		return Value{}, 0, false
	}
	return s.item(end, v.parent, v.height), int(s.Node(end).After() - v.lo), true
}

func (v Value) nextAttribute(offset int) (item Value, next int, ok bool) {
	s := v.source()
	for id := v.lo + xmlbridge.NodeID(offset); id < v.hi; {
		a := s.Node(id)
		id = a.After()
		isHidden := a.Defaulted() && !s.ShowsDefault(s.Node(v.parent), a)
		if !isHidden && a.Symbol().Space != xmlbridge.XMLNSNamespace {
			return s.item(a.ID, v.parent, 0), int(id - v.lo), true
		}
	}
	return Value{}, 0, false
}

func (d *Document) gapText(from, to xmlbridge.NodeID) (text []byte) {
	for n := d.Node(from); n.ID < to; n.ID = n.After() {
		switch {
		case n.Kind() != xmlbridge.Text:
		case text == nil:
			text = n.Value() // has no spare capacity, so appending copies it
		default:
			text = append(text, n.Value()...)
		}
	}
	return text
}

// A scope is the prefixes that are bound at an element.
type scope struct {
	*source
	element xmlbridge.NodeID
}

func (c scope) Namespace(prefix string) (string, bool) {
	space, ok := c.Node(c.element).LookupPrefix(prefix)
	return MoveSpace(c.moves, space), ok
}

func (c scope) IsUnparsedEntity(name string) bool { return c.Tree.Prolog.IsUnparsedEntity(name) }

// Position returns the ID of the node of the input at which v begins, or 0 if
// v is not a piece of the input. It is quick: see [Document.Place].
func (v Value) Position() xmlbridge.NodeID {
	switch v.form {
	case formRun:
		if v.lo == v.hi {
			return v.parent
		}
		return v.lo
	case formNode, formGap, formAttrValue, formBuilt:
		return v.lo
	case formList, formRope, formAttributed:
		return v.First().Position()
	default:
		return 0
	}
}

// Place returns the place of a position, past any trivia in front of an element.
func (d *Document) Place(position xmlbridge.NodeID) diag.Place {
	n := d.Node(position)
	if n.Kind() != xmlbridge.Element && n.Kind() != xmlbridge.Attribute {
		parent := n.Parent()
		if end, isText := d.Gap(parent.ID, n.ID); !isText && end < parent.After() {
			n = d.Node(end)
		} else if !isText {
			n = parent
		}
	}
	if n.Defaulted() {
		n = n.Parent()
	}
	if d.Origin != nil {
		return d.Origin(n.Place())
	}
	return n.Place()
}
