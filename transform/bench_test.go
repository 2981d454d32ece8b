package transform_test

import (
	"fmt"
	"io"
	"strings"
	"testing"

	"github.com/xre/xre/transform"
)

const peopleTypes = `
type Person = person[@id[Int], name[String], email[String]*, tel[String]?, fax[String]?, address[street[String], city[String]]]
type Entry = entry[name[String], tel[String]]
`

func people(n int) string {
	var b strings.Builder
	b.WriteString("<people>")
	for i := range n {
		fmt.Fprintf(&b, "\n  <person id=\"%d\">\n    <name>Name %[1]d</name>\n    <email>a%[1]d@example.org</email>", i)
		if i%2 == 0 {
			b.WriteString("\n    <tel>555-0100</tel>")
		}
		if i%5 == 0 {
			b.WriteString("\n    <fax>555-0199</fax>")
		}
		b.WriteString("\n    <address>\n      <street>High Street</street>\n      <city>Exampleton</city>\n    </address>\n  </person>")
	}
	return b.String() + "\n</people>\n"
}

var peoplePrograms = []struct{ name, main string }{
	{"identity", `fun main(d as people[Person*]) -> people[Any] = d`},
	{"rewrite", `fun main(d as people[Person*]) -> people[Any] = rewrite d { case tel[x] => phone[x] case fax[_] => () }`},
	{"each", `fun main(people[Person*]) -> book[Entry*] { case people[items] => book[each items {
			case person[@*, name[n], email[_]*, tel[t], _] => entry[name[n], tel[t]] case _ => () }] }`},
	{"recursion", `fun main(people[Person*]) -> book[Entry*] { case people[items] => book[entries(items)] }
			fun entries(Person*) -> Entry* {
				case person[@*, n as name[_], email[_]*, t as tel[_], _], rest => entry[n, t], entries(rest)
				case Person, rest => entries(rest)
				case () => () }`},
}

func BenchmarkRun(b *testing.B) {
	input := []byte(people(100_000))
	for _, c := range peoplePrograms {
		p := mustCompile(b, peopleTypes+c.main)
		b.Run(c.name, func(b *testing.B) {
			b.SetBytes(int64(len(input)))
			b.ReportAllocs()
			for b.Loop() {
				for result, err := range p.Run(b.Context(), "people.xml", input, transform.RunOptions{}) {
					if err == nil {
						err = result.Write(io.Discard)
					}
					if err != nil {
						b.Fatal(err)
					}
				}
			}
		})
	}
}
