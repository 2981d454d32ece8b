// Package document turns values into XML that people and other validators can
// read: it picks names and prefixes, makes IDs and keys hold, and indents.
package document

import (
	"fmt"
	"slices"

	"github.com/xre/xre/retype"
	"github.com/xre/xre/retype/datatype"
	"github.com/xre/xre/subtype/internal/value"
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
}

// A Kind is the kind of a node.
type Kind uint8

// The kinds of node.
const (
	Element Kind = iota
	Attribute
	Text
	Comment
)

// Build returns the tree of v. If v is too large, it has counts in place of repetitions, and may be cut short.
func Build(v *value.Value) *Node {
	b := builder{abridged: v.Nodes > MaxNodes}
	top := &Node{}
	b.add(top, v)
	return top
}

const (
	abridgedNodes  = 200
	abridgedRounds = 3
)

type builder struct {
	abridged bool
	nodes    int
}

func (b *builder) add(parent *Node, v *value.Value) {
	if b.abridged && b.nodes >= abridgedNodes {
		if b.nodes++; b.nodes == abridgedNodes+1 {
			parent.append(comment("and so on"))
		}
		return
	}
	switch v.Kind {
	case value.KindPair:
		if b.abridged {
			b.addRuns(parent, v)
			return
		}
		b.add(parent, v.First)
		b.add(parent, v.Second)
	case value.KindRepeat:
		b.addRounds(parent, v.First, v.Count)
	case value.KindText:
		b.nodes++
		parent.append(&Node{Kind: Text, Example: v.Example, Type: v.Type})
	case value.KindAttribute:
		b.nodes++
		parent.addAttribute(v)
	case value.KindElement:
		b.nodes++
		name, _ := v.Names.Example(0)
		e := &Node{Name: name, Element: v.Element, Content: v.Content, Marked: v.Marked}
		parent.append(e)
		b.add(e, v.First)
	}
}

func (b *builder) addRounds(parent *Node, round *value.Value, count int) {
	if !b.abridged || count <= abridgedRounds {
		for range count {
			b.add(parent, round)
		}
		return
	}
	parent.append(comment(fmt.Sprintf("%d times:", count)))
	before := len(parent.Children)
	if b.add(parent, round); len(parent.Children) > before+1 {
		parent.append(comment("end of what is repeated"))
	}
}

// addRuns adds a sequence, with the rounds that stand next to a repetition counted into it.
func (b *builder) addRuns(parent *Node, v *value.Value) {
	parts := flatten(nil, v)
	for len(parts) > 0 {
		at := slices.IndexFunc(parts, func(p *value.Value) bool { return p.Kind == value.KindRepeat })
		if at < 0 {
			at = len(parts)
		}
		from, to, count := at, at, 0
		if at < len(parts) {
			round := flatten(nil, parts[at].First)
			to, count = at+1, parts[at].Count
			for ; from >= len(round) && slices.EqualFunc(parts[from-len(round):from], round, value.Alike); from -= len(round) {
				count++
			}
			for ; to+len(round) <= len(parts) && slices.EqualFunc(parts[to:to+len(round)], round, value.Alike); to += len(round) {
				count++
			}
		}
		for _, p := range parts[:from] {
			b.add(parent, p)
		}
		if count > 0 {
			b.addRounds(parent, parts[at].First, count)
		}
		parts = parts[to:]
	}
}

func flatten(parts []*value.Value, v *value.Value) []*value.Value {
	switch {
	case v.Kind == value.KindEmpty || len(parts) > MaxNodes:
		return parts
	case v.Kind == value.KindPair:
		return flatten(flatten(parts, v.First), v.Second)
	}
	return append(parts, v)
}

func comment(text string) *Node { return &Node{Kind: Comment, Example: datatype.Example{Text: text}} }

func (n *Node) append(child *Node) { n.insert(len(n.Children), child) }

func (n *Node) insert(at int, child *Node) {
	child.Parent, n.Children = n, slices.Insert(n.Children, at, child)
}

// addAttribute adds the attribute v under a name that n does not have yet, if there is one.
func (n *Node) addAttribute(v *value.Value) {
	for i := 0; ; i++ {
		name, ok := v.Names.Example(i)
		if !ok {
			return
		}
		if n.attribute(retype.Named(name)) == nil {
			n.Attrs = append(n.Attrs, &Node{Kind: Attribute, Name: name, Example: v.Example, Type: v.Type, Parent: n})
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

func (n *Node) accepts(t *datatype.Type) bool {
	return t.Accepts([]byte(n.Example.Text), datatype.Prefixes(n.Example.Prefixes))
}

// fits reports whether the attributes and children of an element still fit the
// content it was made from. It does not look inside the children.
func (n *Node) fits(store *retype.Store) bool {
	if n.Content == nil {
		return false
	}
	t := n.Content.Type
	for _, a := range n.Attrs {
		t = store.DeriveAttribute(t, func(head *retype.Term) bool { return head.Names().Contains(a.Name) && a.accepts(head.Text()) })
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
			if !n.Content.Exact && value.IsBlank(c.Example.Text) {
				next = append(next, t)
			}
		}
		states = retype.Set(next)
	}
	return slices.ContainsFunc(states, (*retype.Term).Nullable)
}

// isOf reports whether an element was made from the declaration behind head, or from an intersection with it.
func (n *Node) isOf(head *retype.Term) bool {
	return head.Op() == retype.OpElement && head.Names().Contains(n.Name) && head.Element().Place == n.Element.Place
}
