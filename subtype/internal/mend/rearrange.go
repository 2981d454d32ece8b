package mend

import (
	"slices"
	"strings"

	"github.com/xre/xre/internal/base/lists"
	"github.com/xre/xre/internal/base/phrase"
	"github.com/xre/xre/internal/remedy"
	"github.com/xre/xre/retype"
	"github.com/xre/xre/subtype/internal/breaks"
	"github.com/xre/xre/subtype/internal/shape"
)

// A rearranging builds one element anew: its children in another order or inside wrappers, and with what it lacks.
type rearranging struct {
	*planner
	at       *place
	action   remedy.Action
	supplied []remedy.Supply // the children
	changes  []string
}

// rearrange returns the wish for that, which has no change if there is none to make, and the findings that it leaves.
func (p *planner) rearrange(at *place, findings []breaks.Finding) (wish, []breaks.Finding) {
	if at.isTop() {
		return wish{}, findings
	}
	r := rearranging{planner: p, at: at, action: remedy.Action{Verb: remedy.Rearrange}}
	var rest []breaks.Finding
	for _, f := range findings {
		if !r.isWrapped(f) && !r.supplies(f) {
			rest = append(rest, f)
		}
	}
	if !at.old.HasText() && (len(at.wrappers)+len(r.supplied) > 0 || slices.ContainsFunc(rest, isReordering)) {
		r.group()
	}
	return wish{Action: r.action, at: at, change: strings.Join(r.changes, ", and ")}, rest
}

func isReordering(f breaks.Finding) bool { return f.Kind == "order-changed" }

func (r *rearranging) isWrapped(f breaks.Finding) bool {
	holds := func(w wrapper) bool { return w.names.Overlaps(f.Names) }
	return f.Kind == "element-removed" && !r.at.old.HasText() && slices.ContainsFunc(r.at.wrappers, holds)
}

// supplies notes the attribute or child that a finding requires, if it has a default or just one possible value.
// An old default comes first, since that is what a document meant by leaving it out.
func (r *rearranging) supplies(f breaks.Finding) bool {
	name, single := f.Names.Single()
	var values []string
	switch {
	case !single:
	case f.Kind == "attribute-required":
		values = r.attributeValues(f.Names)
	case f.Kind == "element-required" && f.Count == 1 && !r.at.old.HasText() && !r.mingles(f.Names):
		values = r.childValues(f.Names)
	}
	if len(values) != 1 {
		return false
	}
	supply := remedy.Supply{Name: name, Value: values[0]}
	if f.Attribute {
		supply.IfMissing = r.Shape.AttributeNames(r.at.old).Contains(name)
		r.action.Supplies = append(r.action.Supplies, supply)
	} else {
		supply.IfMissing = r.childNames(r.at.old).Contains(name)
		r.supplied = append(r.supplied, supply)
	}
	r.changes = append(r.changes, r.examiner.Spell(f.Names, f.Attribute)+" is now required")
	return true
}

// mingles reports whether an old child shares its block with others. No group would then tell that it is missing.
func (r *rearranging) mingles(child retype.NameClass) bool {
	old := r.childNames(r.at.old)
	return slices.ContainsFunc(r.blocks(), func(block retype.NameClass) bool {
		own := block.Intersect(old)
		return own.Overlaps(child) && !own.Equal(child)
	})
}

func (r *rearranging) attributeValues(names retype.NameClass) (values []string) {
	name, _ := names.Single()
	leaves := shape.AttributeLeaves(names, r.at.new)
	for _, c := range r.contents(slices.Concat(r.at.olds, r.at.news)) {
		if d := shape.Declaration(c, name).Default; d != nil && leaves[0].Text().Accepts([]byte(d.Text), nil) {
			return []string{d.Text}
		}
	}
	if len(leaves) > 1 {
		return nil
	}
	return plainValues(leaves[0])
}

// plainValues returns the listed values of a text or an attribute, unless they need a prefix to be bound.
func plainValues(leaf *retype.Term) []string {
	if leaf.Text().Primitive() == "QName" || leaf.Text().Primitive() == "NOTATION" {
		return nil
	}
	return leaf.Text().Values()
}

func (r *rearranging) childValues(names retype.NameClass) []string {
	all := r.contents(r.Index(r.at.new).Overlapping(names))
	if len(all) != 1 || !r.Shape.Required(all[0].Type).IsEmpty() {
		return nil
	}
	switch children := r.withoutAttributes(all[0].Type); {
	case all[0].Default != nil:
		return []string{all[0].Default.Text}
	case children == retype.Empty && !r.hasAttributes(all[0].Type):
		return []string{""}
	case children.Op() == retype.OpText:
		return plainValues(children)
	}
	return nil
}

// blocks cuts the new children wherever none from behind the cut may come before one from in front of it.
// So the children of a valid element are sorted by block already, and to sort them changes nothing.
func (r *rearranging) blocks() (blocks []retype.NameClass) {
	letters := lists.FlatMap(shape.Classes(r.Elements(r.at.new)), r.Index(r.at.new).Regions)
	letters = lists.DistinctBy(letters, retype.NameClass.Key)
	after := shape.Precedence(r.at.new, letters)
	end, earliest := len(letters), len(letters)
	for i := len(letters) - 1; i >= 0; i-- {
		earliest = min(earliest, i)
		if after[i].Sign() != 0 {
			earliest = min(earliest, int(after[i].TrailingZeroBits()))
		}
		if earliest == i {
			blocks, end = append(blocks, shape.Union(letters[i:end])), i
		}
	}
	slices.Reverse(blocks)
	return blocks
}

// group sorts the old children into the blocks, and joins the neighbours that are in order already.
func (r *rearranging) group() {
	var groups []remedy.Group
	for _, block := range r.blocks() {
		for _, g := range r.groupsOf(block) {
			last := len(groups) - 1
			if last >= 0 && isPlain(g) && isPlain(groups[last]) && !r.mayPrecede(g, groups[last]) {
				groups[last].Names = groups[last].Names.Union(g.Names)
			} else {
				groups = append(groups, g)
			}
		}
	}
	if r.isUnsorted(groups) {
		r.changes = append(r.changes, "the order has changed")
	} else if lists.All(groups, isPlain) {
		return
	}
	// Children that are gone must be in some group too, for the clauses that stop at them.
	names := lists.Map(groups, func(g remedy.Group) retype.NameClass { return g.Names })
	if gone := r.childNames(r.at.old).Except(shape.Union(names)); !gone.IsEmpty() {
		if !slices.ContainsFunc(groups, isPlain) {
			groups = append(groups, remedy.Group{})
		}
		plain := &groups[slices.IndexFunc(groups, isPlain)]
		plain.Names = plain.Names.Union(gone)
	}
	r.action.Groups = groups
}

func isPlain(g remedy.Group) bool { return g.Wrapper.Local == "" && g.Supply == nil }

// groupsOf returns the groups that make up a block. There are several only if it has something to wrap or supply.
func (r *rearranging) groupsOf(block retype.NameClass) (groups []remedy.Group) {
	own := block.Intersect(r.childNames(r.at.old))
	for _, w := range r.at.wrappers {
		if block.Overlaps(w.element.Names()) {
			needed, _ := shape.Count(r.at.new, w.element.Names())
			had, _ := shape.Count(r.at.old, w.names)
			groups = append(groups, remedy.Group{Names: w.names, Wrapper: nameOf(w.element), Optional: needed+had == 0})
			r.changes = append(r.changes, r.spell(w.element)+" now holds "+r.list(w.names))
		}
	}
	for _, supply := range r.supplied {
		switch {
		case !block.Contains(supply.Name):
		case supply.IfMissing: // it does not mingle, so own is that child alone
			return append(groups, remedy.Group{Names: own, Supply: &supply})
		default:
			groups = append(groups, remedy.Group{Supply: &supply})
		}
	}
	if !own.IsEmpty() {
		groups = append(groups, remedy.Group{Names: own})
	}
	return groups
}

func (r *rearranging) list(names retype.NameClass) string {
	spell := func(name retype.NameClass) string { return r.examiner.Spell(name, false) }
	return phrase.And(phrase.Some(lists.Map(shape.Regions(names, nil), spell))...)
}

// mayPrecede reports whether an old element may have a child of one group before one of another.
func (r *rearranging) mayPrecede(a, b remedy.Group) bool {
	return shape.Precedence(r.at.old, []retype.NameClass{a.Names, b.Names})[0].Bit(1) == 1
}

func (r *rearranging) isUnsorted(groups []remedy.Group) bool {
	for i, g := range groups {
		if slices.ContainsFunc(groups[:i], func(earlier remedy.Group) bool { return r.mayPrecede(g, earlier) }) {
			return true
		}
	}
	return false
}
