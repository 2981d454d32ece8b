package mend

import (
	"fmt"
	"slices"
	"strings"
	"unicode"

	"github.com/xre/xre/internal/base/lists"
	"github.com/xre/xre/internal/remedy"
	"github.com/xre/xre/retype"
	"github.com/xre/xre/retype/datatype"
	"github.com/xre/xre/subtype/internal/breaks"
	"github.com/xre/xre/subtype/internal/shape"
	"github.com/xre/xre/xmlbridge"
)

// A reshaping explains the names that are gone from a place by those that are new in it.
// Readings that rest on equal names are tried before those that rest on place and type.
type reshaping struct {
	*planner
	at                   *place
	children, attributes breaks.Renaming // what is not explained yet
	// moved gives the new definitions for old children that live on under another name, or further in or out.
	moved map[xmlbridge.Name][]*retype.Term
}

// A wrapper is a new child that holds all the old ones with some names.
type wrapper struct {
	element *retype.Term
	names   retype.NameClass
}

func (p *planner) reshape(at *place) map[xmlbridge.Name][]*retype.Term {
	r := reshaping{planner: p, at: at, moved: map[xmlbridge.Name][]*retype.Term{}}
	r.children = p.examiner.Renaming(p.Live(at.old), at.new, false)
	r.attributes = p.examiner.Renaming(at.old, at.new, true)
	if !at.isTop() {
		r.wrap()
		r.unwrap()
		r.convert()
	}
	r.rename(r.children)
	r.rename(r.attributes)
	return r.moved
}

func (r *reshaping) wish(a remedy.Action, format string, args ...any) {
	r.wishes = append(r.wishes, wish{Action: a, at: r.at, change: fmt.Sprintf(format, args...)})
}

func partOf(leaf *retype.Term) remedy.Part {
	return remedy.Part{Names: leaf.Names(), Attribute: leaf.Op() == retype.OpAttribute}
}

func nameOf(leaf *retype.Term) xmlbridge.Name {
	name, _ := leaf.Names().Single()
	return name
}

func (p *planner) spell(leaf *retype.Term) string {
	return p.examiner.Spell(leaf.Names(), leaf.Op() == retype.OpAttribute)
}

// explain takes some leaves, old or new, out of what is left to explain.
func (r *reshaping) explain(leaves ...*retype.Term) {
	isLeft := func(leaf *retype.Term) bool { return !slices.Contains(leaves, leaf) }
	for _, list := range []*[]*retype.Term{&r.children.Gone, &r.children.New, &r.attributes.Gone, &r.attributes.New} {
		*list = lists.Filter(*list, isLeft)
	}
}

func inside(e *retype.Term) *retype.Term { return e.Element().Content().Type }

func (p *planner) hasAttributes(t *retype.Term) bool {
	return !p.Shape.AttributeNames(t).Except(shape.XSINames).IsEmpty()
}

// wrap finds the new children that declare old ones which are gone. One that needs an attribute needs a person.
func (r *reshaping) wrap() {
	holds := func(w, old *retype.Term) bool {
		return r.Shape.Alphabet(r.declared(inside(w))).Overlaps(old.Names()) && r.Shape.Required(inside(w)).IsEmpty()
	}
	for _, w := range r.children.New {
		held := lists.Filter(r.children.Gone, func(old *retype.Term) bool {
			isRival := func(other *retype.Term) bool { return other != w && holds(other, old) }
			return holds(w, old) && !slices.ContainsFunc(r.children.New, isRival) && !r.isSuccessor(w, old)
		})
		if len(held) == 0 {
			continue
		}
		for _, old := range held {
			r.moved[nameOf(old)] = r.Index(inside(w)).Overlapping(old.Names())
		}
		names := shape.Union(shape.Classes(held))
		if r.wrapsEach(w, names) {
			a := remedy.Action{Verb: remedy.Wrap, Part: remedy.Part{Names: names}, To: partOf(w)}
			r.wish(a, "each %s is now inside its own %s", r.spell(held[0]), r.spell(w))
		} else {
			r.at.wrappers = append(r.at.wrappers, wrapper{w, names})
		}
		r.explain(append(held, w)...)
	}
}

// isSuccessor reports whether two elements hold the same children, so that the one is not around the other.
func (r *reshaping) isSuccessor(a, b *retype.Term) bool {
	return inside(a).HasElements() && r.childNames(inside(a)).Equal(r.childNames(inside(b)))
}

func (r *reshaping) wrapsEach(w *retype.Term, names retype.NameClass) bool {
	_, had := shape.Count(r.at.old, names)
	_, inOne := shape.Count(inside(w), names)
	_, wrappers := shape.Count(r.at.new, w.Names())
	return inOne == 1 && had > 1 && wrappers > 1
}

// unwrap finds the old children that held nothing but elements, which may now stand in their place.
func (r *reshaping) unwrap() {
	for _, old := range r.children.Gone {
		names := r.childNames(inside(old))
		freed := lists.Filter(r.children.New, func(e *retype.Term) bool { return names.Overlaps(e.Names()) })
		isPlain := !inside(old).HasText() && !r.hasAttributes(inside(old)) && names.IsFinite()
		if isPlain && len(freed) > 0 && shape.Includes(r.childNames(r.at.new), names) {
			a := remedy.Action{Verb: remedy.Unwrap, Part: partOf(old)}
			r.wish(a, "%s is gone from around its children", r.spell(old))
			r.explain(append(freed, old)...)
		}
	}
}

// convert finds the attributes that have become children, and the reverse.
func (r *reshaping) convert() {
	for _, old := range slices.Concat(r.attributes.Gone, r.children.Gone) {
		for _, now := range slices.Concat(r.attributes.New, r.children.New) {
			if old.Op() != now.Op() && letters(old) == letters(now) && r.mayConvert(old, now) {
				a := remedy.Action{Verb: remedy.Rename, Part: partOf(old), To: partOf(now), Flat: true}
				r.wish(a, "%s has become %s", r.spell(old), r.spell(now))
				r.explain(old, now)
				break
			}
		}
	}
}

// letters returns a local name without its case and its punctuation.
func letters(leaf *retype.Term) string {
	isMark := func(r rune) bool { return !unicode.IsLetter(r) && !unicode.IsDigit(r) }
	return strings.ToLower(strings.Join(strings.FieldsFunc(nameOf(leaf).Local, isMark), ""))
}

func (r *reshaping) mayConvert(old, now *retype.Term) bool {
	if old.Op() == retype.OpAttribute {
		return r.Shape.Required(inside(now)).IsEmpty() && !shape.Disjoint(old.Text(), r.textOf(inside(now)))
	}
	_, most := shape.Count(r.at.old, old.Names())
	isText := !inside(old).HasElements() && !r.hasAttributes(inside(old))
	return most == 1 && isText && !shape.Disjoint(r.textOf(inside(old)), now.Text())
}

// textOf returns the texts that may be all the children in a content.
func (p *planner) textOf(t *retype.Term) *datatype.Type {
	if text, ok := p.Store.TextOf(p.withoutAttributes(t)); ok {
		return text
	}
	return datatype.String()
}

func (p *planner) withoutAttributes(t *retype.Term) *retype.Term {
	return p.Shape.Edit(t, (*retype.Term).HasAttributes, func(*retype.Term) *retype.Term { return retype.Empty })
}

func (r *reshaping) rename(renaming breaks.Renaming) {
	for _, old := range renaming.Gone {
		now, _ := renaming.Of(old)
		if now == nil {
			continue
		}
		a := remedy.Action{Verb: remedy.Rename, Part: partOf(old), To: partOf(now), Flat: true}
		if !a.Part.Attribute {
			r.moved[nameOf(old)] = r.Index(r.at.new).Overlapping(now.Names())
			a.Flat = !inside(old).HasElements() && !r.hasAttributes(inside(old))
		}
		r.wish(a, "%s is likely called %s now", r.spell(old), r.spell(now))
	}
}
