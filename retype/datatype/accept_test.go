package datatype

import (
	"errors"
	"slices"
	"strings"
	"testing"

	"github.com/xre/xre/internal/base/lists"
	"github.com/xre/xre/internal/xmlname"
)

var testPrefixes = Prefixes{"h": "urn:h", "k": "urn:k", "h2": "urn:h"}

func facetsOf(specs ...string) []Facet {
	return lists.Map(specs, func(spec string) Facet {
		name, text, _ := strings.Cut(spec, "=")
		name, fixed := strings.CutSuffix(name, "!")
		return Facet{Name: name, Value: text, Fixed: fixed, Context: testPrefixes}
	})
}

// xsd returns a built-in type narrowed by facets written "name=value", or "name!=value" if fixed.
func xsd(name string, facets ...string) *Type { return narrow(Builtin(name), facets...) }

func narrow(t *Type, facets ...string) *Type { return must(Narrow(t, facetsOf(facets...))) }

func re(source string) *Type { return must(Pattern(source)) }

func TestAccepts(t *testing.T) {
	for _, c := range []struct {
		t       *Type
		yes, no string // separated by "|"
	}{
		{xsd("boolean"), "true|0| 1 ", "|True|01"},
		{xsd("decimal"), "1|-.5|+1.|\n007 ", "|.|1e3|1 2|--1"},
		{xsd("byte"), "-128|+127|-0|000000000000000000000001", "128|-129|1.0|1."},
		{xsd("unsignedLong"), "18446744073709551615|+1|-0", "18446744073709551616|-1"},
		{xsd("decimal", "totalDigits=3", "fractionDigits=2"), "123|1.230|0012.3|0.01", "1234|12.34|0.001"},
		{xsd("float"), "1|1.E5|-INF|NaN|1e999", "+INF|inf|0x1|1_0|e5|"},
		{xsd("float", "maxInclusive=1"), "1.00000001|-INF", "1.0000002|NaN|INF"},
		{xsd("double", "enumeration=0", "enumeration=NaN"), "-0|0e5|NaN", "1e-300"},
		{xsd("date"), "2000-02-29|-0001-02-29|12345-01-01Z|2000-01-01+14:00", "1900-02-29|0000-01-01|02000-01-01|2000-1-1|2000-01-01+14:01|2000-04-31"},
		{xsd("dateTime"), "2000-01-01T24:00:00|2000-01-01T00:00:00.5Z", "2000-01-01T24:00:01|2000-01-01T00:00:60|2000-01-01T00:00:00.|2000-01-01"},
		{xsd("dateTime", "minInclusive=2000-01-02T00:00:00Z"), "2000-01-01T23:00:00-01:00|2000-01-02T14:00:01", "2000-01-02T14:00:00|2000-01-02T00:00:00+00:01"},
		{xsd("gYear", "maxExclusive=100000000000000000000"), "99999999999999999999|-100000000000000000000", "100000000000000000000"},
		{xsd("time", "enumeration=00:00:00"), "24:00:00|00:00:00.000", "00:00:00Z"},
		{xsd("gMonthDay"), "--02-29|--12-31Z", "--02-30|-02-01"},
		{xsd("duration"), "P1Y|-PT1.5S|P0M1DT2M", "P|PT|P1YT|P1S|P1M1Y|P-1Y|P1.5Y"},
		{xsd("duration", "minExclusive=P1M"), "P32D|P1MT1S", "P31D|P28D|P1M"},
		{xsd("base64Binary", "length=2"), "AAA=|A A A =", "AAAA|AA==|AAB=|AAA"},
		{xsd("hexBinary", "enumeration=0a"), "0A| 0a", "0|0a00"},
		{xsd("anyURI"), "|a b|http://x/%20#y|./a:b", "%|a#b#c|:a|1a:b|a:"},
		{xsd("QName", "maxLength=1"), "long|h:x|xml:lang", "u:x|h:|a:b:c|1"},
		{QName(xmlname.Name{Space: "urn:h", Local: "x"}), "h:x| h2:x", "x|k:x|h:y"},
		{xsd("token", "length=3"), " a \t b |é𐌰z", "ab|a bc"},
		{xsd("normalizedString", "pattern=a b"), "a\tb", "a  b| a b"},
		{xsd("NMTOKENS"), "a 1|\ta", "| |a,"},
		{narrow(List(xsd("int")), "enumeration=1 2"), "01\n+2", "1|1 2 3|12"},
		{narrow(Members(xsd("int"), xsd("string")), "enumeration=1", "enumeration=a"), "+1| 1|a", " a|2"},
		{narrow(Members(xsd("int"), xsd("string")), "pattern=."), " 1 |a", " a"},
		{ListOf(TokenSeq(Token(xsd("int")), TokenRepeat(Token(Enumeration("a")), 1, 2))), "1 a| 1 a\ta", "1|a|1 a a a|1a"},
		{Concat(xsd("int"), Literal("-"), xsd("int")), "1-2|1--2", "1-|12"},
		{Concat(xsd("date", "minInclusive=2000-01-01"), xsd("duration", "maxInclusive=P1D")), "2000-01-02PT5H", "1999-12-31PT5H|2000-01-02P2D"},
		{Repeat(Literal("ab"), 2, 9999999), "abab", "ab|aba"},
		{Except(xsd("NCName"), Enumeration("xml")), "a", " xml"},
	} {
		for want, texts := range map[bool]string{true: c.yes, false: c.no} {
			for text := range strings.SplitSeq(texts, "|") {
				if c.t.Accepts([]byte(text), testPrefixes) != want {
					t.Errorf("%v accepts %q: want %v", c.t, text, want)
				}
			}
		}
	}
}

func TestCommonChecksDoNotAllocate(t *testing.T) {
	for text, typ := range map[string]*Type{
		" 42 ": xsd("int", "minInclusive=1"), "1.50": xsd("decimal", "enumeration=1.5"), "true": xsd("boolean"),
		"2000-01-31": xsd("date", "minInclusive=2000-01-01"), "b": Enumeration("a", "b"), "a-b": xsd("NCName"),
		"a b": xsd("IDREFS"), "AB-1": xsd("string", `pattern=[A-Z]+-\d`), "1E3": xsd("double", "minInclusive=0"),
		"5": Members(xsd("date"), xsd("int")),
	} {
		raw := []byte(text)
		if n := testing.AllocsPerRun(5, func() { typ.Accepts(raw, nil) }); n > 0 || !typ.Accepts(raw, nil) {
			t.Errorf("%v on %q: %v allocations", typ, text, n)
		}
	}
}

func TestRestrictRefuses(t *testing.T) {
	for _, c := range []struct {
		base   *Type
		facets string
		index  int
		want   string
	}{
		{xsd("int"), "length=1", 0, "does not apply to xsd.int"},
		{xsd("boolean"), "enumeration=true", 0, "does not apply"},
		{Members(xsd("string")), "maxLength=1", 0, "a union"},
		{xsd("string"), "size=1", 0, "not a facet"},
		{xsd("string"), "length=1 length=1", 1, "twice"},
		{xsd("string"), "length=1 minLength=0", 1, "together"},
		{xsd("string"), "maxLength=1 minLength=2", 1, "above maxLength"},
		{xsd("string"), "maxLength=-1", 0, "non-negative"},
		{xsd("string", "maxLength=5"), "maxLength=6", 0, "above the base"},
		{xsd("string", "maxLength!=5"), "maxLength=4", 0, "fixed"},
		{xsd("NMTOKENS"), "length=0", 0, "below the base"},
		{xsd("token"), "whiteSpace=replace", 0, "cannot go back"},
		{xsd("string"), "pattern=a pattern=a(", 1, "at character 2"},
		{xsd("byte"), "enumeration=1 enumeration=200", 1, "at most 127"},
		{xsd("byte"), "maxExclusive=128", 0, "at most 127"},
		{xsd("int"), "minInclusive=1.0", 0, "an integer"},
		{xsd("int"), "minInclusive=1 maxExclusive=1", 1, "no value"},
		{xsd("integer"), "fractionDigits=1", 0, "above the base"},
		{xsd("decimal"), "fractionDigits=3 totalDigits=2", 1, "above totalDigits"},
		{xsd("QName"), "enumeration=u:x", 0, "not declared"},
	} {
		_, err := Restrict(c.base, facetsOf(strings.Fields(c.facets)...))
		if fault, ok := errors.AsType[*FacetError](err); !ok || fault.Index != c.index || !strings.Contains(fault.Message, c.want) {
			t.Errorf("%v(%s): got %#v, want facet %d: %s", c.base, c.facets, err, c.index, c.want)
		}
	}
}

func TestPatternsOfOneStep(t *testing.T) {
	facets := facetsOf("pattern=a.", "pattern=.b")
	if !must(Restrict(String(), facets)).Accepts([]byte("ax"), nil) {
		t.Error("in XSD, one pattern must be enough")
	}
	if both := must(Params(String(), facets)); both.Accepts([]byte("ax"), nil) || !both.Accepts([]byte("ab"), nil) {
		t.Error("in RELAX NG, every pattern must apply")
	}
}

func TestExplain(t *testing.T) {
	for _, c := range []struct {
		t                  *Type
		text, reason, hint string
	}{
		{xsd("int", "maxInclusive=99"), "100", "must be at most 99", ""},
		{xsd("int"), "x", "must be an integer", ""},
		{xsd("boolean"), "True", "must be true, false, 1 or 0", `did you mean "true"?`},
		{Enumeration("open", "paid"), "opne", `must be one of "open", "paid"`, `did you mean "open"?`},
		{xsd("string", "pattern=a+"), "aa ", "must match /a+/", "remove the white space around it"},
		{xsd("date", "minExclusive=2000-01-01"), "1999-01-01", "must be after 2000-01-01", ""},
		{xsd("string", "maxLength=1"), "éé", "must have at most 1 character, not 2", ""},
		{List(xsd("int")), "1 x", `has the item "x", which must be an integer`, ""},
		{Union(xsd("int"), Enumeration("unbounded")), "-", `must be an integer, or be "unbounded"`, ""},
		{Except(String(), Literal("x")), "x", `must not be "x"`, ""},
		{xsd("int"), "1", "", ""},
	} {
		if reason, hint := c.t.Explain([]byte(c.text), nil); reason != c.reason || hint != c.hint {
			t.Errorf("%v on %q: %q, %q", c.t, c.text, reason, hint)
		}
	}
}

func TestValueKeys(t *testing.T) {
	key := func(typ *Type, text string) string {
		key, ok := typ.AppendValue(nil, []byte(text), testPrefixes)
		if !ok {
			t.Fatalf("%v refuses %q", typ, text)
		}
		return string(key)
	}
	groups := [][]string{
		{key(xsd("decimal"), "1.0"), key(xsd("byte"), "+01"), key(Members(xsd("int"), String()), "1")},
		{key(xsd("string"), "1"), key(xsd("NMTOKEN"), " 1"), key(Literal("1"), "1")},
		{key(xsd("float"), "1")},
		{key(xsd("dateTime"), "2000-01-01T24:00:00Z"), key(xsd("dateTime"), "2000-01-02T01:00:00.0+01:00")},
		{key(xsd("dateTime"), "2000-01-02T00:00:00")},
		{key(xsd("duration"), "P1D"), key(xsd("duration"), "PT24H")},
		{key(xsd("QName"), "h:x"), key(xsd("QName"), "h2:x")},
		{key(xsd("NMTOKENS"), "a b")},
		{key(xsd("NMTOKENS"), "ab")},
	}
	seen := map[string]bool{}
	for i, group := range groups {
		if len(slices.Compact(group)) != 1 || seen[group[0]] {
			t.Errorf("group %d: %q", i, group)
		}
		seen[group[0]] = true
	}
}

func TestRoles(t *testing.T) {
	typ := List(Members(xsd("int"), xsd("IDREF")))
	var refs []string
	typ.EachRole([]byte("1 a 2 b"), nil, func(role Role, token []byte) {
		if role == RoleIDRef {
			refs = append(refs, string(token))
		}
	})
	if typ.Roles() != RoleIDRef || !slices.Equal(refs, []string{"a", "b"}) {
		t.Errorf("roles %v, references %q", typ.Roles(), refs)
	}
	if plain := narrow(xsd("IDREFS"), "maxLength=2").WithoutIDs(); plain.Roles() != 0 || plain.AcceptsEmpty() || plain.Accepts([]byte("a b c"), nil) {
		t.Errorf("without IDs: %v", plain)
	}
}

func TestMapNamespaces(t *testing.T) {
	moved := narrow(List(xsd("QName")), "enumeration=h:x y").MapNamespaces(strings.NewReplacer("urn:h", "urn:k").Replace)
	if !moved.Accepts([]byte("k:x y"), testPrefixes) || moved.Accepts([]byte("h:x y"), testPrefixes) {
		t.Errorf("moved: %v", moved)
	}
}

func TestSyntax(t *testing.T) {
	for want, typ := range map[string]*Type{
		`Int(minInclusive = -1)(pattern = /a\/b/ | /1/)`: narrow(xsd("integer", "minInclusive=-1"), "pattern=a/b", "pattern=1"),
		`xsd.token(enumeration = "a" | "b")`:             Union(Enumeration("a"), Enumeration("b")),
		`(Int | Date)(enumeration = "1")`:                narrow(Union(xsd("integer"), xsd("date")), "enumeration=1"),
		`list(qname(p:x))(length = 2)`:                   narrow(List(xsd("QName", "enumeration=h:x")), "length=2"),
		`tokens(Bool, ("a" | "b")?)`:                     ListOf(TokenSeq(Token(xsd("boolean")), TokenRepeat(Token(Union(Literal("a"), Literal("b"))), 0, 1))),
		`String except ("\"", (/x/{2,}))`:                Except(String(), Concat(Literal(`"`), Repeat(re("x"), 2, -1))),
	} {
		if got, _ := typ.Syntax(nil, func(string) string { return "p" }); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}

func TestRange(t *testing.T) {
	for want, typ := range map[string]*Type{
		`Int(minInclusive = 1, maxInclusive = 9)`:         xsd("int", "minExclusive=0", "maxExclusive=10"),
		`Int(minInclusive = -99, maxInclusive = 99)`:      xsd("integer", "totalDigits=2"),
		`Decimal(minInclusive = 1, maxInclusive = 2.5)`:   Union(Literal("1"), Literal("2.50")),
		`Decimal(minExclusive = 0.5, maxInclusive = 127)`: Union(xsd("decimal", "minExclusive=0.5", "maxInclusive=3"), xsd("byte", "minInclusive=2")),
		`Int(minInclusive = 0)`:                           re("[0-9]+"),
	} {
		if r, ok := typ.Range(); !ok || Number(r).String() != want {
			t.Errorf("%v: got %v, want %s", typ, Number(r), want)
		}
	}
	if _, ok := xsd("double").Range(); ok {
		t.Error("a double need not be a decimal")
	}
}

func BenchmarkAccepts(b *testing.B) {
	for text, typ := range map[string]*Type{
		"123456": xsd("positiveInteger"), "19.99": xsd("decimal"), "2024-02-29": xsd("date"),
		"shipped": Enumeration("open", "paid", "shipped"), "ABC-1234": xsd("string", "pattern=[A-Z]{3}-[0-9]{4}"), "section-12": xsd("ID"),
	} {
		b.Run(text, func(b *testing.B) {
			raw := []byte(text)
			for b.Loop() {
				typ.Accepts(raw, nil)
			}
		})
	}
}
