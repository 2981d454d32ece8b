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

// A Version is the one of XSD that a schema is read in.
type Version struct{ Is11 bool }

func (v Version) String() string {
	if v.Is11 {
		return "1.1"
	}
	return "1.0"
}

func (v Version) grammar() map[string]*rule {
	if v.Is11 {
		return grammar11()
	}
	return grammar10()
}

// IsFacet reports whether kind is that of a facet.
func (v Version) IsFacet(kind string) bool {
	r := v.grammar()[kind]
	return r != nil && (r.attribute("value") != nil || kind == "assertion")
}

func (v Version) isBuiltinType(local string) bool {
	return local == "anyType" || datatype.Builtin(local) != nil || v.Is11 && IsTypeOf11(local)
}

// IsTypeOf11 reports whether a name in the XSD namespace is a type that XSD 1.1 added.
func IsTypeOf11(local string) bool {
	added := []string{"anyAtomicType", "dateTimeStamp", "dayTimeDuration", "yearMonthDuration", "error"}
	return slices.Contains(added, local)
}

func isElementOf11(n *Node) bool { return grammar11()[n.Kind] != nil && grammar10()[n.Kind] == nil }

func isAttributeOf11(r *rule, local string) bool {
	revised := grammar11()[r.name]
	return revised.attribute(local) != nil || local == "ref" && revised.reference != nil
}

// only11 reports what only a schema that is meant for XSD 1.1 would have.
func (c *checker) only11(at diag.Place, feature string) {
	c.Wants11 = true
	Needs11(c.Log, at, feature)
}

// Needs11 reports that a feature belongs to XSD 1.1.
func Needs11(log *fault.Log, at diag.Place, feature string) {
	log.Errorf(at, fault.Needs11, "%s needs XSD 1.1, and the schema is read as 1.0", feature).
		Hint("use --xsd-version 1.1")
}

const versioningNamespace = "http://www.w3.org/2007/XMLSchema-versioning"

// failedCondition returns the vc: attribute that hides n, or nil (XSD 1.1 Structures, §4.2.2).
func (c *checker) failedCondition(n *Node) *Attr {
	for i := range n.Attrs {
		if a := &n.Attrs[i]; a.Space == versioningNamespace && !c.holds(n, a) {
			return a
		}
	}
	return nil
}

// holds evaluates a condition. XSD 1.0 knows no rule against one that cannot be read, and ignores it.
func (c *checker) holds(n *Node, a *Attr) bool {
	switch a.Local {
	case "minVersion", "maxVersion":
		if c.Is11 {
			c.value(n, a, "decimal")
		}
		return !is("decimal", a.Value) || decimal(a.Value) <= decimal(c.String()) == (a.Local == "minVersion")
	case "typeAvailable", "typeUnavailable":
		return c.allKnown(n, a, c.isBuiltinType) == (a.Local == "typeAvailable")
	case "facetAvailable", "facetUnavailable":
		return c.allKnown(n, a, c.IsFacet) == (a.Local == "facetAvailable")
	}
	return true
}

func decimal(text string) float64 {
	number, _ := strconv.ParseFloat(strings.TrimSpace(text), 64) // out of range is still on the right side
	return number
}

func (c *checker) allKnown(n *Node, a *Attr, known func(local string) bool) bool {
	if c.Is11 {
		c.value(n, a, "QNames")
	}
	return !slices.ContainsFunc(Words(a.Value), func(qname string) bool {
		name, _ := n.Resolve(qname)
		return name.Space != xmlbridge.XSDNamespace || !known(name.Local)
	})
}
