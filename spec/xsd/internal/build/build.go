// Package build assembles schema documents into components, and enforces the rules on how they are written.
package build

import (
	"github.com/xre/xre/diag"
	"github.com/xre/xre/retype"
	"github.com/xre/xre/spec/xsd/internal/component"
	"github.com/xre/xre/spec/xsd/internal/fault"
	"github.com/xre/xre/spec/xsd/internal/syntax"
	"github.com/xre/xre/xmlbridge"
)

// Later passes recurse over derivations and expand group references, so both are bounded here.
const (
	maxNesting   = 2000
	maxMembers   = 100_000    // of one union
	maxParticles = 1_000_000  // in one content model
	maxTotal     = 20_000_000 // particles and attribute uses in all types
)

// A builder turns definitions into components. A method that returns nil has reported why, and its
// callers give up without a further message.
type builder struct {
	*fault.Log
	syntax.Version
	set *component.Set

	globals map[symbol]*definition
	ordered []*definition
	// selfReferences leads from a reference inside xs:redefine to the definition that it replaces.
	selfReferences map[*syntax.Node]*definition
	spaces         map[string]bool             // the namespaces that have a document
	replaced       map[string]*diag.Diagnostic // for a namespace, the location that a built-in schema stands in for

	pending []pendingElement
	keys    map[xmlbridge.Name]*retype.Key
	keyRefs []pendingKey
	reused  []reusedKey
	uses    map[site]*component.Use // only in XSD 1.1, where attribute groups may refer to each other
	nesting int
	total   int
}

// A site is a node together with the document that gives it meaning. A chameleon document's nodes
// have one site for each namespace that includes them.
type site struct {
	*syntax.Node
	doc *document
}

func (s site) at(n *syntax.Node) site { return site{n, s.doc} }

// origin returns the name, place and documentation of s, as a component in the target namespace.
func (s site) origin() component.Origin {
	o := component.Origin{Place: s.Place, Doc: s.Doc}
	if name := s.Attr("name"); name != nil {
		o.Name = xmlbridge.Name{Space: s.doc.space, Local: name.Value}
	}
	return o
}

// localOrigin is origin for a local declaration, whose form decides its namespace.
func (s site) localOrigin() component.Origin {
	o, form := s.origin(), s.Value("form")
	if space := s.Attr("targetNamespace"); space != nil {
		o.Name.Space = space.Value
		return o
	}
	if form == "" {
		form = s.doc.root.Value(s.Kind + "FormDefault")
	}
	if form != "qualified" {
		o.Name.Space = ""
	}
	return o
}

// derivations returns the value of block or final, or the document's default, as far as it is relevant.
func (s site) derivations(attribute string, relevant component.Derivation) component.Derivation {
	a := s.Attr(attribute)
	if a == nil {
		a = s.doc.root.Attr(attribute + "Default")
	}
	if a == nil {
		return 0
	}
	if a.Value == "#all" {
		return relevant
	}
	var set component.Derivation
	for _, word := range syntax.Words(a.Value) {
		set |= component.Derivations[word]
	}
	return set & relevant
}

// Build reads the documents that the sources name, and all they lead to, and returns their components.
// The set is complete only if log has no error afterwards.
func Build(sources []Source, v syntax.Version, r *xmlbridge.Resolver, log *fault.Log) *component.Set {
	b := &builder{
		Log: log, Version: v,
		set: &component.Set{
			Is11: v.Is11, Builtins: component.NewBuiltins(v.Is11),
			Prefixes: map[string]string{}, Missing: map[string]*diag.Diagnostic{},
		},

		globals:        map[symbol]*definition{},
		selfReferences: map[*syntax.Node]*definition{},
		spaces:         map[string]bool{},
		replaced:       map[string]*diag.Diagnostic{},
		keys:           map[xmlbridge.Name]*retype.Key{},
		uses:           map[site]*component.Use{},
	}
	documents := b.assemble(sources, r)
	if log.Errors() > 0 {
		return b.set
	}
	b.register(documents)
	for _, d := range b.ordered {
		if b.force(d, d.Place) && b.globals[d.symbol] == d {
			b.publish(d)
		}
	}
	for _, doc := range documents {
		b.defaultAttributes(doc)
	}
	b.finishElements()
	b.finishKeys()
	return b.set
}

func (b *builder) publish(d *definition) {
	switch d.kind {
	case typeKind:
		b.set.Types = append(b.set.Types, d.typ)
	case elementKind:
		b.set.Elements = append(b.set.Elements, d.element)
	case attributeKind:
		b.set.Attributes = append(b.set.Attributes, d.attribute)
	case groupKind:
		b.set.Groups = append(b.set.Groups, d.group)
	case attributeGroupKind:
		group := component.AttributeGroup{Origin: d.origin(), Attributes: d.attributes}
		b.set.AttributeGroups = append(b.set.AttributeGroups, group)
	}
}

// enter counts one level of recursion, which leave ends. It reports false at the limit.
func (b *builder) enter(at diag.Place) bool {
	if !b.shallow(b.nesting+1, at) {
		return false
	}
	b.nesting++
	return true
}

func (b *builder) leave() { b.nesting-- }

// afford counts t toward the size of the schema, and reports false once that is too great.
func (b *builder) afford(t *component.Type) bool {
	if b.total > maxTotal {
		return false
	}
	b.total += len(t.Uses) + len(t.Members)
	if t.Particle != nil {
		b.total += t.Particle.Group.Size
	}
	if b.total > maxTotal {
		b.Limit(t.Place, "the types have over %d particles and attributes once their groups and bases are expanded, "+
			"which is a fixed limit", maxTotal)
	}
	return b.total <= maxTotal
}

func (b *builder) shallow(depth int, at diag.Place) bool {
	if depth > maxNesting {
		b.Limit(at, "definitions are nested or derived more than %d deep, which is a fixed limit", maxNesting)
	}
	return depth <= maxNesting
}
