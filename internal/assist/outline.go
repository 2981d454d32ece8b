// Package assist says what may be typed at a place in a document, and what stands there.
//
// The document is read leniently, since it is being typed. Then the schema's start type is derived by all that
// comes before the place. What may come next is the first items of that derivative.
package assist

import (
	"maps"
	"sort"
	"strings"

	"github.com/xre/xre/internal/xmlname"
	"github.com/xre/xre/xmlbridge"
)

// A Document is the outline of a text that may not be well-formed.
type Document struct {
	text string
	top  *node
}

// A node is an element, or with no name a text that is not blank.
type node struct {
	name       string // as written
	start, end int    // with no end tag, it ends where the parent does
	inside     int    // the offset after its start tag
	endTag     int    // the offset of that, or 0
	unfinished bool   // the start tag has no >, so it holds nothing
	parent     *node
	children   []*node
}

// Read never fails. A tag ends at the next <, an end tag closes all that is open
// inside its element, and one that closes nothing is passed over.
func Read(text string) *Document {
	d := &Document{text, &node{end: len(text)}}
	for open, at := d.top, 0; at < len(text); {
		switch rest := text[at:]; {
		case rest[0] != '<':
			at = d.addText(open, at, d.next("<", at))
		case strings.HasPrefix(rest, "<![CDATA["):
			at = d.addText(open, at, d.after("]]>", at))
		case strings.HasPrefix(rest, "<!--"):
			at = d.skip(open, at, d.after("-->", at))
		case strings.HasPrefix(rest, "<?"):
			at = d.skip(open, at, d.after("?>", at))
		case strings.HasPrefix(rest, "<!"):
			at = d.skip(open, at, d.declarationEnd(at))
		case strings.HasPrefix(rest, "</"):
			open, at = d.close(open, at)
		default:
			open, at = d.open(open, at)
		}
	}
	return d
}

// remark is the name of a node for a comment, a processing instruction or a declaration.
const remark = "!"

func (n *node) isElement() bool { return n.name != remark && n.inside > 0 }
func (n *node) isText() bool    { return n.name == "" && n.inside == 0 }

func (d *Document) next(mark string, from int) int {
	if i := strings.Index(d.text[from:], mark); i >= 0 {
		return from + i
	}
	return len(d.text)
}

func (d *Document) after(mark string, from int) int {
	return min(d.next(mark, from)+len(mark), len(d.text))
}

// declarationEnd stops at the [ of an internal subset, whose own declarations are then passed over one by one.
func (d *Document) declarationEnd(at int) int {
	for at++; at < len(d.text); at++ {
		switch c := d.text[at]; c {
		case '"', '\'':
			at = d.next(string(c), at+1)
		case '>', '[':
			return at + 1
		}
	}
	return len(d.text)
}

func (d *Document) skip(parent *node, start, end int) int {
	parent.children = append(parent.children, &node{name: remark, start: start, end: end})
	return end
}

func (d *Document) addText(parent *node, start, end int) int {
	if parent != d.top && strings.TrimLeft(d.text[start:end], spaces) != "" {
		parent.children = append(parent.children, &node{start: start, end: end})
	}
	return end
}

const spaces = " \t\r\n"

func (d *Document) nameEnd(at int) int {
	for at < len(d.text) && !strings.ContainsRune(spaces+`<>/="'`, rune(d.text[at])) {
		at++
	}
	return at
}

// tagEnd returns the offset after a tag, and whether it has its >.
func (d *Document) tagEnd(at int) (end int, finished bool) {
	quote := byte(0)
	for ; at < len(d.text) && d.text[at] != '<'; at++ {
		switch c := d.text[at]; {
		case c == quote:
			quote = 0
		case quote != 0:
		case c == '"' || c == '\'':
			quote = c
		case c == '>':
			return at + 1, true
		}
	}
	return at, false
}

func (d *Document) open(parent *node, start int) (open *node, next int) {
	end, finished := d.tagEnd(start + 1)
	n := &node{name: d.text[start+1 : d.nameEnd(start+1)], start: start, inside: end, end: end, parent: parent}
	parent.children, n.unfinished = append(parent.children, n), !finished
	if !finished || d.text[end-2] == '/' {
		return parent, end
	}
	n.end = len(d.text)
	return n, end
}

func (d *Document) close(innermost *node, start int) (open *node, next int) {
	name := d.text[start+2 : d.nameEnd(start+2)]
	end, _ := d.tagEnd(start + 2)
	closed := innermost
	for closed != d.top && closed.name != name {
		closed = closed.parent
	}
	if closed == d.top {
		return innermost, end
	}
	for n := innermost; n != closed; n = n.parent {
		n.end = start
	}
	closed.endTag, closed.end = start, end
	return closed.parent, end
}

// An attribute is one in a start tag. Its value runs from after the quote, and is at 0 if there is none.
type attribute struct {
	name, value          string
	start                int
	valueStart, valueEnd int
}

func (d *Document) attributes(n *node) (all []attribute) {
	tag := d.text[:n.inside]
	skip := func(at int, these string) int { return len(tag) - len(strings.TrimLeft(tag[at:], these)) }
	for at := n.start + 1 + len(n.name); ; {
		at = skip(at, spaces+`/>="'`)
		a := attribute{name: tag[at:min(d.nameEnd(at), len(tag))], start: at}
		if a.name == "" {
			return all
		}
		at = skip(at+len(a.name), spaces+"=")
		if at < len(tag) && (tag[at] == '"' || tag[at] == '\'') {
			written, _, _ := strings.Cut(tag[at+1:], tag[at:at+1])
			a.value, a.valueStart, a.valueEnd = references.Replace(written), at+1, at+1+len(written)
			at = min(a.valueEnd+1, len(tag))
		}
		all = append(all, a)
	}
}

var references = strings.NewReplacer("&lt;", "<", "&gt;", ">", "&amp;", "&", "&quot;", `"`, "&apos;", "'")

// A scope gives each prefix its namespace.
type scope map[string]string

// within returns the scope inside an element.
func (d *Document) within(n *node, outer scope) scope {
	if !strings.Contains(d.text[n.start:n.inside], "xmlns") {
		return outer
	}
	inner := maps.Clone(outer)
	for _, a := range d.attributes(n) {
		if prefix, declares := xmlname.Declares(a.name); declares {
			inner[prefix] = a.value
		}
	}
	return inner
}

func (s scope) resolve(written string, attribute bool) xmlbridge.Name {
	prefix, local := xmlname.Split(written)
	if attribute && prefix == "" {
		return xmlbridge.Name{Local: local}
	}
	return xmlbridge.Name{Space: s[prefix], Local: local}
}

// around returns the innermost node that an offset lies in. A place just after a node's end is outside it.
func (d *Document) around(offset int) *node {
	n := d.top
	for {
		i := sort.Search(len(n.children), func(i int) bool { return n.children[i].start >= offset }) - 1
		if i < 0 || n.children[i].isText() || !n.children[i].holds(offset, d.text) {
			return n
		}
		n = n.children[i]
	}
}

func (n *node) holds(offset int, text string) bool {
	isOpen := n.unfinished || n.isElement() && n.endTag == 0 && text[n.inside-2] != '/'
	return offset < n.end || isOpen && offset == n.end
}

// Prolog returns the text up to the end of the root's start tag, or with a root of its own if there is none yet.
func (d *Document) Prolog() string {
	for _, n := range d.top.children {
		switch {
		case n.unfinished:
			return d.text[:n.start] + "<root>"
		case n.isElement():
			return d.text[:n.inside]
		}
	}
	return d.text + "<root>"
}

// TagNames returns where the name stands in each tag of the element whose start tag has its name at an offset.
func (d *Document) TagNames(offset int) (starts []int) {
	n := d.around(offset)
	switch {
	case !n.isElement() || offset > n.start+len(n.name):
		return nil
	case n.endTag == 0:
		return []int{offset}
	}
	return []int{offset, n.endTag + 1 + offset - n.start}
}
