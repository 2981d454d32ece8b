package doctype

import (
	"cmp"
	"slices"
	"strings"

	"github.com/xre/xre/internal/attlist"
	"github.com/xre/xre/internal/base/lists"
	"github.com/xre/xre/retype"
	"github.com/xre/xre/subtype/internal/witness"
	"github.com/xre/xre/xmlbridge"
)

// spellingChanges finds the names that have another prefix, and the xmlns attributes that are stricter.
// The same change in several elements is one.
func (c *comparison) spellingChanges() (changes []Change) {
	spelled := map[string]*xmlbridge.ElementDecl{}
	for _, e := range c.right.DTD.Elements {
		spelled[localPart(e.Name)] = e
	}
	add := func(e element, change Change, attribute, text string) {
		change.Elements, change.Witness = []string{e.Name}, c.having(e, attribute, text)
		changes = merged(changes, change)
	}
	for _, e := range c.elements {
		if c.right.DTD.Element(e.Name) != nil {
			c.attributeChanges(e, func(change Change, attribute, text string) { add(e, change, attribute, text) })
		} else if other := spelled[localPart(e.Name)]; other != nil && c.isKnown(e) {
			add(e, Change{Kind: PrefixChanged, Left: e.Place, Right: other.Place}, "", "")
		}
	}
	return changes
}

func localPart(name string) string { return name[strings.IndexByte(name, ':')+1:] }

// isKnown reports whether the right terms have the expanded name of e. If not, they show its loss themselves.
func (c *comparison) isKnown(e element) bool {
	names := e.way.Last().Leaf.Names()
	hasName := func(r *retype.Term) bool { return r.Names().Overlaps(names) }
	return slices.ContainsFunc(c.right.Start.Reachable(false), hasName)
}

// attributeChanges reports each change in an element's attributes, with the attribute that shows it, if one does.
func (c *comparison) attributeChanges(e element, found func(change Change, attribute, text string)) {
	for _, was := range attlist.Of(c.left.DTD, e.Name) {
		now := attlist.Find(c.right.DTD, e.Name, was.Name)
		change := Change{Names: []string{was.Name}, Left: was.Place, Right: c.right.DTD.Element(e.Name).Place}
		switch {
		case !isXMLNS(was) && now == nil && c.isRespelled(e, was):
			change.Kind = PrefixChanged
			found(change, was.Name, sampleOf(was))
		case !isXMLNS(was):
		case now == nil:
			change.Kind = XMLNSRemoved
			found(change, was.Name, cmp.Or(was.Default, c.left.Prefixes[declaredPrefix(was)], sampleOf(was)))
		default:
			if text, refused := c.refusedNamespace(was, now); refused {
				change.Kind, change.Right, change.Now = XMLNSNarrowed, now.Place, append(allowed(now), string(now.Type))
				found(change, was.Name, text)
			}
		}
	}
	for _, now := range attlist.Of(c.right.DTD, e.Name) {
		was := attlist.Find(c.left.DTD, e.Name, now.Name)
		if isXMLNS(now) && now.Presence == xmlbridge.Required && (was == nil || was.Presence != xmlbridge.Required) {
			found(Change{Kind: XMLNSRequired, Names: []string{now.Name}, Left: e.Place, Right: now.Place}, "", "")
		}
	}
}

func isXMLNS(a *xmlbridge.AttrDecl) bool {
	return a.Name == "xmlns" || strings.HasPrefix(a.Name, "xmlns:")
}

func declaredPrefix(a *xmlbridge.AttrDecl) string {
	return strings.TrimPrefix(strings.TrimPrefix(a.Name, "xmlns"), ":")
}

// isRespelled reports whether the right element has a prefixed attribute under another prefix.
func (c *comparison) isRespelled(e element, was *xmlbridge.AttrDecl) bool {
	isNamesake := func(now *xmlbridge.AttrDecl) bool {
		return !isXMLNS(now) && prefixOf(now.Name) != "" && localPart(now.Name) == localPart(was.Name)
	}
	return prefixOf(was.Name) != "" && slices.ContainsFunc(attlist.Of(c.right.DTD, e.Name), isNamesake)
}

// allowed returns the values of an attribute, or nil if they are not listed.
func allowed(a *xmlbridge.AttrDecl) []string {
	if a.Presence == xmlbridge.Fixed {
		return []string{a.Default}
	}
	return slices.Clone(a.Values)
}

func sampleOf(a *xmlbridge.AttrDecl) string {
	if values := allowed(a); values != nil {
		return values[0]
	}
	return "urn:example:other"
}

// refusedNamespace returns a value of the left xmlns attribute that the right one refuses.
func (c *comparison) refusedNamespace(was, now *xmlbridge.AttrDecl) (text string, refused bool) {
	values := allowed(now)
	if values == nil {
		return "http://example.org/other", now.Type != xmlbridge.AttrCDATA && now.Type != was.Type
	}
	// If namespaces are mapped, the schema's prefixes say what the right DTD's has become.
	values = append(values, c.right.Prefixes[declaredPrefix(now)])
	if allowed(was) == nil {
		return sampleOf(was), true
	}
	lost := lists.Filter(allowed(was), func(text string) bool { return !slices.Contains(values, text) })
	if lost == nil {
		return "", false
	}
	return lost[0], true
}

// having returns a document with e, and on that the attribute, if one is given as it is written.
func (c *comparison) having(e element, attribute, text string) *witness.Document {
	x, node := c.around(e)
	if x == nil || attribute == "" {
		return x
	}
	name := xmlbridge.Name{Local: attribute}
	if prefix, local, _ := strings.Cut(attribute, ":"); local != "" && prefix != "xmlns" {
		name = xmlbridge.Name{Space: c.left.Prefixes[prefix], Local: local}
	}
	node.Set(name, text)
	return x
}
