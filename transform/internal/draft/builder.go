package draft

import (
	"cmp"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/xre/xre/diag"
	"github.com/xre/xre/internal/base/lists"
	"github.com/xre/xre/internal/lang/ast"
	"github.com/xre/xre/internal/lang/format"
	"github.com/xre/xre/internal/lang/parse"
	"github.com/xre/xre/retype"
	"github.com/xre/xre/retype/datatype"
	"github.com/xre/xre/xmlbridge"
)

// A builder makes the syntax tree of a file. Names and values go into it as data, and only the printer spells them.
type builder struct {
	file      ast.File
	offset    int
	newer     *retype.Schema
	byDefault string            // the namespace of elements with no prefix
	prefixes  map[string]string // by namespace: those that the file has used
}

// Offsets only put comments in their places. Nodes have none, or a small one from the text of a type.
const firstOffset = 1 << 24

func newBuilder(newer *retype.Schema) *builder {
	b := &builder{offset: firstOffset, newer: newer, prefixes: map[string]string{}}
	if newer != nil && len(newer.Start.First()) > 0 {
		root, _ := newer.Start.First()[0].Names().Single()
		b.byDefault = root.Space
	}
	return b
}

func (b *builder) next() diag.Place {
	b.offset++
	return diag.Place{Offset: b.offset}
}

const commentWidth = 92

// comment adds some sentences, filled into lines. With none, it adds an empty line.
func (b *builder) comment(text string) {
	line := ""
	add := func() { b.file.Comments = append(b.file.Comments, ast.Comment{Offset: b.next().Offset, Text: line}) }
	for word := range strings.FieldsSeq(text) {
		if line != "" && len(line)+len(word) > commentWidth {
			add()
			line = ""
		}
		line = cmp.Or(line, "#") + " " + word
	}
	add()
}

func (b *builder) prefix(space string) string {
	switch space {
	case xmlbridge.XMLNamespace:
		return "xml"
	case xmlbridge.XSINamespace:
		return "xsi"
	}
	isFree := func(prefix string) bool {
		return !slices.Contains(append(slices.Collect(maps.Values(b.prefixes)), "", "xml", "xsi", "except"), prefix)
	}
	var wishes []string
	if b.newer != nil {
		wishes = slices.Sorted(maps.Keys(b.newer.Prefixes))
		wishes = lists.Filter(wishes, func(prefix string) bool { return b.newer.Prefixes[prefix] == space })
	}
	if space == "" {
		wishes = append(wishes, "none")
	}
	wishes = append(wishes, "ns"+strconv.Itoa(len(b.prefixes)+1), "ns_"+strconv.Itoa(len(b.prefixes)+1))
	b.prefixes[space] = cmp.Or(b.prefixes[space], lists.Find(wishes, isFree))
	return b.prefixes[space]
}

// text declares the namespaces that the file has used, at an offset, and prints it.
func (b *builder) text(at diag.Place) string {
	if b.byDefault != "" {
		b.file.Namespaces = []*ast.Setting{{At: at, Value: b.byDefault}}
	}
	for _, space := range slices.Sorted(maps.Keys(b.prefixes)) {
		b.file.Namespaces = append(b.file.Namespaces, &ast.Setting{At: at, Name: b.prefixes[space], Value: space})
	}
	return format.File(&b.file)
}

func (b *builder) name(n xmlbridge.Name, attribute bool) *ast.Class {
	if attribute && n.Space == "" || !attribute && n.Space == b.byDefault {
		return &ast.Class{Local: n.Local}
	}
	return &ast.Class{Prefix: b.prefix(n.Space), Local: n.Local}
}

// class spells the normal form of some names: whole namespaces, less some names, and then some others.
func (b *builder) class(names retype.NameClass, attribute bool) *ast.Class {
	open, spaces, listed := names.Form()
	allIn := func(space string) *ast.Class { return &ast.Class{Op: ast.AnyLocal, Prefix: b.prefix(space)} }
	whole := lists.Map(spaces, allIn)
	var less, more []*ast.Class
	if open {
		whole, less = []*ast.Class{{Op: ast.AnyName}}, whole
	}
	for _, name := range listed {
		switch {
		case strings.HasPrefix(name.Local, "#"): // it stands for text
		case names.Contains(name):
			more = append(more, b.name(name, attribute))
		default:
			less = append(less, b.name(name, attribute))
		}
	}
	if len(less) > 0 {
		whole = []*ast.Class{{Op: ast.ExceptName, Args: []*ast.Class{either(whole), either(less)}}}
	}
	return either(append(whole, more...))
}

func either(classes []*ast.Class) *ast.Class {
	if len(classes) == 1 {
		return classes[0]
	}
	return &ast.Class{Op: ast.EitherName, Args: classes}
}

// markup returns an element or an attribute.
func (b *builder) markup(names retype.NameClass, attribute bool, content ...*ast.Node) *ast.Node {
	n := element(b.class(names, attribute), content...)
	if attribute {
		n.Op = ast.Attribute
	}
	return n
}

var operators = map[retype.Op]ast.Op{
	retype.OpEmpty: ast.Seq, retype.OpSeq: ast.Seq, retype.OpChoice: ast.Union, retype.OpInterleave: ast.Interleave,
}

// term writes a content whose children may hold anything, with what stands for that.
func (b *builder) term(t *retype.Term, whatever func() *ast.Node) *ast.Node {
	parts := func() []*ast.Node {
		return lists.Map(t.Parts(), func(part *retype.Term) *ast.Node { return b.term(part, whatever) })
	}
	switch store := b.newer.Store; {
	case t == store.Any():
		return whatever()
	case t == store.AnyAttributes():
		return node(ast.OtherAttrs)
	case t == retype.Never:
		return typeNamed("Never")
	case t.Op() == retype.OpText:
		return b.textType(t.Text())
	case t.Op() == retype.OpAttribute:
		return b.markup(t.Names(), true, b.textType(t.Text()))
	case t.Op() == retype.OpElement:
		return b.markup(t.Names(), false, whatever())
	case t.Op() == retype.OpRepeat:
		least, most := t.Bounds()
		return repeat(parts()[0], least, most)
	}
	return chain(operators[t.Op()], parts()...)
}

// textType writes one by the name that the new schema has for it, if it can.
func (b *builder) textType(t *datatype.Type) *ast.Node {
	named := func(part *datatype.Type) (string, bool) {
		d := b.newer.Type(part.Name())
		if d == nil || d.Term().Op() != retype.OpText || d.Term().Text().Key() != part.Key() {
			return "", false
		}
		return format.Expression(&ast.Node{Op: ast.Named, Import: newAlias, Text: part.Name()}), true
	}
	text, _ := t.Syntax(named, b.prefix)
	_, n, faults := parse.Pattern(parse.NewSource("", []byte(text)))
	if faults != nil {
		return typeNamed("String") // it then stops nothing, and the proof fails
	}
	return n
}
