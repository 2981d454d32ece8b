package document

import (
	"cmp"
	"slices"
	"strings"

	"github.com/xre/xre/internal/base/lists"
	"github.com/xre/xre/retype"
	"github.com/xre/xre/retype/datatype"
	"github.com/xre/xre/subtype/internal/example"
	"github.com/xre/xre/subtype/internal/hedge"
	"github.com/xre/xre/subtype/internal/shape"
)

// A Repairer makes the IDs and keys of a tree hold, which its types know nothing
// about. It does what it can; the validator has the last word.
type Repairer struct {
	*example.Finder
	// KeepReferences gives a reference that leads nowhere a new target, and does not
	// point it at one that is there. Its value may be what a witness is about.
	KeepReferences bool
	// SpareMarked adds nothing to the marked element, and takes nothing from it. What it has or lacks may be the point.
	SpareMarked bool
}

// repairRounds bounds the passes: what one adds may bring constraints of its own.
const repairRounds = 4

// Repair edits the tree below the top node.
func (m Repairer) Repair(top *Node) {
	for range repairRounds {
		changed := m.repairIDs(top)
		for _, e := range top.Elements() {
			for _, k := range selecting(e) {
				changed = m.repairKey(e, k) || changed
			}
		}
		if !changed {
			return
		}
	}
}

func (m Repairer) repairIDs(top *Node) (changed bool) {
	var ids []string
	fresh := distinct{}
	isPinned := func(n *Node) bool { return n.Pinned }
	for _, n := range append(lists.Filter(top.All(), isPinned), slices.DeleteFunc(top.All(), isPinned)...) {
		for _, id := range n.tokens(datatype.RoleID) {
			isNew := func() bool { return !slices.Contains(ids, n.Example.Text) }
			if slices.Contains(ids, id) && fresh.change(n, isNew) {
				id, changed = n.Example.Text, true
			}
			ids = append(ids, id)
		}
	}
	for _, n := range top.All() {
		for _, ref := range n.references() {
			if slices.Contains(ids, ref) {
				continue
			}
			changed = true
			if !m.KeepReferences && n.redirect(ref, ids) {
				continue
			}
			if m.addID(top, ref) {
				ids = append(ids, ref)
			} else if !n.redirect(ref, ids) {
				m.drop(n)
			}
		}
	}
	return changed
}

// references returns the IDREFs in a text or attribute, or those that an element gets by default.
func (n *Node) references() []string {
	refs := n.tokens(datatype.RoleIDRef)
	if n.Content != nil {
		for _, a := range n.Content.Attributes {
			if d := a.Default; d != nil && n.attribute(retype.Named(a.Name)) == nil {
				supplied := Node{Example: datatype.Example{Text: d.Text}, Type: d.Type}
				refs = append(refs, supplied.tokens(datatype.RoleIDRef)...)
			}
		}
	}
	return refs
}

// redirect replaces a reference in n by one of the IDs, if its type allows.
func (n *Node) redirect(ref string, ids []string) bool {
	return n.Type != nil && slices.ContainsFunc(ids, func(id string) bool {
		tokens := strings.Fields(n.Example.Text)
		for i := range tokens {
			if tokens[i] == ref {
				tokens[i] = id
			}
		}
		return n.set(datatype.Example{Text: strings.Join(tokens, " ")})
	})
}

// set gives a text or attribute another value, if its type allows.
func (n *Node) set(to datatype.Example) bool {
	if n.Pinned && to.Text != n.Example.Text || !n.Type.Accepts([]byte(to.Text), datatype.Prefixes(to.Prefixes)) {
		return false
	}
	n.Example = to
	return true
}

// addID gives some element the ID, adding an attribute or an element if need be.
func (m Repairer) addID(top *Node, id string) bool {
	holds := func(leaf *retype.Term) bool {
		return leaf.Text() != nil && leaf.Text().Roles()&datatype.RoleID != 0 && leaf.Text().Accepts([]byte(id), nil)
	}
	give := func(e *Node) bool {
		return e.Content != nil && slices.ContainsFunc(e.Content.Type.Leaves(), func(leaf *retype.Term) bool {
			return holds(leaf) && m.addAttribute(e, leaf, datatype.Example{Text: id}) != nil
		})
	}
	if slices.ContainsFunc(top.Elements(), give) {
		return true
	}
	added := m.graft(top.Elements(), func(_ *Node, way example.Way) bool {
		return slices.ContainsFunc(way.Last().Content.Type.Leaves(), holds)
	})
	if added == nil {
		return false
	}
	return slices.ContainsFunc(added.All(), func(n *Node) bool {
		return len(n.tokens(datatype.RoleID)) > 0 && n.set(datatype.Example{Text: id})
	}) || slices.ContainsFunc(added.All(), give)
}

// addAttribute gives e an attribute of the given leaf, if it still fits then.
func (m Repairer) addAttribute(e *Node, leaf *retype.Term, text datatype.Example) *Node {
	if _, single := leaf.Names().Single(); !single || m.spares(e) || e.attribute(leaf.Names()) != nil {
		return nil
	}
	e.addAttribute(hedge.Attribute(leaf.Names(), text, leaf.Text()))
	added := e.Attrs[len(e.Attrs)-1]
	if !e.fits(m.Store) {
		added.Detach()
		return nil
	}
	return added
}

// maxGraftTries bounds the ways that are tried below each element.
const maxGraftTries = 8

// graft adds, to one of the hosts, the smallest child that leads to a wanted element, and returns it.
func (m Repairer) graft(hosts []*Node, wanted func(host *Node, way example.Way) bool) *Node {
	for _, host := range hosts {
		if host.Content == nil || m.spares(host) {
			continue
		}
		tries := 0
		for way := range m.Ways(host.Content.Type) {
			if !wanted(host, way) {
				continue
			}
			if added := m.place(host, way); added != nil {
				return added
			}
			tries++
			if tries == maxGraftTries {
				break
			}
		}
	}
	return nil
}

func (m Repairer) spares(e *Node) bool { return m.SpareMarked && e.Marked }

// place puts the smallest element that leads along a way among the children of host, wherever it fits.
func (m Repairer) place(host *Node, way example.Way) *Node {
	v := m.Along(way)
	if v == nil || v.Nodes > MaxNodes {
		return nil
	}
	child := Build(v).Children[0]
	for at := range len(host.Children) + 1 {
		host.insert(at, child)
		if host.fits(m.Store) {
			return child
		}
		child.Detach()
	}
	if !m.arrange(host, append(slices.Clip(host.Children), child)) {
		return nil
	}
	return child
}

// arrange gives host some children, in any order, and with the siblings that they need.
func (m Repairer) arrange(host *Node, children []*Node) bool {
	var items []example.Item
	standsFor := map[*retype.Element]*Node{}
	for _, c := range lists.Filter(children, func(c *Node) bool { return c.Kind == Element }) {
		leaves := lists.Filter(m.Elements(host.Content.Type), c.isOf)
		if len(leaves) == 0 {
			return false
		}
		token := &retype.Element{Names: retype.Named(c.Name)}
		standsFor[token] = c
		items = append(items, example.Item{Leaf: leaves[0], Value: hedge.Element(token.Names, token, hedge.Empty)})
	}
	v := m.Around(host.Content.Type, items...)
	if v == nil || v.Nodes > MaxNodes {
		return false
	}
	old := host.Children
	host.Children = nil
	for _, c := range Build(v).Children {
		host.append(cmp.Or(standsFor[c.Element], c))
	}
	if host.fits(m.Store) {
		return true
	}
	host.Children = old
	return false
}

// drop takes out n, or the nearest thing around it that its parent can do without.
func (m Repairer) drop(n *Node) {
	for ; n.Parent != nil && !n.Pinned && !n.HasMark() && !m.spares(n.Parent); n = n.Parent {
		undo := n.Detach()
		if n.Parent.fits(m.Store) {
			return
		}
		undo()
	}
}

// distinct hands out different values of each type.
type distinct map[*datatype.Type][]datatype.Example

// change gives n the first value of its type that makes ok true, and reports whether there was one.
func (d distinct) change(n *Node, ok func() bool) bool {
	if n.Pinned {
		return false
	}
	old := n.Example
	for tried := 0; ; tried++ {
		if tried == len(d[n.Type]) {
			d[n.Type] = n.Type.Samples(2*tried + 8)
		}
		if tried >= len(d[n.Type]) {
			n.Example = old
			return false
		}
		n.Example = d[n.Type][tried]
		if ok() {
			return true
		}
	}
}

// attributeLeaves returns the attribute terms that e may have under these names.
func attributeLeaves(e *Node, names retype.NameClass) []*retype.Term {
	if e.Content == nil {
		return nil
	}
	return shape.AttributeLeaves(names, e.Content.Type)
}
