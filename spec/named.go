package spec

import (
	"path/filepath"
	"slices"
	"strings"

	"github.com/xre/xre/diag"
	"github.com/xre/xre/internal/download"
	"github.com/xre/xre/retype"
	"github.com/xre/xre/spec/dtd"
	"github.com/xre/xre/spec/xsd"
	"github.com/xre/xre/xmlbridge"
)

// NamedBy returns the schemas that a document names by xml-model, xsi:schemaLocation
// or its DOCTYPE, ready for validation, and what there is to say about them.
// The scanner stands at the root of the document at path: see [xmlbridge.Scanner.PeekRoot].
// If whole is set, the scanner is read to its end for the hints on other elements.
// These schemas are read within the document's bounds, and each has a store of its own.
// Schematron is reported as not checked: see [Loader.SetNamedBy].
func (l *Loader) NamedBy(path string, s *xmlbridge.Scanner, whole bool) ([]*retype.Schema, diag.List) {
	set, found := l.namedBy(path, s, whole, nil)
	return set.Schemas, found
}

// SetNamedBy is [Loader.NamedBy] with the Schematron rules that the document names.
func (l *Loader) SetNamedBy(path string, s *xmlbridge.Scanner, whole bool, o RuleOptions) (Set, diag.List) {
	return l.namedBy(path, s, whole, &o)
}

func (l *Loader) namedBy(path string, s *xmlbridge.Scanner, whole bool, o *RuleOptions) (Set, diag.List) {
	n := naming{loader: l, document: path, resolver: l.Resolver.Confine(path), options: o}
	for _, model := range s.Prolog().Models {
		n.model(model)
	}
	root := s.Location()
	n.hints(s)
	var unnamed *diag.Diagnostic
	if len(n.locations) == 0 {
		unnamed = noSchema(s)
	}
	for whole {
		kind := s.Next()
		whole = kind != xmlbridge.EOF
		if kind == xmlbridge.Element {
			n.hints(s)
		}
	}
	if len(n.locations) > 0 {
		n.add(n.schemaSet()) // as with a DTD, a document that names a faulty XSD is invalid
	}
	// A DOCTYPE beside another schema is often there only to declare entities.
	doctype, alone := s.Prolog().Doctype, len(n.Schemas)+len(n.Rules)+len(n.findings) == 0
	if doctype != nil && (alone || doctype.DTD.Unread != nil || doctype.DTD.Element(doctype.Root) != nil) {
		n.doctype(doctype)
	}
	for _, schema := range n.Schemas {
		if o != nil && o.Embedded {
			n.note(l.addEmbedded(&n.Set, schema, o.Phase, n.resolver))
		}
	}
	switch {
	case len(n.Schemas)+len(n.Rules) > 0 || n.findings.Outcome() != diag.Holds:
	case len(n.findings) > 0:
		n.add(nil, diag.New(diag.Unchecked, "no-schema", root, "the document names no schema that xre can check"))
	default:
		n.add(nil, unnamed)
	}
	return n.Set, n.findings
}

// A naming gathers the schemas of one document.
type naming struct {
	loader    *Loader
	document  string
	resolver  *xmlbridge.Resolver
	locations []xsd.Hint
	options   *RuleOptions // nil if rules are left out
	Set
	findings diag.List
}

func (n *naming) add(s *retype.Schema, err error) {
	n.findings = append(n.findings, diag.From(err)...)
	if err == nil && !slices.Contains(n.Schemas, s) {
		n.Schemas = append(n.Schemas, s)
	}
}

// note records what loading some rules gave. Their faults are not the document's.
func (n *naming) note(err error) {
	if found := diag.From(err); found.Err() == nil {
		n.findings = append(n.findings, found...)
	} else {
		n.findings = append(n.findings, diag.From(AsTool(err))...)
	}
}

// addTool is add for a schema whose faults are not the document's, as those of its DTD are.
func (n *naming) addTool(s *retype.Schema, err error) { n.add(s, AsTool(err)) }

func (n *naming) reference(uri string, at diag.Location) xmlbridge.Reference {
	return xmlbridge.Reference{URI: uri, Base: n.document, From: at}
}

// resolve finds a file once for a whole folder: holding it against the bounds costs more than validating a small file.
func (n *naming) resolve(ref xmlbridge.Reference) (string, error) {
	resolve := func() (string, error) { return n.resolver.Resolve(ref) }
	if path, err := n.loader.resolved.Get(namedKey{ref.URI, filepath.Dir(n.document)}, resolve); err == nil {
		return path, nil
	}
	return resolve() // for an error that points into this document
}

// doctypeKey names a lowered DTD. Documents with the same external subset share its grammar.
type doctypeKey struct {
	grammar *xmlbridge.Grammar
	root    string
}

func (n *naming) doctype(d *xmlbridge.Doctype) {
	load := func() (*retype.Schema, error) { return dtd.ForDocument(retype.NewStore(), d) }
	isOwn := !d.DTD.SharesGrammar() || len(d.DTD.Violations)+len(d.DTD.UnparsedEntities()) > 0
	if isOwn || d.DTD.Element(d.Root) == nil {
		n.add(load()) // these declarations or faults are this document's own
	} else {
		n.add(n.loader.doctypes.Get(doctypeKey{d.DTD.Grammar, d.Root}, load))
	}
}

// model follows "Associating Schemas with XML documents 1.0". One in a group applies only when that group is asked for.
func (n *naming) model(m xmlbridge.Model) {
	if m.Group != "" {
		return
	}
	if m.Href == "" {
		n.add(nil, diag.New(diag.Unchecked, "no-schema", m.Location, "this xml-model instruction has no href").
			WithHint(`write href="FILE", with straight quotes`))
		return
	}
	known := []string{"", xmlbridge.XSDNamespace, relaxNGNamespace}
	isKnown := slices.Contains(known, m.SchemaTypeNS) && filepath.Ext(m.Href) != ".nvdl"
	if namesRules(m) {
		isKnown = n.options != nil
	}
	if !isKnown {
		n.findings = append(n.findings, diag.New(diag.Holds, "unsupported-schema", m.Location,
			"%q is in a schema language that xre does not check", m.Href))
		return
	}
	path, err := n.resolve(n.reference(m.Href, m.Location))
	switch {
	case err != nil:
		n.add(nil, err)
	case namesRules(m):
		n.note(n.rules(m, path))
	default:
		n.addTool(n.schema(path))
	}
}

func (n *naming) schema(path string) (*retype.Schema, error) {
	return n.shared([]string{path}, func() (*retype.Schema, error) {
		confined := NewLoader(n.resolver)
		confined.Context, confined.MaxGoals = n.loader.Context, n.loader.MaxGoals
		confined.XSDVersion = n.loader.XSDVersion
		s, err := confined.ForValidation(path)
		if err != nil {
			return nil, err
		}
		return Narrow(s, "", "")
	})
}

// schemaSet loads the XSDs that the hints name.
func (n *naming) schemaSet() (*retype.Schema, error) {
	load := func() (*retype.Schema, error) {
		s, err := n.loader.XSDVersion.LoadHints(retype.NewStore(), n.resolver, n.locations...)
		return s, download.Explain(n.resolver, err, n.document)
	}
	var key []string
	for _, h := range n.locations {
		path, err := n.resolve(h.Location)
		if err != nil && diag.From(err)[0].Code != xmlbridge.CodeUnresolved {
			return nil, err
		}
		if err != nil {
			return load() // the warning points into this document, so the result is not for others
		}
		key = append(key, h.Namespace, path)
	}
	return n.shared(key, load)
}

// namedKey is what a document names, with the folder that bounds what it may read.
type namedKey struct{ files, folder string }

// shared loads a schema once for all documents that name the same files and have the same bounds.
func (n *naming) shared(files []string, load func() (*retype.Schema, error)) (*retype.Schema, error) {
	return n.loader.named.Get(namedKey{strings.Join(files, "\x00"), n.bounds()}, load)
}

func (n *naming) bounds() string {
	folder := filepath.Dir(n.document)
	bounds, _ := n.loader.bounds.Get(folder, func() (string, error) {
		if target, err := filepath.EvalSymlinks(folder); err == nil && filepath.IsLocal(target) {
			return ".", nil // the working directory takes in the document's folder
		}
		return folder, nil
	})
	return bounds
}

// AsTool returns the error of a schema or program that was needed to check something
// else. Its faults then mean that the other thing could not be checked.
func AsTool(err error) error {
	var list diag.List
	for _, d := range diag.From(err) {
		if d.Outcome == diag.Fails {
			unchecked := *d
			unchecked.Outcome = diag.Unchecked
			d = &unchecked
		}
		list = append(list, d)
	}
	return list.Err()
}
