package dtdsyntax

import (
	"maps"
	"slices"

	"github.com/xre/xre/diag"
	"github.com/xre/xre/internal/base/cache"
	"github.com/xre/xre/xmlbridge/internal/lex"
	"github.com/xre/xre/xmlbridge/internal/resolve"
)

// Parse parses a DTD file on its own, as the external subset of no document.
// The error is a *diag.Diagnostic. Parts that cannot be found are noted in [DTD.Unread].
func Parse(name string, data []byte, opts lex.Options) (*DTD, error) {
	p := newParser(NewReader(opts, name, nil))
	err := lex.Try(func() {
		subset := &lex.Entity{InFile: true, Parameter: true}
		p.Preload(subset, name, data)
		p.DTD.open, p.DTD.resolver = true, opts.Resolver
		p.readOptional(subset, 0)
	})
	if err != nil {
		return nil, err
	}
	return p.finish(), nil
}

// ReadDoctype reads a document type declaration that starts at an offset, after its keyword.
func (l *Reader) ReadDoctype(start int) *Doctype {
	p := newParser(l)
	doctype := &Doctype{Location: l.LocateIn(0, start, true)}
	l.Doc.Keep = l.Doc.Base // places in the internal subset count from the start of the buffer
	p.needSpace("after DOCTYPE")
	doctype.Root = string(l.ReadQName("the name of the root element"))
	var subset *lex.Entity
	subsetAt := l.In.Offset()
	if l.In.SkipSpace() && l.In.StartsName(0) {
		subsetAt = l.In.Offset()
		subset = &lex.Entity{InFile: true, Parameter: true, Base: l.Doc.Name}
		subset.PublicID, subset.SystemID = p.readExternalID(false)
		doctype.PublicID, doctype.SystemID, p.DTD.open = subset.PublicID, subset.SystemID, true
		l.In.SkipSpace()
	}
	if l.In.Accept("[") {
		p.readDeclarations()
		l.Expect("]", "to end the internal subset, or a declaration")
		l.In.SkipSpace()
	}
	l.Expect(">", "to end the DOCTYPE")
	doctype.Span = lex.Span{Start: start, End: l.In.Offset()}
	p.internal.Text = l.Doc.Snapshot()
	if subset != nil && p.DTD.Unread == nil && !p.shareSubset(subset, subsetAt) {
		p.readOptional(subset, subsetAt)
	}
	if p.DTD.Unread != nil {
		p.DTD.standIn = l.StandIn
	}
	doctype.DTD = p.finish()
	return doctype
}

func (p *parser) finish() *DTD {
	for _, d := range p.Violations {
		// WFC: Entity Declared. Only now is it known that no parameter entity was to come.
		if d.Code == CodeUndeclaredEntity && !p.DTD.open {
			lex.Bail(d)
		}
	}
	p.DTD.Violations, p.Violations, p.Syntax = p.Violations, nil, lex.CodeSyntax
	return p.DTD
}

// readOptional reads the declarations in an entity. One that is out of reach is not a fatal error (section 5.1).
func (p *parser) readOptional(e *lex.Entity, reference int) {
	floor := p.floor
	d := lex.Try(func() { p.readEntityOfDeclarations(e, reference) })
	if d == nil {
		return
	}
	if d.Code != resolve.CodeUnresolved && d.Code != resolve.CodeOutsideFile {
		lex.Bail(d)
	}
	for len(p.Inputs) > 1 {
		p.Pop()
	}
	p.floor = floor
	if p.DTD.Unread == nil {
		p.DTD.Unread = d
	}
}

// Subsets holds the external subsets that documents share.
type Subsets = cache.Cache[subsetKey, *cachedSubset]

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
func (p *parser) shareSubset(subset *lex.Entity, reference int) bool {
	own := p.DTD
	if len(own.Elements)+len(own.Attlists)+len(own.Notations) > 0 || p.Doc.Is11 {
		return false
	}
	var path string
	if lex.Try(func() { path = p.ResolveEntity(subset, reference) }) != nil {
		return false
	}
	cached, _ := p.Subsets.Get(subsetKey{path, p.Resolver.Confined}, func() (*cachedSubset, error) {
		return parseSubset(p.Reader, subset), nil
	})
	shared := cached.dtd
	if shared == nil || shared.defaultsUseEntities && len(own.entities) > 0 ||
		slices.ContainsFunc(cached.unvouched, func(path string) bool { return !p.Resolver.Allows(path) }) {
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

func parseSubset(asker *Reader, subset *lex.Entity) *cachedSubset {
	p := newParser(NewReader(asker.Opts, asker.Doc.Name, nil))
	p.DTD.open = true
	if lex.Try(func() { p.readEntityOfDeclarations(subset, 0) }) != nil || len(p.Violations) > 0 {
		return &cachedSubset{}
	}
	return &cachedSubset{p.DTD, slices.DeleteFunc(slices.Collect(maps.Keys(p.Paths)), p.Resolver.IsVouched)}
}

// A Doctype is a document type declaration.
type Doctype struct {
	Root               string // the name it asks of the root element
	PublicID, SystemID string
	DTD                *DTD // both subsets
	Location           diag.Location
	Span               lex.Span
}
