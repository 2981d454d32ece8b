package check

import (
	"cmp"
	"context"
	"fmt"
	"strings"

	"github.com/xre/xre/diag"
	"github.com/xre/xre/pdmatch"
	"github.com/xre/xre/retype"
	"github.com/xre/xre/spec/xre"
	"github.com/xre/xre/subtype"
	"github.com/xre/xre/xmlbridge"
)

// An expectation is a declared type.
type expectation struct {
	term *retype.Term
	at   diag.Place
}

// atBranch is the place of a complaint that is to stand at whichever branch of a value is at fault.
var atBranch diag.Place

func (e expectation) misfit(what string) *diag.Diagnostic {
	return atBranch.Errorf("type-mismatch", "%s may not fit its type", what).
		WithNote(e.at.Position(), "the type is declared here")
}

const takesAttributes = "a bare variable also takes the attributes that its pattern does not name; " +
	"add `@*` there to drop them"

// require proves that a value has a declared type. What names the value, for the user.
func (c *checker) require(v value, want expectation, what string) {
	c.requireDistinctAttributes(v)
	for _, f := range c.failures(v, want.term, false) {
		d := f.placed(want.misfit(what))
		if f.Answer != subtype.No {
			c.refute(d, f.Result)
			continue
		}
		d.Example = example(f.Result)
		c.explain(d, want.term)
		t := f.branch.Term
		onlyAttributes := t.HasAttributes() && c.types.Proves(c.types.ChildrenOf(t), want.term)
		if onlyAttributes || strings.Contains(d.Example, "xsi:") {
			d.Hint = takesAttributes
		}
		c.misfits[d] = misfit{c.withCalls(f.placed(want.misfit(what))), t, c.schemaOf(want.term)}
		c.report(d)
	}
}

// prove proves that a value fits a type, or else reports the complaint with an example.
func (c *checker) prove(v value, want *retype.Term, complaint *diag.Diagnostic) {
	for _, f := range c.failures(v, want, false) {
		c.refute(f.placed(complaint), f.Result)
	}
}

// proveChildren is prove for what sees only the children of a value.
func (c *checker) proveChildren(v value, want *retype.Term, complaint *diag.Diagnostic) {
	c.guard(v, want, complaint.Code)
	for _, f := range c.failures(v, want, true) {
		c.refute(f.placed(complaint), f.Result)
	}
}

// A failure is a branch of a value that was not proved to fit a type.
type failure struct {
	branch value
	subtype.Result
}

func (f failure) placed(complaint *diag.Diagnostic) *diag.Diagnostic {
	d := *complaint
	d.Location = cmp.Or(d.Location, f.branch.code.Place().Location())
	return &d
}

// failures takes a value branch by branch, since a union is contained in a type if each of its parts is.
func (c *checker) failures(v value, want *retype.Term, childrenOnly bool) (failed []failure) {
	if c.drafting || c.schemaless {
		return nil
	}
	ask := func(t *retype.Term) subtype.Result {
		if childrenOnly {
			t = c.types.ChildrenOf(t)
		}
		return c.types.Contains(t, want)
	}
	for _, branch := range v.leaves() {
		if r := ask(branch.Term); r.Answer != subtype.Yes {
			failed = append(failed, failure{branch, r})
		}
	}
	if failed == nil {
		return nil
	}
	// Typed again, the clauses in a value take their input case by case. That costs more, and proves more.
	finer := v.under(narrowed{}).Term
	if finer == v.Term {
		return failed
	}
	switch r := ask(finer); {
	case r.Answer == subtype.Yes:
		return nil
	case r.Answer == subtype.No && len(failed) == 1: // whatever is wrong with it comes from that branch
		failed[0].branch.Term, failed[0].Result = finer, r
	}
	return failed
}

// refute reports d with the evidence of an answer, unless that is yes.
func (c *checker) refute(d *diag.Diagnostic, r subtype.Result) {
	switch r.Answer {
	case subtype.Yes:
		return
	case subtype.No:
		d.Example = example(r)
	case subtype.Undecided:
		undecided(d, r.Why)
		d = d.WithNote(r.Why.Location.Position, "while comparing this")
	}
	c.waive(d)
	c.report(d)
}

func undecided(d, why *diag.Diagnostic) {
	d.Outcome, d.Code, d.Hint = diag.Undecided, why.Code, why.Hint
	d.Message = fmt.Sprintf("could not rule out that %s (%s)", d.Message, why.Message)
}

func example(r subtype.Result) string { return spellWitness(r.Witness()) }

func spellWitness(w *subtype.Witness) string {
	return strings.ReplaceAll(w.String(), "@{"+xmlbridge.XSINamespace+"}", "@xsi:")
}

// refuteRow reports arguments, of the types in a row, that no clause matches.
func (c *checker) refuteRow(d *diag.Diagnostic, types row) {
	examples := make([]string, len(types))
	for i, t := range types {
		r := c.types.Contains(t, retype.Never)
		if r.Answer != subtype.No {
			c.refute(d, r)
			return
		}
		examples[i] = example(r)
	}
	d.Message, d.Example = "no clause matches these arguments", strings.Join(examples, "; ")
	c.report(d)
}

// explain adds to d what is wrong with its example. For an element, that is what the validator would say.
func (c *checker) explain(d *diag.Diagnostic, want *retype.Term) {
	schema := c.schemaOf(want)
	var faults diag.List
	if least, most := c.types.Count(want); least == 1 && most == 1 && !want.HasText() && !want.HasAttributes() {
		faults = pdmatch.NewValidator(schema).ValidateBytes(context.Background(), "example", []byte(d.Example))
	}
	switch {
	case len(faults) > 0 && faults[0].Outcome == diag.Unchecked: // the example needs a file that is missing
		undecided(d, (&retype.Unread{Cause: faults[0], Effect: retype.MoreValues}).Why())
	case len(faults) > 0 && faults[0].Path != "":
		first := faults[0]
		d.Message, d.Path, d.Expected, d.Hint = d.Message+": "+first.Message, first.Path, first.Expected, first.Hint
		if len(first.Notes) > 0 {
			d.Notes = first.Notes
		}
	default:
		d.Expected = xre.Describe(want, schema)
	}
}

func (c *checker) requireDistinctAttributes(v value) {
	for _, branch := range v.leaves() {
		if !branch.Clash.IsEmpty() {
			c.report(c.duplicateAttribute(branch.code.Place(), "this value", branch.Clash))
		}
	}
}

func (c *checker) duplicateAttribute(at diag.Place, holder string, names retype.NameClass) *diag.Diagnostic {
	name, _ := names.Except(xsi).Example(0)
	if name.Local == "" {
		name, _ = names.Example(0)
	}
	xsiType := xmlbridge.Name{Space: xmlbridge.XSINamespace, Local: "type"}
	if xsi.Contains(name) && names.Contains(xsiType) {
		name = xsiType // the one that people know
	}
	spelt := c.spell(retype.Named(name))
	d := at.Errorf("duplicate-attribute", "%s might get the attribute `%s` twice", holder, spelt)
	d.Example = fmt.Sprintf(`%s="…" %s="…"`, spelt, spelt)
	if xsi.Contains(name) {
		return d.WithHint(takesAttributes)
	}
	return d.WithHint("%s, or `@%s[_]?`", takesAttributes, spelt)
}

// spell writes names as the program would.
func (c *checker) spell(names retype.NameClass) string {
	return names.Format(func(n xmlbridge.Name) string {
		if prefix := c.prefixOf(n.Space); prefix != "" && n.Space != "" {
			return prefix + ":" + n.Local
		}
		if n.Space == c.module.Namespace("") {
			return n.Local
		}
		return n.String()
	})
}
