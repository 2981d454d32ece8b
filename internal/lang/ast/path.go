package ast

// A Step is one ancestor in the path of a clause: `Pattern/`, or `Pattern//` if it is Deep.
type Step struct {
	Pattern *Node
	// Bare says that only a name or a class was written. Pattern is then that element, with `_` in it.
	Bare bool
	Deep bool
}

// IsAttribute reports whether a pattern is one for an attribute, rather than for items.
func (n *Node) IsAttribute() bool {
	switch n.Op {
	case Bind, Union, And, Except:
		return n.Args[0].IsAttribute()
	}
	return n.Op == Attribute || n.Op == OtherAttrs
}
