package syntax

import (
	"slices"
	"strings"

	"github.com/xre/xre/internal/base/lists"
	"github.com/xre/xre/internal/base/phrase"
	"github.com/xre/xre/retype/datatype"
	"github.com/xre/xre/spec/xsd/internal/fault"
)

// keywords lists the types that are one word of a few.
var keywords = map[string][]string{
	"boolean":     {"true", "false", "1", "0"},
	"form":        {"qualified", "unqualified"},
	"use":         {"optional", "required", "prohibited"},
	"process":     {"strict", "lax", "skip"},
	"openMode":    {"interleave", "suffix", "none"},
	"defaultMode": {"interleave", "suffix"},
	"whiteSpace":  {"preserve", "replace", "collapse"},
}

// keywordSets lists the types that are "#all" or any number of a few words.
var keywordSets = map[string][]string{
	"derivationSet": {"extension", "restriction"},
	"blockSet":      {"extension", "restriction", "substitution"},
	"simpleSet":     {"list", "union", "restriction"},
	"finalSet":      {"extension", "restriction", "list", "union"},
}

// value checks a against its type in the grammar, and collapses its white space.
func (c *checker) value(n *Node, a *Attr, kind string) {
	if kind == "string" {
		return
	}
	if kind == "anyURI" && c.Is11 {
		kind = "token"
	}
	if strings.ContainsAny(a.Value, " \t\r\n") {
		a.Value = strings.Join(Words(a.Value), " ")
	}
	switch {
	case kind == "QName" && a.Local == "substitutionGroup" && strings.Contains(a.Value, " "):
		Needs11(c.Log, a.Place, "a list of substitution groups")
	case kind == "QName":
		c.qname(n, a, a.Value)
	case kind == "QNames":
		for _, word := range Words(a.Value) {
			c.qname(n, a, word)
		}
	case kind == "attributeNames" || kind == "elementNames":
		for _, word := range Words(a.Value) {
			if word != "##defined" && (word != "##definedSibling" || kind != "elementNames") {
				c.qname(n, a, word)
			}
		}
	default:
		if want := expectation(a.Value, kind); want != "" {
			c.Errorf(a.Place, fault.Syntax, "%s=%q on xs:%s must be %s", a.Local, a.Value, n.Kind, want)
		} else if kind == "ID" {
			c.identify(a)
		}
	}
}

// expectation says what a value of a type must be, or returns "" if it is that.
func expectation(value, kind string) string {
	var fits bool
	var want string
	switch {
	case keywords[kind] != nil:
		if slices.Contains(keywords[kind], value) {
			return ""
		}
		return phrase.Or(keywords[kind]...)
	case keywordSets[kind] != nil:
		unknown := func(word string) bool { return !slices.Contains(keywordSets[kind], word) }
		fits = value == "#all" || !slices.ContainsFunc(Words(value), unknown)
		want = "#all or a list of " + phrase.Or(keywordSets[kind]...)
	case kind == "count":
		fits, want = is("nonNegativeInteger", value), "a whole number, 0 or more"
	case kind == "limit":
		fits, want = value == "unbounded" || is("nonNegativeInteger", value), "a whole number, 0 or more, or unbounded"
	case kind == "namespaces":
		fits = value == "##any" || value == "##other" || lists.All(Words(value), isNamespace)
		want = "##any, ##other, or a list of URIs, ##targetNamespace and ##local"
	case kind == "exclusions":
		fits = value != "" && lists.All(Words(value), isNamespace)
		want = "a list of URIs, ##targetNamespace and ##local"
	case kind == "NCName" || kind == "ID":
		fits, want = is("NCName", value), "an XML name without a colon"
	default:
		fits, want = is(kind, value), "a valid xs:"+kind
	}
	if fits {
		return ""
	}
	return want
}

func isNamespace(word string) bool {
	return word == "##local" || word == "##targetNamespace" || is("anyURI", word)
}

func is(builtin, value string) bool { return datatype.Builtin(builtin).Accepts([]byte(value), nil) }

func (c *checker) qname(n *Node, a *Attr, qname string) {
	prefix, local, prefixed := strings.Cut(qname, ":")
	if !is("NCName", prefix) || prefixed && !is("NCName", local) || strings.Contains(qname, " ") {
		c.Errorf(a.Place, fault.Syntax,
			"%s=%q on xs:%s must be a name, with or without a prefix", a.Local, qname, n.Kind)
	} else if _, ok := n.Resolve(qname); !ok {
		c.Errorf(a.Place, fault.Syntax, "the prefix %q in %s=%q is not declared", prefix, a.Local, qname).
			Hint("add xmlns:%s=\"…\" to xs:schema", prefix)
	}
}

func (c *checker) identify(a *Attr) {
	if first, ok := c.ids[a.Value]; ok {
		c.Errorf(a.Place, fault.Syntax, "id %q is used twice in this document", a.Value).
			Note(first, "it is first used here")
		return
	}
	c.ids[a.Value] = a.Place
}
