package breaks

import (
	"fmt"
	"slices"
	"strings"
	"sync"

	"github.com/xre/xre/internal/assertion"
	"github.com/xre/xre/internal/base/lists"
	"github.com/xre/xre/retype"
	"github.com/xre/xre/retype/datatype"
	"github.com/xre/xre/subtype/internal/example"
	"github.com/xre/xre/subtype/internal/identity"
	"github.com/xre/xre/xmlbridge"
)

// Versions are the two schemas of a comparison. With Forward, Left is the newer.
type Versions struct {
	Left, Right *retype.Schema
	Forward     bool
}

func (v Versions) wording() wording {
	once := sync.OnceValue(func() qualifiers { return namesakes(v.Left) })
	return wording{left: v.Left, right: v.Right, forward: v.Forward, namesakes: once}
}

// GroupObligations joins those that stem from one declaration: of a key, a test, or an attribute.
func GroupObligations(obligations []identity.Obligation) [][]identity.Obligation {
	return lists.Groups(obligations, func(o identity.Obligation) string {
		if o.Key != nil {
			return fmt.Sprintf("%p", o.Key)
		}
		if o.Test != nil {
			return fmt.Sprint(declared(o.Test.Place, ""), o.Selects)
		}
		f, own := findingOf(o), ""
		if f.site.Leaf != nil {
			own = ownerPath(f.site, nil)
		}
		return fmt.Sprint(f.kind.name, o.Attribute.Key(), declared(attributePlace(o.Right.Content, o.Attribute), own))
	})
}

// OfObligations puts each such group into words.
func (v Versions) OfObligations(groups [][]identity.Obligation) []Break {
	breaks := lists.Map(groups, v.wording().ofObligations)
	distinguish(breaks)
	return breaks
}

func (w wording) ofObligations(group []identity.Obligation) Break {
	findings := lists.Map(group, findingOf)
	b := w.describe(preferably(findings, (*finding).needsXSI))
	b.ShortIDs = distinctly(findings, func(f *finding) string { return w.shortIdentifier([]*finding{f}) })
	b.Wildcard = lists.All(group, func(o identity.Obligation) bool { return o.Hidden })
	if key := group[0].Key; key != nil {
		b.Right = key.Place
	}
	if test := group[0].Test; test != nil {
		b.Right, b.ShortIDs = test.Place, nil // the first release knew none
	}
	return b
}

func findingOf(o identity.Obligation) *finding {
	at := &site{Step: o.Way[0]}
	for _, step := range o.Way[1:] {
		at = &site{Step: step, names: step.Leaf.Names(), parent: at, typed: at.typed || step.IsTyped()}
	}
	at.rights = []*retype.Content{o.Right.Content}
	if o.Right.Leaf != nil {
		at.partners = []*retype.Term{o.Right.Leaf}
	}
	f := &finding{kind: referenceAdded, site: at, names: o.Attribute}
	switch {
	case o.Key != nil:
		f.kind, f.names = keyAdded, retype.Named(xmlbridge.Name{Local: o.Key.Name.Local})
		f.details = []string{hash(keyText(o.Key) + strings.Join(o.Circumstances, ""))}
		f.sample = keyChange(at.Leaf.Element().Keys, o.Key)
		if o.Hidden {
			f.sample = "hidden"
		}
	case o.Selects:
		f.kind = alternativesChanged
		f.details = []string{hash(fmt.Sprint(o.Right.Content.Rules.Table.Tests))}
	case o.Test != nil:
		f.kind, f.test, f.details = assertionAdded, o.Test.String(), []string{hash(o.Test.String())}
		f.sample = assertionChange(at.Content.Rules.Tests(), o.Test)
	case o.Lost:
		f.kind = idRemoved
	case o.Role&datatype.RoleID != 0:
		f.kind = idAdded
	}
	return f
}

// keyChange returns the entry of [keyChanges] for a right key.
func keyChange(lefts []*retype.Key, key *retype.Key) string {
	at := slices.IndexFunc(lefts, func(l *retype.Key) bool { return l.Name.Local == key.Name.Local })
	if at < 0 {
		return "new"
	}
	was, now := *lefts[at], *key
	was.Refers, now.Refers = nil, nil
	if keyText(&was) == keyText(&now) {
		return "same"
	}
	return "changed"
}

// assertionChange is keyChange for an assertion, which has no name to tell a new one from a changed one by.
func assertionChange(lefts []*assertion.Test, test *assertion.Test) string {
	switch {
	case len(lefts) == 0:
		return "new"
	case slices.ContainsFunc(lefts, test.Same):
		return "retyped"
	}
	return "added"
}

// Unexplained is the break for a difference that no single element accounts for.
func (v Versions) Unexplained() Break {
	return v.wording().describe([]*finding{{kind: unexplained, site: &site{Step: example.Top(retype.Never)}}})
}
