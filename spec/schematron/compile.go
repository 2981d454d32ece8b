package schematron

import (
	"cmp"
	"maps"
	"slices"
	"strings"

	"github.com/xre/xre/diag"
	"github.com/xre/xre/internal/base/lists"
	"github.com/xre/xre/internal/base/memo"
	"github.com/xre/xre/internal/xmlname"
	"github.com/xre/xre/internal/xpath"
	"github.com/xre/xre/internal/xpath/xpsyntax"
	"github.com/xre/xre/spec/internal/markup"
	"github.com/xre/xre/xmlbridge"
)

// A compiler turns a schema into rules. Its methods panic with a diagnostic, which [compiler.try] collects.
type compiler struct {
	*Rules
	root       *markup.Element
	compatible bool
	strict     bool // the schema itself is being checked

	byID   map[[2]string]*markup.Element // by kind and id
	xslt   []*markup.Element             // the functions and keys
	params map[string]*markup.Attr       // of the pattern being compiled
	scopes memo.Map[prefixKey, map[string]string]
	later  []func() // the definitions, which wait until all names are known
	size   int
	faults diag.List
}

const (
	maxFaults = 100
	allPhases = "#ALL"
)

func newCompiler(root *markup.Element, r *xmlbridge.Resolver) *compiler {
	rules := &Rules{version: root.Value("schemaVersion"), shelf: &xpath.Shelf{Rules: root.Base, Resolver: r}}
	c := &compiler{Rules: rules, root: root, byID: map[[2]string]*markup.Element{}}
	switch binding := strings.ToLower(root.Value("queryBinding")); binding {
	case "", "xslt", "xslt1", "xpath", "exslt":
		c.compatible = true
	case "xslt2", "xslt3", "xpath2", "xpath3", "xpath31":
	default:
		panic(unsupported(root.Attr("queryBinding").Place, "the query binding %q is not supported", binding))
	}
	c.survey(root, "schema")
	return c
}

// try runs a part of the work, and collects its fault. A limit ends all the work.
func (c *compiler) try(work func()) {
	err := func() (err error) {
		defer xpsyntax.Catch(&err)
		work()
		return nil
	}()
	if found := diag.From(err); found.Outcome() == diag.Undecided {
		panic(found[0])
	} else if len(c.faults) < maxFaults {
		c.faults = append(c.faults, found...)
	}
}

func (c *compiler) grow(elements int) {
	c.size += elements
	if c.size > maxElements {
		panic(tooLarge(c.root))
	}
}

func (c *compiler) result() error {
	return diag.List(lists.DistinctBy(c.faults, (*diag.Diagnostic).Error)).Err()
}

func children(e *markup.Element, local string) []*markup.Element {
	return lists.Filter(e.Children, func(child *markup.Element) bool { return is(child, local) })
}

func isAbstract(e *markup.Element) bool { return e.Value("abstract") == "true" }

func (c *compiler) concretePatterns() []*markup.Element {
	return slices.DeleteFunc(children(c.root, "pattern"), isAbstract)
}

func (c *compiler) compile(phase string) (*Rules, error) {
	if phase == "" || phase == "#DEFAULT" {
		phase = cmp.Or(c.root.Value("defaultPhase"), allPhases)
	}
	if phase == allPhases {
		c.activate(c.concretePatterns(), nil)
	} else {
		e := c.phaseNamed(phase)
		c.phase = phase
		c.activate(c.activeIn(e), e)
	}
	if err := c.result(); err != nil {
		return nil, err
	}
	return c.Rules, nil
}

// verify compiles each phase, since each has variables of its own, and then the patterns that are in none.
func (c *compiler) verify() error {
	c.strict = true
	c.findMisspeltAttributes(c.root)
	if phase := c.root.Value("defaultPhase"); phase != "" && phase != allPhases && c.find("phase", phase) == nil {
		c.faults = append(c.faults, faultf(c.root, "the default phase `%s` does not exist", phase))
	}
	var active []*markup.Element
	for _, phase := range children(c.root, "phase") {
		c.try(func() {
			active = append(active, c.activeIn(phase)...)
			c.activate(c.activeIn(phase), phase)
		})
	}
	isIdle := func(p *markup.Element) bool { return !slices.Contains(active, p) }
	if idle := lists.Filter(c.concretePatterns(), isIdle); idle != nil || active == nil {
		c.activate(idle, nil)
	}
	return c.result()
}

func (c *compiler) find(kind, id string) *markup.Element { return c.byID[[2]string{kind, id}] }

func (c *compiler) phaseNamed(id string) *markup.Element {
	if e := c.find("phase", id); e != nil {
		return e
	}
	d := diag.New(diag.Unchecked, "unknown-phase", c.root.Place.Location(), "these rules have no phase `%s`", id)
	ids := lists.Map(children(c.root, "phase"), func(e *markup.Element) string { return e.Value("id") })
	d.Expected = strings.Join(append(ids, allPhases), ", ")
	panic(d)
}

func (c *compiler) activeIn(phase *markup.Element) []*markup.Element {
	ids := map[string]bool{}
	for _, active := range children(phase, "active") {
		id := required(active, "pattern").Value
		if c.find("pattern", id) == nil {
			panic(faultf(active, "there is no pattern `%s`", id))
		}
		ids[id] = true
	}
	return lists.Filter(c.concretePatterns(), func(p *markup.Element) bool { return ids[p.Value("id")] })
}

type globals = map[xmlname.Name]*xpath.Global

// activate compiles some patterns, with the variables of a phase if there is one.
//
// The variables of the schema, the phase and the active patterns are all global. Only two patterns
// may use the same name, as two instances of an abstract one must; each then sees its own.
func (c *compiler) activate(patterns []*markup.Element, phase *markup.Element) {
	if len(c.concretePatterns()) == 0 {
		c.faults = append(c.faults, faultf(c.root, "the schema has no pattern"))
	}
	shared := &xpath.Library{Globals: globals{}, XSLT: true}
	c.later = nil
	c.declareXSLT(shared)
	c.declareVariables(c.root, shared, shared.Globals, nil)
	if phase != nil {
		c.declareVariables(phase, shared, shared.Globals, nil)
	}
	outer := maps.Clone(shared.Globals)
	var merges []func()
	for _, e := range patterns {
		c.try(func() {
			body, library, own := c.instantiate(e), *shared, globals{}
			c.declareVariables(body, &library, own, outer)
			maps.Copy(shared.Globals, own)
			if len(own) > 0 {
				library.Globals = own
				merges = append(merges, func() { addMissing(own, shared.Globals) })
			}
			c.postpone(func() { c.pattern(e, body, &library) })
		})
	}
	for _, work := range slices.Concat(merges, c.later) {
		c.try(work)
	}
	c.params = nil
}

func addMissing(to, from globals) {
	for name, g := range from {
		to[name] = cmp.Or(to[name], g)
	}
}

// postpone keeps some work for later, with the parameters that hold now.
func (c *compiler) postpone(work func()) {
	params := c.params
	c.later = append(c.later, func() {
		c.params = params
		work()
	})
}

// instantiate returns the element that holds the rules of a pattern, and sets its parameters.
func (c *compiler) instantiate(e *markup.Element) *markup.Element {
	c.params = nil
	if e.Attr("is-a") == nil {
		return e
	}
	body := c.find("pattern", e.Value("is-a"))
	if body == nil || !isAbstract(body) {
		panic(faultf(e, "there is no abstract pattern `%s`", e.Value("is-a")))
	}
	if own := children(e, "rule"); own != nil {
		panic(faultf(own[0], "a pattern with `is-a` cannot have rules of its own"))
	}
	c.params = map[string]*markup.Attr{}
	for _, p := range slices.Backward(slices.Concat(children(e, "param"), children(body, "param"))) {
		if name := strings.TrimSpace(required(p, "name").Value); p.Attr("value") != nil { // the first counts
			c.params[name] = p.Attr("value")
		}
	}
	return body
}

func isVariable(e *markup.Element) bool {
	return is(e, "let") || isXSLT(e, "variable") || isXSLT(e, "param")
}

func twice(e *markup.Element) *diag.Diagnostic {
	return faultf(e, "`%s` is defined twice", e.Value("name"))
}

// declareVariables adds the variables in e to a map. Their names must be new to it, and to another.
func (c *compiler) declareVariables(e *markup.Element, l *xpath.Library, into, outer globals) {
	for _, let := range lists.Filter(e.Children, isVariable) {
		c.try(func() {
			name, g := c.name(let), &xpath.Global{}
			if into[name] != nil || outer[name] != nil {
				panic(twice(let))
			}
			into[name] = g
			c.postpone(func() { check(g.Define(l, c.variable(let))) })
		})
	}
}
