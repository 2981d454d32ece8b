package xmlbridge

import (
	"bytes"
	"fmt"
	"maps"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/beevik/etree"

	"github.com/xre/xre/xmlbridge/internal/chars"
)

// checkSpans checks that children point to their parent, and cover its content exactly.
func checkSpans(t *testing.T, n Node) {
	t.Helper()
	tiled := n.Kind() == Element && !n.FromEntity()
	var at int
	if tiled {
		at = contentOf(n).Start
	}
	for c := range n.Children() {
		if c.Parent() != n || c.UsesDTD() && !n.UsesDTD() {
			t.Fatalf("node %d does not agree with its parent %d", c.ID, n.ID)
		}
		if span := c.Span(); tiled && (span.Start > at || span.Start < at && !c.FromEntity()) {
			t.Fatalf("in %q, a child at %v follows %d", n.Tree.Bytes(n.Span()), span, at)
		}
		at = c.Span().End
		checkSpans(t, c)
	}
	if tiled && at != contentOf(n).End {
		t.Fatalf("the children of %q end at %d", n.Tree.Bytes(n.Span()), at)
	}
}

func mustParse(t *testing.T, text string) *Tree {
	t.Helper()
	tree, err := Parse("dir/d.xml", []byte(text), Options{})
	if err != nil {
		t.Fatal(err)
	}
	return tree
}

func TestNodesKnowTheirSource(t *testing.T) {
	tree := mustParse(t, `<!DOCTYPE a [<!ENTITY t "T"><!ENTITY m "1<b/>2"><!ATTLIST a d CDATA "D">]>`+
		"<a x = 'y'>\r\n <c/>u&t;<![CDATA[v]]><?p q?>w&m;z<c></c></a>")
	var got []string
	for _, n := range slices.AppendSeq(slices.Collect(tree.Root().Attrs()), tree.Root().Children()) {
		line := string(tree.Bytes(n.Span())) + " = " + n.Text()
		for i, has := range []bool{n.IsSpace(), n.HasCDATA(), n.UsesDTD(), n.FromEntity(), n.Defaulted()} {
			if has {
				line += []string{" space", " cdata", " dtd", " entity", " default"}[i]
			}
		}
		got = append(got, line)
	}
	want := []string{"x = 'y' = y", " = D dtd default", "\r\n  = \n  space", "<c/> = ", "u&t;<![CDATA[v]]> = uTv cdata dtd", "<?p q?> = q",
		"w&m; = w1 dtd entity", "&m; =  dtd entity", "&m;z = 2z dtd entity", "<c></c> = "}
	if !slices.Equal(got, want) {
		t.Errorf("got %q\nwant %q", got, want)
	}
}

const nested = `<a xmlns="u" xmlns:p="v" xml:base="sub/"><!--c--><b xmlns:p="w" xml:base="../other/x.rng" n="1&#10;">
<p:c>t&#13;</p:c></b></a>`

func innermost(n Node) Node {
	for child := range n.Elements() {
		return innermost(child)
	}
	return n
}

func TestNavigation(t *testing.T) {
	c := innermost(mustParse(t, nested).Root())
	if c.Name() != (Name{Space: "w", Local: "c"}) || c.Scope() != c.Parent() || c.Place().Position().String() != "dir/d.xml:2:1" {
		t.Errorf("got %v at %v", c.Name(), c.Place().Position())
	}
	if got := c.Prefixes(); !maps.Equal(got, map[string]string{"": "u", "p": "w"}) {
		t.Errorf("prefixes %v", got)
	}
	for prefix, want := range map[string]string{"": "u", "p": "w", "xml": XMLNamespace, "q": ""} {
		if got, ok := c.FirstChild().LookupPrefix(prefix); got != want || ok != (want != "") {
			t.Errorf("prefix %q is %q", prefix, got)
		}
	}
	if got, ok := c.Parent().Attr("n"); got != "1\n" || !ok || c.Base() != filepath.FromSlash("dir/other/x.rng") {
		t.Errorf("attribute %q, base %q", got, c.Base())
	}
}

func TestEtreeKeepsMeaning(t *testing.T) {
	tree := mustParse(t, nested)
	text, _ := ToEtree(tree.Document()).WriteToString()
	if got, want := traceText(text, Options{}), traceText(nested, Options{}); got != want {
		t.Errorf("got %q, want %q", got, want)
	}
	if text, _ = ToEtree(innermost(tree.Root())).WriteToString(); text != `<p:c xmlns="u" xmlns:p="w">t&#xD;</p:c>` {
		t.Error(text)
	}
	back, err := FromEtree(ToEtree(tree.Document()).FindElement("//c"))
	if err != nil || back.Root().Name() != (Name{Space: "w", Local: "c"}) || back.Root().Text() != "t\r" {
		t.Errorf("got %v, %v", back, err)
	}
	if _, err := FromEtree(etree.NewElement("undeclared:a")); err == nil {
		t.Error("an undeclared prefix was accepted")
	}
}

func TestEscapedTextReadsBack(t *testing.T) {
	const text = "<&>]]>\"'\t\r\n é"
	for _, quote := range []byte(`"'`) {
		out := append(AppendAttrValue([]byte{'<', 'a', ' ', 'b', '=', quote}, text, quote), quote, '>')
		root := mustParse(t, string(AppendText(out, []byte(text)))+"</a>").Root()
		if value, _ := root.Attr("b"); value != text || root.Text() != text {
			t.Errorf("got %q and %q", value, root.Text())
		}
	}
}

func TestNames(t *testing.T) {
	for name, want := range map[string][2]bool{"é-1": {true, true}, "a:b": {true}, "1a": {}, "": {}, "a b": {}, "\xFF": {}} {
		if got := [2]bool{chars.IsWholeName(name), IsNCName(name)}; got != want {
			t.Errorf("%q: got %v", name, got)
		}
	}
}

// contentOf returns the span between the tags of an element that is not FromEntity.
// For an empty-element tag, both ends are the end of the tag.
func contentOf(n Node) Span {
	whole := n.Span()
	text := n.Tree.Bytes(whole)
	if n.FromEntity() || bytes.HasSuffix(text, []byte("/>")) {
		return Span{Start: whole.End, End: whole.End}
	}
	end := whole.Start + bytes.LastIndexByte(text, '<')
	if child := n.FirstChild(); child.Exists() {
		return Span{Start: child.Span().Start, End: end}
	}
	return Span{Start: end, End: end}
}

// traceTree spells the nodes in n as trace spells their tokens.
func traceTree(out *strings.Builder, n Node) {
	for c := range n.Children() {
		switch c.Kind() {
		case Element:
			out.WriteString("<" + c.Name().String())
			for a := range c.Attrs() {
				fmt.Fprintf(out, " %s=%q", a.Name(), a.Value())
				if a.Defaulted() {
					out.WriteString("!")
				}
			}
			out.WriteString(">")
			traceTree(out, c)
			out.WriteString("</>")
		case Text:
			out.Write(c.Value())
		case Comment:
			fmt.Fprintf(out, "(!%s)", c.Value())
		default:
			fmt.Fprintf(out, "(?%s %s)", c.Symbol().Raw, c.Value())
		}
	}
}
