package witness

import (
	"math/rand/v2"
	"slices"

	"github.com/xre/xre/diag"
	"github.com/xre/xre/retype/datatype"
	"github.com/xre/xre/subtype/internal/document"
	"github.com/xre/xre/subtype/internal/example"
	"github.com/xre/xre/subtype/internal/identity"
)

// falsifyTries is how many random documents are tried against an obligation.
const falsifyTries = 150

var identityCodes = []diag.Code{
	"duplicate-id", "unknown-id", "second-id", "duplicate-key", "unknown-key", "missing-key-field", "invalid-key-field",
}

// Falsify looks for a document that breaks the constraint of an obligation, and returns nil if it finds none.
//
// It tries seeded random documents that have the elements in question twice.
// Most have the plainest values, so that duplicates abound; the left's own constraints are then mended.
func (c *Verifier) Falsify(s identity.Obligation, note string) *Document {
	counts := func(d *diag.Diagnostic) bool {
		return slices.Contains(identityCodes, d.Code) || s.Role&datatype.RoleEntity != 0 && d.Code == "invalid-value"
	}
	g := example.Generator{Finder: c.Finder, Rand: rand.New(rand.NewPCG(1, 1))}
	routes := c.routes(s)
	for try := range falsifyTries {
		var plan example.Plan
		ways := routes[try/4%len(routes)]
		for i, way := range ways {
			if len(ways) < 4 || i == try%len(ways) || i == try/len(ways)%len(ways) {
				plan.Want(way, 2, true)
			}
		}
		g.Budget, g.Plain = try/10, try%4 != 3
		v := g.Value(c.schemas[0].Start, &plan)
		if v == nil || c.ctx.Err() != nil {
			return nil
		}
		x := Plain(v)
		x.Layout.Schemas = c.schemas
		if x.Large != nil || !x.Tree.IsDocument() {
			continue
		}
		document.Repairer{Finder: c.Finder}.Repair(x.Tree)
		shows := func() bool {
			_, err := c.verify(x.Tree.Bytes(x.Layout), counts)
			return err == nil
		}
		if shows() {
			shrink(x.Tree, shows)
			if c.present(x, note, counts) == nil {
				return x
			}
		}
	}
	return nil
}

// maxRoots bounds the roots under which an obligation is tried.
const maxRoots = 4

// routes returns sets of ways to the elements of an obligation. Its own are the shortest, and so may end
// at a root, which cannot occur twice. IDs hold across the document, so other roots are tried too.
func (c *Verifier) routes(s identity.Obligation) (routes [][]example.Way) {
	roots := c.Outermost(example.Roots(c.Store, c.schemas[0])).Alternatives()
	for _, root := range roots {
		if s.Key != nil || len(routes) == maxRoots {
			break
		}
		var ways []example.Way
		for way := range c.Ways(root) {
			endsAlike := func(own example.Way) bool { return len(own) > 0 && own.Last() == way.Last() }
			if len(ways) < len(s.Ways) && slices.ContainsFunc(s.Ways, endsAlike) {
				ways = append(ways, way)
			}
		}
		if len(ways) > 0 {
			routes = append(routes, ways)
		}
	}
	return append(routes, s.Ways)
}

// shrink takes out every node that a document can do without, outermost first.
func shrink(top *document.Node, shows func() bool) {
	var visit func(*document.Node) bool
	visit = func(n *document.Node) (shrunk bool) {
		for _, part := range slices.Concat(n.Attrs, n.Children) {
			if undo := part.Detach(); shows() {
				shrunk = true
			} else {
				undo()
				shrunk = visit(part) || shrunk
			}
		}
		return shrunk
	}
	for again := true; again; {
		again = visit(top.Children[0])
	}
}
