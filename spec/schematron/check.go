package schematron

import (
	"context"
	"slices"

	"github.com/xre/xre/diag"
	"github.com/xre/xre/internal/base/lists"
	"github.com/xre/xre/internal/xpath"
	"github.com/xre/xre/internal/xpath/xdm"
	"github.com/xre/xre/xmlbridge"
)

// Options say how a document is checked.
type Options struct {
	// Reading is for the files that doc() and document() name. They may read those
	// in the folder tree of the rules, and whatever its resolver lets the document pull in.
	Reading xmlbridge.Options
	// Origin, if set, leads from a place in the document to where it was included from: see [xmlbridge.Unpack].
	Origin    func(diag.Place) diag.Place
	MaxErrors int  // after which the check stops; 0 for no limit
	MaxSteps  int  // of XPath; 0 for the default
	SVRL      bool // keep what [WriteSVRL] needs
}

// A Report is what checking one document gave.
type Report struct {
	// Findings has, in document order, a diagnostic for each failed assert and each
	// fired report, and one for each rule that could not be evaluated.
	Findings diag.List

	rules    *Rules
	document string
	firings  map[*pattern][]firing
	events   map[*diag.Diagnostic]*event
}

// A checker walks one document.
type checker struct {
	Options
	*Report
	run     *xpath.Run
	tree    *xmlbridge.Tree
	errors  int
	fired   bool
	stopped bool
}

// Check applies the rules to a document.
func (r *Rules) Check(ctx context.Context, tree *xmlbridge.Tree, o Options) *Report {
	name, document := tree.Source.Name, xdm.NewTree(tree.Document(), nil)
	files := &xpath.Files{Document: name, Reading: o.Reading, Shelf: r.shelf}
	run := xpath.NewRun(ctx, xpath.Options{Document: document, Files: files, MaxSteps: o.MaxSteps})
	c := &checker{Options: o, Report: &Report{rules: r, document: name}, run: run, tree: tree}
	if o.SVRL {
		c.firings, c.events = map[*pattern][]firing{}, map[*diag.Diagnostic]*event{}
	}
	c.walk(ctx, document, r.candidates)
	for _, p := range r.patterns {
		for _, other := range c.documentsOf(p, document) {
			c.walk(ctx, other, func(*xdm.Node) []*rule { return p.rules })
		}
	}
	if !c.fired && c.Findings == nil {
		c.warnIfForeign()
	}
	return c.Report
}

// maxTags bounds the table of rules by name, since documents may bring any number of names.
const maxTags = 1 << 14

// candidates returns, in order, the rules for the main document whose contexts may match a node of n's kind and name.
func (r *Rules) candidates(n *xdm.Node) (rules []*rule) {
	if known, found := r.byTag.Load(n.Tag()); found {
		return known.([]*rule)
	}
	for _, p := range r.patterns {
		if p.documents == nil {
			rules = append(rules, lists.Filter(p.rules, func(r *rule) bool { return r.context.MayMatch(n) })...)
		}
	}
	if r.tags.Load() < maxTags {
		r.tags.Add(1)
		r.byTag.Store(n.Tag(), rules)
	}
	return rules
}

// documentsOf returns the other documents that a pattern is for.
func (c *checker) documentsOf(p *pattern, main *xdm.Node) (documents []*xdm.Node) {
	if p.documents == nil || c.stopped {
		return nil
	}
	c.run.Enter(p.scope, main)
	references, err := c.run.Eval(p.documents)
	c.failed(err, main, "the documents of a pattern")
	for _, reference := range references {
		document, err := c.run.Open(reference.String(), c.document)
		if !c.failed(err, main, "the documents of a pattern") && !slices.Contains(documents, document) {
			documents = append(documents, document)
		}
	}
	return documents
}

// walk fires, for each node and each pattern, the first rule whose context matches (ISO 19757-3, §6.5).
// If a context cannot be evaluated, no later rule of its pattern is known to be the first.
func (c *checker) walk(ctx context.Context, document *xdm.Node, candidates func(*xdm.Node) []*rule) {
	const pollEvery = 1 << 10
	for i := 0; i < document.Size() && !c.stopped; i++ {
		if i%pollEvery == 0 && ctx.Err() != nil {
			c.Findings, c.stopped = append(c.Findings, diag.From(ctx.Err())...), true
		}
		n := document.At(i)
		var settled *pattern
		for _, r := range candidates(n) {
			if r.pattern == settled || c.stopped {
				continue
			}
			matches, err := c.run.Matches(r.context, n)
			if c.failed(err, n, "the context of a rule") || matches {
				settled = r.pattern
			}
			if matches {
				c.fire(r, n)
			}
		}
	}
}

func (c *checker) fire(r *rule, n *xdm.Node) {
	c.fired = true
	if c.SVRL {
		c.firings[r.pattern] = append(c.firings[r.pattern], firing{rule: r})
	}
	c.run.Enter(r.scope, n)
	for _, a := range r.assertions {
		switch holds, err := c.run.Test(a.test); {
		case c.stopped:
			return
		case err != nil:
			c.failed(err, n, a.describe())
		case holds == a.isReport:
			c.report(r, a, n)
		}
	}
}

// add reports whether there was room for another finding. Warnings do not count towards the limit.
func (c *checker) add(d *diag.Diagnostic) bool {
	if d.Outcome != diag.Holds {
		c.errors++
	}
	isTooMany := c.MaxErrors > 0 && c.errors > c.MaxErrors
	if isTooMany {
		at := diag.Location{Position: diag.Position{File: c.document}}
		d = diag.New(d.Outcome, "too-many-errors", at, "there are more errors after the first %d", c.MaxErrors).
			WithHint("--max-errors shows more")
	}
	if !c.stopped {
		c.Findings = append(c.Findings, d)
	}
	c.stopped = c.stopped || isTooMany || d.Outcome == diag.Undecided
	return !isTooMany
}
