package output

import (
	"bytes"
	"maps"
	"slices"
	"strconv"

	"github.com/xre/xre/internal/base/lists"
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

// bind brings a prefix into scope, until the end of the element under way.
func (w *writer) bind(prefix, space string) {
	if w.scope.lookup(prefix) != space {
		w.scope = &binding{prefix, space, w.scope}
	}
}

// A scopePair is the prefixes at some place in the input, and at some place in the output.
type scopePair struct {
	input  xmlbridge.Node
	moves  *value.Move
	output *binding
}

// inherited returns the bindings that an element of the input had from its ancestors there, that it or
// something in it uses, and that the output lacks here. If <p:b/> moves out of <a xmlns:p="u">, that is p.
func (w *writer) inherited(e value.Value, typ *elementType) []binding {
	if w.lacksNamespaces(e.Moves()) {
		return nil
	}
	n := w.doc.Node(e.Origin())
	return lists.Filter(w.lostAt(n.Parent(), e.Moves()), func(b binding) bool { return w.uses(n, typ, b.prefix) })
}

func (w *writer) lacksNamespaces(moves []value.Move) bool {
	return w.scope == nil && !w.hasNamespaces && moves == nil
}

// lostAt returns the bindings at an element of the input, after some moves, that the output does not have here.
func (w *writer) lostAt(n xmlbridge.Node, moves []value.Move) []binding {
	if w.lacksNamespaces(moves) {
		return nil
	}
	pair := scopePair{input: n.Scope(), output: w.scope}
	if len(moves) > 0 {
		pair.moves = &moves[0]
	}
	if len(w.lostBindings) > maxTabled {
		clear(w.lostBindings)
	}
	return w.lostBindings.Of(pair, func(pair scopePair) (lost []binding) {
		prefixes := pair.input.Prefixes()
		prefixes[""] += "" // to have no default namespace is a binding too
		for _, prefix := range slices.Sorted(maps.Keys(prefixes)) {
			space := value.MoveSpace(moves, prefixes[prefix])
			if space != w.scope.lookup(prefix) && prefix != "xml" && (space != "" || prefix == "") {
				lost = append(lost, binding{prefix: prefix, space: space})
			}
		}
		return lost
	})
}

// uses reports whether an element of the input may rely on a prefix that is bound above it.
// Any value may be a qualified name that no type tells of, so a mention of the prefix counts.
func (w *writer) uses(n xmlbridge.Node, typ *elementType, prefix string) bool {
	if w.doc.IsStub(n.ID) {
		return false
	}
	for a := range n.NamespaceAttrs() {
		if declared, _ := a.Symbol().Declares(); declared == prefix {
			return false
		}
	}
	mayHoldQName := len(typ.qnames) > 0 || n.AttrNode(value.XSITypeName).Exists()
	if n.Symbol().Prefix == prefix || prefix == "" && mayHoldQName {
		return true
	}
	for a := range n.Attrs() {
		if prefix != "" && (a.Symbol().Prefix == prefix || mentions(a.Value(), prefix)) {
			return true
		}
	}
	for c := range n.Children() {
		if c.Kind() == xmlbridge.Element && w.uses(c, w.typeAt(c, typ), prefix) ||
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

// declared returns the index of the tag's declaration of a prefix, or -1.
func (t *startTag) declared(prefix string) int {
	return slices.IndexFunc(t.declarations, func(d declaration) bool { return d.prefix == prefix })
}

func (t *startTag) declare(prefix, space string) {
	t.declarations = append(t.declarations, declaration{prefix: prefix, space: space})
}

// bound returns the namespace of a prefix on the tag under way.
func (w *writer) bound(prefix string) string {
	if i := w.tag.declared(prefix); i >= 0 {
		return w.tag.declarations[i].space
	}
	return w.scope.lookup(prefix)
}

// tryBind binds a prefix on the tag under way, unless the tag already relies on another meaning of it.
// A declaration of the origin that stands in the way is changed, or dropped if the outer binding is the one wanted.
func (w *writer) tryBind(prefix, space string) bool {
	t := &w.tag
	isUsed := slices.Contains(t.used, prefix)
	switch i := t.declared(prefix); {
	case w.bound(prefix) == space:
	case isUsed || prefix == "xml":
		return false
	case i < 0:
		t.declare(prefix, space)
	case w.scope.lookup(prefix) == space:
		t.declarations = slices.Delete(t.declarations, i, i+1)
	default:
		t.declarations[i].space = space
	}
	if !isUsed {
		t.used = append(t.used, prefix)
	}
	return true
}

// A usage is what a prefix is wanted for.
type usage struct {
	attribute bool // the default namespace does not apply
	insists   bool // the preferred prefix is worth a declaration, even if another is in scope
}

// prefixFor returns a prefix for a namespace, declaring one if need be. It takes the first that will do of: the
// preferred one, if it is bound or insisted on; any that is bound; the preferred one, if it is free; ns1, ns2, ….
// The result is marked as used, so nothing later on the tag can change its meaning.
func (w *writer) prefixFor(space, preferred string, u usage) string {
	usable := func(prefix string) bool { return prefix != "" || !u.attribute }
	switch {
	case space == xmlbridge.XMLNamespace:
		return "xml"
	case space == "":
		if !u.attribute {
			w.tryBind("", "")
		}
		return ""
	case usable(preferred) && (u.insists || w.bound(preferred) == space) && w.tryBind(preferred, space):
		return preferred
	}
	candidates := append([]string{""}, lists.Map(w.tag.declarations, func(d declaration) string { return d.prefix })...)
	for b := w.scope; b != nil; b = b.outer {
		candidates = append(candidates, b.prefix)
	}
	for _, prefix := range candidates {
		if usable(prefix) && w.bound(prefix) == space && w.tryBind(prefix, space) {
			return prefix
		}
	}
	isFree := func(prefix string) bool { return usable(prefix) && (prefix == "" || w.bound(prefix) == "") }
	for i := 1; !isFree(preferred) || !w.tryBind(preferred, space); i++ {
		preferred = "ns" + strconv.Itoa(i)
	}
	return preferred
}
