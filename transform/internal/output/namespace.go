package output

import (
	"bytes"
	"maps"
	"slices"
	"strconv"

	"github.com/xre/xre/transform/internal/value"
	"github.com/xre/xre/xmlbridge"
)

// A binding is a prefix that is in scope in the output, with those around it.
type binding struct {
	prefix, space string
	outer         *binding
}

// lookup returns the namespace of a prefix, which is empty if it has none.
func (b *binding) lookup(prefix string) string {
	for ; b != nil; b = b.outer {
		if b.prefix == prefix {
			return b.space
		}
	}
	return ""
}

// A scopePair is the prefixes at some place in the input, and at some place in the output.
type scopePair struct {
	input  xmlbridge.NodeID
	moves  *value.Move
	output *binding
}

// inherited returns the bindings that an element of the input had from its
// ancestors there, that it or something in it uses, and that the output lacks here.
func (w *writer) inherited(e value.Value, o *outline) (needed []binding) {
	if w.scope == nil && !w.declares && e.Moves() == nil {
		return nil
	}
	n := w.doc.Node(e.Origin())
	for _, b := range w.differing(n.Parent().Scope(), e.Moves()) {
		if w.uses(n, o, b.prefix) {
			needed = append(needed, b)
		}
	}
	return needed
}

func (w *writer) differing(input xmlbridge.Node, moves []value.Move) []binding {
	pair := scopePair{input: input.ID, output: w.scope}
	if len(moves) > 0 {
		pair.moves = &moves[0]
	}
	differing, known := w.missing[pair]
	if known {
		return differing
	}
	prefixes := input.Prefixes()
	prefixes[""] += ""
	for _, prefix := range slices.Sorted(maps.Keys(prefixes)) {
		space := value.MoveSpace(moves, prefixes[prefix])
		if space != w.scope.lookup(prefix) && prefix != "xml" && (space != "" || prefix == "") {
			differing = append(differing, binding{prefix: prefix, space: space})
		}
	}
	if len(w.missing) > maxTabled {
		clear(w.missing)
	}
	w.missing[pair] = differing
	return differing
}

// uses reports whether an element of the input may rely on a prefix that is bound above it.
// Any value may be a qualified name that no type tells of, so a mention of the prefix counts.
func (w *writer) uses(n xmlbridge.Node, o *outline, prefix string) bool {
	for a := range n.NamespaceAttrs() {
		if declared, _ := a.Symbol().Declares(); declared == prefix {
			return false
		}
	}
	if n.Symbol().Prefix == prefix || prefix == "" && (len(o.qnames) > 0 || n.AttrNode(value.XSITypeName).Exists()) {
		return true
	}
	for a := range n.Attrs() {
		if prefix != "" && (a.Symbol().Prefix == prefix || mentions(a.Value(), prefix)) {
			return true
		}
	}
	for c := range n.Children() {
		if c.Kind() == xmlbridge.Element && w.uses(c, w.outlineAt(c, o), prefix) ||
			c.Kind() == xmlbridge.Text && prefix != "" && mentions(c.Value(), prefix) {
			return true
		}
	}
	return false
}

func mentions(text []byte, prefix string) bool { return bytes.Contains(text, []byte(prefix+":")) }

// A declaration binds a prefix on the start tag under way.
type declaration struct {
	prefix, space string
	node          xmlbridge.NodeID // the origin's declaration of that prefix, or 0
}

// declares reports whether the tag has a declaration of a prefix.
func (t *startTag) declares(prefix string) bool {
	return slices.ContainsFunc(t.declarations, func(d declaration) bool { return d.prefix == prefix })
}

// bound returns the namespace of a prefix on the tag under way.
func (w *writer) bound(prefix string) string {
	for _, d := range w.tag.declarations {
		if d.prefix == prefix {
			return d.space
		}
	}
	return w.scope.lookup(prefix)
}

// claim binds a prefix on the tag under way, unless the tag already relies on another meaning of it.
func (w *writer) claim(prefix, space string) bool {
	t := &w.tag
	if w.bound(prefix) != space {
		if slices.Contains(t.used, prefix) || prefix == "xml" {
			return false
		}
		i := slices.IndexFunc(t.declarations, func(d declaration) bool { return d.prefix == prefix })
		switch {
		case i < 0:
			t.declarations = append(t.declarations, declaration{prefix: prefix, space: space})
		case w.scope.lookup(prefix) == space:
			t.declarations = slices.Delete(t.declarations, i, i+1)
		default:
			t.declarations[i].space = space
		}
	}
	if !slices.Contains(t.used, prefix) {
		t.used = append(t.used, prefix)
	}
	return true
}

// A usage is what a prefix is wanted for.
type usage struct {
	attribute bool // the default namespace does not apply
	copied    bool // the preferred prefix is worth a declaration, even if another is in scope
}

// prefixFor returns a prefix for a namespace, declaring one if need be.
func (w *writer) prefixFor(space, preferred string, u usage) string {
	usable := func(prefix string) bool { return prefix != "" || !u.attribute }
	switch {
	case space == xmlbridge.XMLNamespace:
		return "xml"
	case space == "":
		if !u.attribute {
			w.claim("", "")
		}
		return ""
	case usable(preferred) && (u.copied || w.bound(preferred) == space) && w.claim(preferred, space):
		return preferred
	}
	candidates := []string{""}
	for _, d := range w.tag.declarations {
		candidates = append(candidates, d.prefix)
	}
	for b := w.scope; b != nil; b = b.outer {
		candidates = append(candidates, b.prefix)
	}
	for _, prefix := range candidates {
		if usable(prefix) && w.bound(prefix) == space && w.claim(prefix, space) {
			return prefix
		}
	}
	for i := 1; !usable(preferred) || preferred != "" && w.bound(preferred) != "" || !w.claim(preferred, space); i++ {
		preferred = "ns" + strconv.Itoa(i)
	}
	return preferred
}
