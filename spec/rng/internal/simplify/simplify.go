// Package simplify does the steps of section 4 of RELAX NG that need more than
// one file or definition at a time, and checks what they require.
//
// It stops short of the specification's normal form, to keep what the author
// wrote: definitions keep their names, and patterns stay n-ary.
package simplify

import (
	"slices"

	"github.com/xre/xre/diag"
	"github.com/xre/xre/spec/rng/internal/pattern"
)

// A Reader returns the content of the file that a link refers to, freshly
// parsed, and a key that is the same for every link to that file.
type Reader func(*pattern.Link) (root *pattern.Pattern, key string, err error)

// A Schema is a graph of patterns. Every cycle in it passes through an
// element, and notAllowed and empty stand only where they must.
type Schema struct {
	Start   *pattern.Pattern
	Defines []*pattern.Pattern // of the outermost grammar, in the order of the source
	Size    int                // exceeds every pattern's ID
}

// Simplify links and reduces the content of the file with the given key.
func Simplify(root *pattern.Pattern, key string, read Reader) (*Schema, error) {
	l := &linker{read: read, lastID: 1}
	start := l.link(root, nil, &origin{key: key})
	if len(l.faults) > 0 {
		return nil, l.faults
	}
	r := &reducer{extents: make([]extent, l.lastID+1)}
	start = r.reduceAll(start)
	if r.fault != nil {
		return nil, r.fault
	}

	return &Schema{start, r.meaningful(l.outermost), len(r.extents)}, nil
}

// maxFaults keeps one mistake in a much-used file from flooding the report.
const maxFaults = 20

// maxDepth bounds nesting across definitions and files.
const maxDepth = 10 * pattern.MaxDepth

// A linker replaces each reference, to a file or to a definition, by its target.
type linker struct {
	read      Reader
	lastID    int32
	depth     int
	outermost []*pattern.Pattern
	faults    diag.List
	failures  int // faults, and those left out of the list

	lacksLibrary bool // a fault says that the datatype library is not set
}

func (l *linker) report(faults ...*diag.Diagnostic) {
	for _, fault := range faults {
		repeated := func(d *diag.Diagnostic) bool { return d.Location == fault.Location && d.Message == fault.Message }
		if len(l.faults) < maxFaults && !slices.ContainsFunc(l.faults, repeated) {
			l.faults = append(l.faults, fault)
		}
		l.failures++
	}
}

// checkType reports a faulty datatype. A forgotten library spoils every type, and is reported for the first alone.
func (l *linker) checkType(p *pattern.Pattern) {
	fault := p.CheckType()
	if fault == nil || l.lacksLibrary && p.Datatype.LacksLibrary() {
		return
	}
	l.lacksLibrary = l.lacksLibrary || p.Datatype.LacksLibrary()
	l.report(fault)
}

func (l *linker) number(p *pattern.Pattern) *pattern.Pattern {
	l.lastID++
	p.ID = l.lastID
	return p
}

// link returns what p stands for in a grammar. After a fault the result is not to be used.
func (l *linker) link(p *pattern.Pattern, in *grammar, from *origin) *pattern.Pattern {
	l.depth++
	if l.depth > maxDepth {
		l.report(pattern.TooDeep(p.Place, maxDepth))
	} else {
		p = l.linkNode(p, in, from)
	}
	l.depth--
	return p
}

func (l *linker) linkNode(p *pattern.Pattern, in *grammar, from *origin) *pattern.Pattern {
	switch p.Op {
	case pattern.Ref:
		return l.lookUp(p, in)
	case pattern.ParentRef:
		if in != nil {
			in = in.parent
		}
		return l.lookUp(p, in)
	case pattern.ExternalRef:
		if root, via := l.open(p.Link, from); root != nil {
			return l.link(root, in, via)
		}
		return p
	case pattern.Grammar:
		return l.linkGrammar(p, in, from)
	case pattern.Element, pattern.Attribute:
		l.checkNames(p)
	case pattern.Data, pattern.Value:
		l.checkType(p)
	}
	for i, child := range p.Children {
		p.Children[i] = l.link(child, in, from)
	}
	return l.number(p)
}

// An origin is a file, with the chain of files that led to it.
type origin struct {
	key    string
	parent *origin
	depth  int
}

// open reads a linked file (sections 4.6 and 4.7). It returns nil after a fault.
func (l *linker) open(link *pattern.Link, from *origin) (*pattern.Pattern, *origin) {
	if l.failures >= maxFaults {
		return nil, nil
	}
	root, key, err := l.read(link)
	if err != nil {
		l.report(diag.From(err)...)
		return nil, nil
	}
	for o := from; o != nil; o = o.parent {
		if o.key == key {
			l.report(link.Place.Errorf("rng-file-loop",
				"%q refers back to itself, directly or through other files", link.Href))
			return nil, nil
		}
	}
	if from.depth >= pattern.MaxDepth {
		l.report(pattern.TooDeep(link.Place, pattern.MaxDepth))
		return nil, nil
	}
	return root, &origin{key, from, from.depth + 1}
}

// checkNames enforces the constraints of section 4.16 on a name class.
func (l *linker) checkNames(p *pattern.Pattern) {
	const code = "rng-name-class"
	p.Names.Find(func(c *pattern.NameClass) bool {
		inner := c.Except.Find(func(e *pattern.NameClass) bool { return e.Kind == pattern.AnyName || e.Kind == c.Kind })
		switch {
		case inner != nil:
			l.report(inner.Place.Errorf(code, "the exception from a wildcard cannot hold a wildcard that is as wide"))
		case p.Op == pattern.Attribute && (c.Name.Space == pattern.XMLNSNamespace || c.Name.String() == "xmlns"):
			l.report(c.Place.Errorf(code, "a namespace declaration is not an attribute, so a schema cannot name it"))
		default:
			return false
		}
		return true
	})
}
