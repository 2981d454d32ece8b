package transform_test

import (
	"os"
	"regexp"
	"strings"
	"testing"

	"github.com/xre/xre/transform"
	"github.com/xre/xre/transform/internal/builtin"
)

func TestBuiltinsAreAsTheManualSays(t *testing.T) {
	page, err := os.ReadFile("../docs/builtins.md")
	if err != nil {
		t.Fatal(err)
	}
	itemsOf := func(expression string) string {
		p := mustCompile(t, "fun main(_ as r[]) -> r[Any] = r[each ("+expression+") { case x => item[x] }]")
		return resultsOf(t, p, "<r/>", transform.RunOptions{}, 1)[0]
	}
	var tried strings.Builder
	for _, example := range regexp.MustCompile("\\| `([^`]+)` is `([^`]+)` \\|").FindAllStringSubmatch(string(page), -1) {
		if got, want := itemsOf(example[1]), itemsOf(example[2]); got != want {
			t.Errorf("%s gives %s, want %s", example[1], got, want)
		}
		tried.WriteString(" " + example[1])
	}
	for _, s := range builtin.Signatures() {
		if !strings.Contains(tried.String(), " "+s.Name+"(") {
			t.Errorf("%s has no example", s.Name)
		}
	}
}
