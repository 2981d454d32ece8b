package main

import (
	"encoding/base64"
	"fmt"
	"strings"
)

// A shape is a kind of document that takes its own way through the scanner or the validator.
// Each is a race against xmllint, with the element of that name in workloads/shapes.xsd as its root.
type shape struct {
	work string
	kind
}

var shapes = []shape{
	{"An `xs:all` of 25 members, in any order", kind{root: "settings", item: (*generator).setting}},
	{"Base64", kind{root: "blobs", item: (*generator).blob}},
	{"Lists of doubles", kind{root: "tracks", item: (*generator).track}},
	{"UTF-16 with references", kind{root: "utf16", item: (*generator).message, wide: true}},
	{"A key and references to it", kind{root: "keys", item: (*generator).stop}},
	{"Values with bounds", kind{root: "readings", item: (*generator).reading}},
	{"Namespaces declared in each item", kind{root: "envelopes", item: (*generator).envelope}},
	{"Long plain text", kind{root: "texts", item: (*generator).text}},
	{"IDs and references, which this peer skips", kind{root: "ids", item: (*generator).node}},
}

func shapeRaces() (all []race) {
	for _, s := range shapes {
		files := "shapes.xsd {" + s.root + "}"
		all = append(all, race{s.root, s.work, "check " + files, "xmllint --sax", xmllint + "--sax --schema " + files})
	}
	return all
}

func (g *generator) setting(int) {
	g.printf("<item>")
	for _, i := range g.Perm(25)[:g.between(3, 20)] {
		g.printf("<o%d>%d</o%[1]d>", i, g.IntN(1000))
	}
	g.printf("</item>\n")
}

func (g *generator) blob(int) {
	const bytesPerLine = 57
	g.printf("<item>")
	line := make([]byte, bytesPerLine)
	for range g.between(2000, 60_000) / bytesPerLine {
		for i := range line {
			line[i] = byte(g.Uint32())
		}
		g.printf("%s\n", base64.StdEncoding.EncodeToString(line))
	}
	g.printf("</item>\n")
}

func (g *generator) track(int) {
	points := make([]string, g.between(10, 200))
	for i := range points {
		points[i] = fmt.Sprintf("%.6f", 360*g.Float64()-180)
	}
	g.printf("<item>%s</item>\n", strings.Join(points, " "))
}

func (g *generator) message(n int) {
	g.printf("<item id=\"m%d\">%s&#8230;</item>\r\n", n, g.words(3, 30))
}

func (g *generator) stop(n int) {
	g.printf("<item id=\"stop:%d\" ref=\"stop:%d\"/>\n", n, g.between(1, n))
}

func (g *generator) reading(int) {
	g.printf("<item at=\"20%d-%02d-%02dT12:00:00Z\" for=\"PT%dM\" value=\"%.3f\"/>\n",
		g.between(10, 26), g.between(1, 12), g.between(1, 28), g.between(1, 90), 100*g.Float64())
}

func (g *generator) envelope(int) {
	g.printf(`<item xmlns:a="urn:example:a"><a:body xmlns="urn:example:b" a:n="1">%s</a:body></item>`, g.words(1, 5))
}

func (g *generator) text(int) { g.printf("<item>%s</item>\n", g.words(100, 2000)) }

func (g *generator) node(n int) {
	g.printf("<item id=\"n%d\" ref=\"n%d\"/>\n", n, g.between(1, n))
}
