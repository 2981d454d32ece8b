// Package document turns values into XML that people and other validators can
// read: it picks names and prefixes, makes IDs and keys hold, and indents.
package document

import (
	"slices"

	"github.com/xre/xre/retype"
	"github.com/xre/xre/retype/datatype"
	"github.com/xre/xre/subtype/internal/hedge"
	"github.com/xre/xre/xmlbridge"
)

// MaxNodes is the size above which a value is shown with counts, and only ever streamed in full.
const MaxNodes = 10_000

// A Node is an element, attribute, text or comment in a tree that can be edited.
// The top of a tree is a nameless element that holds the whole value.
type Node struct {
	Kind     Kind
	Name     xmlbridge.Name
	Example  datatype.Example // the value of an attribute, or the text of a text or comment
	Type     *datatype.Type
	Element  *retype.Element
	Content  *retype.Content
	Attrs    []*Node
	Children []*Node
	Parent   *Node
	Marked   bool
	Pinned   bool // no repair may change its value, or take it out

	value      *hedge.Value // of an unbuilt node
	start, end int          // where an element was last written
}

// A Kind is the kind of a node.
type Kind uint8

// The kinds of node.
const (
	Element Kind = iota
	Attribute
	Text
	Comment
	Unbuilt // stands for items that are too many to build
)

func (n *Node) append(child *Node) { n.insert(len(n.Children), child) }

func (n *Node) insert(at int, child *Node) {
	child.Parent, n.Children = n, slices.Insert(n.Children, at, child)
}

// addAttribute adds the attribute v under a name that n does not have yet, if there is one.
func (n *Node) addAttribute(v *hedge.Value) {
	for i := 0; ; i++ {
		name, ok := v.Names.Example(i)
		if !ok {
			return
		}
		if n.attribute(retype.Named(name)) == nil {
			n.Attrs = append(n.Attrs, &Node{Kind: Attribute, Name: name, Example: v.Example, Type: v.Type, Parent: n})
			n.Attrs[len(n.Attrs)-1].Pinned = v.Pinned
			return
		}
	}
}

// Set gives the element n an attribute whose type is of no account, in place of any of that name.
func (n *Node) Set(name xmlbridge.Name, text string) {
	if old := n.attribute(retype.Named(name)); old != nil {
		old.Detach()
	}
	n.Attrs = append(n.Attrs, &Node{Kind: Attribute, Name: name, Example: datatype.Example{Text: text}, Parent: n})
}

// InsertText puts such a text among the children of n.
func (n *Node) InsertText(at int, text string) {
	n.insert(at, &Node{Kind: Text, Example: datatype.Example{Text: text}})
}

func (n *Node) attribute(names retype.NameClass) *Node {
	if at := slices.IndexFunc(n.Attrs, func(a *Node) bool { return names.Contains(a.Name) }); at >= 0 {
		return n.Attrs[at]
	}
	return nil
}

// Detach takes n out of its parent, and returns a function that puts it back.
func (n *Node) Detach() (undo func()) {
	list := &n.Parent.Children
	if n.Kind == Attribute {
		list = &n.Parent.Attrs
	}
	at := slices.Index(*list, n)
	if at < 0 {
		return func() {}
	}
	*list = slices.Delete(*list, at, at+1)
	return func() { *list = slices.Insert(*list, at, n) }
}

// All returns n and every node below it, in document order.
func (n *Node) All() []*Node { return n.appendAll(nil) }

func (n *Node) appendAll(all []*Node) []*Node {
	all = append(append(all, n), n.Attrs...)
	for _, c := range n.Children {
		all = c.appendAll(all)
	}
	return all
}

// Elements returns the elements below n, in document order.
func (n *Node) Elements() []*Node {
	return slices.DeleteFunc(n.All()[1:], func(d *Node) bool { return d.Kind != Element })
}

// IsDocument reports whether the top node n holds one element and nothing else.
func (n *Node) IsDocument() bool {
	return len(n.Attrs) == 0 && len(n.Children) == 1 && n.Children[0].Kind == Element
}

// HasMark reports whether n or anything in it is marked.
func (n *Node) HasMark() bool {
	return slices.ContainsFunc(n.All(), func(d *Node) bool { return d.Marked })
}

func (n *Node) hasText() bool {
	return slices.ContainsFunc(n.Children, func(c *Node) bool { return c.Kind == Text })
}

func (n *Node) accepts(t *datatype.Type) bool {
	return t.Accepts([]byte(n.Example.Text), datatype.Prefixes(n.Example.Prefixes))
}

// fits reports whether the attributes and children of an element still fit the
// content it was made from. Unlike the validator, it does not look inside the children, so it
// can judge one edit while the rest of the tree is still faulty.
func (n *Node) fits(store *retype.Store) bool {
	if n.Content == nil {
		return false
	}
	t := n.Content.Type
	for _, a := range n.Attrs {
		t = store.DeriveAttribute(t, a.isOf)
	}
	states := []*retype.Term{store.Children(t)}
	for _, c := range n.Children {
		var next []*retype.Term
		for _, t := range states {
			if c.Kind == Element {
				next = append(next, store.Derive(t, c.isOf)...)
				continue
			}
			forms, _ := store.TextForms(t)
			for _, f := range forms {
				if c.accepts(f.Text) {
					next = append(next, f.Rest)
				}
			}
			if !n.Content.Exact && hedge.IsBlank(c.Example.Text) {
				next = append(next, t)
			}
		}
		states = retype.Set(next)
	}
	return slices.ContainsFunc(states, (*retype.Term).Nullable)
}

// isOf reports whether an attribute fits head, or an element was made from its declaration.
func (n *Node) isOf(head *retype.Term) bool {
	if n.Kind == Attribute {
		return head.Names().Contains(n.Name) && n.accepts(head.Text())
	}
	return head.Op() == retype.OpElement && head.Names().Contains(n.Name) && head.Element().Place == n.Element.Place
}
