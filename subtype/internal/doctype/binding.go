package doctype

import (
	"slices"
	"strings"

	"github.com/xre/xre/diag"
	"github.com/xre/xre/internal/attlist"
	"github.com/xre/xre/retype"
	"github.com/xre/xre/xmlbridge"
)

// bindingChanges finds the prefixes that the right DTD's defaults may leave unbound, which makes a
// document malformed: it no longer supplies an xmlns attribute, or newly supplies an attribute with a prefix.
func (c *comparison) bindingChanges() (changes []Change) {
	for _, e := range c.elements {
		for _, now := range attlist.Of(c.right.DTD, e.Name) {
			was := attlist.Find(c.left.DTD, e.Name, now.Name)
			prefix := prefixOf(now.Name)
			switch {
			case isXMLNS(now):
				prefix = declaredPrefix(now)
				lostDefault := attlist.HasDefault(was) && !attlist.HasDefault(now)
				if !lostDefault || now.Presence == xmlbridge.Required || !c.uses(prefix) {
					continue
				}
			case prefix == "" || prefix == "xml" || !attlist.HasDefault(now) || isAlwaysThere(was):
				continue
			}
			if !c.mayBeUnbound(prefix, e) {
				continue
			}
			change := Change{Kind: XMLNSRequired, Elements: []string{e.Name}, Names: []string{"xmlns:" + prefix}}
			change.Left, change.Right = e.Place, now.Place
			if !isXMLNS(now) && len(e.way) == 1 {
				change.Witness = c.withDoctype(c.having(e, "", ""))
			}
			changes = merged(changes, change)
		}
	}
	return changes
}

func prefixOf(name string) string { return name[:max(strings.IndexByte(name, ':'), 0)] }

func isAlwaysThere(a *xmlbridge.AttrDecl) bool { return a != nil && a.Presence != xmlbridge.Implied }

// uses reports whether a left document can have a name with a prefix.
func (c *comparison) uses(prefix string) bool {
	has := func(a *xmlbridge.AttrDecl) bool { return prefixOf(a.Name) == prefix }
	return prefix != "" && slices.ContainsFunc(c.elements, func(e element) bool {
		return prefixOf(e.Name) == prefix || slices.ContainsFunc(attlist.Of(c.left.DTD, e.Name), has)
	})
}

// mayBeUnbound reports whether some way down to an element passes none on which the right DTD makes sure of a prefix.
func (c *comparison) mayBeUnbound(prefix string, target element) bool {
	names := map[diag.Place]string{}
	for _, e := range c.elements {
		names[e.Place] = e.Name
	}
	seen := map[*retype.Term]bool{}
	for queue := slices.Clone(c.Elements(c.left.Start)); len(queue) > 0; queue = queue[1:] {
		e := queue[0]
		if seen[e] || isAlwaysThere(attlist.Find(c.right.DTD, names[e.Element().Place], "xmlns:"+prefix)) {
			continue
		}
		if e.Element().Place == target.Place {
			return true
		}
		seen[e] = true
		queue = append(queue, c.Elements(e.Element().Content().Type)...)
	}
	return false
}
