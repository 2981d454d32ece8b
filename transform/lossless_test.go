package transform_test

import (
	"strings"
	"testing"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"

	"github.com/xre/xre/transform"
)

const oddDocument = `<?xml version='1.0' encoding='ENCODING'?>
<!DOCTYPE r [
  <!ENTITY t "café">
  <!ENTITY m "<i>1</i> and <j/>">
  <!ATTLIST c k CDATA "d" xmlns:d CDATA "urn:d">
]>
<?before it?>
<r   xmlns:p = "urn:p"
   p:a='&t;&#10;' xmlns="" >
	<!-- é -->
	<c/><c k="e"><d:e/></c >

	<p:q>a<![CDATA[<b>]]>&amp;<!-- in text -->&t;<?pi?></p:q>
	<w>x &m; y</w><s> </s><e><!-- only --></e><e></e>
	<old>é</old>
</r >
<!-- after -->
`

// Each of these takes the document apart in another way, and must put it together as it was.
var identities = []string{
	`fun main(d as r[Any]) -> r[Any] = d`,
	`fun main(r[Any]) -> r[Any] { case r[x] => r[x] }`,
	`fun main(r[Any]) -> r[Any] { case r[x] => r[each x { case item => item }] }`,
	`fun main(d as r[Any]) -> r[Any] = rewrite d { case <n as * except i|j>[x] => <$n>[descend(x)] }`,
	`fun main(d as r[Any]) -> r[Any] = renamespace(renamespace(d; "urn:p"; "urn:other"); "urn:other"; "urn:p")`,
}

func TestOutputKeepsTheBytes(t *testing.T) {
	rename := mustCompile(t, `fun main(d as r[Any]) -> r[Any] = rewrite d { case old[x] => new[x, "東"] }`)
	for name, codec := range map[string]encoding.Encoding{
		"UTF-8": unicode.UTF8BOM, "UTF-16": unicode.UTF16(unicode.BigEndian, unicode.UseBOM), "ISO-8859-1": charmap.ISO8859_1,
	} {
		for _, newline := range []string{"\n", "\r\n", "\r"} {
			saved := func(text string) string {
				text, _ = codec.NewEncoder().String(strings.NewReplacer("\n", newline, "ENCODING", name).Replace(text))
				return text
			}
			input := saved(oddDocument)
			for _, source := range identities {
				want := input
				if strings.Contains(source, "renamespace") {
					want = saved(strings.Replace(oddDocument, "&m;", "<i>1</i> and <j/>", 1))
				}
				if got := resultsEitherWay(t, mustCompile(t, source), input, transform.RunOptions{}, 1)[0]; got != want {
					t.Errorf("%s, %q: %s\ngot  %q\nwant %q", name, newline, source, got, want)
				}
			}
			added := map[bool]string{true: "&#26481;", false: "東"}[name == "ISO-8859-1"]
			want := saved(strings.Replace(oddDocument, "<old>é</old>", "<new>é"+added+"</new>", 1))
			if got := resultsEitherWay(t, rename, input, transform.RunOptions{}, 1)[0]; got != want {
				t.Errorf("%s, %q:\ngot  %q\nwant %q", name, newline, got, want)
			}
		}
	}
}
