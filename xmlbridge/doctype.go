package xmlbridge

import (
	"maps"
	"slices"
)

// ParseDTD parses a DTD file on its own, as the external subset of no document.
// The error is a *diag.Diagnostic. Parts that cannot be found are noted in [DTD.Unread].
func ParseDTD(name string, data []byte, opts Options) (*DTD, error) {
	l := &lexer{opts: opts.withDefaults()}
	l.reset(name)
	l.doc.openBytes(name, nil)
	p := newDTDParser(l)
	err := try(func() {
		subset := &Entity{inFile: true, parameter: true}
		file := &entityFile{source: decodeEntity(name, data)}
		l.files, l.paths, l.fileSize = map[*Entity]*entityFile{subset: file}, map[string]*entityFile{}, int64(len(data))
		p.dtd.open, p.dtd.resolver = true, opts.Resolver
		p.readOptional(subset, 0)
	})
	if err != nil {
		return nil, err
	}
	return p.finish(), nil
}

// readDoctype reads a document type declaration that starts at an offset, after its keyword.
func (l *lexer) readDoctype(start int) *Doctype {
	p := newDTDParser(l)
	doctype := &Doctype{Location: l.locateIn(0, start, true)}
	l.doc.keep = l.doc.base // places in the internal subset count from the start of the buffer
	p.needSpace("after DOCTYPE")
	doctype.Root = string(l.readQName("the name of the root element"))
	var subset *Entity
	subsetAt := l.in.offset()
	if l.in.skipSpace() && l.in.startsName(0) {
		subsetAt = l.in.offset()
		subset = &Entity{inFile: true, parameter: true, base: l.doc.name}
		subset.PublicID, subset.SystemID = p.readExternalID(false)
		doctype.PublicID, doctype.SystemID, p.dtd.open = subset.PublicID, subset.SystemID, true
		l.in.skipSpace()
	}
	if l.in.accept("[") {
		p.readDeclarations()
		l.expect("]", "to end the internal subset, or a declaration")
		l.in.skipSpace()
	}
	l.expect(">", "to end the DOCTYPE")
	doctype.Span = Span{start, l.in.offset()}
	p.internal.Text = l.doc.snapshot()
	if subset != nil && p.dtd.Unread == nil && !p.shareSubset(subset, subsetAt) {
		p.readOptional(subset, subsetAt)
	}
	doctype.DTD = p.finish()
	return doctype
}

func (p *dtdParser) finish() *DTD {
	for _, d := range p.violations {
		// WFC: Entity Declared. Only now is it known that no parameter entity was to come.
		if d.Code == CodeUndeclaredEntity && !p.dtd.open {
			bail(d)
		}
	}
	p.dtd.Violations, p.violations, p.syntax = p.violations, nil, codeSyntax
	return p.dtd
}

// readOptional reads the declarations in an entity. One that cannot be found is not a fatal error (section 5.1).
func (p *dtdParser) readOptional(e *Entity, reference int) {
	floor := p.floor
	d := try(func() { p.readEntityOfDeclarations(e, reference) })
	if d == nil {
		return
	}
	if d.Code != CodeUnresolved {
		bail(d)
	}
	for len(p.inputs) > 1 {
		p.pop()
	}
	if p.floor = floor; p.dtd.Unread == nil {
		p.dtd.Unread = d
	}
}

type subsetKey struct {
	path     string
	confined bool
}

// A cachedSubset is an external subset parsed for a document that declares nothing itself.
type cachedSubset struct {
	dtd       *DTD     // nil if it has faults, which each document then finds for itself
	unvouched []string // the files in it that a document needs leave to read
}

// shareSubset uses the resolver's one copy of an external subset, and
// reports whether it could: the internal subset must make no difference to it.
func (p *dtdParser) shareSubset(subset *Entity, reference int) bool {
	own := p.dtd
	if len(own.Elements)+len(own.Attlists)+len(own.Notations) > 0 {
		return false
	}
	var path string
	if try(func() { path = p.resolveEntity(subset, reference) }) != nil {
		return false
	}
	cached, _ := p.resolver.subsets.Get(subsetKey{path, p.resolver.confined}, func() (*cachedSubset, error) {
		return parseSubset(p.lexer, subset), nil
	})
	shared := cached.dtd
	if shared == nil || shared.defaultsUseEntities && len(own.entities) > 0 ||
		slices.ContainsFunc(cached.unvouched, func(path string) bool { return !p.resolver.allows(path) }) {
		return false
	}
	for name := range own.parameters {
		if shared.parameters[name] != nil {
			return false
		}
	}
	own.Grammar, own.shared = shared.Grammar, shared
	for _, e := range shared.unparsed {
		if own.entities[e.Name] == nil {
			own.unparsed = append(own.unparsed, e)
		}
	}
	return true
}

func parseSubset(asker *lexer, subset *Entity) *cachedSubset {
	l := &lexer{opts: asker.opts}
	l.reset(asker.doc.name)
	l.doc.openBytes(asker.doc.name, nil)
	p := newDTDParser(l)
	p.dtd.open = true
	if try(func() { p.readEntityOfDeclarations(subset, 0) }) != nil || len(p.violations) > 0 {
		return &cachedSubset{}
	}
	return &cachedSubset{p.dtd, slices.DeleteFunc(slices.Collect(maps.Keys(l.paths)), l.resolver.isVouched)}
}
