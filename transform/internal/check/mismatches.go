package check

import (
	"fmt"
	"slices"
	"strings"

	"github.com/xre/xre/diag"
	"github.com/xre/xre/internal/base/lists"
	"github.com/xre/xre/internal/base/phrase"
	"github.com/xre/xre/internal/lang/ast"
	"github.com/xre/xre/internal/wildcard"
	"github.com/xre/xre/retype"
	"github.com/xre/xre/subtype"
)

// A refuted containment has one witness, but a migration lacks many things at once. They are the breaks between
// the inferred type and the declared one, as if those were two versions of a schema. Finding them costs more
// than the refutation, so it waits until the error is sure to be shown.

// A misfit is a type that has been shown not to fit a declared one.
type misfit struct {
	complaint *diag.Diagnostic // says nothing of the reason
	have      *retype.Term
	want      *retype.Schema
}

// maxFullyListed is the number of elements up to which the breaks that need xsi:type or a wildcard are listed.
// In a larger type they take minutes to find, so they wait until the others are mended.
const maxFullyListed = 1000

// listMismatches replaces the error for each misfit by one for each of its independent reasons.
func (c *checker) listMismatches() {
	c.diagnostics = lists.FlatMap(c.diagnostics, func(d *diag.Diagnostic) []*diag.Diagnostic {
		m, isMisfit := c.misfits[d]
		if !isMisfit || d.Outcome != diag.Fails || !m.want.Start.HasElements() {
			return diag.List{d}
		}
		have := &retype.Schema{Store: m.want.Store, Start: m.have, Prefixes: m.want.Prefixes, Missing: m.want.Missing}
		isLarge := len(m.have.Reachable(false)) > maxFullyListed
		if isLarge {
			have.Start = wildcard.Without(have.Store, have.Store.WithoutVariants()(m.have))
		}
		breaks := withoutRenamed(c.types.Breaks(have, m.want))
		if len(breaks) > 1 || len(breaks) == 1 && isLarge {
			return lists.Map(breaks, func(b subtype.Break) *diag.Diagnostic { return c.mismatch(m, b) })
		}
		if len(breaks) == 1 && d.Hint == "" { // the validator has the better words for it
			d.Hint = remedy(breaks[0])
		}
		return diag.List{d}
	})
}

// withoutRenamed leaves out that a name is required, where renaming another to it would mend that too.
func withoutRenamed(breaks []subtype.Break) []subtype.Break {
	return lists.Filter(breaks, func(b subtype.Break) bool {
		own := b.Details()
		supplies := func(other subtype.Break) bool {
			about := other.Details()
			return slices.Equal(own.Subjects, []string{about.RenamedTo}) && slices.Equal(own.Elements, about.Elements)
		}
		return !strings.HasSuffix(string(b.Kind), "-required") || !slices.ContainsFunc(breaks, supplies)
	})
}

func (c *checker) mismatch(m misfit, b subtype.Break) *diag.Diagnostic {
	d := &diag.Diagnostic{Outcome: diag.Fails, Code: m.complaint.Code, Location: m.complaint.Location}
	d.Message, d.Hint = m.complaint.Message+": "+timeless(b.Message), remedy(b)
	d.Example = spellWitness(b.Witness)
	d.Notes = slices.Clone(m.complaint.Notes)
	if b.New.Line > 0 {
		d.Notes[0].Position = b.New.Position
	}
	switch {
	case b.XSI && strings.Contains(d.Example, "xsi:type="):
		c.rare[d] = ast.NoXSIType
	case b.Wildcard:
		c.rare[d] = ast.NoWildcards
	}
	return d
}

var tenses = strings.NewReplacer(
	"no longer accepts", "does not accept", "no longer accept", "do not accept", "no longer passes", "does not pass",
	"can no longer", "cannot", "no longer", "not", " now ", " ", "has changed:", "differs:",
	"as the root", "at the top",
)

// timeless rewords a sentence about two versions as one about the second. It leaves quoted values alone.
func timeless(sentence string) string {
	words, rest, isQuoting := strings.Cut(sentence, ` "`)
	if !isQuoting {
		return tenses.Replace(sentence)
	}
	rest = strings.TrimSuffix(rest, "; to compare the rest, use --map-namespace")
	return tenses.Replace(words+" ") + `"` + rest
}

// remedy says which clause would mend a break, where that is plain. It is not if the program
// itself builds what is at fault, since then no declaration stands behind that.
func remedy(b subtype.Break) string {
	about := b.Details()
	switch {
	case b.Kind == "namespace-changed":
		return "`renamespace(value; \"old\"; \"new\")` moves all names"
	case b.XSI && b.Kind == "attribute-removed" && b.Old.Line == 0:
		return takesAttributes
	case b.Old.Line == 0 || len(about.Elements) == 0 || slices.Contains(about.Elements, "*"):
		return ""
	}
	clause, effect := mendingClause(b.Kind, about)
	if clause == "" {
		return ""
	}
	return fmt.Sprintf("in a `rewrite`, `case %s` %s", clause, effect)
}

// mendingClause returns a clause for a break and what it does, or "".
func mendingClause(kind diag.Code, about subtype.Details) (clause, effect string) {
	owner, subject := class(about.Elements), class(about.Subjects)
	values := strings.Join(lists.Map(about.Values, phrase.Literal), " | ")
	switch isOne := len(about.Elements) == 1; {
	case kind == "text-narrowed" && isOne && values != "":
		return fmt.Sprintf(`%s[own as @*, (%s)] => %s[own, "…"]`, owner, values, owner), "replaces the value"
	case subject == "" || strings.Contains(subject, "*"):
	case kind == "element-removed" && about.RenamedTo != "":
		return fmt.Sprintf("%s/%s[x] => %s[descend(x)]", owner, subject, about.RenamedTo), "renames it"
	case kind == "attribute-removed" && about.RenamedTo != "":
		return fmt.Sprintf("%s/%s[v] => %s[v]", owner, subject, about.RenamedTo), "renames it"
	case kind == "element-removed" || kind == "attribute-removed":
		return fmt.Sprintf("%s/%s[_] => ()", owner, subject), "drops it"
	case kind == "attribute-narrowed" && values != "":
		return fmt.Sprintf(`%s/%s[%s] => %s["…"]`, owner, subject, values, subject), "replaces the value"
	case kind == "attribute-required" && isOne:
		const supply = `%[1]s[%[2]s[v]?, x] => %[1]s[%[2]s[if empty(v) then "…" else v], descend(x)]`
		return fmt.Sprintf(supply, owner, subject), "supplies it"
	}
	return "", ""
}

// class writes some names as a pattern has them.
func class(names []string) string {
	if len(names) < 2 {
		return strings.Join(names, "")
	}
	all := "<" + strings.ReplaceAll(strings.Join(names, "|"), "@", "") + ">"
	if strings.HasPrefix(names[0], "@") {
		return "@" + all
	}
	return all
}
