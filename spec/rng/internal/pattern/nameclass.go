package pattern

import (
	"strings"

	"github.com/xre/xre/diag"
	"github.com/xre/xre/internal/base/lists"
	"github.com/xre/xre/internal/base/memo"
	"github.com/xre/xre/retype"
	"github.com/xre/xre/xmlbridge"
)

// A NameKind is a kind of name class.
type NameKind uint8

// The kinds of name class.
const (
	OneName    NameKind = iota // Name
	NsName                     // Name.Space, Except
	AnyName                    // Except
	NameChoice                 // Choices
)

// A NameClass is a set of names, as the schema wrote it.
type NameClass struct {
	Kind    NameKind
	Name    xmlbridge.Name
	Except  *NameClass
	Choices []*NameClass
	Place   diag.Place

	set memo.Once[retype.NameClass]
}

// ChoiceOf returns the union of one or more name classes.
func ChoiceOf(choices []*NameClass) *NameClass {
	if len(choices) == 1 {
		return choices[0]
	}
	return &NameClass{Kind: NameChoice, Choices: choices, Place: choices[0].Place}
}

// Find returns the first class within c, exceptions included, that satisfies match.
func (c *NameClass) Find(match func(*NameClass) bool) *NameClass {
	if c == nil || match(c) {
		return c
	}
	for _, choice := range c.Choices {
		if found := choice.Find(match); found != nil {
			return found
		}
	}
	return c.Except.Find(match)
}

// IsWildcard reports whether c is an nsName or an anyName.
func (c *NameClass) IsWildcard() bool { return c.Kind == NsName || c.Kind == AnyName }

// Set returns the names in c. A nil class has none.
func (c *NameClass) Set() retype.NameClass {
	if c == nil {
		return retype.NameClass{}
	}
	return c.set.Get(func() retype.NameClass {
		switch c.Kind {
		case OneName:
			return retype.Named(c.Name)
		case NsName:
			return retype.InSpace(c.Name.Space).Except(c.Except.Set())
		case AnyName:
			return retype.AnyName().Except(c.Except.Set())
		}
		return union(c.Choices)
	})
}

// union halves its work, so that a long choice of names is not quadratic.
func union(choices []*NameClass) retype.NameClass {
	if half := len(choices) / 2; half > 0 {
		return union(choices[:half]).Union(union(choices[half:]))
	}
	return choices[0].Set()
}

// String writes c for a message, much as the compact syntax would.
func (c *NameClass) String() string {
	var s string
	switch c.Kind {
	case OneName:
		return c.Name.Local
	case NameChoice:
		return "(" + strings.Join(lists.Map(c.Choices, (*NameClass).String), " | ") + ")"
	case NsName:
		s = "{" + c.Name.Space + "}*"
	case AnyName:
		s = "*"
	}
	if c.Except != nil {
		s += " - " + c.Except.String()
	}
	return s
}
