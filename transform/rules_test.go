package transform_test

import (
	"fmt"
	"regexp"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/xre/xre/diag"
	"github.com/xre/xre/transform"
)

// compileRules adds a main function to a program that declares a type Item and a function go.
func compileRules(tb testing.TB, source string) *transform.Program {
	tb.Helper()
	source += "\nfun main(r[Item*]) -> r[Item*] { case r[items] => r[go(items)] }"
	p, faults := transform.Compile(tb.Context(), "rules.xre", []byte(source), transform.Options{})
	if len(faults) > 0 {
		tb.Fatal(faults)
	}
	return p
}

var rootTags = regexp.MustCompile(`</?r/?>`)

// runRules returns the items of each result.
func runRules(tb testing.TB, p *transform.Program, items string, o transform.RunOptions) (results []string, err error) {
	tb.Helper()
	for result, err := range p.Run(tb.Context(), "in.xml", []byte("<r>"+items+"</r>"), o) {
		if err != nil {
			return results, err
		}
		var text strings.Builder
		if err := result.Write(&text); err != nil {
			tb.Fatal(err)
		}
		results = append(results, rootTags.ReplaceAllString(text.String(), ""))
	}
	return results, nil
}

func repeated(n int, item func(i int) string) string {
	var items strings.Builder
	for i := range n {
		items.WriteString(item(i))
	}
	return items.String()
}

var classicRules = []struct{ name, source, input, want string }{
	{"gcd", `
		type Item = n[xsd.nonNegativeInteger]
		rules go(Item) {
			rule zero: n["0"] <=> ()
			rule step: n[a] \ n[b] when a > 0 and b >= a <=> n[b mod a]
		}`,
		`<n>1071</n><n>462</n><n>0</n><n>2100</n>`, `<n>21</n>`},
	{"merge sort", `
		type Item = run[@level[Int], @head[Int]] | then[@a[Int], @b[Int]]
		rules go(Item) {
			rule chain: then[@a[x], @b[y]] \ then[@a[x], @b[z]] when y < z <=> then[@a[y], @b[z]]
			rule merge: run[@level[n], @head[x]], run[@level[n], @head[y]] when x < y
				<=> run[@level[n + 1], @head[x]], then[@a[x], @b[y]]
		}`,
		`<run level="0" head="3"/><run level="0" head="1"/><run level="0" head="4"/><run level="0" head="2"/>`,
		`<run level="2" head="1"/><then a="1" b="2"/><then a="2" b="3"/><then a="3" b="4"/>`},
	{"stack", `
		type Item = stack[v[Int]*] | push[Int] | pop[] | got[Int]
		rules go(Item) {
			rule push: push[x], stack[rest] <=> stack[v[x], rest]
			rule pop: pop[], stack[v[x], rest] <=> got[x], stack[rest]
		}`,
		`<stack/><pop/><push>1</push><push>2</push><push>3</push><pop/>`, `<got>1</got><got>3</got><stack><v>2</v></stack>`},
	{"market", `
		type Item = <sell|buy>[@what[String], @price[Decimal]] | deal[@what[String], @price[Decimal]]
		rules go(Item) {
			rule trade: sell[@what[w], @price[ask]], buy[@what[w], @price[bid]] when bid >= ask <=> deal[@what[w], @price[ask]]
		}`,
		`<sell what="tea" price="3"/><sell what="tea" price="2"/><buy what="rye" price="9"/><buy what="tea" price="2.5"/>`,
		`<sell what="tea" price="3"/><deal what="tea" price="2"/><buy what="rye" price="9"/>`},
	{"guarded buffer", `
		type Item = channel[String] | <put|got>[@by[String], Int] | get[@by[String]] | held[Int]
		rules go(Item) {
			rule put: channel[users] \ put[@by[u], x] when member(words(users); u) <=> held[x]
			rule get: channel[users] \ get[@by[u]], held[x] when member(words(users); u) <=> got[@by[u], x]
		}`,
		`<get by="eve"/><get by="b"/><put by="eve">0</put><put by="a">1</put><put by="a">2</put><channel>a b</channel>`,
		`<get by="eve"/><got by="b">1</got><put by="eve">0</put><held>2</held><channel>a b</channel>`},
	{"gossip", `
		type Secrets = s[Int]*
		type Item = girl[@name[String], Secrets]
		fun pool(a as Secrets; b as Secrets) -> Secrets = sort(distinct(a, b))
		concurrent rules go(Item) {
			rule call: girl[@name[m], a], girl[@name[n], b] when a != b and m < n
				<=> let all = pool(a; b) in (girl[@name["a"], all], girl[@name["b"], all])
		}`,
		`<girl name="a"><s>1</s></girl><girl name="b"><s>2</s></girl>`,
		`<girl name="a"><s>1</s><s>2</s></girl><girl name="b"><s>1</s><s>2</s></girl>`},
	{"bagger", `
		type Item = <large|medium|small>[] | bag[@room[Int], @wants["large" | "medium" | "small" | "nothing"]]
		rules go(Item) {
			rule large: bag[@room[r], @wants["large"]], large[] when r >= 5 <=> bag[@room[r - 5], @wants["large"]]
			rule medium: bag[@room[r], @wants["medium"]], medium[] when r >= 3 <=> bag[@room[r - 3], @wants["medium"]]
			rule small: bag[@room[r], @wants["small"]], small[] when r >= 1 <=> bag[@room[r - 1], @wants["small"]]
			rule toMedium: bag[@room[r], @wants["large"]] <=> bag[@room[r], @wants["medium"]]
			rule toSmall: bag[@room[r], @wants["medium"]] <=> bag[@room[r], @wants["small"]]
			rule close: bag[@room[r], @wants["small"]] <=> bag[@room[r], @wants["nothing"]]
		}`,
		`<large/><large/><large/><medium/><small/><small/><bag room="14" wants="large"/><bag room="9" wants="large"/>`,
		`<bag room="0" wants="nothing"/><bag room="3" wants="nothing"/>`},
	{"propagation fires once for each combination", `
		type Item = n[Int] | sum[Int]
		rules go(Item) { rule add: n[a], n[b] when a <= b ==> sum[a + b] }`,
		`<n>1</n><n>1</n><n>5</n>`, `<n>1</n><n>1</n><n>5</n><sum>2</sum><sum>2</sum><sum>6</sum><sum>6</sum>`},
	{"trivia stay with their places", `
		type Item = n[Int]
		rules go(Item) { rule add: n[a], n[b] when a == b <=> n[a + b] }`,
		"\n  <!-- one -->\n  <n>1</n>\n  <n >7</n>\n  <n>01</n>\n", "\n  <!-- one -->\n  <n>2</n>\n  <n >7</n>\n"},
	{"a name joins with its spelling", `
		type Item = <a|b>[] | drop[String]
		rules go(Item) { rule drop: <n as a|b>[], drop[n] <=> () }`,
		`<a/><b/><drop>b</drop>`, `<a/>`},
	{"texts are items", `
		type Item = n[Int]
		rules unique(Int) { rule same: a \ b when a == b <=> () }
		fun go(items as Item*) -> Item* = each unique(each items { case n[v] => v }) { case v => n[v] }`,
		`<n>1</n><n>2</n><n>+1</n>`, `<n>1</n><n>2</n>`},
	{"an early guard cannot fail for want of a partner", `
		type Item = n[Int] | m[Int]
		rules go(Item) { rule r: m[b], n[a] when 6 div a == 3 <=> () }`,
		`<n>0</n>`, `<n>0</n>`},
	{"a body chooses", `
		type Item = coin[] | side[Int]
		rules go(Item) {
			rule toss: coin[] <=> side[0] ? side[1] ? side[2]
			rule differ: side[x], side[x] <=> fail
			rule ascend: side["2"], side["1"] <=> fail
		}`,
		`<coin/><coin/>`, `<side>0</side><side>1</side>|<side>0</side><side>2</side>|<side>1</side><side>0</side>|<side>2</side><side>0</side>`},
}

func TestRulesOfClassicPrograms(t *testing.T) {
	for _, c := range classicRules {
		t.Run(c.name, func(t *testing.T) {
			p := compileRules(t, c.source)
			for _, jobs := range []int{1, 2} {
				if got, err := runRules(t, p, c.input, transform.RunOptions{Jobs: jobs}); err != nil || strings.Join(got, "|") != c.want {
					t.Errorf("with %d jobs: got %q, %v\nwant %q", jobs, got, err, c.want)
				}
			}
		})
	}
}

func TestRulesGiveEveryFinalMultiset(t *testing.T) {
	for body, want := range map[string][]string{
		"n[a - b]":            {"<n>-1</n>", "<n>-3</n>", "<n>-5</n>", "<n>1</n>", "<n>3</n>", "<n>5</n>"},
		"n[a + b]":            {"<n>7</n>"},
		"n[a + b] ? n[a * b]": {"<n>10</n>", "<n>12</n>", "<n>6</n>", "<n>7</n>", "<n>8</n>", "<n>9</n>"},
	} {
		p := compileRules(t, "type Item = n[Int] concurrent rules go(Item) { rule pair: n[a], n[b] <=> "+body+" }")
		got, err := runRules(t, p, "<n>1</n><n>2</n><n>4</n>", transform.RunOptions{All: true, Jobs: 2})
		if slices.Sort(got); err != nil || !slices.Equal(got, want) {
			t.Errorf("%s: got %q, %v", body, got, err)
		}
		if some, err := runRules(t, p, "<n>1</n><n>2</n><n>4</n>", transform.RunOptions{}); err != nil || !slices.Contains(want, some[0]) {
			t.Errorf("%s: without All, got %q, %v", body, some, err)
		}
	}
}

func TestRulesStop(t *testing.T) {
	for rules, want := range map[string]diag.Code{
		`rules go(Item) { rule up: n[v] <=> n[v + 1] }`:                     "step-limit",
		`concurrent rules go(Item) { rule up: n[v] ==> n[v + 1] }`:          "step-limit",
		`rules go(Item) { rule deeper: n[v] <=> go(n[v]) }`:                 "recursion-limit",
		`rules go(Item) { rule r: n[v] when 1 div (v - 1) > 0 <=> () }`:     "zero-divisor",
		`concurrent rules go(Item) { rule r: n[_] <=> error("no thanks") }`: "program-error",
		`rules go(Item) { rule r: n[_] <=> fail }`:                          "no-result",
	} {
		_, err := runRules(t, compileRules(t, "type Item = n[Int] "+rules), "<n>1</n>", transform.RunOptions{MaxSteps: 100})
		if err == nil || diag.From(err)[0].Code != want {
			t.Errorf("%s: got %v, want %s", rules, err, want)
		}
	}
}

func TestRulesJoinByKey(t *testing.T) {
	const n = 5000
	input := repeated(n, func(i int) string { return fmt.Sprintf("<a>%d</a>", i) }) + repeated(n, func(i int) string { return fmt.Sprintf("<b>%d</b>", n-1-i) })
	for _, heads := range []string{"a[x], b[x]", "a[x], b[y] when x + 1 == 1 + y", "a[x], b[y] when lower(x) == upper(y)"} {
		for _, sort := range []string{"rules", "concurrent rules"} {
			p := compileRules(t, "type Item = <a|b>[Int] "+sort+" go(Item) { rule pair: "+heads+" <=> () }")
			var stats transform.Stats
			got, err := runRules(t, p, input, transform.RunOptions{Jobs: 2, Stats: &stats})
			if err != nil || got[0] != "" || stats.Firings != n || stats.Candidates > 3*n {
				t.Errorf("%s %s: %v, %+v", sort, heads, err, stats)
			}
		}
	}
}

// sieve is heavy on search: no index serves its guard, and a prime tries every item before it.
const sieve = `type Item = n[xsd.positiveInteger] %s go(Item) { rule sift: n[a] \ n[b] when b mod a == 0 <=> () }`

func numbersFromTwo(n int) string {
	return repeated(n, func(i int) string { return fmt.Sprintf("<n>%d</n>", i+2) })
}

func TestRulesGiveTheSameBytesForAnyJobs(t *testing.T) {
	p := compileRules(t, fmt.Sprintf(sieve, "rules"))
	one, err := runRules(t, p, numbersFromTwo(5000), transform.RunOptions{Jobs: 1})
	if err != nil || strings.Count(one[0], "<n>") != 669 {
		t.Fatal("the sieve is wrong:", err)
	}
	if four, err := runRules(t, p, numbersFromTwo(5000), transform.RunOptions{Jobs: 4}); err != nil || four[0] != one[0] {
		t.Error("four jobs differ from one:", err)
	}
}

// BenchmarkRules compares the three searches. Run it with -cpu 1,2.
func BenchmarkRules(b *testing.B) {
	for _, load := range []struct{ name, source, input string }{
		{"sieve", sieve, numbersFromTwo(20_000)},
		{
			"dedupe", `type Item = dep[@id[String]] %s go(Item) { rule first: dep[@id[i]] \ dep[@id[i]] <=> () }`,
			repeated(200_000, func(i int) string { return fmt.Sprintf(`<dep id="%d"/>`, i%100_000) }),
		},
	} {
		for _, search := range []string{"lazy", "hybrid", "concurrent"} {
			b.Run(load.name+"/"+search, func(b *testing.B) {
				sort, jobs := "rules", runtime.GOMAXPROCS(0)
				switch search {
				case "lazy":
					jobs = 1
				case "concurrent":
					sort = "concurrent rules"
				}
				p := compileRules(b, fmt.Sprintf(load.source, sort))
				for range b.N {
					if _, err := runRules(b, p, load.input, transform.RunOptions{Jobs: jobs}); err != nil {
						b.Fatal(err)
					}
				}
			})
		}
	}
}
