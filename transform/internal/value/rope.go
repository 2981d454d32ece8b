package value

import (
	"math"
	"slices"

	"github.com/xre/xre/xmlbridge"
)

// A sequence is a leaf, a list of leaves, or a balanced rope of those. A slice
// of a leaf or a list costs nothing, and slicing or joining ropes takes
// logarithmic time, so no way of recursing over a sequence is quadratic.

type list struct {
	leaves []Value
	ends   []xmlbridge.NodeID // the offset after each leaf; nil if each has size one
}

type rope struct {
	left, right Value
	size, depth int
}

func (*list) isReferent() {}
func (*rope) isReferent() {}

func (v Value) list() *list { return v.ref.(*list) }
func (v Value) rope() *rope { return v.ref.(*rope) }

// find returns the leaf that holds an offset, and the offset at which it starts.
func (l *list) find(offset xmlbridge.NodeID) (i int, start xmlbridge.NodeID) {
	if l.ends == nil {
		return int(offset), offset
	}
	i, _ = slices.BinarySearch(l.ends, offset+1)
	if i > 0 {
		start = l.ends[i-1]
	}
	return i, start
}

func (v Value) nextInList(offset int) (item Value, next int, ok bool) {
	if offset >= v.size() {
		return Value{}, 0, false
	}
	l, at := v.list(), v.lo+xmlbridge.NodeID(offset)
	for i, start := l.find(at); start < v.hi; i++ {
		if item, next, ok := l.leaves[i].Next(int(at - start)); ok {
			end := start + xmlbridge.NodeID(next)
			return item, int(end - v.lo), end <= v.hi
		}
		start += xmlbridge.NodeID(l.leaves[i].size())
		at = start
	}
	return Value{}, 0, false
}

func (v Value) isWholeList() bool {
	if v.form != formList || v.lo > 0 {
		return false
	}
	l := v.list()
	if l.ends == nil {
		return int(v.hi) == len(l.leaves)
	}
	return v.hi == l.ends[len(l.ends)-1]
}

// narrowed returns a slice of a list as a leaf, if it lies within one.
func (v Value) narrowed() Value {
	l := v.list()
	if i, start := l.find(v.lo); int(v.hi-start) <= l.leaves[i].size() {
		return l.leaves[i].Slice(int(v.lo-start), int(v.hi-start))
	}
	return v
}

// Leaves yields the pieces that the items and trivia of v are stored in.
func (v Value) Leaves(yield func(Value) bool) { v.leaves(yield) }

func (v Value) leaves(yield func(Value) bool) bool {
	switch v.form {
	case formEmpty:
		return true
	case formRope:
		return v.rope().left.leaves(yield) && v.rope().right.leaves(yield)
	case formAttributed:
		return v.Children().leaves(yield)
	case formList:
		l := v.list()
		for i, start := l.find(v.lo); start < v.hi; i++ {
			leaf := l.leaves[i]
			if !yield(leaf.Slice(int(max(v.lo, start)-start), int(v.hi-start))) {
				return false
			}
			start += xmlbridge.NodeID(leaf.size())
		}
		return true
	default:
		return yield(v.Children())
	}
}

func (r *rope) next(offset int) (item Value, next int, ok bool) {
	split := r.left.size()
	if offset < split {
		if item, next, ok := r.left.Next(offset); ok {
			return item, next, true
		}
	}
	item, next, ok = r.right.Next(max(offset-split, 0))
	return item, split + next, ok
}

func (r *rope) slice(from, to int) Value {
	split := r.left.size()
	return join(r.left.Slice(min(from, split), to), r.right.Slice(max(from-split, 0), max(to-split, 0)))
}

func (v Value) depth() int {
	if v.form == formRope {
		return v.rope().depth
	}
	return 0
}

func branch(left, right Value) Value {
	r := &rope{left, right, left.size() + right.size(), 1 + max(left.depth(), right.depth())}
	return Value{r, span{}, head{form: formRope, height: max(left.height, right.height)}}
}

// join concatenates two sequences as AVL trees are joined: it goes down the
// inner edge of the deeper to a part as deep as the other, and rotates on the way back.
func join(a, b Value) Value {
	switch {
	case a.size() == 0:
		return b
	case b.size() == 0:
		return a
	case a.depth() > b.depth()+1:
		return balanced(a.rope().left, join(a.rope().right, b))
	case b.depth() > a.depth()+1:
		return balanced(join(a, b.rope().left), b.rope().right)
	}
	return branch(a, b)
}

// balanced is branch for sides whose depths differ by at most two.
func balanced(left, right Value) Value {
	switch {
	case left.depth() > right.depth()+1:
		outer, inner := left.rope().left, left.rope().right
		if outer.depth() >= inner.depth() {
			return branch(outer, branch(inner, right))
		}
		return branch(branch(outer, inner.rope().left), branch(inner.rope().right, right))
	case right.depth() > left.depth()+1:
		inner, outer := right.rope().left, right.rope().right
		if outer.depth() >= inner.depth() {
			return branch(branch(left, inner), outer)
		}
		return branch(branch(left, inner.rope().left), branch(inner.rope().right, outer))
	}
	return branch(left, right)
}

// A Builder concatenates values. The zero Builder is empty.
type Builder struct {
	done   Value   // what comes before the leaves
	first  Value   // the one leaf, until there is a second
	leaves []Value // of the list under way
	size   int
	height uint16
	attrs  Value
}

const (
	// shortList is the size up to which a list is copied into another, not shared.
	shortList = 8
	// longList bounds a list, so that growing one never copies much.
	longList = 1 << 12
)

// Add appends the items of v, and adds its attributes.
func (b *Builder) Add(v Value) {
	if attrs := v.Attributes(); attrs.size() > 0 {
		b.attrs = Concat(b.attrs, attrs)
	}
	v = v.Children()
	switch {
	case v.form == formEmpty:
	case v.form == formRope || v.form == formList && v.size() > shortList && len(v.list().leaves) > shortList:
		b.done = join(b.items(), v)
	case v.form == formList:
		for leaf := range v.Leaves {
			b.addLeaf(leaf)
		}
	default:
		b.addLeaf(v)
	}
}

// addLeaf appends a leaf, or lengthens the last if the two are adjacent slices. An empty run
// is kept only while there is nothing else: it tells the writer where an empty content comes from.
func (b *Builder) addLeaf(leaf Value) {
	if len(b.leaves) == longList || b.size+leaf.size() > math.MaxInt32 {
		b.done = b.items()
		b.leaves = make([]Value, 0, longList)
	}
	b.size, b.height = b.size+leaf.size(), max(b.height, leaf.height)
	last := &b.first
	if len(b.leaves) > 0 {
		last = &b.leaves[len(b.leaves)-1]
	}
	switch {
	case last.form == formEmpty || last.form == formRun && last.size() == 0:
		*last = leaf
	case leaf.size() == 0:
	case leaf.continues(*last):
		last.hi = leaf.hi
	case len(b.leaves) == 0:
		b.leaves = append(b.leaves, b.first, leaf)
	default:
		b.leaves = append(b.leaves, leaf)
	}
}

// continues reports whether v is the slice that follows another in the same leaf.
func (v Value) continues(before Value) bool {
	return (v.form == formRun || v.form == formAttrRun || v.form == formChars) &&
		v.form == before.form && v.lo == before.hi && v.parent == before.parent && v.ref == before.ref
}

// items returns the sequence so far, and starts a new list.
func (b *Builder) items() Value {
	v := b.first
	if len(b.leaves) > 0 {
		l := &list{leaves: b.leaves}
		if b.size != len(l.leaves) {
			l.ends = make([]xmlbridge.NodeID, len(l.leaves))
			end := 0
			for i, leaf := range l.leaves {
				end += leaf.size()
				l.ends[i] = xmlbridge.NodeID(end)
			}
		}
		v = Value{l, span{0, xmlbridge.NodeID(b.size)}, head{form: formList, height: b.height}}
	}
	if b.done.form != formEmpty {
		v = join(b.done, v)
	}
	b.done, b.first, b.leaves, b.size, b.height = Value{}, Value{}, nil, 0, 0
	return v
}

// Value returns what has been added, and empties b.
func (b *Builder) Value() Value {
	v := b.items().WithAttributes(b.attrs)
	b.attrs = Value{}
	return v
}

// With returns what has been added followed by v, and empties b.
func (b *Builder) With(v Value) Value {
	if b.first.form == formEmpty && b.done.form == formEmpty && b.attrs.form == formEmpty {
		return v
	}
	b.Add(v)
	return b.Value()
}

// Concat returns the parts one after the other.
func Concat(parts ...Value) Value {
	switch {
	case len(parts) == 1, len(parts) == 2 && parts[1] == Value{}:
		return parts[0]
	case len(parts) == 2 && parts[0] == Value{}:
		return parts[1]
	}
	var b Builder
	if len(parts) > 2 {
		b.leaves = make([]Value, 0, min(len(parts), longList))
	}
	for _, p := range parts {
		b.Add(p)
	}
	return b.Value()
}
