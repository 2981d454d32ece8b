package breaks

import (
	"cmp"
	"slices"

	"github.com/xre/xre/retype"
	"github.com/xre/xre/retype/datatype"
	"github.com/xre/xre/subtype/internal/hedge"
	"github.com/xre/xre/subtype/internal/search"
	"github.com/xre/xre/subtype/internal/shape"
	"github.com/xre/xre/xmlbridge"
)

// A finding is one way in which the content at a site is no longer accepted.
type finding struct {
	kind *kind
	site *site
	at   *site // where a document shows it, if that is a child of the site

	// The attribute or child it is about, and a second child where order is concerned.
	names, other     retype.NameClass
	left, right      *retype.Term // the leaves with those names, where there are any
	was, now         int
	group            *retype.Term // the repetition of several children, on the left, that gave the child its count
	sample, test     string
	wasText, nowText *datatype.Type
	types            []xmlbridge.Name
	pairs            []pair       // all that an order or an exclusion is about
	joint            bool         // the count is of the group's children together
	model            *retype.Term // the part of the right content that is at fault, where no simpler rule is
	total            bool         // nothing on the left fits the model
	open             bool         // it could not be shown that the site has no further finding

	fine search.Side // the values that it does not describe

	// details tell it from other changes of its kind to the same names.
	details []string
	// late is set if the short form of identifiers does not count it. It then has that of twin, if any.
	late bool
	twin *finding

	// A finding that is retold as part of a larger edit has its original. One about a named type has the name.
	original    *finding
	typeName    string
	onAttribute bool

	// inside returns content that shows it. That is nil if there is none, and doubtful if that is not known.
	inside  func() (*hedge.Value, error)
	content *retype.Content
}

// An exam compares the two sides of one site, feature by feature.
type exam struct {
	*walker
	site        *site
	left, right search.Side

	// What the findings so far are about, and the rest of the exam leaves out.
	attributes, letters retype.NameClass
	unrepeated          []*finding // of groups that may no longer repeat

	found []*finding
	// tied are the names that do not say whether the right accepts a child, and children
	// those that have several partners.
	tied     retype.NameClass
	children []judged
}

func (w *walker) examine(s *site) *exam {
	left := w.Live(s.Content.Type)
	if s.tightened != nil {
		left = w.Shape.WithoutAttributes(left, shape.XSINames) // that finding has them
	}
	x := &exam{walker: w, site: s, left: w.side(s, s.Content, left), right: w.rightSide(s)}
	if w.Pool.Holds(w.question(s, w.labels(left), w.labels)) {
		return x
	}
	candidates := *s
	candidates.rights = w.plausible(left, s.rights)
	x.right = w.rightSide(&candidates)
	x.right.Term = w.unmerged(x.right.Term, left)
	if x.right.Term == retype.Never {
		x.add(finding{kind: typeRequired}, retype.Never)
		return x
	}
	x.attributeChanges()
	if x.attributes.Contains(nilAttribute) && w.Shape.Required(left).Contains(nilAttribute) {
		return x // what a nil element holds says nothing more
	}
	x.textChanges()
	x.childChanges()
	x.orderChanges()
	x.attributeCombinations()
	x.otherChanges()
	return x
}

// unmerged narrows each right name that has several namespaces, as it does when they are mapped to one,
// to those that the left uses. That makes no difference to the left's values, and lets the name be counted.
func (w *walker) unmerged(right, left *retype.Term) *retype.Term {
	return w.Shape.Edit(right, shape.HasLeaves, func(leaf *retype.Term) *retype.Term {
		_, _, names := leaf.Names().Form()
		if len(names) < 2 || !leaf.Names().IsFinite() || names[0].Local != names[len(names)-1].Local {
			return leaf
		}
		used := leaf.Names().Intersect(w.Shape.Alphabet(left).Union(w.Shape.AttributeNames(left)))
		if used.IsEmpty() {
			used = retype.Named(names[0])
		}
		if leaf.Op() == retype.OpAttribute {
			return w.Store.Attribute(used, leaf.Text())
		}
		return w.Store.Rename(leaf, used)
	})
}

var nilAttribute = xmlbridge.Name{Space: xmlbridge.XSINamespace, Local: "nil"}

// plausible leaves out the alternatives that need an attribute which left cannot give them, unless that is all.
func (w *walker) plausible(left *retype.Term, rights []*retype.Content) []*retype.Content {
	kept := slices.DeleteFunc(slices.Clone(rights), func(c *retype.Content) bool {
		_, _, names := w.Shape.Required(left).Union(w.Shape.Required(c.Type)).Form()
		return slices.ContainsFunc(names, func(name xmlbridge.Name) bool {
			return shape.Disjoint(valuesOf(left, retype.Named(name)), valuesOf(c.Type, retype.Named(name)))
		})
	})
	if len(kept) == 0 {
		return rights
	}
	return kept
}

// valuesOf returns the values that attributes with these names may have in t.
func valuesOf(t *retype.Term, names retype.NameClass) *datatype.Type {
	var types []*datatype.Type
	for _, leaf := range shape.AttributeLeaves(names, t) {
		types = append(types, leaf.Text())
	}
	if len(types) == 1 {
		return types[0]
	}
	return datatype.Union(types...)
}

// add records a finding that a left value shows by not being of the type fine.
func (x *exam) add(f finding, fine *retype.Term) *finding {
	return x.addAgainst(f, search.Side{Term: fine, Skips: x.site.Leaf != nil})
}

func (x *exam) addAgainst(f finding, fine search.Side) *finding {
	attributes, letters := f.names, retype.NameClass{}
	if !f.kind.attribute {
		attributes, letters = letters, f.names.Union(f.other)
	}
	x.attributes, x.letters = x.attributes.Union(attributes), x.letters.Union(letters)
	f.fine = fine
	f.inside = func() (*hedge.Value, error) {
		q := search.Question{Left: x.left, Right: []search.Side{fine}, Joined: x.site.Leaf != nil}
		if v := x.clearest(q, x.freed(x.right.Term, attributes, letters)); v != nil {
			return v, nil
		}
		return x.Pool.Smallest(q)
	}
	x.record(&f)
	return &f
}

// clearest returns an answer to q that has nothing else wrong with it, as it also fits the given term; or nil.
//
// To intersect the contents of children can take a comparison of the whole schema. So it first
// goes by their names, which is enough if the value has no children but those that it is about.
func (x *exam) clearest(q search.Question, otherwiseFine *retype.Term) *hedge.Value {
	if !q.Joined {
		return nil
	}
	within := func(t *retype.Term) *hedge.Value {
		q.Left = x.Algebra.Inside(x.left, search.Side{Term: t, Skips: true}, false)
		return x.Pool.Example(x.Pool.Modestly(q))
	}
	v, checked := within(x.labels(otherwiseFine)), x.Index(otherwiseFine)
	hasOthers := false
	cmp.Or(v, hedge.Empty).Each(func(part *hedge.Value) {
		isChecked := func(e *retype.Term) bool { return e.Element().Content().Type != x.Store.Any() }
		hasOthers = hasOthers || part.Kind == hedge.KindElement &&
			slices.ContainsFunc(checked.Overlapping(part.Names), isChecked)
	})
	if hasOthers {
		return within(otherwiseFine)
	}
	return v
}

func (x *exam) record(f *finding) {
	f.site, f.content = x.site, x.site.Content
	x.found, x.findings = append(x.found, f), append(x.findings, f)
}

// without returns t with the given attributes and items taken out of its values.
func (w *walker) without(t *retype.Term, attributes, letters retype.NameClass) *retype.Term {
	return w.Shape.Edit(t, shape.HasLeaves, func(leaf *retype.Term) *retype.Term {
		switch {
		case leaf.Op() == retype.OpAttribute && leaf.Names().Overlaps(attributes):
			return w.Store.Optional(w.Store.Attribute(leaf.Names().Except(attributes), leaf.Text()))
		case leaf.Op() == retype.OpAttribute || !w.Shape.Letters(leaf).Overlaps(letters):
			return leaf
		case leaf.Op() == retype.OpText:
			return retype.Empty
		}
		return w.Store.Optional(w.Store.Rename(leaf, w.Shape.Letters(leaf).Except(letters)))
	})
}

// freed returns t with the given attributes and items allowed anywhere, with any content.
func (w *walker) freed(t *retype.Term, attributes, letters retype.NameClass) *retype.Term {
	children := w.Store.Interleave(w.without(t, attributes, letters), w.AnyItems(letters))
	return w.Store.Seq(w.anyAttributes(attributes), children)
}

func (w *walker) anyAttributes(names retype.NameClass) *retype.Term {
	return w.Store.Star(w.Store.Attribute(names, datatype.String()))
}

func allBut(names retype.NameClass) retype.NameClass { return retype.AnyName().Except(names) }

func first(leaves []*retype.Term) *retype.Term {
	if len(leaves) == 0 {
		return nil
	}
	return leaves[0]
}

const manyLeaves = 8

// otherChanges reports what is still rejected once all that has been found is set aside.
func (x *exam) otherChanges() {
	rest := func(t *retype.Term) *retype.Term { return x.without(x.labels(t), x.attributes, x.letters) }
	// Values that use a removed name are accounted for, unless that is all of them.
	left := x.Shape.Within(x.left.Term, x.Shape.Alphabet(x.right.Term))
	left = x.Shape.WithoutAttributes(left, allBut(x.Shape.AttributeNames(x.right.Term)))
	if left == retype.Never && x.site.Leaf == nil {
		return
	}
	if left == retype.Never {
		left = x.left.Term
	}
	q := x.question(x.site, x.without(left, x.attributes, x.letters), rest)
	if x.letters.Overlaps(shape.TextName) {
		q.Left.Skips = false
	}
	if x.Pool.Holds(q) {
		return
	}
	attributes, letters := x.attributes, x.letters
	f := &finding{kind: contentChanged}
	x.blame(f, q.Left.Term, rest(x.right.Term))
	freed := func(t *retype.Term) *retype.Term { return x.freed(x.labels(t), attributes, letters) }
	f.inside = func() (*hedge.Value, error) { return x.Pool.Smallest(x.question(x.site, left, freed)) }
	if v, _ := f.inside(); v.Certain() {
		// The attributes are worth naming only if the children alone would do.
		children := v.Replace(func(part *hedge.Value) *hedge.Value {
			if part.Kind == hedge.KindAttribute {
				return hedge.Empty
			}
			return part
		})
		bare := func(t *retype.Term) *retype.Term { return x.without(t, retype.AnyName(), letters) }
		bareNames := func(t *retype.Term) *retype.Term { return bare(x.labels(t)) }
		if !x.Pool.Holds(x.question(x.site, bare(left), bareNames)) {
			v = children
		}
		f.sample = x.outline(v, "empty content")
	}
	x.record(f)
}

// typesGone reports the types that xsi:type may name on the left only.
func (w *walker) typesGone(s *site, types []xmlbridge.Name) {
	typed := *s
	typed.typed = true
	f := &finding{kind: typeRemoved, site: &typed, types: types}
	hasVariants := func(r *retype.Term) bool { return r.Element().Content().Variants != nil }
	if !slices.ContainsFunc(s.partners, hasVariants) && w.right.Language != retype.XSD {
		f.kind, f.types = typeUnknown, nil
	}
	for _, name := range f.types {
		f.details = append(f.details, name.Local)
	}
	for _, c := range s.Content.Variants.Of(types[0]) {
		if f.content == nil && w.Minimal(c.Type) != nil {
			f.content = c
		}
	}
	f.inside = func() (*hedge.Value, error) { return w.Minimal(f.content.Type), nil }
	w.findings = append(w.findings, f)
}
