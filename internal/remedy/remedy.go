// Package remedy says what a migration should do about a break. It lies between
// package subtype, which works that out, and package transform, which writes it as a clause.
package remedy

import (
	"fmt"

	"github.com/xre/xre/internal/xmlname"
	"github.com/xre/xre/retype"
	"github.com/xre/xre/retype/datatype"
)

// A Remedy is one thing to do, in the places where one change calls for it.
type Remedy struct {
	// Break is the change, in words.
	Break string
	// Paths select the elements that it is about. An empty one stands for any element, or the top of the document.
	Paths []Path
	// AtRoot is set if it must apply to the root alone, which no path can say.
	AtRoot bool
	Action
}

// A Path is the names of an element's nearest ancestors, and last its own.
type Path []retype.NameClass

// An Action is what to do in one element.
type Action struct {
	Verb Verb
	// Part is what the verb is done to. If it has no names, that is the element itself.
	Part Part
	// To is the new name of the part, or that of the element to put around it.
	To Part
	// Flat says that the part has nothing in it that could need a remedy.
	Flat bool
	// Supplies and Groups are what a rearranged element is given, and its children in their new order.
	Supplies []Supply
	Groups   []Group
	Condition
	Options
}

// A Verb is a kind of action. In one pass over a document, they are tried in this order.
type Verb int

// The verbs.
const (
	Keep Verb = iota // as it is, with all that is in it
	Rename
	Unwrap
	Wrap
	Drop
	Stop // for a person to choose
	Rearrange
)

// A Part is some attributes or some children of an element.
type Part struct {
	Names     retype.NameClass
	Attribute bool
}

// A Supply is an attribute or child that has just one value to give it.
type Supply struct {
	Name  xmlname.Name
	Value string
	// IfMissing says that the element may have it already.
	IfMissing bool
}

// A Group is children that stay together, and in their order.
type Group struct {
	Names retype.NameClass
	// Wrapper goes around them, unless its local name is empty.
	Wrapper xmlname.Name
	// Optional says that no wrapper is made for no children.
	Optional bool
	// Supply, unless it is nil, stands in for them if there are none.
	Supply *Supply
}

// A Condition narrows an action to some values. At most one field is set.
type Condition struct {
	// Values are the texts that it is for, and Allowed those that it is not.
	Values  []string
	Allowed *datatype.Type
	// Having are the contents that it is for, and Fine those that it is not. Their children may hold anything.
	Having, Fine *retype.Term
}

// Options are what a person may want to do in place of a stop.
type Options struct {
	Question string
	Advice   string // in words, where no expression can say it
	Renames  []Part
	Accepted []string // values that the new schema takes
	// Missing is the attribute or child that the element lacks.
	Missing            Part
	MayDrop, MayUnwrap bool
}

// Key returns a string that is the same for actions that do the same.
func (a Action) Key() string {
	key := fmt.Sprintf("%d %q %t %q %t %q %v", a.Verb, a.Part.Names.Key(), a.Part.Attribute,
		a.To.Names.Key(), a.To.Attribute, a.Values, a.Supplies)
	for _, g := range a.Groups {
		key += fmt.Sprintf(" %q %v %t %v", g.Names.Key(), g.Wrapper, g.Optional, g.Supply)
	}
	if a.Allowed != nil {
		key += a.Allowed.Key()
	}
	return key + fmt.Sprintf(" %p %p", a.Having, a.Fine)
}
