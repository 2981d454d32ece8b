package constraint

import (
	"cmp"
	"fmt"

	"github.com/xre/xre/diag"
	"github.com/xre/xre/spec/xsd/internal/component"
	"github.com/xre/xre/spec/xsd/internal/fault"
)

const restrictionRule = "derivation-ok-restriction"

// restriction enforces Derivation Valid (Restriction, Complex), §3.4.6.
func (c checker) restriction(t *component.Type) {
	base := t.Base
	c.attributesRestrict(&t.Attributes, &base.Attributes, t.Place, t.String())
	headline := fmt.Sprintf("%s is not a restriction of %s", t, base)
	refuse := func(clause, why string) {
		c.Breaks(t.Place, fault.BadRestriction, restrictionRule+clause, "%s: %s", headline, why).
			Note(base.Place, "the base is defined here")
	}
	switch {
	case t.Simple != nil:
		if base.Simple != nil && !t.Simple.DerivesFrom(base.Simple, 0) {
			refuse(".5.2.2.1", "the type of its text is not derived from that of the base")
		}
	case base.Simple != nil:
		refuse(".5", "the base has simple content, so its restrictions need xs:simpleContent")
	case t.Mixed && !base.Mixed:
		refuse(".5.4.1.2", "it is mixed, and the base is not")
	case t.Particle == nil:
		if !base.Particle.Emptiable() {
			refuse(".5.3.2", fmt.Sprintf("it is empty, and the base requires %s",
				described{firstRequired(base.Particle)}))
		}
	case base.Particle == nil:
		refuse(".5.4.2", "it has a content model, and the base is empty")
	default:
		c.particleRestricts(model{t.Particle, t.Open}, model{base.Particle, base.Open}, headline)
	}
}

func (c checker) particleRestricts(derived, base model, headline string) {
	if c.comparison.exhausted() {
		return
	}
	switch m := c.comparison.restricts(derived.Particle, base.Particle); {
	case c.is11() && (m != nil || derived.hasWildcards() || base.hasWildcards()):
		// Without wildcards, the rules of XSD 1.0 are a quick proof of containment.
		c.contained(derived, base, headline)
	case c.comparison.exhausted():
		c.Limit(derived.Place,
			"checking restrictions takes over %d comparisons, which is a fixed limit", maxComparisons)
	case m != nil:
		c.mismatched(m, headline)
	}
}

// mismatched reports a flaw: a restriction spells out its whole model, so its meaning does not depend on the base.
func (c checker) mismatched(m *mismatch, headline string) {
	reason := fmt.Sprintf(m.format, m.args...)
	c.Flaws().Breaks(m.derived.Place, fault.BadRestriction, m.rule, "%s: %s", headline, reason).
		Note(m.base.Place, "compared with %s of the base", described{m.base})
}

// attributesRestrict enforces clauses 2 to 4 for the attributes of subject, which is defined at place.
func (c checker) attributesRestrict(derived, base *component.Attributes, place diag.Place, subject string) {
	old, kept := base.ByName(), derived.ByName()
	for _, u := range derived.Uses {
		if b := old[u.Name]; b != nil {
			c.useRestricts(u, b, subject)
		} else if base.Wildcard == nil || !c.admits(base.Wildcard, u) {
			c.Breaks(u.At, fault.BadRestriction, restrictionRule+".2.2",
				"%s cannot add attribute %q, which its base does not allow", subject, u.Name.Local).
				Hint("only an extension can add attributes")
		}
	}
	for _, b := range base.Uses {
		if b.Required && kept[b.Name] == nil {
			c.Breaks(cmp.Or(derived.Prohibited[b.Name], place), fault.BadRestriction, restrictionRule+".3",
				"%s cannot drop attribute %q, which its base requires", subject, b.Name.Local).
				Note(b.At, "it is required here")
		}
	}
	switch w, b := derived.Wildcard, base.Wildcard; {
	case w == nil:
	case b == nil:
		c.Breaks(w.Place, fault.BadRestriction, restrictionRule+".4.1",
			"%s cannot add xs:anyAttribute, since its base has none", subject)
	case !w.Within(b):
		c.Breaks(w.Place, fault.BadRestriction, restrictionRule+".4.2",
			"xs:anyAttribute in %s admits names that its base does not", subject).
			Note(b.Place, "the base admits %s", b.Namespaces)
	case w.Process < b.Process:
		c.Breaks(w.Place, fault.BadRestriction, restrictionRule+".4.3",
			"processContents=%q in %s is weaker than %q in its base", w.Process, subject, b.Process)
	}
}

func (c checker) admits(w *component.Wildcard, u *component.Use) bool {
	return w.Admits(u.Name) && (!w.NotDefined || !c.containment.declaresAttribute(u.Name))
}

func (c checker) useRestricts(u, base *component.Use, subject string) {
	refuse := func(clause, format string, args ...any) {
		c.Breaks(u.At, fault.BadRestriction, restrictionRule+clause,
			"attribute %q in %s %s", u.Name.Local, subject, fmt.Sprintf(format, args...)).
			Note(base.At, "the base has it here")
	}
	switch {
	case u == base:
	case base.Required && !u.Required:
		refuse(".2.1.1", "must stay required, as in the base")
	case !u.Type.DerivesFrom(base.Type, 0):
		refuse(".2.1.2", "needs a type that is derived from %s", base.Type)
	case !u.Value.Keeps(base.Value, base.Type):
		refuse(".2.1.3", "must keep the base's fixed value %q", base.Value.Text)
	case u.Inheritable != base.Inheritable:
		refuse(".3", "must be inheritable just if it is in the base")
	}
}
