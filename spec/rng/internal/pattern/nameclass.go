package pattern

import (
	"slices"
	"strings"

	"github.com/xre/xre/diag"
	"github.com/xre/xre/internal/base/lists"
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

// Contains reports whether name is in c. A nil class is empty.
func (c *NameClass) Contains(name xmlbridge.Name) bool {
	switch {
	case c == nil:
		return false
	case c.Kind == OneName:
		return c.Name == name
	case c.Kind == NameChoice:
		return slices.ContainsFunc(c.Choices, func(choice *NameClass) bool { return choice.Contains(name) })
	}
	return (c.Kind == AnyName || c.Name.Space == name.Space) && !c.Except.Contains(name)
}

// Overlaps reports whether some name is in both classes. It is enough to try
// the names they mention, and for each wildcard a name that nothing mentions.
func (c *NameClass) Overlaps(d *NameClass) bool {
	const unmentioned = "\x00"
	inBoth := func(part *NameClass) bool {
		name := part.Name
		switch part.Kind {
		case NameChoice:
			return false
		case NsName:
			name.Local = unmentioned
		case AnyName:
			name = xmlbridge.Name{Space: unmentioned, Local: unmentioned}
		}
		return c.Contains(name) && d.Contains(name)
	}
	return c.Find(inBoth) != nil || d.Find(inBoth) != nil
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
