package dtd

import (
	"slices"
	"strings"

	"github.com/xre/xre/diag"
	"github.com/xre/xre/internal/attlist"
	"github.com/xre/xre/internal/base/lists"
	"github.com/xre/xre/xmlbridge"
)

// A checker enforces the validity constraints of XML 1.0 that bear on declarations alone.
type checker struct {
	dtd       *xmlbridge.DTD
	notations map[string]*xmlbridge.Notation
	faults    diag.List
}

func check(d *xmlbridge.DTD) error {
	if d.Unread != nil {
		return d.Unread
	}
	c := &checker{d, map[string]*xmlbridge.Notation{}, slices.Clone(d.Violations)}
	for _, n := range d.Notations {
		if first := c.notations[n.Name]; first != nil { // VC: Unique Notation Name
			c.redeclared("the notation "+n.Name, n.Decl, first.Decl)
		} else {
			c.notations[n.Name] = n
		}
	}
	for _, e := range d.UnparsedEntities() {
		c.notation(e.Notation, e.Decl) // VC: Notation Declared
	}
	for _, e := range d.Elements {
		c.element(e)
	}
	for _, list := range d.Attlists {
		c.attlist(list)
	}
	return c.faults.Err()
}

func (c *checker) fault(at xmlbridge.Decl, code diag.Code, format string, args ...any) {
	c.faults = append(c.faults, at.Place.Errorf(code, format, args...))
}

func (c *checker) redeclared(what string, second, first xmlbridge.Decl) {
	d := second.Place.Errorf("duplicate-declaration", "%s is declared twice", what)
	c.faults = append(c.faults, d.WithNote(first.Place.Position(), "it is first declared here"))
}

func (c *checker) notation(name string, user xmlbridge.Decl) {
	if c.notations[name] == nil {
		c.fault(user, "undeclared-notation", "%s names the notation %s, which is not declared", user.Name, name)
	}
}

func (c *checker) distinct(names []string, at xmlbridge.Decl) {
	seen := make(map[string]bool, len(names))
	for _, name := range names {
		if seen[name] {
			c.fault(at, "duplicate-token", "the declaration of %s lists %s twice", at.Name, name)
		}
		seen[name] = true
	}
}

func (c *checker) element(e *xmlbridge.ElementDecl) {
	if first := c.dtd.Element(e.Name); first != e { // VC: Unique Element Type Declaration
		c.redeclared("the element <"+e.Name+">", e.Decl, first.Decl)
	}
	if e.Content == xmlbridge.MixedContent { // VC: No Duplicate Types
		c.distinct(namesIn(e.Model), e.Decl)
	}
}

// namesIn returns the names of the elements in a model, which may be nil.
func namesIn(p *xmlbridge.Particle) []string {
	switch {
	case p == nil:
		return nil
	case p.Name != "":
		return []string{p.Name}
	}
	return lists.FlatMap(p.Items, namesIn)
}

func (c *checker) attlist(list *xmlbridge.Attlist) {
	sole := map[xmlbridge.AttrType]*xmlbridge.AttrDecl{}
	for _, a := range list.Attrs {
		c.distinct(a.Values, a.Decl) // VC: No Duplicate Tokens
		c.defaultValue(a)
		if a.Type != xmlbridge.AttrID && a.Type != xmlbridge.AttrNOTATION {
			continue
		}
		if first := sole[a.Type]; first != nil { // VC: One ID per Element Type; VC: One Notation Per Element Type
			c.fault(a.Decl, "bad-attribute-declaration",
				"<%s> may have only one attribute of type %s, but has %s and %s",
				list.Element, a.Type, first.Name, a.Name)
		}
		sole[a.Type] = a
		for _, name := range a.Values {
			c.notation(name, a.Decl) // VC: Notation Attributes
		}
	}
	// VC: No Notation on Empty Element
	a, e := sole[xmlbridge.AttrNOTATION], c.dtd.Element(list.Element)
	if a != nil && e != nil && e.Content == xmlbridge.EmptyContent {
		c.fault(a.Decl, "bad-attribute-declaration",
			"<%s> is EMPTY, so it cannot have an attribute of type NOTATION", list.Element)
	}
}

func (c *checker) defaultValue(a *xmlbridge.AttrDecl) {
	switch {
	case !attlist.HasDefault(a):
	case a.Type == xmlbridge.AttrID: // VC: ID Attribute Default
		c.fault(a.Decl, "bad-attribute-declaration", "%s is an ID, so it must be #IMPLIED or #REQUIRED", a.Name)
	case a.Values != nil && !slices.Contains(a.Values, a.Default): // VC: Attribute Default Value Syntactically Correct
		c.fault(a.Decl, "bad-default", "the default %q of %s is not among its values", a.Default, a.Name)
	case strings.ContainsAny(a.Default, "\t\n\r") && a.Type != xmlbridge.AttrCDATA,
		!valueType(a).Accepts([]byte(a.Default), nil):
		c.fault(a.Decl, "bad-default", "the default %q of %s is not of the type %s", a.Default, a.Name, a.Type)
	}
}
