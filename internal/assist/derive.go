package assist

import (
	"slices"
	"strings"

	"github.com/xre/xre/internal/base/lists"
	"github.com/xre/xre/internal/base/memo"
	"github.com/xre/xre/internal/xmlname"
	"github.com/xre/xre/retype"
	"github.com/xre/xre/retype/datatype"
	"github.com/xre/xre/xmlbridge"
)

// A reading is one way to take an element so far: by one of its definitions, with what may still come in it.
type reading struct {
	element *retype.Term // nil for the document
	content *retype.Content
	rest    *retype.Term
	// faults counts what had to be passed over. Only the readings with the fewest are kept.
	faults int
}

// A deriver takes the derivatives of one schema by one document. Whatever fits nothing is passed over,
// so that a mistake further up does not end the help further down.
type deriver struct {
	*Document
	schema *retype.Schema
	store  *retype.Store
	heads  memo.Map[step, []*retype.Term]
	rests  memo.Map[[2]*retype.Term, *retype.Term]
}

type step struct {
	from *retype.Term
	name xmlbridge.Name
}

// A state is the readings of an element, with its prefixes.
type state struct {
	readings []reading
	scope    scope
}

func (d *Document) deriver(s *retype.Schema) *deriver {
	return &deriver{Document: d, schema: s, store: s.Store.Fork()}
}

// name reads one as the schema does. A DTD knows nothing of namespaces.
func (d *deriver) name(written string, s scope, attribute bool) xmlbridge.Name {
	if d.schema.Literal {
		return xmlbridge.Name{Local: written}
	}
	return s.resolve(written, attribute)
}

// at returns the state of an element after its children that end before an offset.
func (d *deriver) at(n *node, offset int) state {
	s := state{[]reading{{content: &retype.Content{}, rest: d.schema.Start}}, scope{"xml": xmlbridge.XMLNamespace}}
	if n != d.top {
		s = d.entered(n, d.definitions(n))
	}
	return d.through(n, s, offset)
}

// definitions returns the state of an element before its attributes. If it cannot stand where
// it does, as after a sibling that is missing, any definition in its parent will do.
func (d *deriver) definitions(n *node) state {
	outer := d.at(n.parent, n.start)
	inner := d.within(n, outer.scope)
	name := d.name(n.name, inner, false)
	heads := lists.FlatMap(outer.readings, func(r reading) []*retype.Term { return d.named(r.rest, name) })
	for _, r := range outer.readings {
		if len(heads) == 0 && r.element != nil {
			heads = withName(r.content.Type.Leaves(), name)
		}
	}
	return d.begin(n, lists.Distinct(heads), inner)
}

func withName(leaves []*retype.Term, name xmlbridge.Name) []*retype.Term {
	return lists.Filter(leaves, func(e *retype.Term) bool { return e.HasElements() && e.Names().Contains(name) })
}

func (d *deriver) named(t *retype.Term, name xmlbridge.Name) []*retype.Term {
	return d.heads.Of(step{t, name}, func(step) []*retype.Term { return withName(t.First(), name) })
}

var xsiType = xmlbridge.Name{Space: xmlbridge.XSINamespace, Local: "type"}

func (d *deriver) begin(n *node, heads []*retype.Term, inner scope) state {
	s := state{scope: inner}
	typed := lists.Find(d.attributes(n), func(a attribute) bool { return inner.resolve(a.name, true) == xsiType })
	for _, e := range heads {
		contents := e.Element().Content().Variants.Of(inner.resolve(strings.TrimSpace(typed.value), false))
		if len(contents) == 0 {
			contents = []*retype.Content{e.Element().Content()}
		}
		for _, c := range contents {
			s.readings = append(s.readings, reading{element: e, content: c, rest: c.Type})
		}
	}
	return s
}

// advanced replaces each reading by its derivative, or else counts a fault.
func (s state) advanced(derive func(*retype.Term) *retype.Term) state {
	next := state{scope: s.scope}
	for _, r := range s.readings {
		if rest := derive(r.rest); rest != retype.Never {
			r.rest = rest
		} else {
			r.faults++
		}
		next.readings = append(next.readings, r)
	}
	return next.best()
}

func (s state) best() state {
	if len(s.readings) > 1 {
		fewest := slices.MinFunc(s.readings, func(a, b reading) int { return a.faults - b.faults }).faults
		s.readings = lists.Filter(s.readings, func(r reading) bool { return r.faults == fewest })
	}
	return s
}

// withAttributes derives by those of a tag, but for the one that starts at an offset. A wrong value is one fault.
func (d *deriver) withAttributes(n *node, s state, except int) state {
	for _, a := range d.attributes(n) {
		if _, declares := xmlname.Declares(a.name); a.start == except || declares && !d.schema.Literal {
			continue
		}
		name := d.name(a.name, s.scope, true)
		hasName := func(leaf *retype.Term) bool { return leaf.Names().Contains(name) }
		fits := func(leaf *retype.Term) bool {
			return hasName(leaf) && leaf.Text().Accepts([]byte(a.value), datatype.Prefixes(s.scope))
		}
		before := s
		s = s.advanced(func(t *retype.Term) *retype.Term { return d.store.DeriveAttribute(t, fits) })
		if len(s.readings) > 0 && s.readings[0].faults > before.readings[0].faults {
			s = s.advanced(func(t *retype.Term) *retype.Term { return d.store.DeriveAttribute(t, hasName) })
		}
	}
	return s
}

// entered returns the state after a start tag. An attribute that is missing is one fault.
func (d *deriver) entered(n *node, s state) state {
	s = d.withAttributes(n, s, -1).advanced(d.store.Children)
	for i, r := range s.readings {
		if r.rest.HasAttributes() {
			s.readings[i].rest = d.store.Substitution(withoutAttribute)(r.rest)
		}
	}
	return s
}

func withoutAttribute(leaf *retype.Term) *retype.Term {
	if leaf.Op() == retype.OpAttribute {
		return retype.Empty
	}
	return leaf
}

func (d *deriver) through(n *node, s state, offset int) state {
	for _, child := range n.children {
		switch {
		case child.end > offset:
			return s
		case child.isText():
			s = s.advanced(d.afterText)
		case child.isElement() && child.name != "":
			s = s.advanced(func(t *retype.Term) *retype.Term { return d.afterElement(t, child, s.scope) })
		}
	}
	return s
}

// afterText takes a text whatever its value. One that a comment parts in two is taken once.
func (d *deriver) afterText(t *retype.Term) *retype.Term {
	return d.rests.Of([2]*retype.Term{t}, func([2]*retype.Term) *retype.Term {
		return d.store.Choice(d.store.Derive(t, (*retype.Term).HasText)...)
	})
}

// afterElement looks inside the element only if its name leaves several definitions.
func (d *deriver) afterElement(t *retype.Term, n *node, outer scope) *retype.Term {
	inner := d.within(n, outer)
	heads := d.named(t, d.name(n.name, inner, false))
	if len(heads) > 1 {
		whole := d.through(n, d.entered(n, d.begin(n, heads, inner)), len(d.text)).advanced(ended)
		heads = lists.Map(whole.readings, func(r reading) *retype.Term { return r.element })
	}
	return d.store.Choice(lists.Map(heads, func(head *retype.Term) *retype.Term {
		return d.rests.Of([2]*retype.Term{t, head}, func([2]*retype.Term) *retype.Term {
			return d.store.Choice(d.store.Derive(t, func(leaf *retype.Term) bool { return leaf == head })...)
		})
	})...)
}

func ended(t *retype.Term) *retype.Term {
	if t.Nullable() {
		return retype.Empty
	}
	return retype.Never
}
