package syntax

import (
	"slices"
	"strconv"
	"strings"

	"github.com/xre/xre/diag"
	"github.com/xre/xre/retype/datatype"
	"github.com/xre/xre/spec/xsd/internal/fault"
	"github.com/xre/xre/xmlbridge"
)

const versioningNamespace = "http://www.w3.org/2007/XMLSchema-versioning"

// failedCondition returns the vc: attribute that hides n from an XSD 1.0 processor, or nil
// (XSD 1.1 Structures, §4.2.2). A condition that cannot be read is ignored, as 1.0 knows no rule against it.
func failedCondition(n *Node) *Attr {
	for i := range n.Attrs {
		if a := &n.Attrs[i]; a.Space == versioningNamespace && !holds(n, a) {
			return a
		}
	}
	return nil
}

// AsksFor11 reports whether the condition that hides n is vc:minVersion="1.1", which some editors write unasked.
func AsksFor11(n *Node) bool {
	a := failedCondition(n)
	return a != nil && a.Local == "minVersion" && strings.TrimSpace(a.Value) == "1.1"
}

// hasInnerCondition reports whether an element under e has a vc: condition, so that 1.1 may read e otherwise than 1.0.
func hasInnerCondition(e xmlbridge.Node) bool {
	for child := range e.Elements() {
		for a := range child.Attrs() {
			if a.Name().Space == versioningNamespace {
				return true
			}
		}
		if hasInnerCondition(child) {
			return true
		}
	}
	return false
}

func holds(n *Node, a *Attr) bool {
	switch a.Local {
	case "minVersion", "maxVersion":
		if !is("decimal", a.Value) {
			return true
		}
		version, _ := strconv.ParseFloat(Words(a.Value)[0], 64) // out of range is still on the right side of 1
		return version <= 1 == (a.Local == "minVersion")
	case "typeAvailable", "typeUnavailable":
		return allKnown(n, a, isBuiltinType) == (a.Local == "typeAvailable")
	case "facetAvailable", "facetUnavailable":
		return allKnown(n, a, IsFacet) == (a.Local == "facetAvailable")
	}
	return true
}

func allKnown(n *Node, a *Attr, known func(local string) bool) bool {
	return !slices.ContainsFunc(Words(a.Value), func(qname string) bool {
		name, _ := n.Resolve(qname)
		return name.Space != xmlbridge.XSDNamespace || !known(name.Local)
	})
}

func isBuiltinType(local string) bool { return local == "anyType" || datatype.Builtin(local) != nil }

// IsFacet reports whether kind is that of a facet.
func IsFacet(kind string) bool {
	r := grammar()[kind]
	return r != nil && r.attributes[0].name == "value"
}

// IsTypeOf11 reports whether a name in the XSD namespace is a type that XSD 1.1 added.
func IsTypeOf11(local string) bool {
	added := []string{"anyAtomicType", "dateTimeStamp", "dayTimeDuration", "yearMonthDuration", "error"}
	return slices.Contains(added, local)
}

func isElementOf11(n, parent *Node) bool {
	switch n.Kind {
	case "assert", "assertion", "alternative", "override", "openContent", "defaultOpenContent", "explicitTimezone":
		return true
	case "any", "group":
		return parent != nil && parent.Kind == "all"
	}
	return false
}

func isAttributeOf11(n *Node, r *rule, local string) bool {
	switch local {
	case "defaultAttributes", "defaultAttributesApply", "xpathDefaultNamespace", "inheritable":
		return true
	case "targetNamespace":
		return r.reference != nil
	case "ref":
		return n.Kind == "key" || n.Kind == "keyref" || n.Kind == "unique"
	}
	return false
}

func isExclusion(n *Node, local string) bool {
	return (n.Kind == "any" || n.Kind == "anyAttribute") && (local == "notNamespace" || local == "notQName")
}

// exclusion checks what a wildcard keeps out. It is the one part of XSD 1.1 that is read: only a name class.
func (c *checker) exclusion(n *Node, a *Attr) {
	if a.Local == "notNamespace" {
		if n.Attr("namespace") != nil {
			c.Errorf(a.Place, fault.Syntax, "xs:%s cannot have both namespace and notNamespace", n.Kind)
		}
		words := Words(a.Value)
		if len(words) == 0 || slices.Contains(words, "##any") || slices.Contains(words, "##other") {
			c.Errorf(a.Place, fault.Syntax, "notNamespace must be a list of URIs, ##targetNamespace and ##local")
		}
		return
	}
	for _, word := range Words(a.Value) {
		if word != "##defined" && (word != "##definedSibling" || n.Kind != "any") {
			c.qname(n, a, word)
		}
	}
}

func (c *checker) needs11(at diag.Place, feature string) { Needs11(c.Log, at, feature) }

// Needs11 reports that a feature belongs to XSD 1.1.
func Needs11(log *fault.Log, at diag.Place, feature string) {
	log.Errorf(at, fault.Needs11, "%s needs XSD 1.1, and xre reads XSD 1.0", feature).
		Hint("use an XSD 1.1 validator, or hide that part from 1.0 processors with vc:minVersion=\"1.1\"")
}
