package parse

import (
	"fmt"
	"strings"
	"testing"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"

	"github.com/xre/xre/internal/lang/ast"
)

var opNames = map[ast.Op]string{
	ast.Seq: ",", ast.Interleave: "&", ast.Union: "|", ast.Choice: "?", ast.Equation: "=", ast.Let: "let",
	ast.LetFunc: "letf", ast.If: "if", ast.Not: "not", ast.Validate: "validate", ast.Value: "$", ast.Each: "each",
	ast.Empty: "()", ast.OtherAttrs: "@*", ast.Narrow: "narrow", ast.Attribute: "@",
}

// show prints a node in prefix form.
func show(n *ast.Node) string {
	head := opNames[n.Op] + n.Text
	switch {
	case n.Op == ast.Repeat:
		head = fmt.Sprintf("{%d,%d}", n.Min, n.Max)
	case n.Op == ast.Global, n.Op == ast.QName:
		head += "<" + showClass(n.Class) + ">"
	case n.Class != nil:
		head += showClass(n.Class)
	case n.Import != "":
		head = n.Import + "." + head
	}
	if n.Exact {
		head += "!"
	}
	for _, arg := range n.Args {
		head += " " + show(arg)
	}
	for _, c := range n.Clauses {
		head += " " + c.Policy + ":"
		for _, step := range c.Path {
			head += show(step.Pattern) + map[bool]string{false: "/", true: "//"}[step.Deep]
		}
		head += show(c.Patterns[0]) + "=>" + show(c.Body)
	}
	if len(n.Args) == 0 {
		return head
	}
	return "(" + head + ")"
}

func showClass(c *ast.Class) string {
	text := strings.TrimPrefix(c.Prefix+":"+c.Local, ":") + [...]string{"", "*", "*", "or", "except", "=", "$"}[c.Op]
	for _, arg := range c.Args {
		text += "<" + showClass(arg) + ">"
	}
	return text
}

func TestPatterns(t *testing.T) {
	for text, want := range map[string]string{
		`A, B & C and D except E | F`:        `(| (except (and (& (, A B) C) D) E) F)`,
		`x as a[]*, y`:                       `(, (x ({0,-1} (a ()))) y)`,
		`A{2}{2,}{2,5}?`:                     `({0,1} ({2,5} ({2,-1} ({2,2} A))))`,
		`h:a-b.c[@xml:lang[_], @*]`:          `(h:a-b.c (, (@xml:lang _) @*))`,
		`<* except except|a-b|h:*>[type[]]`:  `(except<*><or<except><a-b><h:*>> (type ()))`,
		`<n as *>[exactly ()], a[exactly]`:   `(, (n=<*>! ()) (a exactly))`,
		"s.lower, s.<h:a>, s.`a-b`":          `(, s.lower s<h:a> s.a-b)`,
		`list(Int)(length = 3), qname(h:x)`:  `(, (narrow (list Int)) qname<h:x>)`,
		`"#\u{e9}\"", /\/\d/, -1.5, $(x+1)`:  `(, #é" /\d -1.5 ($ (+ x 1)))`,
		`namespace h-1 = "u" type, start, _`: `(, type start _)`,
	} {
		_, n, errs := Pattern(NewSource("t", []byte(text)))
		if errs != nil {
			t.Errorf("%s: %v", text, errs)
		} else if got := show(n); got != want {
			t.Errorf("%s\n got %s\nwant %s", text, got, want)
		}
	}
}

func TestExpressions(t *testing.T) {
	for text, want := range map[string]string{
		`a-b - c*2 div -d`:                                           `(- (- a b) (div (* c 2) (- 0 d)))`,
		`a ? b, not c < d and e or f`:                                `(, (? a b) (or (and (not (< c d)) e) f))`,
		`let x = a ? b in x, y`:                                      `(let (= x (? a b)) (, x y))`,
		`let r[x as a[]*, y?] = r[n * 2] in x`:                       `(let (= (r (, (x ({0,-1} (a ()))) ({0,1} y))) (r (* n 2))) x)`,
		`let f(x as A, B) = x in s.f(1; 2, 3)`:                       `(letf (s.f 1 (, 2 3)))`,
		`if a = b then c else d, e`:                                  `(if (= a b) c (, d e))`,
		`validate x as A* | B, validate y as C + 1`:                  `(, (validate x (| ({0,-1} A) B)) (+ (validate y C) 1))`,
		`each sort(x) by { case all => 1 } { case all y => <$n>[] }`: `(each (sort x :all=>1) all:y=>($ ()))`,
	} {
		f, errs := File(NewSource("t", []byte("fun f() -> Any = "+text)))
		if errs != nil {
			t.Errorf("%s: %v", text, errs)
		} else if got := show(f.Funcs[0].Body); got != want {
			t.Errorf("%s\n got %s\nwant %s", text, got, want)
		}
	}
}

func TestPaths(t *testing.T) {
	for text, want := range map[string]string{
		`a-b/h:c//d[x]`:         `:(a-b _)/(h:c _)//(d x)`,
		`*/h:*/<a|b>/ @k[_]`:    `:(* _)/(h:* _)/(or<a><b> _)/(@k _)`,
		`all */p as a[/x/]//_`:  `all:(* _)/(p (a x))//_`,
		`(a[] | b[])/match/c[]`: `:(| (a ()) (b ()))/(match _)/(c ())`,
		`all/a/b[]`:             `:(all _)/(a _)/(b ())`,
		`all/a/`:                `all:a`,
		`/a/, b[]`:              `:(, a (b ()))`,
		`a/s.<b>`:               `:(a _)/s<b>`,
		`a/b-c`:                 "write `b-c[_]`",
		`a/*`:                   "write `<*>[_]`",
		`/a/b[_]`:               "no `/` in front",
		`//b[_]`:                "no `/` in front",
		`a[] | b[]/c[]`:         "in parentheses",
		`a/@k[_]/b[_]`:          "test it in its element",
	} {
		f, errs := File(NewSource("t", []byte("fun f() -> Any = rewrite x { case "+text+" => 1 }")))
		switch {
		case errs != nil && !strings.Contains(errs[0].Hint, want):
			t.Errorf("%s: %v; %s", text, errs, errs[0].Hint)
		case errs == nil && show(f.Funcs[0].Body) != "( x "+want+"=>1)":
			t.Errorf("%s: got %s", text, show(f.Funcs[0].Body))
		}
	}
}

const everyDeclaration = `default namespace = "urn:a"
import "é.xsd" as s
output doctype = "x"
## First line.
## Second.
type T = a[T*]
start T
param n as Int* = 1
fun f(x as T, T; Int) -> s.<a>= x
concurrent rules r(T) {
  rule one:a[x] | b[x], c[] \ d[] when x <=> ()
  rule two: a[] ==> b[]
}
`

func TestDeclarationsInEveryEncoding(t *testing.T) {
	for _, e := range []encoding.Encoding{
		unicode.UTF8, unicode.UTF8BOM, charmap.Windows1252,
		unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM),
	} {
		data, _ := e.NewEncoder().Bytes([]byte(strings.ReplaceAll(everyDeclaration, "\n", "\r\n")))
		f, errs := File(NewSource("t", data))
		if errs != nil {
			t.Fatalf("%v: %v", e, errs)
		}
		one, two := f.RuleSets[0].Rules[0], f.RuleSets[0].Rules[1]
		got := fmt.Sprintln(f.Imports[0].Value, f.Types[0].Doc, show(f.Funcs[0].Params[0]),
			len(one.Kept), len(one.Removed), len(two.Kept), len(two.Removed), two.At.Position())
		if want := "é.xsd First line.\nSecond. (x (, T T)) 2 1 1 0 t:12:8\n"; got != want {
			t.Errorf("%v: got %q, want %q", e, got, want)
		}
	}
}

func TestEachFaultyDeclarationIsReported(t *testing.T) {
	faults := [][2]string{
		{`type A = a[b[] c[]]`, "1:16: error: expected `]`, found `c[` is a `,` missing?"},
		{`type B =`, "2:9: error: expected a type or a pattern, found `type` "},
		{`type c = ()`, "3:6: error: expected a type name that starts with a capital, found `c` "},
		{`type D = "open`, "4:10: error: this string is not closed on its line "},
		{`type E = a[]{3,2}`, "5:13: error: this counter asks for at least 3 and at most 2 "},
		{`type F-G = ()`, "6:7: error: expected `=`, found `-` only XML names may contain `-`; put a type's name in backquotes"},
		{`fun f() -> A = if a && b then c else d`, "7:21: error: expected `then`, found `&&` write `and`"},
		{`type H = ` + strings.Repeat("(", 5000), "8:1010: error: more than 1000 levels of nesting give the inner parts names of their own"},
		{`fun g() -> A = 1` + strings.Repeat("+1", 5000), "9:2016: error: more than 1000 levels of nesting give the inner parts names of their own"},
		{`fun h() -> A = if a then b`, "10:27: error: expected `else`, found the end write `else ()` if there is nothing else"},
	}
	var text strings.Builder
	for _, f := range faults {
		text.WriteString(f[0] + "\n")
	}
	_, errs := File(NewSource("t", []byte(text.String())))
	if len(errs) != len(faults) {
		t.Fatalf("got %v", errs)
	}
	for i, d := range errs {
		if got := d.Error() + " " + d.Hint; got != "t:"+faults[i][1] {
			t.Errorf("got  %s\nwant t:%s", got, faults[i][1])
		}
	}
}

func FuzzParse(f *testing.F) {
	f.Add([]byte(everyDeclaration))
	f.Add([]byte(`fun f(_) -> A { case all <n as * except h:*>[@a["\u{41}"]?, $(x)] when not a<b => let g(y)=y in g(-1) ? fail }`))
	f.Add([]byte(`xsd.token(enumeration = "a" | qname(h:x)) & list(/a\//){1,2}`))
	f.Fuzz(func(t *testing.T, data []byte) {
		src := NewSource("t", data)
		_, errs := File(src)
		_, pattern, more := Pattern(src)
		if pattern == nil && more == nil {
			t.Error("neither a pattern nor an error")
		}
		for _, d := range append(errs, more...) {
			if d.Location.Line == 0 {
				t.Errorf("no position: %v", d)
			}
		}
	})
}
