package check

import (
	"fmt"
	"math/rand/v2"
	"regexp"
	"strings"
)

// A generator writes random programs by expanding templates. In one, «kind»
// stands for a random thing of that kind, and ⟨…⟩ is a scope for variables.
type generator struct {
	*rand.Rand
	variables []string
	parts     []string // the variables that descend may take
	fresh     int
	used      map[string]bool // the templates of expressions in the present program
}

var templates = map[string][]string{
	"name":  {"a", "a", "b", "b", "c"},
	"class": {"a", "b", "c", "a", "b", "<a|b>", "<*>", "<* except a>"},
	"text": {
		"String", "String", "Int", "Int", "Decimal", `("x" | "y")`, "Char+", "Int(minInclusive = 1, maxInclusive = 3)",
		`xsd.token(enumeration = "x" | "1")`, "/[a-z ]{0,2}/", "Bool", `("x", Int)`,
	},
	"literal":    {`"x"`, `"y"`, `" "`, "1", "0", "-2", "1.5", `""`, "true"},
	"repeat":     {"?", "*", "*", "+", "{2}", "{1,3}"},
	"attributes": {"()", "()", "@k[«text»]", "@k[«text»]?", "@k[«text»]?, @m[«text»]", "(@k[«text»] | @m[«text»])", "@*"},
	"element":    {"«class»[«attributes», «content»]", "«name»[«attributes», «content»]"},
	"content":    {"«text»", "«text»", "«children»", "«children»", "«children»", "(String | «item»)*", "(«text» | «item»)*", "()", "«text», «item»"},
	"item":       {"A", "B", "C", "«name»[«text»]", "«name»[]"},
	"children": {
		"«item»«repeat»", "«item»«repeat»", "«children», «children»", "(«children» | «children»)", "(«item» & «item»«repeat»)",
		"(«item», «item»?)«repeat»", "(«item» | «item»)*",
	},

	"one": {
		"«class»[«inside»]", "«class»[«inside»]", "«class»[«new»]", "«new» as «class»[_]", "<«new» as *>[«inside»]", "«text»", "«literal»",
		"«new» as «text»", "«item»", "(«one» | «one»)", "(«new» as <*>[_] except «name»[Any])",
	},
	"pattern": {
		"«new»", "«one»", "«one», «new»", "«new», «one», «new»", "_, «one»", "<a|b>[_]*, «new»", "«new» as («one»)«repeat», «new»", "(«one» | _)«repeat»",
		"(«one»)«repeat», _", "«one» & «new»", "()", "«pattern» | «pattern»", "«new» as <*>[_]*, «old»", "_, $(«old»), «new»",
	},
	"inside": {"«new»", "_", "@k[«new»]?, «new»", "«pattern»", "«pattern»", "@k[«new»]?, «pattern»", "@k[«literal»], «new»", "«new» as @*, «pattern»", "@*, «new»", "@<«new» as k|m>[«new»], _"},
	"policy": {"", "", "", "", "greedy ", "shortest ", "all "},
	"clause": {"⟨case «policy»(«pattern») => «expr»⟩", "⟨case «pattern» => «expr»⟩", "⟨case «pattern» when «test» => «expr»⟩"},
	"last":   {"⟨case «new» => «expr»⟩", "⟨case «new» => «old»⟩", "case _ => ()", "⟨case «one», «new» => «expr»⟩ case () => ()"},
	"ofItem": {"⟨case «one» => «expr»⟩", "⟨case «one» when «test» => «expr»⟩"},
	"ofElement": {
		"⟨case «class»[«part»] => «name»[«descend»]⟩", "⟨case «class»[@*, «part»] => «descend»⟩", "⟨case «class»[«inside»] => «expr»⟩",
		"⟨case «class»[@*, «part», «part» as <*>[_]] => «descend», «name»[«descend»], «descend»⟩", "⟨case «class»[_] => ()⟩",
		"⟨case «class»[«part»] => let «descended» in if empty(«newest») then () else «name»[«newest»]⟩",
		"⟨case «class»[@*, «part»] when «test» => c[], «descend»⟩", "⟨case «name»[«part»] => @n[text(«descend»)]⟩",
		"⟨case «class»[«part»] => boxed(«descend»)⟩", "⟨case «class»[@*, «part»] => map(«unary»; «descend»)⟩",
	},
	"step": {
		"«name»", "«name»", "r", "*", "<a|b>", "«class»[@k[«new»], _]", "«class»[@k[«literal»], _]", "«class»[_, «name»[_], _]",
		"<«new» as *>[«inside»]",
	},
	"path": {"«step»/", "«step»/", "*/", "«step»//", "«step»/«step»/", "«step»//«step»/"},
	"onPath": {
		"«ofElement»", "⟨case «path»«class»[«part»] => «name»[«descend»]⟩", "⟨case «path»«class»[@*, «part»] => «descend»⟩",
		"⟨case «path»«class»[«inside»] => «expr»⟩", "⟨case «path»«class»[_] when «test» => ()⟩",
		"⟨case «class»[_, «name»[«part»], _] => «name»[«descend»]⟩",
		"⟨case «path»@k[«new»] => @n[«newest»]⟩", "⟨case «path»@<k|m>[«new»] => «name»[«old»]⟩", "⟨case «path»@m[«new»] => «expr»⟩",
		"⟨case «path»@k[«literal»] => ()⟩", "⟨case «path»@<*>[«new»] when «test» => «name»[«newest»], «literal»⟩",
		"⟨case «path»@k[«new»] => @k[«newest», «literal»], c[]⟩",
	},
	"number": {"count(«old»)", "«digit»", "(«number» «operator» «number»)", "length(«old»)", "abs(«number»)", "floor(«number»)", "round(«number»)",
		"sum(each «old» { ⟨case «new» as Decimal => «newest»⟩ ⟨case <*>[«new» as Decimal, @*] => «newest»⟩ case _ => () })"},
	"digit":    {"1", "2", "0", "-3", "0.5"},
	"operator": {"+", "-", "*", "div", "mod"},
	"order":    {"<", "<=", "==", "!=", ">", ">="},
	"test": {
		"«old» == «literal»", "«old» != «old»", "«number» «order» «number»", "exists(«old»)", "empty(«old»)", "not «test»",
		"(«test» and «test»)", "(«test» or «test»)", "text(«old») < \"m\"",
	},
	"expr": {
		"«old»", "«old»", "«name»[«old»]", "«literal»", "()", "«number»", "«test»", "size",
		"«name»[«expr»]", "(«expr», «expr»)", "«name»[@n[text(«expr»)], «expr»]", "«name»[@n[«literal», «number»]]", `<$(if «test» then "a" else "c")>[«expr»]`,
		"each «old» { ⟨case <«new» as *>[_] => <$«newest»>[]⟩ case _ => () }",
		"match «expr» { «clause» «clause» «last» }", "match «old» { «clause» «last» }", "match «old» { «clause» «clause» «last» }",
		"each «expr» { «ofItem» ⟨case «new» => «old»⟩ }", "each «old» { «ofItem» «ofItem» case _ => () }",
		"rewrite «old» { «ofElement» }", "rewrite «old» { «ofElement» «ofElement» }",
		"rewrite «old» { «onPath» «onPath» }", "rewrite r[«old»] { «onPath» «onPath» «onPath» }",
		"⟨(let «bound» in «expr»)⟩", "⟨(let p[«new», a[1]] = p[b[], a[«new»]] in «expr»)⟩",
		"(if «test» then «expr» else «expr»)", "(⟨if «old» = («pattern») then «expr»⟩ else «expr»)",
		"(let f(⟨«new») = «expr»⟩ in f(«old»), f(«expr»))", "(let g(⟨«new» as Int) = «newest» - 1⟩ in g(count(«old»)))",
		"match «old» { ⟨case «new» as Int, @* => if «newest» «order» «digit» then «newest» * 2 else -«newest»⟩ case _ => () }",
		"each «old» { ⟨case «new» as A => same(«newest»)⟩ case _ => () }",
		"(«expr» ? «expr» ? fail)", "collect(«expr»)", "(validate «old» as Any)", "(validate «old» as (A | B | C))", "(validate text(«old») as «text»)", `(if «test» then error("stop") else «expr»)`,
		"twice(«expr»)", "map(«unary»; «expr»)", "map(«unary»; «old»)", "inside(«name»[«expr»])", "repeat(«unary»; 2; «old»)",
		"(let f(⟨«new») = «expr»⟩ in map(f; «old»))", "(let f(⟨«new») = «expr»⟩ in repeat(f; 1; «old»))",
		"«function»(«expr»)", "«function»(«old»)", "take(«old»; 2)", "drop(«old»; 1)", "range(1; count(«old»))", `renamespace(«old»; ""; "urn:n")`,
		"merge(each «old» { ⟨case «new» as A => «newest», «newest»⟩ case _ => n[1] })",
		"«keyed»(«old»)", "«keyed»(«old») by { ⟨case «new» => text(«newest»)⟩ }",
	},
	"function": {"text", "chars", "trim", "upper", "first", "last", "reverse", "children", "descendants", "words", "normalize_space"},
	"unary":    {"twice", "boxed", "text", "children"},
	"keyed":    {"sort", "sort_descending", "group", "distinct"},
}

// endings says how many of the first templates of a recursive kind end soon.
var endings = map[string]int{"children": 1, "pattern": 3, "inside": 3, "number": 2, "test": 5, "expr": 5}

const programTemplate = `type A = «element»
type B = «element» | «name»[«text»]
type C = «name»[«attributes», «text»]
param size as Int = 3
fun same(x as A) -> A = x
fun twice(x) = x, x
fun boxed(x) = b[x]
fun inside(<*>[x]) = x
fun map(f; items) = each items { case x => f(x) }
fun repeat(f; n as Int; x) -> Any = if n <= 0 then x else repeat(f; n - 1; b[f(children(x))])
rules merge(A | n[Int]) {
  rule once: x as A \ x <=> n[count(children(x))]
  rule add: n[i], n[j] when i <= j <=> n[i - j]
}
fun main(r[«attributes», «content»]) -> <*>[Any] {
  ⟨case r[«new» as @*, «pattern»] => o[«expr»]⟩
  ⟨case r[«new»] => o[«expr»]⟩
}`

var hole = regexp.MustCompile(`«\w+»|⟨|⟩`)

// pathTemplate gives paths the whole document, which they seldom get in the other.
const pathTemplate = `type A = «element»
type B = «element»
type C = «name»[«attributes», «text»]
fun main(⟨«new» as r[«attributes», «children»]) -> <*>[Any] = o[rewrite «newest» { «onPath» «onPath» «onPath» }]⟩`

func (g *generator) program() string {
	g.variables, g.parts, g.fresh, g.used = nil, nil, 0, map[string]bool{}
	if g.IntN(4) == 0 {
		return g.expand(pathTemplate, 0)
	}
	return g.expand(programTemplate, 0)
}

func (g *generator) expand(template string, depth int) string {
	var scopes [][2]int
	return hole.ReplaceAllStringFunc(template, func(h string) string {
		switch last := len(scopes) - 1; h {
		case "⟨":
			scopes = append(scopes, [2]int{len(g.variables), len(g.parts)})
		case "⟩":
			g.variables, g.parts, scopes = g.variables[:scopes[last][0]], g.parts[:scopes[last][1]], scopes[:last]
		default:
			return g.fill(strings.Trim(h, "«»"), depth)
		}
		return ""
	})
}

func (g *generator) fill(kind string, depth int) string {
	switch kind {
	case "new":
		g.fresh++
		g.variables = append(g.variables, fmt.Sprint("v", g.fresh))
		return g.fill("newest", depth)
	case "part":
		g.parts = append(g.parts, g.fill("new", depth))
		return g.fill("newest", depth)
	case "newest":
		return g.variables[len(g.variables)-1]
	case "old":
		return g.variables[max(g.IntN(len(g.variables)), g.IntN(len(g.variables)))]
	case "descend":
		return "descend(" + g.parts[len(g.parts)-1] + ")"
	case "bound", "descended":
		value := g.fill(map[string]string{"bound": "expr", "descended": "descend"}[kind], depth)
		return g.fill("new", depth) + " = " + value
	}
	choices := templates[kind]
	if ending := endings[kind]; ending > 0 && depth > 2 {
		choices = choices[:ending]
	}
	template := choices[g.IntN(len(choices))]
	if kind == "expr" {
		g.used[template] = true
	}
	return g.expand(template, depth+1)
}
