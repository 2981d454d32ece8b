package build

import (
	"slices"

	"github.com/xre/xre/diag"
	"github.com/xre/xre/spec/xsd/internal/fault"
	"github.com/xre/xre/spec/xsd/internal/wsdl"
	"github.com/xre/xre/xmlbridge"
)

// open adds a file that is a schema document, or a WSDL with any number of them.
func (a *assembler) open(path string) {
	key := fileKey(path)
	root, known := a.files[key]
	if !known {
		tree, err := a.resolver.ReadTree(path)
		if err == nil && wsdl.IsRoot(tree.Root().Name()) {
			a.files[key] = nil
			a.service(tree.Root())
			return
		}
		root = a.checked(tree, err, false)
		a.files[key] = root
	}
	if root != nil {
		a.add(root, root.Value("targetNamespace"))
	}
}

// service adds the schemas that a WSDL holds, and those of the files that it imports.
func (a *assembler) service(root xmlbridge.Node) {
	a.services = append(a.services, root)
	for _, schema := range wsdl.Schemas(root) {
		if n := a.checkedRoot(schema, false); n != nil {
			a.add(n, n.Value("targetNamespace")).embedded = true
		}
	}
	for _, ref := range wsdl.Imports(root) {
		if path, err := a.resolver.Resolve(ref); err != nil {
			a.Add(diag.From(err)[0])
		} else {
			a.open(path)
		}
	}
}

// finishServices adds the elements that RPC bindings imply, once every WSDL has been read.
func (a *assembler) finishServices() {
	if len(a.services) == 0 {
		return
	}
	for _, n := range wsdl.Wrappers(a.services, a.Log) {
		doc := a.add(n, n.Value("targetNamespace"))
		doc.embedded, doc.implied = true, true
	}
	first := a.services[0].Place()
	a.set.File = first.Source.Name
	if len(a.documents) == 0 && a.Errors() == 0 {
		a.Errorf(first, fault.NotASchema, "this WSDL holds no XSD, and imports none")
	}
}

// embeds reports whether a WSDL holds a schema for a namespace. Others in it then need no location for that.
func (a *assembler) embeds(space string) bool {
	return slices.ContainsFunc(a.documents, func(d *document) bool { return d.embedded && d.space == space })
}
