package main

import (
	"fmt"
	"io"
	"math/rand/v2"
	"strings"

	"golang.org/x/text/encoding/unicode"
)

// A document is an input of about some size in bytes. The same fields give the same bytes.
type document struct {
	kind   kind
	size   int
	seed   uint64
	spoilt bool // it has an unknown element at its very end
}

// A kind of document is a root with any number of items.
type kind struct {
	root, attributes, first string
	item                    func(g *generator, n int)
	wide                    bool // it is saved as UTF-16
}

var (
	// orders is data: many small elements with typed values.
	orders = kind{root: "orders", item: (*generator).order}
	// book is DocBook 5.0 prose: mixed content under a large schema.
	book = kind{
		root: "book", attributes: ` xmlns="http://docbook.org/ns/docbook" version="5.0"`,
		first: "<title>Bench</title>", item: (*generator).chapter,
	}
)

// vocabulary has letters of one to three bytes, and a reference.
var vocabulary = strings.Fields(`the of and to in is that for with as on by schema type order value stream parser
	derivative café naïve größe 東京 R&amp;D element attribute document sequence pattern`)

type generator struct {
	*rand.Rand
	out     io.Writer
	written int
}

func (d document) generate(out io.Writer) {
	encoding := "UTF-8"
	if d.kind.wide {
		encoding, out = "UTF-16", unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().Writer(out)
		d.size /= 2
	}
	g := &generator{Rand: rand.New(rand.NewPCG(d.seed, 0)), out: out}
	g.printf("<?xml version=\"1.0\" encoding=%q?>\n", encoding)
	g.printf("<%s%s>%s\n", d.kind.root, d.kind.attributes, d.kind.first)
	for n := 1; g.written < d.size; n++ {
		d.kind.item(g, n)
	}
	if d.spoilt {
		g.printf("<oops/>")
	}
	g.printf("</%s>\n", d.kind.root)
}

func (g *generator) printf(format string, args ...any) {
	n, _ := fmt.Fprintf(g.out, format, args...)
	g.written += n
}

func (g *generator) between(least, most int) int { return least + g.IntN(most-least+1) }

func (g *generator) oneOf(words ...string) string { return words[g.IntN(len(words))] }

func (g *generator) words(least, most int) string {
	words := make([]string, g.between(least, most))
	for i := range words {
		words[i] = g.oneOf(vocabulary...)
	}
	return strings.Join(words, " ")
}

func (g *generator) order(n int) {
	g.printf("  <order id=\"%d\" date=\"20%d-%02d-%02d\" status=\"%s\">\n",
		n, g.between(10, 26), g.between(1, 12), g.between(1, 28), g.oneOf("open", "paid", "shipped"))
	g.customer()
	for range g.between(1, 5) {
		letter := func() int { return g.between('A', 'H') }
		g.printf("    <line sku=\"%c%c%c-%04d\" qty=\"%d\">\n",
			letter(), letter(), letter(), g.IntN(10_000), g.between(1, 20))
		g.printf("      <title>%s</title>\n      <price>%d.%02d</price>\n    </line>\n",
			g.words(2, 6), g.IntN(1000), g.IntN(100))
	}
	if g.IntN(10) < 3 {
		g.printf("    <note>%s</note>\n", g.words(5, 25))
	}
	g.printf("  </order>\n")
}

func (g *generator) customer() {
	g.printf("    <customer>\n      <name>%s</name>\n", g.words(2, 3))
	for range g.between(0, 2) {
		g.printf("      <email>user%d@example.org</email>\n", g.IntN(1_000_000))
	}
	if g.IntN(10) < 6 {
		g.printf("      <tel>555-%04d</tel>\n", g.IntN(10_000))
	}
	if g.IntN(10) < 2 {
		g.printf("      <fax>555-%04d</fax>\n", g.IntN(10_000))
	}
	g.printf("    </customer>\n")
}

func (g *generator) chapter(n int) {
	g.printf("<chapter xml:id=\"c%d\"><title>%s</title>\n", n, g.words(2, 6))
	for range g.between(2, 6) {
		g.printf("<section><title>%s</title>\n", g.words(2, 6))
		for range g.between(2, 8) {
			g.printf("%s\n", g.paragraph())
		}
		g.printf(`<itemizedlist spacing="compact">`)
		for range g.between(1, 4) {
			g.printf("<listitem>%s</listitem>", g.paragraph())
		}
		g.printf("</itemizedlist></section>\n")
	}
	g.printf("</chapter>\n")
}

func (g *generator) paragraph() string {
	parts := make([]string, g.between(1, 5))
	for i := range parts {
		tag := g.oneOf("emphasis", "literal", "filename", "command", "quote")
		parts[i] = fmt.Sprintf("%s <%s>%s</%[2]s>", g.words(5, 25), tag, g.words(1, 3))
	}
	return "<para>" + strings.Join(parts, " ") + ".</para>"
}
