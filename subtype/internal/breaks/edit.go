package breaks

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/xre/xre/internal/base/lists"
	"github.com/xre/xre/retype"
	"github.com/xre/xre/retype/datatype"
	"github.com/xre/xre/subtype/internal/shape"
	"github.com/xre/xre/xmlbridge"
)

// One edit of a schema should be one break. The findings with one cause are about one declaration. Here those of
// several declarations are joined where an edit reaches them all, through a type, a wildcard or xsi:type.

// joinEdits joins the groups that share an edit, and gives their findings the kinds that the edit is known by.
func joinEdits(groups []group) (joined []group) {
	plain := map[string][]group{}
	for _, g := range groups {
		if f := g.shown[0]; !f.needsXSI() {
			plain[f.change()] = append(plain[f.change()], g)
		}
	}
	classes := lists.Map(groups, func(g group) retype.NameClass {
		keys := slices.Concat(lists.Map(g.all, (*finding).edits)...)
		// A group with an edit of its own is no echo: it would tie that edit to another that only looks alike.
		if origin := lists.Find(plain[g.shown[0].change()], g.echoes); len(keys) == 0 && origin.all != nil {
			keys = append(keys, fmt.Sprintf("%p", origin.all[0]))
		}
		keys = append(keys, fmt.Sprintf("%p", g.all[0]))
		return retype.Named(lists.Map(keys, func(key string) xmlbridge.Name { return xmlbridge.Name{Local: key} })...)
	})
	component, count := shape.Groups(classes)
	joined = make([]group, count)
	for i, g := range groups {
		joined[component[i]].all = append(joined[component[i]].all, g.all...)
	}
	for i, g := range joined {
		joined[i] = newGroup(g.all).retold()
	}
	return joined
}

// echoes reports whether g is in a type that derives from one with the same change, and so has inherited it.
func (g group) echoes(origin group) bool {
	return slices.ContainsFunc(origin.shown, func(f *finding) bool { return g.shown[0].site.derivesFrom(f.site) })
}

// edits returns a key for each edit that a finding may stem from. Groups that share a key are joined.
func (f *finding) edits() []string {
	switch {
	case f.site.tightened != nil:
		return []string{fmt.Sprint("wildcard ", f.site.tightened.ID())}
	case f.kind == nowChecked:
		return []string{fmt.Sprint("wildcard ", f.left.ID())}
	case f.kind == typeRemoved:
		return lists.Map(f.types, func(name xmlbridge.Name) string { return "lost " + name.String() })
	case f.isNewlyDeclared():
		return []string{"declared " + f.names.Key()}
	case f.narrowedType() != "":
		return []string{"type " + f.narrowedType()}
	case len(f.pairs) > 0 && f.left.Element().Local:
		return []string{f.change() + declared(f.left.Element().Place, "")} // derived types inherit the order
	}
	return nil
}

// change stands for what a finding says, wherever it is.
func (f *finding) change() string {
	return fmt.Sprint(f.kind.name, f.names.Key(), f.other.Key(), f.details)
}

// isNewlyDeclared reports whether f is about an attribute that an xs:anyAttribute passed, and that is now checked.
func (f *finding) isNewlyDeclared() bool {
	isPassed := f.kind == attributeNarrowed && !f.left.Names().IsFinite() && f.names.Overlaps(f.site.Content.Wildcard)
	return isPassed && f.right.Names().IsFinite() && f.names.Overlaps(f.site.rights[0].Wildcard)
}

// narrowedType returns the named text type whose edit a finding shows, if any.
// That is the innermost one that has changed, which others may restrict, list or unite.
func (f *finding) narrowedType() (name string) {
	for was, now := f.wasText, f.nowText; was != nil && was.Key() != now.Key(); was, now = changedPart(was, now) {
		if was.Name() != now.Name() {
			break
		}
		name = cmp.Or(was.Name(), name)
	}
	return name
}

// changedPart returns the one part in which two types differ, or nil.
func changedPart(was, now *datatype.Type) (l, r *datatype.Type) {
	if len(was.Parts()) != len(now.Parts()) {
		return nil, nil
	}
	for i, part := range was.Parts() {
		switch {
		case part.Key() == now.Parts()[i].Key():
		case l != nil:
			return nil, nil
		default:
			l, r = part, now.Parts()[i]
		}
	}
	return l, r
}

// retold returns g with the findings shown that say best what the edit was.
func (g group) retold() group {
	first := g.shown[0]
	differs := func(f *finding) bool { return f.kind != first.kind || !f.names.Equal(first.names) }
	switch checked := lists.Filter(g.all, func(f *finding) bool { return f.kind == nowChecked }); {
	case len(checked) > 0:
		g.shown = checked
	case first.isNewlyDeclared():
		g.shown = lists.Map(g.shown, func(f *finding) *finding { return f.as(attributeDeclared) })
	case first.narrowedType() != "" && slices.ContainsFunc(g.shown, differs):
		name := first.narrowedType()
		g.shown = lists.Map(g.shown, func(f *finding) *finding {
			retold := f.as(typeNarrowed)
			retold.typeName, retold.onAttribute = name, f.kind.attribute
			return retold
		})
	}
	return g
}

func (f *finding) as(k *kind) *finding {
	retold := *f
	retold.kind, retold.original = k, f
	return &retold
}
