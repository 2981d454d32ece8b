package report

import (
	"fmt"
	"strings"
	"testing"

	"github.com/xre/xre/diag"
)

func TestAnExcerptIsTheDeclarationAroundItsChange(t *testing.T) {
	version := func(middle string) diag.Place {
		filler := strings.Repeat("    <b/>\n", 20)
		text := "<schema>\n  <type name=\"T\">\n" + filler + middle + filler + "  </type>\n  <type name=\"U\"/>\n"
		return (&diag.Source{Text: []byte(text)}).At(strings.Index(text, "<type"))
	}
	b := &Break{OldPlace: version("    <tel/>\n"), NewPlace: version("")}
	var got []string
	for _, line := range b.excerpts()[0].Lines {
		if line.Text != "  <b/>" {
			got = append(got, fmt.Sprint(line))
		}
	}
	want := `{2 <type name="T"> false} {0 ⋯ false} {23   <tel/> true} {0 ⋯ false}`
	if strings.Join(got, " ") != want {
		t.Errorf("got %s, want %s", got, want)
	}
	if lines := block(b.NewPlace); lines[len(lines)-1].Text != "</type>" {
		t.Errorf("the block ends in %v", lines[len(lines)-1])
	}
}
