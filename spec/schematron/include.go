package schematron

import (
	"cmp"
	"path/filepath"
	"slices"
	"strings"

	"github.com/xre/xre/diag"
	"github.com/xre/xre/internal/download"
	"github.com/xre/xre/internal/xpath/xpsyntax"
	"github.com/xre/xre/spec/internal/markup"
	"github.com/xre/xre/xmlbridge"
)

// maxElements bounds what inclusion, abstract patterns and abstract rules may make of a schema.
const maxElements = 1_000_000

// A reader replaces references to other files with what they name. It panics with a diagnostic.
type reader struct {
	resolver *xmlbridge.Resolver
	files    map[string]*markup.Element
	open     []*markup.Element // that are being included
	sheets   []*markup.Element // the stylesheets that have been
	elements int
}

func is(e *markup.Element, local string) bool {
	return e.Name.Local == local && markup.IsSchematron(e.Name.Space)
}

func isXSLT(e *markup.Element, local string) bool {
	return e.Name.Local == local && e.Name.Space == markup.XSLT
}

func faultf(e *markup.Element, format string, args ...any) *diag.Diagnostic {
	return e.Place.Errorf("bad-schematron", format, args...)
}

func unsupported(at diag.Place, format string, args ...any) *diag.Diagnostic {
	return diag.New(diag.Unchecked, "unsupported-schematron", at.Location(), format, args...)
}

func tooLarge(e *markup.Element) *diag.Diagnostic {
	return diag.New(diag.Undecided, "schema-too-large", e.Place.Location(),
		"the rules expand to more than %d elements", maxElements)
}

func required(e *markup.Element, name string) *markup.Attr {
	a := e.Attr(name)
	if a == nil {
		panic(faultf(e, "<%s> needs the attribute `%s`", e.Name.Local, name))
	}
	return a
}

func (r *reader) root(path string) *markup.Element {
	key := filepath.Clean(path)
	if r.files[key] != nil {
		return r.files[key]
	}
	tree, err := r.resolver.ReadTree(path)
	if err != nil {
		panic(diag.From(download.Explain(r.resolver, err, ""))[0])
	}
	if r.files == nil {
		r.files = map[string]*markup.Element{}
	}
	r.files[key] = markup.FromXML(tree.Root())
	return r.files[key]
}

// expand returns a copy of e in which nothing is left to include.
func (r *reader) expand(e *markup.Element) *markup.Element {
	r.elements++
	if r.elements > maxElements {
		panic(tooLarge(e))
	}
	refuseUnsupportedSettings(e)
	if len(e.Children) == 0 {
		return e
	}
	expanded := *e
	expanded.Children = make([]*markup.Element, 0, len(e.Children))
	for _, child := range e.Children {
		if isLink(child, e) {
			expanded.Children = append(expanded.Children, r.follow(child)...)
		} else {
			expanded.Children = append(expanded.Children, r.expand(child))
		}
	}
	return &expanded
}

// refuseUnsupportedSettings stops at the attributes of XSLT that would change a result if they were passed over.
func refuseUnsupportedSettings(e *markup.Element) {
	for _, name := range []string{"use-when", "collation", "default-collation", "composite"} {
		a := e.XSLTAttr(name)
		if a != nil && a.Value != "no" && a.Value != xpsyntax.FunctionNamespace+"/collation/codepoint" {
			panic(unsupported(a.Place, "the attribute `%s` of XSLT is not supported", name))
		}
	}
}

var xinclude = xmlbridge.Name{Space: "http://www.w3.org/2001/XInclude", Local: "include"}

func isLink(e, parent *markup.Element) bool {
	switch {
	case e.Name == xinclude: // in a text, it is for the documentation
		return markup.IsSchematron(parent.Name.Space) && allowedIn(parent.Name.Local) != nil
	case is(e, "extends"):
		return e.Attr("href") != nil
	}
	return is(e, "include") || isXSLT(e, "include") || isXSLT(e, "import")
}

// destination returns the file that a link names, and the id of an element in it or "".
func destination(link *markup.Element) (file, id string) {
	file, id, _ = strings.Cut(required(link, "href").Value, "#")
	if pointer := link.Attr("xpointer"); pointer != nil {
		if strings.Contains(pointer.Value, "(") {
			panic(unsupported(pointer.Place, "in Schematron, an `xpointer` that is not an id is not supported"))
		}
		id = pointer.Value
	}
	return file, id
}

// follow returns what stands for a link: the element that it names, or for all but a plain inclusion its content.
func (r *reader) follow(link *markup.Element) []*markup.Element {
	href := link.Value("href")
	file, id := destination(link)
	path, err := r.resolver.Resolve(xmlbridge.Reference{URI: file, Base: link.Base, From: link.Place.Location()})
	if err != nil {
		panic(diag.From(err)[0])
	}
	target := withID(r.root(path), id)
	switch {
	case target == nil:
		panic(faultf(link, "%s has no element with the id `%s`", path, id))
	case slices.Contains(r.open, target):
		panic(faultf(link, "%q includes itself", href))
	case slices.Contains(r.sheets, target):
		return nil
	case isXSLT(target, "stylesheet") || isXSLT(target, "transform"):
		r.sheets = append(r.sheets, target)
	case link.Name == xinclude: // which may bring an annotation
	case !markup.IsSchematron(target.Name.Space) && target.Name.Space != markup.XSLT:
		panic(faultf(link, "%q is not Schematron: it is the element %s", href, target.Name))
	}
	r.open = append(r.open, target)
	defer func() { r.open = r.open[:len(r.open)-1] }()
	holder := r.expand(&markup.Element{Place: link.Place, Children: []*markup.Element{target}})
	isPlain := is(link, "include") || link.Name == xinclude
	if len(holder.Children) != 1 || isPlain && !is(target, "schema") {
		return holder.Children
	}
	return holder.Children[0].Children
}

func withID(e *markup.Element, id string) (found *markup.Element) {
	isID := func(a markup.Attr) bool { return a.Name.Local == "id" && a.Value == id }
	if id == "" || slices.ContainsFunc(e.Attrs, isID) {
		return e
	}
	for _, child := range e.Children {
		found = cmp.Or(found, withID(child, id))
	}
	return found
}
