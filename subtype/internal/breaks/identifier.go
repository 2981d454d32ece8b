package breaks

import (
	"cmp"
	"crypto/sha256"
	"fmt"
	"slices"
	"strings"

	"github.com/xre/xre/diag"
	"github.com/xre/xre/internal/base/memo"
	"github.com/xre/xre/retype"
	"github.com/xre/xre/subtype/internal/shape"
	"github.com/xre/xre/xmlbridge"
)

// Users store identifiers, so their form is promised:
//
//	KIND:OWNER[+HASH][/SUBJECT[+HASH]][~DETAIL][.N]
//
// They hold local names, and no line or example, which change with edits and releases. The detail says
// which change of its kind it is, so that an identifier accepts no other.
//
// The short form has no detail, counts no late finding, and does not tell [namesakes] apart. It is what the first
// release printed, so it must stay as it is, and go on accepting every such change to the same names.

func (w wording) identifier(group []*finding, details ...string) string {
	for _, f := range group {
		details = append(details, f.details...)
	}
	if f := group[0]; f.kind == typeNarrowed || f.kind == attributeDeclared {
		// These are about a declaration, whichever elements use it.
		return string(w.code(f.kind)) + ":" + cmp.Or(f.typeName, "@"+localName(f.names)) + detail(sorted(details))
	}
	return w.names(group, w.namesakes()) + detail(sorted(details))
}

// Identifier returns the identifier of something that has no owner.
func Identifier(kind diag.Code, details []string) string { return string(kind) + detail(details) }

// plainDetail matches what can stand in an identifier as it is: in a shell, in YAML, and before ".N".
var plainDetail = memo.Regexp(`^[A-Za-z0-9_-]{1,40}$`)

func detail(details []string) string {
	switch {
	case len(details) == 0:
		return ""
	case len(details) == 1 && plainDetail().MatchString(details[0]):
		return "~" + details[0]
	}
	return "~" + hash(strings.Join(details, "\x00"))
}

func (w wording) shortIdentifier(group []*finding) string { return w.names(group, nil) }

// names returns an identifier up to its detail.
func (w wording) names(group []*finding, q qualifiers) string {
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
	parts := slices.Concat(digest(ownerPaths(group, q)), digest(sorted(subjects)))
	return strings.TrimSuffix(string(w.code(group[0].kind))+":"+strings.Join(parts, "/"), ":")
}

func sorted(names []string) []string { return slices.Compact(slices.Sorted(slices.Values(names))) }

// digest shortens several names to the first and a hash of all, so that accepting a
// break does not accept it for further names.
func digest(names []string) []string {
	if len(names) < 2 {
		return names
	}
	sum := sha256.Sum256([]byte(strings.Join(names, " ")))
	return []string{fmt.Sprintf("%s+%x", names[0], sum[:3])}
}

func ownerPaths(group []*finding, q qualifiers) (owners []string) {
	for _, f := range group {
		if f.site.Leaf != nil {
			owners = append(owners, ownerPath(f.site, q))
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
func ownerPath(s *site, q qualifiers) string {
	if name := sharedType(s); name.Local != "" {
		return name.Local
	}
	own := q[s.Leaf.Element().Place]
	path := own.parent + localName(s.names) + own.number
	if s.Content != s.Leaf.Element().Content() && s.Content.TypeName.Local != "" {
		path += "=" + s.Content.TypeName.Local
	}
	if s.Leaf.Element().Local && s.parent.Leaf != nil {
		return ownerPath(s.parent, q) + "/" + path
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
