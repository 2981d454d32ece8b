package wsdl

import (
	"cmp"
	"slices"
	"strings"

	"github.com/xre/xre/spec/xsd/internal/fault"
	"github.com/xre/xre/spec/xsd/internal/syntax"
	"github.com/xre/xre/xmlbridge"
)

// In the RPC style no schema declares the payload. It is an element named after the operation, with "Response"
// added for the output, that holds an unqualified element for each part of the message (WSDL 1.1, §3.5).

// Wrappers returns a schema document for the payload of each RPC operation in some WSDLs that belong together.
func Wrappers(roots []xmlbridge.Node, log *fault.Log) []*syntax.Node {
	w := wrapping{Log: log, roots: roots, declared: map[xmlbridge.Name]bool{}}
	for _, root := range roots {
		for _, binding := range children(root, "binding") {
			w.binding(binding)
		}
	}
	return w.schemas
}

type wrapping struct {
	*fault.Log
	roots    []xmlbridge.Node
	declared map[xmlbridge.Name]bool // the bindings for SOAP 1.1 and 1.2 have the same operations
	schemas  []*syntax.Node
}

func (w *wrapping) binding(binding xmlbridge.Node) {
	for _, bound := range children(binding, "operation") {
		style := cmp.Or(attr(child(bound, "operation"), "style"), attr(child(binding, "binding"), "style"))
		if style != "rpc" {
			continue
		}
		name := attr(bound, "name")
		abstract := named(w.definition(binding, "type", "portType"), "operation", name)
		w.wrapper(name, child(child(bound, "input"), "body"), child(abstract, "input"))
		w.wrapper(name+"Response", child(child(bound, "output"), "body"), child(abstract, "output"))
	}
}

// wrapper declares the payload for a soap:body, given the input or output of the port type that it binds.
func (w *wrapping) wrapper(local string, body, use xmlbridge.Node) {
	name := xmlbridge.Name{Space: attr(body, "namespace"), Local: local}
	if !body.Exists() || !use.Exists() || w.declared[name] {
		return
	}
	w.declared[name] = true
	if attr(body, "use") == "encoded" {
		w.Add(body.Place().Warnf("unsupported-schema", "<%s> uses SOAP encoding, which no XSD describes", local))
		return
	}
	message := w.definition(use, "message", "message")
	if !message.Exists() {
		return
	}
	content := node(message, "complexType", nil, node(message, "sequence", nil, accessors(message, body)...))
	element := node(body, "element", []string{"name", local}, content)
	w.schemas = append(w.schemas, node(body, "schema", []string{"targetNamespace", name.Space}, element))
}

// accessors returns the declarations for the parts of a message that go into a soap:body.
func accessors(message, body xmlbridge.Node) (elements []*syntax.Node) {
	listed, some := body.Attr("parts")
	for _, part := range children(message, "part") {
		switch name := attr(part, "name"); {
		case some && !slices.Contains(strings.Fields(listed), name):
		case attr(part, "type") != "":
			elements = append(elements, node(part, "element", []string{"name", name, "type", attr(part, "type")}))
		default:
			elements = append(elements, node(part, "element", []string{"ref", attr(part, "element")}))
		}
	}
	return elements
}

// definition returns the top-level element of a kind that an attribute of e names, and reports it if there is none.
func (w *wrapping) definition(e xmlbridge.Node, attribute, kind string) xmlbridge.Node {
	name, _ := node(e, "", nil).Resolve(attr(e, attribute))
	for _, root := range w.roots {
		if found := named(root, kind, name.Local); found.Exists() && attr(root, "targetNamespace") == name.Space {
			return found
		}
	}
	w.Errorf(e.Place(), fault.Undefined, "wsdl:%s %q is not defined", kind, attr(e, attribute))
	return xmlbridge.Node{}
}

// node returns an element of a schema document, as if it stood at e. Its attributes are pairs of a name and a value.
func node(e xmlbridge.Node, kind string, attrs []string, content ...*syntax.Node) *syntax.Node {
	n := &syntax.Node{Kind: kind, Place: e.Place(), Prefixes: e.Prefixes(), Children: content}
	for pair := range slices.Chunk(attrs, 2) {
		n.Attrs = append(n.Attrs, syntax.Attr{Name: xmlbridge.Name{Local: pair[0]}, Value: pair[1], Place: n.Place})
	}
	return n
}

// The functions below take a node that does not exist for one that is empty.

func attr(e xmlbridge.Node, local string) (value string) {
	if e.Exists() {
		value, _ = e.Attr(local)
	}
	return strings.TrimSpace(value)
}

func child(parent xmlbridge.Node, local string) xmlbridge.Node { return named(parent, local, "") }

// named returns the first child of a kind that has a name. Any name will do if that is empty.
func named(parent xmlbridge.Node, local, name string) xmlbridge.Node {
	if parent.Exists() {
		for _, e := range children(parent, local) {
			if name == "" || attr(e, "name") == name {
				return e
			}
		}
	}
	return xmlbridge.Node{}
}
