package piecewise

import (
	"slices"

	"github.com/xre/xre/xmlbridge"
)

// descend returns the element some steps below the root, or 0 for no steps.
func descend(tree *xmlbridge.Tree, steps int, child func(xmlbridge.Node) xmlbridge.Node) (id xmlbridge.NodeID) {
	for n := tree.Root(); steps > 0; steps-- {
		n = child(n)
		id = n.ID
	}
	return id
}

func firstElement(parent xmlbridge.Node) (none xmlbridge.Node) {
	for child := range parent.Elements() {
		return child
	}
	return none
}

func lastElement(parent xmlbridge.Node) (last xmlbridge.Node) {
	for child := range parent.Elements() {
		last = child
	}
	return last
}

// previousElement returns the last of the elements in front of a last child, and how many there are.
func previousElement(last xmlbridge.Node) (previous xmlbridge.Node, count int) {
	for e := range last.Parent().Elements() {
		if e != last {
			previous, count = e, count+1
		}
	}
	return previous, count
}

// ancestors returns those of an element, from the root down.
func ancestors(n xmlbridge.Node) (all []xmlbridge.Node) {
	for e := n.Parent(); e.Kind() == xmlbridge.Element; e = e.Parent() {
		all = append(all, e)
	}
	slices.Reverse(all)
	return all
}
