package dtdsyntax

import "strings"

// TagRules are what an attribute-list declaration does to a start tag, in the form that a scanner wants.
type TagRules struct {
	ByName     map[string]*AttrRule
	Defaults   []*AttrRule
	Tokenized  bool // some attribute is not CDATA
	Namespaced bool // some default is a namespace declaration
}

// An AttrRule is the rule for one attribute.
type AttrRule struct {
	*AttrDecl
	Outside             bool // it is declared in the external subset or in a parameter entity
	Index               int  // in Defaults
	RawName, RawDefault []byte
}

// RulesFor returns the rules for the start tags of an element type, or nil if there are none.
func (l *Reader) RulesFor(element []byte) *TagRules {
	if l.DTD == nil || l.DTD.attlists[string(element)] == nil {
		return nil
	}
	return &l.DTD.attlists[string(element)].rules
}

// HasOutsideElementContent reports whether a declaration outside the document gives an element type only children.
func (l *Reader) HasOutsideElementContent(element string) bool {
	e := l.DTD.Element(element)
	return e != nil && e.external && e.Content == ElementContent
}

// addAttr adds the declaration of an attribute, unless an earlier one binds (section 3.3).
func (g *Grammar) addAttr(element string, a *AttrDecl) {
	list := g.attlists[element]
	if list == nil {
		list = &Attlist{Element: element, rules: TagRules{ByName: map[string]*AttrRule{}}}
		g.attlists[element], g.Attlists = list, append(g.Attlists, list)
	}
	rules := &list.rules
	if rules.ByName[a.Name] != nil {
		return
	}
	rule := &AttrRule{AttrDecl: a, Outside: a.external}
	rules.ByName[a.Name], list.Attrs = rule, append(list.Attrs, a)
	rules.Tokenized = rules.Tokenized || a.Type != AttrCDATA
	if a.Presence >= Fixed {
		rule.Index, rule.RawName, rule.RawDefault = len(rules.Defaults), []byte(a.Name), []byte(a.Default)
		rules.Defaults = append(rules.Defaults, rule)
		rules.Namespaced = rules.Namespaced || a.Name == "xmlns" || strings.HasPrefix(a.Name, "xmlns:")
	}
}
