package build

import (
	"cmp"
	"maps"
	"slices"

	"github.com/xre/xre/diag"
	"github.com/xre/xre/internal/xmlname"
	"github.com/xre/xre/spec/xsd/internal/fault"
	"github.com/xre/xre/spec/xsd/internal/syntax"
	"github.com/xre/xre/xmlbridge"
)

// maxAdvice bounds how many undefined names are searched for, since each search reads every name.
const maxAdvice = 100

// visible enforces that a document imports each other namespace that it refers to.
func (b *builder) visible(s site, at diag.Place, qname string) bool {
	space := s.nameOf(qname).Space
	if s.doc.sees(space) {
		return true
	}
	log, isSibling := b.Log, s.doc.embedded && b.spaces[space]
	if isSibling {
		log = b.Flaws() // the tools that write WSDL take all its schemas as one
	}
	d := log.Breaks(at, fault.Undefined, "src-resolve.4",
		"%q is in %s, which this document does not import", qname, xmlname.DescribeSpace(space))
	d.Hint("add <xs:import/>")
	if space != "" {
		d.Hint("add <xs:import namespace=%q/>, with a schemaLocation if it has a file", space)
	}
	return isSibling
}

func (b *builder) undefined(s site, at diag.Place, qname string, k kind) {
	name := s.nameOf(qname)
	if name.Space == xmlbridge.XSDNamespace && k == typeKind && syntax.IsTypeOf11(name.Local) {
		syntax.Needs11(b.Log, at, "type "+qname)
		return
	}
	if missing := cmp.Or(b.set.Missing[name.Space], b.replaced[name.Space]); missing != nil {
		b.Needs(missing, at, "%s %q", k, qname)
		return
	}
	if _, builtin := builtinSchemas[name.Space]; builtin && !b.visible(s, at, qname) {
		return
	}
	if e := b.Breaks(at, fault.Undefined, "src-resolve", "%s %q is not defined", k, qname); b.Errors() <= maxAdvice {
		b.advise(e, s, symbol{k, name})
	}
}

// advise says how a reference at s to something undefined might be mended.
func (b *builder) advise(e fault.Entry, s site, want symbol) {
	var near, elsewhere []string
	for known := range b.globals {
		if known.kind == want.kind && known.name.Space == want.name.Space {
			near = append(near, known.name.Local)
		} else if known.kind == want.kind && known.name.Local == want.name.Local {
			elsewhere = append(elsewhere, known.name.Space)
		}
	}
	switch space := want.name.Space; {
	case len(elsewhere) > 0:
		other := slices.Min(elsewhere)
		e.Hint("it is looked for in %s, but defined in %s: %s",
			xmlname.DescribeSpace(space), xmlname.DescribeSpace(other), s.howToWrite(other, want.name.Local))
	case space == "" && !s.doc.sees(space):
		e.Hint("with no prefix and no default namespace, it is looked for in no namespace")
	case !s.doc.sees(space):
		e.Hint("this document does not import %s", xmlname.DescribeSpace(space))
	case !b.spaces[space] && s.doc.imports[space]:
		e.Hint("no document is loaded for %s: give its xs:import a schemaLocation", xmlname.DescribeSpace(space))
	default:
		slices.Sort(near)
		e.Suggest(want.name.Local, near)
	}
}

// howToWrite says how to name something in a namespace at s.
func (s site) howToWrite(space, local string) string {
	for _, prefix := range slices.Sorted(maps.Keys(s.Prefixes)) {
		if s.Prefixes[prefix] == space && prefix != "" {
			return "write " + prefix + ":" + local
		}
	}
	switch space {
	case s.Prefixes[""]:
		return "drop the prefix"
	case "":
		return `write it with no prefix, under xmlns=""`
	}
	return "declare a prefix for that namespace, and use it"
}
