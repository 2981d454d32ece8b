package breaks

import (
	"slices"
	"strings"

	"github.com/xre/xre/subtype/internal/doctype"
)

// declarationKinds are the words for the changes between two DTDs that their terms do not show.
var declarationKinds = map[doctype.Kind]*kind{
	doctype.EntityRemoved: {"entity-removed", "entity-added", false,
		"the DTD no longer declares the entity {x}", "the DTD newly declares the entity {x}",
		"documents that refer to {x}"},
	doctype.EntityChanged: {"entity-changed", "entity-altered", false,
		"the text of the entity {x} has changed", "the text of the entity {x} has changed",
		"documents that refer to {x} where only one of the texts fits"},
	doctype.NotationRemoved: {"notation-removed", "notation-added", false,
		"the DTD no longer declares the notation {x}", "the DTD newly declares the notation {x}",
		"documents that declare an entity with the notation {x}"},
	doctype.PrefixChanged: {"prefix-changed", "prefix-new", true,
		"the prefix of {on}{in} has changed", "the prefix of {on}{in} has changed", "documents that have {on}{in}"},
	doctype.XMLNSRemoved: {"xmlns-removed", "xmlns-added", true,
		"{x} is no longer allowed on {in}", "{x} is newly allowed on {in}", "documents that have {x} on {any}"},
	doctype.XMLNSNarrowed: {"xmlns-narrowed", "xmlns-widened", true,
		"{x} on {in} no longer accepts every namespace that it did", "{x} on {in} now accepts another namespace",
		"documents in which {x} on {any} has such a value"},
	doctype.XMLNSRequired: {"xmlns-required", "xmlns-optional", true,
		"{x} on {in} is now required", "{x} on {in} is no longer required", "documents in which {any} has no {x}"},
}

// OfDeclarations puts a change between two DTDs into words. Its names are as they are written.
func (v Versions) OfDeclarations(c doctype.Change) Break {
	k, names := declarationKinds[c.Kind], slices.Clone(c.Names)
	if k.attribute {
		for i := range names {
			names[i] = "@" + names[i]
		}
	}
	b := Break{Kind: v.wording().code(k), Left: c.Left, Right: c.Right, Message: k.backward}
	b.Elements, b.Subjects = c.Elements, names
	b.ID = string(b.Kind) + ":" + strings.Join(slices.Concat(digest(sorted(c.Elements)), digest(sorted(names))), "/")
	if len(c.Now) > 0 {
		b.ID += "~" + hash(strings.Join(c.Now, "\x00"))
	}
	if v.Forward {
		b.Message = k.forward
	}
	subject, owners, on := list(quoted(names), "or"), quoted(c.Elements), ""
	if subject != "" {
		on = subject + " on "
	}
	fill := strings.NewReplacer("{x}", subject, "{on}", on, "{in}", list(owners, "or"), "{any}", anyOf(owners))
	b.Message, b.Affects = fill.Replace(b.Message), fill.Replace(k.affects)
	return b
}

func quoted(names []string) (all []string) {
	for _, name := range names {
		all = append(all, "`"+name+"`")
	}
	return all
}
