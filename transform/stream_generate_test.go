package transform_test

import (
	"compress/gzip"
	"fmt"
	"io"
	"math/rand/v2"
	"strings"

	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
)

// A forest makes random documents of groups of values, and random programs for them.
// Each document has a few habits, so that some have no comment, or no line, until late.
type forest struct {
	*rand.Rand
	spaces   []string
	rarity   int // of comments, and of all else that is awkward
	entities bool
	untyped  bool
	serial   int
}

const forestTypes = `namespace p = "urn:p"
type V = v[@k[String]?, @d[String]?, String]
type W = w[V*]
type G = g[@k[String]?, (G | V | W | e[])*]
type R = r[@k[String]?, (G | V | W | e[])*]
type Out = (<*>[@<*>[String]*, Out*] | <*>[@<*>[String]*, String])
`

func (f *forest) pick(choices ...string) string { return choices[f.IntN(len(choices))] }

func (f *forest) rarely(choices ...string) string {
	if f.IntN(f.rarity) > 0 {
		return ""
	}
	f.serial++
	return strings.ReplaceAll(f.pick(choices...), "№", fmt.Sprint(f.serial))
}

func (f *forest) gap(depth int) string {
	space := func() string { return strings.ReplaceAll(f.pick(f.spaces...), "→", strings.Repeat("  ", depth)) }
	gap := f.rarely(" <!--№-->", "<!--№--> <!--r-->", "<?pi №?>") + space()
	if comment := f.rarely("<!--№-->", "<?pi №?>"); comment != "" {
		gap += comment + space()
	}
	if f.untyped && f.IntN(20) == 0 {
		gap += f.rarely("word")
	}
	return gap
}

func (f *forest) attributes() string {
	return f.pick("", ` k="1"`, " k='2'", ` k="x"`) + f.rarely(` xmlns:p="urn:p"`, ` xmlns:q="urn:p"`, " ", "\n")
}

func (f *forest) parent(name string, depth, children int, child func(depth int) string) string {
	text := "<" + name + f.attributes() + ">"
	if name == "w" {
		text = "<w>"
	}
	for range children {
		text += f.gap(depth+1) + child(depth+1)
	}
	return text + f.gap(depth) + "</" + name + f.rarely(" ") + ">"
}

func (f *forest) value(int) string {
	text := f.pick("1", "2", "é", "") + f.rarely("<![CDATA[<]]>", "\n", "<!--№-->", "&#26481;")
	if f.entities {
		text += f.rarely("&t;")
	}
	return "<v" + f.attributes() + ">" + text + "</v>"
}

func (f *forest) child(depth int) string {
	switch kind := f.IntN(12); {
	case kind < 3 && depth < 3:
		return f.parent("g", depth, f.IntN(12), f.child)
	case kind == 3:
		return f.parent("w", depth, f.IntN(4), f.value)
	case kind == 4:
		return f.pick("<e/>", "<e></e>")
	case kind == 5 && f.entities:
		return f.rarely("&m;")
	}
	return f.value(depth)
}

func (f *forest) document() string {
	f.spaces = [][]string{
		{"\n→"}, {"\n→"}, {""}, {" "}, {"\n→", "\n\n→"}, {"", " ", "\n→", "\n→", "\n\n→", "\n\t", " \n"},
	}[f.IntN(6)]
	f.rarity, f.entities = []int{3, 10, 100, 1 << 30}[f.IntN(4)], f.IntN(4) == 0
	encoding := f.pick("", "UTF-8", "UTF-8", "ISO-8859-1", "UTF-16")
	text := ""
	if encoding != "" {
		text = "<?xml version='" + f.pick("1.0", "1.0", "1.1") + "' encoding='" + encoding + "'?>" + f.pick("", "\n")
	}
	if f.entities {
		text += `<!DOCTYPE r [<!ENTITY t "é"><!ENTITY m "<e/> <v>3</v>">`
		text += f.pick("", `<!ATTLIST v d CDATA "x">`) + "]>\n"
	}
	text += f.parent("r", 0, f.IntN(24), f.child) + f.pick("", "\n", "\n<!--end-->")
	text = strings.ReplaceAll(text, "\n", f.pick("\n", "\n", "\r\n"))
	switch encoding {
	case "ISO-8859-1":
		text, _ = charmap.ISO8859_1.NewEncoder().String(text)
	case "UTF-16":
		text, _ = unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(text)
	}
	if f.IntN(8) == 0 {
		return gzipped(text)
	}
	return text
}

func gzipped(text string) string {
	var packed strings.Builder
	w, _ := gzip.NewWriterLevel(&packed, gzip.HuffmanOnly)
	_, _ = io.WriteString(w, text) // a builder takes everything
	_ = w.Close()
	return packed.String()
}

// result returns an expression over the matched element x and its children c.
func (f *forest) result() string {
	return f.pick("()", "()", "x", "n[c]", "v[c]", `n["東"]`, "n[x]", "n[m[c], o[]]", "n[], x", "x, n[]", "x, x",
		"p:n[c]", `n[@p:a["1"]]`, "e[]")
}

func (f *forest) clause() string {
	if f.IntN(4) > 0 {
		path := f.pick("", "", "", "g/", "r/", "g//", `g[@k["1"], _]/`, "w[v[_], _]/")
		pattern := f.pick("v[@*, c]", `v[@k["1"], @*, c]`, `v[@*, c as "2"]`, "e[c]", "w[c]", `g[@k["2"], c]`)
		return "case " + path + "x as " + pattern + " => " + f.result()
	}
	clauses := []string{
		"case g/@k[_] => ()", "case r/@k[a] => @j[a]", "case r//@k[a] => @p:j[a]", "case g/@k[a] => k[a]",
		"case w[c] => c", "case w[c] => n[descend(c)]", "case g[@k[a], _]/v[@*, c] => v[@k[a], c]",
		"case g[a as @k[_], _]/e[] => n[a]", `case v[@k["x"], @*, "é"] => error("late")`,
	}
	if f.untyped {
		clauses = append(clauses, `case e[] => "text"`, `case g/e[] => @e["1"]`, "case g[@k[a], _]/e[] => e[a + 1]",
			`case v[@k["2"], @*, c] => v[@k["1"], @k[c]]`)
	}
	return f.pick(clauses...)
}

func (f *forest) clauses() string {
	text := f.clause()
	for range f.IntN(3) {
		text += "\n" + f.clause()
	}
	return text
}

func (f *forest) program() string {
	each := "each items {\ncase x as v[@k[\"1\"], @*, c] => " + f.result() + "\ncase x as v[@*, c] => " + f.result() +
		"\ncase x => " + f.pick("()", "x", "n[]") + "}"
	hole := f.pick(each, each, each, "rewrite items {\n"+f.clauses()+"}")
	context := f.pick("r[a, %s]", "r[%s]", "out[%s]", "out[a, %s]", "r[a, head[], %s, foot[]]", "p:out[%s]",
		"out[p:head[], body[%s], foot[]]", "r[body[%s]]")
	ofChildren := strings.Replace(hole, "items", "children(d)", 1)
	rewrite := "rewrite d {\n" + f.clauses() + "}"
	return forestTypes + f.pick("", "", "", "", "", `output doctype = "out.dtd"`+"\n") + f.pick(
		"fun main(d as R) -> Out = "+rewrite,
		"fun main(d as R) -> <*>[Any] = "+rewrite,
		`fun main(d as R) -> R = rewrite d { case v[@k["x"], @*, "é"] => `+f.pick("()", "e[]", "w[]")+" }",
		`fun main(d as R) -> Out = renamespace(`+rewrite+`; ""; "urn:p")`,
		"fun main(R) -> Out { case r[a as @k[_]?, items] => "+fmt.Sprintf(context, hole)+" }",
		"fun main(R) -> <*>[Any] { case r[a as @k[_]?, items] => "+fmt.Sprintf(context, hole)+" }",
		"fun main(r[a as @k[String]?, items as (G | V | W | e[])*]) -> Out = "+fmt.Sprintf(context, hole),
		"fun main(d as R) -> Out = let a = () in "+fmt.Sprintf(context, ofChildren),
		`output method = "text" fun main(R) -> String* {
			case r[@*, items] => "head", each items { case v[@*, c] => c, ";" case _ => () }, "foot" }`,
	)
}

func (f *forest) query() string {
	return f.pick("v[@*, c]", "g/v[c]", "g/@k[a]", "<*>[@k[a], _]", `g[@k[a], _]//x as e[]`, "x as w[_]",
		`x as g[@k["1"], _]`, "w[v[a], _]/v[c]")
}
