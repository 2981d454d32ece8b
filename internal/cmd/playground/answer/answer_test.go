package answer_test

import (
	"encoding/json"
	"strings"
	"testing"

	"github.com/xre/xre/internal/cmd/playground/answer"
)

func TestEachQuestionInEachLanguage(t *testing.T) {
	const xsd = `<schema xmlns="http://www.w3.org/2001/XMLSchema"><element name="a" type="int"/></schema>`
	const rename = `import "old" as old import "new" as new fun main(d as old) -> new = rewrite d { case a[x] => b[x] }`
	for _, c := range []struct {
		Kind  string
		Texts map[string]string
		want  string
	}{
		{"check", map[string]string{"schema": xsd, "document": "<a>1</a>"}, "is valid"},
		{"check", map[string]string{"schema": "<!ELEMENT a EMPTY>", "document": "\n<b/>"}, `"File":"document","Line":2`},
		{"check", map[string]string{"schema": "element a {", "document": "<a/>"}, "could not be checked"},
		{"compare", map[string]string{"old": "element a { xsd:short }", "new": "start a[Int]"}, "Proved"},
		{"compare", map[string]string{"old": "start a[Int]", "new": "element a { xsd:short }"}, `"File":"old"`},
		{"draft", map[string]string{"old": "start r[a[Int]]", "new": "start r[b[Int]]"}, "case r/a[value]"},
		{"migrate", map[string]string{"old": "start a[Int]", "new": "start b[Int]", "program": rename, "input": "<a>7</a>"}, "7"},
		{"migrate", map[string]string{"old": "start a[Int]", "new": "start b[]", "program": rename}, "not proved"},
	} {
		question, _ := json.Marshal(c)
		if got := answer.JSON(string(question)); !strings.Contains(got, c.want) {
			t.Errorf("%s\ngives %s\nwithout %s", question, got, c.want)
		}
	}
}
