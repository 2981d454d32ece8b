package breaks

import (
	"github.com/xre/xre/diag"
	"github.com/xre/xre/internal/base/lists"
	"github.com/xre/xre/retype"
	"github.com/xre/xre/retype/datatype"
	"github.com/xre/xre/subtype/internal/example"
)

// An Examiner finds the changes in one place at a time, for those who pair the elements themselves.
type Examiner struct {
	w     *walker
	words wording
}

// Examiner returns one for two versions.
func (v Versions) Examiner(f *example.Finder) Examiner {
	return Examiner{newWalker(f, v.Left, v.Right), v.wording()}
}

// A Place is an old element, with all that it may hold, and the new contents that may take that.
// With no element, it is the top of the document.
type Place struct {
	Element *retype.Term
	Old     *retype.Content
	News    []*retype.Content
}

// A Finding is one way in which the new contents of a place refuse the old one. What it describes, all of them refuse.
type Finding struct {
	Kind      diag.Code // as it is for old documents
	Names     retype.NameClass
	Attribute bool
	// Pairs are children of which the first may no longer come before the second.
	Pairs [][2]retype.NameClass
	// Count is a new minimum or maximum.
	Count    int
	Was, Now *datatype.Type // of a text or an attribute
	Lost     []string       // the listed values that only Was has
	Model    *retype.Term   // the part of the new content that is at fault, where no simpler rule is

	found *finding
}

// Examine returns the findings at a place. It goes by the names of the children, and does not look inside them.
func (x Examiner) Examine(p Place) []Finding {
	s := &site{Step: example.Step{Leaf: p.Element, Content: p.Old}, rights: p.News, parent: x.w.top}
	if p.Element != nil {
		s.names = p.Element.Names()
	}
	return lists.Map(x.w.examine(s).found, func(f *finding) Finding {
		return Finding{
			Kind: f.kind.name, Names: f.names, Attribute: f.kind.attribute, Count: f.now, Model: f.model, found: f,
			Pairs: lists.Map(f.pairs, pair.names),
			Was:   f.wasText, Now: f.nowText, Lost: missingValues(f.wasText, f.nowText),
		}
	})
}

func (p pair) names() [2]retype.NameClass { return [2]retype.NameClass{p.earlier, p.later} }

// Describe puts findings of one kind into a sentence, as for the break that they make.
func (x Examiner) Describe(group []Finding) string {
	findings := lists.Map(group, func(f Finding) *finding { return f.found })
	if first := findings[0]; first.kind == elementRemoved && lists.All(findings, (*finding).isAtTop) {
		findings[0] = first.as(rootRemoved)
	}
	return x.words.describe(findings).Message
}

func (f *finding) isAtTop() bool { return f.site.Leaf == nil }

// Spell returns a name as the sentences have it.
func (x Examiner) Spell(names retype.NameClass, attribute bool) string {
	return x.words.subject(names, attribute)
}

// Renaming returns that of the attributes, or the children, of two contents.
func (x Examiner) Renaming(left, right *retype.Term, attributes bool) Renaming {
	return x.w.renaming(left, right, attributes)
}

// Labels returns t with any content in each of its elements.
func (x Examiner) Labels(t *retype.Term) *retype.Term { return x.w.labels(t) }
