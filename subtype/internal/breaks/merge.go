package breaks

import (
	"cmp"
	"fmt"
	"iter"
	"slices"

	"github.com/xre/xre/diag"
	"github.com/xre/xre/internal/base/lists"
	"github.com/xre/xre/retype"
	"github.com/xre/xre/subtype/internal/shape"
	"github.com/xre/xre/xmlbridge"
)

// A Break is the findings that stem from one change, put into words.
type Break struct {
	ID               string
	ShortIDs         []string // what the first release called it, or its parts
	Kind             diag.Code
	Message, Affects string
	Left, Right      diag.Place
	XSI, Wildcard    bool
	// The whole lists, which sentences abridge.
	Elements, Subjects, Values []string
	RenamedTo                  string

	// Documents yields a few values that should show the break, best first. One may be doubtful.
	// It yields none if the break turns out to affect no document.
	Documents iter.Seq2[Document, error]
	// Either may be set. Hits gives the nodes of an element that the break applies to, and
	// IsFault knows it by what the validator says.
	Hits    func(*Element) []xmlbridge.Node
	IsFault func(*diag.Diagnostic) bool
}

// A group is the findings that one edit explains.
type group struct {
	all []*finding
	// shown leaves out those behind an xsi:type or a wildcard, if a plain document shows the same.
	shown []*finding
}

func (w *walker) merge(words wording) (breaks []Break) {
	for _, f := range w.findings {
		w.refine(f)
	}
	short := w.shortIdentifiers(words)
	w.separates = true
	groups := joinEdits(w.groups(w.findings))
	said := map[string]int{}
	for _, g := range groups {
		said[words.describe(g.shown).Message]++
	}
	for _, g := range groups {
		words := words
		words.withParents = said[words.describe(g.shown).Message] > 1
		b := w.breakOf(g, words)
		b.ShortIDs = distinctly(g.all, func(f *finding) string { return cmp.Or(short[f], short[f.twin]) })
		breaks = append(breaks, b)
	}
	distinguish(breaks)
	return breaks
}

func (w *walker) breakOf(g group, words wording) Break {
	b := words.describe(g.shown)
	b.Documents = w.documents(g, words)
	b.ID = words.identifier(g.shown, w.unshownDetails(g)...)
	if words.withParents {
		// A sentence names one parent of an element, which may have others. So the risk names none.
		words.withParents = false
		b.Affects = words.describe(g.shown).Affects
	}
	b.Affects += words.furtherRisk(g)
	b.Wildcard = lists.All(g.shown, w.needsWildcard)
	if to := w.renamedTo(g.shown[0]); !to.IsEmpty() && len(b.Subjects) == 1 {
		b.RenamedTo = words.spelled(to, g.shown[0].kind.attribute)
	}
	b.Hits = func(e *Element) (nodes []xmlbridge.Node) {
		for _, f := range g.all {
			nodes = append(nodes, w.hits(f, e)...)
		}
		return nodes
	}
	return b
}

func newGroup(all []*finding) group {
	underWildcard := func(f *finding) bool { return !f.site.names.IsFinite() }
	return group{all, preferably(preferably(all, (*finding).needsXSI), underWildcard)}
}

func (w *walker) groups(findings []*finding) []group {
	return w.fold(lists.Map(lists.Groups(findings, w.cause), newGroup))
}

// shortIdentifiers returns the short form for each finding that has one.
func (w *walker) shortIdentifiers(words wording) map[*finding]string {
	early := slices.DeleteFunc(slices.Clone(w.findings), func(f *finding) bool { return f.late })
	groups := w.groups(early)
	breaks := make([]Break, len(groups))
	for i, g := range groups {
		breaks[i].ID = words.shortIdentifier(g.shown)
		breaks[i].Left, _ = places(g.shown[0])
	}
	distinguish(breaks)
	short := map[*finding]string{}
	for i, g := range groups {
		for _, f := range g.all {
			short[f] = breaks[i].ID
		}
	}
	if len(early) == 0 {
		// With no other finding, these were the one break that no element explained.
		for _, f := range w.findings {
			short[f] = string(words.code(unexplained))
		}
	}
	return short
}

// preferably returns a group without the lesser findings, unless that is all of them.
func preferably(group []*finding, lesser func(*finding) bool) []*finding {
	if kept := slices.DeleteFunc(slices.Clone(group), lesser); len(kept) > 0 {
		return kept
	}
	return group
}

// ManyChildren is how many children must leave the same parents to count as one edit of a content model.
const ManyChildren = 8

// fold joins the breaks for children that all leave the same parents, but live on elsewhere.
func (w *walker) fold(groups []group) (folded []group) {
	var remaining []retype.NameClass
	for _, e := range w.right.Start.Reachable(false) {
		if e.Names().IsFinite() {
			remaining = append(remaining, e.Names())
		}
	}
	remain := shape.Union(remaining)
	for _, alike := range lists.Groups(groups, func(g group) string {
		if f := g.shown[0]; f.kind != elementRemoved || !f.names.Overlaps(remain) {
			return fmt.Sprintf("%p", f)
		}
		return fmt.Sprint(g.shown[0].needsXSI(), ownerPaths(g.shown, nil))
	}) {
		if len(alike) < ManyChildren {
			folded = append(folded, alike...)
			continue
		}
		var one group
		for _, g := range alike {
			one = group{append(one.all, g.all...), append(one.shown, g.shown...)}
		}
		folded = append(folded, one)
	}
	return folded
}

func (f *finding) needsXSI() bool {
	name, _ := f.names.Single()
	return f.site.typed || name.Space == xmlbridge.XSINamespace && name != nilAttribute
}

// refine gives a finding the narrower kind that it is better known by, and the details that its names call for.
func (w *walker) refine(f *finding) {
	name, single := f.names.Single()
	if !single && !f.names.IsEmpty() {
		f.details = append(f.details, hash(f.names.Key()))
	}
	switch {
	case f.kind == elementRemoved && f.site.Leaf != nil && single && w.staysRoot(name):
		// To remove it as a root too would be a further change, with the same owners.
		f.details = append(f.details, "inside")
	case f.kind == attributeRemoved && name == nilAttribute:
		f.kind = nilRemoved
	case f.kind == elementRemoved && f.site.Leaf == nil:
		f.kind = rootRemoved
		if w.Shape.Alphabet(w.right.Start).Overlaps(retype.InSpace(name.Space)) {
			return
		}
		for _, r := range w.Elements(w.right.Start) {
			if other, _ := r.Names().Single(); single && other.Local == name.Local {
				f.kind, f.other, f.right = namespaceChanged, r.Names(), r
			}
		}
	}
}

func (w *walker) staysRoot(name xmlbridge.Name) bool {
	return w.Shape.Alphabet(w.left.Start).Contains(name) && w.Shape.Alphabet(w.right.Start).Contains(name)
}

// cause returns a string that is the same for findings that one edit explains.
func (w *walker) cause(f *finding) string {
	name, _ := f.names.Single()
	subject := string(f.kind.name) + " " + f.names.Key() + " " + f.other.Key()
	switch f.kind {
	case namespaceChanged:
		return string(f.kind.name) + name.Space
	case typeRemoved, typeUnknown:
		return fmt.Sprint(subject, f.types)
	case nowDeclared:
		return fmt.Sprint(subject, w.separates && f.site.tightened != nil)
	case nowChecked:
		return fmt.Sprintf("%p", f)
	case attributesChanged:
		return subject + f.sample
	case elementRemoved, rootRemoved:
		return fmt.Sprint(f.names.Key(), declared(f.left.Element().Place, w.owner(f.site)))
	case elementRequired, minimumRaised, maximumLowered, orderChanged, nowExclusive:
		if f.group != nil {
			return fmt.Sprint(f.kind.name, f.group.ID(), f.was, f.now, w.owner(f.site))
		}
		return fmt.Sprint(subject, f.was, f.now, w.model(f))
	case attributeNarrowed, textNarrowed:
		if f.namedType() != "" {
			return fmt.Sprint("type ", f.left.Text().Key(), f.right.Text().Key(), f.kind.name, f.names.Key())
		}
	}
	if !f.kind.attribute || f.kind == nilRemoved {
		return subject + w.owner(f.site)
	}
	// XSD says where an attribute is declared. In the other languages, equal declarations are one term.
	switch {
	case name.Space == xmlbridge.XSINamespace:
		return subject
	case f.kind == attributeRequired && w.right.Language == retype.XSD:
		return subject + declared(attributePlace(f.site.rights[0], f.names), w.owner(f.site))
	case f.kind == attributeRequired:
		return fmt.Sprint(subject, f.right.ID())
	case f.right != nil:
		subject += f.right.Text().Key()
	}
	if w.left.Language == retype.XSD {
		return subject + declared(attributePlace(f.site.Content, f.names), w.owner(f.site))
	}
	return fmt.Sprint(subject, f.left.ID())
}

// namedType returns the name of the text type that a finding is about, if it has the same on both sides.
func (f *finding) namedType() string {
	if f.left == nil || f.right == nil || f.left.Text().Name() != f.right.Text().Name() {
		return ""
	}
	return f.left.Text().Name()
}

func declared(at diag.Place, otherwise string) string {
	if at.Source == nil {
		return otherwise
	}
	return fmt.Sprint(at.Source.Name, at.Offset)
}

// owner stands for the declaration of a site's content: its type, if both sides name
// the same one, and otherwise its element.
func (w *walker) owner(s *site) string {
	if name := sharedType(s); name.Local != "" {
		return name.String()
	}
	if s.Leaf == nil {
		return ""
	}
	return declared(s.Leaf.Element().Place, fmt.Sprint(s.Leaf.ID()))
}

// sharedType returns the name of the schema's own type that both sides of s have, if they do.
func sharedType(s *site) xmlbridge.Name {
	name := s.Content.TypeName
	if name.Space != xmlbridge.XSDNamespace && len(s.rights) > 0 && name == s.rights[0].TypeName {
		return name
	}
	return xmlbridge.Name{}
}

// model stands for the declaration that says how a child occurs. A local element's own
// declaration says so, even where it is inherited; for a global one it is the content model.
func (w *walker) model(f *finding) string {
	if f.right != nil && f.right.Element().Local && f.other.IsEmpty() {
		return declared(f.right.Element().Place, w.owner(f.site))
	}
	return w.owner(f.site)
}

// places returns where a finding stands in each schema, as closely as that is known.
func places(f *finding) (left, right diag.Place) {
	of := func(owner *retype.Term, c *retype.Content, leaf *retype.Term) diag.Place {
		var own, element diag.Place
		if f.kind.attribute {
			own = attributePlace(c, f.names)
		} else if leaf != nil && leaf.Op() == retype.OpElement && (owner == nil || leaf.Element().Local) {
			own = leaf.Element().Place
		}
		if owner != nil {
			element = owner.Element().Place
			if c.Simple && !f.kind.attribute && sharedType(f.site).Local == "" {
				return element
			}
		}
		return cmp.Or(own, c.Place, element)
	}
	left = of(f.site.Leaf, f.site.Content, f.left)
	if len(f.site.rights) > 0 {
		right = of(first(f.site.partners), f.site.rights[0], f.right)
	}
	return left, right
}

func attributePlace(c *retype.Content, names retype.NameClass) diag.Place {
	name, _ := names.Single()
	return shape.Declaration(c, name).Place
}
