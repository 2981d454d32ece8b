package document

import (
	"bufio"
	"bytes"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/xre/xre/retype/datatype"
	"github.com/xre/xre/subtype/internal/hedge"
	"github.com/xre/xre/subtype/internal/shape"
	"github.com/xre/xre/xmlbridge"
)

// A writer goes over a tree twice. The first pass writes nothing, and finds which element must declare each prefix.
type writer struct {
	Layout
	names        *naming
	declarations map[*Node][]attribute

	planned map[*hedge.Value]bool // the unbuilt values that the first pass has met; nil in the second
	out     io.Writer
	offset  int
	ids     int // written so far in unbuilt values
	err     error
}

type attribute struct{ name, text string }

// Write writes the elements and texts below the top node n as XML, and stops at the first error.
func (n *Node) Write(out io.Writer, layout Layout) error {
	w := writer{Layout: layout, names: newNaming(n, layout.Schemas), declarations: map[*Node][]attribute{}}
	w.planned, w.out = map[*hedge.Value]bool{}, io.Discard
	w.top(n)
	buffer := bufio.NewWriter(out)
	w.planned, w.out, w.offset, w.ids = nil, buffer, 0, 0
	w.top(n)
	return buffer.Flush()
}

func (w *writer) put(texts ...string) {
	for _, text := range texts {
		_, w.err = io.WriteString(w.out, text) // a bufio.Writer keeps its first error
		w.offset += len(text)
	}
}

func (w *writer) top(n *Node) {
	w.put(n.doctype(w.names, w.Layout))
	for _, c := range n.Children {
		if c.Marked && w.Note != "" && n.IsDocument() {
			w.put(commentText(w.Note), "\n")
		} else {
			w.note(c, "")
		}
		w.child(c, "", "\n")
	}
	w.put("\n")
}

// note writes the comment for a marked element, and the margin that then starts its line.
func (w *writer) note(n *Node, margin string) {
	if n.Marked && w.Note != "" {
		w.put(commentText(w.Note), margin)
	}
}

// child writes n where space is the default namespace. The margin starts a line there, and is empty if none may.
func (w *writer) child(n *Node, space, margin string) {
	switch n.Kind {
	case Text:
		w.put(w.escaped(textEscapes, w.text(n)))
	case Comment:
		w.put(commentText(n.Example.Text))
	case Unbuilt:
		w.unbuilt(n.Parent, n.value)
	default:
		n.start = w.offset
		w.element(n, space, margin)
		n.end = w.offset
	}
}

func (w *writer) element(n *Node, space, margin string) {
	prefix := w.names.elementPrefix(n.Name.Space)
	tag := qualified(prefix, n.Name.Local)
	var attributes []attribute
	if prefix != "" {
		w.declarer(n)(prefix, n.Name.Space)
	} else if n.Name.Space != space {
		space = n.Name.Space
		attributes = append(attributes, attribute{"xmlns", space})
	}
	attributes = append(attributes, w.declarations[n]...)
	for _, a := range n.Attrs {
		attributes = with(attributes, attribute{w.names.attribute(a.Name, w.declarer(n)), w.text(a)})
	}
	w.put("<", tag)
	for _, a := range attributes {
		w.put(" ", a.name, `="`, w.escaped(attributeEscapes, a.text), `"`)
	}
	if len(n.Children) == 0 {
		w.put("/>")
		return
	}
	inner := margin + "  "
	if margin == "" || !w.Indent || !n.takesBlanks() {
		margin, inner = "", ""
	}
	w.put(">")
	for _, c := range n.Children {
		w.put(inner)
		w.note(c, inner)
		w.child(c, space, inner)
	}
	w.put(margin, "</", tag, ">")
}

// with adds an attribute, in the place of one with its name if there is any.
func with(attributes []attribute, a attribute) []attribute {
	if at := slices.IndexFunc(attributes, func(old attribute) bool { return old.name == a.name }); at >= 0 {
		attributes[at] = a
		return attributes
	}
	return append(attributes, a)
}

// declarer returns a function that brings a prefix into scope at n: on the root,
// or, for a DTD, on the nearest element that may declare it.
func (w *writer) declarer(n *Node) func(prefix, space string) {
	return func(prefix, space string) {
		if w.planned == nil || space == xmlbridge.XMLNamespace || n.Parent == nil {
			return
		}
		host := n
		for host.Parent.Parent != nil && (!w.names.literal || !slices.Contains(host.Content.Declares, prefix)) {
			host = host.Parent
		}
		w.declarations[host] = with(w.declarations[host], attribute{"xmlns:" + prefix, space})
	}
}

// text returns the value of a text or attribute. In a tree that is too large to repair, it numbers the IDs.
func (w *writer) text(n *Node) string {
	if w.names.lazy && n.Type.Roles()&datatype.RoleID != 0 {
		w.ids++
		if w.ids > 1 {
			return n.Example.Text + strconv.Itoa(w.ids)
		}
	}
	return w.names.text(n.Example, w.declarer(n.Parent))
}

// unbuilt writes the items of v, and builds each only while it is written.
func (w *writer) unbuilt(parent *Node, v *hedge.Value) {
	if w.err != nil || w.planned[v] {
		return
	}
	if w.planned != nil {
		w.planned[v] = true
	}
	switch v.Kind {
	case hedge.KindPair:
		w.unbuilt(parent, v.First)
		w.unbuilt(parent, v.Second)
	case hedge.KindRepeat:
		w.repeat(parent, v.First, v.Count)
	case hedge.KindText, hedge.KindElement:
		w.child(lazily(parent, v), "", "")
	}
}

// repeat writes rounds. A small one is spelled once and then copied, unless it has IDs to number.
func (w *writer) repeat(parent *Node, round *hedge.Value, count int) {
	if w.planned != nil {
		w.unbuilt(parent, round)
		return
	}
	write := func() { w.unbuilt(parent, round) }
	if round.Nodes <= MaxNodes {
		var spelled bytes.Buffer
		once := *w
		once.out = &spelled
		once.unbuilt(parent, round)
		if text := spelled.String(); once.ids == w.ids {
			write = func() { w.put(text) }
		}
	}
	for i := 0; i < count && w.err == nil; i++ {
		write()
	}
}

var (
	textEscapes      = strings.NewReplacer("&", "&amp;", "<", "&lt;", ">", "&gt;", "\r", "&#xD;")
	attributeEscapes = strings.NewReplacer(
		"&", "&amp;", "<", "&lt;", `"`, "&quot;", "\t", "&#x9;", "\n", "&#xA;", "\r", "&#xD;")
)

func (w *writer) escaped(escapes *strings.Replacer, text string) string {
	if w.Entity != "" && text == "&"+w.Entity+";" {
		return text
	}
	return escapes.Replace(text)
}

// takesBlanks reports whether white space between the children of n would be harmless.
func (n *Node) takesBlanks() bool {
	return !n.hasText() && (n.Content == nil || !n.Content.Exact || shape.AnyText(n.Content.Type.Leaves()))
}

// commentText makes a comment of any text.
func commentText(text string) string {
	text = strings.Map(func(r rune) rune { return max(r, ' ') }, text)
	for strings.Contains(text, "--") {
		text = strings.ReplaceAll(text, "--", "- -")
	}
	return "<!-- " + text + " -->"
}
