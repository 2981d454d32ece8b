package document

import (
	"slices"

	"github.com/xre/xre/internal/base/lists"
	"github.com/xre/xre/internal/keypath"
	"github.com/xre/xre/retype"
	"github.com/xre/xre/retype/datatype"
	"github.com/xre/xre/subtype/internal/example"
	"github.com/xre/xre/xmlbridge"
)

// A row is an element that a key selects, with the text or attribute of each field; nil where there is none.
type row struct {
	element *Node
	fields  []*Node
}

func (r row) complete() bool { return !slices.Contains(r.fields, nil) }

// key returns a string that is equal for rows with equal values.
func (r row) key() string {
	var key []byte
	for _, f := range r.fields {
		key, _ = f.Type.AppendValue(append(key, 0), []byte(f.Example.Text), datatype.Prefixes(f.Example.Prefixes))
	}
	return string(key)
}

// take gives r the values of another row, if its types allow and make them equal.
func (r row) take(from row) bool {
	for i, f := range r.fields {
		if !f.set(from.fields[i].Example) {
			return false
		}
	}
	return r.key() == from.key()
}

// from returns the elements on the way from an ancestor down to n.
func (n *Node) from(ancestor *Node) (chain []*Node) {
	for ; n != ancestor; n = n.Parent {
		chain = append(chain, n)
	}
	slices.Reverse(chain)
	return chain
}

func hasName(step retype.NameClass, e *Node) bool { return step.Contains(e.Name) }

// selecting returns the keys of an element that may select something in it. A large schema has a thousand that do not.
func selecting(scope *Node) []*retype.Key {
	if len(scope.Element.Keys) == 0 {
		return nil
	}
	names := retype.Named(lists.Map(scope.Elements(), func(e *Node) xmlbridge.Name { return e.Name })...)
	return lists.Filter(scope.Element.Keys, func(k *retype.Key) bool {
		return slices.ContainsFunc(k.Selector, func(p retype.Path) bool { return lists.All(p.Steps, names.Overlaps) })
	})
}

func (n *Node) andElements() []*Node { return append([]*Node{n}, n.Elements()...) }

// selected returns the elements and attributes that paths select from n.
func (n *Node) selected(paths []retype.Path) (nodes []*Node) {
	for _, e := range n.andElements() {
		chain := e.from(n)
		for _, p := range paths {
			found := e
			if !p.Attribute.IsEmpty() {
				found = e.attribute(p.Attribute)
			}
			if found != nil && keypath.Leads(&p, chain, hasName) && !slices.Contains(nodes, found) {
				nodes = append(nodes, found)
			}
		}
	}
	return nodes
}

func (m Repairer) rows(scope *Node, k *retype.Key) (rows []row) {
	for _, e := range scope.selected(k.Selector) {
		rows = append(rows, m.row(e, k))
	}
	return rows
}

// row reads the fields of e. It drops what makes a field ambiguous, and adds what a primary key needs.
func (m Repairer) row(e *Node, k *retype.Key) row {
	r := row{e, make([]*Node, len(k.Fields))}
	for i, field := range k.Fields {
		found := e.selected(field)
		if len(found) == 0 && k.Kind == retype.PrimaryKey {
			m.addField(e, field)
			found = e.selected(field)
		}
		for j, n := range found {
			if j > 0 {
				m.drop(n)
			} else {
				r.fields[i] = m.slot(n)
			}
		}
	}
	return r
}

// slot returns the attribute or text that holds the value of n, giving an empty element a text.
func (m Repairer) slot(n *Node) *Node {
	if n.Kind == Attribute {
		return n
	}
	if len(n.Children) == 0 && n.Content != nil {
		if t, ok := m.Store.TextOf(n.Content.Type); ok && t.AcceptsEmpty() && n.Content.Type.HasText() {
			n.append(&Node{Kind: Text, Type: t})
		}
	}
	if len(n.Children) == 1 && n.Children[0].Kind == Text {
		return n.Children[0]
	}
	return nil
}

func (m Repairer) addField(e *Node, field []retype.Path) {
	for _, p := range field {
		elements := p
		elements.Attribute = retype.NameClass{}
		if len(e.selected([]retype.Path{elements})) == 0 {
			m.graftSelected(e, []retype.Path{elements})
		}
		for _, owner := range e.selected([]retype.Path{elements}) {
			for _, leaf := range attributeLeaves(owner, p.Attribute) {
				if text, ok := leaf.Text().Sample(nil); ok && m.addAttribute(owner, leaf, text) != nil {
					return
				}
			}
		}
		if len(e.selected(field)) > 0 {
			return
		}
	}
}

// graftSelected adds an element that the paths select from scope.
func (m Repairer) graftSelected(scope *Node, paths []retype.Path) *Node {
	return m.graft(scope.andElements(), func(host *Node, way example.Way) bool {
		names := lists.Map(host.from(scope), func(e *Node) retype.NameClass { return retype.Named(e.Name) })
		names = append(names, way.Names()...)
		leads := func(p retype.Path) bool { return keypath.Leads(&p, names, retype.NameClass.Overlaps) }
		return slices.ContainsFunc(paths, leads)
	})
}

func (m Repairer) repairKey(scope *Node, k *retype.Key) (changed bool) {
	if k.Kind == retype.KeyRef {
		return m.repairReferences(scope, k)
	}
	seen, fresh := map[string]bool{}, distinct{}
	for _, r := range pinnedFirst(m.rows(scope, k)) {
		switch {
		case r.complete() && seen[r.key()]:
			changed = true
			isNew := func() bool { return !seen[r.key()] }
			if !slices.ContainsFunc(r.fields, func(f *Node) bool { return fresh.change(f, isNew) }) {
				m.drop(r.element)
			}
		case k.Kind == retype.PrimaryKey && (!r.complete() || r.element.attribute(nilAttribute) != nil):
			changed = true
			m.drop(r.element)
		}
		if r.complete() {
			seen[r.key()] = true
		}
	}
	return changed
}

// pinnedFirst puts the rows first whose values cannot give way.
func pinnedFirst(rows []row) []row {
	isPinned := func(r row) bool { return r.complete() && lists.All(r.fields, func(f *Node) bool { return f.Pinned }) }
	return append(lists.Filter(rows, isPinned), slices.DeleteFunc(rows, isPinned)...)
}

var nilAttribute = retype.Named(xmlbridge.Name{Space: xmlbridge.XSINamespace, Local: "nil"})

func (m Repairer) repairReferences(scope *Node, k *retype.Key) (changed bool) {
	var homes []*Node
	var targets []row
	for _, e := range scope.andElements() {
		if slices.Contains(e.Element.Keys, k.Refers) {
			homes, targets = append(homes, e), append(targets, m.rows(e, k.Refers)...)
		}
	}
	targets = slices.DeleteFunc(targets, func(r row) bool { return !r.complete() })
	for _, r := range m.rows(scope, k) {
		if !r.complete() || slices.ContainsFunc(targets, func(t row) bool { return t.key() == r.key() }) {
			continue
		}
		changed = true
		if !m.KeepReferences && slices.ContainsFunc(targets, r.take) {
			continue
		}
		if target, ok := m.addTarget(homes, k.Refers, r); ok {
			targets = append(targets, target)
		} else if !slices.ContainsFunc(targets, r.take) {
			m.drop(r.fields[0])
		}
	}
	return changed
}

// addTarget adds an element that a key selects, with the values of a reference if it can.
func (m Repairer) addTarget(homes []*Node, k *retype.Key, reference row) (row, bool) {
	required := *k
	required.Kind = retype.PrimaryKey
	for _, home := range homes {
		before := home.selected(k.Selector)
		if m.graftSelected(home, k.Selector) == nil {
			continue
		}
		for _, e := range home.selected(k.Selector) {
			if slices.Contains(before, e) {
				continue
			}
			if target := m.row(e, &required); target.complete() && (target.take(reference) || reference.take(target)) {
				return target, true
			}
		}
	}
	return row{}, false
}
