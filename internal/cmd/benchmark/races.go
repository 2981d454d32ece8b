package main

import (
	"os"
	"os/exec"
	"slices"
	"strings"
)

// Where Debian's docbook-xml, docbook5-xml and libsaxonhe-java packages put their files.
const (
	docbook    = "/usr/share/xml/docbook/schema"
	docbookRNG = docbook + "/rng/5.0/docbook.rng"
	saxon      = "java -cp /usr/share/java/Saxon-HE.jar net.sf.saxon.Transform"
)

const (
	xmllint    = "xmllint --nonet --noout "
	xmllintXSD = xmllint + "--sax --schema orders-v1.xsd "
	jingPage   = "jing " + docbookRNG + " {page}"
)

// A race is one job, done by xre and by the fastest other tool that we know.
// Commands run in the folder of the workloads. A word in braces stands for an input.
type race struct {
	name, work     string
	ours           string
	peerName, peer string
}

var races = slices.Concat(validationRaces, shapeRaces(), otherRaces)

var validationRaces = []race{
	{"native", "Orders against an `.xre` type", "check orders-v1.xre {orders}",
		"xmllint --sax, XSD", xmllintXSD + "{orders}"},
	{"xsd", "Orders against XSD", "check orders-v1.xsd {orders}", "xmllint --sax", xmllintXSD + "{orders}"},
	{"rng", "Orders against RELAX NG", "check orders-v1.rng {orders}",
		"xmllint --stream", xmllint + "--stream --relaxng orders-v1.rng {orders}"},
	{"prose", "A DocBook book", "check " + docbookRNG + " {book}", "Jing", "jing " + docbookRNG + " {book}"},
	{"startup", "One page of DocBook", "check " + docbookRNG + " {page}",
		"xmllint", xmllint + "--relaxng " + docbookRNG + " {page}"},
	{"many", "2,000 small files", "check orders-v1.xsd {many}", "xmllint --sax", xmllintXSD + "{many}"},
}

var otherRaces = []race{
	{"migrate", "Orders migrated", "transform migrate.xre {orders}",
		"Saxon-HE", saxon + " -s:{orders} -xsl:migrate.xsl"},
	{"extract", "A phone book from orders", "transform phonebook.xre {orders}",
		"Saxon-HE", saxon + " -s:{orders} -xsl:phonebook.xsl"},
	// No other tool decides containment, so the yardstick is Jing checking one page.
	{
		"contain-dtd", "DocBook 4.4 is within 4.5",
		"subtype --root book " + docbook + "/dtd/4.4/docbookx.dtd " + docbook + "/dtd/4.5/docbookx.dtd",
		"Jing, one page", jingPage,
	},
	{
		"contain-rng", "DocBook 5.0 against its XInclude variant",
		"subtype " + docbookRNG + " " + docbook + "/rng/5.0/docbookxi.rng", "Jing, one page", jingPage,
	},
}

// missingFile returns the first absolute path in a command that does not exist, or "".
func missingFile(command string) string {
	for word := range strings.FieldsSeq(command) {
		if _, err := os.Stat(word); strings.HasPrefix(word, "/") && err != nil {
			return word
		}
	}
	return ""
}

func installed(command string) bool {
	_, err := exec.LookPath(strings.Fields(command)[0])
	return err == nil && missingFile(command) == ""
}
