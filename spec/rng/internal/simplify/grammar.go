package simplify

import (
	"cmp"
	"maps"
	"slices"
	"strconv"

	"github.com/xre/xre/diag"
	"github.com/xre/xre/internal/base/spelling"
	"github.com/xre/xre/spec/rng/internal/pattern"
)

// A grammar is a scope for the names of definitions.
type grammar struct {
	parent  *grammar
	defines map[string]*definition
}

// A part is one define or start element.
type part struct {
	*pattern.Component
	from *origin
}

// A definition is all the parts with one name.
type definition struct {
	node  *pattern.Pattern
	parts []part
}

func describe(name string) string {
	if name == pattern.Start {
		return "the start pattern"
	}
	return strconv.Quote(name)
}

// linkGrammar returns the start pattern of a grammar (section 4.18).
func (l *linker) linkGrammar(p *pattern.Pattern, parent *grammar, from *origin) *pattern.Pattern {
	failures := l.failures
	parts := l.expand(p.Components, from)
	if l.failures > failures || failures >= maxFaults {
		return p // with a file missing, its names would all be reported as undefined
	}
	g := &grammar{parent, make(map[string]*definition, len(parts))}
	ordered := make([]*definition, 0, len(parts))
	for _, part := range parts {
		d := g.defines[part.Name]
		if d == nil {
			d = &definition{node: l.number(&pattern.Pattern{Op: pattern.Define, Name: part.Name, Place: part.Place})}
			g.defines[part.Name] = d
			ordered = append(ordered, d)
		}
		d.parts = append(d.parts, part)
	}
	for _, d := range ordered {
		l.combine(d, g)
		if l.depth == 1 && d.node.Name != pattern.Start {
			l.outermost = append(l.outermost, d.node)
		}
	}
	start := g.defines[pattern.Start]
	if start == nil {
		l.report(p.Place.Errorf("rng-no-start", "the grammar has no start pattern").
			WithHint("if this file is a module, use the schema that includes it"))
		return p
	}
	return start.node
}

// expand replaces each include by the parts of its grammar, less those it overrides (section 4.7).
func (l *linker) expand(components []*pattern.Component, from *origin) []part {
	parts := make([]part, 0, len(components))
	for _, c := range components {
		if c.Include == nil {
			parts = append(parts, part{c, from})
			continue
		}
		root, via := l.open(c.Include, from)
		switch {
		case root == nil:
		case root.Op != pattern.Grammar:
			l.report(c.Place.Errorf("rng-include",
				"%q is a pattern, and only a grammar can be included", c.Include.Href))
		default:
			parts = append(parts, l.override(l.expand(root.Components, via), c)...)
			parts = append(parts, l.expand(c.Overrides, from)...)
		}
	}
	return parts
}

func (l *linker) override(included []part, include *pattern.Component) []part {
	replaced := make(map[string]bool, len(include.Overrides))
	for _, c := range include.Overrides {
		replaced[c.Name] = false
	}
	included = slices.DeleteFunc(included, func(p part) bool {
		_, overridden := replaced[p.Name]
		if overridden {
			replaced[p.Name] = true
		}
		return overridden
	})
	for _, c := range include.Overrides {
		if !replaced[c.Name] {
			l.report(c.Place.Errorf("rng-include",
				"%s overrides nothing: %q does not define it", describe(c.Name), include.Include.Href).
				WithHint("a new definition goes outside the include"))
		}
	}
	return included
}

// combine joins the parts of a definition (section 4.17).
func (l *linker) combine(d *definition, in *grammar) {
	const code = "rng-combine"
	var plain, combining *pattern.Component
	bodies := make([]*pattern.Pattern, len(d.parts))
	for i, part := range d.parts {
		switch {
		case part.Combine == pattern.Empty && plain != nil:
			l.report(part.Place.Errorf(code, "%s is defined twice", describe(part.Name)).
				WithNote(plain.Place.Position(), "the other definition").
				WithHint(`to add to it, use combine="choice" or "interleave" ("|=" or "&=" in the compact syntax)`))
		case part.Combine == pattern.Empty:
			plain = part.Component
		case combining != nil && combining.Combine != part.Combine:
			l.report(part.Place.Errorf(code, "%s is combined both by choice and by interleave", describe(part.Name)).
				WithNote(combining.Place.Position(), "combined by %s here", combining.Combine))
		default:
			combining = part.Component
		}
		bodies[i] = l.link(part.Body, in, part.from)
		d.node.Doc = cmp.Or(d.node.Doc, part.Doc)
	}
	if len(bodies) > 1 && combining != nil {
		bodies = []*pattern.Pattern{l.number(pattern.Combine(combining.Combine, d.node.Place, bodies))}
	}
	d.node.Children = bodies
}

const codeUndefined diag.Code = "rng-undefined"

func (l *linker) lookUp(ref *pattern.Pattern, in *grammar) *pattern.Pattern {
	switch {
	case in == nil && ref.Op == pattern.ParentRef:
		l.report(ref.Place.Errorf(codeUndefined, "%q is looked up in the parent grammar, but there is none", ref.Name))
	case in == nil:
		l.report(ref.Place.Errorf(codeUndefined, "%q is referred to outside any grammar", ref.Name))
	case in.defines[ref.Name] == nil:
		l.undefined(ref, in)
	default:
		return in.defines[ref.Name].node
	}
	return ref
}

func (l *linker) undefined(ref *pattern.Pattern, in *grammar) {
	if len(l.faults) >= maxFaults {
		return // a hint costs a pass over all names
	}
	fault := ref.Place.Errorf(codeUndefined, "%q is not defined", ref.Name)
	if name, found := spelling.Closest(ref.Name, maps.Keys(in.defines)); found && name != pattern.Start {
		fault = fault.WithHint("did you mean %q?", name)
	} else if in.parent != nil && in.parent.defines[ref.Name] != nil {
		fault = fault.WithHint(`the grammar around this one defines it: use parentRef ("parent" in the compact syntax)`)
	}
	l.report(fault)
}
