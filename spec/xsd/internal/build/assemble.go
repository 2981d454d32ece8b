package build

import (
	"maps"
	"path/filepath"
	"slices"
	"strings"

	"github.com/xre/xre/diag"
	"github.com/xre/xre/internal/xmlname"
	"github.com/xre/xre/spec/xsd/internal/fault"
	"github.com/xre/xre/spec/xsd/internal/syntax"
	"github.com/xre/xre/xmlbridge"
)

// A Source names a document of the set: by its Path, or else by what an instance says of a namespace.
type Source struct {
	Path      string
	Space     string
	Reference xmlbridge.Reference
}

// A document is a schema document in one target namespace (§4.2).
type document struct {
	root        *syntax.Node
	space       string
	imports     map[string]bool
	parts       []part       // what it includes, redefines or overrides
	overrides   overrides    // what stands in for its definitions
	entry       *document    // the source or imported document that first led to it by inclusion
	openContent *syntax.Node // its xs:defaultOpenContent

	chameleon, imported, builtin bool
	embedded                     bool // it is part of a WSDL
	implied                      bool // by an RPC binding, which needs no imports
	toldOfDefault                bool // an error says that it lacks a default namespace
}

type part struct {
	by  *syntax.Node
	doc *document
}

func (d *document) sees(space string) bool {
	isImported := func(o site) bool { return o.doc.imports[space] }
	return space == d.space || space == xmlbridge.XSDNamespace || d.imports[space] || d.implied ||
		slices.ContainsFunc(d.overrides, isImported)
}

// takesIn reports whether other is d, or is included or redefined by it at any remove.
func (d *document) takesIn(other *document, seen map[*document]bool) bool {
	if d == other || seen[d] {
		return d == other
	}
	seen[d] = true
	return slices.ContainsFunc(d.parts, func(p part) bool { return p.doc.takesIn(other, seen) })
}

type documentKey struct {
	root             *syntax.Node
	space, overrides string
}

// An assembler finds the documents of a set. Each file is read once, so cycles end.
type assembler struct {
	*builder
	resolver   *xmlbridge.Resolver
	files      map[string]*syntax.Node // nil for one that is not sound
	known      map[documentKey]*document
	documents  []*document
	followed   int      // how many documents have had their references followed
	following  bool     // references now come from schema documents, and no longer from the sources
	wanted     []string // imported namespaces
	unresolved diag.List
	services   []xmlbridge.Node // the roots of the WSDLs
}

func (b *builder) assemble(sources []Source, r *xmlbridge.Resolver) []*document {
	a := &assembler{builder: b, resolver: r, files: map[string]*syntax.Node{}, known: map[documentKey]*document{}}
	for _, s := range sources {
		if s.Path == "" {
			a.fetch(s.Space, s.Reference)
		} else {
			a.open(s.Path)
		}
	}
	a.finishServices()
	a.following = true
	a.follow()
	for ; len(a.wanted) > 0; a.wanted = a.wanted[1:] {
		if space := a.wanted[0]; !a.spaces[space] {
			a.supply(space)
			a.follow()
		}
	}
	for _, missing := range a.unresolved {
		warning := *missing
		warning.Outcome = diag.Holds
		a.Add(&warning)
	}
	return a.withoutOverridden()
}

func fileKey(path string) string {
	if key, err := filepath.Abs(path); err == nil {
		return key
	}
	return path
}

func (a *assembler) read(path string, optional bool) *syntax.Node {
	key := fileKey(path)
	if root, ok := a.files[key]; ok {
		return root
	}
	tree, err := a.resolver.ReadTree(path)
	a.files[key] = a.checked(tree, err, optional)
	return a.files[key]
}

func (a *assembler) checked(tree *xmlbridge.Tree, err error, optional bool) *syntax.Node {
	if err != nil {
		a.Add(diag.From(err)[0])
		return nil
	}
	return a.checkedRoot(tree.Root(), optional)
}

func (a *assembler) checkedRoot(e xmlbridge.Node, optional bool) *syntax.Node {
	root := syntax.Read(e, a.Version, optional, a.Log)
	if root == nil {
		return nil
	}
	a.Rules.AddXML(e)
	if space := root.Attr("targetNamespace"); space != nil && space.Value == "" {
		a.Errorf(space.Place, fault.Syntax, "targetNamespace cannot be empty").
			Hint("for no namespace, leave the attribute out")
		return nil
	}
	return root
}

// add returns the document that root makes in a namespace, as a source or an import.
func (a *assembler) add(root *syntax.Node, space string) *document {
	return a.addPart(root, space, nil, nil)
}

// addPart is add for what another document takes in.
func (a *assembler) addPart(root *syntax.Node, space string, includer *document, o overrides) *document {
	key := documentKey{root, space, o.key()}
	if doc := a.known[key]; doc != nil {
		return doc
	}
	chameleon := space != root.Value("targetNamespace")
	doc := &document{root: root, space: space, chameleon: chameleon, overrides: o, imports: map[string]bool{}}
	doc.entry, doc.openContent = doc, root.Child("defaultOpenContent")
	if includer != nil {
		doc.entry = includer.entry
	}
	a.known[key], a.documents, a.spaces[space] = doc, append(a.documents, doc), true
	if len(a.documents) == 1 {
		a.set.File, a.set.Doc = root.Place.Source.Name, root.Doc
	}
	for _, prefix := range slices.Sorted(maps.Keys(root.Prefixes)) {
		_, taken := a.set.Prefixes[prefix]
		if !taken && (prefix != "" || root.Prefixes[prefix] != xmlbridge.XSDNamespace) {
			a.set.Prefixes[prefix] = root.Prefixes[prefix]
		}
	}
	return doc
}

func (a *assembler) follow() {
	for ; a.followed < len(a.documents); a.followed++ {
		doc := a.documents[a.followed]
		for _, n := range doc.root.Children {
			switch n.Kind {
			case "include", "redefine", "override":
				a.include(site{n, doc})
			case "import":
				a.importSpace(site{n, doc})
			}
		}
		a.implyXML(doc)
		if a.Is11 && firstReference(doc.root, xmlbridge.XSINamespace) != nil { // which needs no import in XSD 1.1
			doc.imports[xmlbridge.XSINamespace], a.wanted = true, append(a.wanted, xmlbridge.XSINamespace)
		}
	}
}

// implyXML imports the xml: attributes for a document that uses them and does not.
func (a *assembler) implyXML(doc *document) {
	if doc.sees(xmlbridge.XMLNamespace) {
		return
	}
	if use := firstReference(doc.root, xmlbridge.XMLNamespace); use != nil {
		doc.imports[xmlbridge.XMLNamespace], a.wanted = true, append(a.wanted, xmlbridge.XMLNamespace)
		a.Add(use.Place.Warnf(fault.ImpliedImport,
			"%s is built in here, but other validators need its namespace imported (src-resolve.4)", use.Value)).
			Hint("add <xs:import namespace=%q/>", xmlbridge.XMLNamespace)
	}
}

// firstReference returns the first ref under n that names something in a namespace, or nil.
func firstReference(n *syntax.Node, space string) *syntax.Attr {
	if ref := n.Attr("ref"); ref != nil {
		if name, _ := n.Resolve(ref.Value); name.Space == space {
			return ref
		}
	}
	for _, child := range n.Children {
		if ref := firstReference(child, space); ref != nil {
			return ref
		}
	}
	return nil
}

func (s site) location() xmlbridge.Reference {
	from := s.PlaceOf("schemaLocation").Location()
	return xmlbridge.Reference{URI: s.Value("schemaLocation"), Base: s.Base, From: from}
}

// locate reads what a reference names. Failing to find it is no error until it is needed (§4.2.1).
func (a *assembler) locate(space string, ref xmlbridge.Reference, optional bool) (*syntax.Node, *diag.Diagnostic) {
	path, err := a.resolver.Resolve(ref)
	if err == nil {
		return a.read(path, optional), nil
	}
	missing := diag.From(err)[0]
	a.unresolved = append(a.unresolved, missing)
	if a.set.Missing[space] == nil {
		a.set.Missing[space] = missing
	}
	if a.following && !slices.Contains(a.set.Unread, space) {
		a.set.Unread = append(a.set.Unread, space)
	}
	return nil, missing
}

func (a *assembler) include(s site) {
	root, missing := a.locate(s.doc.space, s.location(), true)
	if missing != nil && len(s.Children) > 0 && s.Kind == "redefine" {
		a.Needs(missing, s.Children[0].Place, "%q", s.Children[0].Value("name"))
	}
	if root == nil {
		return
	}
	if space := root.Value("targetNamespace"); space != "" && space != s.doc.space {
		a.Breaks(s.PlaceOf("schemaLocation"), fault.WrongNamespace, "src-"+s.Kind,
			"cannot %s a document for %s in one for %s",
			s.Kind, xmlname.DescribeSpace(space), xmlname.DescribeSpace(s.doc.space)).
			Hint("xs:import brings in another namespace")
		return
	}
	if o, ok := a.overridesAt(s); ok {
		s.doc.parts = append(s.doc.parts, part{s.Node, a.addPart(root, s.doc.space, s.doc, o)})
	}
}

func (a *assembler) importSpace(s site) {
	space := s.Value("namespace")
	switch {
	case space == "" && s.Attr("namespace") != nil:
		a.Errorf(s.PlaceOf("namespace"), fault.Syntax, "namespace cannot be empty").
			Hint("for no namespace, leave the attribute out")
		return
	case space == s.doc.root.Value("targetNamespace"):
		a.Breaks(s.PlaceOf("namespace"), fault.WrongNamespace, "src-import.1",
			"a document for %s cannot import the same", xmlname.DescribeSpace(space)).
			Hint("xs:include brings in a document for the same namespace")
		return
	}
	s.doc.imports[space], a.wanted = true, append(a.wanted, space)
	if s.Attr("schemaLocation") == nil {
		return
	}
	before := len(a.documents)
	a.fetch(space, s.location())
	if len(a.documents) > before {
		a.documents[before].imported = true
	}
}

// fetch adds the document that a reference offers for a namespace.
func (a *assembler) fetch(space string, ref xmlbridge.Reference) {
	switch _, err := a.resolver.Resolve(ref); {
	case err == nil:
	case a.embeds(space), a.fromCatalog(space):
		return
	case builtinSchemas[space] != "":
		a.fallBack(space, ref, diag.From(err)[0])
		return
	}
	root, _ := a.locate(space, ref, false)
	if root == nil {
		return
	}
	if found := root.Value("targetNamespace"); found != space {
		e := a.Add(diag.New(diag.Fails, fault.WrongNamespace, ref.From,
			"%q is a schema for %s, not for %s (src-import.3)",
			ref.URI, xmlname.DescribeSpace(found), xmlname.DescribeSpace(space))).
			Note(root.PlaceOf("targetNamespace"), "it says so here")
		switch {
		case a.following:
		case found == "":
			e.Hint("write xsi:noNamespaceSchemaLocation=%q", ref.URI)
		default:
			e.Hint(`write xsi:schemaLocation="%s %s"`, found, ref.URI)
		}
		return
	}
	a.add(root, space)
}

// fromCatalog adds the schema that a catalog gives for the name of a namespace, if there is one.
func (a *assembler) fromCatalog(space string) bool {
	if !strings.Contains(space, ":") || strings.HasPrefix(space, "file:") {
		return false
	}
	path, err := a.resolver.Resolve(xmlbridge.Reference{URI: space})
	if err != nil || filepath.Ext(path) != ".xsd" {
		return false
	}
	root := a.read(path, false)
	if root == nil || root.Value("targetNamespace") != space {
		return false
	}
	a.add(root, space)
	return true
}
