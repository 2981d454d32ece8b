package mend

import (
	"cmp"
	"slices"

	"github.com/xre/xre/internal/base/lists"
	"github.com/xre/xre/internal/base/spelling"
	"github.com/xre/xre/internal/remedy"
	"github.com/xre/xre/retype"
	"github.com/xre/xre/retype/datatype"
	"github.com/xre/xre/subtype/internal/breaks"
	"github.com/xre/xre/subtype/internal/search"
	"github.com/xre/xre/subtype/internal/shape"
	"github.com/xre/xre/xmlbridge"
)

// An outline is all that the findings at a place depend on. Many places may share one.
type outline struct {
	name     xmlbridge.Name
	old, new *retype.Term
}

// settle wishes for what each finding at a place calls for.
func (p *planner) settle(at *place) {
	findings := p.findings.Of(outline{at.name, p.examiner.Labels(at.old), p.examiner.Labels(at.new)},
		func(outline) []breaks.Finding { return p.examiner.Examine(p.examined(at)) })
	isAboutChildren := func(f breaks.Finding) bool { return !f.Attribute && f.Kind != "element-removed" }
	rearranging, findings := p.rearrange(at, findings)
	if len(rearranging.Groups) > 0 {
		findings = slices.DeleteFunc(findings, isAboutChildren) // they are judged again in the next pass
	}
	for _, f := range findings {
		if a, has := p.answer(at, f); has {
			p.wishes = append(p.wishes, wish{Action: a, at: at, findings: []breaks.Finding{f}})
		}
	}
	if rearranging.change != "" {
		p.wishes = append(p.wishes, rearranging)
	}
}

func (p *planner) examined(at *place) breaks.Place {
	if at.isTop() {
		return breaks.Place{Old: &retype.Content{Type: at.old}, News: []*retype.Content{{Type: at.new}}}
	}
	old := *at.olds[0].Element().Content()
	old.Type = at.old
	element := p.Store.Define(&retype.Element{Names: retype.Named(at.name)}, func() *retype.Content { return &old })
	return breaks.Place{Element: element, Old: element.Element().Content(), News: p.contents(at.news)}
}

var locationHints = retype.Named(
	xmlbridge.Name{Space: xmlbridge.XSINamespace, Local: "schemaLocation"},
	xmlbridge.Name{Space: xmlbridge.XSINamespace, Local: "noNamespaceSchemaLocation"})

// answer returns the action for a finding, unless no pattern can describe it.
func (p *planner) answer(at *place, f breaks.Finding) (remedy.Action, bool) {
	a := remedy.Action{Verb: remedy.Stop}
	subject := p.examiner.Spell(f.Names, f.Attribute)
	switch {
	case f.Attribute && f.Names.Equal(retype.Named(shape.TypeAttribute)):
		return a, false
	case f.Kind == "attribute-removed" && shape.Includes(locationHints, f.Names):
		return remedy.Action{Verb: remedy.Drop, Part: remedy.Part{Names: locationHints, Attribute: true}}, true
	case f.Kind == "attribute-removed" || f.Kind == "element-removed":
		return p.removed(at, f), true
	case f.Kind == "attribute-narrowed":
		a.Part, a.MayDrop = remedy.Part{Names: f.Names, Attribute: true}, !p.Shape.Required(at.new).Overlaps(f.Names)
		a.Condition, a.Accepted = refused(f.Was, f.Now, f.Lost), accepted(f.Now)
		a.Question = "choose a new value for " + subject
	case at.isTop():
		return a, false
	case f.Kind == "text-narrowed":
		now := p.textOf(at.new)
		a.Condition, a.Accepted = refused(p.textOf(at.old), now, f.Lost), accepted(now)
		a.Question = "choose a new value"
		return a, !at.old.HasElements()
	default:
		return p.misfit(at, f, subject)
	}
	return a, true
}

func (p *planner) removed(at *place, f breaks.Finding) remedy.Action {
	a := remedy.Action{Verb: remedy.Stop, Part: remedy.Part{Names: f.Names, Attribute: f.Attribute}}
	a.Question, a.MayDrop = "decide what becomes of "+p.examiner.Spell(f.Names, f.Attribute), !at.isTop()
	renaming := p.examiner.Renaming(at.old, at.new, f.Attribute)
	old := lists.Find(renaming.Gone, func(leaf *retype.Term) bool { return leaf.Names().Equal(f.Names) })
	if old == nil {
		return a
	}
	_, candidates := renaming.Of(old)
	a.Renames = lists.Map(likeliest(old, candidates), partOf)
	a.MayUnwrap = !f.Attribute && !at.isTop() && p.Shape.Alphabet(inside(old)).Overlaps(p.Shape.Alphabet(at.new))
	return a
}

const fewCandidates = 3

// likeliest orders the new names that an old one may have by their spelling. Of many, the unlike ones say nothing.
func likeliest(old *retype.Term, candidates []*retype.Term) []*retype.Term {
	likeness := func(now *retype.Term) float64 { return spelling.Likeness(nameOf(old).Local, nameOf(now).Local) }
	if len(candidates) > fewCandidates {
		candidates = lists.Filter(candidates, func(now *retype.Term) bool { return likeness(now) >= 0.5 })
	}
	slices.SortStableFunc(candidates, func(a, b *retype.Term) int { return cmp.Compare(likeness(b), likeness(a)) })
	return candidates[:min(len(candidates), fewCandidates)]
}

// accepted returns the values of a type if it lists them, and otherwise one that it has.
func accepted(t *datatype.Type) []string {
	if sample, exists := t.Sample(nil); exists && t.Values() == nil {
		return []string{sample.Text}
	}
	return t.Values()
}

// maxLost is the most values that a condition lists, if it could name a shorter type.
const maxLost = 8

// refused returns a condition for the texts that only one type has.
func refused(was, now *datatype.Type, lost []string) remedy.Condition {
	isShorter := len(lost) <= max(maxLost, len(now.Values()))
	if len(lost) > 0 && isShorter && len(was.Values()) > 0 {
		return remedy.Condition{Values: lost}
	}
	return remedy.Condition{Allowed: now}
}

// maxModel is the size up to which a pattern may repeat the new content model.
const maxModel = 400

// misfit returns the stop for a finding about the element as a whole.
func (p *planner) misfit(at *place, f breaks.Finding, subject string) (remedy.Action, bool) {
	a, s := remedy.Action{Verb: remedy.Stop}, p.Store
	switch f.Kind {
	case "attribute-required":
		a.Fine, a.Question = s.Seq(s.Attribute(f.Names, datatype.String()), s.Any()), "choose a value for "+subject
		a.Missing = remedy.Part{Names: f.Names, Attribute: true}
		a.Accepted = shape.AttributeLeaves(f.Names, at.new)[0].Text().Values()
	case "element-required", "minimum-raised":
		a.Fine, a.Question = p.atLeast(f.Names, f.Count), "supply "+subject
		a.Missing = remedy.Part{Names: f.Names}
	case "maximum-lowered":
		a.Having, a.Question = p.atLeast(f.Names, f.Count+1), "decide which "+subject+" to keep"
		if !f.Names.IsFinite() {
			a.Question = "decide which of these elements to keep"
		}
		a.Advice = "merge them, keep the first, or repeat the parent for each"
	case "order-changed", "now-exclusive":
		a.Having, a.Question = p.withPairs(f.Pairs), "decide how these children are to stand"
		a.Advice = "move one of them, drop it, or split the parent in two"
	case "text-removed":
		blank, _ := datatype.Pattern(`\s*`) // it is well formed
		words := s.Text(datatype.Except(datatype.String(), blank))
		a.Having, a.Question = s.Seq(s.Any(), words, s.Any()), "decide where the text is to go"
		a.Advice = "put it in a child"
	case "attributes-changed":
		a.Fine, a.Question = s.Seq(s.AnyAttributes(), f.Model, s.AnyChildren()), "choose attributes that go together"
		a.Advice = "drop or add an attribute, so that the second pattern fits"
	case "content-changed":
		if at.old.HasText() && !p.takesBlanks(p.model(at)) {
			return a, false // white space is text there, so the model would stop valid documents
		}
		a.Fine, a.Question = p.model(at), "make the content fit the new model"
		a.Advice = "drop, add or move a child, so that the second pattern fits"
	default:
		return a, false
	}
	return a, a.Fine == nil || a.Fine.Size() <= maxModel
}

// takesBlanks reports whether a pattern still matches when white space is put anywhere in its values.
func (p *planner) takesBlanks(model *retype.Term) bool {
	spaced := p.Store.Interleave(model, p.Store.Star(p.Store.Text(shape.Blank())))
	return p.Pool.Holds(p.Pool.Modestly(search.Inside(search.Side{Term: spaced}, search.Side{Term: model})))
}

// model returns the new content of a place, with its attributes only where its children are tied to them.
func (p *planner) model(at *place) *retype.Term {
	_, children := p.Store.Factor(at.new)
	if children.HasAttributes() {
		return p.examiner.Labels(at.new)
	}
	return p.WithChildren(p.examiner.Labels(children))
}

// atLeast returns the contents with so many children that have some names.
func (p *planner) atLeast(names retype.NameClass, n int) *retype.Term {
	s, child := p.Store, p.AnyItem(names)
	if n <= 2 {
		return s.Seq(append(slices.Repeat([]*retype.Term{s.Any(), child}, n), s.Any())...)
	}
	return p.WithChildren(p.Counted(names, n, retype.Unbounded))
}

// withPairs returns the contents in which one of the pairs occurs. Package breaks has the same set in the form that is
// quickest to search. This is a pattern for people to read, so children with the same followers go together.
func (p *planner) withPairs(pairs [][2]retype.NameClass) *retype.Term {
	var earlier []retype.NameClass
	later := map[string]retype.NameClass{}
	for _, pair := range pairs {
		earlier, later[pair[0].Key()] = append(earlier, pair[0]), later[pair[0].Key()].Union(pair[1])
	}
	var ways []*retype.Term
	followers := func(names retype.NameClass) string { return later[names.Key()].Key() }
	for _, alike := range lists.Groups(earlier, followers) {
		ways = append(ways, p.Store.Seq(p.AnyItem(shape.Union(alike)), p.Store.Any(), p.AnyItem(later[alike[0].Key()])))
	}
	return p.Store.Seq(p.Store.Any(), p.Store.Choice(ways...), p.Store.Any())
}
