package engine

import (
	"context"
	"maps"

	"github.com/xre/xre/diag"
	"github.com/xre/xre/internal/xpath"
	"github.com/xre/xre/internal/xpath/xdm"
	"github.com/xre/xre/internal/xpath/xpsyntax"
	"github.com/xre/xre/xmlbridge"
)

// A Query is an XPath expression from the command line.
type Query struct {
	Text     string
	Prefixes map[string]string // they come before xs, fn and those of a document's root
}

// Select evaluates a query on a document. With no name, there is none, and no context item.
func (e *Engine) Select(ctx context.Context, q Query, name string, data []byte) (xdm.Seq, error) {
	prefixes := map[string]string{"xs": xmlbridge.XSDNamespace, "fn": xpsyntax.FunctionNamespace}
	options := xpath.Options{Files: &xpath.Files{Document: name, Reading: e.Reading}, MaxSteps: e.MaxSteps}
	var document xdm.Item
	if name != "" {
		tree, _, err := e.parse(name, data, nil)
		if err != nil {
			return nil, err
		}
		maps.Copy(prefixes, tree.Root().Prefixes())
		delete(prefixes, "") // as in every XPath, a name without a prefix is in no namespace
		options.Document = xdm.NewTree(tree.Document(), nil)
		document = options.Document
	}
	maps.Copy(prefixes, q.Prefixes)
	text := &diag.Source{Name: InlineName, Text: []byte(q.Text)}
	parsed, err := (&xpsyntax.Source{Text: q.Text, Prefixes: prefixes, Locate: text.At}).Parse()
	if err != nil {
		return nil, err
	}
	scope := new(xpath.Library).Scope()
	compiled, err := scope.Compile(parsed)
	if err != nil {
		return nil, err
	}
	run := xpath.NewRun(ctx, options)
	run.Enter(scope, document)
	return run.Eval(compiled)
}

// parse reads a document into a tree, with a DTD that may stand in for its own. Origin is as for [xmlbridge.Unpack].
func (e *Engine) parse(
	name string, data []byte, standIn *xmlbridge.DTD,
) (_ *xmlbridge.Tree, origin func(diag.Place) diag.Place, _ error) {
	options := e.Reading
	data, origin, err := xmlbridge.Unpack(name, data, options)
	if err != nil {
		return nil, nil, err
	}
	w := e.borrow()
	defer e.handBack(w)
	scanner := w.scanner
	if options.XInclude {
		options.XInclude = false
		scanner = xmlbridge.NewScanner(options)
	}
	scanner.StandIn(standIn)
	defer scanner.StandIn(nil)
	scanner.ResetBytes(name, data)
	scanner.BuildTree()
	tree, err := scanner.Tree()
	return tree, origin, err
}
