package document

import (
	"fmt"
	"slices"

	"github.com/xre/xre/retype/datatype"
	"github.com/xre/xre/subtype/internal/hedge"
)

// Build returns the tree of v. If v is too large, it has counts in place of repetitions, and may be cut short.
func Build(v *hedge.Value) *Node {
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

func (b *builder) add(parent *Node, v *hedge.Value) {
	if b.abridged && b.nodes >= abridgedNodes {
		if b.nodes == abridgedNodes {
			parent.append(comment("and so on"))
		}
		b.nodes++
		return
	}
	switch v.Kind {
	case hedge.KindPair:
		if b.abridged {
			b.addRuns(parent, v)
			return
		}
		b.add(parent, v.First)
		b.add(parent, v.Second)
	case hedge.KindRepeat:
		b.addRounds(parent, v.First, v.Count)
	case hedge.KindText:
		b.nodes++
		parent.append(item(v))
	case hedge.KindAttribute:
		b.nodes++
		parent.addAttribute(v)
	case hedge.KindElement:
		b.nodes++
		e := item(v)
		parent.append(e)
		b.add(e, v.First)
	}
}

func (b *builder) addRounds(parent *Node, round *hedge.Value, count int) {
	if !b.abridged || count <= abridgedRounds {
		for range count {
			b.add(parent, round)
		}
		return
	}
	parent.append(comment(fmt.Sprintf("%d times:", count)))
	before := len(parent.Children)
	b.add(parent, round)
	if len(parent.Children) > before+1 {
		parent.append(comment("end of what is repeated"))
	}
}

// addRuns adds a sequence, with the rounds that stand next to a repetition counted into it.
func (b *builder) addRuns(parent *Node, v *hedge.Value) {
	parts := flatten(nil, v)
	for len(parts) > 0 {
		at := slices.IndexFunc(parts, func(p *hedge.Value) bool { return p.Kind == hedge.KindRepeat })
		if at < 0 {
			break
		}
		round := flatten(nil, parts[at].First)
		isRound := func(from int) bool {
			to := from + len(round)
			return from >= 0 && to <= len(parts) && slices.EqualFunc(parts[from:to], round, hedge.Alike)
		}
		from, to, count := at, at+1, parts[at].Count
		for ; isRound(from - len(round)); from -= len(round) {
			count++
		}
		for ; isRound(to); to += len(round) {
			count++
		}
		b.addEach(parent, parts[:from])
		b.addRounds(parent, parts[at].First, count)
		parts = parts[to:]
	}
	b.addEach(parent, parts)
}

func (b *builder) addEach(parent *Node, parts []*hedge.Value) {
	for _, p := range parts {
		b.add(parent, p)
	}
}

func flatten(parts []*hedge.Value, v *hedge.Value) []*hedge.Value {
	switch {
	case v.Kind == hedge.KindEmpty || len(parts) > MaxNodes:
		return parts
	case v.Kind == hedge.KindPair:
		return flatten(flatten(parts, v.First), v.Second)
	}
	return append(parts, v)
}

func comment(text string) *Node { return &Node{Kind: Comment, Example: datatype.Example{Text: text}} }

// Lazy returns a tree that can be written in full whatever its size, and no more than that.
func Lazy(v *hedge.Value) *Node {
	top := &Node{}
	if v.Kind == hedge.KindElement {
		top.append(lazily(top, v))
	} else {
		top.append(&Node{Kind: Unbuilt, value: v})
	}
	return top
}

// lazily returns the node for a text, or for an element with its children unbuilt.
func lazily(parent *Node, v *hedge.Value) *Node {
	n := item(v)
	n.Parent = parent
	if v.Kind == hedge.KindText {
		return n
	}
	v.First.Each(func(part *hedge.Value) {
		if part.Kind == hedge.KindAttribute {
			n.addAttribute(part)
		} else if len(n.Children) == 0 {
			n.append(&Node{Kind: Unbuilt, value: v.First})
		}
	})
	return n
}

// item returns the node for a text, or for an element without its content.
func item(v *hedge.Value) *Node {
	if v.Kind == hedge.KindText {
		return &Node{Kind: Text, Example: v.Example, Type: v.Type, Pinned: v.Pinned}
	}
	name, _ := v.Names.Example(0)
	return &Node{Name: name, Element: v.Element, Content: v.Content, Marked: v.Marked, Pinned: v.Pinned}
}
