package xre_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/xre/xre/retype"
	"github.com/xre/xre/spec/xre"
)

func inlineType(t *testing.T, text string) *retype.Schema {
	t.Helper()
	schema, err := xre.Inline("type", text, xre.Options{})
	if err != nil {
		t.Fatalf("%s: %v", text, err)
	}
	return schema
}

func printed(t *testing.T, term *retype.Term, from ...*retype.Schema) string {
	t.Helper()
	var out strings.Builder
	if err := xre.Print(&out, term, from...); err != nil {
		t.Fatal(err)
	}
	return out.String()
}

func TestPrintSimplifies(t *testing.T) {
	for _, c := range [][2]string{
		{`a[], a[]*`, `a[]+`},
		{`a[]?, a[]{2,3}, a[]`, `a[]{3,5}`},
		{`a[], b[], (a[], b[])*`, `(a[], b[])+`},
		{`(a[], b[])*, a[], b[], c[]`, `(a[], b[])+, c[]`},
		{`a[] | ()`, `a[]?`},
		{`a[] | a[]{2,3} | a[]{5}`, `a[]{1,3} | a[]{5}`},
		{`(a[], b[]) | (a[], c[])`, `a[], (b[] | c[])`},
		{`(a[], c[]) | (b[], c[]) | c[]`, `(a[] | b[])?, c[]`},
		{`(a[]+ | b[])*`, `(a[] | b[])*`},
		{`p[(a[] | b[])* & String*]`, `p[(String | a[] | b[])*]`},
		{`p[String*]`, `p[String]`},
		{`p[a[] & @b[Int]]`, `p[@b[Int], a[]]`},
		{`p[exactly Int], q[exactly ()], r[exactly String(maxLength = 1)]`, `p[Int], q[exactly ()], r[exactly String(maxLength = 1)]`},
		{`<* except a|b>[Any], @<a|b>["x" | "y"]`, `@<a|b>["x" | "y"], <* except a|b>[Any]`},
		{`Never`, `Never`},
	} {
		if got := printed(t, inlineType(t, c[0]).Start); got != "start "+c[1]+"\n" {
			t.Errorf("%s\ngot  %swant start %s", c[0], got, c[1])
		}
	}
}

func TestPrintNamesOnlyWhatRecurs(t *testing.T) {
	schema := inlineType(t, `type Even = even[Odd?] type Odd = odd[Even, Leaf] type Leaf = leaf[] Even*`)
	if got, want := printed(t, schema.Start), "start Even*\n\ntype Even = even[odd[Even, leaf[]]?]\n"; got != want {
		t.Errorf("got\n%swant\n%s", got, want)
	}
}

func TestPrintStaysAsSmallAsTheGraph(t *testing.T) {
	for _, level := range []string{"a[T%[2]d, b[], T%[2]d]", "T%[2]d, b[], T%[2]d", "(a[], T%[2]d) | (T%[2]d, b[])"} {
		var text strings.Builder
		for i := range 60 {
			fmt.Fprintf(&text, "type T%[1]d = "+level+"\n", i, i+1)
		}
		out := printed(t, inlineType(t, text.String()+"type T60 = c[] T0").Start)
		if _, _, err := xre.Load("printed", []byte(out), xre.Options{}); err != nil || len(out) > 10_000 {
			t.Errorf("%s: %d bytes, %v", level, len(out), err)
		}
	}
}

func TestANamedUnionKeepsItsOrder(t *testing.T) {
	schema := inlineType(t, `type First = String type Either = Bool | Int | First  a[list(Either)]`)
	if got := printed(t, schema.Start); got != "start a[list(Bool | Int | String)]\n" {
		t.Errorf("got %s", got)
	}
}

func TestDescribe(t *testing.T) {
	const types = `type Line = line[@sku[String]] type Inline = a[] | b[] type Tree = n[Tree*] `
	long := strings.Repeat("element[], other[], ", 10) + "end[]"
	for _, c := range [][2]string{
		{`order[Line+]`, `order[Line+]`},
		{`(Inline | c[])*`, `(Inline | c[])*`},
		{`Tree`, `Tree`},
		{`a[b[c[d[e[]]]]]`, `a[b[c[d[…]]]]`},
		{`r[` + long + `], r[Int]`, `r[…], r[…]`},
		{long, `element[…], other[…], element[…], other[…], element[…], other[…], element[…], …`},
	} {
		schema := inlineType(t, types+c[0])
		if got := xre.Describe(schema.Start, schema); got != c[1] {
			t.Errorf("%s\ngot  %s\nwant %s", c[0], got, c[1])
		}
	}
}
