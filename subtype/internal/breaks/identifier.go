package breaks

import (
	"crypto/sha256"
	"fmt"
	"slices"
	"strings"

	"github.com/xre/xre/retype"
	"github.com/xre/xre/subtype/internal/shape"
	"github.com/xre/xre/xmlbridge"
)

// Users store identifiers, so their form is promised:
//
//	KIND:OWNER[+HASH][/SUBJECT[+HASH]][.N]
//
// They are made of local names only. They hold no line, type or example, which change with edits and releases.

func (w wording) identifier(group []*finding) string {
	var subjects []string
	for _, f := range group {
		switch {
		case f.kind == orderChanged || f.kind == nowExclusive || f.kind == nilRemoved || f.kind == namespaceChanged:
		case f.names.IsEmpty() || f.names.Equal(shape.TextName):
		case f.kind.attribute:
			subjects = append(subjects, "@"+localName(f.names))
		default:
			subjects = append(subjects, localName(f.names))
		}
	}
	parts := slices.Concat(digest(ownerPaths(group)), digest(sorted(subjects)))
	return strings.TrimSuffix(string(w.code(group[0].kind))+":"+strings.Join(parts, "/"), ":")
}

func sorted(names []string) []string { return slices.Compact(slices.Sorted(slices.Values(names))) }

// digest shortens several names to the first and a hash of all, so that accepting a break does not accept it for further names.
func digest(names []string) []string {
	if len(names) < 2 {
		return names
	}
	sum := sha256.Sum256([]byte(strings.Join(names, " ")))
	return []string{fmt.Sprintf("%s+%x", names[0], sum[:3])}
}

func ownerPaths(group []*finding) (owners []string) {
	for _, f := range group {
		if f.site.Leaf != nil {
			owners = append(owners, ownerPath(f.site))
		}
	}
	return sorted(owners)
}

func localName(names retype.NameClass) string {
	name, single := names.Single()
	switch {
	case !single:
		return "_"
	case name.Space == xmlbridge.XMLNamespace:
		return "xml:" + name.Local
	}
	return name.Local
}

// ownerPath names the declaration of a site's content: a named type, or else
// the element, with its ancestors up to one that is global or has a named type.
func ownerPath(s *site) string {
	if name := sharedType(s); name.Local != "" {
		return name.Local
	}
	path := localName(s.names)
	if s.Content != s.Leaf.Element().Content() && s.Content.TypeName.Local != "" {
		path += "=" + s.Content.TypeName.Local
	}
	if s.Leaf.Element().Local && s.parent.Leaf != nil {
		return ownerPath(s.parent) + "/" + path
	}
	return path
}

// distinguish numbers the breaks that would share an identifier, in the order of their declarations.
func distinguish(breaks []Break) {
	alike := map[string][]*Break{}
	for i := range breaks {
		alike[breaks[i].ID] = append(alike[breaks[i].ID], &breaks[i])
	}
	for _, same := range alike {
		slices.SortStableFunc(same, func(a, b *Break) int { return a.Left.Offset - b.Left.Offset })
		for i, b := range same[1:] {
			b.ID += fmt.Sprintf(".%d", i+2)
		}
	}
}
