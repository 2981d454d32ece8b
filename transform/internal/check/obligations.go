package check

import (
	"context"
	"fmt"
	"maps"
	"slices"
	"strings"
	"sync"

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

// A complaint words the error for a value at some place that does not fit.
type complaint func(diag.Place) *diag.Diagnostic

func (e expectation) misfit(what string) complaint {
	return func(at diag.Place) *diag.Diagnostic {
		return at.Errorf("type-mismatch", "%s may not fit its type", what).WithNote(e.at.Position(), "the type is declared here")
	}
}

const takesAttributes = "a bare variable also takes the attributes that its pattern does not name; add `@*` there to drop them"

// require proves that a value has a declared type. What names the value, for the user.
func (c *checker) require(v value, want expectation, what string) {
	c.requireDistinctAttributes(v)
	c.proveEach(v, want.term, false, func(branch value, r subtype.Result) {
		d := want.misfit(what)(branch.code.Place())
		if c.refute(d, r); r.Answer != subtype.No {
			return
		}
		c.explain(d, want.term)
		if branch.Term.HasAttributes() && c.types.Proves(c.types.ChildrenOf(branch.Term), want.term) || strings.Contains(d.Example, "xsi:") {
			d.Hint = takesAttributes
		}
	})
}

// prove proves that a value, or only its children, fits a type.
func (c *checker) prove(v value, want *retype.Term, childrenOnly bool, complain complaint) {
	c.proveEach(v, want, childrenOnly, func(branch value, r subtype.Result) { c.refute(complain(branch.code.Place()), r) })
}

// proveEach takes a value branch by branch, and calls failed for each that is not proved.
func (c *checker) proveEach(v value, want *retype.Term, childrenOnly bool, failed func(value, subtype.Result)) {
	if c.drafting {
		return
	}
	ask := func(t *retype.Term) subtype.Result {
		if childrenOnly {
			t = c.types.ChildrenOf(t)
		}
		return c.types.Contains(t, want)
	}
	// Typed again, the clauses in a value take their input case by case. That costs more, and proves more.
	holdsByCases := sync.OnceValue(func() bool {
		t := v.under(narrowed{}).Term
		return t != v.Term && ask(t).Answer == subtype.Yes
	})
	var walk func(value)
	walk = func(v value) {
		for _, branch := range v.branches {
			walk(branch)
		}
		if len(v.branches) > 0 {
			return
		}
		if r := ask(v.Term); r.Answer != subtype.Yes && !holdsByCases() {
			failed(v, r)
		}
	}
	walk(v)
}

// refute reports d with the evidence of an answer, unless that is yes.
func (c *checker) refute(d *diag.Diagnostic, r subtype.Result) {
	switch r.Answer {
	case subtype.Yes:
		return
	case subtype.No:
		d.Example = example(r)
	case subtype.Undecided:
		d.Outcome, d.Code, d.Hint = diag.Undecided, r.Why.Code, r.Why.Hint
		d.Message = fmt.Sprintf("could not rule out that %s (%s)", d.Message, r.Why.Message)
		d = d.WithNote(r.Why.Location.Position, "while comparing this")
	}
	c.report(d)
}

func example(r subtype.Result) string {
	return strings.ReplaceAll(r.Witness().String(), "@{"+xmlbridge.XSINamespace+"}", "@xsi:")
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
	if least, most := c.types.Count(want); least == 1 && most == 1 && !want.HasText() && !want.HasAttributes() {
		faults := pdmatch.NewValidator(schema).ValidateBytes(context.Background(), "example", []byte(d.Example))
		if len(faults) > 0 && faults[0].Outcome == diag.Unchecked {
			why := (&retype.Unread{Cause: faults[0], Effect: retype.MoreValues}).Why()
			d.Outcome, d.Code, d.Hint = why.Outcome, why.Code, why.Hint
			d.Message = fmt.Sprintf("could not rule out that %s (%s)", d.Message, why.Message)
			return
		}
		if len(faults) > 0 && faults[0].Path != "" {
			first := faults[0]
			d.Message, d.Path, d.Expected, d.Hint = d.Message+": "+first.Message, first.Path, first.Expected, first.Hint
			if len(first.Notes) > 0 {
				d.Notes = first.Notes
			}
			return
		}
	}
	d.Expected = xre.Describe(want, schema)
}

func (c *checker) requireDistinctAttributes(v value) {
	for _, branch := range v.branches {
		c.requireDistinctAttributes(branch)
	}
	if len(v.branches) == 0 && !v.Clash.IsEmpty() {
		c.report(c.duplicateAttribute(v.code.Place(), "this value", v.Clash))
	}
}

func (c *checker) duplicateAttribute(at diag.Place, holder string, names retype.NameClass) *diag.Diagnostic {
	name, _ := names.Except(xsi).Example(0)
	if name.Local == "" {
		name, _ = names.Example(0)
	}
	if xsiType := (xmlbridge.Name{Space: xmlbridge.XSINamespace, Local: "type"}); xsi.Contains(name) && names.Contains(xsiType) {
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
	prefixes := c.module.Prefixes()
	return names.Format(func(n xmlbridge.Name) string {
		for _, prefix := range slices.Sorted(maps.Keys(prefixes)) {
			if n.Space != "" && prefixes[prefix] == n.Space {
				return prefix + ":" + n.Local
			}
		}
		if n.Space == c.module.Namespace("") {
			return n.Local
		}
		return n.String()
	})
}
