package build

import (
	"cmp"
	"maps"
	"slices"
	"strings"

	"github.com/xre/xre/diag"
	"github.com/xre/xre/internal/base/spelling"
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
	lacksDefault := b.lacksDefault(s, symbol{k, name})
	if lacksDefault && s.doc.toldOfDefault {
		return
	}
	e := b.Breaks(at, fault.Undefined, "src-resolve", "%s %q is not defined", k, qname)
	switch {
	case lacksDefault:
		s.doc.toldOfDefault = true
		e.Hint("with no prefix it is looked for in no namespace: add xmlns=%q to the schema's root", s.doc.space)
	case b.Errors() <= maxAdvice:
		b.advise(e, s, symbol{k, name}, strings.TrimSuffix(qname, name.Local))
	}
}

// lacksDefault reports whether a reference fails because its document has no way to write its own target namespace.
// All such references have that one cause.
func (b *builder) lacksDefault(s site, want symbol) bool {
	own := symbol{want.kind, xmlbridge.Name{Space: s.doc.space, Local: want.name.Local}}
	isBound := slices.Contains(slices.Collect(maps.Values(s.Prefixes)), s.doc.space)
	return want.name.Space == "" && !isBound && b.globals[own] != nil
}

// advise says how a reference at s to something undefined might be mended. Its prefix ends with the colon.
func (b *builder) advise(e fault.Entry, s site, want symbol, prefix string) {
	var near, elsewhere []string
	var otherKinds []kind
	for known := range b.globals {
		switch {
		case known.kind == want.kind && known.name.Space == want.name.Space:
			near = append(near, known.name.Local)
		case known.kind == want.kind && known.name.Local == want.name.Local:
			elsewhere = append(elsewhere, known.name.Space)
		case known.name == want.name:
			otherKinds = append(otherKinds, known.kind)
		}
	}
	switch space := want.name.Space; {
	case len(elsewhere) > 0:
		other := slices.Min(elsewhere)
		e.Hint("it is looked for in %s, but defined in %s: %s",
			xmlname.DescribeSpace(space), xmlname.DescribeSpace(other), s.howToWrite(other, want.name.Local))
	case len(otherKinds) > 0:
		e.Hint("no %s has that name, but one %s does", want.kind, slices.Min(otherKinds))
	case space == "" && !s.doc.sees(space):
		e.Hint("with no prefix and no default namespace, it is looked for in no namespace")
	case !s.doc.sees(space):
		e.Hint("this document does not import %s", xmlname.DescribeSpace(space))
	case !b.spaces[space] && s.doc.imports[space]:
		e.Hint("no document is loaded for %s: give its xs:import a schemaLocation", xmlname.DescribeSpace(space))
	default:
		if local, ok := spelling.Closest(want.name.Local, slices.Values(near)); ok {
			e.Hint("did you mean %q?", prefix+local)
		}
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
